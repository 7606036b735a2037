"""Tracing a mixture's envelope through its critical point, and tabulating it."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import numpy as np

from taudelta.equilibrium import layout as pure
from taudelta.equilibrium.chebyshev import Curves, Piece, curves_of, subdivide
from taudelta.equilibrium.critical import find_critical
from taudelta.errors import FluidFileError
from taudelta.kernel.packing import Floats
from taudelta.machine.loader import machine_code
from taudelta.mixture import layout
from taudelta.mixture.model import MixtureModel
from taudelta.mixture.packing import Boundary, Mixture, column_count, pack_mixture

# Dew points to start from, as shares of the reducing temperature.
_STARTS = (0.7, 0.8, 0.6, 0.9, 1.05, 1.25, 0.5)
# The piece around the critical point reaches this far; its nodes keep a tenth of that away.
_MIDDLE = 0.3
_NARROWEST = 0.008
# A piece with a greater error is no answer; and one with a greater still is not even a guess.
_EXACT, _USABLE = 3e-12, 1e-2
# The isotherms on which stability is tested are this factor apart.
_SURVEY_STEP = 1.035


@np.errstate(all="ignore")
def derive_boundary(mixture: Mixture) -> Boundary | None:
    """None if no dew line leads to a critical point."""
    bare = pack_mixture(mixture, None)
    for traced in _traces(mixture, bare):
        if len(traced) > 4 and traced[-1, 0] > 0.1 and (found := _tabulate(mixture, bare, traced)):
            return found._replace(doubts=np.concatenate([found.doubts, _survey(mixture, found)]))
    return None


def _traces(mixture: Mixture, model: Floats) -> Iterator[Floats]:
    """Ways through the critical point: rows of a width and its split, by rising width."""
    trace = partial(_trace, model, mixture.model.count)
    for share in _STARTS:
        T = share * mixture.equation.T_reducing
        if not len(rows := trace(layout.FROM_DEW, T)):
            continue
        if np.exp(rows[-1, 1 + mixture.model.count]) < mixture.T_lowest and rows[-1, 0] > 0:
            yield rows
            continue
        # A third phase has broken the line, so its other parts need starts of their own.
        if rows[-1, 0] < 0 and (critical := _critical_from_scratch(mixture, model)):
            rows = _joined(rows, trace(layout.FROM_CRITICAL, *critical))
        if rows[-1, 0] > 0:
            yield _joined(rows, trace(layout.FROM_BUBBLE, T))


def _joined(rows: Floats, more: Floats) -> Floats:
    """Where the widths of two parts overlap, the part further from the critical point holds."""
    if len(more) and rows[-1, 0] > 0 and more[0, 0] > 0.1 and more[-1, 0] > rows[-1, 0]:
        rows = rows[rows[:, 0] < more[0, 0] - _NARROWEST]
    return np.concatenate([rows, more[more[:, 0] > rows[-1, 0] + _NARROWEST / 2]])


def _trace(model: Floats, count: int, start: int, T: float, rho: float = 0.0) -> Floats:
    """Both ways from a start, without the parts that fold back."""
    trace, ways = machine_code("mixture").trace, []
    for direction in (-1.0, 1.0):
        rows = np.empty((layout.MAX_TRACED, 1 + count + layout.SPLIT_EXTRA))
        rows = rows[: trace(model.ctypes.data, start, T, rho, direction, rows.ctypes.data)]
        onward = rows[:, 0] * direction
        if direction > 0 and len(rows) > 1:
            onward = rows[:, 0] = _places(rows[:, 0], rows[:, 1 + count])
        ways.append(rows[onward == np.maximum.accumulate(onward)])
    return np.concatenate([ways[0][:0:-1], ways[1]])


def _places(width: Floats, log_T: Floats) -> Floats:
    """A gas that dissolves less as it cools thickens the vapor, until the width turns."""
    cooling = -np.diff(log_T)
    stalls = np.flatnonzero((width[:-1] > 0.2) & (cooling > np.maximum(np.diff(width), 0) / 2))
    if not stalls.size or width[-1] > width[stalls[0]] + 2 * (log_T[stalls[0]] - log_T[-1]):
        return width
    turn = stalls[0]
    return np.concatenate([width[:turn], width[turn] + log_T[turn] - log_T[turn:]])


def _tail_start(traced: Floats, model: MixtureModel, z: Floats) -> int:
    """The last row whose place is its width."""
    log_K, tail = traced[:, 1 : 1 + model.count], traced[:, 1 + model.count :]
    packing = np.log(z @ model.volumes / ((np.exp(log_K) * z) @ model.volumes))
    is_width = (
        np.abs(tail[:, layout.FIRST] - tail[:, layout.SECOND] + packing - traced[:, 0]) < 1e-6
    )
    return int(np.flatnonzero(is_width)[-1])


def _critical_near(model: Floats, T: float, rho_molar: float) -> tuple[float, float] | None:
    point = np.array([T, rho_molar])
    converged = machine_code("mixture").find_critical(model.ctypes.data, point.ctypes.data)
    return (float(point[0]), float(point[1])) if converged else None


def _critical_from_scratch(mixture: Mixture, model: Floats) -> tuple[float, float] | None:
    """From where the mixture would have its critical point if it were a pure fluid."""
    try:
        T, delta = find_critical(mixture.equation)
    except FluidFileError:
        T, delta = mixture.equation.T_reducing, 1.0
    return _critical_near(model, T, delta / mixture.model.reducing(mixture.z)[1])


def _critical_on(mixture: Mixture, model: Floats, curves: Curves) -> tuple[float, float]:
    """T and rho where the envelope closes; exactly, if the conditions hold just there."""
    closure, molar_mass = curves.at(np.zeros(1))[:, 0], mixture.z @ mixture.model.molar_masses
    T, rho = np.exp([closure[pure.TEMPERATURE], -closure[pure.VOLUME]]).tolist()
    exact = _critical_near(model, T, rho / molar_mass)
    if exact and abs(exact[0] / T - 1) < 1e-5 and abs(exact[1] * molar_mass / rho - 1) < 1e-2:
        return exact[0], float(exact[1] * molar_mass)
    return T, rho


def _tabulate(mixture: Mixture, model: Floats, traced: Floats) -> Boundary | None:
    R, T = mixture.equation.R, mixture.equation.T_reducing
    units = np.ones(column_count(mixture.model.count))
    units[[pure.ENTHALPY, pure.ENTROPY, pure.ENERGY]] = R * T, R, R * T
    middle = min(_MIDDLE, traced[-1, 0] / 2)
    dew, bubble = (
        np.geomspace(middle, end, int(np.log(end / middle) / 0.4) + 2)
        for end in (-traced[0, 0], traced[-1, 0])
    )
    turn = traced[_tail_start(traced, mixture.model, mixture.z)]
    edges = np.unique([*-dew, *bubble[np.abs(bubble - turn[0]) > 1e-6], turn[0]])
    pieces = subdivide(partial(_sample, model, traced, turn, len(units)), edges, units, _NARROWEST)
    pieces = [piece for piece in pieces if piece.error < _USABLE]
    if not any(piece.low < 0 < piece.high for piece in pieces):
        return None
    # Where a third phase cuts a corner off the envelope, a straight line joins the ends.
    gaps = [_bridge(a, b) for a, b in pairwise(pieces) if a.high != b.low]
    pieces = sorted(pieces + gaps, key=lambda piece: piece.low)
    curves, rough = curves_of(pieces), np.array([piece.error > _EXACT for piece in pieces])
    folds = np.reshape([_fold(mixture, curves, gap) for gap in gaps], (-1, 3))
    doubts = [
        (0.0, _SURVEY_STEP * mixture.limits.T_min),
        *folds[:, :2] * [1 / _SURVEY_STEP, _SURVEY_STEP],
    ]
    critical = _critical_on(mixture, model, curves)
    return Boundary(curves, _nodes(curves), rough, np.array(doubts), folds, critical)


def _fold(mixture: Mixture, curves: Curves, gap: Piece) -> tuple[float, float, float]:
    """The third phase is the denser one at the gap's end toward the critical point."""
    ends = curves.at(np.array(sorted(gap[:2], key=abs)))
    low, high = np.exp(np.sort(ends[pure.TEMPERATURE]))
    incipient = np.exp(ends[pure.QUALITY, 0]) * (mixture.z @ mixture.model.molar_masses)
    densest = max(incipient, np.exp(-ends[pure.VOLUME, 0]))
    return 0.998 * low, 1.002 * high, densest / mixture.equation.rho_reducing


