"""What a column's header says: the property, its phase and its unit."""

import re
import unicodedata
from dataclasses import dataclass

from taudelta.errors import DataError
from taudelta.units import Unit, find_property, resolve
from taudelta.units.symbols import is_gauge

_MAX_LENGTH = 120
_LIQUID = r"liquid|liq|l|f|bubble"
_VAPOR = r"vapor|vap|gas|v|g|dew"
_SATURATED = r"saturated|saturation|satd|sat"
_FILLER = r"phase|experimental|exp|measured|meas|absolute|abs"
_QUALIFIER = f"{_SATURATED}|{_LIQUID}|{_VAPOR}|{_FILLER}"
_SEPARATORS = re.compile(r"[\s_.,(){}-]+")
_GLUED = re.compile(r"(rho|[pt])(sat|liq|vap)|(rho|[hs])([lvfg])")
_SHORT_FORMS = {"ps": "psat", "pv": "pvap", "ts": "tsat", "vaporpressure": "pvap"}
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
    uncertainty column's `name` is the property that it belongs to, if it says.
    """

    index: int
    header: str
    label: str
    unit_text: str | None = None
    name: str | None = None
    phase: str | None = None
    saturated: bool = False
    is_uncertainty: bool = False

    def resolve(self) -> tuple[str, Unit]:
        """The property's name, molar if the unit is, and the unit. No unit is SI."""
        try:
            return resolve(self.name or self.label, self.unit_text or "")
        except DataError as error:
            raise DataError(f"column {self.header!r}: {error}") from None

    @property
    def has_its_unit(self) -> bool:
        """Whether the header names a property, and a unit that fits it."""
        if not (self.name and self.unit_text):
            return False
        try:
            self.resolve()
        except DataError:
            return False
        return True


def parse_header(header: str, index: int = 0) -> Column:
    """Read "T [degC]", "p (bar)", "T/K", "p_sat in MPa", "Liquid Density (kg/m³)" and the like."""
    header = " ".join(header.split())
    text = unicodedata.normalize("NFKC", header[:_MAX_LENGTH]).replace("\ufeff", "").lstrip("# ")
    marked = _marked_units(text)
    for label, unit_text in [(text, None), *marked]:
        if column := _column(index, header, label, unit_text):
            return column
    # In T_K, p MPa and rho_kg_m3, only a unit that fits tells that the rest is one.
    for gap in re.finditer(r"[ _]+|(?=°)", text):
        label, rest = text[: gap.start()], text[gap.end() :]
        for unit_text in (rest, rest.replace("_per_", "_").replace("_", "/")):
            column = _column(index, header, label, unit_text)
            if column and (column.has_its_unit or is_gauge(unit_text)):
                return column
    return Column(index, header, *(marked[0] if marked else (text, None)))


def _column(index: int, header: str, label: str, unit_text: str | None) -> Column | None:
    if match := _UNCERTAINTY.fullmatch(label.lower()):
        subject = match[1] or match[2] or match[3]
        meaning = _meaning(subject) if subject else (None, None, False)
        if meaning and not _is_energy(label, unit_text):
            name, phase, _ = meaning
            return Column(index, header, label, unit_text, name, phase, is_uncertainty=True)
    meaning = _meaning(label)
    return Column(index, header, label, unit_text, *meaning) if meaning else None


def _is_energy(label: str, unit_text: str | None) -> bool:
    """Whether a label that starts with u is the internal energy, and no uncertainty."""
    meaning = _meaning(label)
    if not meaning or not meaning[0].startswith("u") or "(" in label:
        return False
    return not unit_text or Column(0, "", label, unit_text, meaning[0]).has_its_unit


def _marked_units(text: str) -> list[tuple[str, str | None]]:
    """The ways to part a header into a label and a unit at a bracket, a slash, a comma or "in"."""
    readings: list[tuple[str, str | None]] = []
    if match := re.fullmatch(r"(.*?)\[([^\[\]]*)\]", text):
        readings.append((match[1].rstrip(" /,_"), match[2].strip()))
    elif (start := _last_bracket(text)) is not None:
        label, inside = text[:start].rstrip(" /,_"), text[start + 1 : -1].strip()
        if phase := re.fullmatch(f"(?i)({_LIQUID}|{_VAPOR}), *(.*)", inside):
            label, inside = f"{label} {phase[1]}", phase[2]
        readings.append((label, inside))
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


def _meaning(label: str) -> tuple[str, str | None, bool] | None:
    """The property that a label names, its phase, and whether it is saturated."""
    # Papers tabulate -B, and p_g may be a gauge pressure.
    if label.startswith("-") or re.fullmatch(r"(?i)(p|pressure)\W*_?g\W*", label):
        return None
    if name := find_property(label):
        return name, None, False
    text = label.lower().replace("ρ", "rho").replace("vapour", "vapor").replace("its-90", "")
    text = re.sub(r"""(?:['′’]{2}|["”])$""", " sat vapor", text)
    text = re.sub(r"['′’]$", " sat liquid", text)
    words = []
    for word in filter(None, _SEPARATORS.split(text)):
        glued = _GLUED.fullmatch(_SHORT_FORMS.get(word, word))
        words += [part for part in glued.groups() if part] if glued else [word]
    if words in (["p", "s"], ["t", "s"]):
        words[1] = "sat"
    # The property is the longest run of words that names one; qualifiers stand around it.
    for length in range(min(len(words), 5), 0, -1):
        for start in range(len(words) - length + 1):
            rest = words[:start] + words[start + length :]
            name = find_property(" ".join(words[start : start + length]))
            if name and all(re.fullmatch(_QUALIFIER, word) for word in rest):
                return _qualified(name, rest)
    return None


def _qualified(name: str, words: list[str]) -> tuple[str, str | None, bool]:
    def has(pattern: str) -> bool:
        return any(re.fullmatch(pattern, word) for word in words)

    if name == "p" and has("gas"):
        return name, None, False
    phase = "liquid" if has(_LIQUID) else "vapor" if has(_VAPOR) else None
    return name, phase, has(f"{_SATURATED}|bubble|dew") or (name == "p" and phase == "vapor")
