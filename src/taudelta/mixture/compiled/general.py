"""States without the envelope's help: T,p by the tangent-plane test, and searches over that."""

from math import inf, nan
from typing import Any

from taudelta.equilibrium import layout as pure
from taudelta.equilibrium.compiled.choice import is_listed
from taudelta.equilibrium.compiled.homogeneous import newton
from taudelta.equilibrium.compiled.search import COUNT, append_root
from taudelta.equilibrium.compiled.states import (
    Found,
    Goal,
    equation_of,
    failure,
    is_single_phase,
    property_of,
    single_phase,
    with_status,
)
from taudelta.equilibrium.layout import (
    ENTROPY,
    GAS,
    LIQUID,
    LIQUID_SPLIT,
    NOT_CONVERGED,
    OK,
    PRESSURE,
    QUALITY,
    TEMPERATURE,
)
from taudelta.kernel.compiled.properties import point_at
from taudelta.machine.jit import Pointer, exp, large_routine, log, routine, sqrt
from taudelta.mixture import layout
from taudelta.mixture.compiled import job as at
from taudelta.mixture.compiled.balance import evaluate_split, extras, width
from taudelta.mixture.compiled.job import Job, X, components, copy, copy_split, room, trust_at
from taudelta.mixture.compiled.phase import density, is_liquid, normalise, reduced_density
from taudelta.mixture.compiled.regular import candidate, evaluate_whole, holds, is_trusted
from taudelta.mixture.compiled.split import converge, follow, is_inside, remember, swap_phases
from taudelta.mixture.compiled.stability import is_stable, place, would_freeze

_LEAST_PRESSURE = 1e-30  # Pa; no search goes lower.
# Kinds of single phase, and of two that are both dense. Any other state's kind is its status.
_THIN, _DENSE, _BOTH_DENSE = -1, -2, -3


@routine
def whole_density(job: Job, T: float, p: float, side: int) -> float:
    """Per kilogram, on one side's outermost branch; or NaN."""
    copy(components(job, layout.C_FRACTION), room(job, at.FIRST_PHASE + X), job.n)
    return density(job, room(job, at.FIRST_PHASE), T, p, side, 0.0) * job.mixture[layout.MOLAR_MASS]


@routine
def homogeneous(job: Job, T: float, p: float, side: int) -> Found:
    rho = whole_density(job, T, p, side)
    if rho != rho:
        return failure(pure.UNSTABLE)
    return single_phase(job.model, point_at(equation_of(job.model), T, rho), p)


@routine
def _on_third_branch(job: Job, T: float, p: float) -> Found:
    """Where the envelope folds, the only state may lie between the outermost branches."""
    first = room(job, at.FIRST_PHASE)
    copy(components(job, layout.C_FRACTION), room(job, at.FIRST_PHASE + X), job.n)
    rho = density(job, first, T, p, LIQUID, -trust_at(job, T)) * job.mixture[layout.MOLAR_MASS]
    if rho != rho:
        return failure(pure.UNSTABLE)
    return single_phase(job.model, point_at(equation_of(job.model), T, rho), p)


@routine
def _share_of_second(job: Job) -> float:
    """The root of Rachford and Rice's equation, held to 0 to 1."""
    z, K = components(job, layout.C_FRACTION), room(job, at.ROW)
    for i in range(job.n):
        K[i] = exp(job.work[at.SPLIT + i])
    low, high, share = 0.0, 1.0, 0.0
    for _ in range(80):
        total = slope = 0.0
        for i in range(job.n):
            lean = (K[i] - 1.0) / (1.0 - share + share * K[i])
            total, slope = total + z[i] * lean, slope + z[i] * lean * lean
        low, high = (share, high) if total > 0.0 else (low, share)
        step = total / slope
        if high == 0.0 or low > 1.0 - 1e-12 or abs(step) < 1e-10 * share:
            break
        share = share + step if low < share + step < high else 0.5 * (low + high)
    return share


