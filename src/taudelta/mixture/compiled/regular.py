"""States from the envelope: which side of it they lie on, and Newton's method from there.

That is the whole truth only where the envelope is the one phase boundary. Elsewhere the result is
a candidate, which `holds` must pass.
"""

from math import inf

from taudelta.equilibrium import layout as pure
from taudelta.equilibrium.compiled.bounds import density_limit
from taudelta.equilibrium.compiled.homogeneous import compress, newton, state_of
from taudelta.equilibrium.compiled.states import (
    Found,
    Goal,
    equation_of,
    failure,
    gradient,
    is_single_phase,
    property_of,
    single_phase,
    with_least_pressure,
)
from taudelta.equilibrium.layout import (
    ENTROPY,
    GAS,
    LIQUID,
    NOT_CONVERGED,
    OK,
    PRESSURE,
    QUALITY,
    TEMPERATURE,
    VOLUME,
)
from taudelta.kernel.compiled.properties import point_at
from taudelta.kernel.layout import GAS_CONSTANT
from taudelta.machine.jit import Pointer, exp, large_routine, routine
from taudelta.mixture import layout
from taudelta.mixture.compiled import job as at
from taudelta.mixture.compiled.balance import evaluate_split, width
from taudelta.mixture.compiled.envelope import (
    BOTH_SIDES,
    BUBBLE,
    DEW,
    crossing,
    crossing_width,
    edge_state,
    find_crossings,
    load_crossing,
)
from taudelta.mixture.compiled.job import (
    Job,
    X,
    components,
    copy,
    copy_split,
    job_scale,
    room,
    trust_at,
)
from taudelta.mixture.compiled.phase import evaluate, is_liquid, log_fugacity
from taudelta.mixture.compiled.split import converge, follow, is_inside
from taudelta.mixture.compiled.stability import is_real, is_stable, would_freeze

_ON_THE_EDGE = 3e-12  # The envelope's own error.


@routine
def is_trusted(job: Job, T: float, p: float) -> bool:
    return p <= job.mixture[layout.P_TRUSTED] and trust_at(job, T) > 0.0


@routine
def _pressure_noise(job: Job, state: Found) -> float:
    return 2e-10 * state.rho * equation_of(job.model)[GAS_CONSTANT] * state.T


@routine
def with_bubble_pressure(job: Job, state: Found) -> Found:
    """A cold liquid's own pressure is mostly rounding, and may fall below that of its edge."""
    noise = _pressure_noise(job, state)
    if (
        is_single_phase(state)
        and state.p < 1e9 * noise
        and find_crossings(job, TEMPERATURE, state.T, BUBBLE)
    ):
        edge = crossing(job, 0)
        return with_least_pressure(
            state, edge.p if edge.p < state.p + noise and state.rho > 0.5 * edge.rho else 0.0
        )
    return state


@routine
def _is_outside(job: Job, state: Found) -> bool:
    """Whether a homogeneous state is outside the envelope, and on a real branch."""
    if state.rho > density_limit(job.model, state.T) or not state.p >= 0.0:
        return False
    if state.T > job.mixture[layout.T_TOP]:
        return True
    if find_crossings(job, TEMPERATURE, state.T, BOTH_SIDES) != 2:
        return False
    thin, dense = crossing(job, 0), crossing(job, 1)
    if state.rho >= dense.rho * (1.0 - 1e-7):
        return state.p >= dense.p - _pressure_noise(job, state)
    return state.rho <= thin.rho * (1.0 + 1e-7) and state.p <= thin.p * (1.0 + 1e-10)


@routine
def _is_within(job: Job, state: Found) -> bool:
    """Whether two phases are inside the envelope. Outside it, a loop has fed Newton's method."""
    if state.T > 0.99 * job.model[pure.T_CRITICAL]:  # There the isotherms have no such loops.
        return True
    if find_crossings(job, TEMPERATURE, state.T, BOTH_SIDES) != 2:
        return True
    return crossing(job, 0).p * (1.0 - 1e-5) <= state.p <= crossing(job, 1).p * (1.0 + 1e-5)


@routine
def is_well_outside(job: Job, state: Found) -> bool:
    """Whether a homogeneous state is stable, and cannot be taken for the envelope's edge."""
    if not (is_trusted(job, state.T, state.p) and _is_outside(job, state)):
        return False
    if state.T > job.mixture[layout.T_TOP]:
        return True
    dew, bubble = crossing(job, 0), crossing(job, 1)
    if state.rho >= bubble.rho * (1.0 - 1e-7):  # A liquid's noise may span the whole dome.
        return state.p > (bubble.p + 10.0 * _pressure_noise(job, state)) * (1.0 + 1e-7)
    return state.p < dew.p * (1.0 - 1e-7)


