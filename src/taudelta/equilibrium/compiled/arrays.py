"""The usual states of an array, in blocks that pass through each stage together.

Whatever is at all unusual stays UNSOLVED, for `flash`. A mixture's states are only PROPOSED here,
because its own solver must say whether they are stable.
"""

from math import inf, nan
from typing import NamedTuple

from taudelta.equilibrium import layout
from taudelta.equilibrium.compiled import dome
from taudelta.equilibrium.compiled import wide_newton as wide
from taudelta.equilibrium.compiled.bounds import admit, density_limit
from taudelta.equilibrium.compiled.choice import unpack
from taudelta.equilibrium.compiled.states import Found, Goal
from taudelta.equilibrium.layout import (
    BLOCK,
    CELLS,
    PRESSURE,
    QUALITY,
    T_CRITICAL,
    TEMPERATURE,
    VOLUME,
)
from taudelta.machine import LANES
from taudelta.machine.jit import Bytes, Pointer, advance, entry, log, routine, stack_room

_new_queue = stack_room(BLOCK // LANES * wide.GROUP_SIZE, LANES)
_new_list, _new_names = stack_room(3 * BLOCK), stack_room(2)
_X, _LAST = BLOCK, 2 * BLOCK  # A list has places in the block, then their x and their last step.
_CLEAR = 1e-9  # A pressure this far from saturation is in no doubt about its side.


class Block(NamedTuple):
    model: Pointer
    starts: Pointer
    first: int
    second: int
    out: Pointer
    codes: Bytes
    size: int
    a: Pointer
    b: Pointer


@routine
def _settle(block: Block, i: int, state: Found) -> None:
    code = layout.PROPOSED if block.model[layout.MIXTURE] else admit(block.model, state).status
    if code & layout.STATUS_BITS == 0 or code == layout.PROPOSED:
        out, n, a, b = advance(block.out, i), block.size, block.a[i], block.b[i]
        first, second = block.first, block.second
        block.codes[i] = code
        out[0] = a if first == TEMPERATURE else state.T
        out[n] = a if first == PRESSURE else b if second == PRESSURE else state.p
        out[2 * n] = a if first == VOLUME else b if second == VOLUME else state.rho
        out[3 * n] = state.Q
        out[4 * n] = a if first == layout.ENTHALPY else b if second == layout.ENTHALPY else state.h
        out[5 * n] = b if second == layout.ENTROPY else state.s


@routine
def _settle_wet(block: Block, i: int, state: Found) -> None:
    if 0.0 < state.Q < 1.0:
        _settle(block, i, state)


@routine
def _slot(queue: Pointer, index: int) -> Pointer:
    return advance(queue, index // LANES * wide.GROUP_SIZE + index % LANES)


@routine
def _saturated(block: Block, count: int, places: Pointer) -> None:
    """T or p, with Q."""
    model, by_T = block.model, block.first == TEMPERATURE
    low, high = model[layout.T_LOWEST], model[T_CRITICAL]
    if not by_T:
        low, high = model[layout.P_LOWEST], model[layout.P_CRITICAL]
    for i in range(count):
        a = block.a[i]
        places[i] = nan
        if low < a < high and 0.0 <= block.b[i] <= 1.0:
            places[i] = dome.x_of_bubble(model, a) if by_T else dome.x_of_pressure(model, a)
    for i in range(count):
        if places[i] > dome.X_NEAREST:
            _settle(block, i, dome.wet_state(model, places[i], QUALITY, block.b[i]))


@routine
def _enqueue(block: Block, i: int, layer: int, slot: Pointer) -> float:
    """With the table's starting values. Returns the x at which the dome is near, or NaN."""
    starts, a, b = block.starts, block.a[i], block.b[i]
    slot[wide.INDEX * LANES], slot[wide.A * LANES], slot[wide.B * LANES] = i, a, b
    if block.second == VOLUME:
        return nan
    A, B, pivot = (b, a, starts[4]) if block.first == TEMPERATURE else (a, b, starts[4])
    log_A = log(A)
    along = log_A + layout.CROWDING * A / (A + pivot) if pivot else A
    row, column = (along - starts[0]) * starts[2], (B - starts[1]) * starts[3]
    row, column = row if row > 0.0 else 0.0, column if column > 0.0 else 0.0
    place = (layer * CELLS + int(min(row, CELLS - 1.0))) * CELLS + int(min(column, CELLS - 1.0))
    cell = advance(starts, layout.STARTS + place * layout.CELL_SIZE)
    A = log_A if cell[6] else A
    slot[wide.T * LANES] = cell[0] + cell[1] * A + cell[2] * B
    slot[wide.RHO * LANES] = cell[3] + cell[4] * A + cell[5] * B
    return cell[7]


@routine
def _sort_by_temperature(block: Block, count: int, queue: Pointer) -> int:
    """T with p or rho. Returns how many are queued."""
    model, queued = block.model, 0
    for i in range(count):
        T, b, layer = block.a[i], block.b[i], 0
        if not (model[layout.T_LOWEST] <= T <= model[layout.T_SEARCH] and 1e-30 < b < inf):
            continue
        p_liquid = rho_liquid = rho_vapor = 0.0
        if T < model[T_CRITICAL] and not model[layout.MIXTURE]:
            p_liquid, rho_liquid, p_vapor, rho_vapor = dome.boundaries(model, T)
            if block.second == PRESSURE:
                layer = (b > p_liquid * (1.0 + _CLEAR)) + 2 * (b < p_vapor * (1.0 - _CLEAR))
                if not layer:
                    continue
            elif rho_vapor <= b <= rho_liquid:
                x = dome.x_of_bubble(model, T)
                if x > dome.X_NEAREST and rho_vapor < b < rho_liquid and not model[layout.IS_BLEND]:
                    _settle_wet(block, i, dome.wet_state(model, x, VOLUME, 1.0 / b))
                continue
        slot = _slot(queue, queued)
        _enqueue(block, i, layer, slot)
        slot[wide.LEAST_P * LANES], slot[wide.RHO_LIQUID * LANES] = p_liquid, rho_liquid
        slot[wide.RHO_VAPOR * LANES] = rho_vapor
        queued += 1
    return queued


@routine
def _wet_on_isobars(block: Block, near: Pointer, count: int) -> None:
    model = block.model
    for k in range(count):
        p = block.a[int(near[k])]
        is_inside = model[layout.P_LOWEST] < p < model[layout.P_CRITICAL]
        near[_X + k] = dome.x_of_pressure(model, p) if is_inside else nan
    for k in range(count):
        if near[_X + k] > dome.X_NEAREST:
            i = int(near[k])
            _settle_wet(block, i, dome.wet_state(model, near[_X + k], block.second, block.b[i]))


@routine
def _wet_elsewhere(block: Block, near: Pointer, count: int) -> None:
    """Newton's method along saturation, a step of all the states at a time."""
    model = block.model
    coldest = dome.x_coldest(model)
    for attempt in range(7):
        kept = 0
        for k in range(count):
            i, x = int(near[k]), near[_X + k]
            goal = Goal(VOLUME, 1.0 / block.a[i], block.second, block.b[i])
            if block.first != VOLUME:
                goal = Goal(block.second, block.b[i], block.first, block.a[i])
            sample = dome.mixture(model, goal, x)
            if attempt and near[_LAST + k] < 1e-8 * x:
                _settle_wet(block, i, sample.state)
                continue
            step = -sample.miss / sample.slope
            is_dry = attempt > 0 and abs(sample.state.Q - 0.5) > 0.5 + 20.0 * abs(step)
            near[kept], near[_LAST + kept] = i, abs(step)
            near[_X + kept] = x + min(max(step, -0.5 * x), 0.1)
            kept += 1e-3 < near[_X + kept] < coldest and not is_dry
        count = kept


@routine
def _sort(block: Block, count: int, queue: Pointer, near: Pointer) -> int:
    """The pairs without T. Returns how many are queued."""
    model, queued, doubts = block.model, 0, 0
    for i in range(count):
        x = _enqueue(block, i, 0, _slot(queue, i))
        near[doubts], near[_X + doubts] = i, x
        doubts += x == x and abs(block.a[i] + block.b[i]) < inf
    if block.first == PRESSURE and not model[layout.MIXTURE]:
        _wet_on_isobars(block, near, doubts)
    elif not (model[layout.MIXTURE] or model[layout.IS_BLEND]):
        _wet_elsewhere(block, near, doubts)
    for i in range(count):
        old, new = _slot(queue, i), _slot(queue, queued)
        for row in range(wide.STEP):
            new[row * LANES] = old[row * LANES]
        is_valid = abs(block.a[i] + block.b[i]) < inf
        is_valid &= block.a[i] > 1e-30 or block.first == layout.ENTHALPY
        queued += is_valid and block.codes[i] == layout.UNSOLVED
    return queued


@routine
def _settle_dry(block: Block, slot: Pointer) -> None:
    """If it is stable, on a real branch, and outside the dome."""
    model, T, rho, p = (
        block.model,
        slot[wide.T * LANES],
        slot[wide.RHO * LANES],
        slot[wide.P * LANES],
    )
    i = int(slot[wide.INDEX * LANES])
    p = block.a[i] if block.first == PRESSURE else block.b[i] if block.second == PRESSURE else p
    is_real = slot[wide.STABILITY * LANES] > 0.0 and 0.0 < p <= model[layout.P_SEARCH]
    if not (is_real and model[layout.T_LOWEST] <= T <= model[layout.T_SEARCH]):
        return
    if T < model[T_CRITICAL] and not model[layout.MIXTURE]:
        least_p, rho_liquid = slot[wide.LEAST_P * LANES], slot[wide.RHO_LIQUID * LANES]
        rho_vapor = slot[wide.RHO_VAPOR * LANES]
        if block.first != TEMPERATURE:
            least_p, rho_liquid, _, rho_vapor = dome.boundaries(model, T)
        is_liquid = (rho > rho_liquid * (1.0 + dome.DOME_FUZZ)) & (p > least_p)
        is_gas = (rho < rho_vapor * (1.0 - dome.DOME_FUZZ)) & (p < least_p)
        if not is_liquid | is_gas:
            return
    if rho <= density_limit(model, T):
        h, s = slot[wide.H * LANES], slot[wide.S * LANES]
        _settle(block, i, Found(layout.OK, T, p, rho, nan, h, s, nan))


@routine
def _solve_queue(
    block: Block, equation: Pointer, room: Pointer, queue: Pointer, count: int
) -> None:
    """The few that need more steps than usual get them in a second round, among themselves."""
    names = _new_names()
    names[0], names[1] = block.first, block.second
    for again in range(2):
        for index in range(count, (count + LANES - 1) & -LANES):
            for row in range(wide.STEP):
                _slot(queue, index)[row * LANES] = _slot(queue, count - 1)[row * LANES]
        for index in range((count + LANES - 1) // LANES):
            group = advance(queue, index * wide.GROUP_SIZE)
            if not again:
                wide.begin(group, names)
            wide.converge(equation, room, group, names, 9 if again else 3)
        kept = 0
        for index in range(count):
            slot = _slot(queue, index)
            if slot[wide.STEP * LANES] <= wide.LAST_STEP:
                _settle_dry(block, slot)
            elif slot[wide.STEP * LANES] < 2.0:
                for row in range(wide.GROUP_SIZE // LANES):
                    _slot(queue, kept)[row * LANES] = slot[row * LANES]
                kept += 1
        count = kept


@entry
def solve_usual(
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
    starts: Pointer,
    equation: Pointer,
    room: Pointer,
) -> None:
    """As `flash`; then the table of `starts`, and the factored equation with its room."""
    first, second, _ = unpack(request)
    queue, near, given = _new_queue(), _new_list(), _new_list()
    for index in range((stop - start + BLOCK - 1) // BLOCK):
        offset = start + index * BLOCK
        count, own = min(BLOCK, stop - offset), advance(codes, offset)
        for i in range(count):
            given[i], given[BLOCK + i] = a[(offset + i) * a_stride], b[(offset + i) * b_stride]
        block = Block(
            model,
            starts,
            first,
            second,
            advance(out, offset),
            own,
            size,
            given,
            advance(given, BLOCK),
        )
        if second == QUALITY:
            _saturated(block, count, near)
        elif first == TEMPERATURE:
            _solve_queue(block, equation, room, queue, _sort_by_temperature(block, count, queue))
        else:
            _solve_queue(block, equation, room, queue, _sort(block, count, queue, near))
