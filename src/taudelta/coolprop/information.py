"""CoolProp's functions that answer with names and texts."""

import re
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from taudelta import library
from taudelta._version import __version__
from taudelta.coolprop.configuration import settings
from taudelta.coolprop.constants import PAIR_PARAMETERS, input_pairs, parameters
from taudelta.coolprop.fluids import FluidSource, added_names, substance_of
from taudelta.coolprop.keys import INPUT_NAMES, KEYS, STATE_NAMES, key_of
from taudelta.coolprop.original import folders, is_foreign, original
from taudelta.coolprop.props import PropsSI
from taudelta.coolprop.trivial import TRIVIAL
from taudelta.definition import FluidDefinition
from taudelta.definition.metadata import Source
from taudelta.definition.transport import PROPERTIES
from taudelta.errors import TaudeltaError
from taudelta.fluid import Fluid, is_mixture, require_one_equation
from taudelta.formats.coolprop.spelling import subscripted
from taudelta.library.blends import all_blend_names, bundled_data
from taudelta.library.facts import substance_fact
from taudelta.units import PROPERTIES as PROPERTIES_BY_NAME

_PAIR_OF = {keys: pair for pair, keys in PAIR_PARAMETERS.items()}
_EMPTY = ("errstring", "warnstring", "gitrevision")
_OF_OTHER_BACK_ENDS = {
    "REFPROP_version": "n/a",
    **dict.fromkeys(("incompressible_list_pure", "incompressible_list_solution"), ""),
    **dict.fromkeys(("cubic_fluids_list", "cubic_fluids_schema", "pcsaft_fluids_schema"), ""),
}
# The first pattern that a parameter's constant matches gives its unit.
_UNITS = {
    "iT(_.*)?": "K", "iP(_.*)?": "Pa", "i(D|rho)molar.*": "mol/m^3", "i(D|rho)mass.*": "kg/m^3",
    "i[SC].*molar.*|igas_constant": "J/mol/K", "i[SC].*mass.*": "J/kg/K", "imolar_mass": "kg/mol",
    "iQ": "mol/mol", "iQmass": "kg/kg", "i.+molar.*": "J/mol", "i.+mass.*": "J/kg",
    "iviscosity": "Pa-s", "iconductivity": "W/m/K", "isurface_tension": "N/m",
    "ispeed_sound": "m/s", "iisothermal.*": "1/Pa", "iisobaric.*": "1/K", "idipole.*": "C-m",
    ".*": "-",
}  # fmt: skip


def generate_update_pair(
    key1: int, value1: float, key2: int, value2: float
) -> tuple[Any, float, float]:
    """The arguments of `AbstractState.update` for two parameters in any order."""
    if (key1, key2) in _PAIR_OF:
        return _PAIR_OF[key1, key2], value1, value2
    if (key2, key1) in _PAIR_OF:
        return _PAIR_OF[key2, key1], value2, value1
    return input_pairs.INPUT_PAIR_INVALID, 0.0, 0.0


def FluidsList() -> list[str]:
    """The names of the library's fluids."""
    names = [entry.name for entry in library.entries() if entry.default]
    return list(dict.fromkeys([*names, *added_names()]))


def get_global_param_string(key: str) -> str:
    """The "version" (taudelta's), or the "FluidsList" or "parameter_list", joined by commas."""
    delimiter = settings["LIST_STRING_DELIMITER"]
    if key in _OF_OTHER_BACK_ENDS:
        return original(key).get_global_param_string(key) if folders() else _OF_OTHER_BACK_ENDS[key]
    if key in ("FluidsList", "fluids_list", "fluidslist"):
        return delimiter.join(FluidsList())
    if key == "predefined_mixtures":
        names = [f"{name.removesuffix('.mix')}.mix" for name in all_blend_names()]
        return delimiter.join(sorted([*names, *map(str.upper, names)]))
    if key == "mixture_binary_pairs_list":
        return delimiter.join("&".join(pair["ids"]) for pair in bundled_data("pairs")["pairs"])
    texts = {
        "version": __version__,
        "parameter_list": delimiter.join(KEYS),
        "HOME": str(Path.home()),
    }
    texts |= dict.fromkeys(_EMPTY, "")
    if key not in texts:
        raise TaudeltaError(f"there is no {key!r:.60}; choose from FluidsList, {', '.join(texts)}")
    return texts[key]


def get_aliases(fluid: FluidSource) -> list[str]:
    """The fluid's other names, in each letter case, because programs search this list."""
    if is_foreign(fluid):
        return original(f"{fluid!r:.60}").get_aliases(fluid)
    return _aliases(require_one_equation(substance_of(fluid).fluid, "get_aliases").definition)


def _aliases(definition: FluidDefinition) -> list[str]:
    names = (definition.name, *definition.aliases)
    cased = (spelling for name in names for spelling in (name, name.lower(), name.upper()))
    return list(dict.fromkeys(cased))[1:]