def _bridge(before: Piece, after: Piece) -> Piece:
    start = before.powers.sum(axis=0)
    end = after.powers[::2].sum(axis=0) - after.powers[1::2].sum(axis=0)
    powers = np.zeros_like(before.powers)
    powers[:2] = (end + start) / 2, (end - start) / 2
    return Piece(before.high, after.low, powers, np.inf, True)


def _sample(
    model: Floats, traced: Floats, turn: Floats, columns: int, w: Floats
) -> tuple[Floats, Floats]:
    """From a parabola through the three nearest points that were traced."""
    after = np.clip(np.searchsorted(traced[:, 0], w), 2, len(traced) - 1)
    a, b, c = traced[after - 2], traced[after - 1], traced[after]
    slope, last_slope = (c - b) / (c - b)[:, :1], (b - a) / (b - a)[:, :1]
    bend = (slope - last_slope) / (c - a)[:, :1]
    rows = b + (w[:, None] - b[:, :1]) * (slope + (w[:, None] - c[:, :1]) * bend)
    on_tail, out = w > turn[0], np.zeros((w.size, columns))
    rows[:, 0] = np.where(on_tail, np.exp(turn[-layout.SPLIT_EXTRA] + turn[0] - w), w)
    names = np.where(on_tail, float(pure.TEMPERATURE), float(layout.WIDTH))
    addresses = (each.ctypes.data for each in (model, rows, names))
    machine_code("mixture").refine(*addresses, w.size, out.ctypes.data, columns)
    return out.T, 1e-13 + 5e-15 / np.abs(w) ** 3


