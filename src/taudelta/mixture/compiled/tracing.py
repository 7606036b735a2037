"""Deriving the envelope, and finding how far down it is the only phase boundary."""

from math import inf

from taudelta.equilibrium import layout as pure
from taudelta.equilibrium.compiled.states import Goal, equation_of, single_phase
from taudelta.equilibrium.layout import LIQUID, OK, PRESSURE, QUALITY, TEMPERATURE, VOLUME
from taudelta.kernel.compiled.properties import point_at
from taudelta.machine import LANES
from taudelta.machine.jit import Pointer, advance, entry, exp, large_routine, log, pick, routine
from taudelta.mixture import layout
from taudelta.mixture.compiled import job as at
from taudelta.mixture.compiled.balance import evaluate_split, extras, width
from taudelta.mixture.compiled.envelope import BOTH_SIDES, crossing, find_crossings
from taudelta.mixture.compiled.job import (
    Job,
    X,
    components,
    copy,
    copy_split,
    job_of,
    new_work,
    room,
)
from taudelta.mixture.compiled.phase import log_fugacity, normalise
from taudelta.mixture.compiled.regular import candidate, passes_tangent_test
from taudelta.mixture.compiled.split import converge, tangent
from taudelta.mixture.compiled.stability import place
from taudelta.mixture.layout import FIRST, LOG_T, SECOND, WIDTH

# In this module the first phase is the whole mixture, on both sides of the critical point.


@routine
def _dew_point_at(job: Job, T: float) -> bool:
    """Successive substitution with an ideal vapor, then Newton's method."""
    liquid, z, tail = room(job, at.SECOND_PHASE), components(job, layout.C_FRACTION), extras(job)
    copy(z, advance(liquid, X), job.n)
    RT, p = layout.GAS_CONSTANT * T, 1.0
    for _ in range(12):
        if place(job, liquid, T, p, LIQUID, 0.0) != LIQUID:
            return False
        for i in range(job.n):
            liquid[X + i] *= z[i] * exp(-log_fugacity(liquid, i))
        p = RT / normalise(job, liquid)
    for i in range(job.n):
        job.work[at.SPLIT + i] = log(liquid[X + i] / z[i])
    tail[LOG_T], tail[FIRST], tail[SECOND] = log(T), log(p / RT), log(liquid[at.RHO])
    tail[layout.FIRST_SHARE], tail[layout.SECOND_SHARE] = 1.0, 0.0
    state = converge(job, Goal(QUALITY, 0.0, TEMPERATURE, T), 30)
    return state.status == OK and width(job) < -0.5


@large_routine
def _march(job: Job, direction: float, out: Pointer, most: int) -> int:
    """From the job's split along the envelope to a cold end. Each row gets a width and a split."""
    size, coldest = job.n + layout.SPLIT_EXTRA, log(job.model[pure.T_LOWEST] * (1.0 - 1e-4))
    evaluate_split(job)
    w, stride, count = width(job), 0.2, 0
    while count < most and stride > 2e-3:
        tangent(job, Goal(QUALITY, 0.0, WIDTH, w))
        copy_split(job, at.SPLIT, at.SAVED)
        copy_split(job, at.STEP, at.KEPT)
        warming, log_T = direction * job.work[at.KEPT + job.n + LOG_T], extras(job)[LOG_T]
        if log_T <= coldest + 1e-5 and warming < 0.0:
            break
        reach = min(stride, 0.15 + 0.1 * abs(w), 0.04 / abs(warming))
        if warming < 0.0:
            reach = min(reach, (coldest - log_T) / warming)
        following = w + direction * reach
        if abs(following) < 0.3 * abs(w) or following * w < 0.0:  # Keep off the critical point.
            following = -w if abs(w) < reach else 0.5 * w
        for j in range(size - 2):
            job.work[at.SPLIT + j] += (following - w) * job.work[at.KEPT + j]
        copy_split(job, at.SPLIT, at.KEPT)
        state = converge(job, Goal(QUALITY, 0.0, WIDTH, following), 8)
        astray = abs(extras(job)[LOG_T] - job.work[at.KEPT + job.n + LOG_T]) > 0.004
        for i in range(job.n):
            astray |= abs(job.work[at.SPLIT + i] - job.work[at.KEPT + i]) > 0.15
        if state.status != OK or astray or not state.p < job.model[pure.P_SEARCH]:
            copy_split(job, at.SAVED, at.SPLIT)
            stride = 0.4 * reach
            continue
        row = advance(out, count * (size + 1))
        row[0] = w = following
        copy(room(job, at.SPLIT), advance(row, 1), size)
        count, stride = count + 1, 1.6 * reach
    return count


