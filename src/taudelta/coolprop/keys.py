"""What CoolProp's strings stand for."""

from typing import Any

from taudelta.coolprop.constants import parameters, phases
from taudelta.errors import StateError, TaudeltaError
from taudelta.formats.validation import nearest

# A parameter's key is its constant's name without the i, unless it is listed here.
_SPELLINGS = {
    "imolar_mass": "molar_mass M molarmass molemass",
    "iacentric_factor": "acentric",
    "iT_critical": "T_critical Tcrit",
    "iP_critical": "p_critical pcrit Pcrit",
    "irhomass_critical": "rhomass_critical rhocrit",
    "iP_reducing": "p_reducing",
    "iT_triple": "T_triple Ttriple",
    "iP_triple": "p_triple ptriple",
    "iT_min": "T_min Tmin",
    "iT_max": "T_max Tmax",
    "iP_min": "P_min pmin",
    "iP_max": "P_max pmax",
    "iHmolar_formation": "HFORMATION",
    "iDmass": "Dmass D",
    "iHmass": "Hmass H",
    "iSmass": "Smass S",
    "iUmass": "Umass U",
    "iGmass": "Gmass G",
    "iCpmass": "Cpmass C",
    "iCvmass": "Cvmass O",
    "ispeed_sound": "speed_of_sound A",
    "iviscosity": "viscosity V",
    "iconductivity": "conductivity L",
    "isurface_tension": "surface_tension I",
    "INVALID_PARAMETER": "",
    "iundefined_parameter": "",
}
_KEYS_OF = {member: _SPELLINGS.get(member.name, member.name[1:]).split() for member in parameters}
KEYS = {
    spelling: member
    for member, keys in _KEYS_OF.items()
    for key in keys
    for spelling in (key, key.upper())
}

_BOTH_WAYS = {
    "D": "rho", "H": "h", "S": "s", "U": "u", "G": "g", "Helmholtz": "a", "Cp": "cp", "Cv": "cv",
}  # fmt: skip
#: The parameters that are attributes of `State`, and can be differentiated.
STATE_NAMES = {
    KEYS[key]: name
    for key, name in {
        "T": "T", "P": "p", "Z": "Z", "A": "w", "Tau": "tau", "Delta": "delta",
        **{f"{key}mass": name for key, name in _BOTH_WAYS.items()},
        **{f"{key}molar": f"{name}_molar" for key, name in _BOTH_WAYS.items()},
    }.items()
}  # fmt: skip
#: The parameters that can fix a state, under the names that `Fluid.state` takes.
INPUT_NAMES = {
    parameters.iQ: "Q",
    parameters.iQmass: "Q",
    **{
        member: name
        for member, name in STATE_NAMES.items()
        if name.removesuffix("_molar") in ("T", "p", "rho", "h", "s", "u")
    },
}


def key_of(parameter: int) -> str:
    """The usual key of a parameter's constant."""
    if keys := _KEYS_OF.get(parameter):
        return keys[0]
    raise TaudeltaError(f"{parameter!r:.60} is not a parameter; use a constant such as iHmass")


def get_parameter_index(key: str) -> Any:
    """The constant of a key such as "Hmass"."""
    if key in KEYS:
        return KEYS[key]
    near = nearest(str(key), (known for keys in _KEYS_OF.values() for known in keys))
    hint = f"did you mean {near}? " if near else ""
    raise TaudeltaError(
        f'{key!r:.60} is not a key; {hint}get_global_param_string("parameter_list") lists them'
    )


def get_phase_index(name: str) -> Any:
    """The constant of a phase: "gas", "phase_gas" or "iphase_gas"."""
    constant = "iphase_" + name.removeprefix("iphase_").removeprefix("phase_")
    if constant not in phases.__members__:
        known = ", ".join(map(phase_name, phases))
        raise TaudeltaError(f"{name!r:.60} is not a phase; choose from {known}")
    return phases[constant]


def phase_name(phase: int) -> str:
    return phases(phase).name.removeprefix("iphase_")


def parse_inputs(first: str, second: str) -> tuple[Any, Any, Any]:
    """The parameters of two input keys, and the phase that a suffix such as |liquid imposes."""
    parts = [key.partition("|") for key in (first, second)]
    imposed = [get_phase_index(suffix) for _, bar, suffix in parts if bar]
    if len(imposed) > 1:
        raise StateError(f"{first!r} and {second!r} both impose a phase; keep one of the suffixes")
    one, other = (get_parameter_index(key) for key, _, _ in parts)
    return one, other, imposed[0] if imposed else phases.iphase_not_imposed
