"""Curves as piecewise polynomials, from Chebyshev expansions that reach the values' rounding."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from taudelta.equilibrium.layout import DEGREE
from taudelta.kernel.packing import Floats

_ANGLES = np.linspace(np.pi, 0, DEGREE + 1)
_NODES = np.cos(_ANGLES)  # With both ends, so that neighbouring pieces meet.
_TO_CHEBYSHEV = np.linalg.inv(np.cos(np.outer(_ANGLES, np.arange(DEGREE + 1))))
_MOST_PIECES = 400

# x -> ([curve, point], the relative rounding at each point)
Sampler = Callable[[Floats], tuple[Floats, Floats]]


def _chebyshev_to_powers() -> Floats:
    matrix = np.eye(DEGREE + 1)
    for k in range(2, DEGREE + 1):
        matrix[:, k] = 2 * np.roll(matrix[:, k - 1], 1) - matrix[:, k - 2]
    return matrix


_TO_POWERS = _chebyshev_to_powers()


class Curves(NamedTuple):
    """Each piece is a polynomial in -1 to 1."""

    edges: Floats
    coefficients: Floats  # [piece, power, curve]

    def at(self, x: Floats) -> Floats:
        """[curve, point]"""
        piece = np.clip(np.searchsorted(self.edges, x) - 1, 0, len(self.edges) - 2)
        low, high = self.edges[piece], self.edges[piece + 1]
        powers = np.vander((2 * x - low - high) / (high - low), DEGREE + 1, increasing=True)
        return np.einsum("nk,nkc->cn", powers, self.coefficients[piece])

    def derivative(self) -> "Curves":
        factors = np.arange(DEGREE + 1)[:, None] * (2 / np.diff(self.edges))[:, None, None]
        return Curves(self.edges, np.roll(self.coefficients * factors, -1, axis=1))

    def shifted(self, shifts: dict[int, float]) -> "Curves":
        """With a constant added to some curves."""
        coefficients = self.coefficients.copy()
        coefficients[:, 0, list(shifts)] += list(shifts.values())
        return Curves(self.edges, coefficients)


class Piece(NamedTuple):
    low: float
    high: float
    powers: Floats
    error: float
    is_final: bool  # It could not have been cut, whatever its error.


def curves_of(pieces: Sequence[Piece]) -> Curves:
    edges = np.array([*(piece.low for piece in pieces), pieces[-1].high])
    return Curves(edges, np.array([piece.powers for piece in pieces]))


def subdivide(sample: Sampler, edges: Floats, units: Floats, narrowest: float) -> list[Piece]:
    """Cut pieces until their highest coefficients are down to the rounding in the values.

    A piece around 0 is cut in three, so that no node comes to lie there, and stays ten times
    as wide as the `narrowest` of the others.
    """
    pending = [(low, high, np.inf) for low, high in pairwise(edges)]
    done: list[Piece] = []
    while pending:
        lows, highs, parent_errors = np.array(pending).T
        x = lows[:, None] + (highs - lows)[:, None] * (_NODES + 1) / 2
        values, noises = sample(x.ravel())
        values = values.reshape(-1, *x.shape).transpose(1, 2, 0)
        centre = values[:, DEGREE // 2, None]
        chebyshev = _TO_CHEBYSHEV @ (values - centre)
        chebyshev[:, :1] += centre
        errors = (np.abs(chebyshev[:, -3:]) / (units + 0.1 * np.abs(centre))).max(axis=(1, 2))
        noise = 3e-14 + noises.reshape(x.shape)[:, 1:].max(axis=1)
        good = errors < noise
        good |= (errors > parent_errors / 3) & (errors < 100 * noise)  # Halving no longer helps.
        final = (highs - lows < 2 * narrowest * np.where(lows * highs < 0, 10, 1)) | (
            len(done) + len(pending) > _MOST_PIECES
        )
        pending = []
        for index, (low, high) in enumerate(zip(lows, highs, strict=True)):
            if good[index] or final[index]:
                powers = _TO_POWERS @ chebyshev[index]
                done.append(Piece(low, high, powers, errors[index], final[index]))
            else:
                cuts = (low / 2, high / 2) if low < 0 < high else ((low + high) / 2,)
                pending += [(*ends, errors[index]) for ends in pairwise((low, *cuts, high))]
    return sorted(done, key=lambda piece: piece.low)