@routine
def evaluate_whole(job: Job, T: float, rho: float) -> None:
    """Make the first phase the whole mixture, at a density per kilogram."""
    copy(components(job, layout.C_FRACTION), room(job, at.FIRST_PHASE + X), job.n)
    evaluate(job, room(job, at.FIRST_PHASE), T, rho / job.mixture[layout.MOLAR_MASS])


@routine
def _lasts(job: Job, phase: Pointer, T: float, p: float) -> bool:
    return is_stable(job, phase, T, p) and not would_freeze(job, phase, T, p)


@large_routine
def passes_tangent_test(job: Job, state: Found) -> bool:
    first, second = room(job, at.FIRST_PHASE), room(job, at.SECOND_PHASE)
    T, p = state.T, state.p
    if is_single_phase(state):
        if state.rho < 1e-90:
            return True
        evaluate_whole(job, T, state.rho)
        return is_real(job, first, T, p) and _lasts(job, first, T, p)
    if not evaluate_split(job) or is_liquid(second, T):
        return False
    for i in range(job.n):
        if (
            min(first[X + i], second[X + i]) > 1e-90
            and not abs(log_fugacity(first, i) - log_fugacity(second, i)) < 1e-7
        ):
            return False
    return is_real(job, first, T, p) and is_real(job, second, T, p) and _lasts(job, second, T, p)


@routine
def holds(job: Job, state: Found) -> bool:
    """Whether a solution of the equations is the stable state."""
    if state.status != OK:
        return False
    if is_trusted(job, state.T, state.p):
        return _is_outside(job, state) if is_single_phase(state) else _is_within(job, state)
    return passes_tangent_test(job, state)


@routine
def from_both_ends(job: Job, goal: Goal, one: int, other: int, share: float) -> Found:
    """A two-phase state that lies about this share of the way from one crossing to the other."""
    load_crossing(job, other)
    copy_split(job, at.SPLIT, at.KEPT)
    load_crossing(job, one)
    for j in range(job.n + layout.SPLIT_EXTRA):
        job.work[at.SPLIT + j] += share * (job.work[at.KEPT + j] - job.work[at.SPLIT + j])
    a, b = crossing_width(job, one), crossing_width(job, other)
    state = converge(job, goal, 10)
    if state.status == OK and is_inside(job) and width(job) > 0.5 * min(abs(a), abs(b)):
        return state
    # Near a dew point the liquid may be nothing like the rest, and is hard to follow from there.
    if (b > 0.0 and abs(b) > 0.2 * abs(a)) or (abs(a) < 0.2 * abs(b)) or (a < 0.0 and b < a):
        one, other = other, one
    load_crossing(job, one)
    state = follow(job, goal, True)
    if state.status == OK:
        return state
    load_crossing(job, other)
    return follow(job, goal, True)


@routine
def in_vacuum(job: Job, goal: Goal) -> Found:
    """At zero pressure and density, with T, h or u."""
    if goal.fixed == TEMPERATURE:
        return single_phase(job.model, point_at(equation_of(job.model), goal.level, 0.0), 0.0)
    T = job.model[pure.T_CRITICAL]
    for _ in range(100):
        point = point_at(equation_of(job.model), T, 0.0)
        value, by_log_T, _ = gradient(point, goal.target)
        step = min(max((goal.value - value) / by_log_T, -0.3), 0.3)
        if abs(step) < 1e-14:
            return single_phase(job.model, point, 0.0)
        T *= exp(step)
        if not 0.5 * job.model[pure.T_LOWEST] < T < 2.0 * job.model[pure.T_SEARCH]:
            break
    return failure(pure.TOO_HOT if T > job.model[pure.T_CRITICAL] else pure.BELOW_T_MIN)


@routine
def _start_alone(job: Job, goal: Goal) -> tuple[float, float]:
    """T and rho to start from where the line misses the envelope."""
    model = job.model
    T, rho = model[pure.T_CRITICAL], model[pure.RHO_CRITICAL]
    if goal.fixed == VOLUME:
        return T, 1.0 / goal.level
    if goal.fixed == ENTROPY:
        return T, 0.01 * rho
    ideal = goal.level / (equation_of(model)[GAS_CONSTANT] * T)
    if goal.level < model[pure.P_CRITICAL]:
        return T, ideal
    if goal.target == VOLUME:
        return T * (1.2 if goal.value * rho > 1.0 else 0.9), 1.0 / goal.value
    return T, 1.8 * rho


