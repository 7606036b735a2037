"""How far the true fluid may lie from a fitted equation, given the data.

The covariance of the fitted parameters alone would miss what the equation's form cannot express.
So the error in alpha^r is a Gaussian process, here a sum of bells of several widths with random
heights, and the error in cp0 a sum of Planck-Einstein terms. Linearised about the fit, the data
narrow these down, and what is left carries over to any property.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np
from scipy.linalg import solve_triangular

from taudelta.definition.ideal import PlanckEinstein
from taudelta.definition.residual import Exponential, Gaussian, ResidualTerm
from taudelta.fitting.candidate import Candidate, Selection
from taudelta.fitting.deviations import Deviations
from taudelta.fitting.dual import Dual
from taudelta.fitting.ideal import ideal_cp
from taudelta.fitting.parameters import critical_conditions
from taudelta.fitting.points import Points
from taudelta.fitting.tracking import saturated_deltas
from taudelta.fitting.trial import Trial
from taudelta.fluid import Fluid
from taudelta.kernel.packing import Floats

# Bells in alpha^r / delta: the height at tau = 1, and the power of tau with which it grows; the
# width and the span in ln tau; and those in delta. A span of None is the fluid's own.
_LAYERS = (
    (0.4, 1.0, 0.6, None, 1.6, None),
    (1.5e-3, 2.0, 0.25, None, 0.7, None),
    (3e-3, 0.0, 0.12, (-0.5, -0.1), 0.7, (0.0, 2.0)),
    (2e-4, 0.0, 0.1, (-0.2, 0.3), 0.4, (0.0, 2.0)),
    (2e-5, 0.0, 0.03, (-0.06, 0.06), 0.3, (0.4, 1.6)),
)
# Terms of the thin gas, whose molecules may pair up as it cools: the height, and the power of tau.
_DILUTE = ((0.1, 3.0), (0.1, 6.0), (0.02, 10.0))
_FADING = ((1.0, 8.0), (1.0, 30.0), (2.0, 14.0))  # Their d, and the g of exp(-g delta).
_MODES = np.geomspace(0.3, 20, 10)  # theta / T_c
_CRITICAL_CONDITIONS = 1e-4
_LEAST_SCATTER = 1e-5
_STRAY = 3.0  # A point that misses by more than this many scatters is that much less certain.
# What a set's points may share: a part of their stated uncertainty, or of their scatter.
_SHARED_OF_STATED, _SHARED_OF_SCATTER = 0.5, 0.6


def _bells(spans: tuple[tuple[float, float], ...]) -> Iterator[tuple[ResidualTerm, float]]:
    def nodes(width: float, span: tuple[float, float]) -> list[float]:
        return np.arange(span[0], span[1] + width, width).tolist()

    for height, power, by_tau, taus, by_delta, deltas in _LAYERS:
        places = product(nodes(by_tau, taus or spans[0]), nodes(by_delta, deltas or spans[1]))
        for log_tau, epsilon in places:
            gamma = float(np.exp(log_tau))
            widths = {"eta": 0.5 / by_delta**2, "beta": 0.5 / (by_tau * gamma) ** 2}
            yield Gaussian(n=0.0, t=power, d=1.0, epsilon=epsilon, gamma=gamma, **widths), height
    for (height, t), (d, g) in product(_DILUTE, _FADING):
        yield Exponential(n=0.0, t=t, d=d, l=1.0, g=g), height * g ** (d - 1)


class Posterior:
    """Its results are expanded (k = 2) uncertainties, in %."""

    def __init__(
        self,
        fitted: Candidate,
        fluid: Fluid,
        points: Points,
        ideal_doubt: float,
        reducing_spread: tuple[float, float],
    ) -> None:
        """`ideal_doubt` and `reducing_spread` are relative standard deviations without the data."""
        self._fluid, limits, T_c = fluid, fluid.limits, fitted.T_reducing
        densest = saturated_deltas(fluid, np.array([limits.T_min]))[0, 0]
        log_taus = np.log(T_c / limits.T_max) - 0.3, np.log(T_c / limits.T_min) + 0.3
        terms, heights = zip(*_bells((log_taus, (-0.5, np.fmax(densest, 3) + 0.5))), strict=True)
        modes = [PlanckEinstein(n=1.0, theta=T_c * share) for share in _MODES.tolist()]
        whole = fitted.with_terms([*fitted.residual, *terms]).with_ideal([*fitted.ideal, *modes])
        own_n = fitted.values["ideal_n"]
        whole = whole.with_values(ideal_n=np.concatenate([own_n, np.zeros(len(modes))]))
        selection: Selection = {
            "T_reducing": np.arange(1),
            "rho_reducing": np.arange(1),
            "n": len(fitted.terms) + np.arange(len(terms)),
            "ideal_n": len(own_n) + np.arange(len(modes)),
        }
        mode_height = ideal_doubt * ideal_cp(fitted.ideal, np.array([T_c]))[0] / 1.6
        reducing = np.multiply(reducing_spread, [T_c, fitted.rho_reducing])
        self._sizes = np.concatenate([reducing, heights, np.full(len(modes), mode_height)])
        self._trial = Trial(whole, selection)
        self._learn(points)

    def _learn(self, points: Points) -> None:
        deviations = Deviations(points, self._fluid)
        found, points = deviations(self._trial), points[deviations.order]
        usable = np.isfinite(found.value) & np.isfinite(found.gradient).all(axis=1)
        found, points = found[usable], points[usable]
        self._condition(found, *_errors_of_data(points, found.value))
        # What the bells can explain is a fault of the equation, and no scatter of the data.
        heights = solve_triangular(self._root, self._shift)[: len(self._sizes)] * self._sizes
        self._condition(found, *_errors_of_data(points, found.value + found.gradient @ heights))

    def _condition(self, found: Dual, noise: Floats, shared: Floats) -> None:
        data = np.hstack([found.gradient * self._sizes, shared]) / noise[:, None]
        critical = critical_conditions(self._trial).gradient * self._sizes / _CRITICAL_CONDITIONS
        critical = np.pad(critical, ((0, 0), (0, shared.shape[1])))
        # QR, because the normal equations would square a condition number of 1e8.
        self._root = np.linalg.qr(np.vstack([data, critical, np.eye(data.shape[1])]), mode="r")
        self._shift = -solve_triangular(self._root, data.T @ (found.value / noise), trans="T")

    def _expanded(self, quantity: Dual) -> Floats:
        """The spread, together with how far the data would still move the value."""
        rows = np.nan_to_num(quantity.gradient) * self._sizes / quantity.value[:, None]
        rows = np.pad(rows, ((0, 0), (0, len(self._root) - rows.shape[1])))
        parts = solve_triangular(self._root, rows.T, trans="T", check_finite=False)
        spread, shift = np.linalg.norm(parts, axis=0), abs(self._shift @ parts)
        # The 95.45 % point of |shift + spread z| for a normal z, to 1 %; 2 spreads without a shift.
        return 100 * (shift + spread * (1.69 + 0.31 * np.exp(-3.5 * shift / spread)))

    def of_states(self, T: Floats, p: Floats, rho_molar: Floats) -> dict[str, Floats]:
        """For rho, cv, cp and w, at constant T and p."""
        trial = self._trial
        pressure = p / (trial.candidate.gas_constant * T) / trial.rho_reducing
        site = trial.at(trial.T_reducing / T, rho_molar / trial.candidate.rho_reducing)
        site = site.at_pressure(pressure)
        values = {"rho": site.delta * trial.rho_reducing, **site.caloric(T)}
        return {name: self._expanded(value) for name, value in values.items()}

    def of_vapor_pressure(self, T: Floats) -> Floats:
        trial = self._trial
        saturation = trial.saturation(trial.T_reducing / T, saturated_deltas(self._fluid, T))
        return self._expanded(saturation.pressure * trial.rho_reducing)

    def of_ideal_cp(self, T: Floats) -> Floats:
        return self._expanded(self._trial.cp0(T))


def _errors_of_data(points: Points, missed: Floats) -> tuple[Floats, Floats]:
    """In units of the points' weights: each one's noise, and a column for each set's own bias."""
    noise, shared = np.zeros(len(points)), []
    for source in np.unique(points.source):
        own = points.source == source
        sizes = abs(missed[own]).clip(max=2 * _STRAY * np.median(abs(missed[own])))
        # A small set is fitted more closely than it was measured.
        scatter = np.sqrt(np.mean(sizes**2) * (1 + 4 / own.sum()) + 1 / own.sum() ** 3)
        noise[own] = np.maximum(scatter, _LEAST_SCATTER / points.uncertainty[own])
        bias = np.maximum(_SHARED_OF_STATED * points.is_stated, _SHARED_OF_SCATTER * noise)
        shared.append(bias * own)
    noise = np.maximum(noise, _SHARED_OF_STATED * points.is_stated)
    return np.maximum(noise, abs(missed) / _STRAY), np.array(shared).reshape(-1, len(points)).T
