"""cv > 0 and dp/drho > 0 in every single-phase state of the valid range."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from taudelta.analysis.checking.result import Finding
from taudelta.fluid import Fluid, quiet_state
from taudelta.kernel.packing import Floats
from taudelta.state import State

NAME = "stability"
_DENSEST = 12.0  # times the critical density


def stability(fluid: Fluid) -> Finding:
    T, rho = _grid(fluid)
    states = fluid.homogeneous(T=T[:, None], rho=rho)
    valid = _is_valid(states)
    stiffness = 1 + 2 * states.alphar(0, 1) + states.alphar(0, 2)
    unstable = valid & ~(stiffness > 0)
    # An isotherm that has turned over has no further states to judge.
    valid &= np.cumsum(unstable, axis=1) <= unstable
    faults = {"dp/drho": valid & unstable, "cv": valid & ~(states.cv > 0)}
    figures: dict[str, Any] = {"states": int(valid.sum())}
    figures |= {name: _extent(states, where) for name, where in faults.items() if where.any()}
    if len(figures) == 1:
        message = f"cv and dp/drho are positive in {figures['states']} states of the valid range"
        return Finding(NAME, "pass", message, figures)
    message = "; ".join(
        f"{name} is not positive in {where['states']} of {figures['states']} states, from "
        f"{where['T_min']:.5g} K to {where['T_max']:.5g} K and from {where['p_min']:.3g} Pa"
        for name in faults
        if (where := figures.get(name))
    )
    return Finding(NAME, "failure", message, figures)


def _grid(fluid: Fluid) -> tuple[Floats, Floats]:
    """Isotherms, each from zero density to the dew point and from the bubble point on."""
    limits, critical = fluid.limits, fluid.critical
    near = critical.T * np.geomspace(1e-4, 0.1, 12)
    T = np.concatenate([np.geomspace(limits.T_min, limits.T_max, 80), critical.T + near])
    T = np.concatenate([T, critical.T - near])
    T = np.sort(T[(limits.T_min <= T) & (limits.T_max >= T) & (abs(T / critical.T - 1) > 5e-5)])
    bubble, dew = (
        np.where(critical.T < T, critical.rho, quiet_state(fluid, T=T, Q=Q).rho)[:, None]
        for Q in (0.0, 1.0)
    )
    dense = bubble * (_DENSEST * critical.rho / bubble) ** np.linspace(0, 1, 200) ** 1.5
    known = np.isfinite(bubble + dew)[:, 0]  # A blend has no dew point in a sliver below Tc.
    return T[known], np.hstack([dew * np.linspace(0, 1, 40), dense])[known]


def _is_valid(states: State) -> NDArray[np.bool_]:
    """Each isotherm up to p_max, the stated greatest density or the melting line."""
    fluid = states.fluid
    beyond = np.asarray(states.p > fluid.limits.p_max)
    beyond |= states.rho_molar > (fluid.limits.rho_molar_max or np.inf)
    if fluid.definition.melting_line:
        beyond |= fluid.melting_temperature(np.where(beyond, 0.0, states.p)) > states.T
    return ~np.logical_or.accumulate(beyond, axis=1)


def _extent(states: State, where: NDArray[np.bool_]) -> dict[str, float]:
    T, p = states.T[where], states.p[where]
    return {
        "states": int(where.sum()),
        "T_min": float(T.min()),
        "T_max": float(T.max()),
        "p_min": float(p.min()),
    }
