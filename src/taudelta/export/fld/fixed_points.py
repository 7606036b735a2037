"""The constants of an EOS block: as published or, where a definition has none, calculated."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context

import numpy as np

from taudelta.definition.curves import Ancillary
from taudelta.definition.metadata import CriticalPoint, TriplePoint
from taudelta.fluid import Fluid

UNKNOWN = 0.0


@dataclass(frozen=True)
class FixedPoints:
    """In K, Pa and mol/m³. `calculated` names those that the definition lacked."""

    T_critical: float
    p_critical: float
    rho_critical: float
    T_triple: float
    p_triple: float
    rho_triple: float
    T_boiling: float
    acentric_factor: float
    rho_max: float
    calculated: list[str]


def rounded(value: float) -> float:
    """Without the digits that a solver's tolerance leaves to chance."""
    return float(f"{value:.10g}") if math.isfinite(value) else UNKNOWN


def fixed_points(fluid: Fluid, vapor_pressure: Ancillary) -> FixedPoints:
    definition = fluid.definition
    critical = definition.critical or CriticalPoint(T=rounded(fluid.critical.T))
    triple = definition.triple or TriplePoint(T=definition.limits.T_min)
    calculated = ["triple point (taken as T_min)"] if definition.triple is None else []

    def published_or(name: str, published: float | None, calculate: Callable[[], float]) -> float:
        if published is not None:
            return published
        if (value := rounded(calculate())) != UNKNOWN:
            calculated.append(name)
        return value

    def at_triple(name: str) -> float:
        return float(getattr(fluid.state(T=triple.T, Q=0, errors="nan"), name))

    return FixedPoints(
        critical.T,
        published_or("critical point", critical.p, lambda: fluid.critical.p),
        published_or("critical point", critical.rho_molar, lambda: fluid.critical.rho_molar),
        triple.T,
        published_or("triple-point pressure", triple.p, lambda: at_triple("p")),
        published_or(
            "triple-point density", triple.rho_molar_liquid, lambda: at_triple("rho_molar")
        ),
        published_or(
            "normal boiling point", definition.normal_boiling_T, lambda: _T_boiling(fluid)
        ),
        published_or(
            "acentric factor", definition.acentric_factor, lambda: _acentric(fluid, vapor_pressure)
        ),
        published_or("maximum density", definition.limits.rho_molar_max, lambda: _densest(fluid)),
        list(dict.fromkeys(calculated)),
    )


def _T_boiling(fluid: Fluid) -> float:
    boiling = fluid.normal_boiling_point
    return UNKNOWN if boiling is None else float(boiling.T)


def _acentric(fluid: Fluid, vapor_pressure: Ancillary) -> float:
    """Where 0.7 Tc lies below the equation's range, the ancillary is extrapolated."""
    if fluid.acentric_factor is not None:
        return fluid.acentric_factor
    return -1 - math.log10(vapor_pressure(0.7 * fluid.critical.T) / fluid.critical.p)


def _densest(fluid: Fluid) -> float:
    """The highest density in the valid range, rounded up: REFPROP's solvers stop at it."""
    limits = fluid.limits
    T = np.geomspace(limits.T_min, limits.T_max, 200)
    at_p_max = fluid.state(T=T, p=limits.p_max, errors="nan").rho_molar
    saturated = fluid.state(T=np.minimum(T, 0.9 * fluid.critical.T), Q=0, errors="nan").rho_molar
    densities = [at_p_max, saturated, [fluid.critical.rho_molar]]
    if line := fluid.definition.melting_line:
        for segment in line.segments:
            T = np.linspace(segment.T_from, segment.T_to, 400)
            T = T[(limits.T_max >= T) & (segment(T) <= limits.p_max)]
            densities.append(fluid.state(T=T, p=0.999 * segment(T), errors="nan").rho_molar)
    highest = float(np.nanmax(np.concatenate(densities)))
    return float(Context(prec=3, rounding=ROUND_CEILING).create_decimal(highest))
