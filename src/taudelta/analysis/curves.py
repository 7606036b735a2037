"""The characteristic curves and the spinodals of an equation."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from taudelta.analysis.zeros import Node, bisect, follow_contour
from taudelta.equilibrium.critical import find_critical
from taudelta.errors import FluidFileError
from taudelta.fluid import Fluid, numerics_of, quiet_state, require_one_equation
from taudelta.kernel.packing import Floats
from taudelta.state import State

_HOTTEST = 200  # times the reducing temperature
_VACUUM = 1e-20  # A reduced density at which every condition has the sign of its limit.
_DELTAS = np.concatenate(
    [
        [_VACUUM],
        np.geomspace(1e-4, 0.1, 24, endpoint=False),
        np.arange(0.1, 4, 0.03),
        np.geomspace(4, 20, 80),
    ]
)


class Curve(NamedTuple):
    """Points in order along a curve: T in K, p in Pa and rho in kg/m³."""

    T: Floats
    p: Floats
    rho: Floats


class CharacteristicCurves(NamedTuple):
    ideal: Curve
    boyle: Curve
    joule_thomson: Curve
    joule_inversion: Curve


class Spinodals(NamedTuple):
    liquid: Curve
    vapor: Curve


Condition = Callable[[State], Any]

# Each is negative in a cold, thin gas.
_CONDITIONS: dict[str, Condition] = {
    "ideal": lambda s: s.alphar(0, 1),
    "boyle": lambda s: s.alphar(0, 1) + s.alphar(0, 2),
    "joule_thomson": lambda s: s.alphar(0, 1) + s.alphar(0, 2) + s.alphar(1, 1),
    "joule_inversion": lambda s: s.alphar(1, 1),
}


def characteristic_curves(fluid: Fluid) -> CharacteristicCurves:
    """The curves on which Z = 1 (ideal), dZ/drho = 0 at constant T (Boyle), dZ/dT = 0 at constant
    p (Joule-Thomson inversion) and dZ/dT = 0 at constant rho (Joule inversion).

    Each starts at zero density, and ends at the saturated liquid or at T_min, or sooner where the
    equation turns unstable. T_max, p_max and the melting line are ignored: the curves are a test of
    extrapolation. One that does not reach zero density below 200 T_reducing starts at that
    temperature instead, and one that the equation does not have is empty.
    """
    require_one_equation(fluid, "characteristic_curves")
    T = np.geomspace(min(fluid.limits.T_min, fluid.reducing.T), _HOTTEST * fluid.reducing.T, 260)
    rho = _DELTAS * fluid.reducing.rho_molar * fluid.molar_mass
    with np.errstate(all="ignore"):
        grid = fluid.homogeneous(T=T[:, None], rho=rho)
        return CharacteristicCurves(
            **{name: _trace(grid, condition) for name, condition in _CONDITIONS.items()}
        )


def _trace(grid: State, condition: Condition) -> Curve:
    fluid, T, rho = grid.fluid, np.asarray(grid.T)[:, 0], np.asarray(grid.rho)[0]
    positive = condition(grid) > 0
    start = _first_edge(positive, fluid.reducing.T < T)
    if start is None:
        return _nothing()
    edges = follow_contour(positive, start)
    ends = np.array([T[edges[..., 0]], rho[edges[..., 1]]])
    origin, step = ends[..., 0], ends[..., 1] - ends[..., 0]

    def at(share: Floats) -> State:
        T, rho = origin + share * step
        return fluid.homogeneous(T=T, rho=rho)

    share = bisect(lambda x: condition(at(x)), np.zeros(len(edges)), np.ones(len(edges)))
    on_grid = edges[:, 0] + share[:, None] * (edges[:, 1] - edges[:, 0])
    return _stable_part(at(share)[_well_spaced(on_grid)], condition)


def _first_edge(positive: NDArray[np.bool_], hot: NDArray[np.bool_]) -> tuple[Node, Node] | None:
    """Where the curve enters the grid: at zero density, or else at the highest temperature."""
    if (rising := np.flatnonzero(~positive[:-1, 0] & positive[1:, 0] & hot[1:])).size:
        return (rising[0], 0), (rising[0] + 1, 0)
    last = len(positive) - 1
    if (rising := np.flatnonzero(~positive[last, :-1] & positive[last, 1:])).size:
        return (last, rising[0]), (last, rising[0] + 1)
    return None


def _well_spaced(points: NDArray[Any]) -> NDArray[np.bool_]:
    """Where a contour clips the corner of a cell, two of its points nearly coincide."""
    close = np.linalg.norm(np.diff(points, axis=0), axis=1) < 0.3
    keep = np.append(~close, True)
    keep[0] = True
    return keep


def _stable_part(states: State, condition: Condition) -> Curve:
    """The states up to the first that is not a stable single phase."""
    wet = _inside_dome(states)
    unusable = wet | ~((states.p > 0) & (_stiffness(states) > 0) & np.isfinite(condition(states)))
    count = _count_before(unusable)
    points = np.array([states.T, states.p, states.rho])[:, :count]
    if 0 < count < len(wet) and wet[count]:
        end = _saturated_end(states.fluid, condition, *np.asarray(states.T)[count - 1 : count + 1])
        points = np.hstack([points, end])
    points[1:, :1] *= np.asarray(states.delta)[0] > 2 * _VACUUM
    return Curve(*points)


def _inside_dome(states: State) -> NDArray[np.bool_]:
    try:
        liquid, vapor = (quiet_state(states.fluid, T=states.T, Q=Q) for Q in (0.0, 1.0))
    except FluidFileError:  # An equation without saturation curves still has these.
        return np.zeros(states.shape, dtype=bool)
    return np.asarray((vapor.rho < states.rho) & (states.rho < liquid.rho))


def _saturated_end(fluid: Fluid, condition: Condition, T_dry: float, T_wet: float) -> Floats:
    """The column (T, p, rho) of the saturated liquid that meets the condition, if there is one."""

    def liquid(T: Floats) -> State:
        return quiet_state(fluid, T=T, Q=0.0)

    if not np.prod(condition(liquid(np.array([T_dry, T_wet])))) < 0:
        return np.empty((3, 0))
    end = liquid(bisect(lambda T: condition(liquid(T)), np.array([T_dry]), np.array([T_wet])))
    return np.array([end.T, end.p, end.rho])


def spinodals(fluid: Fluid) -> Spinodals:
    """The limits of the metastable liquid and vapor: the first density with dp/drho = 0 on the way
    from each saturated phase into the dome. The liquid's pressure is mostly negative.

    Each runs from the equation's critical point down to T_min, or to where loops further inside
    the dome break it off.
    """
    require_one_equation(fluid, "spinodals")
    # A blend's dome may close at its published point, above the top of the spinodals.
    equation, coldest = numerics_of(fluid).bare_equation, fluid.limits.T_min
    top = find_critical(equation)
    critical = fluid.homogeneous(T=top.T, rho=top.delta * equation.rho_reducing)
    if not coldest < critical.T:
        return Spinodals(_nothing(), _nothing())
    T = critical.T - (critical.T - coldest) * np.linspace(0, 1, 161)[1:] ** 2
    T = np.maximum(T, coldest)
    liquid, vapor = (quiet_state(fluid, T=T, Q=Q).rho for Q in (0.0, 1.0))
    with np.errstate(all="ignore"):
        return Spinodals(_spinodal(critical, T, 1.02 * liquid), _spinodal(critical, T, 0.9 * vapor))


def _spinodal(critical: State, T: Floats, rho_stable: Any) -> Curve:
    fluid = critical.fluid
    known = _count_before(~(rho_stable > 0))
    T, scan = T[:known], np.geomspace(rho_stable[:known], critical.rho, 150, axis=1)
    stiffness = _stiffness(fluid.homogeneous(T=T[:, None], rho=scan))
    first = np.argmax(stiffness <= 0, axis=1)
    # An isotherm that stiffens again on the way has lost its spinodal to a loop further in.
    recovery = stiffness - 1.05 * np.minimum.accumulate(stiffness, axis=1)
    lost = ((recovery > 1e-3) & (np.arange(scan.shape[1]) < first[:, None])).any(axis=1)
    rows = np.arange(_count_before((first == 0) | lost))
    T, first = T[rows], first[rows]
    rho = bisect(
        lambda rho: _stiffness(fluid.homogeneous(T=T, rho=rho)),
        scan[rows, first - 1],
        scan[rows, first],
    )
    T, rho = np.append(critical.T, T), np.append(critical.rho, rho)
    count = 1 + _count_before(_breaks(rho))
    return Curve(T[:count], np.array(fluid.homogeneous(T=T, rho=rho).p)[:count], rho[:count])


def _breaks(rho: Floats) -> NDArray[np.bool_]:
    """Which steps from the critical point leap to another loop, or curl back into the dome."""
    distance = np.abs(np.log(rho / rho[0]))
    steps = np.diff(distance)
    following = np.append(steps[1:], steps[-2:-1]) if steps.size > 1 else steps
    retreat = (np.maximum.accumulate(distance) - distance)[1:]
    leaps = (steps > 0.02) & (steps > 5 * np.abs(following))
    leaps[:1] = False  # Non-analytic terms make the top of the curve flat.
    return leaps | (retreat > 0.01)


def _stiffness(state: State) -> Any:
    """(dp/drho) / (R T)."""
    return 1 + 2 * state.alphar(0, 1) + state.alphar(0, 2)


def _nothing() -> Curve:
    return Curve(*np.empty((3, 0)))


def _count_before(stop: NDArray[np.bool_]) -> int:
    return int(np.argmax(np.append(stop, True)))
