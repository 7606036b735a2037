"""What `fit` returns."""

import os
from dataclasses import dataclass
from typing import Any

from taudelta._display import Display
from taudelta.analysis.checking import CheckResult
from taudelta.analysis.comparing.measurements import DataSet
from taudelta.analysis.comparing.statistics import Comparison, display
from taudelta.fitting.report import write_report
from taudelta.fitting.tables import facts, uncertainties
from taudelta.fluid import Fluid
from taudelta.formats.native import to_data


@dataclass(frozen=True, eq=False, repr=False)
class FitResult:
    """A fitted equation, and how far to trust it. `fluid.save(path)` writes its file.

    `comparison` covers the points that were fitted, and `held_out` those that were kept out.
    `parameters` has the value of each adjusted number by its name, such as "t3". `cautions` say
    what the data leave open; they are warnings too, and notes in the file. `data` are all the sets.
    """

    fluid: Fluid
    comparison: Comparison
    held_out: Comparison | None
    check: CheckResult
    parameters: dict[str, float]
    cautions: tuple[str, ...]
    interrupted: bool
    data: tuple[DataSet, ...] = ()

    def write_report(self, path: str | os.PathLike[str], overwrite: bool = False) -> None:
        """Write an HTML page with coefficients, statistics, uncertainties and plots."""
        write_report(self.fluid, self.data, self._statistics(), self.check, path, overwrite)

    def _statistics(self) -> list[Display]:
        named = {"Fitted points": self.comparison, "Held-out points": self.held_out}
        tables = {name: display(found) for name, found in named.items() if found}
        return [table._replace(title=f"{name}, {table.title}") for name, table in tables.items()]

    def _displays(self) -> list[Display]:
        notes = [*(f"Caution: {text}" for text in self.cautions), f"Check: {self.check.summary}"]
        head = Display(f"Fit of {self.fluid.id}", ["", ""], facts(self.fluid), notes=notes)
        return [head, *self._statistics(), uncertainties(self.fluid)]

    def __repr__(self) -> str:
        return "\n\n".join(part.text() for part in self._displays())

    def _repr_html_(self) -> str:
        return "".join(part.html() for part in self._displays())

    def to_dict(self) -> dict[str, Any]:
        definition = self.fluid.definition
        return {
            "fluid": self.fluid.id,
            "interrupted": self.interrupted,
            **{name: to_data(getattr(definition, name)) for name in ("critical", "limits", "fit")},
            "uncertainties": [to_data(item) for item in definition.uncertainties],
            "parameters": self.parameters,
            "cautions": list(self.cautions),
            "comparison": self.comparison.to_dict(),
            "held_out": self.held_out.to_dict() if self.held_out else None,
            "check": self.check.to_dict(),
        }
