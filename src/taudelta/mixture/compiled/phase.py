"""One phase of any composition: alpha^r with its derivatives by the concentrations; its density."""

from math import inf, nan

from taudelta.equilibrium.layout import GAS
from taudelta.kernel.compiled import helmholtz
from taudelta.machine.jit import Pointer, advance, exp, large_routine, log, pick, routine
from taudelta.mixture import layout
from taudelta.mixture.compiled import job as at
from taudelta.mixture.compiled.job import VECTOR, Job, X, components, room, table

_TRACE = 1e-100  # The reducing function of a pair that is absent is 0/0.


@routine
def normalise(job: Job, phase: Pointer) -> float:
    """Turn amounts into mole fractions. The result is their sum."""
    total = 0.0
    for i in range(job.n):
        total += phase[X + i]
    factor = 1.0 / total
    for i in range(job.n):
        phase[X + i] = max(phase[X + i] * factor, _TRACE)
    return total


@routine
def _function(job: Job, index: int) -> Pointer:
    return advance(job.model, int(table(job, layout.FUNCTIONS)[index]))


@large_routine
def _compose(job: Job, phase: Pointer) -> None:
    """The reducing state, and each function's weight in alpha^r."""
    x, weights, pair = advance(phase, X), room(job, at.WEIGHTS), table(job, layout.PAIRS)
    temperatures, volumes = components(job, layout.C_T), components(job, layout.C_VOLUME)
    for k in range(job.n, int(job.mixture[layout.FUNCTION_COUNT])):
        weights[k] = 0.0
    T = v = 0.0
    for i in range(job.n):
        weights[i] = x[i]
        T += x[i] * x[i] * temperatures[i]
        v += x[i] * x[i] * volumes[i]
        for j in range(i + 1, job.n):
            cubic = x[i] * x[j] * (x[i] + x[j])
            T += pair[layout.P_T_CROSS] * cubic / (pair[layout.P_T_BETA] * x[i] + x[j])
            v += pair[layout.P_V_CROSS] * cubic / (pair[layout.P_V_BETA] * x[i] + x[j])
            weights[int(pair[layout.P_FUNCTION])] += x[i] * x[j] * pair[layout.P_F]
            pair = advance(pair, layout.PAIR_SIZE)
    phase[at.T_REDUCING], phase[at.V_REDUCING] = T, v


@routine
def _cross(
    a: float, b: float, beta: float, size: float
) -> tuple[float, float, float, float, float]:
    """The derivatives of size a b (a + b) / (beta a + b) by a, b, a a, a b and b b."""
    inverse = 1.0 / (beta * a + b)
    r = (a + b) * inverse
    r_a, r_b = (1.0 - r * beta) * inverse, (1.0 - r) * inverse
    product = a * b * inverse
    return (
        size * b * (r + a * r_a),
        size * a * (r + b * r_b),
        size * 2.0 * r_a * (b - beta * product),
        size * (r + a * r_a + b * r_b - product * (r_a + beta * r_b)),
        size * 2.0 * r_b * (a - product),
    )


