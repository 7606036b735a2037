"""Pairs with temperature: T,rho; T,p; T,Q; and T with h, s or u."""

from taudelta.equilibrium import layout
from taudelta.equilibrium.compiled import dome
from taudelta.equilibrium.compiled.bounds import density_limit
from taudelta.equilibrium.compiled.homogeneous import compress, point_on_side, state_of
from taudelta.equilibrium.compiled.search import (
    COUNT,
    append_root,
    clear_roots,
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
    single_phase,
    with_least_pressure,
    with_status,
)
from taudelta.equilibrium.layout import GAS, LIQUID, QUALITY, T_CRITICAL, TEMPERATURE, VOLUME
from taudelta.kernel.compiled.properties import point_at, pressure_at
from taudelta.machine.jit import Pointer, routine

# A pressure this close to saturation came from it, and does not tell liquid from vapor.
_ON_THE_LINE = 2e-13
_THINNEST = 1e-200


@routine
def _wet(model: Pointer, goal: Goal, T: float) -> Sample:
    v = 1.0 / goal.level
    x = max(dome.x_of_bubble(model, T), dome.X_NEAREST)
    if model[layout.IS_BLEND]:
        Q = dome.refine_tie_line(model, Goal(TEMPERATURE, T, VOLUME, v), 0.0, 1.0, 0.0).at
        x = dome.x_of_temperature(model, T, Q)
    sample = dome.mixture(model, Goal(VOLUME, v, goal.target, goal.value), x)
    warming = -2.0 * x * model[T_CRITICAL]
    if model[layout.IS_BLEND]:
        warming = dome.mixture(model, Goal(VOLUME, v, TEMPERATURE, 0.0), x).slope
    return Sample(T, sample.miss, sample.slope / warming, sample.state)


@routine
def at_density(model: Pointer, goal: Goal, T: float) -> Sample:
    """The equilibrium at T and the density `goal.level`, as a path in T."""
    rho, least_p = goal.level, 0.0
    if T < model[T_CRITICAL]:
        p_liquid, rho_liquid, _, rho_vapor = dome.boundaries(model, T)
        if rho_vapor <= rho <= rho_liquid:
            return _wet(model, goal, T)
        if rho > rho_liquid:
            least_p = p_liquid
    point = point_at(equation_of(model), T, rho)
    p = point.pv * rho
    state = single_phase(model, point, max(p, least_p))
    # A liquid's pressure may fall short of saturation by rounding, but by no more.
    rounding = 1e-9 * (least_p + rho * abs(point.stiffness))
    if rho > density_limit(model, T) or not p >= least_p - rounding:
        state = with_status(state, layout.UNSTABLE)
    value, by_T, _ = gradient(point, goal.target)
    return Sample(T, value - goal.value, by_T / T, state)


@routine
def at_quality(model: Pointer, T: float, Q: float) -> Found:
    if T > model[T_CRITICAL] * (1.0 + 1e-12):
        return failure(layout.ABOVE_CRITICAL)
    x = dome.x_of_temperature(model, T, Q)
    return dome.mixture(model, Goal(QUALITY, Q, TEMPERATURE, T), x).state


@routine
def at_pressure(model: Pointer, T: float, p: float, roots: Pointer) -> Found:
    """On the saturation line the answer is AMBIGUOUS, and both phases are added to `roots`."""
    edge_p, edge_rho, side = 0.0, 0.0, GAS
    if T < model[T_CRITICAL]:
        p_liquid, rho_liquid, edge_p, edge_rho = dome.boundaries(model, T)
        if p > p_liquid * (1.0 + _ON_THE_LINE):
            edge_p, edge_rho, side = p_liquid, rho_liquid, LIQUID
        elif p >= edge_p * (1.0 - _ON_THE_LINE):
            if p_liquid > edge_p * (1.0 + _ON_THE_LINE):  # Within a blend's glide.
                x = dome.x_of_pressure(model, p)
                return dome.mixture(model, Goal(TEMPERATURE, T, QUALITY, 0.0), x).state
            append_root(roots, at_quality(model, T, 1.0))
            append_root(roots, at_quality(model, T, 0.0))
            return failure(layout.AMBIGUOUS)
    point, reached = compress(model, T, p, edge_p, edge_rho, side)
    return state_of(model, point, reached, p)


@routine
def _isotherm(model: Pointer, goal: Goal, rho: float) -> Sample:
    point = point_at(equation_of(model), goal.level, rho)
    value, _, by_rho = gradient(point, goal.target)
    return Sample(rho, value - goal.value, by_rho / rho, single_phase(model, point, point.pv * rho))


_scan_isotherm = scanner(_isotherm, root_finder(_isotherm))


@routine
def _end_of_branch(model: Pointer, T: float, edge: float, factor: float) -> float:
    """Step into the dome by this factor of density, to the spinodal or to zero pressure."""
    for _ in range(2000):
        p, slope, _ = pressure_at(equation_of(model), T, edge * factor)
        if (
            p > 0.0
            and slope > 0.0
            and abs(factor - 1.0) < 0.5 * abs(edge / model[layout.RHO_CRITICAL] - 1.0)
        ):
            edge *= factor
        elif abs(factor - 1.0) > 1e-12:
            factor = 0.5 * (1.0 + factor)
        else:
            break
    return edge


@routine
def isotherm_roots(model: Pointer, goal: Goal, phase: int, roots: Pointer) -> None:
    """From vacuum to the densest state that is searched, h, s and u may all turn.

    An imposed phase goes on along its metastable branch instead of crossing the dome.
    """
    T = goal.level
    densest = point_on_side(model, T, model[layout.P_SEARCH], LIQUID)[0].rho
    p_liquid, rho_liquid, rho_vapor = 0.0, densest, densest
    if T < model[T_CRITICAL]:
        p_liquid, rho_liquid, _, rho_vapor = dome.boundaries(model, T)
    # In a thinner gas the slopes of h and u are lost in rounding, and nothing turns.
    thin = min(1e-7 * model[layout.RHO_CRITICAL], rho_vapor)
    _scan_isotherm(model, goal, _THINNEST, thin, 1.0, roots)
    _scan_isotherm(model, goal, thin, rho_vapor, 2.0 if T < model[T_CRITICAL] else 12.0, roots)
    if T < model[T_CRITICAL]:
        if phase == GAS:
            end = _end_of_branch(model, T, rho_vapor, 1.2)
            _scan_isotherm(model, goal, rho_vapor, end, 3.0, roots)
            return
        if phase == LIQUID:
            clear_roots(roots)
            end = _end_of_branch(model, T, rho_liquid, 0.98)
            _scan_isotherm(model, goal, end, rho_liquid, 3.0, roots)
        else:
            dome.scan_tie_line(model, goal, 1.0, 0.0, 1.0, roots)
        _scan_isotherm(model, goal, rho_liquid, max(densest, rho_liquid), 10.0, roots)
    for index in range(int(roots[COUNT])):
        root = get_root(roots, index)
        set_root(
            roots, index, with_least_pressure(root, p_liquid if root.rho >= rho_liquid else 0.0)
        )
