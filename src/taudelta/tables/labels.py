"""The grammar of a label: a property's name, qualifiers, and the tag of a measuring point.

It is the same in a table's header, in --properties and in --inputs.
"""

import re
from typing import NamedTuple

from taudelta.units import find_property

LIQUID = r"liquid|liq|l|f|bubble"
VAPOR = r"vapor|vap|gas|v|g|dew"
_SATURATED = r"saturated|saturation|satd|sat"
_ABSOLUTE = r"absolute|abs"
_GAUGE = r"gauge|gage|rel|relative|ü|[üu]e?berdruck|relativdruck|(?:m?bar|psi|[km]?pa)g"
_FILLER = rf"phase|point|experimental|exp|measured|meas|{_ABSOLUTE}"
_QUALIFIER = f"{_SATURATED}|{LIQUID}|{VAPOR}|{_FILLER}"
# With one of these a label names another quantity, or that of something other than the fluid.
_NO_POINT = re.compile(
    r"d|δ|delta|diff\w*|drop|loss|rise|lift|ratio|change|rate|gradient|partial|reduced|red|r|"
    r"c|crit\w*|triple|set|setpoint|sp|target|limit|alarm|offset|std|stdev|sd|log|ln|calc\w*|"
    r"amb|ambient|atm|atmospheric|baro\w*|vac|vacuum|air|water|brine|oil|wall|wet|bulb|68|90"
)
_SEPARATORS = re.compile(r"[\s_.,:#(){}\[\]-]+")
_GLUED = re.compile(r"(rho|[pt])(sat|liq|vap|dew|bubble|in|out)|(rho|[hs])([lvfg])|([pth])(\d\d?)")
_SHORT_FORMS = {"ps": "psat", "pv": "pvap", "ts": "tsat", "vaporpressure": "pvap"}


class Meaning(NamedTuple):
    """`tag` is all that is neither the name nor a qualifier, such as "suction"."""

    name: str
    phase: str | None = None
    saturated: bool = False
    tag: str = ""


def words_of(label: str) -> list[str]:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]{2})", " ", label)  # SuctionTemp
    text = text.lower().replace("ρ", "rho").replace("vapour", "vapor").replace("its-90", "")
    text = re.sub(r"""(?:['′’]{2}|["”])$""", " sat vapor", text)
    text = re.sub(r"['′’]$", " sat liquid", text)
    words = []
    for word in filter(None, _SEPARATORS.split(text)):
        glued = _GLUED.fullmatch(_SHORT_FORMS.get(word, word))
        words += [part for part in glued.groups() if part] if glued else [word]
    return [words[0], "sat"] if words in (["p", "s"], ["t", "s"]) else words


def pressure_zero(label: str) -> str | None:
    """ "gauge" or "absolute" if a pressure's label says so, and "unclear" for the likes of p_g."""
    words = words_of(re.sub(r"(?i)^p(?=g$)", "p ", label))
    is_gauge, is_absolute = _has(words, _GAUGE), _has(words, _ABSOLUTE)
    if is_gauge != is_absolute:
        return "gauge" if is_gauge else "absolute"
    return "unclear" if is_gauge or "g" in words else None


def meaning_of(label: str) -> Meaning | None:
    if label.startswith("-"):  # Papers tabulate -B.
        return None
    if name := find_property(label):
        return Meaning(name)
    words = words_of(label)
    readings = []
    # The property is the longest run of words that names one; the others stand around it.
    for length in range(min(len(words), 5), 0, -1):
        for start in range(len(words) - length + 1):
            name = find_property(" ".join(words[start : start + length]))
            if name and (found := _qualified(name, words[:start] + words[start + length :])):
                readings.append(found)
    return min(
        readings, key=lambda r: (bool(r.tag), bool(r.tag) and r.name not in "Tp"), default=None
    )


def _has(words: list[str], pattern: str) -> bool:
    return any(re.fullmatch(pattern, word) for word in words)


def _may_be_tag(word: str) -> bool:
    is_property = find_property(word) and (len(word) > 1 or word in "tp")
    return word.isalnum() and not (is_property or _NO_POINT.fullmatch(word))


def _qualified(name: str, words: list[str]) -> Meaning | None:
    if name == "p":
        words = [word for word in words if not re.fullmatch(f"{_GAUGE}|g", word)]
    others = [word for word in words if not re.fullmatch(_QUALIFIER, word)]
    if any(not _may_be_tag(word) for word in others):
        return None
    if _has(words, LIQUID) and _has(words, VAPOR):
        return None
    saturated = _has(words, f"{_SATURATED}|bubble|dew")
    if others:  # In "liquid line" the phase is part of the place.
        tag = [word for word in words if not re.fullmatch(f"{_SATURATED}|{_FILLER}", word)]
        return Meaning(name, None, saturated, "_".join(tag))
    if name == "p" and "gas" in words:
        return Meaning(name)
    phase = "liquid" if _has(words, LIQUID) else "vapor" if _has(words, VAPOR) else None
    return Meaning(name, phase, saturated or (name == "p" and phase == "vapor"))
