"""What a column's header says: the property, its phase, its measuring point and its unit."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace

from taudelta.errors import DataError
from taudelta.tables.labels import LIQUID, VAPOR, meaning_of, pressure_zero
from taudelta.units import Ambient, Unit, find_property, property_name
from taudelta.units.properties import with_unit
from taudelta.units.symbols import is_absolute, is_gauge

_MAX_LENGTH = 120
_VIRIALS = {"C": "C", "D": "D_virial"}  # Only their units tell these.
# At the end of a header these are the unit, though f also marks a liquid.
_UNIT_OR_QUALIFIER = re.compile(r"(?i)([ _(\[]f|(bar|psi|pa)g)[)\]]?$")
_UNCERTAINTY = re.compile(
    r"(?:(?:rel|relative|abs|absolute|std|standard|expanded|combined)[\s_.]+)*"
    r"(?:uncertainty|uncert|unc|error|err|u_?[rc]?|±|\+/?-)"
    r"(?:[\s_.]+(?:(?:of|in)\s+)?(.*)|\s*\((.*)\))?"
    r"|(.+?)[\s_]+(?:uncertainty|uncert|unc|error|err)\.?"
)


@dataclass(frozen=True)
class Column:
    """`name` is the API's name of the column's property, or None if the header names none.

    `label` is the header without its unit; `unit_text` is None where it has no unit. An
    uncertainty column's `name` is the property that it belongs to, if it says. A header with
    the `tag` of a measuring point, such as T_suction, has its property in `tagged` instead.
    """

    index: int
    header: str
    label: str
    unit_text: str | None = None
    name: str | None = None
    phase: str | None = None
    saturated: bool = False
    is_uncertainty: bool = False
    tag: str = ""
    tagged: str | None = None

    def resolve(self, ambient: Ambient | None = None) -> tuple[str, Unit]:
        """The property's name, molar if the unit is, and the unit. No unit is SI."""
        try:
            name = self.name or property_name(self.label)
            is_pressure = name == "p" and not self.is_uncertainty
            text = self._pressure_unit() if is_pressure else self.unit_text or ""
            return with_unit(name, text, ambient)
        except DataError as error:
            raise DataError(f"column {self.header!r}: {error}") from None

    def _pressure_unit(self) -> str:
        """The unit, with what the label says of its zero."""
        unit, zero = self.unit_text or "", pressure_zero(self.label)
        stated = "gauge" if is_gauge(unit) else "absolute" if is_absolute(unit) else None
        if zero == "unclear" and not stated:
            raise DataError("it may be a gauge pressure; write its unit like barg, or like bara")
        if stated and zero not in (stated, "unclear", None):
            raise DataError(f"its name says that the pressure is {zero}, and its unit {stated}")
        if zero != "gauge" or stated:
            return unit
        if not is_gauge(f"{unit}g"):
            raise DataError("give a gauge pressure in barg, psig or kPag")
        return f"{unit}g"

    def named(self, name: str) -> "Column":
        """This column as that property, whatever its header calls it."""
        for label, unit_text in () if self.unit_text else _unmarked_units(self.label):
            found = replace(self, name=name, label=label, unit_text=unit_text)
            if found.has_its_unit:
                return found
        return replace(self, name=name)

    @property
    def unit_fits(self) -> bool:
        """As `has_its_unit`, but at a measuring point too; and a gauge pressure may be unclear."""
        return replace(self, label="", name=self.name or self.tagged).has_its_unit

    @property
    def has_its_unit(self) -> bool:
        """Whether the header names a property, and a unit that fits it."""
        if not (self.name and self.unit_text):
            return False
        try:
            self.resolve(Ambient(0.0))
        except DataError:
            return False
        return True


