"""The shapes of B, C and D, which are known from the Lennard-Jones fluid."""

import numpy as np

from taudelta.analysis.checking.result import Finding
from taudelta.fluid import Fluid
from taudelta.kernel.packing import Floats

_REDUCED_T = np.geomspace(0.2, 200, 500)


def second_virial(fluid: Fluid) -> Finding:
    """B rises from far below 0, through 0 at the Boyle temperature, to one maximum."""
    name, T = "virial B", _REDUCED_T * fluid.reducing.T
    B = fluid.virial(T).B
    if np.isnan(B).all():
        return Finding(name, "failure", "B does not exist; an exponent d must be 1 or more")
    gas = (_REDUCED_T >= 0.6) & (_REDUCED_T <= 1)
    if not (B[gas][-1] < 0 and (np.diff(B[gas]) > 0).all()):
        message = "B is not negative and rising between 0.6 Tc and Tc, as in every real gas"
        return Finding(name, "failure", message)
    top = int(np.argmax(np.where(_REDUCED_T > 1, B, -np.inf)))
    T_boyle = _first_zero(T[_REDUCED_T > 1], B[_REDUCED_T > 1])
    figures = {"T_boyle": T_boyle, "T_maximum": float(T[top]) if top < len(T) - 1 else np.nan}
    falls = np.flatnonzero(np.diff(B[: top + 1]) <= 0)
    if not B[top] > 0:
        fault = f"B is still negative at {T[-1]:.0f} K, so there is no Boyle temperature"
    elif falls.size:
        fault = f"B should rise steadily to its maximum, but falls at {T[falls[-1]]:.4g} K"
    elif top == len(T) - 1:
        fault = f"B passes 0 at {T_boyle:.4g} K, but has no maximum below {T[-1]:.0f} K"
    else:
        message = f"B rises through 0 at {T_boyle:.4g} K to a maximum at {T[top]:.0f} K"
        return Finding(name, "pass", message, figures)
    return Finding(name, "warning", fault, figures)


def third_virial(fluid: Fluid) -> Finding:
    return _higher_virial(fluid, "C")


def fourth_virial(fluid: Fluid) -> Finding:
    return _higher_virial(fluid, "D")


def _higher_virial(fluid: Fluid, symbol: str) -> Finding:
    """It comes from far below 0, has a positive maximum, and dies away."""
    name, T = f"virial {symbol}", _REDUCED_T * fluid.reducing.T
    values = getattr(fluid.virial(T), symbol)
    if np.isnan(values).all():
        return Finding(name, "warning", f"{symbol} does not exist: a power of delta is fractional")
    top = int(np.argmax(values))
    figures = {"T_maximum": float(T[top]), "maximum": float(values[top])}
    if not values[0] < 0:
        fault = f"{symbol} should fall far below 0 in the cold, but is positive at {T[0]:.4g} K"
    elif not values[top] > 0:
        fault = f"{symbol} should have a positive maximum, but is never positive"
    elif not abs(values[-1]) < 0.7 * values[top]:
        fault = f"{symbol} should die away when hot, but has not done so at {T[-1]:.0f} K"
    else:
        message = (
            f"{symbol} rises through 0 at {_first_zero(T, values):.4g} K to a maximum at "
            f"{T[top]:.4g} K, and dies away"
        )
        return Finding(name, "pass", message, figures)
    return Finding(name, "warning", fault, figures)


def _first_zero(T: Floats, values: Floats) -> float:
    """Where the values first rise through 0; NaN if they never do."""
    rising = np.flatnonzero((values[:-1] < 0) & (values[1:] >= 0))
    if not rising.size:
        return np.nan
    span = slice(rising[0], rising[0] + 2)
    return float(np.interp(0, values[span], T[span]))
