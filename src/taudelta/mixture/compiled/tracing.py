"""Deriving the envelope, and finding where it is the only phase boundary."""

from taudelta.equilibrium import layout as pure
from taudelta.equilibrium.compiled.states import Goal, equation_of, single_phase
from taudelta.equilibrium.layout import LIQUID, OK, PRESSURE, QUALITY, TEMPERATURE, VOLUME
from taudelta.kernel.compiled.properties import point_at
from taudelta.machine import LANES
from taudelta.machine.jit import Pointer, advance, entry, exp, large_routine, log, pick, routine
from taudelta.mixture import layout
from taudelta.mixture.compiled import job as at
from taudelta.mixture.compiled.balance import evaluate_split, extras, overall, width
from taudelta.mixture.compiled.critical import criticality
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
from taudelta.mixture.compiled.split import converge, follow, slope_of, swap_phases, tangent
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


@routine
def _lead(job: Job, name: int, direction: float) -> tuple[int, float]:
    """What moves fastest along the envelope, and in which direction (Michelsen, 1980).

    The step becomes the tangent, with a move of 1 in that. Near the critical point it is the width,
    because anything else also admits two equal phases.
    """
    tangent(job, Goal(QUALITY, 0.0, name, overall(job, name, True, room(job, at.ROW))))
    leader, pace = WIDTH, slope_of(job, WIDTH)
    fastest = abs(pace) * (100.0 if abs(width(job)) < 0.2 else 2.0)
    for j in range(job.n + layout.SECOND_SHARE):
        speed = abs(job.work[at.STEP + j]) * (0.3 if j < job.n else 1.0)
        if speed > fastest:
            leader, pace, fastest = layout.UNKNOWN + j, job.work[at.STEP + j], speed
    for j in range(job.n + layout.FIRST_SHARE):
        job.work[at.STEP + j] *= direction / abs(pace)
    return leader, direction if pace > 0.0 else -direction


@large_routine
def _march(job: Job, direction: float, out: Pointer, most: int) -> int:
    """From the job's split along the envelope to a cold end. Each row gets a width and a split."""
    size, coldest = job.n + layout.SPLIT_EXTRA, log(job.model[pure.T_LOWEST] * (1.0 - 1e-4))
    name, stride, count, step = WIDTH, 0.2, 0, room(job, at.STEP)
    while count < most and stride > 1e-3:
        evaluate_split(job)
        w, log_T = width(job), extras(job)[LOG_T]
        name, direction = _lead(job, name, direction)
        warming = step[job.n + LOG_T]
        if log_T <= coldest + 1e-5 and warming < 0.0:
            break
        reach = min(stride, 0.1 + 0.12 * abs(w), 0.04 / abs(warming))
        if warming < 0.0:
            reach = min(reach, (coldest - log_T) / warming)
        if name == WIDTH and w * direction < 0.0 and reach > 0.7 * abs(w):
            reach = 2.0 * abs(w) if abs(w) < min(stride, 0.1) else 0.5 * abs(w)
        value = overall(job, name, True, room(job, at.ROW)) + direction * reach
        copy_split(job, at.SPLIT, at.SAVED)
        for j in range(size - 2):
            job.work[at.SPLIT + j] += reach * step[j]
        copy_split(job, at.SPLIT, at.KEPT)
        state = converge(job, Goal(QUALITY, 0.0, name, value), 8)
        astray = abs(extras(job)[LOG_T] - job.work[at.KEPT + job.n + LOG_T]) > 0.004
        for j in range(size - 2):
            allowed = 0.15 if j < job.n else 0.3 * reach
            astray |= abs(job.work[at.SPLIT + j] - job.work[at.KEPT + j]) > allowed
        if state.status != OK or astray or not state.p < job.model[pure.P_SEARCH]:
            copy_split(job, at.SAVED, at.SPLIT)
            stride = 0.4 * reach
            continue
        row = advance(out, count * (size + 1))
        row[0] = width(job)
        copy(room(job, at.SPLIT), advance(row, 1), size)
        count, stride = count + 1, 1.6 * reach
        if (
            min(job.work[at.FIRST_PHASE + at.STIFFNESS], job.work[at.SECOND_PHASE + at.STIFFNESS])
            < -0.2
        ):
            break  # It leads into the loops inside the dome.
    return count


@routine
def _beside_critical(job: Job, T: float, rho: float, w: float) -> bool:
    criticality(job, T, rho)
    way, z, tail = room(job, at.DESCENT), components(job, layout.C_FRACTION), extras(job)
    volumes, swelling, packing, volume = components(job, layout.C_VOLUME), 0.0, 0.0, 0.0
    for i in range(job.n):
        swelling += z[i] * way[i]
        packing, volume = packing + z[i] * volumes[i] * way[i], volume + z[i] * volumes[i]
    reach = -w * volume / packing
    for i in range(job.n):
        job.work[at.SPLIT + i] = reach * (way[i] - swelling)
    tail[LOG_T], tail[layout.FIRST_SHARE], tail[layout.SECOND_SHARE] = log(T), 1.0, 0.0
    tail[FIRST], tail[SECOND] = log(rho) - 0.5 * reach * swelling, log(rho) + 0.5 * reach * swelling
    return converge(job, Goal(QUALITY, 0.0, WIDTH, w), 30).status == OK


@entry
def trace(model: Pointer, start: int, T: float, rho: float, direction: float, out: Pointer) -> int:
    """Points of the envelope from a start on, at first with a rising or a falling width.

    Only the critical point needs its molar density. Returns how many points there are; where the
    envelope folds, some are not stable.
    """
    job = job_of(model, new_work())
    if start == layout.FROM_CRITICAL:
        started = _beside_critical(job, T, rho, 0.04 * direction)
    else:
        started = _dew_point_at(job, T)
    if started and start == layout.FROM_BUBBLE:
        swap_phases(job)
        started = follow(job, Goal(TEMPERATURE, T, QUALITY, 0.0), True).status == OK
    if not started:
        return 0
    size = job.n + layout.SPLIT_EXTRA
    out[0], job.work[at.IS_TRACING] = width(job), 1.0
    copy(room(job, at.SPLIT), advance(out, 1), size)
    return 1 + _march(job, direction, advance(out, size + 1), layout.MAX_TRACED - 1)


@entry
def refine(
    model: Pointer, rows: Pointer, names: Pointer, count: int, out: Pointer, columns: int
) -> None:
    """The envelope's columns where each name has its row's value, from its split; or NaN."""
    job = job_of(model, new_work())
    size = job.n + layout.SPLIT_EXTRA
    for index in range(count):
        row, result = advance(rows, index * (size + 1)), advance(out, index * columns)
        copy(advance(row, 1), room(job, at.SPLIT), size)
        goal = Goal(QUALITY, 0.0, int(names[index]), row[0])
        state = converge(job, goal, 20)
        if state.status == OK:
            state = converge(job, goal, 3)  # This leaves no error but rounding.
        result[TEMPERATURE], result[PRESSURE] = log(state.T), log(state.p)
        result[QUALITY], result[VOLUME] = extras(job)[SECOND], -log(state.rho)
        result[4], result[5], result[6] = state.h, state.s, state.u
        result[WIDTH] = width(job)
        copy(room(job, at.SPLIT), advance(result, LANES), job.n)


@entry
def is_plain_at(model: Pointer, T: float) -> int:
    """Whether the envelope's answers are stable all along an isotherm."""
    job = job_of(model, new_work())
    highest = job.mixture[layout.P_TRUSTED]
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
