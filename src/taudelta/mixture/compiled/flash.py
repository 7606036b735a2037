"""From two inputs to a mixture's state: the envelope's answer if it holds, else a search."""

from math import inf, nan

from taudelta.equilibrium import layout as pure
from taudelta.equilibrium.compiled import search
from taudelta.equilibrium.compiled.bounds import admit
from taudelta.equilibrium.compiled.choice import (
    choose,
    is_good,
    is_valid,
    reported,
    sift,
    store,
    unpack,
)
from taudelta.equilibrium.compiled.homogeneous import newton
from taudelta.equilibrium.compiled.metastable import has_phase
from taudelta.equilibrium.compiled.search import COUNT, append_root, get_root, set_root
from taudelta.equilibrium.compiled.states import (
    Found,
    Goal,
    equation_of,
    failure,
    is_single_phase,
    single_phase,
    with_status,
)
from taudelta.equilibrium.layout import (
    AMBIGUOUS,
    ANY_PHASE,
    BELOW_T_MIN,
    ENTHALPY,
    ENTROPY,
    NO_SOLUTION,
    OK,
    PRESSURE,
    QUALITY,
    TEMPERATURE,
    VOLUME,
)
from taudelta.kernel.compiled.properties import point_at
from taudelta.machine.builtin import builtin
from taudelta.machine.jit import (
    Bytes,
    Pointer,
    advance,
    entry,
    exp,
    large_routine,
    routine,
)
from taudelta.mixture import layout
from taudelta.mixture.compiled import job as at
from taudelta.mixture.compiled import scans
from taudelta.mixture.compiled.balance import evaluate_split, extras, overall
from taudelta.mixture.compiled.general import attempt, comb, enlist, homogeneous, search_state
from taudelta.mixture.compiled.job import Job, X, components, job_of, new_work, room
from taudelta.mixture.compiled.phase import evaluate, log_fugacity, normalise
from taudelta.mixture.compiled.regular import (
    at_quality,
    candidate,
    evaluate_whole,
    holds,
    in_vacuum,
    is_trusted,
    is_well_outside,
    with_bubble_pressure,
)
from taudelta.mixture.compiled.split import recall, remember, slope_of, tangent
from taudelta.mixture.compiled.stability import is_outermost

_ROWS = len(pure.RESULT_ROWS)


@routine
def _goal_of(request: int, a: float, b: float) -> Goal:
    first, second, _ = unpack(request)
    if first == ENTHALPY:
        return Goal(second, b, first, a)
    return Goal(
        first, 1.0 / a if first == VOLUME else a, second, 1.0 / b if second == VOLUME else b
    )


@routine
def _only_state(job: Job, goal: Goal, roots: Pointer) -> Found:
    """For the pairs that stability makes unique."""
    model = job.model
    is_vacuum = not (0.0 < goal.level < inf and goal.value < inf) and goal.fixed != ENTROPY
    if (
        is_vacuum
        and goal.fixed != TEMPERATURE
        and (goal.target == ENTROPY or goal.target == VOLUME)
    ):
        return failure(NO_SOLUTION)
    if is_vacuum or (goal.target == PRESSURE and goal.value == 0.0):
        return in_vacuum(job, goal)
    state = candidate(job, goal) if job.mixture[layout.NODE_COUNT] else failure(pure.NOT_CONVERGED)
    if state.status == pure.NOT_CONVERGED and goal.fixed == ENTROPY:
        state = scans.isentrope_root(job, goal)
    if state.status == AMBIGUOUS:
        for Q in (0.0, 1.0):
            scans.edge_roots(job, TEMPERATURE, goal.level, Q, roots)
        return state
    if state.status == OK and goal.target == PRESSURE and is_trusted(job, state.T, state.p):
        return state
    searched = model[pure.T_LOWEST] <= state.T <= model[pure.T_SEARCH] or goal.fixed == TEMPERATURE
    if searched and holds(job, state):
        return state
    state = search_state(job, goal)
    too_dense = state.status == NO_SOLUTION and goal.fixed == TEMPERATURE
    return failure(pure.UNSTABLE) if too_dense else state


