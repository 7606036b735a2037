"""The tabulated envelope, and where a line of constant T, p, v or s crosses it."""

from types import GenericAlias
from typing import Any

from taudelta.equilibrium import layout as pure
from taudelta.equilibrium.compiled.dome import locate, series
from taudelta.equilibrium.compiled.states import Found, Goal, failure, reproduces, table_of
from taudelta.equilibrium.layout import ENTHALPY, QUALITY, VOLUME
from taudelta.machine import LANES
from taudelta.machine.jit import Pointer, advance, exp, large_routine, log, pick, routine, traced
from taudelta.machine.lanes import Lanes, Memory
from taudelta.mixture import layout
from taudelta.mixture.compiled import job as at
from taudelta.mixture.compiled.balance import extras, width
from taudelta.mixture.compiled.job import Job, room, table
from taudelta.mixture.compiled.split import converge

_BLOCK = (pure.DEGREE + 1) * LANES
_Columns: Any = GenericAlias(tuple, (float,) * 2 * LANES)
BOTH_SIDES, BUBBLE, DEW = 0.0, 1.0, -1.0


@traced(2 * LANES)
def _block(coefficients: Memory, z: Lanes, dz_dx: Lanes) -> list[Lanes]:
    """The columns of one block, then their slopes."""
    curves = series(coefficients, z, dz_dx)
    return [curves[order, 0].lane(column) for order in range(2) for column in range(LANES)]


@routine
def _in_piece(job: Job, piece: int, w: float) -> tuple[Pointer, float, float]:
    """The arguments of `_block` for a piece's first block."""
    edges, blocks = table_of(job.model, pure.EDGES), 2 + (job.n - 1) // LANES
    dz_dw = 2.0 / (edges[piece + 1] - edges[piece])
    first = advance(table_of(job.model, pure.COEFFICIENTS), piece * blocks * _BLOCK)
    return first, (w - edges[piece]) * dz_dw - 1.0, dz_dw


@routine
def _write(c: _Columns, w: float, step: float, out: Pointer) -> None:
    """A crossing's record, a tiny step on from w: the inputs, its place and its width."""
    out[0], out[1] = exp(c[0] + step * c[8]), exp(c[1] + step * c[9])
    out[2], out[3] = c[2] + step * c[10], exp(-c[3] - step * c[11])
    out[4], out[5], out[6] = c[4] + step * c[12], c[5] + step * c[13], c[6] + step * c[14]
    out[7], out[8] = w + step, c[7] + step * c[15]


@routine
def _record(job: Job, index: int) -> Pointer:
    return room(job, at.CROSSINGS + at.CROSSING_SIZE * index)


@routine
def _piece_of(job: Job, w: float) -> int:
    return locate(table_of(job.model, pure.EDGES), int(job.model[pure.PIECES]), w)


@routine
def set_crossing(job: Job, index: int, w: float) -> None:
    """List the point at this place, or the nearest."""
    edges = table_of(job.model, pure.EDGES)
    w = min(max(w, edges[0]), edges[int(job.model[pure.PIECES])])
    first, z, dz_dw = _in_piece(job, _piece_of(job, w), w)
    _write(_block(first, z, dz_dw), w, 0.0, _record(job, index))


@routine
def _cross(job: Job, name: int, level: float, node: Pointer, count: int, out: Pointer) -> None:
    """Newton's method between a node and the next, which bracket the level."""
    under, over = node[layout.N_PLACE * count], node[layout.N_PLACE * count + 1]
    start, end, span = node[name * count], node[name * count + 1], abs(over - under)
    w = under + (over - under) * (level - start) / (end - start)
    if end < start:
        under, over = over, under
    piece = int(node[layout.N_PIECE * count])
    for remaining in range(60, -1, -1):
        first, z, dz_dw = _in_piece(job, piece, w)
        c = _block(first, z, dz_dw)
        miss = pick(c, name) - level
        step = -miss / pick(c, LANES + name) if miss else 0.0
        if abs(step) < 3e-8 * span or not remaining:
            _write(c, w, step if remaining else 0.0, out)
            out[9] = node[layout.N_ROUGH * count]
            return
        under, over = (under, w) if miss > 0.0 else (w, over)
        w += step
        if not min(under, over) < w < max(under, over):
            w = 0.5 * (under + over)


@large_routine
def find_crossings(job: Job, name: int, value: float, side: float) -> int:
    """List the points of the envelope with this value, from its dew end on. Returns how many."""
    level = log(value) if name < ENTHALPY else value
    count, nodes, found = int(job.mixture[layout.NODE_COUNT]), table(job, layout.NODES), 0
    column = advance(nodes, name * count)
    middle = int(job.mixture[layout.CRITICAL_NODE])
    for k in range(middle if side > 0.0 else 0, middle if side < 0.0 else count - 1):
        if (column[k] <= level) != (column[k + 1] <= level) and found < at.MAX_CROSSINGS:
            _cross(job, name, level, advance(nodes, k), count, _record(job, found))
            found += 1
    return found


@routine
def crossing(job: Job, index: int) -> Found:
    c = _record(job, index)
    return Found(pure.OK, c[0], c[1], c[VOLUME], 0.0 if c[7] > 0.0 else 1.0, c[4], c[5], c[6])


@routine
def crossing_width(job: Job, index: int) -> float:
    return _record(job, index)[8]


@large_routine
def load_crossing(job: Job, index: int) -> Found:
    """Make a crossing the job's split."""
    state, w, tail = crossing(job, index), _record(job, index)[7], extras(job)
    first, z, dz_dw = _in_piece(job, _piece_of(job, w), w)
    sign = 1.0 if w > 0.0 else -1.0
    for block in range(1 + (job.n - 1) // LANES):
        c = _block(advance(first, (block + 1) * _BLOCK), z, dz_dw)
        out = room(job, at.SPLIT + block * LANES)
        out[0], out[1], out[2], out[3] = sign * c[0], sign * c[1], sign * c[2], sign * c[3]
        out[4], out[5], out[6], out[7] = sign * c[4], sign * c[5], sign * c[6], sign * c[7]
    whole = log(state.rho / job.mixture[layout.MOLAR_MASS])
    incipient = _record(job, index)[QUALITY]
    tail[layout.LOG_T] = log(state.T)
    tail[layout.FIRST], tail[layout.SECOND] = (whole, incipient) if w > 0.0 else (incipient, whole)
    tail[layout.FIRST_SHARE], tail[layout.SECOND_SHARE] = 1.0 - state.Q, state.Q
    return state


@routine
def edge_state(job: Job, index: int, name: int, value: float) -> Found:
    """A crossing as an answer, with its split. On a rough piece it is solved for."""
    state, wide = load_crossing(job, index), abs(crossing_width(job, index))
    if not _record(job, index)[9]:
        return state
    exact = converge(job, Goal(QUALITY, state.Q, name, value), 12)
    if exact.status == pure.OK and abs(width(job) - wide) < 0.01:
        return exact
    # At an extremum the value does not fix the point; but a rough piece may also invent a crossing.
    load_crossing(job, index)
    exact = converge(job, Goal(QUALITY, state.Q, layout.WIDTH, wide), 8)
    if exact.status != pure.OK or wide < 0.02:  # The phases are too alike to be solved for.
        return load_crossing(job, index)
    is_root = reproduces(job.model, exact, name, value, 1e-9)
    return exact if is_root else failure(pure.NOT_CONVERGED)