@large_routine
def _dry(job: Job, goal: Goal, nearest: int, is_past: bool) -> Found:
    """A single phase: short of the `nearest` crossing, or past it; -1 if there is none."""
    model = job.model
    edge = crossing(job, nearest) if nearest >= 0 else failure(OK)
    if goal.fixed == TEMPERATURE:
        if goal.target == VOLUME:
            point = point_at(equation_of(model), goal.level, 1.0 / goal.value)
            return single_phase(model, point, max(point.pv * point.rho, 0.0))
        if nearest < 0 and goal.level < model[pure.T_CRITICAL]:
            return failure(NOT_CONVERGED)
        side = GAS if is_past else LIQUID
        point, reached = compress(model, goal.level, goal.value, edge.p, edge.rho, side)
        return state_of(model, point, reached, goal.value)
    T, rho = (edge.T, edge.rho) if nearest >= 0 else _start_alone(job, goal)
    return newton(model, goal, T, rho)


@routine
def _by_lever_rule(job: Job, goal: Goal, low: float, high: float) -> Found:
    """For lines that run far through the dome: from the T at which its edges mix to the goal."""
    share = 0.0
    for _ in range(8):
        T = 0.5 * (low + high)
        if find_crossings(job, TEMPERATURE, T, BOTH_SIDES) != 2:
            return failure(NOT_CONVERGED)
        dew, bubble = crossing(job, 0), crossing(job, 1)
        start, value = property_of(bubble, goal.fixed), property_of(bubble, goal.target)
        share = (goal.level - start) / (property_of(dew, goal.fixed) - start)
        value += share * (property_of(dew, goal.target) - value)
        low, high = (low, T) if value > goal.value else (T, high)
    return from_both_ends(job, goal, 1, 0, min(max(share, 0.0), 1.0))


@routine
def _order(goal: Goal, value: float) -> float:
    """A measure that is greatest at the end of the goal's line that is surely one phase."""
    return -value if goal.target == PRESSURE else value


@large_routine
def candidate(job: Job, goal: Goal) -> Found:
    """The state of a goal whose target changes monotonically along its line."""
    wanted, beyond = _order(goal, goal.value), 0
    low, high, before, after = -inf, inf, -1, -1
    count = 0
    if goal.fixed != TEMPERATURE or goal.level <= job.mixture[layout.T_TOP]:
        count = find_crossings(job, goal.fixed, goal.level, BOTH_SIDES)
    for index in range(count):
        here = _order(goal, property_of(crossing(job, index), goal.target))
        if here > wanted:
            beyond += 1
            high, after = (here, index) if here < high else (high, after)
        elif here >= low:
            low, before = here, index

    nearest = after if before < 0 or high - wanted < wanted - low else before
    fuzz = _ON_THE_EDGE * job_scale(job, goal.target, goal.value)
    if min(high - wanted, wanted - low) < fuzz < inf:
        is_line = count == 2 and abs(crossing(job, 0).p - crossing(job, 1).p) < 3.0 * fuzz
        if goal.target == PRESSURE and is_line:
            return failure(pure.AMBIGUOUS)  # An azeotrope, like a pure fluid.
        return edge_state(job, nearest, goal.fixed, goal.level)
    if beyond % 2 == 0:
        return _dry(job, goal, nearest, nearest == before)
    if goal.fixed >= VOLUME:
        coldest = crossing(job, before).T if before >= 0 else job.model[pure.T_LOWEST]
        state = _by_lever_rule(job, goal, coldest, crossing(job, after).T)
        if state.status == OK:
            return state
        find_crossings(job, goal.fixed, goal.level, BOTH_SIDES)
    if before < 0 or goal.fixed >= VOLUME:
        load_crossing(job, after)
        return follow(job, goal, True)
    return from_both_ends(job, goal, before, after, (wanted - low) / (high - low))


@large_routine
def at_quality(job: Job, fixed: int, level: float, Q: float) -> Found:
    """The state at T or p, if the line has one bubble point and one dew point; else AMBIGUOUS."""
    if Q == 0.0 or Q == 1.0:
        if find_crossings(job, fixed, level, DEW if Q else BUBBLE) == 1:
            return edge_state(job, 0, fixed, level)
        return failure(pure.AMBIGUOUS)
    count = find_crossings(job, fixed, level, BOTH_SIDES)
    if count == 2 and crossing_width(job, 0) < 0.0 < crossing_width(job, 1):
        return from_both_ends(job, Goal(fixed, level, QUALITY, Q), 1, 0, Q)
    return failure(pure.AMBIGUOUS)
