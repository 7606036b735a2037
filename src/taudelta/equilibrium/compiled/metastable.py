"""States on a branch that the user chose, whether or not it is the stable one."""

from taudelta.equilibrium import layout
from taudelta.equilibrium.compiled import dome
from taudelta.equilibrium.compiled.bounds import density_limit
from taudelta.equilibrium.compiled.homogeneous import newton
from taudelta.equilibrium.compiled.states import (
    Found,
    Goal,
    equation_of,
    failure,
    is_single_phase,
    single_phase,
)
from taudelta.equilibrium.layout import LIQUID, T_CRITICAL
from taudelta.kernel.compiled.properties import point_at, pressure_at
from taudelta.machine.jit import Pointer, routine

_STEPS_TO_THE_EDGE = 32


@routine
def has_phase(model: Pointer, state: Found, phase: int) -> bool:
    """Whether an equilibrium state lies on this branch. From Tc up the two are one."""
    if not is_single_phase(state):
        return False
    dense = state.rho > model[layout.RHO_CRITICAL]
    return model[T_CRITICAL] <= state.T or dense == (phase == LIQUID)


@routine
def is_cold_gas(model: Pointer, state: Found) -> bool:
    """Whether it is an extrapolated gas, colder than the equation has any liquid."""
    is_thin = state.status == layout.OK and state.rho < model[layout.RHO_CRITICAL]
    return is_thin and state.T < model[layout.T_LOWEST] and model[layout.EXTRAPOLATE] > 0.0


@routine
def _edge_density(model: Pointer, T: float, phase: int) -> float:
    _, rho_liquid, _, rho_vapor = dome.boundaries(model, T)
    return rho_liquid if phase == LIQUID else rho_vapor


@routine
def _is_on_branch(model: Pointer, state: Found, phase: int) -> bool:
    """Equations have loops inside the dome that look stable, so follow the isotherm to its edge."""
    T = state.T
    if state.status != layout.OK or not has_phase(model, state, phase):
        return False
    if T < model[layout.T_LOWEST] and not is_cold_gas(model, state):
        return False
    if state.rho > density_limit(model, T):
        return False
    if T >= model[T_CRITICAL]:
        return True
    edge = _edge_density(model, T, phase) if T >= model[layout.T_LOWEST] else 0.0
    for step in range(_STEPS_TO_THE_EDGE):
        # The steps crowd toward the edge: a cold vapor's branch ends at a tiny density.
        share = (step + 1) / _STEPS_TO_THE_EDGE
        rho = edge + (state.rho - edge) * share * share
        if not pressure_at(equation_of(model), T, rho)[1] > 0.0:
            return False
    return True


@routine
def metastable(model: Pointer, goal: Goal, phase: int, T_start: float) -> Found:
    """Continue from the branch's saturated state at `T_start`."""
    T = min(max(T_start, model[layout.T_LOWEST]), model[T_CRITICAL])
    if goal.fixed == layout.TEMPERATURE and goal.target == layout.VOLUME:
        point = point_at(equation_of(model), goal.level, 1.0 / goal.value)
        state = single_phase(model, point, point.pv * point.rho)
    else:
        if goal.fixed == layout.VOLUME:  # An isochore's level is its density.
            goal = Goal(goal.fixed, 1.0 / goal.level, goal.target, goal.value)
        rho = _edge_density(model, T, phase)
        if phase != LIQUID and 0.0 < T_start < T:  # So cold a vapor's branch ends far sooner.
            T, rho = T_start, 1e-15 * rho
        state = newton(model, goal, T, rho)
    return state if _is_on_branch(model, state, phase) else failure(layout.NO_SUCH_PHASE)
