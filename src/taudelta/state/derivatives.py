"""Derivatives of one property by another, in a single phase and along saturation."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from taudelta.equilibrium import layout
from taudelta.errors import StateError
from taudelta.kernel.jets import Jet
from taudelta.kernel.thermodynamics import DEPTH, Surface, gradients, partial

if TYPE_CHECKING:
    from taudelta.state.state import State

_MOLAR_POWER = {"rho": -1} | dict.fromkeys(("v", "u", "h", "s", "g", "a", "cv", "cp"), 1)
_MIX_LINEARLY = ("T", "p", "v", "u", "h", "s", "g", "a")

# Zero density is evaluated here, where every ratio has reached its limit to the last bit.
_VACUUM = 1e-60


def _parse(state: "State", name: str) -> tuple[str, float]:
    """The name per kilogram, and the factor that gives the property as it was named."""
    base = name.removesuffix("_molar") if isinstance(name, str) else ""
    if base not in (DEPTH if base == name else _MOLAR_POWER):
        raise StateError(
            f"there is no derivative with {name!r}; choose from {', '.join(DEPTH)}, "
            "or a molar form such as h_molar"
        )
    return base, 1.0 if base == name else state.fluid.molar_mass ** _MOLAR_POWER[base]


def derivative(state: "State", of: str, steps: Sequence[tuple[str, str]]) -> Any:
    """`of` differentiated by each (with respect to, at constant) in turn."""
    parsed = {name: _parse(state, name) for name in (of, *(n for step in steps for n in step))}
    for wrt, constant in steps:
        same = [
            {"rho": "v", "delta": "v", "tau": "T"}.get(b := parsed[n][0], b)
            for n in (wrt, constant)
        ]
        if same[0] == same[1]:
            raise StateError(f"{wrt} cannot change at constant {constant}; hold another property")
    order = max(DEPTH[base] for base, _ in parsed.values()) + len(steps)
    if len(steps) == 1 and order <= 2:
        return _first_derivative(state, *(parsed[name] for name in (of, *steps[0])))
    T, rho = np.asarray(state.T), state._homogeneous_density()
    with np.errstate(all="ignore"):
        surface = Surface(state.fluid._equation, T[()], np.maximum(rho, _VACUUM), order)
        jets: dict[str, Jet] = {
            n: getattr(surface, b) * factor for n, (b, factor) in parsed.items()
        }
        result = jets[of]
        for wrt, constant in steps:
            result = partial(result, jets[wrt], jets[constant])
        return _with_vacuum_limit(result.value + 0 * rho, rho)


def _with_vacuum_limit(value: Any, rho: Any) -> Any:
    """At zero density, what scales with a power of the density is exactly 0 or infinite."""
    if isinstance(rho, float) and rho:
        return value
    size = np.where(rho == 0, np.abs(value), 1.0)
    return np.where(size > 1e35, value * np.inf, np.where(size < 1e-35, 0.0, value))


def _first_derivative(state: "State", *properties: tuple[str, float]) -> Any:
    """The usual case, without the cost of jets."""
    rho, equation = state._homogeneous_density(), state.fluid._equation
    floored = np.maximum(rho, _VACUUM) if state.shape else max(rho, _VACUUM)
    slopes = gradients(equation, state.T, floored, [name for name, _ in properties])
    (x_T, x_rho), (y_T, y_rho), (z_T, z_rho) = slopes
    with np.errstate(all="ignore"):
        ratio = np.divide(x_T * z_rho - x_rho * z_T, y_T * z_rho - y_rho * z_T)
        return _with_vacuum_limit(ratio * (properties[0][1] / properties[1][1]) + 0 * rho, rho)


def saturation_derivative(state: "State", of: str, wrt: str) -> Any:
    """d(of)/d(wrt) along the line of the state's vapor fraction; NaN in a single phase."""
    with np.errstate(all="ignore"):
        return _by_pressure(state, of) / _by_pressure(state, wrt)


def _by_pressure(state: "State", name: str) -> Any:
    base, factor = _parse(state, name)
    if base == "rho":
        return -factor * np.square(state.rho) * _by_pressure(state, "v")
    sides = state._saturated(0.0), state._saturated(1.0)
    liquid, vapor = (
        derivative(side, name, [("p", "T")]) + derivative(side, name, [("T", "p")]) * warming
        for side, warming in zip(sides, _warming(*sides), strict=True)
    )
    Q = state.Q
    mixed = liquid + Q * (vapor - liquid) if base in _MIX_LINEARLY else np.nan
    return np.where(Q == 0, liquid, np.where(Q == 1, vapor, mixed))


def _warming(liquid: "State", vapor: "State") -> tuple[Any, Any]:
    """dT/dp of the bubble and the dew point."""
    if not liquid.fluid.pseudo_pure:
        clapeyron = np.divide(vapor.v - liquid.v, vapor.s - liquid.s)
        return clapeyron, clapeyron
    dome = liquid.fluid._solver.dome
    x = np.sqrt(1 - np.asarray(liquid.T) / dome.critical.T)
    slopes = dome.curves.slopes(x.ravel()).reshape(-1, *x.shape)
    dT, dp = -2 * x * dome.critical.T, liquid.p * slopes[layout.LOG_P]
    return dT / dp, (dT + slopes[layout.GLIDE]) / dp
