"""Writes the header from a definition and the header lines that it carries."""

import math

from taudelta.definition import FluidDefinition
from taudelta.definition.metadata import CustomReference
from taudelta.export.fld.fixed_points import FixedPoints
from taudelta.export.fld.plain_text import MAX_WIDTH, field, inert
from taudelta.export.fld.render import labelled
from taudelta.formats.fld import fortran
from taudelta.formats.fld.carried import Entry
from taudelta.formats.fld.fortran import KILO, show
from taudelta.formats.fld.header import (
    COPIED_CONSTANTS,
    FIXED_LINES,
    KEYED_LINES,
    known,
    refprop_hash,
    shown_number,
)

_VERSION_LINES = {9: "9.1", 10: "10.0"}
_KEYS_OF_VERSION_9 = ("UN", "Family", "Heat", "RCL", "Safety")
_KEYS_ALWAYS_WRITTEN = ("UN", "Family", "Heat", "InChi", "InChiKey", "AltID", "Hash")


class HeaderWriter:
    """After `lines`, `dropped` lists what the header could not take."""

    def __init__(
        self, definition: FluidDefinition, carried: dict[str, Entry], version: int
    ) -> None:
        self.definition = definition
        self.carried = carried
        self.version = version
        self.dropped: list[str] = []

    def lines(self, points: FixedPoints, code: str, state: CustomReference | None) -> list[str]:
        values = self._names() | self._numbers(points) | {"reference": code}
        labels = FIXED_LINES | ({"formula": "Synonym"} if self._alias_for_formula() else {})
        lines = [self._line(key, values[key], label) for key, label in labels.items()]
        if state and state.T and state.p:
            numbers = show(state.T), show(state.p, KILO), show(state.h_molar), show(state.s_molar)
            lines.append(labelled("  ".join(numbers), "Tref, Pref, Href, Sref"))
        return [*lines, labelled(_VERSION_LINES[self.version], "Version number"), *self._keyed()]

    def _line(self, key: str, value: str, label: str) -> str:
        """A carried comment often cites the value's source, so it stays only with that value."""
        entry = self.carried.get(key)
        if (
            entry
            and _same(entry.value, value)
            and entry.comment.lower().startswith(label[:6].lower())
        ):
            label = inert(entry.comment)
        return labelled(value, label)[:MAX_WIDTH]

    def _names(self) -> dict[str, str]:
        definition = self.definition
        name, aliases = definition.name, definition.aliases
        full_name = known(self.carried, "full_name")
        if full_name not in (name, *aliases):
            full_name = max(name, *aliases, key=len) if len(aliases) > 1 else name
        formula = self._alias_for_formula() or definition.formula or ""
        spare = [
            alias for alias in aliases if alias not in (name, full_name, self._alias_for_formula())
        ]
        if spare[1:]:
            self.dropped.append(f"further aliases ({', '.join(map(field, spare[1:]))})")
        names = {"name": name, "full_name": full_name, "synonym": spare[0] if spare else name}
        names |= {"cas": definition.cas or "", "formula": formula}
        written = {key: field(text) for key, text in names.items()}
        written["name"] = written["name"] or "unnamed"
        if written["name"] != name:
            self.dropped.append(f"the exact spelling of the name (written as '{written['name']}')")
        return written

    def _alias_for_formula(self) -> str | None:
        """The synonym that a file of version 6.0 had in the formula's line."""
        text = known(self.carried, "formula")
        return text if text in self.definition.aliases and not self.definition.formula else None

    def _numbers(self, points: FixedPoints) -> dict[str, str]:
        """A carried number that differs from the equation's stays while that is unchanged."""
        constants = vars(points) | {"molar_mass": self.definition.molar_mass}
        numbers, replaced = {}, []
        for key, unit in COPIED_CONSTANTS.items():
            value, entry = constants[key], self.carried.get(key)
            shown = shown_number(entry, unit) if entry else None
            if entry and shown is not None and shown != value and math.isfinite(shown):
                if entry.stands_for == value:
                    value = shown
                else:
                    replaced.append(FIXED_LINES[key].partition(" [")[0].lower())
            numbers[key] = show(value, unit)
        if replaced:
            self.dropped.append(f"header values of another equation ({', '.join(replaced)})")
        dipole = fortran.leading_numbers(known(self.carried, "dipole") or "")[0]
        return numbers | {"dipole": dipole[0] if dipole else "-1.0"}

    def _keyed(self) -> list[str]:
        values = {key: known(self.carried, key) for key in KEYED_LINES}
        inchi, inchi_key = self.definition.inchi, self.definition.inchi_key
        if inchi_key != values["InChiKey"] or not values["Hash"]:
            values["Hash"] = refprop_hash(field(inchi_key)) if inchi_key else None
        values |= {"InChi": inchi and inchi.removeprefix("InChI="), "InChiKey": inchi_key}
        texts = {key: field(value.replace(":", " ")) for key, value in values.items() if value}
        if self.version < 10:
            if lost := [key for key in texts if key not in (*_KEYS_OF_VERSION_9, "Hash")]:
                self.dropped.append(f"header lines that version 9 lacks ({', '.join(lost)})")
            kept = [key for key in _KEYS_OF_VERSION_9 if texts.get(key)]
            return [self._line(key, texts[key], KEYED_LINES[key]) for key in kept]
        return [
            f"{self._line(key, texts.get(key) or '????', label).replace(':', ' '):<80} :{key}:"
            for key, label in KEYED_LINES.items()
            if key in texts or key in self.carried or key in _KEYS_ALWAYS_WRITTEN
        ]


def _same(one: str, other: str) -> bool:
    """The same text, or two spellings of one number."""
    numbers = [fortran.leading_numbers(text)[0][:1] for text in (one, other)]
    if all(numbers):
        return fortran.parse(numbers[0][0]) == fortran.parse(numbers[1][0])
    return field(one) == field(other)
