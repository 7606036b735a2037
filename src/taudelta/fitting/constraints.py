"""Penalties for unphysical behaviour, also far from the data.

Each rule gives a margin that is positive where the equation behaves as fluids do. The rules follow
the criteria of Akasaka and Lemmon (2022), section 3.4.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from taudelta.fitting.candidate import Candidate
from taudelta.fitting.dual import Dual, Quantity, joined, value_of
from taudelta.fitting.tracking import Dome, saturated_deltas
from taudelta.fitting.trial import Site, Trial
from taudelta.fluid import Fluid
from taudelta.kernel.packing import Floats

_WEIGHT = 30.0
# At this delta the virial series has one term that counts, and rounding still spares D.
_DILUTE = 2e-3
_DIAMETER_DEPTHS = np.array([0.002, 0.006, 0.015, 0.03, 0.06, 0.1])
_ALONG_SATURATION = 12
# What makes the slope and the bend of a liquid's residual cv / R by T / Tc about 1.
_SLOPE, _BEND = 0.3, 0.05
_DIAMETER_BEND = 0.003  # Published equations bend about this much, in delta.
# (dp/drho) / (R T (delta - 1)^2) beside the critical point, and by how much it may differ.
_CRITICAL_SHAPE = (0.1, 0.01)


class Region(NamedTuple):
    tau: Floats
    delta: Floats
    margins: Callable[[Site], list[Quantity]]


def _pip_excess(site: Site) -> Quantity:
    """The phase identification parameter less 1, times dp/drho and dp/dT to remove its poles."""
    mixed = site.stiffness - 2 * site[1, 1] - site[1, 2]
    return (site.thermal - mixed) * site.stiffness + site.curvature * site.thermal


def _liquid(site: Site) -> list[Quantity]:
    size = 1 / (1 + site.delta**3)
    stable = [site.stiffness, site.curvature, site.thermal, _pip_excess(site) * size]
    return [*(margin * size for margin in stable), -site[2, 0]]


def _vapor(site: Site) -> list[Quantity]:
    rules = [-site.curvature, -site[2, 0], -_pip_excess(site)]
    return [site.stiffness, *(margin / (site.delta * site.tau**8) for margin in rules)]


def _supercritical(site: Site) -> list[Quantity]:
    # An isotherm is nowhere flatter than a van der Waals fluid's at a tenth of the superheat.
    stable = site.stiffness - 0.1 * (1 - site.tau)
    return [stable * 10, site.thermal, -site[2, 0] * (site.tau > 0.3)]


def _critical_isotherm(site: Site) -> list[Quantity]:
    """It has one inflection, and stays clear of a second critical point."""
    offset = site.delta - 1
    return [site.curvature / offset - 0.02, site.stiffness / offset**2 - 0.01]


def _virials(site: Site) -> list[Quantity]:
    """B rises with T and is concave. C and D rise from below 0 to one maximum near Tc, and fall."""
    tau, delta = site.tau, site.delta
    size = 1 / (1 + tau**6)
    cold, hot = tau > 1.35, tau < 0.85
    return [
        -site[1, 1] / delta * size * (tau > 0.3),
        -(site[2, 1] + 2 * site[1, 1]) / delta * size * (tau > 0.2),
        site[0, 2] / delta**2 * size * (tau < 1.05),
        -site[1, 2] / delta**2 * size * cold,
        site[1, 2] / delta**2 * size * hot * (tau > 0.45),
        -site[1, 3] / delta**3 * size * (tau > 1.7),
    ]


def critical_shape(trial: Trial) -> Quantity:
    """Data flatten the critical isotherm until it has two critical points, unless it is held."""
    offset = np.array([-0.1, -0.03, 0.03, 0.1])
    site = trial.at(np.ones(len(offset)), 1 + offset)
    return (site.stiffness / offset**2 - _CRITICAL_SHAPE[0]) / _CRITICAL_SHAPE[1]


def regions(fluid: Fluid, is_usual: bool = True) -> list[Region]:
    """Grids of single-phase states around a fluid's dome, from its T_min to twenty times Tc."""
    tau_max = fluid.critical.T / fluid.limits.T_min * (1 - 1e-9)
    tau = 1 + (tau_max - 1) * np.geomspace(0.004, 1, 16)
    liquid, vapor = saturated_deltas(fluid, fluid.critical.T / tau)
    hot = np.array([0.05, 0.1, 0.2, 0.35, 0.5, 0.6, 0.7, 0.8, 0.87, 0.93, 0.97, 0.99, 0.998])
    isotherm = 1 + np.outer([-1, 1], [0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.6, 0.8]).ravel()
    grids = [
        (tau[:, None], liquid[:, None] + [0.0, 0.1, 0.25, 0.5, 0.8, 1.2], _liquid),
        (tau[:, None], vapor[:, None] * [0.2, 0.6, 1.0], _vapor),
        (hot[:, None], np.r_[0.1, 0.3, 0.5, 0.7:1.35:0.1, 1.5:4.1:0.5], _supercritical),
        (np.ones(1), isotherm, _critical_isotherm),
        (np.geomspace(0.1, tau_max, 60), np.array(_DILUTE), _virials),
    ]
    return [
        Region((tau + 0 * delta).ravel(), (delta + 0 * tau).ravel(), margins)
        for tau, delta, margins in grids
        if is_usual or margins is not _virials
    ]


