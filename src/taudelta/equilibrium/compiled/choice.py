"""Reading a request, sifting its roots, choosing one, and writing it out."""

from math import inf

from taudelta.equilibrium import layout
from taudelta.equilibrium.compiled.bounds import admit
from taudelta.equilibrium.compiled.metastable import has_phase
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
    OK,
    PRESSURE,
    QUALITY,
    STATUS_BITS,
    TEMPERATURE,
    VOLUME,
)
from taudelta.machine.jit import Pointer, routine

_REPRODUCED = 1e-9


@routine
def unpack(request: int) -> tuple[int, int, int]:
    """The two inputs and the phase of a `layout.request`."""
    return request & 7, request >> 3 & 7, request >> 6 & 3


@routine
def is_valid(name: int, value: float, phase: int) -> bool:
    if not abs(value) < inf:
        return False
    if name == TEMPERATURE:
        return value > 0.0
    if name == QUALITY:
        return 0.0 <= value <= 1.0
    under_tension = name == PRESSURE and phase == layout.LIQUID
    return value >= 0.0 or name >= ENTHALPY or under_tension


@routine
def is_good(state: Found) -> bool:
    return not state.status & STATUS_BITS


@routine
def _comes_before(a: Found, b: Found) -> bool:
    return a.T < b.T if abs(a.T - b.T) > 1e-12 * a.T else a.rho < b.rho


@routine
def _is_same(a: Found, b: Found) -> bool:
    if abs(a.T - b.T) > 1e-8 * a.T:
        return False
    if not (is_single_phase(a) or is_single_phase(b)):
        # A blend's retrograde states share T and Q.
        return abs(a.Q - b.Q) < 1e-6 and abs(a.p - b.p) <= 1e-6 * abs(a.p)
    return abs(a.rho - b.rho) <= 1e-9 * a.rho


@routine
def is_listed(state: Found, roots: Pointer, count: int) -> bool:
    listed = False
    for index in range(count):
        listed |= _is_same(state, get_root(roots, index))
    return listed


@routine
def sift(model: Pointer, goal: Goal, phase: int, roots: Pointer, reason: int) -> int:
    """Keep the valid roots, in order; those inside the limits, if any are. Returns the reason."""
    kept, any_inside = 0, False
    for index in range(int(roots[COUNT])):
        root = admit(model, get_root(roots, index))
        if is_good(root) and not reproduces(model, root, goal.target, goal.value, _REPRODUCED):
            root = with_status(root, layout.NOT_CONVERGED)
        if not is_good(root):
            reason = root.status
        elif phase != layout.ANY_PHASE and not has_phase(model, root, phase):
            reason = layout.NO_SUCH_PHASE
        elif not is_listed(root, roots, kept):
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


@routine
def choose(request: int, roots: Pointer, reason: int) -> Found:
    """The one root, or the one that the request asks for."""
    count = int(roots[COUNT])
    if count == 0:
        return failure(reason)
    if request >> 8 == 0:
        return get_root(roots, 0) if count == 1 else failure(layout.AMBIGUOUS)
    index = (request >> 8) - layout.ROOT_BIAS
    index += count if index < 0 else 0
    return get_root(roots, index) if 0 <= index < count else failure(layout.NO_SUCH_ROOT)


@routine
def store(state: Found, request: int, a: float, b: float, out: Pointer, stride: int) -> None:
    """Write the rows of `layout.RESULT_ROWS`, with the inputs exactly as they were given."""
    if not is_good(state):
        state = failure(state.status)
    out[0], out[stride], out[2 * stride] = state.T, state.p, state.rho
    out[3 * stride] = 0.0 if state.Q < 0.0 else 1.0 if state.Q > 1.0 else state.Q
    out[4 * stride], out[5 * stride] = state.h, state.s
    first, second, _ = unpack(request)
    if is_good(state):
        for name, value in ((first, a), (second, b)):
            if name != layout.ENERGY:
                out[(3 if name == QUALITY else 2 if name == VOLUME else name) * stride] = value


@routine
def reported(request: int, code: int, out: Pointer, rows: int) -> int:
    """What a `builtin` returns. With ANY_CODE, the code follows the rows instead."""
    out[rows] = code
    return 0 if request & layout.ANY_CODE else code
