"""The parts of a CoolProp file that are not evaluated, kept for the way back.

What was computed from the equation is never kept: it would go stale at the first edit.
"""

from typing import Any

from taudelta.formats.coolprop import extension
from taudelta.formats.coolprop.curves import ANCILLARY_KEYS
from taudelta.formats.coolprop.extension import TRANSPORT_PRESSURE

DERIVED = {
    "EOS": ("SUPERANCILLARY", "critical_region_splines"),
    "ANCILLARIES": ("hL", "hLV", "sL", "sLV"),
}
_READ = {
    "INFO": ("NAME", "CAS", "ALIASES", "FORMULA", "INCHI_STRING", "INCHI_KEY", "SMILES"),
    "EOS": (
        "alphar", "alpha0", "alpha0_prefactor", "gas_constant", "molar_mass", "acentric", "T_max",
        "p_max", "Ttriple", "pseudo_pure", "BibTeX_EOS", "BibTeX_CP0", "STATES", extension.KEY,
    ),
    "ANCILLARIES": (*ANCILLARY_KEYS.values(), "melting_line", "surface_tension"),
}  # fmt: skip
_SECTIONS = (*_READ, "STATES")


def collect(fluid: dict[str, Any], equation: dict[str, Any]) -> dict[str, Any]:
    """The unread keys of a fluid, under their sections; "EOS" is the one equation."""
    if "INFO" not in fluid:  # The layout up to CoolProp 6.0.
        info = {key: value for key, value in fluid.items() if key not in (*_SECTIONS, "TRANSPORT")}
        fluid = {key: value for key, value in fluid.items() if key not in info} | {"INFO": info}
    kept = {key: value for key, value in fluid.items() if key not in _SECTIONS}
    for section, read in _READ.items():
        members = equation if section == "EOS" else fluid.get(section) or {}
        rest = {
            key: value
            for key, value in members.items()
            if key not in (*read, *DERIVED.get(section, ())) and not key.endswith("_units")
        }
        if section == "INFO" and rest.get("REFPROP_NAME") == "N/A":
            del rest["REFPROP_NAME"]
        if rest:
            kept[section] = rest
    if "TRANSPORT" in kept and "p" in equation["STATES"]["reducing"]:
        kept[TRANSPORT_PRESSURE] = equation["STATES"]["reducing"]["p"]
    return kept


def put_back(fluid: dict[str, Any], kept: Any) -> None:
    """Add carried keys to a fluid that is being written. They never replace what is evaluated."""
    for key, value in kept.items() if isinstance(kept, dict) else ():
        if key == TRANSPORT_PRESSURE:
            fluid["EOS"][0]["STATES"]["reducing"]["p"] = value
        elif key not in _SECTIONS:
            fluid[key] = value
        elif key in _READ and isinstance(value, dict):
            section = fluid["EOS"][0] if key == "EOS" else fluid[key]
            reserved = (*_READ[key], *DERIVED.get(key, ()))
            section.update({name: item for name, item in value.items() if name not in reserved})


def describe(kept: Any) -> list[str]:
    """The names of the carried blocks, as they stand in a CoolProp file."""
    names = []
    for key, value in kept.items() if isinstance(kept, dict) else ():
        is_section = key in _READ and isinstance(value, dict)
        names += [f"{key}.{name}" for name in value] if is_section else [key]
    return [name for name in names if name != TRANSPORT_PRESSURE]