@large_routine
def _split_from_trial(job: Job, phase: Pointer, T: float, p: float) -> Found:
    """Successive substitution from a phase and the trial phase, until Newton's method takes."""
    first, second, tail = room(job, at.FIRST_PHASE), room(job, at.SECOND_PHASE), extras(job)
    copy(phase, first, at.MU_COOLING)
    copy(room(job, at.TRIAL), second, at.MU_COOLING)
    z = components(job, layout.C_FRACTION)
    for count in range(1, 400):
        near_first, near_second = reduced_density(first), reduced_density(second)
        for i in range(job.n):
            ratio = log(first[at.RHO] / second[at.RHO])
            job.work[at.SPLIT + i] = ratio + first[at.MU + i] - second[at.MU + i]
        share = _share_of_second(job)
        for i in range(job.n):
            K = exp(job.work[at.SPLIT + i])
            first[X + i] = z[i] / (1.0 - share + share * K)
            second[X + i] = K * first[X + i]
        for each, near in ((first, near_first), (second, near_second)):
            normalise(job, each)
            if not place(job, each, T, p, LIQUID if near > 1.0 else GAS, near):
                return failure(NOT_CONVERGED)
        if count & (count - 1) or count == 1:
            continue
        tail[layout.LOG_T] = log(T)
        tail[layout.FIRST], tail[layout.SECOND] = log(first[at.RHO]), log(second[at.RHO])
        tail[layout.FIRST_SHARE], tail[layout.SECOND_SHARE] = 1.0 - share, share
        if first[at.PACKING] < second[at.PACKING]:
            swap_phases(job)
        copy(first, room(job, at.TRIAL), at.MU_COOLING)
        copy(second, room(job, at.TRIAL + at.MU_COOLING), at.MU_COOLING)
        state = converge(job, Goal(TEMPERATURE, T, PRESSURE, p), 20)
        if state.status == OK and (is_inside(job) or count >= 16):
            return state if is_inside(job) and width(job) > 0.0 else failure(NOT_CONVERGED)
        copy(room(job, at.TRIAL), first, at.MU_COOLING)
        copy(room(job, at.TRIAL + at.MU_COOLING), second, at.MU_COOLING)
    return failure(NOT_CONVERGED)


@large_routine
def at_T_and_p(job: Job, T: float, p: float) -> Found:
    """The stable state. One with two liquids has their status, and roughly their properties."""
    if is_trusted(job, T, p):
        state = candidate(job, Goal(TEMPERATURE, T, PRESSURE, p))
        if state.status == OK:
            return state
    liquid, whole = homogeneous(job, T, p, LIQUID), homogeneous(job, T, p, GAS)
    if whole.rho != whole.rho or liquid.h - T * liquid.s < whole.h - T * whole.s:
        whole = liquid
    if whole.rho != whole.rho and trust_at(job, T) < 0.0:
        whole = _on_third_branch(job, T, p)
    if not whole.rho > 1e-90:
        return whole
    first, second = room(job, at.FIRST_PHASE), room(job, at.SECOND_PHASE)
    evaluate_whole(job, T, whole.rho)
    if is_stable(job, first, T, p):
        return failure(pure.SOLID) if would_freeze(job, first, T, p) else whole
    any_liquids = is_liquid(first, T) and is_liquid(room(job, at.TRIAL), T)
    any_liquids |= trust_at(job, T) < 0.0
    state = _split_from_trial(job, first, T, p)
    if state.status != OK:
        return with_status(whole, LIQUID_SPLIT if any_liquids else NOT_CONVERGED)
    for _ in range(3):
        evaluate_split(job)
        if is_stable(job, second, T, p):
            if would_freeze(job, second, T, p):
                return failure(pure.SOLID)
            return with_status(state, LIQUID_SPLIT) if is_liquid(second, T) else state
        # The phase that would form takes the place of one of the two.
        copy_split(job, at.SPLIT, at.KEPT)
        gibbs, better = state.h - T * state.s, failure(NOT_CONVERGED)
        for partner in (second, first):
            if better.status != OK or not better.h - T * better.s < gibbs:
                copy_split(job, at.KEPT, at.SPLIT)
                evaluate_split(job)
                is_stable(job, second, T, p)
                better = _split_from_trial(job, partner, T, p)
        if better.status != OK or not better.h - T * better.s < gibbs:
            break
        state = better
    return with_status(state, LIQUID_SPLIT)


