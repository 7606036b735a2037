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
from taudelta.fluid import Fluid, numerics_of, quiet_state
from taudelta.state import State
from taudelta.tables.headers import Column, parse_header
from taudelta.tables.labels import pressure_zero
from taudelta.units import Unit, parse_unit
from taudelta.units.preferences import Preferences, split_list
from taudelta.units.symbols import is_gauge

OK = "ok"
EXTRAPOLATED = "extrapolated: outside the equation's stated range"
STATE_PROPERTIES = "T,p,rho,h,s,cp,cv,w,Q,phase"

# Which of the TRANSPORT_PROPERTIES each of these rests on.
_TRANSPORTED = {
    "viscosity": (0,), "kinematic_viscosity": (0,), "conductivity": (1,),
    "thermal_diffusivity": (1,), "prandtl": (0, 1),
}  # fmt: skip
_ENDS = {None: "sat", "liquid": "bubble", "vapor": "dew"}
_VIRIAL_POWERS = {"B": 1, "C": 2, "D_virial": 3}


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


def parse_outputs(text: str, preferred: Preferences, on_curve: bool = False) -> list[Output]:
    """Read a list such as "rho,h[kJ/kg],phase". Only states `on_curve` have two sides."""
    if not (items := split_list(text)):
        raise DataError("name at least one property, as in --properties rho,h,s")
    return list(dict.fromkeys(_parse_output(item, preferred, on_curve) for item in items))


def _parse_output(text: str, preferred: Preferences, on_curve: bool) -> Output:
    if text.lower() == "phase":
        return Output("phase", None)
    column = parse_header(text)
    if column.label in ("C", "C_molar"):  # In a header, it could be anything.
        column = column.named(column.label)
    if column.is_uncertainty:
        raise DataError(f"{text!r} is not a property with a unit that fits it")
    name, unit = column.resolve(preferred.ambient)
    if not column.unit_text:
        name, unit = preferred.choose(name)
        if pressure_zero(column.label) == "absolute" and is_gauge(unit.text):
            unit = parse_unit(re.sub(r"(?i)^(.?Pa|m?bar|psi|atm).*", r"\1", unit.text))
    if on_curve or not (column.phase or column.saturated):
        return Output(name, unit, column.phase)
    return Output(_at_saturation(column, name), unit)


def _at_saturation(column: Column, name: str) -> str:
    """The name of a property of any state that a qualifier makes one of the saturation curve."""
    if name not in ("T", "p") or not column.saturated:
        raise DataError(
            f"{column.label} is for saturation tables; ask for {name}, with Q=0 or Q=1 as an input"
        )
    is_vapor_pressure = (
        name == "p" and column.phase == "vapor" and "dew" not in column.label.lower()
    )
    return f"{name}_{_ENDS[None if is_vapor_pressure else column.phase]}"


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
    if quantity in _VIRIAL_POWERS:
        molar = np.asarray(getattr(fluid.virial(state.T), quantity[0]))
        return molar if basis else molar / fluid.molar_mass ** _VIRIAL_POWERS[quantity]
    if name in ("p_bubble", "p_dew"):
        return np.asarray(quiet_state(fluid, T=state.T, Q=float(name == "p_dew")).p)
    return np.asarray(getattr(state, name))


def warn_of_units_in_json(properties: str | None, units: str | None) -> None:
    asked = [item for item in split_list(properties or "") if parse_header(item).unit_text]
    if asked := asked + [f"--units {units}"] * bool(units):
        warnings.warn(
            f"JSON is in SI, so the units of {', '.join(asked)} are not used", stacklevel=2
        )
