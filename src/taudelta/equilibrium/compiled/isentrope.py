"""h and s. Along an isentrope dh = v dp, so h rises with pressure and the state is unique."""

from math import inf, nan

from taudelta.equilibrium import layout
from taudelta.equilibrium.compiled import dome, isobar
from taudelta.equilibrium.compiled.bounds import admit
from taudelta.equilibrium.compiled.homogeneous import as_equilibrium, newton
from taudelta.equilibrium.compiled.search import (
    COUNT,
    append_root,
    clear_roots,
    get_root,
    new_roots,
    root_finder,
)
from taudelta.equilibrium.compiled.states import (
    Found,
    Goal,
    Sample,
    failure,
    is_single_phase,
    reproduces,
)
from taudelta.equilibrium.layout import ENTHALPY, ENTROPY, GUIDE_NODES, QUALITY, STATUS_BITS
from taudelta.machine.jit import Pointer, exp, routine


@routine
def _above_tie_line(model: Pointer, node: int, h: float, s: float) -> float:
    """How far h lies above a guide node's tie line, extended to this s."""
    rise = (s - dome.guide(model, layout.G_S)[node]) * dome.guide(model, layout.G_TIE_SLOPE)[node]
    return h - dome.guide(model, layout.G_H)[node] - rise


@routine
def _first_colder_node(model: Pointer, h: float, s: float) -> int:
    """The warmest node whose tie line passes below the state; GUIDE_NODES if none does."""
    low, high = 0, GUIDE_NODES
    while low < high:
        node = (low + high) >> 1
        if s >= dome.guide(model, layout.G_S)[node] and _above_tie_line(model, node, h, s) >= 0.0:
            high = node
        else:
            low = node + 1
    return low


@routine
def _wet(model: Pointer, goal: Goal, colder: float, warmer: float, share: float) -> Found:
    guess = colder + share * (warmer - colder)
    state = dome.refine_mixture(model, goal, colder, warmer, guess).state
    if -1e-13 <= state.Q <= 1.0 + 1e-13 and reproduces(model, state, ENTHALPY, goal.value, 1e-12):
        return state
    return failure(layout.NOT_CONVERGED)


@routine
def _dry(model: Pointer, goal: Goal, node: int, liquid_like: bool) -> Found:
    T, rho = dome.guide(model, layout.G_T)[node], dome.guide(model, layout.G_RHO_LIQUID)[node]
    if not liquid_like:
        T, rho = 1.1 * T, 0.7 * dome.guide(model, layout.G_RHO_VAPOR)[node]
    return as_equilibrium(model, newton(model, goal, T, rho))


@routine
def quick_root(model: Pointer, goal: Goal) -> Found:
    """Place the state among the guide's tie lines, and solve from there."""
    h, s = goal.value, goal.level
    x, s_liquid = dome.guide(model, layout.G_X), dome.guide(model, layout.G_S)
    s_vapor = dome.guide(model, layout.G_S_VAPOR)
    colder = _first_colder_node(model, h, s)
    node = min(colder, GUIDE_NODES - 1)
    between = 0 < colder < GUIDE_NODES
    liquid_like = s < s_liquid[max(colder - 1, 0)]
    if between and not liquid_like and s < max(s_vapor[node - 1], s_vapor[node]):
        above, below = _above_tie_line(model, node, h, s), _above_tie_line(model, node - 1, h, s)
        state = _wet(model, goal, x[node], x[node - 1], above / (above - below))
        if state.status == layout.OK:
            return state

    state = _dry(model, goal, node, liquid_like)
    if state.status == layout.OK:
        return state
    if between and liquid_like:  # Between this node's tie line and the saturated liquid.
        edge = Goal(QUALITY, 0.0, ENTROPY, s)
        warmest = dome.refine_mixture(model, edge, x[node], x[node - 1], x[node]).at
        return _wet(model, goal, x[node], warmest, 0.0)
    return failure(layout.NOT_CONVERGED)


@routine
def _isentrope(model: Pointer, goal: Goal, p: float) -> Sample:
    """Where the isentrope is out of range, the miss only says on which side the root lies."""
    inner = Goal(layout.PRESSURE, p, ENTROPY, goal.level)
    state = admit(model, isobar.quick_root(model, inner))
    if state.status & STATUS_BITS:
        roots = new_roots()
        clear_roots(roots)
        state = failure(isobar.isobar_roots(model, inner, roots))
        for index in range(int(roots[COUNT])):
            state = admit(model, get_root(roots, index))
    if not state.status & STATUS_BITS:
        return Sample(p, state.h - goal.value, 1.0 / state.rho, state)
    if state.status == layout.TOO_HOT:
        return Sample(p, inf, nan, state)
    floor = isobar.coldest(model, p, layout.LIQUID)[0]
    if floor < model[layout.T_CRITICAL] and p <= dome.boundaries(model, floor)[0]:
        return Sample(p, -inf, nan, state)
    # The enthalpy that the coldest liquid would have at this entropy, with its cp held constant.
    edge = isobar.isobar(model, Goal(layout.LIQUID, p, ENTROPY, goal.level), floor)
    cp = edge.slope * floor
    h = edge.state.h + cp * floor * (exp(-edge.miss / cp) - 1.0)
    return Sample(p, h - goal.value, nan, state)


_refine_isentrope = root_finder(_isentrope)


@routine
def bracketed_root(model: Pointer, goal: Goal) -> Found:
    highest = model[layout.P_SEARCH]
    state = _refine_isentrope(model, goal, 1e-60, highest, model[layout.P_CRITICAL]).state
    if state.status & STATUS_BITS or reproduces(model, state, ENTHALPY, goal.value, 1e-10):
        return state
    # The search ended at an edge of the range. Just past that edge lies the reason.
    beyond = state.p * (1.0 + 1e-6 if state.h < goal.value else 1.0 - 1e-6)
    reason = _isentrope(model, goal, beyond).state.status & STATUS_BITS
    return failure(reason if reason else layout.NO_SOLUTION)


@routine
def with_wet_roots(model: Pointer, goal: Goal, found: Found, roots: Pointer) -> Found:
    """For a blend: list its two-phase roots, and return its single-phase one.

    Published bubble and dew curves do not obey dh = v dp. Just inside the bubble line, h falls as p
    rises, so that two wet states and a liquid can share the same h and s.
    """
    s, coldest, warmest = goal.level, dome.x_coldest(model), 1e-5
    liquid_like = s < dome.guide(model, layout.G_S)[0]
    if liquid_like:
        edge = Goal(QUALITY, 0.0, ENTROPY, s)
        warmest = dome.refine_mixture(model, edge, coldest, warmest, 0.5 * coldest).at
    candidates = new_roots()
    clear_roots(candidates)
    dome.mixture_roots(model, goal, warmest, candidates)
    for index in range(int(candidates[COUNT])):
        if abs(get_root(candidates, index).Q - 0.5) <= 0.5 + 1e-12:
            append_root(roots, get_root(candidates, index))
    if found.status & STATUS_BITS or not is_single_phase(found):
        liquid = _dry(model, goal, int(warmest / coldest * (GUIDE_NODES - 1)), True)
        if liquid_like and liquid.status == layout.OK:
            return admit(model, liquid)
    return found