def parse_header(header: str, index: int = 0) -> Column:
    """Read "T [degC]", "p (bar)", "T/K", "p_sat in MPa", "Liquid Density (kg/m³)" and the like."""
    header = " ".join(header.split())
    text = unicodedata.normalize("NFKC", header[:_MAX_LENGTH]).replace("\ufeff", "").lstrip("# ")
    whole, marked = _column(index, header, text, None), _marked_units(text)
    found = [_column(index, header, *reading) for reading in marked]
    if whole.is_uncertainty or (whole.name and not _UNIT_OR_QUALIFIER.search(text)):
        return whole
    if not whole.name and (first := next((c for c in found if c.name or c.is_uncertainty), None)):
        return first
    # In T_K, p MPa and rho_kg_m3, only a unit that fits tells that the rest is one.
    unmarked = [_column(index, header, *reading) for reading in _unmarked_units(text)]
    for column in (*found, *unmarked):
        if column.has_its_unit or (column.name and is_gauge(column.unit_text or "")):
            return column
    for column in () if whole.name else (*found, *unmarked):
        if column.tagged and column.unit_fits:
            return column
    if whole.name or (whole.tagged in ("T", "p") and not marked):
        return whole
    return Column(index, header, *(marked[0] if marked else (text, None)))


def _column(index: int, header: str, label: str, unit_text: str | None) -> Column:
    column = Column(index, header, label, unit_text)
    if (match := _UNCERTAINTY.fullmatch(label.lower())) and not _is_energy(label, unit_text):
        subject = match[1] or match[2] or match[3]
        if not subject:
            return replace(column, is_uncertainty=True)
        if (meaning := meaning_of(subject)) and not meaning.tag:
            return replace(column, name=meaning.name, phase=meaning.phase, is_uncertainty=True)
        return column
    if label in _VIRIALS and (virial := replace(column, name=_VIRIALS[label])).has_its_unit:
        return virial
    if (meaning := meaning_of(label)) is None:
        return column
    if meaning.tag:
        return replace(column, tagged=meaning.name, tag=meaning.tag, saturated=meaning.saturated)
    return replace(column, name=meaning.name, phase=meaning.phase, saturated=meaning.saturated)


def _is_energy(label: str, unit_text: str | None) -> bool:
    """Whether a label that starts with u is the internal energy, and no uncertainty."""
    meaning = meaning_of(label)
    if not meaning or meaning.tag or not meaning.name.startswith("u") or "(" in label:
        return False
    return not unit_text or Column(0, "", label, unit_text, meaning.name).has_its_unit


def _unmarked_units(text: str) -> Iterator[tuple[str, str]]:
    """The ways to part a header into a label and a unit at a space."""
    for gap in re.finditer(r"[ _]+|(?=°)", text):
        label, rest = text[: gap.start()], text[gap.end() :]
        for unit_text in dict.fromkeys((rest, rest.replace("_per_", "_").replace("_", "/"))):
            yield label, unit_text


def _marked_units(text: str) -> list[tuple[str, str | None]]:
    """The ways to part a header into a label and a unit at a bracket, a slash, a comma or "in"."""
    readings: list[tuple[str, str | None]] = []
    if match := re.fullmatch(r"(.*?)\[([^\[\]]*)\]", text):
        readings.append((match[1].rstrip(" /,_"), match[2].strip()))
    elif (start := _last_bracket(text)) is not None:
        label, inside = text[:start].rstrip(" /,_"), text[start + 1 : -1].strip()
        if phase := re.fullmatch(f"(?i)({LIQUID}|{VAPOR}), *(.*)", inside):
            label, inside = f"{label} {phase[1]}", phase[2]
        readings.append((label, inside))
    # Words may follow the unit, as in "p [bar] gauge".
    if match := re.fullmatch(r"([^\[(]+?) *(?:\[([^\[\]]+)\]|\(([^()]+)\)) *([^\[/]+)", text):
        later = (f"{match[1]} {match[4]}", (match[2] or match[3]).strip())
        readings.insert(0 if _column(0, "", *later).unit_fits else len(readings), later)
    for mark in ("/", r"\sin\s", ","):
        match = re.fullmatch(rf"(?i)(.+?) *{mark} *(.+)", text)
        if match and not find_property(match[2]):  # Cp/Cv is a ratio, not cp in some unit.
            readings.append((match[1], match[2]))
    return readings


def _last_bracket(text: str) -> int | None:
    """Where the bracket opens that closes at the end of the text."""
    depth = 0
    for position in reversed(range(len(text)) if text.endswith(")") else ()):
        depth += (text[position] == ")") - (text[position] == "(")
        if not depth:
            return position
    return None
