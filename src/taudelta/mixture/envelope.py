"""Tracing a mixture's envelope through its critical point, and tabulating it."""

from functools import partial

import numpy as np

from taudelta.equilibrium import layout as pure
from taudelta.equilibrium.chebyshev import Curves, Piece, curves_of, subdivide
from taudelta.kernel.packing import Floats
from taudelta.machine.loader import machine_code
from taudelta.mixture import layout
from taudelta.mixture.packing import Boundary, Mixture, column_count, pack_mixture

# Dew points to start from, as shares of the reducing temperature.
_STARTS = (0.7, 0.8, 0.6, 0.9, 1.05, 1.25, 0.5)
# The piece around the critical point reaches this far; its nodes keep a tenth of that away.
_MIDDLE = 0.3
_NARROWEST = 0.01


@np.errstate(all="ignore")
def derive_boundary(mixture: Mixture) -> Boundary | None:
    """None if no dew line leads to a critical point."""
    bare = pack_mixture(mixture, None)
    for share in _STARTS:
        traced = _trace(bare, mixture.model.count, share * mixture.equation.T_reducing)
        if (
            len(traced)
            and traced[-1, 0] > 2 * _MIDDLE
            and (curves := _tabulate(mixture, bare, traced))
        ):
            boundary = Boundary(curves, _nodes(curves))
            model = pack_mixture(mixture, boundary)
            trusted = machine_code("mixture").lowest_trusted(model.ctypes.data)
            return boundary._replace(T_trusted=trusted)
    return None


def _trace(model: Floats, count: int, T: float) -> Floats:
    """Rows of a width and its split, by rising width."""
    rows = np.empty((layout.MAX_TRACED, 1 + count + layout.SPLIT_EXTRA))
    rows = rows[: machine_code("mixture").trace(model.ctypes.data, T, rows.ctypes.data)]
    return rows[rows[:, 0].argsort()]


def _tabulate(mixture: Mixture, model: Floats, traced: Floats) -> Curves | None:
    """As far on either side of the critical point as the curves are smooth."""
    R, T = mixture.equation.R, mixture.equation.T_reducing
    units = np.ones(column_count(mixture.model.count))
    units[[pure.ENTHALPY, pure.ENTROPY, pure.ENERGY]] = R * T, R, R * T
    sides = [
        np.geomspace(_MIDDLE, end, int(np.log(end / _MIDDLE) / 0.5) + 2)
        for end in (-traced[0, 0], traced[-1, 0])
    ]
    edges = np.concatenate([-sides[0][::-1], sides[1]])
    pieces = subdivide(partial(_sample, model, traced, len(units)), edges, units, _NARROWEST)
    middle = next(index for index, piece in enumerate(pieces) if piece.high > 0)
    rough = [index for index, piece in enumerate(pieces) if not _is_smooth(piece)]
    if middle in rough:
        return None
    first = max((index + 1 for index in rough if index < middle), default=0)
    return curves_of(
        pieces[first : min((index for index in rough if index > middle), default=None)]
    )


def _is_smooth(piece: Piece) -> bool:
    """Some equations have terms that are not analytic at their own critical point."""
    return piece.error < (1e-5 if max(-piece.low, piece.high) < 1.01 * _MIDDLE else 1e-9)


def _sample(model: Floats, traced: Floats, columns: int, w: Floats) -> tuple[Floats, Floats]:
    rows = np.column_stack([w, *(np.interp(w, traced[:, 0], known) for known in traced.T[1:])])
    out = np.zeros((w.size, columns))
    machine_code("mixture").refine(
        model.ctypes.data, rows.ctypes.data, w.size, out.ctypes.data, columns
    )
    return out.T, 5e-14 + 2e-15 / np.abs(w) ** 3


def _nodes(curves: Curves) -> Floats:
    """The edges, the critical point, and where any of the first columns turns."""
    slopes = Curves(curves.edges, curves.coefficients[..., : layout.N_WIDTH]).derivative()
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
