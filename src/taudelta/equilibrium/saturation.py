"""Saturation curves as piecewise Chebyshev expansions (a superancillary, Bell and Alpert 2021).

The variable is x = sqrt(1 - T/Tc), in which an analytic equation's curves are smooth right through
the critical point.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from taudelta.equilibrium import layout
from taudelta.equilibrium.critical import stiffness
from taudelta.equilibrium.maxwell import Coexistence, rounding
from taudelta.errors import FluidFileError
from taudelta.kernel.equation import Equation
from taudelta.kernel.layout import P_H_S
from taudelta.kernel.packing import Floats

_ANGLES = np.linspace(np.pi, 0, layout.DEGREE + 1)
_NODES = np.cos(_ANGLES)  # With both ends, so that neighbouring pieces meet.
_TO_CHEBYSHEV = np.linalg.inv(np.cos(np.outer(_ANGLES, np.arange(layout.DEGREE + 1))))
_NARROWEST = 1e-4
_MOST_PIECES = 400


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


def curve_values(equation: Equation, T: Floats, rho: Floats) -> Floats:
    """[curve, point] from the [liquid, vapor] temperatures and densities."""
    p, h, s = equation.evaluate(P_H_S, T, rho)
    with np.errstate(all="ignore"):  # The liquid's own pressure is mostly rounding.
        return np.array([np.log(p[1]), rho[0], np.log(rho[1]), *h, *s, T[1] - T[0]])


def pure_curves(coexistence: Coexistence, x_end: float) -> Curves:
    equation = coexistence.equation

    def values(x: Floats) -> Floats:
        T = coexistence.temperature(x)
        return curve_values(
            equation, np.array([T, T]), coexistence.solve(x) * equation.rho_reducing
        )

    return expand(values, [0.0, x_end], coexistence)


def expand(
    values: Callable[[Floats], Floats], breaks: Sequence[float], coexistence: Coexistence
) -> Curves:
    """Halve pieces until their highest coefficients are down to the rounding in the values."""
    equation, T_critical = coexistence.equation, coexistence.critical.T
    energy = equation.R * T_critical
    units = np.array(
        [1, equation.rho_reducing, 1, energy, energy, equation.R, equation.R, T_critical]
    )
    pending = [
        (low, high, np.inf)
        for start, stop in pairwise(breaks)
        for low, high in pairwise(np.linspace(start, stop, int((stop - start) / 0.11) + 2))
    ]
    done: list[tuple[float, Floats]] = []
    while pending:
        lows, highs, parent_errors = np.array(pending).T
        x = lows[:, None] + (highs - lows)[:, None] * (_NODES + 1) / 2
        sampled = values(x.ravel()).reshape(-1, *x.shape).transpose(1, 2, 0)
        centre = sampled[:, layout.DEGREE // 2, None]
        chebyshev = _TO_CHEBYSHEV @ (sampled - centre)
        chebyshev[:, :1] += centre
        errors = (np.abs(chebyshev[:, -3:]) / (units + 0.1 * np.abs(centre))).max(axis=(1, 2))
        noise = _noise(sampled, coexistence.temperature(x), equation)
        good = errors < noise
        good |= (errors > parent_errors / 3) & (errors < 100 * noise)  # Halving no longer helps.
        final = (highs - lows < 2 * _NARROWEST) | (len(done) + len(pending) > _MOST_PIECES)
        hopeless = final & ~(errors < np.where(highs < 0.01, 1e-3, 1e-8))
        if hopeless.any():
            raise lost_coexistence(float(coexistence.temperature(lows[hopeless].min())))
        pending = []
        for low, high, error, keep, series in zip(
            lows, highs, errors, good | final, chebyshev, strict=True
        ):
            if keep:
                done.append((low, _TO_POWERS @ series))
            else:
                pending += [(low, (low + high) / 2, error), ((low + high) / 2, high, error)]
    done.sort(key=lambda piece: piece[0])
    edges = np.array([*(low for low, _ in done), breaks[-1]])
    return Curves(edges, np.array([series for _, series in done]))


def _noise(sampled: Floats, T: Floats, equation: Equation) -> Floats:
    """The rounding in each piece's values, which grows as the dome narrows."""
    rho = [sampled[:, 1:, layout.RHO_LIQUID], np.exp(sampled[:, 1:, layout.LOG_RHO_VAPOR])]
    delta = np.array(rho) / equation.rho_reducing
    slope = stiffness(equation, equation.T_reducing / T[:, 1:], delta)
    with np.errstate(all="ignore"):
        return np.asarray(3e-14 + rounding(delta[0] - delta[1], slope).max(axis=1))


def lost_coexistence(T: float) -> FluidFileError:
    return FluidFileError(
        f"the equation's liquid and vapor cannot be followed below {T:.6g} K; compare the signs "
        'and digits of the "residual" terms with the paper, or raise "T_min" in "limits"'
    )
