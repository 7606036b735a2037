"""Which units results are given in: those that --units asks for, or else the inputs'."""

import re
import warnings
from collections.abc import Iterable
from dataclasses import replace

from taudelta.errors import DataError
from taudelta.units.properties import DIFFERENCES, fold_name, forms_of
from taudelta.units.symbols import ENERGY, Ambient, Dimension, Unit, parse_unit

_SYSTEMS = {
    "si": "K,Pa,kg/m3,m3/kg,J/kg,J/(kg K),m/s",
    "metric": "degC,bar,kg/m3,m3/kg,kJ/kg,kJ/(kg K),m/s,uPa s,mW/(m K),mm2/s",
    "ip": "degF,psia,lb/ft3,ft3/lb,Btu/lb,Btu/(lb R),ft/s,lb/(ft h),Btu/(h ft R),ft2/h",
    "molar": "mol/m3,m3/mol,J/mol,J/(mol K),m6/mol2,m9/mol3",
}
_SYNONYMS = dict.fromkeys(("us", "usc", "uscs", "uscustomary", "imperial", "english"), "ip")


def split_list(text: str) -> list[str]:
    """Split at the commas that are not in brackets."""
    return [item.strip() for item in re.split(r",(?![^(\[]*[)\]])", text) if item.strip()]


class Preferences:
    """For each dimension, the last unit that was asked for, or else the last of the inputs'."""

    def __init__(
        self, inputs: Iterable[Unit] = (), asked: str | None = None, ambient: Ambient | None = None
    ) -> None:
        self.ambient = ambient
        self._ranked: dict[Dimension, tuple[int, Unit]] = {
            unit.dimension: (0, unit) for unit in inputs if any(unit.dimension)
        }
        self._asked: dict[str, list[Unit]] = {}
        for rank, item in enumerate(split_list(asked or ""), 1):
            try:
                units = self._units_of(item)
            except DataError as error:
                raise DataError(f"--units takes units, or {', '.join(_SYSTEMS)}: {error}") from None
            self._ranked |= {unit.dimension: (rank, unit) for unit in units if any(unit.dimension)}
            self._asked[item] = units

    def _units_of(self, item: str) -> list[Unit]:
        if system := _SYSTEMS.get(_SYNONYMS.get(fold_name(item), fold_name(item))):
            return list(map(parse_unit, system.split(",")))
        unit = parse_unit(item, self.ambient)
        if unit.dimension != ENERGY:
            return [unit]
        is_molar, is_british = self.choose("h")[0] == "h_molar", "btu" in item.lower()
        amount = ("lbmol" if is_molar else "lb") if is_british else "mol" if is_molar else "kg"
        texts = f"{item}/{amount}", f"{item}/({amount} {'R' if is_british else 'K'})"
        return list(map(parse_unit, texts))

    def choose(self, name: str) -> tuple[str, Unit]:
        """A property's name, which is the molar one if the unit is, and its unit."""
        forms = [(form.name, parse_unit(form.unit)) for form in forms_of(name)]
        options = [(*self._ranked.get(si.dimension, (-1, si)), form) for form, si in forms]
        _, unit, form = max(options, key=lambda option: option[0])
        if name in DIFFERENCES:
            unit = parse_unit("K") if unit.scale == 1 else replace(unit, offset=0.0)
        return form, unit

    def warn_of_unused(self, used: Iterable[Unit | None], what: str = "column") -> None:
        """Name each word of --units that none of these units came from."""
        sizes = {(unit.dimension, unit.scale, unit.offset) for unit in used if unit}
        for item, units in self._asked.items():
            if not any((unit.dimension, unit.scale, unit.offset) in sizes for unit in units):
                warnings.warn(f"--units {item} is not used: no {what} takes it", stacklevel=2)