@routine
def _keep_stable(job: Job, roots: Pointer) -> tuple[bool, bool]:
    """Whether a root in the range gave way to a further phase, and whether one was too noisy."""
    kept, any_unstable, any_noisy = 0, False, False
    for index in range(int(roots[COUNT])):
        root = get_root(roots, index)
        if not (is_single_phase(root) or recall(job, root)):
            any_noisy = True
        elif holds(job, root):
            remember(job, root)
            set_root(roots, kept, root)
            kept += 1
        else:
            any_unstable |= admit(job.model, root).status == OK
    roots[COUNT] = kept
    return any_unstable, any_noisy


@routine
def _comb_isotherms(job: Job, goal: Goal, roots: Pointer) -> int:
    """For Q with rho, h, s or u: an attempt from the states with that Q on some isotherms."""
    coldest, reason, starts = job.model[pure.T_LOWEST], NO_SOLUTION, search.new_roots()
    warmest = min(job.mixture[layout.T_DOUBTED], 1.2 * job.model[pure.T_CRITICAL])
    for index in range(10):
        search.clear_roots(starts)
        T = coldest + (warmest - coldest) * (index + 0.5) / 10.0
        if comb(job, Goal(TEMPERATURE, T, QUALITY, goal.level), starts) == pure.LIQUID_SPLIT:
            reason = pure.LIQUID_SPLIT
        if starts[COUNT] and recall(job, get_root(starts, 0)):
            enlist(job, attempt(job, goal, get_root(starts, 0), 0.0, inf, TEMPERATURE), roots)
    return reason


@routine
def _all_states(job: Job, goal: Goal, roots: Pointer) -> Found:
    """The one state; or the `roots`, and the reason should there be none."""
    mixture, Q = job.mixture, goal.level if goal.fixed == QUALITY else goal.value
    has_envelope, on_edge = mixture[layout.NODE_COUNT] > 0.0, Q == 0.0 or Q == 1.0
    reason, is_complete, unstable = NO_SOLUTION, True, False
    if has_envelope and goal.target == QUALITY:
        state = at_quality(job, goal.fixed, goal.level, Q)
        if (on_edge and is_trusted(job, state.T, state.p)) or holds(job, state):
            return state
        unstable = state.status == OK
        if state.status == AMBIGUOUS and on_edge:
            scans.edge_roots(job, goal.fixed, goal.level, Q, roots)
        elif state.status == AMBIGUOUS:
            scans.quality_roots(job, goal, roots)
        if goal.level > mixture[layout.T_TOP if goal.fixed == TEMPERATURE else layout.P_TOP]:
            reason = pure.ABOVE_CRITICAL
        elif goal.fixed == PRESSURE and goal.level < job.model[pure.P_LOWEST]:
            reason = BELOW_T_MIN
    elif has_envelope and goal.fixed == QUALITY and on_edge:
        scans.edge_roots(job, goal.target, goal.value, Q, roots)
    elif has_envelope and goal.fixed == QUALITY:
        scans.quality_line_roots(job, goal, roots)
    elif has_envelope:
        is_complete = scans.isotherm_roots(job, goal, roots)
    gave_way, is_noisy = _keep_stable(job, roots)
    unstable |= gave_way
    if roots[COUNT] and is_complete and not (unstable or (is_noisy and goal.fixed != QUALITY)):
        return failure(reason)

    # Nothing else is to be expected where the envelope is trusted.
    if goal.fixed == TEMPERATURE:
        doubted = not is_trusted(job, goal.level, 0.0)
    else:
        doubted = mixture[layout.T_DOUBTED] > 1.1 * job.model[pure.T_FLOOR]
    if not (doubted or unstable or is_noisy):
        return failure(reason)
    found = _comb_isotherms(job, goal, roots) if goal.fixed == QUALITY else comb(job, goal, roots)
    return failure(pure.LIQUID_SPLIT if unstable else found if reason == NO_SOLUTION else reason)