@large_routine
def attempt(job: Job, goal: Goal, start: Found, low: float, high: float, bounded: int) -> Found:
    """From a stable state straight to the goal, if that lies in a bracket of T or p."""
    if start.status != OK or (is_single_phase(start) and goal.target == QUALITY):
        return failure(NOT_CONVERGED)
    if is_single_phase(start):
        state = newton(job.model, goal, start.T, start.rho)
    else:
        state = follow(job, goal, False)
    searched = job.model[pure.T_LOWEST] <= state.T <= job.model[pure.T_SEARCH]
    inside = low * (1.0 - 1e-9) <= property_of(state, bounded) <= high * (1.0 + 1e-9)
    return state if searched and inside and holds(job, state) else failure(NOT_CONVERGED)


@large_routine
def _in_seam(job: Job, goal: Goal, a: Found, b: Found) -> Found:
    """Between a liquid and a vapor at almost the same T and p: an azeotrope, or nearly one."""
    if a.status != OK or b.status != OK or not (is_single_phase(a) and is_single_phase(b)):
        return failure(NOT_CONVERGED)
    tail, M = extras(job), job.mixture[layout.MOLAR_MASS]
    for i in range(job.n):
        job.work[at.SPLIT + i] = 0.0
    tail[layout.LOG_T], tail[layout.FIRST_SHARE], tail[layout.SECOND_SHARE] = log(a.T), 0.5, 0.5
    tail[layout.FIRST], tail[layout.SECOND] = log(max(a.rho, b.rho) / M), log(min(a.rho, b.rho) / M)
    state = converge(job, goal, 30)
    return state if is_inside(job) and holds(job, state) else failure(NOT_CONVERGED)


def _searcher(sample: Any, bounded: int) -> Any:
    """Bisection in T or p, with an `attempt` from each sample. A sample's miss rises with it."""
    too_low, too_high = (pure.BELOW_T_MIN, pure.TOO_HOT) if bounded == TEMPERATURE else (0, 0)

    @large_routine
    def search(job: Job, goal: Goal, lowest: float, highest: float, x: float) -> Found:
        """A failure has the values of the nearest state."""
        low, high = lowest, highest
        under = over = state = failure(NOT_CONVERGED)
        for count in range(80):
            miss, state = sample(job, goal, x)
            if miss != miss:  # The equation has no state, so it is too cold or too dense.
                miss = -1.0 if bounded == TEMPERATURE else 1.0
            if miss > 0.0:
                high, over = x, state
            else:
                low, under = x, state
            found = attempt(job, goal, state, low, high, bounded)
            if found.status == OK:
                return found
            if high == lowest or low == highest:
                reason = too_low if high == lowest else too_high
                return with_status(state, reason if reason else pure.NO_SOLUTION)
            if high - low < 0.03 * low:
                found = _in_seam(job, goal, under, over)
                if found.status == OK:
                    return found
            if high - low < (1e-3 if under.status and over.status else 1e-11) * low:
                break
            x = sqrt(low * high)
            if count == 4 and (low == lowest or high == highest):
                x = lowest if low == lowest else highest
        if under.status or over.status:
            return under if under.status and over.status != LIQUID_SPLIT else over
        # A jump between two stable states is a line of three phases.
        dry = is_single_phase(under) and is_single_phase(over) and trust_at(job, state.T) >= 0.0
        return with_status(state, NOT_CONVERGED if dry else LIQUID_SPLIT)

    return search


@routine
def _on_isobar(job: Job, goal: Goal, T: float) -> tuple[float, Found]:
    state = at_T_and_p(job, T, goal.level)
    return property_of(state, goal.target) - goal.value, state


_search_isobar = _searcher(_on_isobar, TEMPERATURE)


@routine
def _at_pressure(job: Job, p: float, name: int, value: float) -> Found:
    model = job.model
    lowest, highest = model[pure.T_LOWEST], model[pure.T_SEARCH]
    start = sqrt(lowest * min(model[pure.T_CRITICAL] * 1.1, highest))
    return _search_isobar(job, Goal(PRESSURE, p, name, value), lowest, highest, start)


