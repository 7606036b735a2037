"""Two phases in equilibrium: one Newton system for any two inputs (Michelsen, 1999)."""

from math import nan

from taudelta.equilibrium.compiled.states import Found, Goal, Sample, failure, property_of
from taudelta.equilibrium.layout import (
    BELOW_T_MIN,
    ENERGY,
    ENTROPY,
    NO_SOLUTION,
    NOT_CONVERGED,
    OK,
    PRESSURE,
    QUALITY,
    T_LOWEST,
    TEMPERATURE,
    VOLUME,
)
from taudelta.machine.jit import Pointer, advance, exp, large_routine, log, routine
from taudelta.mixture.compiled import job as at
from taudelta.mixture.compiled.balance import chain, evaluate_split, extras, overall, width
from taudelta.mixture.compiled.job import VECTOR, Job, X, copy, copy_split, job_scale, room
from taudelta.mixture.compiled.linear import solve_linear
from taudelta.mixture.compiled.phase import reduced_density
from taudelta.mixture.layout import (
    FIRST,
    FIRST_SHARE,
    LOG_T,
    SECOND,
    SECOND_SHARE,
    SPLIT_EXTRA,
    WIDTH,
)

NARROWEST = 5e-4  # Phases that differ less cannot be told from one phase counted twice.
_LAST_STEP = 1e-7  # Its square is below rounding, so it needs no new evaluation.
_SHARE_FUZZ = 1e-9
_NEARLY = 5e-9


@routine
def _is_by_mole(job: Job, name: int, value: float) -> bool:
    return job.work[at.BY_MOLE] > 0.0 or (name == QUALITY and (value == 0.0 or value == 1.0))


@routine
def _specify(job: Job, name: int, value: float, row: Pointer) -> float:
    """The row that asks for this value. The result is that of its miss's slope by the value."""
    size = job.n + 4
    actual = overall(job, name, _is_by_mole(job, name, value), row)
    if name <= PRESSURE:
        factor, row[size] = 1.0 / actual, log(value / actual)
    else:
        factor = 1.0 if name >= WIDTH else 1.0 / job_scale(job, name, value)
        row[size] = (value - actual) * factor
    for j in range(size):
        row[j] *= factor
    return factor


@large_routine
def _linearise(job: Job, goal: Goal) -> tuple[float, float]:
    """Newton's system at the evaluated split: its largest miss, and the last row's factor."""
    work, n, tail, row = job.work, job.n, extras(job), room(job, at.MATRIX)
    first, second = room(job, at.FIRST_PHASE), room(job, at.SECOND_PHASE)
    for i in range(n):  # Equal fugacities.
        for j in range(n):
            work[at.FIRST_SLOPES + j] = -first[at.HESSIAN + i * n + j] * first[X + j]
            work[at.SECOND_SLOPES + j] = second[at.HESSIAN + i * n + j] * second[X + j]
        chain(job, first[at.MU_COOLING + i] - second[at.MU_COOLING + i], row)
        row[i] += 1.0
        row[n + FIRST] -= 1.0
        row[n + SECOND] += 1.0
        ideal = tail[FIRST] - tail[SECOND] - work[at.SPLIT + i]
        row[n + 4] = ideal + first[at.MU + i] - second[at.MU + i]
        row = advance(row, VECTOR)

    scale = 1.0 / max(first[at.RHO], second[at.RHO])  # Equal pressures.
    for j in range(n):
        work[at.FIRST_SLOPES + j] = first[at.PRESSURE_C + j] * first[X + j] * first[at.RHO] * scale
        work[at.SECOND_SLOPES + j] = (
            -second[at.PRESSURE_C + j] * second[X + j] * second[at.RHO] * scale
        )
    chain(job, (first[at.PRESSURE_T] - second[at.PRESSURE_T]) * scale, row)
    row[n + 4] = (second[at.PRESSURE] - first[at.PRESSURE]) * scale

    row = advance(row, VECTOR)  # Equal sums of mole fractions.
    for j in range(n):
        work[at.FIRST_SLOPES + j], work[at.SECOND_SLOPES + j] = -first[X + j], second[X + j]
    chain(job, 0.0, row)
    row[n + FIRST] = row[n + SECOND] = 0.0
    row[n + 4] = log(work[at.SUM_X] / work[at.SUM_Y])

    _specify(job, goal.fixed, goal.level, advance(row, VECTOR))
    factor = _specify(job, goal.target, goal.value, advance(row, 2 * VECTOR))
    largest = 0.0
    for i in range(n + 4):
        miss = abs(work[at.MATRIX + i * VECTOR + n + 4])
        largest = miss if not miss <= largest and largest == largest else largest
    return largest, factor


@routine
def _reach(phase: Pointer, step: float) -> float:
    """How far ln rho may move in one step."""
    delta = reduced_density(phase)
    return 0.12 if delta > 1.3 else 4.0 if delta < 0.003 or (delta < 0.3 and step < 0.0) else 0.6