@entry
def trace(model: Pointer, T: float, out: Pointer) -> int:
    """Points of the envelope, in no order, starting from the dew point at T. Returns how many."""
    job = job_of(model, new_work())
    if not _dew_point_at(job, T):
        return 0
    size = job.n + layout.SPLIT_EXTRA
    out[0] = width(job)
    copy(room(job, at.SPLIT), advance(out, 1), size)
    count = 1 + _march(job, -1.0, advance(out, size + 1), layout.MAX_TRACED // 2)
    copy(advance(out, 1), room(job, at.SPLIT), size)
    return count + _march(job, 1.0, advance(out, count * (size + 1)), layout.MAX_TRACED - count)


@entry
def refine(model: Pointer, rows: Pointer, count: int, out: Pointer, columns: int) -> None:
    """The envelope's columns at each row's width, starting from its split; NaN for a failure."""
    job = job_of(model, new_work())
    size = job.n + layout.SPLIT_EXTRA
    for index in range(count):
        row, result = advance(rows, index * (size + 1)), advance(out, index * columns)
        copy(advance(row, 1), room(job, at.SPLIT), size)
        goal = Goal(QUALITY, 0.0, WIDTH, row[0])
        state = converge(job, goal, 20)
        if state.status == OK:
            state = converge(job, goal, 3)  # This leaves no error but rounding.
        result[TEMPERATURE], result[PRESSURE] = log(state.T), log(state.p)
        result[QUALITY], result[VOLUME] = extras(job)[SECOND], -log(state.rho)
        result[4], result[5], result[6] = state.h, state.s, state.u
        copy(room(job, at.SPLIT), advance(result, LANES), job.n)


@routine
def _is_plain_at(job: Job, T: float) -> bool:
    """Whether the envelope's answers are stable all along an isotherm."""
    model, highest = job.model, job.model[pure.P_MAX]
    if T > job.mixture[layout.T_TOP]:
        for index in range(5):
            share = pick((0.15, 0.4, 0.8, 1.3, 1.9), index)
            point = point_at(equation_of(model), T, share * model[pure.RHO_CRITICAL])
            state = single_phase(model, point, point.pv * point.rho)
            if state.p < highest and not passes_tangent_test(job, state):
                return False
    else:
        if find_crossings(job, TEMPERATURE, T, BOTH_SIDES) != 2:
            return False
        dew, bubble = crossing(job, 0), crossing(job, 1)
        for index in range(6):
            share = pick((0.0, 0.2, 0.45, 0.7, 0.9, 1.0), index)
            v = (1.0 - share) / bubble.rho + share / dew.rho
            if dew.p < 0.1 * bubble.p:  # Most of the vapor then forms near the bubble pressure.
                v = exp(-(1.0 - share) * log(bubble.rho) - share * log(dew.rho))
            state = candidate(job, Goal(TEMPERATURE, T, VOLUME, v))
            if state.status != OK or not passes_tangent_test(job, state):
                return False
    state = candidate(job, Goal(TEMPERATURE, T, PRESSURE, highest))
    return state.status == pure.UNSTABLE or (state.status == OK and passes_tangent_test(job, state))


@entry
def lowest_trusted(model: Pointer) -> float:
    """The temperature above which no state needs a tangent-plane test of its own.

    A gap between two liquids opens slowly, and may slip between the samples of the first isotherm
    that has it. So the result lies well above the warmest isotherm that failed, or was not tried.
    """
    job = job_of(model, new_work())
    T, top = max(model[pure.T_MAX], 1.01 * job.mixture[layout.T_TOP]), job.mixture[layout.T_TOP]
    if not _is_plain_at(job, T):
        return inf
    while T > model[pure.T_FLOOR]:
        last = T
        T = max(T / 1.25, 1.02 * top) if T > 1.03 * top else max(T / 1.035, model[pure.T_FLOOR])
        if not _is_plain_at(job, T):
            return 1.04 * last
    return 1.04 * T
