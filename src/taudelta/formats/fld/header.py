"""Reads the header: names, the reference state and the optional keyed lines."""

import hashlib
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from taudelta.definition.metadata import CustomReference, ReferenceState
from taudelta.formats.fld import fortran
from taudelta.formats.fld.carried import Entry
from taudelta.formats.fld.lines import Cursor, Line, error_at, quoted
from taudelta.formats.fld.sections import is_ruler, is_tag
from taudelta.reference import STANDARD_ATMOSPHERE

# The lines that every file opens with, and their usual comments.
FIXED_LINES = {
    "name": "Short name",
    "cas": "CAS number",
    "full_name": "Full name",
    "formula": "Chemical formula",
    "synonym": "Synonym",
    "molar_mass": "Molar mass [g/mol]",
    "T_triple": "Triple point temperature [K]",
    "T_boiling": "Normal boiling point [K]",
    "T_critical": "Critical temperature [K]",
    "p_critical": "Critical pressure [kPa]",
    "rho_critical": "Critical density [mol/L]",
    "acentric_factor": "Acentric factor",
    "dipole": "Dipole moment [Debye]",
    "reference": "Default reference state",
}
# The lines that repeat a constant of the EOS block, and their units.
COPIED_CONSTANTS = {
    "molar_mass": fortran.MILLI,
    "T_triple": 0,
    "T_boiling": 0,
    "T_critical": 0,
    "p_critical": fortran.KILO,
    "rho_critical": fortran.KILO,
    "acentric_factor": 0,
}
# The optional lines by their version 10 keys. Earlier versions have only the comment.
KEYED_LINES = {
    "UN": "UN Number",
    "Family": "Family",
    "Heat": "Heating value (upper) [kJ/mol]",
    "GWP": "GWP",
    "ODP": "ODP",
    "RCL": "RCL",
    "Safety": "Safety Group",
    "InChi": "Standard InChI String",
    "InChiKey": "Standard InChI Key",
    "AltID": "Alternative fluid for mixing rules",
    "Hash": "Hash number from InChI Key",
}
NAMED_REFERENCES: dict[str, ReferenceState] = {"IIR": "IIR", "NBP": "NBP", "ASH": "ASHRAE"}
_REFERENCE_CODES = (*NAMED_REFERENCES, "OTH", "OT0", "NA")
_KEY = re.compile(r":([A-Za-z]+):")


class Header(NamedTuple):
    """`reference` is None for the code NA, which leaves the zero of h and s open."""

    entries: dict[str, Entry]
    reference: ReferenceState | None
    rest: Sequence[Line]

    def known(self, key: str) -> str | None:
        return known(self.entries, key)

    def identifiers(self) -> dict[str, Any]:
        """The fields of a definition that name the fluid."""
        name = self.entries["name"].value
        # In version 6.0 the formula's line holds another synonym.
        has_formula = "synonym" not in self.entries["formula"].comment.lower()
        keys = ["full_name", "synonym"] + ([] if has_formula else ["formula"])
        aliases = dict.fromkeys(self.known(key) for key in keys)
        inchi = self.known("InChi")
        return {
            "name": name,
            "aliases": [alias for alias in aliases if alias not in (None, name)],
            "cas": self.known("cas"),
            "formula": self.known("formula") if has_formula else None,
            "inchi": inchi and f"InChI={inchi.removeprefix('InChI=')}",
            "inchi_key": self.known("InChiKey"),
        }

    def entries_beside(self, constants: dict[str, float]) -> dict[str, Entry]:
        """The entries, with the equation's own constant noted where the header shows another."""
        return self.entries | {
            key: self.entries[key].model_copy(update={"stands_for": value})
            for key, value in constants.items()
            if shown_number(self.entries[key], COPIED_CONSTANTS[key]) != value
        }


def shown_number(entry: Entry, unit: int) -> float | None:
    numbers = fortran.leading_numbers(entry.value)[0]
    return fortran.parse(numbers[0], unit) if numbers else None


def known(entries: dict[str, Entry], key: str) -> str | None:
    """A line's value, unless it is missing, empty or the ???? that stands for unknown."""
    entry = entries.get(key)
    return entry.value if entry and entry.value.strip("?") else None


def read_header(lines: Sequence[Line], where: str) -> Header:
    start = next((index for index, line in enumerate(lines) if line.value), len(lines))
    fixed, rest = lines[start : start + len(FIXED_LINES)], lines[start + len(FIXED_LINES) :]
    entries = {
        key: Entry(value=line.value, comment=line.comment)
        for key, line in zip(FIXED_LINES, fixed, strict=False)
    }
    if len(fixed) < len(FIXED_LINES):
        missing = list(FIXED_LINES.values())[len(fixed)]
        number = lines[-1].number if lines else 1
        raise error_at(where, number, f"the file ends in its header; expected '{missing}' next")
    cursor = Cursor(rest, where, "the header", fixed[-1])
    with cursor.checked():
        reference = _read_reference(cursor)
    cursor.skip(1, "the version number, such as 10.0")
    rest = [line for line in rest if line.number > cursor.line.number]
    keyed, rest = _read_keyed(rest)
    return Header(entries | keyed, reference, [*lines[:start], *rest])


def _read_reference(cursor: Cursor) -> ReferenceState | None:
    code = "".join(cursor.line.value.upper().split()[:1]).replace("ASHRAE", "ASH")
    if code not in _REFERENCE_CODES:
        raise cursor.error(
            f"expected the reference state ({', '.join(_REFERENCE_CODES)}), but found"
            f" {quoted(cursor.line.value)}; 5 lines of names and 8 of numbers come before it"
        )
    if not code.startswith("OT"):
        return NAMED_REFERENCES.get(code)
    T, p, h, s = cursor.numbers(
        f"T, p, h and s of the reference state {code}", 0, fortran.KILO, 0, 0
    )
    # A pressure of -1 or -2 kPa is saturated liquid or vapor; T = -1 is the normal boiling point.
    quality = {-1e3: 0.0, -2e3: 1.0}.get(p)
    state: dict[str, Any] = {"T": T, "p": p}
    if T == -1:
        state = {"p": STANDARD_ATMOSPHERE, "Q": quality or 0.0}
    elif quality is not None:
        state = {"T": T, "Q": quality}
    return CustomReference(**state, h_molar=h, s_molar=s, ideal_gas=code == "OT0")


def _read_keyed(lines: Sequence[Line]) -> tuple[dict[str, Entry], list[Line]]:
    """The optional lines, and the lines that remain: unknown ones count as free text."""
    entries: dict[str, Entry] = {}
    unknown: list[Line] = []
    for index, line in enumerate(lines):
        if not line.text or line.text.startswith("!") or is_tag(line.text) or is_ruler(line.text):
            return entries, [*unknown, *lines[index:]]
        key = _key_of(line)
        if key is None or key in entries:
            unknown.append(line)
            continue
        bare = line._replace(text=_KEY.sub("", line.text))
        entries[key] = Entry(value=bare.value, comment=bare.comment)
    return entries, unknown


def _key_of(line: Line) -> str | None:
    if marked := _KEY.search(line.text):
        return next((key for key in KEYED_LINES if key.lower() == marked[1].lower()), None)
    comment = line.comment.lower()
    labels = {key: label.partition(" (")[0].lower() for key, label in KEYED_LINES.items()}
    return next((key for key, label in labels.items() if comment.startswith(label)), None)


def refprop_hash(inchi_key: str) -> str:
    """The identifier by which REFPROP 10 finds a fluid's mixing rules."""
    return hashlib.sha256(inchi_key.encode()).hexdigest()[2:9] + "0"