def get_fluid_param_string(fluid: FluidSource, key: str) -> str:
    """A fluid's "name", "aliases", "CAS", "formula" or another of its identifiers."""
    if is_foreign(fluid):
        return original(f"{fluid!r:.60}").get_fluid_param_string(fluid, key)
    return fluid_text(substance_of(fluid).fluid, key)


def fluid_text(fluid: Fluid, key: str) -> str:
    if is_mixture(fluid) and key in ("name", "pure"):
        return fluid.name if key == "name" else "false"
    definition = require_one_equation(fluid, f"the text {key!r:.60}").definition
    if key == "JSON":
        return _json_of(fluid)
    sources = _sources(definition) if key.startswith("BibTeX") else {}
    texts = {
        **{f"BibTeX-{part}": source or "" for part, source in sources.items()},
        "name": definition.name,
        "aliases": settings["LIST_STRING_DELIMITER"].join(_aliases(definition)),
        "aliases_bar": "|".join(_aliases(definition)),
        "pure": "false" if definition.pseudo_pure else "true",
        "formula": definition.formula and subscripted(definition.formula),
        "SMILES": definition.smiles,
        "ASHRAE34": substance_fact(definition, "ENVIRONMENTAL", "ASHRAE34"),
        **dict.fromkeys(("CAS", "CAS_number"), definition.cas),
        **dict.fromkeys(("InChI", "INCHI", "INCHI_STRING"), definition.inchi),
        **dict.fromkeys(("InChIKey", "INCHI_Key", "INCHIKEY"), definition.inchi_key),
        **dict.fromkeys(
            ("REFPROP_name", "REFPROPName", "REFPROPname"),
            substance_fact(definition, "REFPROP_NAME"),
        ),
    }
    if key not in texts:
        raise TaudeltaError(
            f"a fluid has no text {key!r:.60}; choose from JSON, {', '.join(texts)}"
        )
    return "N/A" if texts[key] is None else str(texts[key])


def _sources(definition: FluidDefinition) -> dict[str, str | None]:
    parts = {"MELTING_LINE": definition.melting_line, "SURFACE_TENSION": definition.surface_tension}
    parts |= {name.upper(): next(iter(getattr(definition, name)), None) for name in PROPERTIES}
    source = definition.source or Source()
    own = {"EOS": source.citation, "CP0": source.ideal_citation}
    return own | {name: part.source if part else None for name, part in parts.items()}


@lru_cache(maxsize=8)
def _json_of(fluid: Fluid) -> str:
    with TemporaryDirectory() as folder:
        return fluid.save(Path(folder) / "fluid.json", "coolprop").path.read_text("utf-8")


def get_REFPROPname(fluid: FluidSource) -> str:
    return get_fluid_param_string(fluid, "REFPROP_name")


def get_BibTeXKey(fluid: FluidSource, part: str) -> str:
    """The citation of "EOS", "CP0", "VISCOSITY" and so on; the library has no keys for them."""
    return get_fluid_param_string(fluid, f"BibTeX-{part}")


def get_errstr() -> str:
    """Always empty: each error is raised."""
    return ""


def is_trivial_parameter(parameter: int) -> bool:
    key_of(parameter)
    return parameter in TRIVIAL


def get_parameter_information(parameter: int, what: str) -> str:
    """ "IO", "short", "long" or "units"."""
    key, constant = key_of(parameter), parameters(parameter).name
    known = PROPERTIES_BY_NAME.get(STATE_NAMES.get(parameter, ""))
    texts = {
        "IO": "IO" if parameter in INPUT_NAMES or key in ("Tau", "Delta") else "O",
        "short": key,
        "long": known.label if known else key.replace("_", " "),
        "units": next(unit for pattern, unit in _UNITS.items() if re.fullmatch(pattern, constant)),
    }
    if what not in texts:
        raise TaudeltaError(f"a parameter has no {what!r:.60}; choose from {', '.join(texts)}")
    return texts[what]


def extract_backend(text: str) -> tuple[str, str]:
    """ "HEOS::Water" is ("HEOS", "Water"); the back end is "?" if there is none."""
    backend, separator, name = text.partition("::")
    return (backend, name) if separator else ("?", text)


def extract_fractions(text: str) -> tuple[list[str], list[float]]:
    """Of "A[0.3]&B[0.7]", or of "MEG-20%"."""
    if percent := re.fullmatch(r"(.+)-([\d.]+)%", text):
        return [percent[1]], [float(percent[2]) / 100]
    parts = [part.removesuffix("]").partition("[") for part in text.split("&")]
    return [name for name, _, _ in parts], [float(x) for _, _, x in parts if x]


def saturation_ancillary(fluid: FluidSource, output: str, Q: int, name: str, value: float) -> float:
    """From the exact saturation curve."""
    return PropsSI(output, name, value, "Q", Q, fluid)
