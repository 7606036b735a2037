"""What a cross-check found."""

from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

from taudelta.analysis.crosschecking.deviation import Deviation
from taudelta.analysis.crosschecking.maps import deviation_maps

if TYPE_CHECKING:
    from matplotlib.figure import Figure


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
    # They count only if they are among the `deviations` too.
    transport: dict[str, Deviation] = field(default_factory=dict, repr=False)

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
            **{
                key: {
                    name: {**item.worst, "compared": item.compared, "failed": item.failed}
                    for name, item in getattr(self, key).items()
                }
                for key in ("deviations", "transport")
            },
            "offset": asdict(self.offset),
            "explanations": list(self.explanations),
            "failures": [asdict(failure) for failure in self.failures],
            "skipped": self.skipped,
        }

    def plot(self) -> "Figure":
        """Maps of the deviations over T and p, and their course along saturation."""
        second, first = (f"…{x[-48:]}" if len(x) > 49 else x for x in (self.against, self.fluid))
        note = "\nh and s without their constant offset" if self.offset.size else ""
        title = f"Deviations of {second} from {first}{note}"
        return deviation_maps(title, self.deviations, self.tolerance, bool(self.failures))
