"""The equation's fixed points and acentric factor against the stated ones."""

import math

from taudelta.analysis.checking.deviation import (
    Comparison,
    Deviation,
    compared,
    half_unit,
    published,
    skipped,
)
from taudelta.definition import FluidDefinition
from taudelta.definition.metadata import CriticalPoint
from taudelta.equilibrium.critical import find_critical
from taudelta.fluid import Fluid, extrapolating, numerics_of, quiet_state
from taudelta.reference import STANDARD_ATMOSPHERE
from taudelta.state import State

_AT_BEST = {"T": 1e-8, "rho_molar": 1e-6}


def stated_critical(definition: FluidDefinition) -> CriticalPoint:
    reducing = definition.reducing
    return definition.critical or CriticalPoint(T=reducing.T, rho_molar=reducing.rho_molar)


def critical_point(fluid: Fluid) -> Comparison:
    """Older equations were not made to meet their critical point, hence the wide limits."""
    # `fluid.critical` also needs saturation.
    found = find_critical(numerics_of(fluid).bare_equation)
    state = fluid.homogeneous(T=found.T, rho_molar=found.delta * fluid.reducing.rho_molar)
    stated = stated_critical(fluid.definition)
    slack = 3 if fluid.pseudo_pure else 1  # A blend's stated point is the true mixture's.
    bounds = (("T", "K", 1e-4, 0.01), ("p", "Pa", 2e-3, 0.05), ("rho_molar", "mol/m³", 5e-3, 0.15))
    deviations = [
        published(key, getattr(state, key), getattr(stated, key), unit, tolerance, slack * limit)
        for key, unit, tolerance, limit in bounds
        if getattr(stated, key)
    ]
    # Recent equations meet T and density to far more digits than are printed.
    deviations = [
        each if each.key == "p" else each._replace(precision=_AT_BEST[each.key] * each.stated)
        for each in deviations
    ]
    lead = "" if fluid.definition.critical else "compared with the reducing state: "
    return compared("critical point", deviations, lead)


def boiling_point(fluid: Fluid) -> Comparison:
    name, stated = "boiling point", fluid.definition.normal_boiling_T
    state = _saturated_liquid(fluid, p=STANDARD_ATMOSPHERE)
    if state.status:  # Such a fluid sublimes, and tables state that temperature instead.
        if stated is None or stated < fluid.limits.T_min:
            return skipped(name, "the equation has no liquid at 101325 Pa")
    elif stated is None:
        return skipped(name, f"none is stated; the equation gives {state.T:.7g} K")
    elif stated < fluid.limits.T_min and fluid.limits.T_min > state.T:
        return skipped(name, f"it lies below T_min; the equation gives {state.T:.7g} K")
    return compared(name, [published("T", state.T, stated, "K", 5e-5, 2e-3)])


def triple_point(fluid: Fluid) -> Comparison:
    name, triple = "triple point", fluid.definition.triple
    if triple is None:
        return skipped(name, "none is stated")
    state = _saturated_liquid(fluid, T=triple.T)
    if state.status and fluid.limits.T_min > triple.T:
        return skipped(name, f"{triple.T:g} K is far below the equation's range")
    if not (triple.p or triple.rho_molar_liquid):
        return skipped(name, f"no pressure is stated; the equation gives {state.p:.6g} Pa")
    deviations = []
    if triple.p:
        deviations.append(published("p", state.p, triple.p, "Pa", 5e-3, 0.5))
    if rho := triple.rho_molar_liquid:
        deviations.append(published("rho_molar_liquid", state.rho_molar, rho, "mol/m³", 1e-3, 0.02))
    if fluid.limits.T_min > triple.T:
        deviations = [each._replace(limit=math.inf) for each in deviations]
    return compared(name, deviations)


def acentric_factor(fluid: Fluid) -> Comparison:
    name, stated, value = "acentric factor", fluid.definition.acentric_factor, fluid.acentric_factor
    if value is None:
        return skipped(name, "the equation has no vapor pressure at 0.7 Tc")
    if stated is None:
        return skipped(name, f"none is stated; the equation gives {value:.5f}")
    # Sources differ on whether a blend's is that of its bubble or its dew pressure.
    limit = math.inf if fluid.pseudo_pure else 0.02
    precision = max(min(half_unit(stated), 5e-3), 1e-6)
    deviation = Deviation("omega", value, stated, "", precision, max(precision, 1e-3), limit)
    return compared(name, [deviation])


def _saturated_liquid(fluid: Fluid, **given: float) -> State:
    """Extrapolated below T_min where that is needed."""
    state = quiet_state(fluid, Q=0.0, **given)
    if state.status and not fluid.extrapolate:
        return quiet_state(extrapolating(fluid), Q=0.0, **given)
    return state
