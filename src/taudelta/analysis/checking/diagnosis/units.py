"""Values left in the paper's units. They are out by powers of ten, so their size betrays them."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from taudelta.analysis.checking import constants
from taudelta.analysis.checking.check_values import computed
from taudelta.analysis.checking.diagnosis.suspect import Edits, Suspect, edited, value_at
from taudelta.definition import FluidDefinition
from taudelta.definition.transport import PROPERTIES
from taudelta.errors import TaudeltaError
from taudelta.fluid import Fluid, quiet_state
from taudelta.formats.json_input import JsonPath, path_text

_PRESSURES = {3: "kPa", 5: "bar", 6: "MPa"}
_SI = {"kPa": "Pa", "bar": "Pa", "MPa": "Pa", "g/mol": "kg/mol", "mol/L": "mol/m³", "kJ": "J"}
_ENERGIES = ("u", "h", "s", "g", "a", "cv", "cp")


class _Wrong(NamedTuple):
    """Values that are in `unit`, and need a factor of 10^power."""

    label: str
    paths: list[JsonPath]
    unit: str
    power: int


def unit_slips(definition: FluidDefinition) -> list[Suspect]:
    """All are mended together. Each step relies on the mends of those before it."""
    found = []
    for step in (_scales, _densities, _pressures, _check_inputs, _check_results, _triple_pressure):
        for label, paths, unit, power in list(step(definition)):
            edits: Edits = {path: _shifted(value_at(definition, path), power) for path in paths}
            mend = f"multiply by 1e{power}"
            if len(paths) == 1 and isinstance(value := edits[paths[0]], float):
                mend = f"write {value:.15g}"
            found.append(Suspect(f"{label} is in {unit}, not {_SI[unit]}; {mend}", edits, 0.0))
            definition = edited(definition, edits)
    # Sizes mean nothing while a constant is wrong in some other way.
    return found if constants.constants(Fluid(definition)).finding.status == "pass" else []


def _shifted(value: Any, power: int) -> Any:
    """A check value is text, and keeps its digits."""
    if not isinstance(value, str):
        return float(Decimal(repr(value)).scaleb(power))
    mantissa, _, exponent = value.lower().partition("e")
    return f"{mantissa}e{int(exponent or 0) + power}" if float(value) else value


def _one(path: JsonPath, unit: str, power: int) -> _Wrong:
    return _Wrong(path_text(path), [path], unit, power)


def _present(definition: FluidDefinition, *paths: JsonPath) -> Iterator[tuple[JsonPath, float]]:
    for path in paths:
        if all(value_at(definition, path[: depth + 1]) for depth in range(len(path))):
            yield path, value_at(definition, path)


def _power_near(ratio: float, powers: tuple[int, ...] = tuple(_PRESSURES)) -> int | None:
    """The power of ten that the ratio is within a factor of 2 of."""
    return next((power for power in powers if 0.5 < ratio / 10**power < 2), None)


def _scales(definition: FluidDefinition) -> Iterator[_Wrong]:
    for path, (low, high), unit, power in (
        (("molar_mass",), constants.MOLAR_MASS, "g/mol", -3),
        (("gas_constant",), constants.GAS_CONSTANT, "kJ", 3),
        (("reducing", "rho_molar"), constants.CRITICAL_DENSITY, "mol/L", 3),
    ):
        value = value_at(definition, path)
        if not low <= value <= high and low <= value * 10**power <= high:
            yield _one(path, unit, power)


def _densities(definition: FluidDefinition) -> Iterator[_Wrong]:
    paths = [("critical", "rho_molar"), ("triple", "rho_molar_liquid"), ("limits", "rho_molar_max")]
    curves = [("ancillaries", key, "reducing_value") for key in ("rho_liquid", "rho_vapor")]
    for path, rho in _present(definition, *paths, *curves):
        if 0.5 < 1e3 * rho / definition.reducing.rho_molar < 15:
            yield _one(path, "mol/L", 3)


def _pressures(definition: FluidDefinition) -> Iterator[_Wrong]:
    typical = constants.typical_critical_pressure(definition)
    curves = [("ancillaries", key, "reducing_value") for key in ("p", "p_bubble", "p_dew")]
    power = None
    for path, p in _present(definition, ("critical", "p"), *curves):
        if found := _power_near(typical / p):
            yield _one(path, _PRESSURES[power := found], found)
    if (p_max := definition.limits.p_max) < constants.LEAST_P_MAX * typical:
        # Its size alone does not tell bar from MPa, but the other pressures do.
        power = power or (6 if p_max < 1e-3 * typical else 3)
        yield _one(("limits", "p_max"), _PRESSURES[power], power)


def _check_inputs(definition: FluidDefinition) -> Iterator[_Wrong]:
    """Every table has a dense state, or one at a pressure that is not a near vacuum."""
    densities = _column(definition, "inputs", "rho_molar")
    largest = max((value_at(definition, path) for path in densities), default=0)
    if 0 < largest < 0.008 * definition.reducing.rho_molar and _misses(definition):
        yield _Wrong("the check values' input rho_molar", densities, "mol/L", 3)
    pressures = _column(definition, "inputs", "p")
    if pressures and (before := _misses(definition)):
        for power, unit in _PRESSURES.items():
            edits = {path: _shifted(value_at(definition, path), power) for path in pressures}
            if _misses(edited(definition, edits)) < before / 2:
                yield _Wrong("the check values' input p", pressures, unit, power)


def _misses(definition: FluidDefinition) -> int:
    fluid = Fluid(definition)
    return sum(
        not abs(computed(fluid, row, name)[0] - float(text)) <= row.tolerance(name)
        for row in definition.check_values
        for name, text in row.expected.items()
        if name not in PROPERTIES
    )


def _check_results(definition: FluidDefinition) -> Iterator[_Wrong]:
    fluid, rows = Fluid(definition), definition.check_values
    for name in dict.fromkeys(name for row in rows for name in row.expected):
        ratios = [
            computed(fluid, row, name)[0] / stated
            for row in rows
            if (stated := float(row.expected.get(name, 0)))
        ]
        units = {3: "kJ"} if name.removesuffix("_molar") in _ENERGIES else {}
        units = {"p": _PRESSURES, "rho_molar": {3: "mol/L"}}.get(name, units)
        powers = {_power_near(ratio, tuple(units)) for ratio in ratios}
        if len(powers) == 1 and (power := powers.pop()):
            paths = _column(definition, "expected", name)
            yield _Wrong(f"the check values' {name}", paths, units[power], power)


def _column(definition: FluidDefinition, side: str, name: str) -> list[JsonPath]:
    rows = enumerate(definition.check_values)
    return [("check_values", i, side, name) for i, row in rows if name in getattr(row, side)]


def _triple_pressure(definition: FluidDefinition) -> Iterator[_Wrong]:
    if definition.triple and definition.triple.p:
        try:
            p = quiet_state(Fluid(definition), T=definition.triple.T, Q=0.0).p
        except TaudeltaError:
            return
        power = _power_near(p / definition.triple.p)
        if power and abs(p / definition.triple.p / 10**power - 1) < 0.02:
            yield _one(("triple", "p"), _PRESSURES[power], power)
