"""Whether the data can carry an equation, before any is fitted."""

import numpy as np

from taudelta.analysis.comparing.measurements import DataSet
from taudelta.analysis.comparing.statistics import compare
from taudelta.definition.uncertainty import CRITICAL_REGION
from taudelta.errors import DataError
from taudelta.fitting.candidate import IDEAL_FIELDS, Candidate, Selection
from taudelta.fitting.deviations import Deviations
from taudelta.fitting.inputs import lines
from taudelta.fitting.parameters import named_values
from taudelta.fitting.points import Points
from taudelta.fitting.settings import Settings
from taudelta.fitting.trial import Trial
from taudelta.fluid import Fluid

_FEWEST_STATES, _FEWEST_LIQUID, _FEWEST_OF_A_KIND = 40, 5, 5
_NARROWEST_SPAN = 0.1  # of the critical temperature
# A vapor pressure may lie this share of Tc above it, since the fit can raise Tc by as much.
_ABOVE_CRITICAL = 1e-3
# Median deviations from the start, in %, beyond which the data are of another fluid: from its own
# constants, and from those given.
_UNLIKE = {"rho": (2.0, 12.0), "rho_liquid": (2.0, 12.0), "p_sat": (10.0, 300.0)}
_CONSTANTS = "--molar-mass, --critical-temperature and --critical-density"


def require_subcritical(sets: list[DataSet], T_critical: float) -> None:
    for data in sets:
        allowance = _ABOVE_CRITICAL if data.quantity in ("p", "rho") else -1e-5
        if data.kind != data.quantity and (hot := T_critical * (1 + allowance) < data.T).any():
            raise DataError(
                f"{lines(data, hot)}: nothing is saturated above the critical temperature of "
                f"{T_critical:.6g} K; give this fluid's own with --critical-temperature"
            )


def require_likeness(sets: list[DataSet], start: Fluid, settings: Settings) -> None:
    """Catch a forgotten constant or a wrong unit, which no fit should try to make up for."""
    totals = compare(start, sets).totals
    for kind, limits in _UNLIKE.items():
        if found := totals.get(kind):
            dense = ~found.in_pressure & (found.measured > start.reducing.rho_molar)
            deviations = np.nan_to_num(found.deviation[dense | (kind != "rho")], nan=1e3)
            distance = np.median(abs(deviations)) if len(deviations) else 0
            if distance > limits[not settings.keeps_constants]:
                what = "vapor pressures" if kind == "p_sat" else "liquid densities"
                advice = "if they are of another fluid, give its" * settings.keeps_constants
                raise DataError(
                    f"the {what} lie about {distance:.0f} % from the starting equation; "
                    f"{advice or 'check the values and units of'} {_CONSTANTS}, and check the "
                    "units in the data's headers"
                )


def require_enough(points: Points, start: Candidate) -> list[str]:
    """Refuse data that cannot carry a whole equation; the cautions for what they leave open."""
    real = points[points.kind != "cp0"]
    delta = np.where(real.quantity == "rho", real.value, np.nan) / start.rho_reducing
    liquid = real[delta >= CRITICAL_REGION[1]].distinct
    span = np.ptp(real.T) if len(real) else 0.0
    lacks = {
        f"{real.distinct} different states, of the {_FEWEST_STATES} needed": (
            real.distinct < _FEWEST_STATES
        ),
        f"{liquid} liquid densities, of the {_FEWEST_LIQUID} needed": liquid < _FEWEST_LIQUID,
        f"a span of {span:.3g} K, of the {_NARROWEST_SPAN * start.T_reducing:.0f} K needed": (
            span < _NARROWEST_SPAN * start.T_reducing
        ),
    }
    if lacking := [text for text, is_lacking in lacks.items() if is_lacking]:
        raise DataError(
            f"too few data for a whole equation: {'; '.join(lacking)}. Add measurements, or fit "
            f"only a few parameters, as with --free {'reducing' if len(real) else 'ideal'}"
        )
    gaps = {
        "vapor pressures, so the saturation curve is": real.quantity == "p",
        "vapor densities or B, so the vapor is": (delta < CRITICAL_REGION[0]) | (real.kind == "B"),
    }
    return [
        f"there are fewer than {_FEWEST_OF_A_KIND} {what} largely a guess from the starting fluid"
        for what, picked in gaps.items()
        if real[picked].distinct < _FEWEST_OF_A_KIND
    ]


def require_enough_for(
    points: Points, start: Candidate, selection: Selection, fluid: Fluid
) -> None:
    """Refuse named parameters that the data are too few for, or do not depend on."""
    names = np.array(list(named_values(start, selection)))
    counted = sum(len(selection[field]) for field in selection if field not in IDEAL_FIELDS)
    if points.distinct < (needed := min(max(2 * counted + 1, 3), _FEWEST_STATES)):
        raise DataError(
            f"too few data: {points.distinct} different states, of the {needed} that these "
            "parameters need; add measurements, or free fewer parameters"
        )
    gradient = np.nan_to_num(Deviations(points, fluid)(Trial(start, selection)).gradient)
    if (idle := ~gradient.any(axis=0)).any():
        raise DataError(
            f"these measurements do not depend on {', '.join(names[idle][:8])}; free other "
            "parameters, or add measurements of another kind"
        )
