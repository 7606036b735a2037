"""Saturation curves as piecewise Chebyshev expansions (a superancillary, Bell and Alpert 2021).

The variable is x = sqrt(1 - T/Tc), in which an analytic equation's curves are smooth right through
the critical point.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from taudelta.equilibrium import layout
from taudelta.equilibrium.coexistence import Coexistence, lost_coexistence
from taudelta.equilibrium.critical import Critical, stiffness
from taudelta.equilibrium.maxwell import leverage
from taudelta.kernel.equation import Equation
from taudelta.kernel.layout import P_H_S
from taudelta.kernel.packing import Floats

_ANGLES = np.linspace(np.pi, 0, layout.DEGREE + 1)
_NODES = np.cos(_ANGLES)  # With both ends, so that neighbouring pieces meet.
_TO_CHEBYSHEV = np.linalg.inv(np.cos(np.outer(_ANGLES, np.arange(layout.DEGREE + 1))))
_NARROWEST = 1e-4
_MOST_PIECES = 400
# Closer to the critical point than this, some equations' curves are not smooth on any scale.
_X_NOISY = 0.0007

# x -> ([curve, point], the relative rounding at each point)
Sampler = Callable[[Floats], tuple[Floats, Floats]]


def _chebyshev_to_powers() -> Floats:
    matrix = np.eye(layout.DEGREE + 1)
    for k in range(2, layout.DEGREE + 1):
        matrix[:, k] = 2 * np.roll(matrix[:, k - 1], 1) - matrix[:, k - 2]
    return matrix


_TO_POWERS = _chebyshev_to_powers()


class Curves(NamedTuple):
    """The curves of `layout`, each piece as a polynomial in -1 to 1."""

    edges: Floats
    coefficients: Floats  # [piece, power, curve]

    def at(self, x: Floats) -> Floats:
        """[curve, point]"""
        piece = np.clip(np.searchsorted(self.edges, x) - 1, 0, len(self.edges) - 2)
        low, high = self.edges[piece], self.edges[piece + 1]
        powers = np.vander((2 * x - low - high) / (high - low), layout.DEGREE + 1, increasing=True)
        return np.einsum("nk,nkc->cn", powers, self.coefficients[piece])

    def slopes(self, x: Floats) -> Floats:
        """[curve, point]: the derivatives by x."""
        factors = np.arange(layout.DEGREE + 1)[:, None] * (2 / np.diff(self.edges))[:, None, None]
        return Curves(self.edges, np.roll(self.coefficients * factors, -1, axis=1)).at(x)

    def shifted(self, h: float, s: float) -> "Curves":
        """The curves with another zero of enthalpy and entropy."""
        coefficients = self.coefficients.copy()
        coefficients[:, 0, [layout.H_LIQUID, layout.H_VAPOR]] += h
        coefficients[:, 0, [layout.S_LIQUID, layout.S_VAPOR]] += s
        return Curves(self.edges, coefficients)


class Dome(NamedTuple):
    critical: Critical
    curves: Curves
    T_published: float = np.inf  # A blend's curves are the published ones up to here.

    @property
    def T_lowest(self) -> float:
        return self.critical.T * (1 - float(self.curves.edges[-1]) ** 2)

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
    """Halve pieces until their highest coefficients are down to the rounding in the values."""
    R, energy = equation.R, equation.R * T_top
    units = np.array([1, equation.rho_reducing, 1, energy, energy, R, R, T_top])
    first_edges = np.linspace(start, stop, int((stop - start) / 0.11) + 2)
    if start < _X_NOISY < first_edges[1]:  # So that its noise excuses no error further out.
        first_edges = np.insert(first_edges, 1, _X_NOISY)
    pending = [(low, high, np.inf) for low, high in pairwise(first_edges)]
    done: list[tuple[float, Floats]] = []
    while pending:
        lows, highs, parent_errors = np.array(pending).T
        x = lows[:, None] + (highs - lows)[:, None] * (_NODES + 1) / 2
        values, noises = sample(x.ravel())
        values = values.reshape(-1, *x.shape).transpose(1, 2, 0)
        centre = values[:, layout.DEGREE // 2, None]
        chebyshev = _TO_CHEBYSHEV @ (values - centre)
        chebyshev[:, :1] += centre
        errors = (np.abs(chebyshev[:, -3:]) / (units + 0.1 * np.abs(centre))).max(axis=(1, 2))
        noise = 3e-14 + noises.reshape(x.shape)[:, 1:].max(axis=1)
        good = errors < noise
        good |= (errors > parent_errors / 3) & (errors < 100 * noise)  # Halving no longer helps.
        final = (highs - lows < 2 * _NARROWEST) | (len(done) + len(pending) > _MOST_PIECES)
        hopeless = final & ~(errors < np.where(lows < 2 * _X_NOISY, 1e-3, 1e-9))
        if hopeless.any():
            raise lost_coexistence(T_top * (1 - lows[hopeless].min() ** 2))
        pending = []
        for index, (low, high) in enumerate(zip(lows, highs, strict=True)):
            if good[index] or final[index]:
                done.append((low, _TO_POWERS @ chebyshev[index]))
            else:
                middle = (low + high) / 2
                pending += [(low, middle, errors[index]), (middle, high, errors[index])]
    done.sort(key=lambda piece: piece[0])
    edges = np.array([*(low for low, _ in done), stop])
    return Curves(edges, np.array([series for _, series in done]))
