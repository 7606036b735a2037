"""From two inputs to a state: choose the solver, check its results, and pick among several."""

from taudelta.equilibrium import layout
from taudelta.equilibrium.compiled import dome, isentrope, isobar, isochore, isotherm, search
from taudelta.equilibrium.compiled.bounds import admit, melting_temperature
from taudelta.equilibrium.compiled.choice import (
    choose,
    is_good,
    is_valid,
    reported,
    sift,
    store,
    unpack,
)
from taudelta.equilibrium.compiled.metastable import is_cold_gas, metastable
from taudelta.equilibrium.compiled.search import COUNT, get_root
from taudelta.equilibrium.compiled.states import (
    Found,
    Goal,
    failure,
    gradient,
    with_status,
)
from taudelta.equilibrium.layout import (
    ENTHALPY,
    ENTROPY,
    OK,
    PRESSURE,
    QUALITY,
    TEMPERATURE,
    VOLUME,
)
from taudelta.kernel.compiled.properties import point_at
from taudelta.machine.builtin import builtin
from taudelta.machine.jit import Bytes, Pointer, advance, entry, large_routine, routine

_ROWS = len(layout.RESULT_ROWS)


@routine
def _solve(model: Pointer, request: int, a: float, b: float, roots: Pointer) -> Found:
    """The state; or, where a path was scanned, its `roots` and the reason should there be none."""
    first, second, phase = unpack(request)
    goal = Goal(first, a, second, 1.0 / b if second == VOLUME else b)
    if first == TEMPERATURE:
        if a < model[layout.T_LOWEST]:
            return failure(layout.BELOW_T_MIN)
        if second == PRESSURE:
            return admit(model, isotherm.at_pressure(model, a, b, roots))
        if second == QUALITY:
            return admit(model, isotherm.at_quality(model, a, b))
        if second == VOLUME:
            return admit(model, isotherm.at_density(model, Goal(VOLUME, b, first, a), a).state)
        isotherm.isotherm_roots(model, goal, phase, roots)
        return failure(layout.BELOW_T_MIN if a < model[layout.T_FLOOR] else layout.NO_SOLUTION)
    if first == PRESSURE and second == QUALITY:
        return admit(model, isobar.at_quality(model, a, b))
    if first == QUALITY:
        dome.mixture_roots(model, goal, 0.0, roots)
        return failure(layout.NO_SOLUTION)
    if first == ENTHALPY:
        goal = Goal(second, b, first, a)
        state = admit(model, isentrope.quick_root(model, goal))
        state = state if is_good(state) else isentrope.bracketed_root(model, goal)
        return (
            isentrope.with_wet_roots(model, goal, state, roots) if model[layout.IS_BLEND] else state
        )
    if (a == 0.0 and second == ENTROPY) or (second == VOLUME and a * b == 0.0):
        return failure(layout.NO_SOLUTION)
    if first == PRESSURE and a > 0.0:
        state = admit(model, isobar.quick_root(model, goal))
        return state if is_good(state) else failure(isobar.isobar_roots(model, goal, roots))
    state = admit(model, isochore.quick_root(model, goal))  # Zero pressure is zero density.
    return state if is_good(state) else failure(isochore.isochore_roots(model, goal, roots))


@large_routine
def find_state(model: Pointer, request: int, a: float, b: float, roots: Pointer) -> Found:
    first, second, phase = unpack(request)
    search.clear_roots(roots)
    if not (is_valid(first, a, phase) and is_valid(second, b, phase)):
        return failure(layout.INVALID_INPUT)
    tension = (first == PRESSURE and a < 0.0) or (second == PRESSURE and b < 0.0)
    state = failure(layout.NO_SUCH_PHASE) if tension else _solve(model, request, a, b, roots)
    if request < 64 and not roots[COUNT]:  # No options and one answer: by far the usual case.
        return state

    goal = Goal(first, a, second, 1.0 / b if second == VOLUME else b)
    T_start = a if first == TEMPERATURE else get_root(roots, 0).T if roots[COUNT] else state.T
    if is_good(state):
        search.append_root(roots, with_status(state, OK))
    reason = sift(model, goal, phase, roots, layout.NO_SOLUTION if is_good(state) else state.status)
    if phase != layout.ANY_PHASE and not roots[COUNT]:
        T_start = T_start if T_start == T_start else 0.0
        state = metastable(model, goal, phase, T_start)
        is_cold = is_cold_gas(model, state)
        state = with_status(state, layout.OUTSIDE) if is_cold else admit(model, state)
        if is_good(state):
            search.append_root(roots, state)
        elif reason == layout.NO_SUCH_PHASE or reason == layout.AMBIGUOUS:
            reason = state.status

    return choose(request, roots, reason)


@entry
def flash(
    model: Pointer,
    request: int,
    a: Pointer,
    a_stride: int,
    b: Pointer,
    b_stride: int,
    out: Pointer,
    codes: Bytes,
    size: int,
    start: int,
    stop: int,
) -> int:
    """Solve the UNSOLVED points from start to stop. Returns the bitwise or of all their codes."""
    roots = search.new_roots()
    all_codes = 0
    for i in range(start, stop):
        if codes[i] == layout.UNSOLVED:
            state = find_state(model, request, a[i * a_stride], b[i * b_stride], roots)
            store(state, request, a[i * a_stride], b[i * b_stride], advance(out, i), size)
            codes[i] = state.status
        all_codes |= codes[i]
    return all_codes


@builtin
@routine
def flash_one(model: Pointer, request: int, a: float, b: float, out: Pointer) -> int:
    state = find_state(model, request & layout.ANY_CODE - 1, a, b, search.new_roots())
    store(state, request, a, b, out, 1)
    return reported(request, state.status, out, _ROWS)


@builtin
@routine
def derivative_one(equation: Pointer, names: int, T: float, rho: float, out: Pointer) -> int:
    """One input's derivative by another at a third, which a `layout.request` of three names."""
    point = point_at(equation, T, rho)
    _, x_T, x_rho = gradient(point, names & 7)
    _, y_T, y_rho = gradient(point, names >> 3 & 7)
    _, z_T, z_rho = gradient(point, names >> 6)
    out[0] = (x_T * z_rho - x_rho * z_T) / (y_T * z_rho - y_rho * z_T)
    return 0


@entry
def flash_all(model: Pointer, request: int, a: float, b: float, out: Pointer) -> int:
    """For messages: the number of roots. `out` gets the least and greatest miss seen."""
    roots = search.new_roots()
    find_state(model, request, a, b, roots)
    out[0], out[1] = roots[search.LEAST_MISS], roots[search.GREATEST_MISS]
    return int(roots[COUNT])


@entry
def melting_temperatures(model: Pointer, p: Pointer, out: Pointer, size: int) -> None:
    for i in range(size):
        out[i] = melting_temperature(model, p[i])
