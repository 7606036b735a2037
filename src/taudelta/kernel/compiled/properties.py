"""Properties of one homogeneous phase at T and rho, per kilogram, in SI."""

from typing import NamedTuple

from taudelta.kernel import layout
from taudelta.kernel.compiled import helmholtz
from taudelta.kernel.layout import GAS_CONSTANT, RHO_REDUCING, STIFFNESS_NOISE, T_REDUCING
from taudelta.machine.builtin import builtin
from taudelta.machine.jit import (
    Pointer,
    advance,
    entry,
    large_routine,
    routine,
    sqrt,
    store,
)


class Point(NamedTuple):
    T: float
    rho: float
    pv: float  # p / rho, which is finite at zero density
    u: float
    s: float
    cv: float
    stiffness: float  # dp/drho at constant T
    heating: float  # dp/dT at constant rho, times T / rho


@large_routine
def point_at(equation: Pointer, T: float, rho: float) -> Point:
    R = equation[GAS_CONSTANT]
    tau, delta = equation[T_REDUCING] / T, rho / equation[RHO_REDUCING]
    a00, r01, a10, r02, r11, a20 = helmholtz.total_second(equation, tau, delta)
    RT = R * T
    return Point(
        T,
        rho,
        RT * (1.0 + r01),
        RT * a10,
        R * (a10 - a00),
        -R * a20,
        RT * (1.0 + 2.0 * r01 + r02),
        RT * (1.0 + r01 - r11),
    )


@large_routine
def pressure_at(equation: Pointer, T: float, rho: float) -> tuple[float, float, float]:
    """p, dp/drho and rho d2p/drho2, at half the cost of a whole `Point`."""
    tau, delta = equation[T_REDUCING] / T, rho / equation[RHO_REDUCING]
    _, r01, r02, r03 = helmholtz.residual_delta(equation, tau, delta)
    RT = equation[GAS_CONSTANT] * T
    return rho * RT * (1.0 + r01), RT * (1.0 + 2.0 * r01 + r02), RT * (2.0 * r01 + 4.0 * r02 + r03)


@routine
def is_stable(equation: Pointer, point: Point) -> bool:
    return point.cv > 0.0 and point.stiffness > -STIFFNESS_NOISE * equation[GAS_CONSTANT] * point.T


@routine
def _cv_cp_w(equation: Pointer, point: Point) -> tuple[float, float, float]:
    stiffness = point.stiffness
    if stiffness < 0.0 and is_stable(equation, point):
        stiffness = 0.0
    coupling = point.heating * point.heating / point.T
    return point.cv, point.cv + coupling / stiffness, sqrt(stiffness + coupling / point.cv)


@large_routine
def _evaluate_one(equation: Pointer, what: int, x: float, y: float, out: Pointer, n: int) -> None:
    if what == layout.RESIDUAL_SECOND:
        store(out, n, helmholtz.residual_second(equation, x, y))
    elif what == layout.RESIDUAL_FOURTH:
        store(out, n, helmholtz.residual_fourth(equation, x, y))
    elif what == layout.RESIDUAL_DELTA:
        store(out, n, helmholtz.residual_delta(equation, x, y))
    elif what == layout.IDEAL_FOURTH:
        store(out, n, helmholtz.ideal_fourth(equation, x, y))
    else:
        point = point_at(equation, x, y)
        if what == layout.P_H_S:
            store(out, n, (point.pv * y, point.u + point.pv, point.s))
        else:
            store(out, n, _cv_cp_w(equation, point))


@entry
def evaluate(
    equation: Pointer,
    what: int,
    x: Pointer,
    y: Pointer,
    out: Pointer,
    n: int,
    start: int,
    stop: int,
) -> None:
    """Fill columns start to stop of `out`, which has n columns."""
    for i in range(start, stop):
        _evaluate_one(equation, what, x[i], y[i], advance(out, i), n)


@builtin
@routine
def evaluate_one(equation: Pointer, what: int, x: float, y: float, out: Pointer) -> int:
    _evaluate_one(equation, what, x, y, out, 1)
    return 0
