"""Coexisting densities: equal pressure and equal Gibbs energy at one temperature."""

import numpy as np
from numpy.typing import NDArray

from taudelta.equilibrium.critical import Critical, stiffness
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


def rounding(gap: Floats, slope: Floats) -> Floats:
    """The noise in coexisting deltas this far apart, with this [liquid, vapor] stiffness."""
    leverage = np.where(gap < _NARROW_GAP, gap, 1 / np.minimum(gap, 1))
    return np.asarray(2e-15 * leverage / np.abs(slope).min(axis=0))


def solve_maxwell(equation: Equation, T: Floats, guess: Floats) -> tuple[Floats, NDArray[np.bool_]]:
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
            converged = size < 1e-9 * gap + 30 * rounding(gap, slope)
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


class Coexistence:
    """The Maxwell solutions found so far, in x = sqrt(1 - T/Tc). Each helps to find the next."""

    def __init__(self, equation: Equation, critical: Critical) -> None:
        self.equation = equation
        self.critical = critical
        self.x = np.zeros(1)
        self.delta = np.full((2, 1), critical.delta)

    def march(self, x_end: float) -> float:
        """Step down from the critical point. Returns how far the two phases could be followed."""
        step = x = 1e-3
        guess = self._from_spinodals(x)
        while self.x[-1] < x_end and step > 1e-6 and len(self.x) < 500:
            delta, solved = solve_maxwell(self.equation, self.temperature(np.array([x])), guess)
            if solved[0]:
                self._remember(np.array([x]), delta)
                step = min(1.7 * step, 0.04, 0.15 * (1 - x))
            else:
                step /= 3
            x = min(self.x[-1] + step, x_end)
            guess = self._extrapolated(x) if len(self.x) > 1 else self._from_spinodals(x)
        return float(self.x[-1])

    def solve(self, x: Floats) -> Floats:
        """[delta of the liquid, of the vapor] within the marched range; NaN where there is none."""
        scaled = self._straightened()
        guess = self._restored(np.array([np.interp(x, self.x, row) for row in scaled]), x)
        delta = np.full((2, x.size), self.critical.delta)
        below = x > 0
        delta[:, below], solved = solve_maxwell(
            self.equation, self.temperature(x[below]), guess[:, below]
        )
        delta[:, np.flatnonzero(below)[~solved]] = np.nan
        self._remember(x[below][solved], delta[:, below][:, solved])
        return delta

    def temperature(self, x: Floats) -> Floats:
        return self.critical.T * (1 - x * x)

    def _remember(self, x: Floats, delta: Floats) -> None:
        self.x, first = np.unique(np.concatenate([self.x, x]), return_index=True)
        self.delta = np.concatenate([self.delta, delta], axis=1)[:, first]

    def _straightened(self) -> Floats:
        """The known densities in forms that are nearly linear in x."""
        return np.array([self.delta[0], np.log(self.delta[1]) * (1 - self.x**2)])

    @staticmethod
    def _restored(straightened: Floats, x: Floats) -> Floats:
        return np.array([straightened[0], np.exp(straightened[1] / (1 - x * x))])

    def _extrapolated(self, x: float) -> Floats:
        before, last = self._straightened()[:, -2:].T
        line = last + (last - before) * (x - self.x[-1]) / (self.x[-1] - self.x[-2])
        return self._restored(line[:, None], np.array([x]))

    def _from_spinodals(self, x: float) -> Floats:
        """Near a critical point the dome is sqrt(3) times as wide as the unstable region."""
        tau = self.equation.T_reducing / (self.critical.T * (1 - x * x))
        offsets = self.critical.delta * np.geomspace(1e-7, 0.3, 200) * np.array([[1], [-1]])
        unstable = stiffness(self.equation, tau, self.critical.delta + offsets) < 0
        edges = np.where(unstable, offsets, 0.0).cumsum(axis=1)
        widest = np.take_along_axis(offsets, np.abs(edges).argmax(axis=1)[:, None], axis=1)
        return self.critical.delta + np.sqrt(3) * widest
