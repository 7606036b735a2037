"""Where a state lies from saturation, as an engineer at a plant asks it."""

from typing import Any

import numpy as np

from taudelta.errors import StateError
from taudelta.numerics.interface import Numerics, Solution
from taudelta.numerics.query import Query

_NO_GLIDE = 1e-9  # relative


def saturated(numerics: Numerics, held: str, level: Any, Q: float) -> Solution:
    """The bubble points (Q = 0) or dew points (Q = 1) at this T or p; NaN unless there is one."""
    return numerics.saturating.solve(Query({held: level, "Q": Q}))


def common_value(numerics: Numerics, name: str, bubble: Any, dew: Any) -> Any:
    """The T or p that the bubble and the dew point share."""
    if np.any(np.abs(np.divide(dew, bubble) - 1) > _NO_GLIDE):
        pressures = "; its pressures are those of the states with Q=0 and Q=1 (p_bubble, p_dew)"
        raise StateError(
            f"{numerics.name} boils over a range, so it has no single {name}_sat; ask for "
            f"T_bubble or T_dew{pressures * (name == 'p')}"
        )
    return bubble + 0 * dew


def beyond_edge(numerics: Numerics, state: Solution, T_edge: Any, Q: float) -> Any:
    """How far the vapor (Q = 1) is warmer than its dew point, or the liquid colder than bubble."""
    T, rho, quality = (state.row(name) for name in ("T", "rho", "Q"))
    is_dense = rho > numerics.saturating.solver.rho_critical
    on_side = np.isnan(quality) & (is_dense == (Q == 0))
    gap = T - T_edge if Q else T_edge - T
    return np.where(quality == Q, 0.0, np.where(on_side, gap, np.nan))
