"""Coexisting densities: equal pressure and equal Gibbs energy at one temperature."""

import numpy as np
from numpy.typing import NDArray

from taudelta.equilibrium.critical import stiffness
from taudelta.kernel import layout
from taudelta.kernel.equation import Equation
from taudelta.kernel.packing import Floats

# With the densities closer than this, differences of p and g lose too many digits.
_NARROW_GAP = 0.1


def _half_rule(count: int = 24) -> tuple[Floats, Floats]:
    """Gauss's rule on 0 to 1, crowded toward 0, where a non-analytic term is not smooth."""
    k = np.arange(1, count)
    nodes, vectors = np.linalg.eigh(np.diag(k / np.sqrt(4 * k * k - 1), -1))
    t = (nodes + 1) / 2
    return t * t, 2 * t * vectors[0] ** 2


_NODES, _WEIGHTS = _half_rule()


def leverage(gap: Floats, slope: Floats) -> Floats:
    """How much the equation's rounding moves coexisting deltas this far apart and this stiff."""
    factor = np.where(gap < _NARROW_GAP, gap, 1 / np.minimum(gap, 1))
    return np.asarray(factor / np.abs(slope).min(axis=0))


def solve_maxwell(
    equation: Equation, T: Floats, guess: Floats, noise: float = 1e-14
) -> tuple[Floats, NDArray[np.bool_]]:
    """Newton's method from guess = [delta of the liquid, of the vapor]; also where it succeeded."""
    tau, delta = equation.T_reducing / T, guess.copy()
    with np.errstate(all="ignore"):
        for _ in range(25):
            r00, r01, r02, _ = equation.evaluate(layout.RESIDUAL_DELTA, tau, delta)
            slope, gap, middle = 1 + 2 * r01 + r02, delta[0] - delta[1], delta.mean(axis=0)
            pressure, gibbs = delta * (1 + r01), r00 + r01 + np.log(delta)
            # Taking dp/middle off dg leaves two conditions that stay independent as the gap closes.
            dp = pressure[0] - pressure[1]
            dg = gibbs[0] - gibbs[1] - dp / middle
            if (narrow := gap < _NARROW_GAP).any():
                dp[narrow], dg[narrow] = _integrated(equation, tau[narrow], delta[:, narrow])
            weight = 1 / delta - 1 / middle
            step = (dg - dp * weight[::-1]) / ((weight[1] - weight[0]) * slope * delta)
            size = np.abs(step).max(axis=0)
            reach = np.minimum(0.2 * gap / middle, [[0.1], [np.inf]]) * np.where(gap > middle, 5, 1)
            delta *= np.exp(step / np.maximum(np.abs(step / reach).max(axis=0), 1))
            converged = size < 1e-9 * gap + 10 * noise * leverage(gap, slope)
            if (converged | np.isnan(size)).all():
                break
        return delta, converged & (slope > 0).all(axis=0) & (gap > 0.2 * (guess[0] - guess[1]))


def _integrated(equation: Equation, tau: Floats, delta: Floats) -> tuple[Floats, Floats]:
    """The same differences as integrals of dp/ddelta, whose rounding shrinks with the gap."""
    middle = delta.mean(axis=0)
    split = np.where((delta[1] < 1) & (delta[0] > 1), 1.0, middle)
    reach = (delta - split)[..., None]
    nodes = split[:, None] + reach * _NODES
    integrand = stiffness(equation, tau[:, None], nodes) * np.abs(reach) * _WEIGHTS
    weight = (middle[:, None] - nodes) / (middle[:, None] * nodes)
    return integrand.sum(axis=(0, 2)), (integrand * weight).sum(axis=(0, 2))
