"""Derivatives of one property by another, in a single phase and along saturation."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from taudelta.equilibrium.layout import ENERGY, ENTHALPY, ENTROPY, PRESSURE, TEMPERATURE, VOLUME
from taudelta.errors import StateError
from taudelta.jets import Jet
from taudelta.kernel.thermodynamics import DEPTH, Surface, gradients, partial
from taudelta.machine.loader import bound, machine_code
from taudelta.numerics.interface import Numerics, Solution

_MOLAR_POWER = {"rho": -1} | dict.fromkeys(("v", "u", "h", "s", "g", "a", "cv", "cp"), 1)
_INPUTS = {"rho": VOLUME, "v": VOLUME, "T": TEMPERATURE, "p": PRESSURE}
_INPUTS |= {"h": ENTHALPY, "s": ENTROPY, "u": ENERGY}
MIX_LINEARLY = ("T", "p", "v", "u", "h", "s", "g", "a")

# Zero density is evaluated here, where every ratio has reached its limit to the last bit.
_VACUUM = 1e-60


def _parse(fluid: Numerics, name: str) -> tuple[str, float]:
    """The name per kilogram, and the factor that gives the property as it was named."""
    base = name.removesuffix("_molar") if isinstance(name, str) else ""
    if base not in (DEPTH if base == name else _MOLAR_POWER):
        raise StateError(
            f"there is no derivative with {name!r}; choose from {', '.join(DEPTH)}, "
            "or a molar form such as h_molar"
        )
    return base, 1.0 if base == name else fluid.molar_mass ** _MOLAR_POWER[base]


def derivative(fluid: Numerics, T: Any, rho: Any, of: str, steps: Sequence[tuple[str, str]]) -> Any:
    """`of` differentiated by each (with respect to, at constant) in turn."""
    parsed = {name: _parse(fluid, name) for name in (of, *(n for step in steps for n in step))}
    for wrt, constant in steps:
        same = [
            {"rho": "v", "delta": "v", "tau": "T"}.get(b := parsed[n][0], b)
            for n in (wrt, constant)
        ]
        if same[0] == same[1]:
            raise StateError(f"{wrt} cannot change at constant {constant}; hold another property")
    order = max(DEPTH[base] for base, _ in parsed.values()) + len(steps)
    if len(steps) == 1 and order <= 2:
        return _first_derivative(fluid, T, rho, *(parsed[name] for name in (of, *steps[0])))
    with np.errstate(all="ignore"):
        surface = Surface(fluid.equation, np.asarray(T)[()], np.maximum(rho, _VACUUM), order)
        jets: dict[str, Jet] = {
            n: getattr(surface, b) * factor for n, (b, factor) in parsed.items()
        }
        result = jets[of]
        for wrt, constant in steps:
            result = partial(result, jets[wrt], jets[constant])
        return _with_vacuum_limit(result.value + 0 * rho, rho)


def derivative_plan(fluid: Numerics, names: tuple[str, str, str]) -> Any:
    """(function, factor, power), if a first derivative is function(T, rho)[0] factor rho^power."""
    if names not in fluid.derivative_plans:
        bases, factors = zip(*(_parse(fluid, name) for name in names), strict=True)
        packed, plan = getattr(fluid.bare_equation, "packed", None), None
        if (
            packed is not None
            and {*bases} <= _INPUTS.keys()
            and _INPUTS[bases[1]] != _INPUTS[bases[2]]
        ):
            request = sum(_INPUTS[base] << 3 * place for place, base in enumerate(bases))
            # The kernel has the volume, and drho = -rho^2 dv.
            power = (bases[0] == "rho") - (bases[1] == "rho")
            factor = factors[0] / factors[1] * (-1) ** power
            plan = bound(machine_code().derivative_one, packed, request, 1), factor, 2 * power
        fluid.derivative_plans[names] = plan
    return fluid.derivative_plans[names]


def _with_vacuum_limit(value: Any, rho: Any) -> Any:
    """At zero density, what scales with a power of the density is exactly 0 or infinite."""
    if isinstance(rho, float) and rho:
        return value
    size = np.where(rho == 0, np.abs(value), 1.0)
    return np.where(size > 1e35, value * np.inf, np.where(size < 1e-35, 0.0, value))


def _first_derivative(fluid: Numerics, T: Any, rho: Any, *properties: tuple[str, float]) -> Any:
    """The usual case, without the cost of jets."""
    floored = max(rho, _VACUUM) if isinstance(rho, float) else np.maximum(rho, _VACUUM)
    slopes = gradients(fluid.equation, T, floored, [name for name, _ in properties])
    (x_T, x_rho), (y_T, y_rho), (z_T, z_rho) = slopes
    with np.errstate(all="ignore"):
        ratio = np.divide(x_T * z_rho - x_rho * z_T, y_T * z_rho - y_rho * z_T)
        return _with_vacuum_limit(ratio * (properties[0][1] / properties[1][1]) + 0 * rho, rho)


def saturation_derivative(fluid: Numerics, found: Solution, of: str, wrt: str) -> Any:
    """d(of)/d(wrt) along the line of the state's vapor fraction; NaN in a single phase."""
    with np.errstate(all="ignore"):
        a, b = (_slope(fluid.saturation_slope, fluid, found, name) for name in (of, wrt))
        return a / b


def two_phase_derivative(fluid: Numerics, found: Solution, *names: str) -> Any:
    """d(of)/d(wrt) at `constant` in the mixture of both phases."""
    for name in names:
        if name.removesuffix("_molar") not in ("rho", *MIX_LINEARLY):
            raise StateError(f"{name} has no derivative in a mixture of two phases")
    with np.errstate(all="ignore"):
        (a, c, e), (b, d, f) = (
            [_slope(slope, fluid, found, name) for name in names]
            for slope in (fluid.saturation_slope, fluid.quality_slope)
        )
        return np.divide(a * f - b * e, c * f - d * e)


def _slope(
    slope: Callable[[Solution, str], Any], fluid: Numerics, found: Solution, name: str
) -> Any:
    base, factor = _parse(fluid, name)
    if base == "rho":  # It is the volume that mixes linearly.
        return -factor * np.square(found.row("rho")) * slope(found, "v")
    return factor * slope(found, base)
