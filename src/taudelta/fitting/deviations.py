"""The deviations of a candidate from the measurements, each over its uncertainty."""

import numpy as np

from taudelta.analysis.comparing.measurements import VIRIALS
from taudelta.definition.uncertainty import CRITICAL_REGION
from taudelta.fitting.candidate import Candidate
from taudelta.fitting.dual import Quantity, joined, value_of
from taudelta.fitting.points import Points
from taudelta.fitting.tracking import Dome
from taudelta.fitting.trial import Site, Trial
from taudelta.fluid import Fluid
from taudelta.kernel.packing import Floats

# At this delta, (Z - 1) / delta is B rho_reducing to twelve digits, and likewise for C.
_RAREFIED = 1e-12


class Deviations:
    """Made anew for each stage, from the fluid that the last one left.

    That fluid tells each point's phase and first guess. A point for which it has no state sits
    the stage out; `order` lists the others, in the order of the results.
    """

    def __init__(self, points: Points, fluid: Fluid) -> None:
        is_ideal = points.kind == "cp0"
        is_direct = np.isin(points.kind, ("rho", *VIRIALS))
        at_density = ~is_ideal & ~is_direct & ~points.is_saturated & _has_density(points, fluid)
        at_pressure = ~(is_ideal | is_direct | points.is_saturated | at_density)
        delta = np.full(len(points), np.nan)
        if at_pressure.any():
            delta[at_pressure] = _densities(points[at_pressure], fluid) / fluid.reducing.rho_molar
        at_pressure &= np.isfinite(delta)
        self._guess = delta[at_pressure]
        self._leverage = _leverage(points[points.kind == "rho"], fluid)
        self._dome = Dome(fluid, points.T[points.is_saturated])
        groups = [
            (Deviations._pressure_at_density, points.kind == "rho"),
            (Deviations._virial, points.kind == "B"),
            (Deviations._third_virial, points.kind == "C"),
            (Deviations._ideal, is_ideal),
            (Deviations._at_density, at_density),
            (Deviations._at_pressure, at_pressure),
            (Deviations._saturated, points.is_saturated),
        ]
        self._groups = [(method, points[mask]) for method, mask in groups if mask.any()]
        self.order = np.concatenate([np.flatnonzero(mask) for _, mask in groups])
        self._count = len(points)
        self._weights = 1 / points.uncertainty[self.order]

    def __call__(self, trial: Trial) -> Quantity:
        parts = [method(self, trial, points) for method, points in self._groups]
        return joined(parts) * self._weights

    def of_all(self, candidate: Candidate) -> Floats:
        """The values in the order of the points, with NaN for those that sit the stage out."""
        values = np.full(self._count, np.nan)
        values[self.order] = self(Trial(candidate))
        return values

    def _pressure_at_density(self, trial: Trial, points: Points) -> Quantity:
        site = trial.at(trial.T_reducing / points.T, points.rho / trial.rho_reducing)
        measured = points.p / (points.rho * trial.candidate.gas_constant * points.T)
        return (measured - 1 - site[0, 1]) / self._leverage

    def _virial(self, trial: Trial, points: Points) -> Quantity:
        site = trial.at(trial.T_reducing / points.T, np.full(len(points), _RAREFIED))
        return _relative(points, site[0, 1] / (trial.rho_reducing * _RAREFIED))

    def _third_virial(self, trial: Trial, points: Points) -> Quantity:
        site = trial.at(trial.T_reducing / points.T, np.full(len(points), _RAREFIED))
        return _relative(points, site[0, 2] / (trial.rho_reducing * _RAREFIED) ** 2)

    def _ideal(self, trial: Trial, points: Points) -> Quantity:
        return _relative(points, trial.cp0(points.T) * trial.candidate.gas_constant)

    def _at_density(self, trial: Trial, points: Points) -> Quantity:
        site = trial.at(trial.T_reducing / points.T, points.rho / trial.rho_reducing)
        return _relative(points, _property(site, points, slice(None)))

    def _at_pressure(self, trial: Trial, points: Points) -> Quantity:
        pressure = points.p / (trial.candidate.gas_constant * points.T) / trial.rho_reducing
        site = trial.at_pressure(trial.T_reducing / points.T, pressure, self._guess)
        if trial.selection:  # Gradients are asked for only where a step was accepted.
            self._guess = value_of(site.delta)
        return _relative(points, _property(site, points, slice(None)))

    def _saturated(self, trial: Trial, points: Points) -> Quantity:
        saturation = self._dome.follow(trial, trial.T_reducing / points.T)
        p = saturation.pressure * trial.rho_reducing * (trial.candidate.gas_constant * points.T)
        is_pressure = points.quantity == "p"
        if is_pressure.all():
            return _relative(points, p)
        own = np.arange(len(points)) + len(points) * (points.phase == "gas")
        known = {"p": p}
        if (points.kind == "c_sat").any():
            known["c_sat"] = saturation.c_sat(points.T)
        return _relative(points, _property(saturation.phases, points, own, known))


