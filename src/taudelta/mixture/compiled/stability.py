"""The tangent-plane test (Michelsen, 1982): would any other phase lower the Gibbs energy?"""

from math import inf

from taudelta.equilibrium.layout import GAS, LIQUID
from taudelta.machine.jit import Pointer, exp, large_routine, routine
from taudelta.mixture import layout
from taudelta.mixture.compiled import job as at
from taudelta.mixture.compiled.job import VECTOR, Job, X, components, copy, room, trust_at
from taudelta.mixture.compiled.linear import solve_linear
from taudelta.mixture.compiled.phase import (
    density,
    evaluate,
    log_fugacity,
    normalise,
    reduced_density,
)

_TOLERANCE = 2e-9  # A distance, over R T, that is within the error of the fugacities.


@routine
def place(job: Job, phase: Pointer, T: float, p: float, side: int, near: float) -> int:
    """Evaluate a phase at T and p: on this side, else on the other. Returns the side, or 0."""
    rho = density(job, phase, T, p, side, near)
    if rho != rho:
        side = GAS if side == LIQUID else LIQUID
        rho = density(job, phase, T, p, side, 0.0)
    if rho != rho:
        return 0
    evaluate(job, phase, T, rho)
    return side


@routine
def _newton_step(job: Job, trial: Pointer) -> bool:
    """In ln x at constant T and p; there is none where the Gibbs energy is not convex."""
    n, matrix = job.n, room(job, at.MATRIX)
    for i in range(n):
        swelling = trial[at.PRESSURE_C + i] / trial[at.STIFFNESS]
        for j in range(n):
            coupling = trial[at.HESSIAN + i * n + j] - swelling * trial[at.PRESSURE_C + j]
            matrix[i * VECTOR + j] = (coupling + 1.0) * trial[X + j] + (i == j)
        matrix[i * VECTOR + n] = -job.work[at.EXCESS + i]
    return solve_linear(matrix, n, False, room(job, at.DESCENT))


@large_routine
def _descend(job: Job, T: float, p: float, side: int, near: float) -> float:
    """The tangent-plane distance in the minimum that the trial phase runs into."""
    work, n, trial = job.work, job.n, room(job, at.TRIAL)
    last, share = inf, 1.0
    for count in range(120):
        normalise(job, trial)
        found = place(job, trial, T, p, side, near)
        mean = 0.0
        for i in range(n):
            work[at.EXCESS + i] = log_fugacity(trial, i) - work[at.TARGET + i]
            mean += trial[X + i] * work[at.EXCESS + i]
        distance = mean - (trial[at.PRESSURE] - p / (layout.GAS_CONSTANT * T)) / trial[at.RHO]
        if not (found and distance <= last + 1e-10):  # It went too far.
            share *= 0.4
            if count == 0 or share < 1e-3:
                break
        else:
            side, near = found, reduced_density(trial)
            largest = 0.0
            for i in range(n):
                work[at.EXCESS + i] -= mean
                if trial[X + i] > 1e-90 or work[at.EXCESS + i] < 0.0:
                    largest = max(largest, abs(work[at.EXCESS + i]))
            is_convex = count > 0 and _newton_step(job, trial)
            if largest < 1e-7 or (is_convex and largest < 0.02 and largest < 0.2 * abs(distance)):
                return distance
            stride = 0.0
            for i in range(n):
                if not is_convex:
                    work[at.DESCENT + i] = -work[at.EXCESS + i] * (1.0 + 0.5 * (count > 4) * count)
                stride = max(stride, abs(work[at.DESCENT + i]))
            last, share = distance, min(1.0, (largest + 0.7) / stride)
            copy(room(job, at.TRIAL + X), room(job, at.PREVIOUS), n)
        for i in range(n):
            trial[X + i] = work[at.PREVIOUS + i] * exp(min(share * work[at.DESCENT + i], 600.0))
    if last < -_TOLERANCE:
        copy(room(job, at.PREVIOUS), room(job, at.TRIAL + X), n)
        place(job, trial, T, p, side, near)
    return last


@large_routine
def is_stable(job: Job, phase: Pointer, T: float, p: float) -> bool:
    """Whether an evaluated phase is stable. If not, the trial phase is one that would form.

    The trials start from the ideal gas with its fugacities, on both sides; from the overall
    composition as a liquid; and from each pure liquid. Where the envelope folds, isotherms may have
    a real branch between their outermost ones, and the first trial starts on that.
    """
    work, n, z = job.work, job.n, components(job, layout.C_FRACTION)
    for i in range(n):
        work[at.TARGET + i] = log_fugacity(phase, i)
    third = max(-trust_at(job, T), 0.0)
    for start in range(-4 if third else -3, n):
        for i in range(n):
            if start == -3 or start == -2:
                work[at.TRIAL + X + i] = exp(work[at.TARGET + i])
            else:
                work[at.TRIAL + X + i] = z[i] if start < 0 else 1.0 if i == start else 1e-25 * z[i]
        side, near = GAS if start == -3 else LIQUID, third if start == -4 else 0.0
        if _descend(job, T, p, side, near) < -_TOLERANCE:
            return False
    return True


@large_routine
def would_freeze(job: Job, phase: Pointer, T: float, p: float) -> bool:
    """Whether a component would condense that has no liquid to be tried, as it is far too cold.

    Its vapor pressure is then only estimated, by Wilson's equation for a typical fluid.
    """
    T_c, v_c = components(job, layout.C_T), components(job, layout.C_VOLUME)
    for i in range(job.n):
        condenses = exp(log_fugacity(phase, i) + 7.0 * (T_c[i] / T - 1.0)) * v_c[i] > 0.1
        if T < 0.5 * T_c[i] and condenses:
            for j in range(job.n):
                job.work[at.TRIAL + X + j] = 1.0 if j == i else 1e-25
            if not density(job, room(job, at.TRIAL), T, p, LIQUID, 0.0) > 1.0 / v_c[i]:
                return True
    return False


@routine
def is_outermost(job: Job, phase: Pointer, T: float, p: float, side: int) -> bool:
    """Whether an evaluated phase lies on the outermost branch of a side of its isotherm."""
    off = abs(density(job, phase, T, p, side, 0.0) / phase[at.RHO] - 1.0)
    return off * min(phase[at.STIFFNESS], 1.0) < 1e-6


@routine
def is_real(job: Job, phase: Pointer, T: float, p: float) -> bool:
    side = LIQUID if reduced_density(phase) > 1.0 else GAS
    return is_outermost(job, phase, T, p, side) or is_outermost(job, phase, T, p, 3 - side)
