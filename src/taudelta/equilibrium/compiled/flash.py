"""From two inputs to a state: choose the solver, check its results, and pick among several."""

from math import inf

from taudelta.equilibrium import layout
from taudelta.equilibrium.compiled import dome, isentrope, isobar, isochore, isotherm, search
from taudelta.equilibrium.compiled.bounds import admit, melting_temperature
from taudelta.equilibrium.compiled.metastable import has_phase, metastable
from taudelta.equilibrium.compiled.search import COUNT, get_root, set_root
from taudelta.equilibrium.compiled.states import (
    Found,
    Goal,
    failure,
    is_single_phase,
    reproduces,
    with_status,
)
from taudelta.equilibrium.layout import (
    ENTHALPY,
    ENTROPY,
    OK,
    PRESSURE,
    QUALITY,
    STATUS_BITS,
    TEMPERATURE,
    VOLUME,
)
from taudelta.machine.jit import Bytes, Pointer, advance, bare_entry, entry, large_routine, routine

_REPRODUCED = 1e-9


@routine
def _unpack(request: int) -> tuple[int, int, int]:
    """The two inputs and the phase of a `layout.request`."""
    return request & 7, request >> 3 & 7, request >> 6 & 3


@routine
def _is_valid(name: int, value: float, phase: int) -> bool:
    if not abs(value) < inf:
        return False
    if name == TEMPERATURE:
        return value > 0.0
    if name == QUALITY:
        return 0.0 <= value <= 1.0
    under_tension = name == PRESSURE and phase == layout.LIQUID
    return value >= 0.0 or name >= ENTHALPY or under_tension


@routine
def _is_good(state: Found) -> bool:
    return not state.status & STATUS_BITS


@routine
def _solve(model: Pointer, request: int, a: float, b: float, roots: Pointer) -> Found:
    """The state; or, where a path was scanned, its `roots` and the reason should there be none."""
    first, second, phase = _unpack(request)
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
        state = state if _is_good(state) else isentrope.bracketed_root(model, goal)
        return (
            isentrope.with_wet_roots(model, goal, state, roots) if model[layout.IS_BLEND] else state
        )
    if (a == 0.0 and second == ENTROPY) or (second == VOLUME and a * b == 0.0):
        return failure(layout.NO_SOLUTION)
    if first == PRESSURE and a > 0.0:
        state = admit(model, isobar.quick_root(model, goal))
        return state if _is_good(state) else failure(isobar.isobar_roots(model, goal, roots))
    state = admit(model, isochore.quick_root(model, goal))  # Zero pressure is zero density.
    return state if _is_good(state) else failure(isochore.isochore_roots(model, goal, roots))


@routine
def _comes_before(a: Found, b: Found) -> bool:
    return a.T < b.T if abs(a.T - b.T) > 1e-12 * a.T else a.rho < b.rho


@routine
def _is_same(a: Found, b: Found) -> bool:
    if abs(a.T - b.T) > 1e-8 * a.T:
        return False
    if not (is_single_phase(a) or is_single_phase(b)):
        return abs(a.Q - b.Q) < 1e-6
    return abs(a.rho - b.rho) <= 1e-9 * a.rho


@routine
def _is_listed(state: Found, roots: Pointer, count: int) -> bool:
    listed = False
    for index in range(count):
        listed |= _is_same(state, get_root(roots, index))
    return listed


