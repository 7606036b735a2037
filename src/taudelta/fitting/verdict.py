"""Whether a fitted equation bears its data out."""

from typing import NamedTuple

import numpy as np

from taudelta.analysis.comparing.measurements import VIRIALS, DataSet
from taudelta.analysis.comparing.statistics import Comparison
from taudelta.errors import DataError
from taudelta.fitting.candidate import Candidate
from taudelta.fitting.inputs import label, lines
from taudelta.fitting.points import Points
from taudelta.fitting.settings import Settings
from taudelta.fluid import Fluid
from taudelta.kernel.packing import Floats

# In expected deviations: a set's median if it is loosely fitted, or not fitted; a stray point's.
_LOOSE, _UNFITTED, _STRAY = 1.5, 3.0, 6.0
_MOST_STRAY = 0.05  # A greater share of a set is no accident.
# No less than this is expected of a set, with and without uncertainties of its own.
_LEAST_STATED, _LEAST_DEFAULT = 3e-4, 1e-3
_NEAR_CRITICAL = 3.0  # Saturated phases are this much harder to measure there.
_FEW_PARAMETERS = 15.0  # They may miss by this much more, without the data being at fault.


class _Misses(NamedTuple):
    """For each point, in shares of its scale. The deviation is NaN where there is no state."""

    deviation: Floats
    expected: Floats

    @property
    def ratio(self) -> Floats:
        return np.nan_to_num(abs(self.deviation) / self.expected, nan=np.inf)

    @property
    def are_loose(self) -> bool:
        return bool(np.median(self.ratio) > _LOOSE or _are_many(self.ratio > _STRAY))

    def of(self, picked: np.ndarray) -> "_Misses":
        return _Misses(self.deviation[picked], self.expected[picked])


def leaves_room(points: Points, deviations: Floats, T_critical: float) -> bool:
    """Whether any set, or one end of it, is loosely fitted. `deviations` are in uncertainties."""
    misses = _Misses(deviations * points.uncertainty, _expected(points, T_critical))
    sets = [misses.of(points.source == place) for place in np.unique(points.source)]
    return any(
        own.are_loose or np.mean(own.ratio.clip(max=_STRAY) ** 2) > _LOOSE**2 for own in sets
    )


def judge(
    sets: list[DataSet], points: Points, comparison: Comparison, fluid: Fluid, settings: Settings
) -> list[str]:
    """Refuse an equation that misses its own data; the cautions if it only just holds them."""
    misses = _misses(points, comparison, float(fluid.critical.T))
    _require_agreement(sets, points, misses)
    refusals, cautions = [], []
    slack = _FEW_PARAMETERS if settings.free else 1.0
    for place, data in enumerate(sets):
        own = misses.of(points.source == place)
        typical, stray = np.median(own.ratio), own.ratio > _STRAY
        if typical > _UNFITTED * slack or _are_many(own.ratio > _STRAY * slack):
            refusals.append(_in_words(data, own))
        elif own.are_loose:
            cautions.append(f"the equation is a loose fit: {_in_words(data, own)}")
        elif stray.any():
            cautions.append(
                f"{lines(data, stray)}: far from the equation, unlike the rest, and so given "
                "little weight; look for a typing error"
            )
    if refusals:
        other = "start from another fluid" if settings.method == "both" else "try --method both"
        raise DataError(
            "the data contradict each other, the constants or the equation's form, so there is "
            f"no result. At best, {'; '.join(refusals)}. Check the constants and units, leave out "
            "the set that is wrong, state larger uncertainties in a column, or "
            + ("free more parameters" if settings.free else other)
        )
    return cautions


def _misses(points: Points, comparison: Comparison, T_critical: float) -> _Misses:
    deviation = np.concatenate([found.deviation for found in comparison.sets])
    unit = np.where(np.isin(points.kind, list(VIRIALS)), points.scale, 100)
    return _Misses(deviation / unit, _expected(points, T_critical))


def _expected(points: Points, T_critical: float) -> Floats:
    is_steep = points.is_saturated & (points.quantity != "p") & (points.T > 0.95 * T_critical)
    default = points.uncertainty.clip(_LEAST_DEFAULT) * np.where(is_steep, _NEAR_CRITICAL, 1)
    return np.where(points.is_stated, points.uncertainty.clip(_LEAST_STATED), default)


def _are_many(picked: np.ndarray) -> bool:
    return bool(picked.sum() > max(2, _MOST_STRAY * len(picked)))


def _require_agreement(sets: list[DataSet], points: Points, misses: _Misses) -> None:
    """Points at one state that differ contradict each other, whatever the equation."""
    cells, reach = points.cells, _STRAY * misses.expected
    highest_low, lowest_high = np.full((2, len(points)), [[-np.inf], [np.inf]])
    np.fmax.at(highest_low, cells, misses.deviation - reach)
    np.fmin.at(lowest_high, cells, misses.deviation + reach)
    apart = (highest_low > lowest_high)[cells]
    masks = [apart[points.source == place] for place in range(len(sets))]
    if any(mask.sum() > 4 and _are_many(mask) for mask in masks):
        where = [lines(data, mask) for data, mask in zip(sets, masks, strict=True) if mask.any()]
        raise DataError(
            "the data contradict each other, so there is no result: different values are given "
            f"for the same states in {'; '.join(where)}. Check the units, leave out the points "
            "that are wrong, or state larger uncertainties in a column"
        )


def _in_words(data: DataSet, own: _Misses) -> str:
    known = 100 * abs(own.deviation[np.isfinite(own.deviation)])
    if len(known) < 0.9 * len(data):
        return f"it has no state for {lines(data, np.isnan(own.deviation))}"
    return (
        f"it misses {label(data)} by {known.mean():.2g} % on average and up to "
        f"{known.max():.2g} %, where {100 * np.median(own.expected):.2g} % is expected"
    )


def drift(start: Candidate, fitted: Fluid) -> list[str]:
    """The cautions for a critical point that the data have drawn away from the one given."""
    critical, M = fitted.critical, fitted.molar_mass
    moves = (
        ("temperature", start.T_reducing, critical.T, "K", 0.002),
        ("density", start.rho_reducing * M, critical.rho, "kg/m³", 0.05),
    )
    return [
        f"the data move the critical {name} from {before:.5g} to {after:.5g} {unit}; check the "
        "value given"
        for name, before, after, unit, limit in moves
        if abs(after / before - 1) > limit
    ]