@routine
def _judge(job: Job) -> tuple[float, float]:
    """The size of the step, and how many times too long it is."""
    work, step = job.work, room(job, at.STEP + job.n)
    by_share = step[SECOND_SHARE]
    size = max(abs(step[LOG_T]), abs(step[FIRST]), abs(step[SECOND]), abs(by_share))
    ratio, tail = work[at.FIRST_PHASE + at.RHO] / work[at.SECOND_PHASE + at.RHO], extras(job)
    size = max(size, abs(by_share) * ratio / (1.0 + abs(tail[SECOND_SHARE]) * ratio))  # in ln v
    excess = max(
        abs(step[LOG_T]) / 0.12,
        abs(step[FIRST]) / _reach(room(job, at.FIRST_PHASE), step[FIRST]),
        abs(step[SECOND]) / _reach(room(job, at.SECOND_PHASE), step[SECOND]),
        abs(by_share) / 1.5,
    )
    for i in range(job.n):
        growth = by_share * work[at.LEAN + i]  # of the mass balance's denominator
        size = max(size, abs(work[at.STEP + i]), abs(growth))
        excess = max(excess, abs(work[at.STEP + i]) / 5.0, -growth / 0.95)
    return size, excess


@routine
def _along_step(job: Job, name: int, by_mole: bool) -> tuple[float, float]:
    """A property, and its change along the step."""
    row, change = room(job, at.ROW), 0.0
    value = overall(job, name, by_mole, row)
    for j in range(job.n + 4):
        change += row[j] * job.work[at.STEP + j]
    return value, change


@routine
def _after_step(job: Job, name: int, goal: Goal) -> float:
    if name == goal.fixed or name == goal.target:
        return goal.level if name == goal.fixed else goal.value
    value, change = _along_step(job, name, job.work[at.BY_MOLE] > 0.0)
    return value + change


@routine
def _take_step(job: Job, goal: Goal, share: float) -> None:
    tail = extras(job)
    for j in range(job.n + 4):
        job.work[at.SPLIT + j] += share * job.work[at.STEP + j]
    tail[FIRST_SHARE] -= share * job.work[at.STEP + job.n + SECOND_SHARE]
    for name, value in ((goal.fixed, goal.level), (goal.target, goal.value)):
        if name == QUALITY and share == 1.0 and _is_by_mole(job, name, value):
            tail[SECOND_SHARE], tail[FIRST_SHARE] = value, 1.0 - value


@large_routine
def converge(job: Job, goal: Goal, most_steps: int) -> Found:
    """Newton's method from the job's split. The shares may end outside 0 to 1."""
    sign, last_miss = 0.0, 1.0
    for _ in range(most_steps):
        if not evaluate_split(job):
            break
        w, work = width(job), job.work
        softest = min(work[at.FIRST_PHASE + at.STIFFNESS], work[at.SECOND_PHASE + at.STIFFNESS])
        # Near the critical point even a good guess may lie inside the spinodal.
        if not (softest > 0.0 or abs(w) < 1.0 or work[at.IS_TRACING]):
            break
        miss, _ = _linearise(job, goal)
        if w * sign < 0.0 or not (abs(w) > NARROWEST and miss < 1e6):
            break
        sign = w
        if not solve_linear(room(job, at.MATRIX), job.n + 4, True, room(job, at.STEP)):
            break
        size, excess = _judge(job)
        is_short, is_settled = size < _LAST_STEP * min(abs(w), 1.0), max(miss, last_miss) < 2e-11
        last_miss = miss
        if is_short or is_settled:
            if softest < -1e-9 and not work[at.IS_TRACING]:
                break
            if not is_short:  # The inputs fix it no better; the step is noise.
                for j in range(job.n + 4):
                    job.work[at.STEP + j] = 0.0
            T, p = _after_step(job, TEMPERATURE, goal), _after_step(job, PRESSURE, goal)
            v, u = _after_step(job, VOLUME, goal), _after_step(job, ENERGY, goal)
            s, Q = _after_step(job, ENTROPY, goal), _after_step(job, QUALITY, goal)
            _take_step(job, goal, 1.0)
            return Found(OK, T, p, 1.0 / v, Q, u + p * v, s, u)
        if abs(w) < 2.0 and not work[at.IS_TRACING]:
            excess = max(excess, -_along_step(job, WIDTH, True)[1] / (0.7 * w))
        if not excess < 1e3:
            break
        _take_step(job, goal, 1.0 / max(excess, 1.0))
    return failure(NOT_CONVERGED)


@large_routine
def tangent(job: Job, goal: Goal) -> None:
    """Make the step the split's derivative by the goal's value, at a solution of that goal."""
    evaluate_split(job)
    factor, size = _linearise(job, goal)[1], job.n + 4
    for i in range(size):
        job.work[at.MATRIX + i * VECTOR + size] = factor if i == size - 1 else 0.0
    if not solve_linear(room(job, at.MATRIX), size, True, room(job, at.STEP)):
        for j in range(size):
            job.work[at.STEP + j] = nan


