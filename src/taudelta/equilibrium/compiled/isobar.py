"""Pairs with pressure: p,Q; and p with rho, h, s or u."""

from taudelta.equilibrium import layout
from taudelta.equilibrium.compiled import dome
from taudelta.equilibrium.compiled.bounds import liquid_floor
from taudelta.equilibrium.compiled.homogeneous import (
    as_equilibrium,
    newton,
    point_on_side,
    state_of,
)
from taudelta.equilibrium.compiled.search import (
    COUNT,
    GREATEST_MISS,
    get_root,
    root_finder,
    scanner,
    set_root,
)
from taudelta.equilibrium.compiled.states import (
    Found,
    Goal,
    Sample,
    equation_of,
    failure,
    gradient,
    is_single_phase,
    reproduces,
)
from taudelta.equilibrium.layout import (
    GAS,
    GUIDE_NODES,
    LIQUID,
    P_CRITICAL,
    P_LOWEST,
    QUALITY,
    RHO_CRITICAL,
    T_CRITICAL,
    VOLUME,
)
from taudelta.kernel.layout import GAS_CONSTANT
from taudelta.machine.jit import Pointer, exp, routine


@routine
def at_quality(model: Pointer, p: float, Q: float) -> Found:
    if p > model[P_CRITICAL] * (1.0 + 1e-12):
        return failure(layout.ABOVE_CRITICAL)
    if p < model[P_LOWEST]:
        return failure(layout.BELOW_T_MIN)
    return dome.mixture(model, Goal(QUALITY, Q, QUALITY, Q), dome.x_of_pressure(model, p)).state


@routine
def _liquid_start(model: Pointer, column: Pointer, value: float) -> tuple[float, float]:
    """The saturated liquid with the same h, s or u, from the guide's column for it."""
    node, span = 0, GUIDE_NODES - 1
    while span > 1:
        half = span >> 1
        node += half * (column[node + half] >= value)
        span -= half
    share = min((column[node] - value) / (column[node] - column[node + 1]), 1.0)
    T, rho = dome.guide(model, layout.G_T), dome.guide(model, layout.G_RHO_LIQUID)
    return T[node] + share * (T[node + 1] - T[node]), rho[node] + share * (
        rho[node + 1] - rho[node]
    )


@routine
def _warmed(model: Pointer, goal: Goal, T: float, excess: float) -> float:
    """About where a gas gets from T when its h, s or u rises by `excess`."""
    rise = excess / model[layout.CP_TYPICAL]
    return min(T * exp(rise) if goal.target == layout.ENTROPY else T + rise, model[layout.T_SEARCH])


@routine
def _start(model: Pointer, goal: Goal, vapor: Sample) -> tuple[float, float]:
    """A starting T and rho. `vapor` is the saturated vapor at the nearest p that has one."""
    p, value, edge = goal.level, goal.value, vapor.state
    R = equation_of(model)[GAS_CONSTANT]
    if goal.target == VOLUME:
        return max(edge.T, min(p * value / R, model[layout.T_SEARCH])), 1.0 / value
    if vapor.miss > 0.0 and p >= model[P_LOWEST]:
        column = dome.guide(model, layout.G_H + goal.target - layout.ENTHALPY)
        return _liquid_start(model, column, min(value, column[0]))
    T = _warmed(model, goal, edge.T, max(-vapor.miss, 0.0))
    ideal, edge_ideal = R * T / p, R * edge.T / edge.p
    if p >= model[P_CRITICAL]:
        return T, 1.0 / (ideal * (1.0 - 0.7 * edge.T / T) + 0.4 / model[RHO_CRITICAL])
    return T, 1.0 / (ideal + (1.0 / edge.rho - edge_ideal) * edge.T * edge.T / (T * T))


@routine
def quick_root(model: Pointer, goal: Goal) -> Found:
    """The state, if Newton's method finds it and it can be the only one; else NOT_CONVERGED."""
    p = goal.level
    x = dome.x_of_pressure(model, p)
    vapor = dome.mixture(model, Goal(QUALITY, 1.0, goal.target, goal.value), x)
    wet_possible = model[P_LOWEST] <= p < model[P_CRITICAL]
    if wet_possible and vapor.miss >= 0.0 and goal.target != VOLUME:
        wet = dome.mixture(model, Goal(goal.target, goal.value, QUALITY, 0.0), x).state
        if wet.Q >= 0.0:
            return wet
    if goal.target == VOLUME and vapor.miss > 0.0 and p >= model[P_LOWEST]:
        return failure(layout.NOT_CONVERGED)  # A liquid may have a density maximum.
    T, rho = _start(model, goal, vapor)
    return as_equilibrium(model, newton(model, goal, T, rho))


@routine
def isobar(model: Pointer, goal: Goal, T: float) -> Sample:
    """One side of the dome, which `goal.fixed` names, at the pressure `goal.level`."""
    point, reached = point_on_side(model, T, goal.level, goal.fixed)
    value, by_T, by_rho = gradient(point, goal.target)
    slope = (by_T - by_rho * point.heating / point.stiffness) / T
    return Sample(T, value - goal.value, slope, state_of(model, point, reached, goal.level))


_scan_isobar = scanner(isobar, root_finder(isobar))


@routine
def coldest(model: Pointer, p: float, side: int) -> tuple[float, int]:
    """The cold end of an isobar's side, and the status of what is colder."""
    if model[layout.EXTRAPOLATE]:
        return model[layout.T_LOWEST], layout.BELOW_T_MIN
    if side == LIQUID:
        return liquid_floor(model, p)
    return model[layout.T_FLOOR], layout.BELOW_T_MIN


@routine
def isobar_roots(model: Pointer, goal: Goal, roots: Pointer) -> int:
    """Scan the isobar from cold to hot. The result is the reason, should there be no root."""
    p, hottest = goal.level, model[layout.T_SEARCH]
    liquid = Goal(LIQUID, p, goal.target, goal.value)
    gas = Goal(GAS, p, goal.target, goal.value)
    floor, too_cold = coldest(model, p, LIQUID)
    if p >= model[P_CRITICAL]:
        middle = max(floor, model[T_CRITICAL])
        _scan_isobar(model, liquid, floor, middle, 6.0, roots)
        _scan_isobar(model, liquid, middle, max(middle, hottest), 2.0, roots)
    else:
        dew = coldest(model, p, GAS)[0]
        if p >= model[P_LOWEST]:
            bubble = at_quality(model, p, 0.0).T
            start = floor if floor < bubble else model[layout.T_LOWEST]
            _scan_isobar(model, liquid, start, bubble, 6.0, roots)
            dome.scan_tie_line(model, goal, 0.0, 1.0, 1.0, roots)
            dew = at_quality(model, p, 1.0).T
        _scan_isobar(model, gas, dew, hottest, 2.0, roots)

    # Near the critical point T and p fix the density poorly; Newton's method in both does not mind.
    for index in range(int(roots[COUNT])):
        root = get_root(roots, index)
        if is_single_phase(root) and not reproduces(model, root, goal.target, goal.value, 1e-13):
            polished = newton(model, goal, root.T, root.rho)
            if abs(polished.T - root.T) < 1e-6 * root.T and root.status == layout.OK:
                set_root(roots, index, polished)
    return layout.TOO_HOT if roots[GREATEST_MISS] < 0.0 else too_cold