@routine
def _on_branch(job: Job, goal: Goal, side: int, T_start: float) -> Found:
    """The homogeneous state on a side's outermost branch, stable or not."""
    model = job.model
    if goal.target == PRESSURE:
        state = homogeneous(job, goal.level, goal.value, side)
    elif goal.fixed == TEMPERATURE and goal.target == VOLUME:
        point = point_at(equation_of(model), goal.level, 1.0 / goal.value)
        state = single_phase(model, point, point.pv * point.rho)
    else:
        T = min(max(T_start, model[pure.T_LOWEST]), model[pure.T_CRITICAL])
        p = model[pure.P_CRITICAL] * (1.0 if side == pure.LIQUID else 1e-3)
        state = homogeneous(job, T, p, side)
        if state.status != OK:
            state = homogeneous(job, T, 1e-6 * p, side)
        state = newton(model, goal, T, state.rho)
    if state.status == OK and state.T >= model[pure.T_LOWEST] and has_phase(model, state, side):
        evaluate_whole(job, state.T, state.rho)
        if state.rho == 0.0 or is_outermost(job, room(job, at.FIRST_PHASE), state.T, state.p, side):
            return state
    return failure(pure.NO_SUCH_PHASE)


@large_routine
def _find_state(job: Job, request: int, a: float, b: float, roots: Pointer) -> Found:
    first, second, phase = unpack(request)
    model, goal = job.model, _goal_of(request, a, b)
    search.clear_roots(roots)
    job.work[at.REMEMBERED_COUNT] = 0.0
    if not (is_valid(first, a, phase) and is_valid(second, b, phase)):
        return failure(pure.INVALID_INPUT)
    if first == TEMPERATURE and a < model[pure.T_LOWEST]:
        return failure(BELOW_T_MIN)
    is_plain = first == TEMPERATURE and (second == PRESSURE or second == VOLUME)
    if (phase != ANY_PHASE and is_plain) or (first == PRESSURE and a < 0.0):
        state = failure(pure.NO_SUCH_PHASE)
    elif first == QUALITY or second == QUALITY or (first == TEMPERATURE and not is_plain):
        state = _all_states(job, goal, roots)
    else:
        state = _only_state(job, goal, roots)
    if request < 64 and not roots[COUNT]:  # No options and one answer: by far the usual case.
        return admit(model, state)

    T_start = a if first == TEMPERATURE else state.T
    if state.status == OK:
        remember(job, state)
        append_root(roots, state)
    reason = sift(model, goal, phase, roots, NO_SOLUTION if state.status == OK else state.status)
    if phase != ANY_PHASE and not roots[COUNT]:
        state = admit(model, _on_branch(job, goal, phase, T_start if T_start == T_start else 0.0))
        if is_good(state):
            append_root(roots, state)
        elif reason != BELOW_T_MIN and reason != pure.TOO_HOT:
            reason = state.status
    state = choose(request, roots, reason)
    if is_good(state) and not is_single_phase(state) and not recall(job, state):
        return with_status(state, pure.NOT_CONVERGED)
    return state


@routine
def _start(model: Pointer, work: Pointer, request: int) -> Job:
    job = job_of(model, work)
    work[at.BY_MOLE] = (request & layout.MOLAR_QUALITY) != 0
    return job


@routine
def _mass_quality(job: Job) -> float:
    tail, z = extras(job), components(job, layout.C_FRACTION)
    masses, share = components(job, layout.C_MOLAR_MASS), tail[layout.SECOND_SHARE]
    if share <= 0.0 or tail[layout.FIRST_SHARE] <= 0.0:
        return 0.0 if share <= 0.0 else 1.0
    vapor = 0.0
    for i in range(job.n):
        part = share * exp(job.work[at.SPLIT + i])
        vapor += z[i] * masses[i] * part / (tail[layout.FIRST_SHARE] + part)
    return min(vapor / job.mixture[layout.MOLAR_MASS], 1.0)


