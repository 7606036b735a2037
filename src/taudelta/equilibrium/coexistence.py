"""Following the Maxwell solutions along temperature, in x = sqrt(1 - T/Tc)."""

import numpy as np

from taudelta.equilibrium.critical import Critical, stiffness
from taudelta.equilibrium.maxwell import solve_maxwell
from taudelta.errors import FluidFileError
from taudelta.kernel.equation import Equation
from taudelta.kernel.layout import P_H_S
from taudelta.kernel.packing import Floats

# Far enough from the critical point for any ripples around it to have merged into one loop.
_X_START = 0.01
# Nearer than this, 1 - T/Tc < 1e-9, and rounding may swallow the loop.
_X_RESOLVED = 3e-5


class Coexistence:
    """One continuous branch of solutions. Each that is found helps to find the next."""

    def __init__(self, equation: Equation, critical: Critical, x_start: float) -> None:
        self.equation = equation
        self.critical = critical
        self.x = np.empty(0)
        self.delta = np.empty((2, 0))
        # The rounding of this equation's sums, which is large where its coefficients are.
        nearby = critical.delta * (1 + 1e-11 * np.arange(40))
        scatter = np.diff(stiffness(equation, equation.T_reducing / critical.T, nearby), 2).std()
        self.noise = 2e-15 + 2 * float(scatter)
        if not self._attempt(x_start, self._from_spinodals(x_start), np.inf):
            raise lost_coexistence(float(self.temperature(np.array(x_start))))

    def march(self, x_end: float) -> float:
        """Extend the branch toward x_end, warmer or colder. Returns how far it goes."""
        end = -1 if x_end > self.x[-1] else 0
        step = 0.1 * self.x[end]
        for _ in range(500):
            here = self.x[end]
            if here == x_end or step < 1e-4 * here:
                break
            x = min(here + step, x_end) if end else max(here - step, x_end)
            if self._attempt(x, self._extrapolated(x, end), 0.2):
                step = min(3 * step, 0.05, 0.15 * (1 - x), x if end else 0.6 * x)
            else:
                step /= 3
        return float(self.x[end])

    def reaches_critical_point(self) -> bool:
        """March up to the critical point, and take it into the branch if the branch ends there."""
        if self.march(_X_RESOLVED) > 3 * _X_RESOLVED:
            return False
        self._remember(np.zeros(1), np.full((2, 1), self.critical.delta))
        return True

    def solve(self, x: Floats) -> Floats:
        """[delta of the liquid, of the vapor] within the marched range; NaN where there is none."""
        known = self._straightened()
        guess = self._restored(np.array([np.interp(x, self.x, row) for row in known]), x)
        inner = x > 0
        solved, delta = ~inner, guess.copy()
        delta[:, inner], solved[inner] = solve_maxwell(
            self.equation, self.temperature(x[inner]), guess[:, inner], self.noise
        )
        self._remember(x[solved], delta[:, solved])
        return np.where(solved, delta, np.where(x < 3 * _X_RESOLVED, guess, np.nan))

    def pressure(self, x: Floats) -> Floats:
        rho_vapor = self.solve(x)[1] * self.equation.rho_reducing
        return np.asarray(self.equation.evaluate(P_H_S, self.temperature(x), rho_vapor)[0])

    def temperature(self, x: Floats) -> Floats:
        return self.critical.T * (1 - x * x)

    def _attempt(self, x: float, guess: Floats, leeway: float) -> bool:
        """Solve at x. A solution far from the guess, for the size of its gap, is another branch."""
        at = np.array([x])
        delta, solved = solve_maxwell(self.equation, self.temperature(at), guess, self.noise)
        if not (solved[0] and np.abs(delta - guess).max() < leeway * (delta[0, 0] - delta[1, 0])):
            return False
        self._remember(at, delta)
        return True

    def _remember(self, x: Floats, delta: Floats) -> None:
        self.x, first = np.unique(np.concatenate([self.x, x]), return_index=True)
        self.delta = np.concatenate([self.delta, delta], axis=1)[:, first]

    def _straightened(self) -> Floats:
        """The known densities in forms that are nearly linear in x."""
        return np.array([self.delta[0], np.log(self.delta[1]) * (1 - self.x**2)])

    @staticmethod
    def _restored(straightened: Floats, x: Floats) -> Floats:
        return np.array([straightened[0], np.exp(straightened[1] / (1 - x * x))])

    def _extrapolated(self, x: float, end: int) -> Floats:
        if len(self.x) == 1:
            return self.delta.copy()
        known, neighbour = self._straightened(), -2 if end else 1
        slope = (known[:, end] - known[:, neighbour]) / (self.x[end] - self.x[neighbour])
        return self._restored((known[:, end] + slope * (x - self.x[end]))[:, None], np.array([x]))

    def _from_spinodals(self, x: float) -> Floats:
        """Near a critical point the dome is sqrt(3) times as wide as the unstable region."""
        tau = self.equation.T_reducing / (self.critical.T * (1 - x * x))
        offsets = self.critical.delta * np.geomspace(1e-7, 0.5, 300) * np.array([[1], [-1]])
        unstable = stiffness(self.equation, tau, self.critical.delta + offsets) < 0
        high, low = np.where(unstable, np.abs(offsets), 0.0).max(axis=1) * [1, -1]
        centre = self.critical.delta + (high + low) / 2
        return centre + np.sqrt(3) / 2 * (high - low) * np.array([[1], [-1]])


def branches(equation: Equation, critical: Critical) -> list[tuple[float, Coexistence]]:
    """The stable branches from the critical point down, each with the x at which it takes over.

    Most equations have one. An isotherm with two small loops just below Tc gives two: the loops
    merge where the two vapor pressures cross, and there the coexisting densities jump.
    """
    main = Coexistence(equation, critical, _X_START)
    if main.reaches_critical_point():
        return [(0.0, main)]
    top = Coexistence(equation, critical, max(main.x[0] / 10, _X_RESOLVED))
    top.reaches_critical_point()
    low, high = main.x[0], top.march(_X_START)
    for _ in range(3):
        x = np.linspace(low, high, 20)
        crossings = np.flatnonzero(np.diff(main.pressure(x) > top.pressure(x)))
        if low >= high or not crossings.size:
            raise lost_coexistence(float(main.temperature(np.array(high))))
        low, high = x[crossings[0]], x[crossings[0] + 1]
    return [(0.0, top), (float(low), main)]


def lost_coexistence(T: float) -> FluidFileError:
    return FluidFileError(
        f"the equation's liquid and vapor cannot be followed below {T:.6g} K; compare the signs "
        'and digits of the "residual" terms with the paper, or raise "T_min" in "limits"'
    )
