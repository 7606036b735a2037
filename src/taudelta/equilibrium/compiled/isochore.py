"""Density with h, s or u, all of which rise with temperature along an isochore."""

from taudelta.equilibrium import layout
from taudelta.equilibrium.compiled.isotherm import at_density
from taudelta.equilibrium.compiled.search import GREATEST_MISS, root_finder, scanner
from taudelta.equilibrium.compiled.states import Found, Goal, failure, reproduces
from taudelta.equilibrium.layout import T_CRITICAL, T_LOWEST, T_SEARCH
from taudelta.machine.jit import Pointer, routine

_refine_isochore = root_finder(at_density)
_scan_isochore = scanner(at_density, _refine_isochore)


@routine
def quick_root(model: Pointer, goal: Goal) -> Found:
    """Trust the rise. It fails only where the equation is unphysical, in the solid's region."""
    state = _refine_isochore(model, goal, model[T_LOWEST], model[T_SEARCH], model[T_CRITICAL]).state
    if state.status == layout.OK and reproduces(model, state, goal.target, goal.value, 1e-11):
        return state
    return failure(layout.NOT_CONVERGED)


@routine
def isochore_roots(model: Pointer, goal: Goal, roots: Pointer) -> int:
    """Scan the isochore from cold to hot. The result is the reason, should there be no root."""
    _scan_isochore(model, goal, model[T_LOWEST], model[T_CRITICAL], 24.0, roots)
    _scan_isochore(model, goal, model[T_CRITICAL], model[T_SEARCH], 12.0, roots)
    if roots[GREATEST_MISS] < -1e300:
        return layout.UNSTABLE
    return layout.TOO_HOT if roots[GREATEST_MISS] < 0.0 else layout.BELOW_T_MIN
