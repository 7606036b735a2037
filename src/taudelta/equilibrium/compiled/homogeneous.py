"""Solvers for one homogeneous phase: density from T and p, and Newton's method for any pair."""

from math import inf, nan

from taudelta.equilibrium import layout
from taudelta.equilibrium.compiled.bounds import density_limit
from taudelta.equilibrium.compiled.dome import DOME_FUZZ, boundaries
from taudelta.equilibrium.compiled.states import (
    Found,
    Goal,
    equation_of,
    failure,
    gradient,
    single_phase,
    with_least_pressure,
    with_status,
)
from taudelta.equilibrium.layout import PRESSURE, RHO_CRITICAL, T_CRITICAL
from taudelta.kernel.compiled.properties import Point, point_at, pressure_at
from taudelta.kernel.layout import GAS_CONSTANT
from taudelta.machine.jit import Pointer, exp, large_routine, routine

# The square of a relative step this small is below rounding, so the step needs no new evaluation.
_LAST_STEP = 5e-9


@routine
def _moved(point: Point, by_T: float, by_rho: float) -> Point:
    """The point after a tiny step in ln T and ln rho."""
    T, rho, pv, u, s, cv, stiffness, heating = point
    return Point(
        T + T * by_T,
        rho + rho * by_rho,
        pv + heating * by_T + (stiffness - pv) * by_rho,
        u + cv * T * by_T + (pv - heating) * by_rho,
        s + cv * by_T - heating / T * by_rho,
        cv,
        stiffness,
        heating,
    )


@routine
def _solve_density(
    model: Pointer, T: float, p: float, low: float, high: float, rho: float
) -> tuple[Point, bool]:
    """Halley's method in a bracket. If the branch ends short of p: its end, and False."""
    equation = equation_of(model)
    dense = 1.5 * model[RHO_CRITICAL]
    for _ in range(200):
        pressure, slope, curvature = pressure_at(equation, T, rho)
        excess = pressure - p
        if excess > 0.0 or (slope <= 0.0 and rho > dense) or excess != excess:
            high = rho
        else:
            low = rho
        step, bend = -excess / slope, abs(curvature / slope)
        step /= min(max(1.0 + 0.5 * step * curvature / (rho * slope), 0.5), 4.0)
        # A short reach keeps the step from jumping to a spurious branch at high density.
        following = min(rho + step, max(1.2 * rho, dense))
        if not (slope > 0.0 and low <= following <= high):
            following = min(0.5 * (low + high), max(1.2 * rho, dense))
        elif abs(step) * (1.0 + 0.1 * bend) < 4e-3 * rho:
            point = point_at(equation, T, following)
            last = (p / following - point.pv) / point.stiffness
            if last * last * (1.0 + bend) < 1e-14:
                return _moved(point, 0.0, last), True
        if high - low <= 4e-16 * low:
            break
        rho = following
    point = point_at(equation, T, rho)
    return point, abs(point.pv - p / rho) <= 1e-9 * equation[GAS_CONSTANT] * T


@routine
def compress(
    model: Pointer, T: float, p: float, edge_p: float, edge_rho: float, side: int
) -> tuple[Point, bool]:
    """The point at T and p, on the side of the dome whose edge is given; ignored from Tc up."""
    equation = equation_of(model)
    ideal = p / (equation[GAS_CONSTANT] * T)
    if ideal < 1e-100:
        return point_at(equation, T, ideal), True
    if T >= model[T_CRITICAL]:
        if T == model[T_CRITICAL] and p == model[layout.P_CRITICAL]:
            return point_at(equation, T, model[RHO_CRITICAL]), True
        low, high, guess = 0.0, inf, min(ideal, 1.7 * model[RHO_CRITICAL])
    elif side == layout.LIQUID:
        low, high, guess = edge_rho, density_limit(model, T), edge_rho
    else:
        Z_edge = edge_p * ideal / (p * edge_rho)
        low, high = 0.0, edge_rho
        guess = min(ideal / (1.0 - (1.0 - Z_edge) * p / edge_p), high)
    return _solve_density(model, T, p, low, high, guess)


@routine
def point_on_side(model: Pointer, T: float, p: float, side: int) -> tuple[Point, bool]:
    edge_p = edge_rho = nan
    if T < model[T_CRITICAL]:
        p_liquid, rho_liquid, edge_p, edge_rho = boundaries(model, T)
        if side == layout.LIQUID:
            edge_p, edge_rho = p_liquid, rho_liquid
    return compress(model, T, p, edge_p, edge_rho, side)


@routine
def state_of(model: Pointer, point: Point, reached: bool, p: float) -> Found:
    state = single_phase(model, point, p)
    return state if reached else with_status(state, layout.UNSTABLE)


@large_routine
def newton(model: Pointer, goal: Goal, T: float, rho: float) -> Found:
    """Both inputs at once, in ln T and ln rho, which is regular even at the critical point.

    It has no bracket: the caller must check that the result is on the right branch.
    """
    equation = equation_of(model)
    for _ in range(40):
        point = point_at(equation, T, rho)
        a, a_T, a_rho = gradient(point, goal.fixed)
        b, b_T, b_rho = gradient(point, goal.target)
        miss_a, miss_b = a - goal.level, b - goal.value
        gaseous = rho < model[RHO_CRITICAL]
        if goal.fixed == PRESSURE and gaseous and a > 0.0:
            miss_a *= 2.0 * a / (a + goal.level)  # As if solving for ln p.
        inverse = 1.0 / (a_T * b_rho - a_rho * b_T)
        by_T = (miss_b * a_rho - miss_a * b_rho) * inverse
        by_rho = (miss_a * b_T - miss_b * a_T) * inverse
        if abs(by_T) + abs(by_rho) < _LAST_STEP:
            point = _moved(point, by_T, by_rho)
            p = goal.level if goal.fixed == PRESSURE else point.pv * point.rho
            return single_phase(model, point, p)
        dilute = rho < 0.1 * model[RHO_CRITICAL] or (gaseous and by_rho < 0.0)
        reach = 2.0 if dilute else 0.6 if gaseous else 0.25
        overshoot = max(abs(by_T) * (1.0 / 0.3), abs(by_rho) / reach)
        if not overshoot < inf:
            break
        damping = 1.0 / max(overshoot, 1.0)
        T *= exp(by_T * damping)
        rho *= exp(by_rho * damping)
    return failure(layout.NOT_CONVERGED)


@routine
def as_equilibrium(model: Pointer, state: Found) -> Found:
    """The state if it is stable, outside the dome and on a real branch; else NOT_CONVERGED."""
    T, rho = state.T, state.rho
    searched = model[layout.T_LOWEST] <= T <= model[layout.T_SEARCH]
    if state.status == layout.OK and searched and rho <= density_limit(model, T):
        if T >= model[T_CRITICAL]:
            return state if state.p >= 0.0 else failure(layout.NOT_CONVERGED)
        p_liquid, rho_liquid, _, rho_vapor = boundaries(model, T)
        if rho <= rho_vapor * (1.0 + DOME_FUZZ):
            return state
        if rho >= rho_liquid * (1.0 - DOME_FUZZ):
            return with_least_pressure(state, p_liquid)
    return failure(layout.NOT_CONVERGED)
