"""A candidate's properties in reduced units, with their exact gradients where those are wanted.

States that are found by iteration get their gradients from the implicit function theorem, which
is one more Newton step, taken from the solution with dual numbers.
"""

from typing import Any, NamedTuple

import numpy as np

from taudelta._caching import once
from taudelta.equilibrium.maxwell import solve_maxwell
from taudelta.fitting.candidate import Candidate, Selection
from taudelta.fitting.dual import Dual, Quantity, joined, value_of
from taudelta.fitting.ideal import einstein, ideal_cp
from taudelta.fitting.sensitivity import Sensitivity
from taudelta.jets import Order, log
from taudelta.kernel import layout
from taudelta.kernel.packing import Floats

# Closer than this to the critical temperature, the vapor pressure is that of the critical isochore.
_LEAST_SUBCOOLING = 1e-6


class Site:
    """Points in tau and delta. site[i, j] is tau^i delta^j d^(i+j) alpha^r / (dtau^i ddelta^j)."""

    def __init__(
        self, trial: "Trial", tau: Quantity, delta: Quantity, near: "Site | None" = None
    ) -> None:
        """`near` is a site at the same values, whose work is reused."""
        self.trial, self.tau, self.delta = trial, tau, delta
        self._known: dict[Order, Quantity] = {}
        self._values: dict[Order, Floats]
        self._sensitivity: Sensitivity | None
        if near:
            self._values, self._sensitivity = near._values, near._sensitivity
            return
        at = value_of(tau), value_of(delta)
        values = trial.candidate.equation.evaluate(layout.RESIDUAL_FOURTH, *at)
        self._values = dict(zip(layout.FOURTH_ORDER, values, strict=True))
        selection = trial.selection
        self._sensitivity = Sensitivity(trial.candidate, selection, *at) if selection else None

    def __getitem__(self, order: Order) -> Quantity:
        if self._sensitivity is None:
            return self._values[order]
        if order not in self._known:
            (i, j), value = order, self._values[order]
            gradient = self._sensitivity(i, j)
            for variable, power, higher in ((self.tau, i, (i + 1, j)), (self.delta, j, (i, j + 1))):
                if isinstance(variable, Dual):
                    slope = (power * value + self._values[higher]) / variable.value
                    gradient = gradient + variable.gradient * slope[:, None]
            self._known[order] = Dual(value, gradient)
        return self._known[order]

    @once
    def pressure(self) -> Quantity:
        """p / (rho_reducing R T)"""
        return self.delta * (1 + self[0, 1])

    @once
    def stiffness(self) -> Quantity:
        """(dp/drho at constant T) / (R T)"""
        return 1 + 2 * self[0, 1] + self[0, 2]

    @once
    def curvature(self) -> Quantity:
        """(d2p/drho2 at constant T) rho / (R T)"""
        return 2 * self[0, 1] + 4 * self[0, 2] + self[0, 3]

    @once
    def thermal(self) -> Quantity:
        """(dp/dT at constant rho) / (rho R)"""
        return 1 + self[0, 1] - self[1, 1]

    def caloric(self, T: Floats, own: Any = slice(None)) -> dict[str, Quantity]:
        """cv, cp and w in molar SI, at the points `own`, whose temperatures are T."""
        R, M = self.trial.candidate.gas_constant, self.trial.candidate.molar_mass
        cv = self.trial.cp0(T) - 1 - self[2, 0][own]
        stiffness, thermal = self.stiffness[own], self.thermal[own] ** 2
        w = ((stiffness + thermal / cv) * (R * T / M)) ** 0.5
        return {"cv": cv * R, "cp": (cv + thermal / stiffness) * R, "w": w}

    def at_pressure(self, pressure: Quantity, pinned: Any = False) -> "Site":
        """The same points, with a delta that follows this reduced pressure unless `pinned`."""
        if self._sensitivity is None:
            return self
        with np.errstate(divide="ignore"):
            compliance = np.where(pinned, 0.0, 1 / value_of(self.stiffness))
        step = (pressure - self.pressure) * compliance
        return Site(self.trial, self.tau, Dual(value_of(self.delta), step.gradient), near=self)


