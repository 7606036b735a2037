"""The critical point (Heidemann and Khalil, 1980).

There the Helmholtz energy's Hessian in the concentrations has an eigenvalue 0, and its cubic form
along that eigenvector vanishes too.
"""

from taudelta.machine.jit import Pointer, advance, entry, exp, large_routine, routine, sqrt
from taudelta.mixture import layout
from taudelta.mixture.compiled import job as at
from taudelta.mixture.compiled.job import VECTOR, Job, X, components, job_of, new_work, room
from taudelta.mixture.compiled.linear import solve_linear
from taudelta.mixture.compiled.phase import evaluate, normalise

_NUDGE = 2e-5


@large_routine
def _curvature(job: Job, T: float, rho: float, nudge: float) -> float:
    """The Hessian's quadratic form along the job's descent, a change of ln c, a nudge that way."""
    phase, way, z = room(job, at.TRIAL), room(job, at.DESCENT), components(job, layout.C_FRACTION)
    for i in range(job.n):
        phase[X + i] = z[i] * (1.0 + nudge * way[i])
    growth = normalise(job, phase)
    evaluate(job, phase, T, rho * growth)
    total = 0.0
    for i in range(job.n):
        row = advance(phase, at.HESSIAN + i * job.n)
        coupled = z[i] * way[i] / phase[X + i]
        for j in range(job.n):
            coupled += row[j] * z[j] * way[j]
        total += z[i] * way[i] * coupled
    return total / growth


@large_routine
def criticality(job: Job, T: float, rho: float) -> tuple[float, float]:
    """The eigenvalue nearest 0, and the cubic form. The job's descent becomes the eigenvector."""
    n, way, matrix = job.n, room(job, at.DESCENT), room(job, at.MATRIX)
    z, volumes = components(job, layout.C_FRACTION), components(job, layout.C_VOLUME)
    for i in range(n):
        way[i] = 1.0
    _curvature(job, T, rho, 0.0)
    for _ in range(8):  # Inverse iteration, shifted so that it stays regular at the solution.
        for i in range(n):
            for j in range(n):
                coupling = job.work[at.TRIAL + at.HESSIAN + i * n + j] * z[j]
                matrix[i * VECTOR + j] = coupling + (1.0 + 1e-7) * (i == j)
            matrix[i * VECTOR + n] = way[i]
        solve_linear(matrix, n, True, way)
        size = packing = 0.0
        for i in range(n):
            size, packing = size + z[i] * way[i] * way[i], packing + z[i] * volumes[i] * way[i]
        for i in range(n):
            way[i] /= sqrt(size) if packing > 0.0 else -sqrt(size)
    cubic = (_curvature(job, T, rho, _NUDGE) - _curvature(job, T, rho, -_NUDGE)) / (2.0 * _NUDGE)
    return _curvature(job, T, rho, 0.0), cubic


@routine
def _newton(job: Job, point: Pointer) -> bool:
    for _ in range(40):
        T, rho = point[0], point[1]
        a, b = criticality(job, T, rho)
        a_T, b_T = criticality(job, T * (1.0 + 1e-5), rho)
        a_rho, b_rho = criticality(job, T, rho * (1.0 + 1e-4))
        a_T, b_T, a_rho, b_rho = a_T - a, b_T - b, a_rho - a, b_rho - b
        inverse = 1.0 / (a_T * b_rho - a_rho * b_T)
        by_T, by_rho = (
            (b * a_rho - a * b_rho) * inverse * 1e-5,
            (a * b_T - b * a_T) * inverse * 1e-4,
        )
        damping = 1.0 / max(abs(by_T) / 0.02, abs(by_rho) / 0.05, 1.0)
        point[0], point[1] = T * exp(by_T * damping), rho * exp(by_rho * damping)
        if abs(by_T) + abs(by_rho) < 2e-8:
            return True
    return False


@entry
def find_critical(model: Pointer, point: Pointer) -> int:
    """Newton's method from the T and molar density in `point`. Returns whether it converged."""
    return _newton(job_of(model, new_work()), point)
