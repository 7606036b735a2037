"""Saturation curves as piecewise Chebyshev expansions (a superancillary, Bell and Alpert 2021).

The variable is x = sqrt(1 - T/Tc), in which an analytic equation's curves are smooth right through
the critical point.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from taudelta.equilibrium import layout
from taudelta.equilibrium.chebyshev import Curves, Sampler, curves_of, subdivide
from taudelta.equilibrium.coexistence import Coexistence, lost_coexistence
from taudelta.equilibrium.critical import Critical, stiffness
from taudelta.equilibrium.maxwell import leverage
from taudelta.kernel.equation import Equation
from taudelta.kernel.layout import P_H_S
from taudelta.kernel.packing import Floats

_NARROWEST = 1e-4
# Closer to the critical point than this, some equations' curves are not smooth on any scale.
_X_NOISY = 0.0007


class Dome(NamedTuple):
    critical: Critical
    curves: Curves
    T_published: float = np.inf  # A blend's curves are the published ones up to here.

    @property
    def T_lowest(self) -> float:
        return self.critical.T * (1 - float(self.curves.edges[-1]) ** 2)

    def shifted(self, h: float, s: float) -> "Dome":
        """With another zero of enthalpy and entropy."""
        shifts = {layout.H_LIQUID: h, layout.H_VAPOR: h, layout.S_LIQUID: s, layout.S_VAPOR: s}
        return self._replace(curves=self.curves.shifted(shifts))

    def at_temperature(self, T: Floats) -> Floats:
        """[curve, point]; the critical point's values above it."""
        return self.curves.at(np.sqrt(np.maximum(1 - T / self.critical.T, 0)))


def curve_values(equation: Equation, T: Floats, rho: Floats) -> Floats:
    """[curve, point] from the [liquid, vapor] temperatures and densities."""
    p, h, s = equation.evaluate(P_H_S, T, rho)
    with np.errstate(all="ignore"):  # The liquid's own pressure is mostly rounding.
        return np.array([np.log(p[1]), rho[0], np.log(rho[1]), *h, *s, T[1] - T[0]])


def pure_curves(branches: Sequence[tuple[float, Coexistence]], x_end: float) -> Curves:
    ends = [*(start for start, _ in branches[1:]), x_end]
    parts = [
        expand(partial(_maxwell_values, branch), start, end, branch.equation, branch.critical.T)
        for (start, branch), end in zip(branches, ends, strict=True)
    ]
    return joined(parts)


def joined(parts: Sequence[Curves]) -> Curves:
    edges = np.concatenate([*(part.edges[:-1] for part in parts), parts[-1].edges[-1:]])
    return Curves(edges, np.concatenate([part.coefficients for part in parts]))


def _maxwell_values(branch: Coexistence, x: Floats) -> tuple[Floats, Floats]:
    T, delta, equation = branch.temperature(x), branch.solve(x), branch.equation
    slope = stiffness(equation, equation.T_reducing / T, delta)
    with np.errstate(all="ignore"):
        noise = branch.noise * leverage(delta[0] - delta[1], slope)
    return curve_values(equation, np.array([T, T]), delta * equation.rho_reducing), noise


def expand(sample: Sampler, start: float, stop: float, equation: Equation, T_top: float) -> Curves:
    """The curves of `layout` from x = start to stop."""
    R, energy = equation.R, equation.R * T_top
    units = np.array([1, equation.rho_reducing, 1, energy, energy, R, R, T_top])
    first_edges = np.linspace(start, stop, int((stop - start) / 0.11) + 2)
    if start < _X_NOISY < first_edges[1]:  # So that its noise excuses no error further out.
        first_edges = np.insert(first_edges, 1, _X_NOISY)
    pieces = subdivide(sample, first_edges, units, _NARROWEST)
    for piece in pieces:
        if piece.is_final and not piece.error < (1e-3 if piece.low < 2 * _X_NOISY else 1e-9):
            raise lost_coexistence(T_top * (1 - piece.low**2))
    return curves_of(pieces)