@large_routine
def evaluate(job: Job, phase: Pointer, T: float, rho: float) -> None:
    """Fill the record of a phase whose mole fractions are set."""
    _compose(job, phase)
    n, x, weights, alphas = job.n, advance(phase, X), room(job, at.WEIGHTS), room(job, at.ALPHAS)
    tau, delta = phase[at.T_REDUCING] / T, rho * phase[at.V_REDUCING]
    A = A_t = A_d = A_tt = A_td = A_dd = 0.0
    for k in range(int(job.mixture[layout.FUNCTION_COUNT])):
        a00, a01, a10, a02, a11, a20 = helmholtz.residual_second(_function(job, k), tau, delta)
        alphas[3 * k], alphas[3 * k + 1], alphas[3 * k + 2] = a00, a10, a01
        w = weights[k]
        A, A_t, A_d = A + w * a00, A_t + w * a10, A_d + w * a01
        A_tt, A_td, A_dd = A_tt + w * (a10 + a20), A_td + w * a11, A_dd + w * (a01 + a02)

    # G_i = sum_j x_j F_ij alpha_ij, with its t and d; and dY/dx_i of both reducing functions.
    G = room(job, at.SCRATCH)
    G_t, G_d = advance(G, VECTOR), advance(G, 2 * VECTOR)
    by_T, by_v = advance(G, 3 * VECTOR), advance(G, 4 * VECTOR)
    hessian = advance(phase, at.HESSIAN)
    temperatures, volumes = components(job, layout.C_T), components(job, layout.C_VOLUME)
    per_T, per_v = 1.0 / phase[at.T_REDUCING], 1.0 / phase[at.V_REDUCING]
    k_T, k_v, packing = A_t * per_T, A_d * per_v, 0.0
    for i in range(n):
        G[i] = G_t[i] = G_d[i] = 0.0
        by_T[i], by_v[i] = 2.0 * x[i] * temperatures[i], 2.0 * x[i] * volumes[i]
        hessian[i * n + i] = 2.0 * (k_T * temperatures[i] + k_v * volumes[i])
        packing += x[i] * volumes[i]
    pair = table(job, layout.PAIRS)
    total = total_t = total_d = 0.0
    for i in range(n):
        for j in range(i + 1, n):
            t = _cross(x[i], x[j], pair[layout.P_T_BETA], pair[layout.P_T_CROSS])
            v = _cross(x[i], x[j], pair[layout.P_V_BETA], pair[layout.P_V_CROSS])
            F, alpha = pair[layout.P_F], advance(alphas, 3 * int(pair[layout.P_FUNCTION]))
            f, f_t, f_d, both = F * alpha[0], F * alpha[1], F * alpha[2], x[i] * x[j]
            by_T[i], by_T[j] = by_T[i] + t[0], by_T[j] + t[1]
            by_v[i], by_v[j] = by_v[i] + v[0], by_v[j] + v[1]
            hessian[i * n + i] += k_T * t[2] + k_v * v[2]
            hessian[i * n + j] = k_T * t[3] + k_v * v[3] + f
            hessian[j * n + j] += k_T * t[4] + k_v * v[4]
            G[i], G_t[i], G_d[i] = G[i] + x[j] * f, G_t[i] + x[j] * f_t, G_d[i] + x[j] * f_d
            G[j], G_t[j], G_d[j] = G[j] + x[i] * f, G_t[j] + x[i] * f_t, G_d[j] + x[i] * f_d
            total, total_t, total_d = total + both * f, total_t + both * f_t, total_d + both * f_d
            pair = advance(pair, layout.PAIR_SIZE)

    # From here on by_T and by_v are rho d(ln tau)/dc_i and rho d(ln delta)/dc_i.
    cooling, squeezing = advance(phase, at.MU_COOLING), advance(G, 5 * VECTOR)
    for i in range(n):
        a, b = by_T[i] * per_T - 2.0, by_v[i] * per_v - 1.0
        by_T[i], by_v[i] = a, b
        G_t[i] += alphas[3 * i + 1] - total_t
        G_d[i] += alphas[3 * i + 2] - total_d
        phase[at.MU + i] = alphas[3 * i] + G[i] - total + A_t * a + A_d * b
        cooling[i], squeezing[i] = G_t[i] + A_tt * a + A_td * b, G_d[i] + A_td * a + A_dd * b
        phase[at.PRESSURE_C + i] = 1.0
    for i in range(n):
        a, b = by_T[i], by_v[i]
        for j in range(i, n):
            value = hessian[i * n + j] + 2.0 * total - G[i] - G[j]
            value += cooling[i] * by_T[j] + squeezing[i] * by_v[j] + G_t[j] * a + G_d[j] * b
            value += A_t * (2.0 - (a + 2.0) * (by_T[j] + 2.0))
            value += A_d * (1.0 - (b + 1.0) * (by_v[j] + 1.0))
            hessian[i * n + j] = hessian[j * n + i] = value
            phase[at.PRESSURE_C + j] += x[i] * value
            if j > i:
                phase[at.PRESSURE_C + i] += x[j] * value
    phase[at.RHO], phase[at.PACKING] = rho, rho * packing
    phase[at.PRESSURE], phase[at.PRESSURE_T] = rho * (1.0 + A_d), -rho * A_td
    phase[at.STIFFNESS] = 1.0 + A_d + A_dd
    phase[at.A], phase[at.A_T], phase[at.A_TT] = A, A_t, A_tt


