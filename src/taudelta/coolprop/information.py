"""CoolProp's functions that answer with names and texts."""

from typing import Any

from taudelta import library
from taudelta._version import __version__
from taudelta.coolprop.constants import PAIR_PARAMETERS, input_pairs
from taudelta.coolprop.fluids import FluidSource, substance_of
from taudelta.coolprop.keys import KEYS
from taudelta.definition import FluidDefinition
from taudelta.errors import TaudeltaError
from taudelta.fluid import Fluid, is_mixture, require_one_equation
from taudelta.formats.coolprop.spelling import subscripted
from taudelta.library.blends import all_blend_names, bundled_data
from taudelta.library.facts import substance_fact

_PAIR_OF = {keys: pair for pair, keys in PAIR_PARAMETERS.items()}
_EMPTY = (
    "errstring", "warnstring", "gitrevision",
    "incompressible_list_pure", "incompressible_list_solution", "cubic_fluids_list",
)  # fmt: skip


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
    return [entry.name for entry in library.entries() if entry.default]


def get_global_param_string(key: str) -> str:
    """The "version" (taudelta's), or the "FluidsList" or "parameter_list", joined by commas."""
    if key in ("FluidsList", "fluids_list", "fluidslist"):
        return ",".join(FluidsList())
    if key == "predefined_mixtures":
        names = [f"{name.removesuffix('.mix')}.mix" for name in all_blend_names()]
        return ",".join(sorted([*names, *map(str.upper, names)]))
    if key == "mixture_binary_pairs_list":
        return ",".join("&".join(pair["ids"]) for pair in bundled_data("pairs")["pairs"])
    texts = {"version": __version__, "parameter_list": ",".join(KEYS)} | dict.fromkeys(_EMPTY, "")
    if key not in texts:
        raise TaudeltaError(f"there is no {key!r:.60}; choose from FluidsList, {', '.join(texts)}")
    return texts[key]


def get_aliases(fluid: FluidSource) -> list[str]:
    """The fluid's other names, in each letter case, because programs search this list."""
    return _aliases(require_one_equation(substance_of(fluid).fluid, "get_aliases").definition)


def _aliases(definition: FluidDefinition) -> list[str]:
    names = (definition.name, *definition.aliases)
    cased = (spelling for name in names for spelling in (name, name.lower(), name.upper()))
    return list(dict.fromkeys(cased))[1:]


def get_fluid_param_string(fluid: FluidSource, key: str) -> str:
    """A fluid's "name", "aliases", "CAS", "formula" or another of its identifiers."""
    return fluid_text(substance_of(fluid).fluid, key)


def fluid_text(fluid: Fluid, key: str) -> str:
    if is_mixture(fluid) and key in ("name", "pure"):
        return fluid.name if key == "name" else "false"
    definition = require_one_equation(fluid, f"the text {key!r:.60}").definition
    texts = {
        "name": definition.name,
        "aliases": ",".join(_aliases(definition)),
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
            f"a fluid has no text {key!r:.60}; choose from {', '.join(texts)}. "
            "`taudelta info` gives its source, and `taudelta convert` its JSON"
        )
    return "N/A" if texts[key] is None else str(texts[key])
