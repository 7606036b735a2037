"""A block of states passes through each stage together, and those that go on are packed anew.

Whatever is at all unusual stays UNSOLVED, for `flash`. A mixture's states are only PROPOSED here,
because its own solver must say whether they are stable.
"""

from typing import NamedTuple

from taudelta.equilibrium import layout
from taudelta.equilibrium.compiled.wide import dome, newton
from taudelta.equilibrium.compiled.wide import group as at
from taudelta.equilibrium.layout import BLOCK, PRESSURE, QUALITY, TEMPERATURE, VOLUME
from taudelta.machine import LANES
from taudelta.machine.jit import Bytes, Pointer, advance, entry, routine, stack_room

_new_queue, _new_names = stack_room(BLOCK // LANES * at.SIZE, LANES), stack_room(2)
_SHIFT = LANES.bit_length() - 1


class Block(NamedTuple):
    model: Pointer
    names: Pointer  # of the two inputs
    out: Pointer
    codes: Bytes
    size: int  # of the whole array


@routine
def _slot(queue: Pointer, index: int) -> Pointer:
    return advance(queue, (index >> _SHIFT) * at.SIZE + (index & LANES - 1))


@routine
def _copy(old: Pointer, new: Pointer) -> None:
    """All that the next stage needs of a state."""
    new[0], new[LANES], new[2 * LANES] = old[0], old[LANES], old[2 * LANES]
    new[3 * LANES], new[4 * LANES], new[5 * LANES] = old[3 * LANES], old[4 * LANES], old[5 * LANES]
    new[6 * LANES], new[7 * LANES], new[8 * LANES] = old[6 * LANES], old[7 * LANES], old[8 * LANES]


@routine
def _groups(queue: Pointer, count: int) -> int:
    """How many there are. The last one is filled up with copies."""
    for index in range(count, (count + LANES - 1) & -LANES):
        _copy(_slot(queue, count - 1), _slot(queue, index))
    return (count + LANES - 1) >> _SHIFT


@routine
def _deliver(block: Block, queue: Pointer, count: int) -> None:
    """What is not GOOD is written too, which spares a branch; it stays UNSOLVED."""
    solved = layout.PROPOSED if block.model[layout.MIXTURE] else layout.OK
    for index in range(count):
        slot = _slot(queue, index)
        i, n = int(slot[at.INDEX * LANES]), block.size
        block.codes[i] = solved if slot[at.GOOD * LANES] > 0.0 else layout.UNSOLVED
        out = advance(block.out, i)
        out[0], out[n], out[2 * n] = slot[at.T * LANES], slot[at.P * LANES], slot[at.RHO * LANES]
        out[3 * n], out[4 * n], out[5 * n] = (
            slot[at.Q * LANES],
            slot[at.H * LANES],
            slot[at.S * LANES],
        )


@routine
def _unfinished(queue: Pointer, count: int, row: int, into: Pointer) -> int:
    """Pack the states whose value in this row is below 2; so not those with NaN."""
    kept = 0
    for index in range(count):
        slot = _slot(queue, index)
        _copy(slot, _slot(into, kept))
        kept += slot[row * LANES] < 2.0
    return kept


@routine
def _unsolved(block: Block, queue: Pointer, count: int) -> int:
    kept = 0
    for index in range(count):
        _copy(_slot(queue, index), _slot(queue, kept))
        kept += block.codes[index] == layout.UNSOLVED
    return kept


@routine
def _solve_wet(block: Block, queue: Pointer, count: int, doubts: Pointer) -> None:
    """For the pairs with neither T nor p, from the x of the table."""
    count = _unfinished(queue, count, at.X, doubts)
    for _ in range(7):
        for index in range(_groups(doubts, count)):
            dome.step_along(block.model, advance(doubts, index * at.SIZE), block.names)
        _deliver(block, doubts, count)
        count = _unfinished(doubts, count, at.STEP, doubts)


@routine
def _solve_dry(block: Block, queue: Pointer, count: int, equation: Pointer, room: Pointer) -> None:
    """The few that need more steps than usual get them in a second round, among themselves."""
    for again in range(2):
        for index in range(_groups(queue, count)):
            group = advance(queue, index * at.SIZE)
            newton.converge(equation, room, group, block.names, 9 if again else 3)
            if block.names[0] != TEMPERATURE and not block.model[layout.MIXTURE]:
                dome.find_edges(block.model, group)
            newton.judge(block.model, group)
        _deliver(block, queue, count)
        count = _unfinished(queue, count, at.STEP, queue) if block.names[1] != VOLUME else 0


@routine
def _solve_block(
    block: Block, queue: Pointer, count: int, starts: Pointer, equation: Pointer, room: Pointer
) -> None:
    model, names = block.model, block.names
    first, second, is_pure = names[0], names[1], not model[layout.MIXTURE]
    if is_pure and first <= PRESSURE:
        for index in range(_groups(queue, count)):
            if first == TEMPERATURE:
                dome.on_isotherms(model, advance(queue, index * at.SIZE), names)
            else:
                dome.on_isobars(model, advance(queue, index * at.SIZE), names)
        if second != PRESSURE:
            _deliver(block, queue, count)
            count = 0 if second == QUALITY else _unsolved(block, queue, count)
    for index in range(_groups(queue, count)):
        if second != VOLUME:
            newton.look_up(starts, advance(queue, index * at.SIZE), names)
    if is_pure and first > PRESSURE and not model[layout.IS_BLEND]:
        _solve_wet(block, queue, count, _new_queue())
        count = _unsolved(block, queue, count)
    _solve_dry(block, queue, count, equation, room)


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
    queue, names = _new_queue(), _new_names()
    names[0], names[1] = request & 7, request >> 3
    for index in range(BLOCK // LANES * at.SIZE):
        queue[index] = 0.0
    for index in range((stop - start + BLOCK - 1) // BLOCK):
        offset = start + index * BLOCK
        count = min(BLOCK, stop - offset)
        for i in range(count):
            slot = _slot(queue, i)
            slot[at.INDEX * LANES] = i
            slot[at.A * LANES] = slot[at.T * LANES] = a[(offset + i) * a_stride]
            slot[at.B * LANES] = slot[at.RHO * LANES] = b[(offset + i) * b_stride]
        block = Block(model, names, advance(out, offset), advance(codes, offset), size)
        _solve_block(block, queue, count, starts, equation, room)