@routine
def _isotherm(job: Job, tau: float, delta: float) -> tuple[float, float]:
    """delta Z and its slope, for the composition that was last composed."""
    weights = room(job, at.WEIGHTS)
    Z = slope = 1.0
    for k in range(int(job.mixture[layout.FUNCTION_COUNT])):
        if abs(weights[k]) > 1e-20:
            _, r01, r02, _ = helmholtz.residual_delta(_function(job, k), tau, delta)
            Z += weights[k] * r01
            slope += weights[k] * (2.0 * r01 + r02)
    return delta * Z, slope


@large_routine
def _along_branch(job: Job, tau: float, wanted: float, delta: float, concave: bool) -> float:
    """Newton's method in steps too short to leave the branch; NaN if it ends short of `wanted`."""
    low, high, reach = 0.0, inf, 0.5 if tau < 0.9 else 0.15
    for _ in range(100):
        found, slope = _isotherm(job, tau, delta)
        if not slope > 0.0 or (
            concave and (found > 1.001 * wanted or slope * delta > 1.001 * found)
        ):
            break
        low, high = (low, delta) if found > wanted else (delta, high)
        step = (wanted - found) / slope
        if abs(step) < 1e-7 * delta * min(slope, 1.0) or high - low < 1e-15 * delta:
            return delta + step
        delta += min(max(step, -reach), reach)
        if not low < delta < high:
            delta = 0.5 * (low + high)
    return nan


@large_routine
def density(job: Job, phase: Pointer, T: float, p: float, side: int, near: float) -> float:
    """The molar density on the outermost branch of a side, or NaN.

    Isotherms have further loops inside the dome, whose states look stable and mean nothing.
    `near` is the reduced density of a like phase on that side, or 0.
    """
    _compose(job, phase)
    tau, v = phase[at.T_REDUCING] / T, phase[at.V_REDUCING]
    wanted = p * v / (layout.GAS_CONSTANT * T)
    if near > 0.0 and (tau < 1.0 or side != GAS):
        delta = _along_branch(job, tau, wanted, near, False)
        if delta == delta:
            return delta / v
    if side == GAS or tau < 0.9:
        return _along_branch(job, tau, wanted, min(wanted, 0.1), tau > 1.1) / v if p > 0.0 else nan
    # A little denser than Guggenheim's rule has the saturated liquid.
    cooled = max(1.0 - 1.0 / tau, 0.02)
    start = 1.08 * (1.0 + 2.0 * exp(log(cooled) / 3.0) + 0.75 * cooled)
    for index in range(5):
        factor = pick((1.0, 1.1, 0.9, 1.2, 0.8), index)
        found, slope = _isotherm(job, tau, start * factor)
        if found > 0.0 and slope > 0.0:
            return _along_branch(job, tau, wanted, start * factor, False) / v
    return nan


@routine
def reduced_density(phase: Pointer) -> float:
    return phase[at.RHO] * phase[at.V_REDUCING]


@routine
def is_liquid(phase: Pointer, T: float) -> bool:
    """Whether it is a liquid on its own account, and not merely the denser of two phases."""
    return T < phase[at.T_REDUCING] and reduced_density(phase) > 1.4


@routine
def log_fugacity(phase: Pointer, i: int) -> float:
    """ln(f_i / (R T))"""
    return log(phase[X + i] * phase[at.RHO]) + phase[at.MU + i]
