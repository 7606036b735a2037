"""Saturation, and two-phase states."""

from numba.core import cgutils

from taudelta.equilibrium import layout
from taudelta.equilibrium.compiled.wide import group as at
from taudelta.equilibrium.compiled.wide.group import below, clipped, of, rising
from taudelta.equilibrium.layout import ENTHALPY, ENTROPY, QUALITY, T_CRITICAL, VOLUME
from taudelta.jets import Jet
from taudelta.machine import LANES
from taudelta.machine.jit import vectorised
from taudelta.machine.lanes import Accumulator, Lanes, Memory, polynomial, transposed

_VALUE, _SLOPE = ((0, 0),), ((0, 0), (1, 0))
_X_NEAREST = 1e-3  # Nearer to the critical point, the solver of single states takes over.


def table(model: Memory, slot: int) -> Memory:
    return model.advanced(model.integer(slot))


def _piece_of(model: Memory, edges: Memory, value: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """The piece that holds the value, or the nearest, with its two edges."""
    count = Accumulator(model.builder)
    pieces = model.integer(layout.PIECES)
    with cgutils.for_range(model.builder, pieces, start=pieces.type(1)) as loop:
        count.add(below(edges.advanced(loop.index)[0], value))
    piece = count.read()
    return piece, edges.gathered(piece), edges.advanced(1).gathered(piece)


def _curves(model: Memory, x: Lanes, orders: tuple[tuple[int, int], ...]) -> list[Jet]:
    """Those of `layout`, as jets in x. Each state's eight come from one polynomial in vectors."""
    piece, low, high = _piece_of(model, table(model, layout.EDGES), x)
    dz_dx = 2.0 / (high - low)
    z, series = (x - low) * dz_dx - 1.0, []
    for lane, row in enumerate(
        table(model, layout.COEFFICIENTS).rows(piece * float((layout.DEGREE + 1) * LANES))
    ):
        variable, total = Jet({(0, 0): z.lane(lane).spread(), (1, 0): 1.0}, orders), Jet({}, orders)
        for power in range(layout.DEGREE, -1, -1):
            total = total * variable + row.vector(power)
        series.append(total)
    columns = {order: transposed([each[order] for each in series]) for order in orders}
    return [
        Jet(
            {order: columns[order][curve] * (dz_dx if order[0] else 1.0) for order in orders},
            orders,
        )
        for curve in range(LANES)
    ]


def _x_of_temperature(model: Memory, T: Lanes) -> Lanes:
    return clipped((model[T_CRITICAL] - T) / model[T_CRITICAL], 0.0, 1.0).sqrt()


def _x_of_pressure(model: Memory, p: Lanes) -> Lanes:
    target = -p.log()
    piece, low, high = _piece_of(model, table(model, layout.EDGE_PRESSURES), target)
    rows = table(model, layout.INVERSES).rows(piece * float(layout.DEGREE + 1))
    powers = [c for half in range(2) for c in transposed([row.vector(half) for row in rows])]
    return polynomial(2.0 * (target - low) / (high - low) - 1.0, powers).sqrt()


def _tie_line(curves: list[Jet]) -> tuple[Jet, dict[int, Jet], dict[int, Jet]]:
    """p, the liquid's v, h, s and u, and how much more the vapor has."""
    p, v = curves[layout.LOG_P].exp(), curves[layout.RHO_LIQUID].reciprocal()
    h, s = curves[layout.H_LIQUID], curves[layout.S_LIQUID]
    dv, dh = (-curves[layout.LOG_RHO_VAPOR]).exp() - v, curves[layout.H_VAPOR] - h
    liquid = {VOLUME: v, ENTHALPY: h, ENTROPY: s, layout.ENERGY: h - p * v}
    return (
        p,
        liquid,
        {VOLUME: dv, ENTHALPY: dh, ENTROPY: curves[layout.S_VAPOR] - s, layout.ENERGY: dh - p * dv},
    )


def _chosen(name: Lanes, jets: dict[int, Jet], otherwise: float) -> Jet:
    orders = jets[VOLUME].orders
    return Jet(
        {o: of(name, {k: jet[o] for k, jet in jets.items()}, otherwise) for o in orders}, orders
    )


def _wet(
    model: Memory, group: Memory, names: Memory, x: Lanes, curves: list[Jet], which: int
) -> Lanes:
    """Write the state at x that has the first or the second input. Returns whether it is one."""
    name, given = names[which], group.vector(at.A + which)
    p, liquid, gap = _tie_line(curves)
    Q = (of(name, {VOLUME: 1.0 / given}, given) - _chosen(name, liquid, 0.0).value) / _chosen(
        name, gap, 1.0
    ).value
    v, h, s = (liquid[key].value + Q * gap[key].value for key in (VOLUME, ENTHALPY, ENTROPY))
    rho = Q.choose("==", 0.0, curves[layout.RHO_LIQUID].value, 1.0 / v)
    rho = Q.choose("==", 1.0, curves[layout.LOG_RHO_VAPOR].value.exp(), rho)
    T = model[T_CRITICAL] * (1.0 - x * x) + Q * curves[layout.GLIDE].value
    at.write_state(group, names, {at.T: T, at.P: p.value, at.RHO: rho, at.Q: Q, at.H: h, at.S: s})
    # On the very edge, only a Q that was given is beyond doubt.
    is_inside = of(
        name,
        {QUALITY: (1.0 - below(Q, 0.0)) * (1.0 - below(1.0, Q)) * below(Q, 2.0)},
        rising(1e-9, Q, 1.0 - 1e-9),
    )
    is_inside *= rising(model[layout.T_FLOOR], T, model[layout.T_MAX]) * below(
        T, model[layout.T_PUBLISHED]
    )
    coldest = table(model, layout.EDGES).advanced(model.integer(layout.PIECES))[0]
    return is_inside * rising(_X_NEAREST, x, coldest) * below(p.value, model[layout.P_MAX])


def _set_edges(model: Memory, group: Memory, T: Lanes, curves: list[Jet]) -> None:
    """A pseudo-pure blend's dew point is no thinner than at a bubble point colder by its glide."""
    group.set_vector(at.LEAST_P, curves[layout.LOG_P].value.exp())
    group.set_vector(at.RHO_LIQUID, curves[layout.RHO_LIQUID].value)
    group.set_vector(at.RHO_VAPOR, curves[layout.LOG_RHO_VAPOR].value.exp())
    with model.builder.if_then(model[layout.IS_BLEND].compare(">", 0.0)):
        colder = T - model[layout.WIDEST_GLIDE]
        dew = _curves(model, _x_of_temperature(model, colder), _VALUE)[layout.LOG_RHO_VAPOR].value
        group.set_vector(at.RHO_VAPOR, colder.choose(">", model[layout.T_LOWEST], dew.exp(), 0.0))


@vectorised
def find_edges(model: Memory, group: Memory) -> None:
    """At the group's T."""
    T = group.vector(at.T)
    _set_edges(model, group, T, _curves(model, _x_of_temperature(model, T), _VALUE))


@vectorised
def on_isotherms(model: Memory, group: Memory, names: Memory) -> None:
    """Find the edges, and the two-phase states."""
    T = group.vector(at.A)
    x = _x_of_temperature(model, T)
    curves = _curves(model, x, _VALUE)
    _set_edges(model, group, T, curves)
    group.set_vector(at.GOOD, Lanes.constant(model.builder, 0.0))
    may_be_wet = of(names[1], {layout.PRESSURE: 0.0}, 1.0 - model[layout.IS_BLEND])
    with model.builder.if_then(may_be_wet.compare(">", 0.0)):
        group.set_vector(at.GOOD, _wet(model, group, names, x, curves, 1))


@vectorised
def on_isobars(model: Memory, group: Memory, names: Memory) -> None:
    """Find the two-phase states."""
    p = group.vector(at.A)
    x = _x_of_pressure(model, p)
    is_wet = _wet(model, group, names, x, _curves(model, x, _VALUE), 1)
    group.set_vector(at.GOOD, is_wet * rising(model[layout.P_LOWEST], p, model[layout.P_CRITICAL]))


@vectorised
def step_along(model: Memory, group: Memory, names: Memory) -> None:
    """A step of Newton's method in x, for h,s or for rho with h, s or u.

    STEP becomes its relative size, or NaN once the state is found or is clearly no wet one.
    """
    x, a, b = group.vector(at.X), group.vector(at.A), group.vector(at.B)
    curves = _curves(model, x, _SLOPE)
    _, liquid, gap = _tie_line(curves)
    # Along h,s the entropy gives Q, as the density does along the others.
    fixed, target = (
        of(names[0], {VOLUME: float(VOLUME)}, names[1]),
        of(names[0], {VOLUME: names[1]}, names[0]),
    )
    level, value = of(names[0], {VOLUME: 1.0 / a}, b), of(names[0], {VOLUME: b}, a)
    Q = (-_chosen(fixed, liquid, 0.0) + level) * _chosen(fixed, gap, 0.0).reciprocal()
    miss = _chosen(target, liquid, 0.0) + Q * _chosen(target, gap, 0.0) - value
    step = -miss.value / miss[1, 0]
    there = x + step
    # A tiny step needs no new evaluation.
    moved = [Jet({(0, 0): curve.value + step * curve[1, 0]}, _VALUE) for curve in curves]
    is_last = below(abs(step), 1e-8 * x)
    for which in range(2):
        with model.builder.if_then(names[which].compare("==", fixed)):
            group.set_vector(at.GOOD, is_last * _wet(model, group, names, there, moved, which))
    Q_there = Q.value + step * Q[1, 0]
    may_be_wet = below(abs(Q_there - 0.5), 0.5 + 0.5 * abs(step * Q[1, 0]) + 0.01 * abs(step))
    goes_on = (1.0 - is_last) * may_be_wet * below(_X_NEAREST, x)
    group.set_vector(at.STEP, goes_on.choose(">", 0.0, abs(step), float("nan")))
    group.set_vector(at.X, clipped(there, 0.5 * x, x + 0.1))
