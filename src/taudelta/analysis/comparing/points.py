"""What an equation gives at each measured point, on the branch on which it was measured."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from taudelta.analysis.comparing.measurements import VIRIALS, DataSet
from taudelta.definition.transport import PROPERTIES
from taudelta.definition.uncertainty import CRITICAL_REGION
from taudelta.errors import RangeWarning
from taudelta.fluid import Fluid, is_mixture, numerics_of

# A point may lie on the wrong side of an equation's vapor pressure by about this share of it.
_NEAR_SATURATION = 0.1


@dataclass
class Points:
    """Molar SI. `calculated` is NaN, and `reasons` says why, where there is no state."""

    measured: np.ndarray
    calculated: np.ndarray
    reasons: np.ndarray
    in_pressure: np.ndarray
    density: np.ndarray  # Of the state that was compared.

    @classmethod
    def blank(cls, data: DataSet) -> "Points":
        count = len(data)
        reasons = np.full(count, "", dtype=object)
        calculated, density = np.full((2, count), np.nan)
        return cls(data.value.copy(), calculated, reasons, np.zeros(count, dtype=bool), density)

    def solve(self, fluid: Fluid, name: str, where: np.ndarray, **inputs: Any) -> None:
        """Fill in the points that the mask picks. Inputs that are arrays cover all points."""
        if not where.any():
            return
        picked = {k: v[where] if isinstance(v, np.ndarray) else v for k, v in inputs.items()}
        with warnings.catch_warnings(action="ignore", category=RangeWarning):
            state = fluid.state(**picked, errors="nan")
            self.calculated[where], self.density[where] = getattr(state, name), state.rho_molar
        self.reasons[where] = state.reasons


def calculate(fluid: Fluid, data: DataSet) -> Points:
    """The equation's value for each point of a molar data set."""
    points = Points.blank(data)
    name = data.quantity if data.quantity in ("p", "w", *PROPERTIES) else f"{data.quantity}_molar"
    valid = np.isfinite(data.T) & (data.T > 0)
    points.reasons[~valid] = "the temperature is not positive"
    if name in PROPERTIES and (
        lack := numerics_of(fluid).transport.terms[PROPERTIES.index(name)].refusal
    ):
        points.reasons[:] = lack
    elif data.kind in VIRIALS:
        points.calculated[valid] = getattr(fluid.virial(data.T[valid]), data.kind)
    elif data.kind == "cp0":
        points.calculated[valid] = fluid.homogeneous(T=data.T[valid], rho_molar=0.0).cp_molar
    elif data.kind == "p_sat" and (fluid.pseudo_pure or is_mixture(fluid)):
        points.reasons[:] = "a blend has two vapor pressures; name the column p_bubble or p_dew"
    elif data.is_saturated:
        points.solve(fluid, name, valid, T=data.T, Q=float(data.kind.endswith("vapor")))
    else:
        _single_phase(fluid, data, name, valid, points)
    return points


def _single_phase(
    fluid: Fluid, data: DataSet, name: str, valid: np.ndarray, points: Points
) -> None:
    nothing = np.full(len(data), np.nan)
    p = nothing if data.p is None else data.p
    rho = (
        data.value if data.kind == "rho" else nothing if data.rho_molar is None else data.rho_molar
    )
    reduced = rho / fluid.critical.rho_molar
    near_critical = (reduced >= CRITICAL_REGION[0]) & (reduced < CRITICAL_REGION[1])
    at_density = valid & np.isfinite(rho) & (rho > 0) & (near_critical | np.isnan(p))
    points.density[at_density] = rho[at_density]
    if at_density.any():
        state = fluid.homogeneous(T=data.T[at_density], rho_molar=rho[at_density])
        points.calculated[at_density] = state.p if data.kind == "rho" else getattr(state, name)
    if data.kind == "rho":
        points.in_pressure = at_density
        points.measured[at_density] = p[at_density]

    stated = np.full(len(data), "") if data.phase is None else data.phase
    branch = np.where(reduced > 1, "liquid", np.where(reduced > 0, "gas", stated))
    subcritical = fluid.critical.T > data.T
    branch[~subcritical] = ""
    for phase in ("liquid", "gas", ""):
        where = valid & ~at_density & (branch == phase)
        points.solve(fluid, name, where, T=data.T, p=p, phase=phase or None)
    _try_other_branch(fluid, data, name, valid & ~at_density & subcritical & (branch == ""), points)


def _try_other_branch(
    fluid: Fluid, data: DataSet, name: str, unknown: np.ndarray, points: Points
) -> None:
    """Where only the measured value tells the phase, take the branch that is clearly nearer."""
    if data.p is None:
        return
    for phase, Q in (("liquid", 0.0), ("gas", 1.0)):
        saturation, other = Points.blank(data), Points.blank(data)
        saturation.solve(fluid, "p", unknown, T=data.T, Q=Q)
        near = abs(data.p - saturation.calculated) < _NEAR_SATURATION * saturation.calculated
        other.solve(fluid, name, near, T=data.T, p=data.p, phase=phase)
        miss = np.nan_to_num(abs(points.calculated - data.value), nan=np.inf)
        nearer = abs(other.calculated - data.value) < miss / 2
        points.calculated[nearer], points.reasons[nearer] = other.calculated[nearer], ""
        points.density[nearer] = other.density[nearer]