@routine
def _sift(model: Pointer, goal: Goal, phase: int, roots: Pointer, reason: int) -> int:
    """Keep the valid roots, in order; those inside the limits, if any are. Returns the reason."""
    kept, any_inside = 0, False
    for index in range(int(roots[COUNT])):
        root = admit(model, get_root(roots, index))
        if _is_good(root) and not reproduces(model, root, goal.target, goal.value, _REPRODUCED):
            root = with_status(root, layout.NOT_CONVERGED)
        if not _is_good(root):
            reason = root.status
        elif phase != layout.ANY_PHASE and not has_phase(model, root, phase):
            reason = layout.NO_SUCH_PHASE
        elif not _is_listed(root, roots, kept):
            if root.status == OK and not any_inside:
                kept, any_inside = 0, True
            if root.status == OK or not any_inside:
                set_root(roots, kept, root)
                kept += 1
    roots[COUNT] = kept
    for index in range(1, kept):
        root, place = get_root(roots, index), index
        while place and _comes_before(root, get_root(roots, place - 1)):
            set_root(roots, place, get_root(roots, place - 1))
            place -= 1
        set_root(roots, place, root)
    return reason


@large_routine
def find_state(model: Pointer, request: int, a: float, b: float, roots: Pointer) -> Found:
    first, second, phase = _unpack(request)
    search.clear_roots(roots)
    if not (_is_valid(first, a, phase) and _is_valid(second, b, phase)):
        return failure(layout.INVALID_INPUT)
    tension = (first == PRESSURE and a < 0.0) or (second == PRESSURE and b < 0.0)
    state = failure(layout.NO_SUCH_PHASE) if tension else _solve(model, request, a, b, roots)
    if request < 64 and not roots[COUNT]:  # No options and one answer: by far the usual case.
        return state

    goal = Goal(first, a, second, 1.0 / b if second == VOLUME else b)
    T_start = a if first == TEMPERATURE else get_root(roots, 0).T if roots[COUNT] else state.T
    if _is_good(state):
        search.append_root(roots, with_status(state, OK))
    reason = _sift(
        model, goal, phase, roots, layout.NO_SOLUTION if _is_good(state) else state.status
    )
    if phase != layout.ANY_PHASE and not roots[COUNT]:
        T_start = T_start if T_start == T_start else 0.0
        state = admit(model, metastable(model, goal, phase, T_start))
        if _is_good(state):
            search.append_root(roots, state)
        elif reason == layout.NO_SUCH_PHASE or reason == layout.AMBIGUOUS:
            reason = state.status

    count = int(roots[COUNT])
    if count == 0:
        return failure(reason)
    if request >> 8 == 0:
        return get_root(roots, 0) if count == 1 else failure(layout.AMBIGUOUS)
    index = (request >> 8) - layout.ROOT_BIAS
    index += count if index < 0 else 0
    return get_root(roots, index) if 0 <= index < count else failure(layout.NO_SUCH_ROOT)


@routine
def _store(state: Found, request: int, a: float, b: float, out: Pointer, stride: int) -> None:
    """Write the rows of `layout.RESULT_ROWS`, with the inputs exactly as they were given."""
    if not _is_good(state):
        state = failure(state.status)
    out[0], out[stride], out[2 * stride] = state.T, state.p, state.rho
    out[3 * stride] = 0.0 if state.Q < 0.0 else 1.0 if state.Q > 1.0 else state.Q
    out[4 * stride], out[5 * stride] = state.h, state.s
    first, second, _ = _unpack(request)
    if _is_good(state):
        for name, value in ((first, a), (second, b)):
            if name != layout.ENERGY:
                out[(3 if name == QUALITY else 2 if name == VOLUME else name) * stride] = value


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
    """Solve the points from start to stop. Returns the bitwise or of their codes."""
    roots = search.new_roots()
    all_codes = 0
    for i in range(start, stop):
        state = find_state(model, request, a[i * a_stride], b[i * b_stride], roots)
        _store(state, request, a[i * a_stride], b[i * b_stride], advance(out, i), size)
        codes[i] = state.status
        all_codes |= state.status
    return all_codes


@bare_entry
def flash_one(model: Pointer, request: int, out: Pointer) -> int:
    """`out` begins with the two inputs, which costs ctypes less than two more arguments."""
    a, b = out[0], out[1]
    state = find_state(model, request, a, b, search.new_roots())
    _store(state, request, a, b, out, 1)
    return state.status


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
