"""Writes the header from a definition and the header lines that it carries."""

import hashlib

from taudelta.definition import FluidDefinition
from taudelta.definition.metadata import CustomReference
from taudelta.formats.fld import fortran
from taudelta.formats.fld.carried import Entry
from taudelta.formats.fld.fixed_points import FixedPoints
from taudelta.formats.fld.fortran import KILO, MILLI, show
from taudelta.formats.fld.header import FIXED_LINES, KEYED_LINES, known
from taudelta.formats.fld.plain_text import MAX_WIDTH, field, inert
from taudelta.formats.fld.render import labelled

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
        lines = [self._line(key, values[key], label) for key, label in FIXED_LINES.items()]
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
        synonym = next((alias for alias in aliases if alias != full_name), name)
        if lost := [alias for alias in aliases if alias not in (name, full_name, synonym)]:
            self.dropped.append(f"further aliases ({', '.join(map(field, lost))})")
        names = {"name": name, "full_name": full_name, "synonym": synonym}
        names |= {"cas": definition.cas or "", "formula": definition.formula or ""}
        written = {key: field(text) for key, text in names.items()}
        written["name"] = written["name"] or "unnamed"
        if written["name"] != name:
            self.dropped.append(f"the exact spelling of the name (written as '{written['name']}')")
        return written

    def _numbers(self, points: FixedPoints) -> dict[str, str]:
        numbers = {
            "molar_mass": show(self.definition.molar_mass, MILLI),
            "T_triple": show(points.T_triple),
            "T_boiling": show(points.T_boiling),
            "T_critical": show(points.T_critical),
            "p_critical": show(points.p_critical, KILO),
            "rho_critical": show(points.rho_critical, KILO),
            "acentric_factor": show(points.acentric_factor),
        }
        differing = [
            FIXED_LINES[key].partition(" [")[0].lower()
            for key, text in numbers.items()
            if not _same(known(self.carried, key) or text, text)
        ]
        if differing:
            self.dropped.append(
                f"header values that differed from the equation's own ({', '.join(differing)})"
            )
        dipole = fortran.leading_numbers(known(self.carried, "dipole") or "")[0]
        return numbers | {"dipole": dipole[0] if dipole else "-1.0"}

    def _keyed(self) -> list[str]:
        values = {key: known(self.carried, key) for key in KEYED_LINES}
        inchi, inchi_key = self.definition.inchi, self.definition.inchi_key
        if inchi_key != values["InChiKey"] or not values["Hash"]:
            values["Hash"] = _hash(inchi_key) if inchi_key else None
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


def _hash(inchi_key: str) -> str:
    """The identifier by which REFPROP 10 finds a fluid's mixing rules."""
    return hashlib.sha256(field(inchi_key).encode()).hexdigest()[2:9] + "0"


def _same(one: str, other: str) -> bool:
    """The same text, or two spellings of one number."""
    numbers = [fortran.leading_numbers(text)[0][:1] for text in (one, other)]
    if all(numbers):
        return fortran.parse(numbers[0][0]) == fortran.parse(numbers[1][0])
    return field(one) == field(other)
