"""The values that solvers pass around."""

from math import nan
from typing import NamedTuple

from taudelta.equilibrium import layout
from taudelta.kernel.compiled.properties import Point, is_stable
from taudelta.kernel.layout import GAS_CONSTANT
from taudelta.machine.jit import Pointer, advance, pick, routine


class Found(NamedTuple):
    """A state, or with a status other than OK the reason why there is none."""

    status: int
    T: float
    p: float
    rho: float
    Q: float  # NaN in a single phase
    h: float
    s: float
    u: float


class Goal(NamedTuple):
    """Along the path where `fixed` is at `level`, find where `target` has `value`."""

    fixed: int
    level: float
    target: int
    value: float


class Sample(NamedTuple):
    """A state on a path."""

    at: float  # the path's parameter
    miss: float  # the target less the value that it should have
    slope: float  # of the miss along the parameter
    state: Found


@routine
def equation_of(model: Pointer) -> Pointer:
    return advance(model, layout.EQUATION)


@routine
def table_of(model: Pointer, slot: int) -> Pointer:
    return advance(model, int(model[slot]))


@routine
def failure(status: int) -> Found:
    return Found(status, nan, nan, nan, nan, nan, nan, nan)


@routine
def with_status(state: Found, status: int) -> Found:
    return Found(status, state.T, state.p, state.rho, state.Q, state.h, state.s, state.u)


@routine
def with_least_pressure(state: Found, p: float) -> Found:
    """A cold liquid's own pressure is mostly rounding, and may fall below that of saturation."""
    return Found(
        state.status, state.T, max(state.p, p), state.rho, state.Q, state.h, state.s, state.u
    )


@routine
def single_phase(model: Pointer, point: Point, p: float) -> Found:
    """The pressure is an argument because a dense liquid's own is mostly rounding."""
    status = layout.OK if is_stable(equation_of(model), point) else layout.UNSTABLE
    return Found(status, point.T, p, point.rho, nan, point.u + point.pv, point.s, point.u)


@routine
def is_single_phase(state: Found) -> bool:
    return state.Q != state.Q


@routine
def property_of(state: Found, name: int) -> float:
    return pick((state.T, state.p, state.Q, 1.0 / state.rho, state.h, state.s, state.u), name)


@routine
def gradient(point: Point, name: int) -> tuple[float, float, float]:
    """A property, and its derivatives by ln T and by ln rho."""
    T, rho, pv, u, s, cv, stiffness, heating = point
    v = 1.0 / rho
    return (
        pick((T, rho * pv, nan, v, u + pv, s, u), name),
        pick((T, rho * heating, nan, 0.0, cv * T + heating, cv, cv * T), name),
        pick(
            (0.0, rho * stiffness, nan, -v, stiffness - heating, -heating / T, pv - heating), name
        ),
    )


@routine
def scale_of(model: Pointer, name: int, value: float) -> float:
    """What an error in a property is measured against; h, s and u have an arbitrary zero."""
    R = equation_of(model)[GAS_CONSTANT]
    energy = R * model[layout.T_CRITICAL]
    return abs(value) + pick((0.0, 0.0, 1.0, 0.0, energy, R, energy), name)


@routine
def reproduces(model: Pointer, state: Found, name: int, value: float, tolerance: float) -> bool:
    actual = property_of(state, name)
    return actual == value or abs(actual - value) <= tolerance * scale_of(model, name, value)