class Saturation(NamedTuple):
    pressure: Quantity  # p / (rho_reducing R T)
    phases: Site  # The liquid at each temperature, then the vapor at each.

    def c_sat(self, T: Floats) -> Quantity:
        """The liquid's cp - T (dv/dT at constant p) dp_sat/dT, in J/(mol K)."""
        site, liquid, vapor = self.phases, slice(len(T)), slice(len(T), None)
        entropy, volume = site[1, 0] - site[0, 0] - log(site.delta), 1 / site.delta
        slope = (entropy[vapor] - entropy[liquid]) / (volume[vapor] - volume[liquid])
        expansion = (site.thermal / site.stiffness * volume)[liquid]
        return site.caloric(T, liquid)["cp"] - expansion * slope * site.trial.candidate.gas_constant


class Trial:
    """Quantities are dual numbers if there is a selection, and plain arrays if not."""

    def __init__(self, candidate: Candidate, selection: Selection | None = None) -> None:
        self.candidate, self.selection = candidate, selection
        self.T_reducing = self.parameter("T_reducing", 0)
        self.rho_reducing = self.parameter("rho_reducing", 0)

    def parameter(self, field: str, place: int) -> Quantity:
        value = self.candidate.values[field][[place]]
        if not self.selection:
            return value
        is_it = [(places == place) & (name == field) for name, places in self.selection.items()]
        return Dual(value, np.concatenate(is_it)[None].astype(float))

    def at(self, tau: Quantity, delta: Quantity) -> Site:
        return Site(self, tau, delta)

    def at_pressure(self, tau: Quantity, pressure: Quantity, guess: Floats) -> Site:
        """The states with this reduced pressure, on the branch of `guess`; else NaN."""
        delta, wanted = guess, value_of(pressure)
        for _ in range(40):
            _, r01, r02, _ = self.candidate.equation.evaluate(
                layout.RESIDUAL_DELTA, value_of(tau), delta
            )
            slope = 1 + 2 * r01 + r02
            step = (wanted / delta - 1 - r01) / np.where(slope > 0, slope, np.nan)
            delta = delta * (1 + np.clip(step, -0.1, 0.1))
            if not (unsettled := abs(step) > 1e-10).any():
                break
        return self.at(tau, np.where(unsettled, np.nan, delta)).at_pressure(pressure)

    def saturation(self, tau: Quantity, guess: Floats) -> Saturation:
        """Coexistence, from guess = [delta of the liquid, of the vapor]; NaN where it is lost."""
        above = value_of(tau) < 1 + _LEAST_SUBCOOLING
        delta = np.ones_like(guess)
        found, solved = solve_maxwell(
            self.candidate.equation, 1 / value_of(tau)[~above], guess[:, ~above]
        )
        delta[:, ~above] = np.where(solved, found, np.nan)
        site = self.at(joined([tau, tau]), delta.ravel())
        # The equal-area rule is stationary in both densities, so they need not follow it here.
        helmholtz, count = site[0, 0] + log(site.delta), len(above)
        per_volume = np.where(above, 0.0, 1 / np.where(above, 1.0, 1 / delta[1] - 1 / delta[0]))
        pressure = (helmholtz[:count] - helmholtz[count:]) * per_volume
        pressure = pressure + site.pressure[count:] * above
        return Saturation(pressure, site.at_pressure(joined([pressure] * 2), np.tile(above, 2)))

    def cp0(self, T: Floats) -> Quantity:
        """The ideal gas's cp / R."""
        total = ideal_cp(self.candidate.fixed_ideal, T) + 0.0 * self.T_reducing
        for place in range(len(self.candidate.values["ideal_n"])):
            theta = self.parameter("ideal_theta", place)
            value, slope = einstein(value_of(theta), T)
            mode = theta.chained(value, slope) if isinstance(theta, Dual) else value
            total = total + mode * self.parameter("ideal_n", place)
        return total