@large_routine
def _solve_into(
    job: Job, request: int, a: float, b: float, roots: Pointer, out: Pointer, stride: int
) -> int:
    """Write the result's rows and, for two phases only, those of the split after them."""
    request &= layout.MOLAR_QUALITY - 1
    state = _find_state(job, request, a, b, roots)
    first, second, _ = unpack(request)
    if first != PRESSURE and second != PRESSURE and is_good(state):
        state = with_bubble_pressure(job, state)
    store(state, request, a, b, out, stride)
    if is_good(state) and not is_single_phase(state):
        for j in range(job.n + layout.SPLIT_EXTRA):
            out[(_ROWS + j) * stride] = job.work[at.SPLIT + j]
        if job.work[at.BY_MOLE]:
            out[3 * stride] = _mass_quality(job)
    return state.status


@routine
def _judged(job: Job, out: Pointer, stride: int) -> int:
    """The code of a proposed single phase."""
    state = Found(OK, out[0], out[stride], out[2 * stride], nan, nan, nan, nan)
    if not is_well_outside(job, state):
        return pure.UNSOLVED
    code = admit(job.model, state).status
    return pure.UNSOLVED if code & pure.STATUS_BITS else code


@entry
def flash(
    model: Pointer,
    request: int,
    a: Pointer,
    a_stride: int,
    b: Pointer,
    b_stride: int,
    out: Pointer,
    codes: Bytes,
    size: int,
    start: int,
    stop: int,
) -> int:
    """As for a pure fluid."""
    job, roots, all_codes = _start(model, new_work(), request), search.new_roots(), 0
    for i in range(start, stop):
        first, second = a[i * a_stride], b[i * b_stride]
        if codes[i] == pure.PROPOSED:
            codes[i] = _judged(job, advance(out, i), size)
        if codes[i] == pure.UNSOLVED:
            codes[i] = _solve_into(job, request, first, second, roots, advance(out, i), size)
        all_codes |= codes[i]
    return all_codes


@builtin
@routine
def flash_one(model: Pointer, request: int, a: float, b: float, out: Pointer) -> int:
    job = _start(model, new_work(), request)
    code = _solve_into(job, request, a, b, search.new_roots(), out, 1)
    return reported(request, code, out, _ROWS + job.n + layout.SPLIT_EXTRA)


@entry
def flash_all(model: Pointer, request: int, a: float, b: float, out: Pointer) -> int:
    roots = search.new_roots()
    _solve_into(_start(model, new_work(), request), request, a, b, roots, out, 1)
    out[0], out[1] = roots[search.LEAST_MISS], roots[search.GREATEST_MISS]
    return int(roots[COUNT])


@entry
def log_fugacities(model: Pointer, T: Pointer, rho: Pointer, x: Pointer, count: int) -> None:
    """Replace each row of mole fractions by ln(f_i / (R T)), at a molar density."""
    job = job_of(model, new_work())
    phase = room(job, at.FIRST_PHASE)
    for point in range(count):
        row = advance(x, point * job.n)
        at.copy(row, advance(phase, X), job.n)
        normalise(job, phase)
        evaluate(job, phase, T[point], rho[point])
        for i in range(job.n):
            row[i] = log_fugacity(phase, i)


@entry
def split_slopes(model: Pointer, splits: Pointer, along: int, held: int, count: int) -> None:
    """Replace the start of each split by the derivatives of the seven inputs by one of them.

    Another is `held`, and Q is by mass.
    """
    job = _start(model, new_work(), 0)
    size, row = job.n + layout.SPLIT_EXTRA, room(job, at.ROW)
    for point in range(count):
        split = advance(splits, point * (size + 1))
        at.copy(split, room(job, at.SPLIT), size)
        evaluate_split(job)
        level, value = overall(job, held, False, row), overall(job, along, False, row)
        tangent(job, Goal(held, level, along, value))
        for name in range(layout.WIDTH):
            split[name] = slope_of(job, name)
