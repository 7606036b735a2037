"""The job's split: its two phases, its overall properties, and their gradients by its unknowns.

The unknowns are ln K, ln T, both ln rho and the second phase's share. The mole fractions follow
from the mass balance, x_i = z_i / (1 - share + share K_i).
"""

from taudelta.equilibrium.compiled.states import equation_of
from taudelta.equilibrium.layout import (
    ENTHALPY,
    ENTROPY,
    PRESSURE,
    QUALITY,
    TEMPERATURE,
    VOLUME,
)
from taudelta.kernel import layout as kernel
from taudelta.kernel.compiled import helmholtz
from taudelta.machine.jit import Pointer, advance, exp, large_routine, log, routine
from taudelta.mixture import layout
from taudelta.mixture.compiled import job as at
from taudelta.mixture.compiled.job import Job, X, components, room
from taudelta.mixture.compiled.phase import evaluate, normalise
from taudelta.mixture.layout import FIRST, FIRST_SHARE, LOG_T, SECOND, SECOND_SHARE, WIDTH


@routine
def extras(job: Job) -> Pointer:
    """What follows ln K in the split."""
    return room(job, at.SPLIT + job.n)


@large_routine
def evaluate_split(job: Job) -> bool:
    """Fill both phases' records. False if the shares are such that there are none."""
    work, tail, z = job.work, extras(job), components(job, layout.C_FRACTION)
    first, second = room(job, at.FIRST_PHASE), room(job, at.SECOND_PHASE)
    for i in range(job.n):
        K = exp(work[at.SPLIT + i])
        inverse = 1.0 / (tail[FIRST_SHARE] + tail[SECOND_SHARE] * K)
        if not inverse > 0.0:
            return False
        first[X + i], second[X + i] = z[i] * inverse, z[i] * inverse * K
        work[at.IN_FIRST + i] = tail[FIRST_SHARE] * inverse
        work[at.IN_SECOND + i] = tail[SECOND_SHARE] * inverse * K
        work[at.LEAN + i] = (K - 1.0) * inverse
    work[at.SUM_X], work[at.SUM_Y] = normalise(job, first), normalise(job, second)
    T = exp(tail[LOG_T])
    evaluate(job, first, T, exp(tail[FIRST]) * work[at.SUM_X])
    evaluate(job, second, T, exp(tail[SECOND]) * work[at.SUM_Y])
    return True


@routine
def width(job: Job) -> float:
    return log(job.work[at.FIRST_PHASE + at.PACKING] / job.work[at.SECOND_PHASE + at.PACKING])


@routine
def chain(job: Job, by_log_T: float, row: Pointer) -> None:
    """A gradient by the unknowns, from the job's slopes by ln c_i of each phase."""
    work, n = job.work, job.n
    by_first = by_second = by_share = 0.0
    for j in range(n):
        a, b = work[at.FIRST_SLOPES + j], work[at.SECOND_SLOPES + j]
        row[j] = work[at.IN_FIRST + j] * b - work[at.IN_SECOND + j] * a
        by_first, by_second = by_first + a, by_second + b
        by_share -= work[at.LEAN + j] * (a + b)
    row[n + LOG_T], row[n + SECOND_SHARE] = by_log_T, by_share
    row[n + FIRST], row[n + SECOND] = by_first, by_second


@routine
def _per_mole(job: Job, phase: Pointer, name: int, slopes: Pointer) -> tuple[float, float]:
    """A phase's part of an additive property, and its slope by ln T; per R T, or R for s.

    `slopes` gets the derivatives by c_i of that part per volume. Of the ideal gas, only what
    depends on the concentrations is included.
    """
    n, rho = job.n, phase[at.RHO]
    value, by_log_T = phase[at.A_T], phase[at.A_T] - phase[at.A_TT]
    for i in range(n):
        slopes[i] = 0.0 if name == VOLUME else phase[at.MU_COOLING + i]
    if name == VOLUME:
        return 1.0 / rho, 0.0
    if name == ENTHALPY:
        for i in range(n):
            slopes[i] += phase[at.PRESSURE_C + i]
        value += phase[at.PRESSURE] / rho
        by_log_T += (phase[at.PRESSURE] + phase[at.PRESSURE_T]) / rho
    elif name == ENTROPY:
        value -= phase[at.A]
        ratios = components(job, layout.C_GAS_RATIO)
        for i in range(n):
            log_c = log(phase[X + i] * rho)
            value -= phase[X + i] * ratios[i] * log_c
            slopes[i] -= phase[at.MU + i] + ratios[i] * (log_c + 1.0)
    return value, by_log_T