class HeatCapacities:
    """The course of the residual heat capacities along both saturation lines.

    Toward the cold end the liquid's cv rises ever faster, and its cp turns upward. The vapor's cv
    rises with T, while its part per density, which follows the curvature of B, falls.
    """

    def __init__(self, fluid: Fluid) -> None:
        coldest = fluid.limits.T_min / fluid.critical.T * (1 + 1e-9)
        self._tau, self._delta = [], []
        for side, warmest in enumerate((max(0.75, (1 + coldest) / 2), 0.97)):
            reduced = np.linspace(coldest, warmest, _ALONG_SATURATION)
            self._tau.append(1 / reduced)
            self._delta.append(saturated_deltas(fluid, fluid.critical.T * reduced)[side])

    def margins(self, trial: Trial) -> Quantity:
        liquid, vapor = map(trial.at, self._tau, self._delta)
        step = 1 / self._tau[0][1] - 1 / self._tau[0][0]
        cv = -liquid[2, 0]
        cp = cv + liquid.thermal**2.0 / liquid.stiffness
        of_vapor = -vapor[2, 0]
        per_density = of_vapor / self._delta[1]
        return joined(
            [
                (cv[:-1] - cv[1:]) * (_SLOPE / step) * (1 / self._tau[0][1:] < 0.75),
                *(_bend(each) * (_BEND / step**2) for each in (cv, cp)),
                of_vapor[1:] - of_vapor[:-1],
                (per_density[:-1] - per_density[1:]) * self._tau[1][1:] ** -6,
            ]
        )


def _bend(values: Quantity) -> Quantity:
    return values[:-2] - 2 * values[1:-1] + values[2:]


class Constraints:
    """Made anew for each stage, around the dome that the last one left.

    Where `start` breaks a rule badly, the rule counts for less. Its terms may be unable to keep it,
    and would be torn away from the data in the attempt.
    """

    def __init__(self, fluid: Fluid, start: Candidate, is_usual: bool = True) -> None:
        """Associating fluids break the usual rules for the virials and along saturation."""
        self._regions, self._is_usual = regions(fluid, is_usual), is_usual
        self._heat_capacities = HeatCapacities(fluid)
        self._dome = Dome(fluid, fluid.critical.T * (1 - _DIAMETER_DEPTHS))
        self._weights = _WEIGHT / (1 + _WEIGHT * self._breaches(Trial(start)))

    def __call__(self, trial: Trial) -> Quantity:
        breach = self._breaches(trial) * self._weights
        # The penalty sets in gently, because a kink would stall the least-squares steps.
        near_critical = self._diameter(trial) if self._is_usual else critical_shape(trial)
        return joined([breach * breach / (breach + 1), near_critical])

    def _breaches(self, trial: Trial) -> Quantity:
        parts = [_violations(region, trial) for region in self._regions]
        if self._is_usual:
            margins = self._heat_capacities.margins(trial)
            parts.append(margins * (value_of(margins) < 0))
        return -joined(parts)

    def _diameter(self, trial: Trial) -> Quantity:
        """The mean of the saturated densities runs straight into the critical point."""
        delta = self._dome.follow(trial, 1 / (1 - _DIAMETER_DEPTHS)).phases.delta
        count = len(_DIAMETER_DEPTHS)
        rise = (delta[:count] + delta[count:]) * 0.5 - 1
        bend = rise[:-1] - rise[-1:] * (_DIAMETER_DEPTHS[:-1] / _DIAMETER_DEPTHS[-1])
        return bend / _DIAMETER_BEND


def _violations(region: Region, trial: Trial) -> Quantity:
    """For each point, the sum of its negative margins. Few points have any, or need a gradient."""
    margins = np.array(region.margins(Trial(trial.candidate).at(region.tau, region.delta)))
    total = np.minimum(margins, 0).sum(axis=0)
    if not trial.selection:
        return total
    gradient = np.zeros((len(total), sum(map(len, trial.selection.values()))))
    if (active := total < 0).any():
        site = trial.at(region.tau[active], region.delta[active])
        for margin, is_negative in zip(region.margins(site), margins[:, active] < 0, strict=True):
            gradient[active] += margin.gradient * is_negative[:, None]
    return Dual(total, gradient)
