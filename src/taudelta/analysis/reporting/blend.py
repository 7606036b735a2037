"""What there is to say about a blend, as rows of text."""

from collections.abc import Iterator

from taudelta._text import printable
from taudelta.definition.transport import PROPERTIES
from taudelta.errors import TaudeltaError
from taudelta.fluid import Fluid, numerics_of, quiet_state
from taudelta.reference import STANDARD_ATMOSPHERE
from taudelta.state import State

COMPOSITION = ("component", "mass %", "mole %")
_POINTS = {
    "critical": "Critical point",
    "cricondentherm": "Cricondentherm",
    "cricondenbar": "Cricondenbar",
    "normal_bubble_point": "Normal bubble point",
    "normal_dew_point": "Normal dew point",
}


def composition(blend: Fluid) -> Iterator[tuple[str, ...]]:
    shares = zip(blend.components, blend.mass_fractions, blend.mole_fractions, strict=True)
    for fluid, mass, mole in shares:
        yield printable(fluid.id), f"{100 * mass:.6g}", f"{100 * mole:.6g}"


def fixed_points(blend: Fluid) -> dict[str, State | None]:
    """None for a point that the blend does not have."""
    found: dict[str, State | None] = {}
    for key in _POINTS:
        try:
            if key.startswith("normal"):
                state = quiet_state(blend, p=STANDARD_ATMOSPHERE, Q=float("dew" in key))
            else:
                state = getattr(blend, key)
            found[key] = None if state.status else state
        except TaudeltaError:
            found[key] = None
    return found


def transport(blend: Fluid) -> dict[str, str]:
    rule = "entropy scaling from the components' coefficients"
    return {
        name: terms.refusal or "; ".join(filter(None, (rule, terms.caution)))
        for name, terms in zip(PROPERTIES, numerics_of(blend).transport.terms, strict=True)
    }


def point_rows(points: dict[str, State | None]) -> Iterator[tuple[str, ...]]:
    for key, state in points.items():
        values = (state.T, state.p / 1e6, state.rho) if state else ()
        yield _POINTS[key], *([f"{value:.7g}" for value in values] or ("none", "", ""))
