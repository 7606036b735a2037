"""Import every equation of the installed CoolProp into fluids/, and renew the index.

Only numbers, identifiers and citations are taken: no remarks or derived curves. A file keeps
the transport models that `import_transport` gave it.
"""

import json
import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import CoolProp
from CoolProp.CoolProp import get_fluid_param_string

from taudelta._resources import bundled
from taudelta.definition import FluidDefinition
from taudelta.definition.curves import Ancillaries
from taudelta.formats import native
from taudelta.formats.coolprop import reader
from taudelta.library.index import name_key
from tools.library.index_library import write_index
from tools.library.melting_lines import mended_line

# Refrigerant numbers as ASHRAE 34 spells them, where CoolProp has capitals.
NAMES = {
    "R1224YDZ": "R1224yd(Z)",
    "R152A": "R152a",
    "R227EA": "R227ea",
    "R236EA": "R236ea",
    "R236FA": "R236fa",
    "R365MFC": "R365mfc",
}

# Refrigerant numbers that CoolProp lacks.
ALIASES = {
    "CycloPropane": ["RC270"],
    "Dichloroethane": ["R150"],
    "DiethylEther": ["R610"],
    "Krypton": ["R784"],
    "NitrousOxide": ["R744A"],
    "ParaHydrogen": ["R702p"],
    "SulfurDioxide": ["R764"],
    "SulfurHexafluoride": ["R846"],
    "VinylChloride": ["R1140"],
    "n-Perfluorobutane": ["R-31-10"],
    "n-Perfluorohexane": ["R-51-14"],
    "n-Perfluoropentane": ["R-41-12"],
}

# Files typed from the papers. CoolProp's version of each gets the suffix "-coolprop".
FROM_PAPERS = (
    "R1130(E)@huber-2025",
    "R1224yd(Z)@akasaka-2023",
    "R1233zd(E)@akasaka-2022",
    "R1234ze(E)@mclinden-2010",
)


class Imported(NamedTuple):
    """EOS[place] of the fluid that CoolProp calls `coolprop_name`, as the library holds it."""

    coolprop_name: str
    place: int
    definition: FluidDefinition


def imported_equations() -> Iterator[Imported]:
    """Every equation of every fluid that CoolProp ships."""
    for name in sorted(CoolProp.__fluids__):
        (data,) = json.loads(get_fluid_param_string(name, "JSON"))
        for place in range(len(data["EOS"])):
            yield Imported(name, place, _for_library(reader.read(data, name, str(place)), data))


def _for_library(fluid: FluidDefinition, data: dict[str, Any]) -> FluidDefinition:
    name = NAMES.get(fluid.name, fluid.name)
    suffix = "-coolprop" if f"{name}@{fluid.equation}" in FROM_PAPERS else ""
    curves = {
        key: curve.model_copy(update={"source": citation(curve.source)})
        for key in ("melting_line", "surface_tension")
        if (curve := getattr(fluid, key))
    }
    blend = fluid.ancillaries if fluid.pseudo_pure else None
    source = fluid.source
    assert source is not None and source.citation, f"{name} has no citation"
    info = _numbers_and_identifiers(data["INFO"])
    fluid = fluid.replace(
        name=name,
        equation=f"{fluid.equation}{suffix}",
        aliases=_aliases(name, fluid, data["INFO"]["REFPROP_NAME"]),
        source={
            "citation": citation(source.citation),
            "doi": _doi(source.citation, fluid.equation or ""),
            "ideal_citation": citation(source.ideal_citation),
            "via": f"CoolProp {CoolProp.__version__}",
        },
        notes=(),
        ancillaries=blend and Ancillaries(p_bubble=blend.p_bubble, p_dew=blend.p_dew),
        carried={"coolprop": {"INFO": info}} if info else {},
        **curves,
    )
    return fluid.replace(melting_line=mended_line(fluid))


def _aliases(name: str, fluid: FluidDefinition, refprop_name: str) -> list[str]:
    """One spelling of each, and not the one in capitals if there is another."""
    known = [*fluid.aliases, *ALIASES.get(fluid.name, []), refprop_name]
    spellings = {name_key(name): name, name_key("N/A"): ""}
    for alias in sorted(known, key=lambda alias: alias.isupper()):
        spellings.setdefault(name_key(alias), alias)
    return list(spellings.values())[2:]


def _numbers_and_identifiers(info: dict[str, Any]) -> dict[str, Any]:
    kept = {}
    if info["REFPROP_NAME"] != "N/A":
        kept["REFPROP_NAME"] = info["REFPROP_NAME"]
    if "ENVIRONMENTAL" in info:
        kept["ENVIRONMENTAL"] = {k: v for k, v in info["ENVIRONMENTAL"].items() if k != "Name"}
    if "STANDARD_STATE" in info:
        kept["STANDARD_STATE"] = info["STANDARD_STATE"]
    return kept


@cache
def _bibliography() -> dict[str, dict[str, str]]:
    text = (Path(CoolProp.__file__).parent / "CoolPropBibTeXLibrary.bib").read_text("utf-8")
    entries = re.findall(r"(?ms)^@\w+\{([^,\s]+),(.*?)(?=^@|\Z)", text)
    field = re.compile(r"(?ms)^\s*(\w+)\s*=\s*(.*?),?\s*(?=^\s*\w+\s*=|^\})")
    return {
        key: {name.lower(): _plain(value) for name, value in field.findall(body)}
        for key, body in entries
    }


def _plain(latex: str) -> str:
    marks = {'"': "\u0308", "'": "\u0301", "`": "\u0300", "~": "\u0303", "v": "\u030c"}
    text = re.sub(r"\\([\"'`~]|v\b)[{\s]*(\w)", lambda match: match[2] + marks[match[1]], latex)
    text = re.sub(r"[{}$\\_^]", "", text.replace(r"\ss", "ß").replace("~", " "))
    return unicodedata.normalize("NFC", " ".join(text.strip('"').replace("--", "-").split()))


def _doi(keys: str, equation: str) -> str | None:
    """The DOI of the publication that gives the equation its name."""
    key = next(key for key in keys.split(",") if equation[-4:] in key)
    doi = re.search(r"10\.\d+/\S+", _bibliography()[key].get("doi", ""))
    return doi[0] if doi else None


def citation(keys: str | None) -> str | None:
    if not keys:
        return None
    return "; ".join(_reference(_bibliography()[key]) for key in keys.split(","))


def _reference(entry: dict[str, str]) -> str:
    authors = [" ".join(reversed(a.split(", "))) for a in re.split(r"\s+and\s+", entry["author"])]
    outlets = ("journal", "booktitle", "school", "institution", "publisher")
    outlet = next((entry[key] for key in outlets if entry.get(key)), "")
    outlet = f"{outlet} {entry.get('volume', '')}".strip()
    pages = entry.get("pages", "")
    text = ", ".join(part for part in (*authors, entry["title"], outlet, pages) if part)
    return text + (f" ({entry['year']})" if entry.get("year") else "")


def main() -> None:
    defaults = []
    for _, place, definition in imported_equations():
        path = bundled("fluids") / f"{definition.id}.json"
        if path.exists():
            old = native.loads(path.read_text("utf-8"), path.name)
            definition = definition.replace(viscosity=old.viscosity, conductivity=old.conductivity)
        path.write_text(native.dumps(definition), encoding="utf-8", newline="\n")
        paper = path.with_stem(definition.id.removesuffix("-coolprop"))
        if place == 0:
            defaults.append(paper.stem if paper.exists() else definition.id)
    write_index(defaults)


if __name__ == "__main__":
    main()