@routine
def _on_other_line(job: Job, goal: Goal, p: float) -> tuple[float, Found]:
    """At constant T, h, s or u, v falls as p rises; at constant s, h rises."""
    if goal.fixed == ENTROPY:
        state = _at_pressure(job, p, ENTROPY, goal.level)
        return state.h + state.T * (goal.level - state.s) - goal.value, state
    if goal.fixed == TEMPERATURE:
        state, v = at_T_and_p(job, goal.level, p), goal.value
    else:
        state, v = _at_pressure(job, p, goal.target, goal.value), goal.level
    return v - 1.0 / state.rho, state


_search_pressure = _searcher(_on_other_line, PRESSURE)


@routine
def search_state(job: Job, goal: Goal) -> Found:
    """The state of any goal that `regular.candidate` takes."""
    if goal.fixed == PRESSURE:
        return _at_pressure(job, goal.level, goal.target, goal.value)
    if goal.target == PRESSURE:
        return at_T_and_p(job, goal.level, goal.value)
    start = 0.02 * job.model[pure.P_CRITICAL]
    return _search_pressure(job, goal, _LEAST_PRESSURE, job.model[pure.P_SEARCH], start)


@routine
def _kind(job: Job, state: Found) -> int:
    if state.status:
        return state.status
    if not is_single_phase(state):
        lighter = exp(extras(job)[layout.SECOND]) * job.mixture[layout.MOLAR_MASS]
        return OK if lighter < job.model[pure.RHO_CRITICAL] else _BOTH_DENSE
    return _THIN if state.rho < job.model[pure.RHO_CRITICAL] else _DENSE


@routine
def enlist(job: Job, state: Found, roots: Pointer) -> None:
    if state.status == OK and not is_listed(state, roots, int(roots[COUNT])):
        remember(job, state)
        append_root(roots, state)


@routine
def _gather(job: Job, goal: Goal, x: float, roots: Pointer) -> int:
    """List what an attempt finds from the state at this T or p. Returns that state's kind."""
    T, p = (goal.level, x) if goal.fixed == TEMPERATURE else (x, goal.level)
    state = at_T_and_p(job, T, p)
    kind = _kind(job, state)
    enlist(job, attempt(job, goal, state, 0.0, inf, TEMPERATURE), roots)
    return kind


@routine
def _next_change(
    job: Job, goal: Goal, near: float, near_kind: int, far: float, far_kind: int, roots: Pointer
) -> tuple[float, int]:
    """Bisect for the first change in the kind of state. The result is the sample just past it."""
    is_folded = trust_at(job, goal.level if goal.fixed == TEMPERATURE else near) < 0.0
    for depth in range(30):
        if depth >= (20 if is_folded else 5) and (near_kind == OK or far_kind == OK):
            break
        middle = sqrt(near * far)
        found = _gather(job, goal, middle, roots)
        if found == near_kind:
            near = middle
        else:
            far, far_kind = middle, found
    if min(near_kind, far_kind) == _DENSE and max(near_kind, far_kind) == _THIN:
        T, p = (goal.level, near) if goal.fixed == TEMPERATURE else (near, goal.level)
        seam = _in_seam(job, goal, homogeneous(job, T, p, LIQUID), homogeneous(job, T, p, GAS))
        enlist(job, seam, roots)
    return far, far_kind


@large_routine
def comb(job: Job, goal: Goal, roots: Pointer) -> int:
    """List the roots along an isotherm or isobar. The result is the reason, should there be none.

    Where the kind of state changes, bisection looks for a two-phase stretch between two samples.
    """
    model, reason = job.model, pure.NO_SOLUTION
    start, stop = model[pure.T_LOWEST], model[pure.T_MAX]
    if goal.fixed == TEMPERATURE:
        start, stop = model[pure.P_MAX], _LEAST_PRESSURE
    last_x, last = nan, 0
    for index in range(33):
        share = index / 32.0
        share = share if goal.fixed == PRESSURE else 0.07 * share + 0.93 * share * share * share
        x = start * exp(share * log(stop / start))
        kind = _gather(job, goal, x, roots)
        reason = LIQUID_SPLIT if kind == LIQUID_SPLIT else reason
        for _ in range(8 if index else 0):  # Two samples may have several changes between them.
            if last != kind:
                last_x, last = _next_change(job, goal, last_x, last, x, kind, roots)
                reason = LIQUID_SPLIT if last == LIQUID_SPLIT else reason
        last_x, last = x, kind
    return reason
