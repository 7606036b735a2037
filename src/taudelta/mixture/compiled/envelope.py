"""The tabulated envelope, and where a line of constant T, p, v or s crosses it."""

from math import nan

from taudelta.equilibrium import layout as pure
from taudelta.equilibrium.compiled.dome import locate, series
from taudelta.equilibrium.compiled.states import Found, table_of
from taudelta.equilibrium.layout import ENTHALPY, QUALITY, VOLUME
from taudelta.machine import LANES
from taudelta.machine.jit import Pointer, advance, exp, large_routine, log, pick, routine, traced
from taudelta.machine.lanes import Lanes, Memory
from taudelta.mixture import layout
from taudelta.mixture.compiled import job as at
from taudelta.mixture.compiled.balance import extras
from taudelta.mixture.compiled.job import Job, room, table

_BLOCK = (pure.DEGREE + 1) * LANES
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
def _cross(job: Job, name: int, level: float, node: Pointer, count: int, out: Pointer) -> None:
    """Newton's method between a node and the next, which bracket the level."""
    under, over = node[layout.N_WIDTH * count], node[layout.N_WIDTH * count + 1]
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
            step = step if remaining else 0.0
            out[0], out[1] = exp(c[0] + step * c[8]), exp(c[1] + step * c[9])
            out[2], out[3] = c[2] + step * c[10], exp(-c[3] - step * c[11])
            out[4], out[5], out[6] = c[4] + step * c[12], c[5] + step * c[13], c[6] + step * c[14]
            out[7] = w + step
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
    column, widths = advance(nodes, name * count), advance(nodes, layout.N_WIDTH * count)
    for k in range(count - 1):
        crosses = (column[k] <= level) != (column[k + 1] <= level)
        if crosses and (widths[k] + widths[k + 1]) * side >= 0.0 and found < at.MAX_CROSSINGS:
            _cross(job, name, level, advance(nodes, k), count, room(job, at.CROSSINGS + 8 * found))
            found += 1
    return found


@routine
def crossing(job: Job, index: int) -> Found:
    c = room(job, at.CROSSINGS + 8 * index)
    return Found(pure.OK, c[0], c[1], c[VOLUME], 0.0 if c[7] > 0.0 else 1.0, c[4], c[5], c[6])


@routine
def crossing_width(job: Job, index: int) -> float:
    return job.work[at.CROSSINGS + 8 * index + 7] if index >= 0 else nan


@large_routine
def load_crossing(job: Job, index: int) -> Found:
    """Make a crossing the job's split."""
    state, w, tail = crossing(job, index), crossing_width(job, index), extras(job)
    piece = locate(table_of(job.model, pure.EDGES), int(job.model[pure.PIECES]), w)
    first, z, dz_dw = _in_piece(job, piece, w)
    sign = 1.0 if w > 0.0 else -1.0
    for block in range(1 + (job.n - 1) // LANES):
        c = _block(advance(first, (block + 1) * _BLOCK), z, dz_dw)
        out = room(job, at.SPLIT + block * LANES)
        out[0], out[1], out[2], out[3] = sign * c[0], sign * c[1], sign * c[2], sign * c[3]
        out[4], out[5], out[6], out[7] = sign * c[4], sign * c[5], sign * c[6], sign * c[7]
    whole = log(state.rho / job.mixture[layout.MOLAR_MASS])
    incipient = job.work[at.CROSSINGS + 8 * index + QUALITY]
    tail[layout.LOG_T] = log(state.T)
    tail[layout.FIRST], tail[layout.SECOND] = (whole, incipient) if w > 0.0 else (incipient, whole)
    tail[layout.FIRST_SHARE], tail[layout.SECOND_SHARE] = 1.0 - state.Q, state.Q
    return state
