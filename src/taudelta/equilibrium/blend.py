"""The dome of a pseudo-pure blend, whose bubble and dew pressures are published curves.

The two curves do not end at the equation's own critical point, and close to it they ask for phases
that the equation does not have. Over a last short stretch they are therefore led into that point.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from taudelta.equilibrium import layout
from taudelta.equilibrium.maxwell import Coexistence
from taudelta.equilibrium.saturation import Curves, curve_values, expand
from taudelta.errors import FluidFileError
from taudelta.kernel.equation import Equation
from taudelta.kernel.layout import RESIDUAL_DELTA
from taudelta.kernel.packing import Floats

PressureCurve = Callable[[Floats], Floats]

# Lengths of that stretch in 1 - T/Tc. The first that gives a well-formed dome is taken.
_CLOSURES = (0.001, 0.002, 0.004, 0.007, 0.01, 0.015, 0.02, 0.03, 0.05)


def temperature_on(curve: PressureCurve, p: Floats, T: Floats) -> Floats:
    """Where a curve has the pressure p, by Newton's method in 1/T from the guess T."""
    with np.errstate(all="ignore"):
        for _ in range(12):
            here = curve(T)
            slope = np.log(here / curve(T / (1 + 1e-6))) / 1e-6
            step = np.log(here / p) / slope
            T = T / (1 + step)
            if not (np.abs(step) > 1e-15).any():
                break
        return np.where(np.abs(step) < 1e-12, T, np.nan)


def blend_curves(
    coexistence: Coexistence, pure: Curves, bubble: PressureCurve, dew: PressureCurve
) -> tuple[Curves, float]:
    """The curves, and the bubble temperature up to which they are the published ones."""
    for closure in _CLOSURES:
        x_joint = float(np.sqrt(closure))
        values = partial(_values, coexistence, pure, bubble, dew, x_joint)
        x = np.linspace(0, 2 * x_joint, 81)
        sampled = values(x)
        dew_T = coexistence.temperature(x) + sampled[layout.GLIDE]
        rising = [-sampled[layout.LOG_P], sampled[layout.RHO_LIQUID], -dew_T]
        if (np.diff([*rising, -sampled[layout.LOG_RHO_VAPOR]]) > 0).all():
            curves = expand(values, [0.0, x_joint, pure.edges[-1]], coexistence)
            return curves, coexistence.critical.T * (1 - closure)
    raise FluidFileError(
        'the ancillaries "p_bubble" and "p_dew" do not fit the equation near its critical point '
        f"({coexistence.critical.T:.6g} K); compare their digits with the paper"
    )


def _values(
    coexistence: Coexistence,
    pure: Curves,
    bubble: PressureCurve,
    dew: PressureCurve,
    x_joint: float,
    x: Floats,
) -> Floats:
    equation = coexistence.equation
    x_published = np.maximum(x, x_joint)
    T_published = coexistence.temperature(x_published)
    p_published = bubble(T_published)
    glide = 0.0 if bubble == dew else temperature_on(dew, p_published, T_published) - T_published
    # The room for metastable phases closes as x^3, and so does the departure from a pure fluid.
    share = np.minimum(x / x_joint, 1) ** 3
    T_liquid = coexistence.temperature(x)
    T = np.array([T_liquid, T_liquid + share * glide])
    with np.errstate(all="ignore"):
        departure = np.log(p_published) - pure.at(x_published)[layout.LOG_P]
        at_liquid = pure.at(x)
        at_vapor = pure.at(np.sqrt(np.maximum(1 - T[1] / coexistence.critical.T, 0)))
        p = np.exp(at_liquid[layout.LOG_P] + share * departure)
        rho_vapor = p * np.exp(at_vapor[layout.LOG_RHO_VAPOR] - at_vapor[layout.LOG_P])
        rho = np.array([at_liquid[layout.RHO_LIQUID], rho_vapor])
        inner = x > 0
        rho[:, inner] = _density(equation, T[:, inner], p[inner], rho[:, inner])
    return curve_values(equation, T, rho)


def _density(equation: Equation, T: Floats, p: Floats, rho: Floats) -> Floats:
    """Newton's method from a stable density nearby; NaN where the branch ends first."""
    for _ in range(40):
        tau, delta = equation.T_reducing / T, rho / equation.rho_reducing
        _, r01, r02, _ = equation.evaluate(RESIDUAL_DELTA, tau, delta)
        slope = 1 + 2 * r01 + r02
        excess = 1 + r01 - p / (rho * equation.R * T)
        rho = np.where(slope > 0, rho * (1 - excess / slope), np.nan)
        if not (np.abs(excess) > 1e-14 * (1 + slope)).any():
            break
    return np.where(np.abs(excess) < 1e-11 * (1 + slope), rho, np.nan)
