"""The edges of a fluid's range: lowest temperature, melting line, limits, highest density."""

from taudelta.equilibrium import layout
from taudelta.equilibrium.compiled.dome import DOME_FUZZ, boundaries
from taudelta.equilibrium.compiled.search import root_finder
from taudelta.equilibrium.compiled.states import (
    Found,
    Goal,
    Sample,
    failure,
    is_single_phase,
    table_of,
    with_status,
)
from taudelta.machine.jit import Pointer, advance, exp, log, pick, routine

_LIMIT_SLACK = 1.0 + 1e-9


@routine
def _melting_path(model: Pointer, goal: Goal, T: float) -> Sample:
    """The melting pressure of the segment number `goal.fixed`."""
    line = table_of(model, layout.MELTING)
    segment = advance(line, goal.fixed * layout.SEGMENT_SIZE)
    x = T / segment[layout.M_T_0]
    total = slope = 0.0
    for index in range(int(segment[layout.M_COUNT])):
        term = advance(line, int(segment[layout.M_TERMS]) + 3 * index)
        kind = int(term[2])
        base = max(pick((x, x - 1.0, log(x)), kind), 1e-300)
        value = term[0] * exp(term[1] * log(base))
        total += value
        slope += value * term[1] / base * pick((x, x, 1.0), kind) / T
    if segment[layout.M_EXP]:
        total = exp(total)
        slope *= total
    p = segment[layout.M_OFFSET] + segment[layout.M_SCALE] * total
    return Sample(T, p - goal.value, segment[layout.M_SCALE] * slope, failure(layout.OK))


_refine_melting = root_finder(_melting_path)


@routine
def melting_temperature(model: Pointer, p: float) -> float:
    """0 at pressures that the line does not reach. Its last segment goes on without end."""
    count = int(model[layout.SEGMENTS])
    segment, index = table_of(model, layout.MELTING), 0
    if count == 0 or not p >= segment[layout.M_P_FROM]:
        return 0.0
    while index < count - 1 and p > segment[layout.M_P_TO]:
        segment, index = advance(segment, layout.SEGMENT_SIZE), index + 1
    T_from, T_to = segment[layout.M_T_FROM], segment[layout.M_T_TO]
    p_from, p_to = segment[layout.M_P_FROM], segment[layout.M_P_TO]
    share = min(max((p - p_from) / (p_to - p_from), 0.0), 1.0)
    end = 10.0 * T_to if p > p_to and T_to > T_from else T_to
    goal = Goal(index, 0.0, layout.PRESSURE, p)
    return _refine_melting(model, goal, T_from, end, T_from + share * (T_to - T_from)).at


@routine
def liquid_floor(model: Pointer, p: float) -> tuple[float, int]:
    """The lowest valid temperature of the liquid at p, and the status of what is colder."""
    melting = melting_temperature(model, p) * (1.0 - layout.COLD_SLACK)
    if melting > model[layout.T_FLOOR] or (melting > 0.0 and model[layout.RETROGRADE]):
        return max(melting, model[layout.T_LOWEST]), layout.SOLID
    return model[layout.T_FLOOR], layout.BELOW_T_MIN


@routine
def admit(model: Pointer, state: Found) -> Found:
    """The state with its final code: refused if it is too cold, OUTSIDE if beyond the limits."""
    if state.status != layout.OK and state.status != layout.UNSTABLE:
        return state
    T, p = state.T, state.p
    floor, too_cold = model[layout.T_FLOOR], layout.BELOW_T_MIN
    may_freeze = T < model[layout.THAW_T] + model[layout.THAW_SLOPE] * p
    if may_freeze and is_single_phase(state) and state.rho > model[layout.RHO_CRITICAL]:
        floor, too_cold = liquid_floor(model, p)
        # A melting line may miss the triple point; the saturated liquid is valid all the same.
        if model[layout.T_FLOOR] <= T < min(floor, model[layout.T_CRITICAL]):
            floor = T if state.rho <= boundaries(model, T)[1] * (1.0 + DOME_FUZZ) else floor
    if T < floor and not (model[layout.EXTRAPOLATE] and T >= model[layout.T_LOWEST]):
        return with_status(state, too_cold)
    beyond = model[layout.T_MAX] * _LIMIT_SLACK < T or p > model[layout.P_MAX] * _LIMIT_SLACK
    beyond |= T > model[layout.T_PUBLISHED] and not is_single_phase(state)
    if state.status == layout.OK and (beyond or T < floor):
        return with_status(state, layout.OUTSIDE)
    return state


@routine
def density_limit(model: Pointer, T: float) -> float:
    """A density past the end of the liquid branch, beyond which the equation is meaningless."""
    share = (T - model[layout.T_LOWEST]) / (model[layout.T_CRITICAL] - model[layout.T_LOWEST])
    last = layout.DENSITY_LIMIT_NODES - 1.0
    return table_of(model, layout.DENSITY_LIMITS)[int(max(min(share * last, last), 0.0))]