@routine
def _weighted(job: Job, phase: Pointer, field: int, slopes: Pointer) -> float:
    """The mean of a field of the components, which `slopes` gets."""
    values, mean = components(job, field), 0.0
    for i in range(job.n):
        slopes[i] = values[i]
        mean += values[i] * phase[X + i]
    return mean


@routine
def _scale_slopes(job: Job, a: float, b: float) -> None:
    """From derivatives by c_i to these multiples of x_i times them."""
    for i in range(job.n):
        job.work[at.FIRST_SLOPES + i] *= a * job.work[at.FIRST_PHASE + X + i]
        job.work[at.SECOND_SLOPES + i] *= b * job.work[at.SECOND_PHASE + X + i]


@routine
def _ideal_part(job: Job, name: int, T: float) -> tuple[float, float]:
    """What `_per_mole` leaves out. It is the same however the moles are shared."""
    work, equation = job.work, equation_of(job.model)
    if work[at.IDEAL_T] != T:
        a00, a10, a20, _, _ = helmholtz.ideal_fourth(equation, equation[kernel.T_REDUCING] / T, 1.0)
        work[at.IDEAL_T], work[at.IDEAL_A], work[at.IDEAL_U], work[at.IDEAL_CV] = T, a00, a10, -a20
    if name == ENTROPY:
        base = job.mixture[layout.ENTROPY_BASE]
        return work[at.IDEAL_U] - work[at.IDEAL_A] + base, work[at.IDEAL_CV]
    return work[at.IDEAL_U], work[at.IDEAL_CV]


@large_routine
def overall(job: Job, name: int, by_mole: bool, row: Pointer) -> float:
    """An input or the WIDTH of the evaluated split. `row` gets its gradient."""
    work, n, tail = job.work, job.n, extras(job)
    first, second = room(job, at.FIRST_PHASE), room(job, at.SECOND_PHASE)
    first_slopes, second_slopes = room(job, at.FIRST_SLOPES), room(job, at.SECOND_SLOPES)
    T, R, M = exp(tail[LOG_T]), layout.GAS_CONSTANT, job.mixture[layout.MOLAR_MASS]
    if name == TEMPERATURE or (name == QUALITY and by_mole) or name >= layout.UNKNOWN:
        place = n + (SECOND_SHARE if name == QUALITY else LOG_T)
        place = name - layout.UNKNOWN if name >= layout.UNKNOWN else place
        for j in range(n + FIRST_SHARE):
            row[j] = 0.0
        row[place] = T if name == TEMPERATURE else 1.0
        return T if name == TEMPERATURE else work[at.SPLIT + place]
    if name == WIDTH:
        a = _weighted(job, first, layout.C_VOLUME, first_slopes)
        b = _weighted(job, second, layout.C_VOLUME, second_slopes)
        _scale_slopes(job, 1.0 / a, -1.0 / b)
        chain(job, 0.0, row)
        return width(job)
    if name == PRESSURE:  # A liquid's own is mostly rounding.
        thinner = second if first[at.PACKING] > second[at.PACKING] else first
        for i in range(n):
            first_slopes[i] = second_slopes[i] = thinner[at.PRESSURE_C + i]
        factor = R * T * thinner[at.RHO]
        is_second = first[at.PACKING] > second[at.PACKING]
        _scale_slopes(job, 0.0 if is_second else factor, factor if is_second else 0.0)
        chain(job, R * T * (thinner[at.PRESSURE] + thinner[at.PRESSURE_T]), row)
        return R * T * thinner[at.PRESSURE]

    ideal = ideal_slope = a = a_slope = b_slope = 0.0
    unit = (1.0 if name <= VOLUME else R if name == ENTROPY else R * T) / M
    in_first, in_second = unit * work[at.SUM_X], unit * work[at.SUM_Y]
    if name == QUALITY:
        b = _weighted(job, second, layout.C_MOLAR_MASS, second_slopes)
        for i in range(n):
            first_slopes[i] = 0.0
    else:
        a, a_slope = _per_mole(job, first, name, first_slopes)
        b, b_slope = _per_mole(job, second, name, second_slopes)
        if name != VOLUME:
            ideal, ideal_slope = _ideal_part(job, name, T)
    of_first, of_second = in_first * tail[FIRST_SHARE], in_second * tail[SECOND_SHARE]
    _scale_slopes(job, of_first, of_second)
    chain(job, of_first * a_slope + of_second * b_slope + unit * ideal_slope, row)
    gradient = advance(row, n)
    gradient[FIRST] -= of_first * a
    gradient[SECOND] -= of_second * b
    gradient[SECOND_SHARE] += in_second * b - in_first * a
    return of_first * a + of_second * b + unit * ideal
