"""The computed columns of a table: which properties, in which units, and their values."""

import re
import unicodedata
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from taudelta.definition.transport import PROPERTIES as TRANSPORT_PROPERTIES
from taudelta.errors import DataError, RangeWarning
from taudelta.fluid import Fluid, numerics_of
from taudelta.state import State
from taudelta.tables.headers import parse_header
from taudelta.units import PROPERTIES, Unit, parse_unit
from taudelta.units.symbols import Dimension

OK = "ok"
EXTRAPOLATED = "extrapolated: outside the equation's stated range"
STATE_PROPERTIES = "T,p,rho,h,s,cp,cv,w,Q,phase"

_SYSTEMS = {
    "si": "K,Pa,kg/m3,m3/kg,J/kg,J/(kg K),m/s",
    "metric": "degC,bar,kg/m3,m3/kg,kJ/kg,kJ/(kg K),m/s,uPa s,mW/(m K),mm2/s",
    "ip": "degF,psia,lb/ft3,ft3/lb,Btu/lb,Btu/(lb R),ft/s,lb/(ft h),Btu/(h ft R),ft2/h",
    "molar": "mol/m3,m3/mol,J/mol,J/(mol K)",
}
# Which of the TRANSPORT_PROPERTIES each of these rests on.
_TRANSPORTED = {
    "viscosity": (0,), "kinematic_viscosity": (0,), "conductivity": (1,),
    "thermal_diffusivity": (1,), "prandtl": (0, 1),
}  # fmt: skip
Preferred = Mapping[Dimension, Unit]


@dataclass(frozen=True)
class Output:
    """A property (or "phase", which has no unit), perhaps of the "liquid" or "vapor" side."""

    name: str
    unit: Unit | None
    side: str | None = None

    @property
    def key(self) -> str:
        return f"{self.name}_{self.side}" if self.side else self.name

    def header(self, suffix: str = "") -> str:
        unit = unicodedata.normalize("NFKC", self.unit.text) if self.unit else ""
        return f"{self.key}{suffix} [{unit}]" if unit else f"{self.key}{suffix}"

    def converted(self, values: np.ndarray) -> np.ndarray:
        """SI values in the user's unit, without the rounding noise of converting them."""
        if not self.unit:
            return values
        converted = self.unit.from_si(values)
        return np.round(converted, 11) + 0.0 if self.unit.offset else converted

    def cells(self, values: np.ndarray) -> list[Any]:
        return self.converted(values).tolist()


def split_list(text: str) -> list[str]:
    """Split at the commas that are not in brackets."""
    return [item.strip() for item in re.split(r",(?![^(\[]*[)\]])", text) if item.strip()]


def preferred_units(inputs: Iterable[Unit], asked: str | None) -> Preferred:
    """The unit for each dimension: the one asked for, or else the one that the inputs have."""
    texts = [
        text
        for item in split_list(asked or "")
        for text in _SYSTEMS.get(item.lower(), item).split(",")
    ]
    try:
        units = [*inputs, *map(parse_unit, texts)]
    except DataError as error:
        raise DataError(f"--units takes units, or {', '.join(_SYSTEMS)}: {error}") from None
    return {unit.dimension: unit for unit in units if any(unit.dimension)}


def parse_outputs(text: str, preferred: Preferred) -> list[Output]:
    """Read a list such as "rho,h[kJ/kg],phase"."""
    if not (items := split_list(text)):
        raise DataError("name at least one property, as in --properties rho,h,s")
    return list(dict.fromkeys(_parse_output(item, preferred) for item in items))


def _parse_output(text: str, preferred: Preferred) -> Output:
    if text.lower() == "phase":
        return Output("phase", None)
    column = parse_header(text)
    if column.is_uncertainty:
        raise DataError(f"{text!r} is not a property with a unit that fits it")
    name, unit = column.resolve()
    if not column.unit_text:
        forms = [form for form in (name, f"{name}_molar") if form in PROPERTIES]
        units = {form: preferred.get(parse_unit(PROPERTIES[form].unit).dimension) for form in forms}
        name, unit = next(((form, own) for form, own in units.items() if own), (name, unit))
    return Output(name, unit, column.phase)


def solve(
    fluid: Fluid, inputs: Mapping[str, Any], outputs: Iterable[Output], **options: Any
) -> tuple[State, list[str]]:
    """The states, and for each "ok", "extrapolated: ..." or "error: " and the reason."""
    with warnings.catch_warnings(action="ignore", category=RangeWarning):
        state = fluid.state(**inputs, **options, errors="nan")
    statuses = [OK] * len(state)
    for position in np.flatnonzero(~state.in_range):
        statuses[position] = EXTRAPOLATED
    for index in sorted({k for output in outputs for k in _TRANSPORTED.get(output.name, ())}):
        transport, name = numerics_of(fluid).transport, TRANSPORT_PROPERTIES[index]
        T, rho = state.T, np.where((state.Q > 0) & (state.Q < 1), np.nan, state.rho_molar)
        for position in np.flatnonzero(transport.is_outside(index, T, state.p, rho) & (rho == rho)):
            statuses[position] = f"extrapolated: outside the range of the model of the {name}"
        for position in np.flatnonzero(np.isnan(transport.evaluate(T, rho)[index]) & (rho == rho)):
            statuses[position] = f"error: the model of the {name} does not reach this state"
    if (failed := np.flatnonzero(state.status)).size:
        for position, reason in zip(failed, state[failed].reasons, strict=True):
            statuses[position] = f"error: {reason}"
    return state, statuses


def read_property(fluid: Fluid, state: State, name: str) -> np.ndarray:
    """A property of an array of states, in SI; also those that State does not have by name."""
    quantity = name.removesuffix("_molar")
    basis = name.removeprefix(quantity)
    if name == "v_molar":
        return np.asarray(state.v) * fluid.molar_mass
    if quantity == "cp0":
        return getattr(state.ideal_gas, f"cp{basis}")
    if quantity == "B":
        B = np.asarray(fluid.virial(state.T).B)
        return B if basis else B / fluid.molar_mass
    return np.asarray(getattr(state, name))


def require_no_sides(outputs: Iterable[Output]) -> None:
    for output in outputs:
        if output.side:
            raise DataError(f"{output.key} is for saturation tables; ask for {output.name}")
