"""Which of a file's uncertainties hold at a state. Each function takes floats or arrays."""

from typing import Any, get_args

import numpy as np

from taudelta.definition import FluidDefinition
from taudelta.definition.uncertainty import (
    CRITICAL_REGION,
    CRITICAL_WARMEST,
    Estimated,
    Scope,
)
from taudelta.errors import StateError
from taudelta.numerics.interface import Numerics

NAMES: tuple[str, ...] = get_args(Estimated)
#: What follows from the ideal part.
CALORIC: tuple[Estimated, ...] = ("cp", "cv", "w", "cp0")


def has_borrowed_ideal(definition: FluidDefinition) -> bool:
    return bool(definition.fit and definition.fit.ideal.startswith("borrowed"))


def guesses_of(definition: FluidDefinition) -> dict[str, list[Scope]]:
    """Where each property is a guess. A borrowed ideal part tells that in any version's file."""
    found: dict[str, list[Scope]] = {}
    for item in definition.uncertainties:
        if item.guess and item.scope:
            found.setdefault(item.scope.of, []).append(item.scope)
    if has_borrowed_ideal(definition):
        found |= {name: [Scope(of=name)] for name in CALORIC}
    return found


def is_in_phase(phase: str | None, reduced_T: Any, reduced_rho: Any, Q: Any) -> Any:
    if phase == "critical":
        low, high = CRITICAL_REGION
        return (reduced_rho >= low) & (reduced_rho < high) & (reduced_T < CRITICAL_WARMEST)
    if phase in ("liquid", "vapor"):
        return reduced_rho > 1 if phase == "liquid" else reduced_rho <= 1
    return phase is None or Q == (phase == "saturated_vapor")


def covers(scope: Scope, numerics: Numerics, rows: Any) -> Any:
    T, p, rho, Q = rows[0], rows[1], rows[2], rows[3]
    inside = (T >= (scope.T_min or 0.0)) & (T <= (scope.T_max or np.inf))
    if scope.of == "cp0":
        return inside
    T_critical, rho_critical = numerics.solver.T_critical, numerics.solver.rho_critical
    if scope.of == "p_sat":
        return inside & (T <= T_critical)
    inside &= (p >= (scope.p_min or -np.inf)) & (p <= (scope.p_max or np.inf))
    inside &= (Q != Q) | (Q == 0) | (Q == 1)
    return inside & is_in_phase(scope.phase, T / T_critical, rho / rho_critical, Q)


def stated_percent(numerics: Numerics, rows: Any, name: str) -> Any:
    """The largest that holds at each state; NaN where none does, or outside the limits."""
    name = name.removesuffix("_molar") if isinstance(name, str) else name
    if name not in NAMES:
        raise StateError(f"uncertainties are stated for {', '.join(NAMES)}; not for {name!r:.40}")
    T, p, limits = rows[0], rows[1], numerics.limits
    percent = np.full(np.shape(T), np.nan)
    for item in numerics.uncertainties:
        if item.scope and item.scope.of == name:
            held = covers(item.scope, numerics, rows)
            percent = np.where(held, np.fmax(percent, item.percent), percent)
    inside = (T >= limits.T_min) & (T <= limits.T_max)
    return np.where(inside & (name in ("p_sat", "cp0") or p <= limits.p_max), percent, np.nan)
