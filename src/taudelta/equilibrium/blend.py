"""The dome of a pseudo-pure blend, whose bubble and dew pressures are published curves.

Just below their common end such curves overshoot, or ask for phases that the equation does not
have. Over that last short stretch they are replaced by a smooth closure of the dome.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from taudelta.definition.curves import Ancillary
from taudelta.equilibrium import layout
from taudelta.equilibrium.critical import Critical
from taudelta.equilibrium.saturation import Dome, curve_values, expand, joined
from taudelta.errors import FluidFileError
from taudelta.kernel.equation import Equation
from taudelta.kernel.layout import RESIDUAL_DELTA
from taudelta.kernel.packing import Floats

# Lengths of that stretch in 1 - T/Tc. The first that gives a well-formed dome is taken.
_CLOSURES = (0.0005, 0.001, 0.002, 0.003, 0.005, 0.008, 0.012, 0.02, 0.03, 0.05)


def temperature_on(curve: Ancillary, p: Floats, T: Floats) -> Floats:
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


def blend_dome(equation: Equation, pure: Dome, bubble: Ancillary, dew: Ancillary) -> Dome:
    """`pure` is the dome that the equation would have as a pure fluid."""
    # The published end serves as the critical point if the equation is supercritical there.
    published_end = bubble != dew and bubble.T_reducing > pure.critical.T
    for at_published_end in (True, False) if published_end else (False,):
        for closure in _CLOSURES:
            blend = _Blend(equation, pure, bubble, dew, closure**0.5, at_published_end)
            if blend.is_well_formed():
                return blend.dome()
    raise FluidFileError(
        'the ancillaries "p_bubble" and "p_dew" do not fit the equation near its critical point '
        f"({pure.critical.T:.6g} K); compare their digits with the paper"
    )


@dataclass(frozen=True)
class _Blend:
    equation: Equation
    pure: Dome
    bubble: Ancillary
    dew: Ancillary
    x_joint: float
    at_published_end: bool  # Otherwise the dome closes at the equation's own critical point.

    @property
    def T_top(self) -> float:
        return self.bubble.T_reducing if self.at_published_end else self.pure.critical.T

    def is_well_formed(self) -> bool:
        x = np.linspace(0, 2 * self.x_joint, 81)
        values, _ = self.sample(x)
        dew_T = self.T_top * (1 - x * x) + values[layout.GLIDE]
        falling = [values[layout.LOG_P], values[layout.LOG_RHO_VAPOR], -values[layout.RHO_LIQUID]]
        return bool((np.diff([*falling, dew_T]) < 0).all())

    def dome(self) -> Dome:
        x_end = np.sqrt(1 - self.pure.T_lowest / self.T_top)
        stretches = pairwise((0.0, self.x_joint, x_end))
        curves = joined(
            [expand(self.sample, a, b, self.equation, self.T_top) for a, b in stretches]
        )
        rho = self.sample(np.zeros(1))[0][layout.RHO_LIQUID, 0]
        critical = Critical(self.T_top, float(rho / self.equation.rho_reducing))
        return Dome(critical, curves, self.T_top * (1 - self.x_joint**2))

    def sample(self, x: Floats) -> tuple[Floats, Floats]:
        T_liquid = self.T_top * (1 - x * x)
        T_published = self.T_top * (1 - np.maximum(x, self.x_joint) ** 2)
        p = self.bubble(T_published)
        glide = 0.0
        if self.bubble != self.dew:
            glide = temperature_on(self.dew, p, T_published) - T_published
        with np.errstate(all="ignore"):
            if self.at_published_end:  # Straight lines to the end.
                share = np.minimum(x / self.x_joint, 1) ** 2
                p = self.bubble.reducing_value * (p / self.bubble.reducing_value) ** share
            else:  # The room for metastable phases closes as x^3; so must the departure.
                share = np.minimum(x / self.x_joint, 1) ** 3
                own, own_published = (
                    np.exp(self.pure.at_temperature(T)[layout.LOG_P])
                    for T in (T_liquid, T_published)
                )
                p = own * (p / own_published) ** share
            T = np.array([T_liquid, T_liquid + share * glide])
            rho, slope = self._densities(T, p)
            return curve_values(self.equation, T, rho), 2e-14 / slope.min(axis=0)

    def _densities(self, T: Floats, p: Floats) -> tuple[Floats, Floats]:
        """By Newton's method from outside the dome, NaN if a branch ends; and the stiffness."""
        equation, critical = self.equation, self.pure.critical
        T_start = np.minimum(T, 0.99 * critical.T) if self.at_published_end else T
        liquid, vapor = (self.pure.at_temperature(side) for side in T_start)
        rho_vapor = p * np.exp(vapor[layout.LOG_RHO_VAPOR] - vapor[layout.LOG_P])
        rho = np.array([liquid[layout.RHO_LIQUID], rho_vapor])
        settled = T == critical.T
        for _ in range(60):
            tau, delta = equation.T_reducing / T, rho / equation.rho_reducing
            _, r01, r02, _ = equation.evaluate(RESIDUAL_DELTA, tau, delta)
            slope = 1 + 2 * r01 + r02
            excess = 1 + r01 - p / (rho * equation.R * T)
            step = np.where(slope > 0, np.clip(excess / slope, -0.05, 0.05), np.nan)
            rho = np.where(settled, rho, rho * (1 - step))
            settled |= np.abs(excess) < 1e-13 * (1 + slope)
            if (settled | np.isnan(rho)).all():
                break
        return np.where(settled, rho, np.nan), slope
