"""The states along saturation and along lines of one constant property, in SI."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from taudelta.analysis.plots.diagram import Line, Span
from taudelta.errors import FluidFileError
from taudelta.fluid import Fluid, is_mixture, quiet_state
from taudelta.kernel.packing import Floats
from taudelta.state import State

# From states to a plot's x and y.
Projection = Callable[[State], tuple[Any, Any]]

_POINTS = 120
_REFINEMENTS = 9


@lru_cache(maxsize=4)
def _widened(fluid: Fluid) -> Fluid:
    """The same equation with limits that let the solvers reach all of a plot."""
    if is_mixture(fluid):
        return fluid
    limits, critical = fluid.limits, fluid.critical
    if not limits.T_min < critical.T:
        raise FluidFileError(
            f"{fluid.id} has no saturation curve to draw: its T_min ({limits.T_min:g} K) is not "
            'below its critical temperature; lower "T_min" in "limits"'
        )
    wider = {
        "T_max": max(limits.T_max, 3 * critical.T),
        "p_max": max(limits.p_max, 300 * critical.p),
    }
    definition = fluid.definition.model_copy(update={"limits": limits.model_copy(update=wider)})
    return Fluid(definition, extrapolate=fluid.extrapolate)


def solve(fluid: Fluid, **inputs: Any) -> State:
    """Stable states, also far above the stated range; NaN where there is none."""
    return quiet_state(_widened(fluid), **inputs)


def line_through(
    fluid: Fluid, states: State, project: Projection, role: str, label: str = "", at: float = 0.8
) -> Line:
    beyond = (fluid.limits.T_max < states.T) | (states.p > fluid.limits.p_max)
    beyond |= ~states.in_range & np.isfinite(states.T + states.rho)  # Such as the top of a blend.
    return Line(role, *project(states), label, at, beyond)


def saturation_temperatures(fluid: Fluid, top: float = 1.0) -> Floats:
    """From T_min to `top` times the critical temperature, ever closer towards the latter."""
    critical, coldest = fluid.critical.T, fluid.limits.T_min
    T = np.maximum(critical - (critical - coldest) * np.linspace(1, 0, 300) ** 3, coldest)
    return np.asarray(T[top * critical >= T])


def saturated(fluid: Fluid, Q: float, top: float = 1.0) -> State:
    if is_mixture(fluid) and Q in (0, 1):  # Either line may be warmer than the critical point.
        return fluid.envelope[int(Q)]
    return solve(fluid, T=saturation_temperatures(fluid, top), Q=Q)


def dome(fluid: Fluid, project: Projection, apart: bool = False) -> list[Line]:
    """Both saturation lines. `apart` is for properties that diverge where the two meet: it gives
    each its own style, and leaves out the critical point."""
    top = 1 - 1e-6 * apart
    return [
        line_through(fluid, saturated(fluid, Q, top), project, name if apart else "saturation")
        for Q, name in ((0.0, "saturated liquid"), (1.0, "saturated vapor"))
    ]


def isobar(fluid: Fluid, p: float, T: Span, tied: bool = False) -> State:
    """From cold to hot. Between the saturated phases there is a gap, or if `tied` one step."""
    return _across_saturation(fluid, {"p": p}, "T", T, tied)


def isotherm(fluid: Fluid, T: float, p: Span, tied: bool = False) -> State:
    """As `isobar`, from low to high pressure."""
    return _across_saturation(fluid, {"T": T}, "p", p, tied)


def _across_saturation(
    fluid: Fluid, fixed: dict[str, float], varying: str, span: Span, tied: bool
) -> State:
    # Rounding must not make an isobar at p_max flicker across that limit.
    fixed = {name: value * (1 - 1e-9 * (name == "p")) for name, value in fixed.items()}

    def single_phase(low: float, high: float) -> Floats:
        if not low < high:
            return np.empty((2, 0))
        states = sweep(fluid, fixed, varying, (low, high))
        return np.array([states.T, states.rho])

    shares = np.linspace(0, 1, 21 if is_mixture(fluid) else 2)  # A glide is not straight.
    ends = solve(fluid, **fixed, Q=shares if varying == "T" else shares[::-1])
    first, *_, second = getattr(ends, varying)
    if np.isnan(first + second):
        parts = [single_phase(*span)]
    else:
        crossing = np.array([ends.T, ends.rho])
        parts = [
            single_phase(span[0], first * (1 - 1e-5)),
            crossing if tied else np.insert(crossing, 1, np.nan, axis=1),
            single_phase(second * (1 + 1e-5), span[1]),
        ]
    T, rho = np.hstack(parts)
    return solve(fluid, T=T, rho=rho) if is_mixture(fluid) else fluid.homogeneous(T=T, rho=rho)


def sweep(fluid: Fluid, fixed: dict[str, float], varying: str, span: Span) -> State:
    """States over a span of T or p, closer where the density or the phase changes quickly."""
    values = np.geomspace(*span, _POINTS)
    for _ in range(_REFINEMENTS):
        states = solve(fluid, **fixed, **{varying: values})
        coarse = np.abs(np.diff(states.rho)) > 0.02 * fluid.critical.rho
        coarse |= np.diff(np.isnan(states.rho)) | np.diff(np.isnan(states.Q))
        if not coarse.any():
            break
        values = np.union1d(values, np.sqrt(values[:-1] * values[1:])[coarse])
    return states


def outside_dome(states: State) -> State:
    """The states, with gaps in place of the two-phase ones."""
    return states.fluid.homogeneous(
        T=states.T, rho=np.where(np.isnan(states.Q), states.rho, np.nan)
    )