@routine
def slope_of(job: Job, name: int) -> float:
    """The derivative of a property along the `tangent`."""
    return _along_step(job, name, job.work[at.BY_MOLE] > 0.0)[1]


@routine
def is_inside(job: Job) -> bool:
    """Whether both phases are present, give or take rounding."""
    tail = extras(job)
    vapor_volume = tail[SECOND_SHARE] * exp(tail[FIRST] - tail[SECOND])
    return min(tail[FIRST_SHARE], vapor_volume) >= -_SHARE_FUZZ


@routine
def _between(name: int, start: float, end: float, share: float) -> float:
    if share == 1.0:
        return end
    if name <= PRESSURE or name == VOLUME:
        return start * exp(share * log(end / start))
    return start + share * (end - start)


@large_routine
def follow(job: Job, goal: Goal, persistent: bool) -> Found:
    """From the job's split, which is an equilibrium, to the goal, in steps as short as need be.

    Unless it is `persistent`, it gives up where the way leaves the dome.
    """
    by_mole, row = job.work[at.BY_MOLE] > 0.0, room(job, at.ROW)
    evaluate_split(job)
    level, value = overall(job, goal.fixed, by_mole, row), overall(job, goal.target, by_mole, row)
    done, stride = 0.0, 1.0
    for _ in range(150 if persistent else 12):
        copy_split(job, at.SPLIT, at.SAVED)
        share = min(done + stride, 1.0)
        here = Goal(
            goal.fixed,
            _between(goal.fixed, level, goal.level, share),
            goal.target,
            _between(goal.target, value, goal.value, share),
        )
        state = converge(job, here, 12)
        if state.status == OK and is_inside(job):
            if share == 1.0:
                return state
            if state.T < 0.95 * job.model[T_LOWEST]:
                return failure(BELOW_T_MIN)
            done, stride = share, 2.0 * stride
            continue
        copy_split(job, at.SAVED, at.SPLIT)
        if state.status == OK and not persistent:
            return failure(NO_SOLUTION)
        stride = 0.3 * (share - done)
        if stride < 1e-4 * done or stride < 1e-12:
            break
    return failure(NOT_CONVERGED)


@routine
def swap_phases(job: Job) -> None:
    tail = extras(job)
    for i in range(job.n):
        job.work[at.SPLIT + i] = -job.work[at.SPLIT + i]
    tail[FIRST], tail[SECOND] = tail[SECOND], tail[FIRST]
    tail[FIRST_SHARE], tail[SECOND_SHARE] = tail[SECOND_SHARE], tail[FIRST_SHARE]


@routine
def remember(job: Job, state: Found) -> None:
    """A list of roots has no room for their phases, so they are kept here under T and rho."""
    count = int(job.work[at.REMEMBERED_COUNT])
    record = room(job, at.MEMORY + count % at.REMEMBERED * VECTOR)
    record[0], record[1] = state.T, state.rho
    copy(room(job, at.SPLIT), advance(record, 2), job.n + SPLIT_EXTRA)
    job.work[at.REMEMBERED_COUNT] = count + 1


@routine
def recall(job: Job, state: Found) -> bool:
    for index in range(min(int(job.work[at.REMEMBERED_COUNT]), at.REMEMBERED)):
        record = room(job, at.MEMORY + index * VECTOR)
        if record[0] == state.T and record[1] == state.rho:
            copy(advance(record, 2), room(job, at.SPLIT), job.n + SPLIT_EXTRA)
            return True
    return False


@routine
def sample_of(
    job: Job, state: Found, way: Goal, goal: Goal, place: float, rate: float, has_root: bool
) -> Sample:
    """A two-phase state on a path where `way.value` changes at this rate with the parameter.

    With `has_root` a root is known to be near, and is sought directly from further away.
    """
    if state.status != OK:
        return Sample(place, nan, nan, state)
    tangent(job, way)
    miss, slope = property_of(state, goal.target) - goal.value, slope_of(job, goal.target) * rate
    # Near the critical point a path is too noisy to be searched to the end.
    square = width(job) * width(job)
    noise = min(2e-13 / (square * square), 2e-5) if has_root else 0.0
    off = abs(miss) / job_scale(job, goal.target, goal.value)
    if off < _NEARLY:
        remember(job, state)
    if off < max(noise, _NEARLY):
        exact = converge(job, goal, 5)
        is_near = abs(exact.T / state.T - 1.0) + abs(exact.rho / state.rho - 1.0) < 1e-4
        if exact.status == OK and is_near and is_inside(job):
            state, miss = exact, 0.0
            remember(job, state)
    return Sample(place, miss, slope, state)
