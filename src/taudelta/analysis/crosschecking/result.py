"""What a cross-check found."""

import math
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from taudelta.kernel.packing import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: Each compared quantity, as people call it.
LABELS = {
    "p": "p at T, rho", "rho": "rho at T, p", "h": "h", "s": "s", "cv": "cv", "cp": "cp", "w": "w",
    "p_sat": "saturation p", "rho_liquid": "saturated liquid rho",
    "rho_vapor": "saturated vapor rho", "h_sat": "saturated h", "s_sat": "saturated s",
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class Deviation:
    """(other - fluid) / fluid at each point; for h and s, over R T and R. NaN for a failure."""

    T: Floats
    p: Floats
    rho_molar: Floats
    values: Floats

    @property
    def compared(self) -> int:
        return int(np.isfinite(self.values).sum())

    @property
    def failed(self) -> int:
        return self.values.size - self.compared

    @property
    def worst(self) -> dict[str, float]:
        """The `deviation` of greatest size, with its T, p and rho_molar; NaN if there is none."""
        columns = {"deviation": self.values, "T": self.T, "p": self.p, "rho_molar": self.rho_molar}
        if not self.compared:
            return dict.fromkeys(columns, math.nan)
        index = np.nanargmax(np.abs(self.values))
        return {name: float(column[index]) for name, column in columns.items()}


@dataclass(frozen=True)
class Offset:
    """The other's h and s less the fluid's, in J/mol and J/(mol K), where that is a constant."""

    h_molar: float = 0.0
    s_molar: float = 0.0
    size: float = 0.0  # The greater of |h| / (R T_critical) and |s| / R.


@dataclass(frozen=True)
class Failure:
    """A point at which `side` gave no value."""

    side: str
    inputs: dict[str, float]
    reason: str


@dataclass(frozen=True, eq=False)
class CrossCheck:
    """The result of `crosscheck`. The deviations of h and s do not include `offset`."""

    fluid: str
    against: str
    tolerance: float
    ignore_reference: bool
    deviations: dict[str, Deviation] = field(repr=False)
    offset: Offset
    failures: tuple[Failure, ...] = field(repr=False)
    skipped: int  # Grid points at which the fluid is solid, unstable or in two phases.
    explanations: tuple[str, ...] = ()

    @property
    def beyond(self) -> list[str]:
        """The quantities whose worst deviation exceeds the tolerance."""
        worst = {name: item.worst["deviation"] for name, item in self.deviations.items()}
        return [name for name, value in worst.items() if abs(value) > self.tolerance]

    @property
    def objections(self) -> list[str]:
        """Why the check fails, in short phrases; none if it passes."""
        found = []
        if beyond := self.beyond:
            found.append(f"{len(beyond)} of {len(self.deviations)} quantities exceed the tolerance")
        if self.offset.size > self.tolerance and not self.ignore_reference:
            found.append("the reference states differ")
        if self.failures:
            found.append(f"{len(self.failures)} points could not be compared")
        # Each point counts as either p or rho, so one of these two may well be empty.
        if not all(d.compared for name, d in self.deviations.items() if name not in ("p", "rho")):
            found.append("some quantities were compared at no point")
        return found

    @property
    def passed(self) -> bool:
        return not self.objections

    def __bool__(self) -> bool:
        return self.passed

    def to_dict(self) -> dict[str, Any]:
        """Plain data in SI: the worst point of each quantity, not every point."""
        settings = ("fluid", "against", "passed", "objections", "tolerance", "ignore_reference")
        return {
            **{name: getattr(self, name) for name in settings},
            "deviations": {
                name: {**item.worst, "compared": item.compared, "failed": item.failed}
                for name, item in self.deviations.items()
            },
            "offset": asdict(self.offset),
            "explanations": list(self.explanations),
            "failures": [asdict(failure) for failure in self.failures],
            "skipped": self.skipped,
        }

    def plot(self) -> "Figure":
        """Maps of the deviations over T and p, and their course along saturation."""
        from taudelta.analysis.crosschecking.maps import deviation_maps

        return deviation_maps(self)
