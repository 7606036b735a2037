"""What `fit` returns."""

from dataclasses import dataclass
from typing import Any

from taudelta.analysis.checking import CheckResult
from taudelta.analysis.comparing.statistics import Comparison
from taudelta.fluid import Fluid
from taudelta.formats.native import to_data


@dataclass(frozen=True, eq=False)
class FitResult:
    """A fitted equation, and how far to trust it. `fluid.save(path)` writes its file.

    `comparison` covers the points that were fitted, and `held_out` those that were kept out.
    `parameters` has the value of each adjusted number by its name, such as "t3". `cautions` say
    what the data leave open; they are warnings too, and notes in the file.
    """

    fluid: Fluid
    comparison: Comparison
    held_out: Comparison | None
    check: CheckResult
    parameters: dict[str, float]
    cautions: tuple[str, ...]
    interrupted: bool

    def to_dict(self) -> dict[str, Any]:
        definition = self.fluid.definition
        return {
            "fluid": self.fluid.id,
            "interrupted": self.interrupted,
            **{name: to_data(getattr(definition, name)) for name in ("critical", "limits", "fit")},
            "parameters": self.parameters,
            "cautions": list(self.cautions),
            "comparison": self.comparison.to_dict(),
            "held_out": self.held_out.to_dict() if self.held_out else None,
            "check": self.check.to_dict(),
        }
