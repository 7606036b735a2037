"""The properties that users can name, with their SI units, labels and other names."""

import re
import unicodedata
from dataclasses import dataclass, replace
from difflib import get_close_matches

from taudelta.errors import DataError
from taudelta.units.symbols import Ambient, Unit, parse_unit


@dataclass(frozen=True)
class Property:
    """`name` is the API's, and `unit` is SI ("" for a pure number)."""

    name: str
    label: str
    unit: str


# name, label, SI unit, SI unit of name_molar (if there is one), other names
_ROWS = (
    ("T", "temperature", "K", None, "temp T90"),
    ("p", "pressure", "Pa", None, "pres press"),
    ("Q", "vapor fraction", "", "", "x quality vapor_quality"),
    ("rho", "density", "kg/m³", "mol/m³", "d dens dmass"),
    ("v", "specific volume", "m³/kg", "m³/mol", "volume"),
    ("u", "internal energy", "J/kg", "J/mol", "int_energy umass"),
    ("h", "enthalpy", "J/kg", "J/mol", "hmass"),
    ("s", "entropy", "J/(kg K)", "J/(mol K)", "smass"),
    ("g", "Gibbs energy", "J/kg", "J/mol", "gibbs"),
    ("a", "Helmholtz energy", "J/kg", "J/mol", "helmholtz"),
    ("cv", "isochoric heat capacity", "J/(kg K)", "J/(mol K)", "cvmass"),
    ("cp", "isobaric heat capacity", "J/(kg K)", "J/(mol K)", "cpmass"),
    ("cp0", "ideal-gas heat capacity", "J/(kg K)", "J/(mol K)", "cp_ideal cpo cp0mass"),
    ("c_sat", "heat capacity along saturation", "J/(kg K)", "J/(mol K)", ""),
    ("w", "speed of sound", "m/s", None, "sound_speed sound_spd sound_velocity"),
    ("Z", "compressibility factor", "", None, "comp_factor"),
    ("B", "second virial coefficient", "m³/kg", "m³/mol", "2nd_virial_coef second_virial B_virial"),
    ("C", "third virial coefficient", "m⁶/kg²", "m⁶/mol²", "3rd_virial_coef third_virial C_virial"),
    ("D_virial", "fourth virial coefficient", "m⁹/kg³", "m⁹/mol³", "4th_virial_coef fourth_virial"),
    ("superheat", "superheat", "K", None, "superheating"),
    ("subcooling", "subcooling", "K", None, "subcool"),
    (
        "latent_heat", "latent heat", "J/kg", "J/mol",
        "h_fg h_lv heat_of_vaporization enthalpy_of_vaporization",
    ),
    ("joule_thomson", "Joule-Thomson coefficient", "K/Pa", None, ""),
    ("isothermal_compressibility", "isothermal compressibility", "1/Pa", None, ""),
    ("isobaric_expansivity", "isobaric expansivity", "1/K", None, ""),
    ("phase_identification_parameter", "phase identification parameter", "", None, "pip"),
    ("n_eff", "effective inverse-power exponent", "", None, ""),
    ("surface_tension", "surface tension", "N/m", None, "sigma"),
    ("viscosity", "viscosity", "Pa s", None, "visc dynamic_viscosity η"),
    ("conductivity", "thermal conductivity", "W/(m K)", None, "therm_cond λ"),
    ("kinematic_viscosity", "kinematic viscosity", "m²/s", None, ""),
    ("thermal_diffusivity", "thermal diffusivity", "m²/s", None, ""),
    ("prandtl", "Prandtl number", "", None, ""),
)  # fmt: skip
#: State's properties, and those that tables derive, such as cp0 and B. Those given here are
#: spelled as T or p with a qualifier, so `find_property` does not know them.
PROPERTIES: dict[str, Property] = {
    f"{name}_{end}": Property(f"{name}_{end}", f"{place} {label}", unit)
    for name, label, unit in (("T", "temperature", "K"), ("p", "pressure", "Pa"))
    for end, place in (("sat", "saturation"), ("bubble", "bubble"), ("dew", "dew"))
}
#: For these, °C and °F have no offset.
DIFFERENCES = ("superheat", "subcooling")
#: What `Fluid.state` takes.
INPUTS = (
    "T",
    "p",
    "rho",
    "h",
    "s",
    "u",
    "Q",
    "rho_molar",
    "h_molar",
    "s_molar",
    "u_molar",
    "Q_molar",
)
_NAMES: dict[str, str] = {}


def fold_name(text: str) -> str:
    """A name without what varies between writers: letter case, spacing and punctuation."""
    text = unicodedata.normalize("NFKC", text).lower().replace("ρ", "rho").replace("°", "0")
    return re.sub(r"[\s_.,^{}-]", "", text).replace("vapour", "vapor")


for _name, _label, _unit, _molar_unit, _others in _ROWS:
    PROPERTIES[_name] = Property(_name, _label, _unit)
    _spellings = [_label, *_others.split()] + [_name] * (_name != "C")  # A bare c may be a speed.
    _NAMES.update({fold_name(spelling): _name for spelling in _spellings})
    if _molar_unit is not None:
        _molar, _bare = f"{_name}_molar", _label.removeprefix("specific ")
        PROPERTIES[_molar] = Property(_molar, f"molar {_bare}", _molar_unit)
        _NAMES.update({fold_name(f"{spelling} molar"): _molar for spelling in _spellings})
        _NAMES[fold_name(f"molar {_bare}")] = _molar
        _NAMES[fold_name(f"specific {_bare}")] = _NAMES[fold_name(f"mass {_bare}")] = _name


def find_property(text: str) -> str | None:
    """The API's name for a property's name, label or alias, in any letter case."""
    return _NAMES.get(fold_name(text))


def property_name(text: str) -> str:
    """As `find_property`, but an unknown name is an error."""
    if name := find_property(text):
        return name
    near = get_close_matches(fold_name(text[:60]), _NAMES, n=1)
    usual = ", ".join(row[0] for row in _ROWS)
    hint = f"did you mean {_NAMES[near[0]]}?" if near else f"choose from {usual}"
    raise DataError(f"unknown property {text[:60]!r}; {hint}")


def resolve(name: str, unit_text: str = "", ambient: Ambient | None = None) -> tuple[str, Unit]:
    """The property's API name and its unit. No unit is SI; a molar unit gives the molar name."""
    return with_unit(property_name(name), unit_text, ambient)


def with_unit(name: str, unit_text: str = "", ambient: Ambient | None = None) -> tuple[str, Unit]:
    """As `resolve`, for a key of PROPERTIES."""
    wanted = PROPERTIES[name]
    if not unit_text.strip():
        return name, parse_unit(wanted.unit)
    unit = parse_unit(unit_text, ambient)
    forms = forms_of(name)
    for form in forms:
        if parse_unit(form.unit).dimension == unit.dimension:
            return form.name, replace(unit, offset=0.0) if name in DIFFERENCES else unit
    examples = " or ".join(dict.fromkeys(form.unit or "% or none" for form in forms))
    raise DataError(f"{unit.text!r} is not a unit of {wanted.label}, such as {examples}")


def forms_of(name: str) -> list[Property]:
    """The property, and its molar form if it has one."""
    return [PROPERTIES[form] for form in (name, f"{name}_molar") if form in PROPERTIES]
