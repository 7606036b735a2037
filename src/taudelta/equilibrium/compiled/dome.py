"""Saturation and two-phase states, from the tabulated curves in x = sqrt(1 - T/Tc)."""

from typing import NamedTuple

from taudelta.equilibrium import layout
from taudelta.equilibrium.compiled.search import root_finder, scanner
from taudelta.equilibrium.compiled.states import Found, Goal, Sample, table_of
from taudelta.equilibrium.layout import QUALITY, T_CRITICAL, TEMPERATURE
from taudelta.jets import Jet
from taudelta.machine import LANES
from taudelta.machine.jit import Pointer, advance, log, pick, routine, sqrt, traced
from taudelta.machine.lanes import Lanes, Memory, polynomial

# Closer to the critical point, T is Tc to the last bit; at x = 0 a vapor fraction is 0/0.
X_NEAREST = 1e-8
# A density this close to a saturated one may be on either side: the curves' own error.
DOME_FUZZ = 1e-12


class Curves(NamedTuple):
    """The curves of `layout`, in its order, then their slopes in x, then p and rho_vapor."""

    log_p: float
    rho_liquid: float
    log_rho_vapor: float
    h_liquid: float
    h_vapor: float
    s_liquid: float
    s_vapor: float
    glide: float
    d_log_p: float
    d_rho_liquid: float
    d_log_rho_vapor: float
    d_h_liquid: float
    d_h_vapor: float
    d_s_liquid: float
    d_s_vapor: float
    d_glide: float
    p: float
    rho_vapor: float


def series(coefficients: Memory, z: Lanes, dz_dx: Lanes) -> Jet:
    """A polynomial in each lane, with its slope."""
    variable = Jet({(0, 0): z, (1, 0): dz_dx}, ((0, 0), (1, 0)))
    powers = [coefficients.vector(power) for power in range(layout.DEGREE + 1)]
    return polynomial(variable, [Jet({(0, 0): c}, variable.orders) for c in powers])


@traced(len(Curves._fields))
def _piece(coefficients: Memory, z: Lanes, dz_dx: Lanes) -> list[Lanes]:
    """All curves at once, one to a lane."""
    curves = series(coefficients, z, dz_dx)
    exponentials = curves.value.exp()
    return [
        *(curves[order, 0].lane(curve) for order in range(2) for curve in range(LANES)),
        exponentials.lane(layout.LOG_P),
        exponentials.lane(layout.LOG_RHO_VAPOR),
    ]


@traced(1)
def _scalar_series(coefficients: Memory, z: Lanes, _: Lanes) -> list[Lanes]:
    return [polynomial(z, [coefficients[power] for power in range(layout.DEGREE + 1)])]


@routine
def locate(edges: Pointer, pieces: int, value: float) -> int:
    """The piece that holds the value, or the nearest."""
    first = 0
    while pieces > 1:
        half = pieces >> 1
        first += half * (edges[first + half] <= value)
        pieces -= half
    return first


@routine
def _curves_in(model: Pointer, piece: int, x: float) -> Curves:
    edges = table_of(model, layout.EDGES)
    dz_dx = 2.0 / (edges[piece + 1] - edges[piece])
    first = advance(table_of(model, layout.COEFFICIENTS), piece * (layout.DEGREE + 1) * LANES)
    return Curves(*_piece(first, (x - edges[piece]) * dz_dx - 1.0, dz_dx))


@routine
def curves_at(model: Pointer, x: float) -> Curves:
    piece = locate(table_of(model, layout.EDGES), int(model[layout.PIECES]), x)
    return _curves_in(model, piece, x)


@routine
def x_coldest(model: Pointer) -> float:
    return table_of(model, layout.EDGES)[int(model[layout.PIECES])]


@routine
def x_of_bubble(model: Pointer, T: float) -> float:
    return sqrt(max(model[T_CRITICAL] - T, 0.0) / model[T_CRITICAL])


@routine
def x_of_pressure(model: Pointer, p: float) -> float:
    """The inverse series, or Newton's method in x^2, in which ln p is nearly straight."""
    if p >= model[layout.P_CRITICAL]:
        return 0.0
    target, levels = -log(p), table_of(model, layout.EDGE_PRESSURES)
    piece = locate(levels, int(model[layout.PIECES]), target)
    edges = advance(table_of(model, layout.EDGES), piece)
    low, high = edges[0] * edges[0], edges[1] * edges[1]
    share = (target - levels[piece]) / (levels[piece + 1] - levels[piece])
    inverse = advance(table_of(model, layout.INVERSES), piece * (layout.DEGREE + 1))
    if inverse[0] == inverse[0]:
        return sqrt(min(max(_scalar_series(inverse, 2.0 * share - 1.0, 0.0)[0], low), high))
    # The first guess has ln p linear in 1/T.
    y = low + (high - low) * share * (1.0 - low) / (1.0 - high + share * (high - low))
    for _ in range(30):
        y = min(max(y, low), high)
        x = max(sqrt(y), X_NEAREST)
        curves = _curves_in(model, piece, x)
        step = -2.0 * x * (curves.log_p + target) / curves.d_log_p
        y += step
        if not abs(step) > 1e-8 * (high - low):
            break
    return sqrt(min(max(y, low), high)) if y == y else edges[0]


