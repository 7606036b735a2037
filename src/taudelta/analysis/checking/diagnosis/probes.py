"""What a file states, as properties at states whose temperature and rough density are known."""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from taudelta.analysis.checking.constants import typical_critical_pressure
from taudelta.analysis.checking.deviation import half_unit
from taudelta.analysis.checking.fixed_points import stated_critical
from taudelta.definition import FluidDefinition
from taudelta.definition.metadata import CheckValue
from taudelta.errors import TaudeltaError
from taudelta.fluid import Fluid, quiet_state
from taudelta.reference import STANDARD_ATMOSPHERE, anchor

_NEEDS_ZERO = ("u", "h", "s", "g", "a")


class Statement(NamedTuple):
    """A property's stated value. One that is `binding` is a check value, and must be met."""

    name: str
    value: float
    precision: float
    binding: bool = False
    weight: float = 1.0


class Probe(NamedTuple):
    """A state at T. Unless it is `fixed`, its density is a guess, and p or Q says what is meant."""

    T: float
    rho_molar: float
    statements: list[Statement]
    kind: Literal["fixed", "critical", "pressure", "liquid", "vapor"] = "fixed"
    p: float = math.nan
    by_mass: bool = False


def probes(definition: FluidDefinition, fluid: Fluid | None) -> list[Probe]:
    """A saturated state is a liquid followed by its vapor. `fluid`, if any, gives the guesses."""
    found = [_critical(definition)]
    for row in definition.check_values:
        found += _of_check_value(definition, row, fluid)
    for T, liquid, vapor in _saturated_statements(definition):
        found += _saturated(definition, fluid, T, liquid, vapor)
    return found


def _critical(definition: FluidDefinition) -> Probe:
    stated = stated_critical(definition)
    statements = [Statement("stiffness", 0.0, 1e-7)]
    if stated.rho_molar:
        statements.append(Statement("curvature", 0.0, 1e-6))
    if stated.p:
        statements.append(Statement("p", stated.p, half_unit(stated.p)))
    rho = stated.rho_molar or definition.reducing.rho_molar
    return Probe(stated.T, rho, statements, "fixed" if definition.critical else "critical")


def _of_check_value(
    definition: FluidDefinition, row: CheckValue, fluid: Fluid | None
) -> list[Probe]:
    statements = [
        Statement(name, float(text), row.tolerance(name), binding=True)
        for name, text in row.expected.items()
        if name != "T"
        and (definition.has_integration_constants or name.removesuffix("_molar") not in _NEEDS_ZERO)
    ]
    given = row.inputs
    known: dict[str, float] = {name: float(text) for name, text in row.expected.items()}
    known |= {str(name): value for name, value in given.items()}
    T = known.get("T", 0.0)
    rho = known.get("rho_molar", known.get("rho", math.nan) / definition.molar_mass)
    if not T > 0:
        return []
    if given.get("Q") in (0, 1):
        if "p" in given:  # Only the pressure is of use, since T is rounded.
            statements = [_boiling(definition, T, row.tolerance("T"), given["p"])] * ("T" in known)
        sides = ([], statements) if given["Q"] else (statements, [])
        return _saturated(definition, fluid, T, *sides)
    if set(given) == {"T", "p"}:
        rho = _density(fluid, T=T, p=given["p"]) if math.isnan(rho) else rho
        return [Probe(T, rho, statements, "pressure", given["p"])] if rho > 0 else []
    if "T" in given and "Q" not in given:
        rho = given.get("rho_molar", given.get("rho", 0.0) / definition.molar_mass)
        return [Probe(T, rho, statements, by_mass="rho" in given)]
    return []


def _boiling(definition: FluidDefinition, T: float, T_precision: float, p: float) -> Statement:
    slope = 7 * definition.reducing.T / T**2  # About d ln(p) / dT.
    return Statement("p", p, p * max(slope * T_precision, 1e-6))


def _saturated_statements(
    definition: FluidDefinition,
) -> Iterator[tuple[float, list[Statement], list[Statement]]]:
    """Each temperature, with what is stated there of the liquid and of the vapor."""
    critical, triple = stated_critical(definition), definition.triple
    if T := definition.normal_boiling_T:
        yield T, [_boiling(definition, T, half_unit(T), STANDARD_ATMOSPHERE)], []
    if triple:
        stated = {"p": triple.p, "rho_molar": triple.rho_molar_liquid}
        yield triple.T, [Statement(k, x, half_unit(x)) for k, x in stated.items() if x], []
    if (omega := definition.acentric_factor) and abs(omega) < 5 and critical.p:
        p = critical.p * 10 ** (-1 - omega)
        precision = math.log(10) * p * half_unit(omega) + p * half_unit(critical.p) / critical.p
        yield 0.7 * critical.T, [Statement("p", p, precision)], []
    if definition.reference_state and definition.has_integration_constants:
        yield from _reference(definition)
    T_min = definition.limits.T_min
    for T in T_min + (critical.T - T_min) * np.array([0.1, 0.5, 0.85]):
        yield (
            T,
            _ancillary(definition, "p", T) + _ancillary(definition, "rho_liquid", T),
            _ancillary(definition, "rho_vapor", T),
        )


def _reference(
    definition: FluidDefinition,
) -> Iterator[tuple[float, list[Statement], list[Statement]]]:
    assert definition.reference_state
    M = definition.molar_mass
    wanted = anchor(definition.reference_state, M)
    precision = 1e-8 * definition.gas_constant / M
    if wanted.T and wanted.Q == 0:
        h = Statement("h", wanted.h_molar / M, precision * definition.reducing.T)
        yield wanted.T, [h, Statement("s", wanted.s_molar / M, precision)], []


def _ancillary(definition: FluidDefinition, key: str, T: float) -> list[Statement]:
    """One curve's errors at three temperatures are far from independent, hence the weight."""
    curve = getattr(definition.ancillaries, key, None)
    if curve is None or not 0 < (value := float(curve(T))) < math.inf:
        return []
    return [Statement("p" if key == "p" else "rho_molar", value, 1e-4 * value, weight=1 / 3)]


def _saturated(
    definition: FluidDefinition,
    fluid: Fluid | None,
    T: float,
    liquid: list[Statement],
    vapor: list[Statement],
) -> list[Probe]:
    if definition.pseudo_pure or not (liquid or vapor) or definition.reducing.T <= T:
        return []
    guesses = [_density(fluid, T=T, Q=Q) for Q in (0.0, 1.0)]
    if not min(guesses) > 0:
        guesses = _guessed_densities(definition, T)
    return [Probe(T, guesses[0], liquid, "liquid"), Probe(T, guesses[1], vapor, "vapor")]


def _density(fluid: Fluid | None, **inputs: float) -> float:
    try:
        return quiet_state(fluid, **inputs).rho_molar if fluid else math.nan
    except TaudeltaError:
        return math.nan


def _guessed_densities(definition: FluidDefinition, T: float) -> list[float]:
    """From the ancillaries, or else by corresponding states."""
    reduced, omega = T / definition.reducing.T, np.clip(definition.acentric_factor or 0.3, -0.4, 1)
    rackett = (0.291 - 0.08 * omega) ** -((1 - reduced) ** (2 / 7))
    p = typical_critical_pressure(definition) * 10 ** (7 / 3 * (1 + omega) * (1 - 1 / reduced))
    estimates = {
        "rho_liquid": definition.reducing.rho_molar * rackett,
        "rho_vapor": p / (8.314 * T * (1 - 0.7 * reduced**10)),
    }
    return [
        next((each.value for each in _ancillary(definition, key, T)), estimate)
        for key, estimate in estimates.items()
    ]
