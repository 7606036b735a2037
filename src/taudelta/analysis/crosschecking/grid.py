"""The states at which two sides are compared: the first one's, in the range that both have."""

from typing import NamedTuple

import numpy as np

from taudelta.analysis.crosschecking.sides import OwnSide, Side
from taudelta.equilibrium.layout import Status
from taudelta.fluid import Fluid, numerics_of, quiet_state
from taudelta.kernel.packing import Floats
from taudelta.state import State

_COLD, _HOT, _PRESSURES, _SATURATED = 24, 16, 30, 60
_NEAREST_TO_CRITICAL = 0.999
_INSIDE = 1e-9  # Programs disagree on whether a limit itself is inside the range.


class Grid(NamedTuple):
    surface: State
    saturated: State  # The liquids, then the vapors.
    skipped: int


def common_grid(ours: OwnSide, theirs: Side) -> Grid:
    fluid, limits = ours.fluid, (ours.constants, theirs.constants)
    T_min = max(each.T_min for each in limits) * (1 + _INSIDE)
    T_max = min(each.T_max for each in limits) * (1 - _INSIDE)
    p_max = min(each.p_max for each in limits) * (1 - _INSIDE)
    critical = fluid.critical

    edge = float(np.clip(critical.T, T_min, T_max))
    cold = np.linspace(T_min, edge, _COLD, endpoint=False)
    T = np.unique([*cold, *np.geomspace(edge, T_max, _HOT + 1)[1:]]) if T_min < T_max else cold[:0]
    p = np.geomspace(min(1e-4 * critical.p, 1e-2 * p_max), p_max, _PRESSURES)
    mesh = quiet_state(fluid, T=T[:, None], p=p)
    near = _near_critical(fluid, theirs.T_critical)
    near = near[(near.T > T_min) & (near.T < T_max) & (near.p < p_max)]
    exists = (mesh.status == 0) & np.isnan(mesh.Q)  # Within its glide, a blend has two phases.
    T, rho = (np.append(getattr(mesh, name)[exists], getattr(near, name)) for name in ("T", "rho"))

    T_top = min(_NEAREST_TO_CRITICAL * min(critical.T, theirs.T_critical), T_max)
    return Grid(
        fluid.homogeneous(T=T, rho=rho), _saturated(fluid, T_min, T_top), int((~exists).sum())
    )


def _near_critical(fluid: Fluid, their_T_critical: float) -> State:
    """A mesh in T and p steps over the densities at which some terms alone have any weight."""
    ours = fluid.critical.T
    above_both = their_T_critical if ours < their_T_critical < 1.05 * ours else ours
    T = above_both * np.array([1.001, 1.003, 1.01, 1.03, 1.1])
    return quiet_state(fluid, T=T[:, None], rho=fluid.critical.rho * np.linspace(0.4, 1.8, 15))


def _saturated(fluid: Fluid, T_low: float, T_high: float) -> State:
    T_high = min(T_high, numerics_of(fluid).solver.T_published)
    share: Floats = np.linspace(1, 0, _SATURATED if T_low < T_high else 0) ** 1.5
    T = T_high - (T_high - T_low) * share
    T = T[(quiet_state(fluid, T=T, Q=[[0.0], [1.0]]).status != Status.LIQUID_SPLIT).all(axis=0)]
    return quiet_state(fluid, T=np.tile(T, 2), Q=np.repeat([0.0, 1.0], T.size))