@routine
def mixture(model: Pointer, goal: Goal, x: float) -> Sample:
    """The path through the dome on which `goal.fixed`, which is not T or p, keeps its level.

    Beyond the dome's edge the path goes on, with a vapor fraction outside 0 to 1.
    """
    c = curves_at(model, x)
    T, dT = model[T_CRITICAL] * (1.0 - x * x), -2.0 * x * model[T_CRITICAL]
    p, dp = c.p, c.p * c.d_log_p
    v, dv = 1.0 / c.rho_liquid, -c.d_rho_liquid / (c.rho_liquid * c.rho_liquid)
    w, dw = 1.0 / c.rho_vapor, -c.d_log_rho_vapor / c.rho_vapor
    liquid = (T, p, 0.0, v, c.h_liquid, c.s_liquid, c.h_liquid - p * v)
    d_liquid = (dT, dp, 0.0, dv, c.d_h_liquid, c.d_s_liquid, c.d_h_liquid - dp * v - p * dv)
    dh, d_dh = c.h_vapor - c.h_liquid, c.d_h_vapor - c.d_h_liquid
    ds, d_ds = c.s_vapor - c.s_liquid, c.d_s_vapor - c.d_s_liquid
    gap = (c.glide, 0.0, 1.0, w - v, dh, ds, dh - p * (w - v))
    d_gap = (c.d_glide, 0.0, 0.0, dw - dv, d_dh, d_ds, d_dh - dp * (w - v) - p * (dw - dv))

    fixed, target = goal.fixed, goal.target
    Q = (goal.level - pick(liquid, fixed)) / pick(gap, fixed) if pick(gap, fixed) else 0.0
    dQ = -(pick(d_liquid, fixed) + Q * pick(d_gap, fixed)) / pick(gap, fixed)
    rho = c.rho_liquid if Q == 0.0 else c.rho_vapor if Q == 1.0 else 1.0 / (v + Q * gap[3])
    state = Found(
        layout.OK,
        T + Q * c.glide,
        p,
        rho,
        Q,
        c.h_liquid + Q * dh,
        c.s_liquid + Q * ds,
        liquid[6] + Q * gap[6],
    )
    miss = pick(liquid, target) + Q * pick(gap, target) - goal.value
    slope = pick(d_liquid, target) + Q * pick(d_gap, target) + dQ * pick(gap, target)
    return Sample(x, miss, slope, state)


refine_mixture = root_finder(mixture)
_scan_mixture = scanner(mixture, refine_mixture)


@routine
def mixture_roots(model: Pointer, goal: Goal, warmest: float, roots: Pointer) -> None:
    """Scan from x = warmest to the cold end, by pieces, which are short where the curves bend."""
    edges, start = table_of(model, layout.EDGES), warmest
    for piece in range(int(model[layout.PIECES])):
        while start < edges[piece + 1]:
            stop = min(edges[piece + 1], max(3.0 * start, 1e-4))
            _scan_mixture(model, goal, start, stop, 2.0, roots)
            start = stop


@routine
def x_of_temperature(model: Pointer, T: float, Q: float) -> float:
    """Where the state with this vapor fraction is at T; only a blend needs a search."""
    x = x_of_bubble(model, T)
    if model[layout.IS_BLEND] and Q > 0.0 and x > 0.0:
        return refine_mixture(model, Goal(QUALITY, Q, TEMPERATURE, T), x_coldest(model), x, x).at
    return x


@routine
def tie_line(model: Pointer, goal: Goal, Q: float) -> Sample:
    """The path across the dome at constant T or p. Its parameter is the vapor fraction."""
    isothermal = goal.fixed == TEMPERATURE
    x = x_of_temperature(model, goal.level, Q) if isothermal else x_of_pressure(model, goal.level)
    here = mixture(model, Goal(QUALITY, Q, goal.target, goal.value), x)
    slope = mixture(model, Goal(QUALITY, 1.0, goal.target, 0.0), x).miss
    slope -= mixture(model, Goal(QUALITY, 0.0, goal.target, 0.0), x).miss
    if isothermal and model[layout.IS_BLEND]:
        c = curves_at(model, x)
        slope += here.slope * c.glide / (2.0 * x * model[T_CRITICAL] - Q * c.d_glide)
    return Sample(Q, here.miss, slope, here.state)


refine_tie_line = root_finder(tie_line)
scan_tie_line = scanner(tie_line, refine_tie_line)


@routine
def boundaries(model: Pointer, T: float) -> tuple[float, float, float, float]:
    """Pressure and density of the saturated liquid, then of the saturated vapor, at T."""
    liquid = curves_at(model, x_of_bubble(model, T))
    if not model[layout.IS_BLEND]:
        return liquid.p, liquid.rho_liquid, liquid.p, liquid.rho_vapor
    vapor = curves_at(model, x_of_temperature(model, T, 1.0))
    return liquid.p, liquid.rho_liquid, vapor.p, vapor.rho_vapor


@routine
def guide(model: Pointer, column: int) -> Pointer:
    return advance(table_of(model, layout.GUIDE), column * layout.GUIDE_NODES)