def _relative(points: Points, calculated: Quantity) -> Quantity:
    return (points.value - calculated) / points.scale


def _property(
    site: Site, points: Points, own: slice | np.ndarray, known: dict[str, Quantity] | None = None
) -> Quantity:
    """For each point, the quantity that was measured there. `own` is its place in the site."""
    trial = site.trial
    values = {**(known or {}), "rho": site.delta[own] * trial.rho_reducing}
    if points.is_caloric.any():
        values |= site.caloric(points.T, own)
    block = np.argmax([points.quantity == name for name in values], axis=0)
    return joined(list(values.values()))[block * len(points) + np.arange(len(points))]


def _near_critical(rho: Floats, fluid: Fluid) -> np.ndarray:
    reduced = rho / fluid.reducing.rho_molar
    return np.asarray((reduced >= CRITICAL_REGION[0]) & (reduced < CRITICAL_REGION[1]))


def _has_density(points: Points, fluid: Fluid) -> np.ndarray:
    """Where a point's state is given by its density, as in a comparison."""
    return np.asarray(np.isnan(points.p) | _near_critical(points.rho, fluid))


def _leverage(points: Points, fluid: Fluid) -> Floats:
    """What turns a difference in Z into a relative one in density, or near rho_c in pressure.

    The first needs no iteration (Akasaka and Lemmon 2022, Eq. 20). It is held fixed for a stage,
    and above a floor, because a rough equation may have a measured state near its spinodal.
    """
    state = fluid.homogeneous(T=points.T, rho_molar=points.rho)
    stiffness = 1 + 2 * state.alphar(0, 1) + state.alphar(0, 2)
    floor = np.where(points.rho > fluid.reducing.rho_molar, 0.2, 0.05)
    measured = points.p / (points.rho * fluid.gas_constant * points.T)
    return np.where(_near_critical(points.rho, fluid), measured, np.maximum(stiffness, floor))


def _densities(points: Points, fluid: Fluid) -> Floats:
    """The density at each T and p: in the phase that is stated, evident or else stable."""
    is_below = fluid.critical.T > points.T
    T = np.where(is_below, points.T, np.nan)
    liquid, vapor = (fluid.state(T=T, Q=Q, errors="nan") for Q in (0.0, 1.0))
    is_liquid = points.p > liquid.p
    # A rough vapor pressure misplaces points near it, but sound is far faster in the liquid.
    is_evident = (points.quantity == "w") & (abs(points.p / liquid.p - 1) < 0.5)
    is_evident &= liquid.w > 1.5 * vapor.w
    is_liquid = np.where(is_evident, points.value**2 > liquid.w * vapor.w, is_liquid)
    is_liquid = np.where(points.phase == "", is_liquid, points.phase == "liquid")
    is_liquid = np.where(points.rho > 0, points.rho > fluid.critical.rho_molar, is_liquid)
    rho = np.full(len(points), np.nan)
    branches = {"liquid": is_below & is_liquid, "gas": is_below & ~is_liquid, None: ~is_below}
    for phase, own in branches.items():
        if own.any():
            inputs = {"T": points.T[own], "p": points.p[own], "phase": phase}
            rho[own] = fluid.state(**inputs, errors="nan").rho_molar
    return rho