def _survey(mixture: Mixture, boundary: Boundary) -> Floats:
    """The spans of T in which a third phase may form.

    A gap between two liquids opens slowly, and may slip between the samples of the first isotherm
    that has it. So each isotherm that fails casts doubt beyond both of its neighbours.
    """
    model, limits = pack_mixture(mixture, boundary), mixture.limits
    top = float(np.exp(boundary.curves.at(boundary.nodes)[pure.TEMPERATURE].max()))
    below = max(np.log(top / limits.T_min) / np.log(_SURVEY_STEP), 0)
    hottest = max(limits.T_max, 1.1 * top)
    T = [
        *np.geomspace(limits.T_min, 0.99 * top, int(below) + 2),
        *np.geomspace(1.02 * top, hottest, 4),
    ]
    is_plain_at, ends = machine_code("mixture").is_plain_at, [0.0, *T, np.inf]
    failed = [i for i, each in enumerate(T) if not is_plain_at(model.ctypes.data, each)]
    return np.reshape(
        [(ends[i] / _SURVEY_STEP, ends[i + 2] * _SURVEY_STEP) for i in failed], (-1, 2)
    )


def _nodes(curves: Curves) -> Floats:
    """The edges, the critical point, and where any of the first columns turns."""
    slopes = Curves(curves.edges, curves.coefficients[..., : layout.N_PLACE]).derivative()
    w = np.interp(np.arange(8 * len(curves.edges) - 7) / 8, range(len(curves.edges)), curves.edges)
    values = slopes.at(w)
    column, place = np.nonzero(values[:, :-1] * values[:, 1:] < 0)
    a, b, at_a, at_b = w[place], w[place + 1], values[column, place], values[column, place + 1]
    for _ in range(12):  # The Illinois rule.
        c = np.where(at_a == at_b, b, b - at_b * (b - a) / (at_b - at_a))
        at_c = slopes.at(c)[column, np.arange(c.size)]
        crossed = at_c * at_b < 0
        a, at_a, b, at_b = np.where(crossed, b, a), np.where(crossed, at_b, at_a / 2), c, at_c
    return np.unique([*curves.edges, 0.0, *b])
