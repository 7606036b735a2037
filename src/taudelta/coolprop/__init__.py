"""CoolProp's interface for fluids and mixtures, so that a program changes only its import.

This one module stands for both `CoolProp` and `CoolProp.CoolProp`.
"""

import re
import sys
from importlib import import_module
from typing import Any

from taudelta._version import __version__
from taudelta.coolprop import constants
from taudelta.coolprop import legacy_state as State
from taudelta.coolprop.abstract_state import AbstractState
from taudelta.coolprop.configuration import (
    config_key_description,
    get_config_as_json_string,
    get_config_bool,
    get_config_double,
    get_config_int,
    get_config_string,
    get_debug_level,
    set_config_as_json_string,
    set_config_bool,
    set_config_double,
    set_config_int,
    set_config_string,
    set_debug_level,
)
from taudelta.coolprop.constants import (
    configuration_keys,
    fast_evaluate_status,
    fluid_types,
    input_pairs,
    parameters,
    phases,
)
from taudelta.coolprop.fluids import add_fluids_as_JSON, set_reference_state
from taudelta.coolprop.information import (
    FluidsList,
    extract_backend,
    extract_fractions,
    generate_update_pair,
    get_aliases,
    get_BibTeXKey,
    get_errstr,
    get_fluid_param_string,
    get_global_param_string,
    get_parameter_information,
    get_REFPROPname,
    is_trivial_parameter,
    saturation_ancillary,
)
from taudelta.coolprop.installing import BORROWED, install
from taudelta.coolprop.keys import get_parameter_index, get_phase_index
from taudelta.coolprop.many import PropsSImulti
from taudelta.coolprop.mixtures import (
    apply_simple_mixing_rule,
    get_mixture_binary_pair_data,
    set_mixture_binary_pair_data,
)
from taudelta.coolprop.original import (
    HAProps,
    HAProps_Aux,
    HAPropsSI,
    cair_sat,
    get_mixture_binary_pair_pcsaft,
    set_mixture_binary_pair_pcsaft,
)
from taudelta.coolprop.props import PhaseSI, Props1SI, PropsSI
from taudelta.coolprop.remarks import MeaninglessWarning
from taudelta.coolprop.solving import SeveralRootsWarning
from taudelta.coolprop.structures import (
    CriticalState,
    GuessesStructure,
    PhaseEnvelopeData,
    SimpleState,
)

# CoolProp's second names for the same things.
get = get_global_param_string
set_reference_stateS = set_reference_stateD = set_reference_state
PyCriticalState, PyGuessesStructure = CriticalState, GuessesStructure
PyPhaseEnvelopeData = PhaseEnvelopeData

__all__ = [
    "AbstractState",
    "CoolProp",
    "CriticalState",
    "FluidsList",
    "GuessesStructure",
    "HAProps",
    "HAPropsSI",
    "HAProps_Aux",
    "HumidAirProp",
    "MeaninglessWarning",
    "PhaseEnvelopeData",
    "PhaseSI",
    "Props1SI",
    "PropsSI",
    "PropsSImulti",
    "PyCriticalState",
    "PyGuessesStructure",
    "PyPhaseEnvelopeData",
    "SeveralRootsWarning",
    "SimpleState",
    "State",
    "__version__",
    "add_fluids_as_JSON",
    "apply_simple_mixing_rule",
    "cair_sat",
    "config_key_description",
    "configuration_keys",
    "extract_backend",
    "extract_fractions",
    "fast_evaluate_status",
    "fluid_types",
    "generate_update_pair",
    "get",
    "get_BibTeXKey",
    "get_REFPROPname",
    "get_aliases",
    "get_config_as_json_string",
    "get_config_bool",
    "get_config_double",
    "get_config_int",
    "get_config_string",
    "get_debug_level",
    "get_errstr",
    "get_fluid_param_string",
    "get_global_param_string",
    "get_mixture_binary_pair_data",
    "get_mixture_binary_pair_pcsaft",
    "get_parameter_index",
    "get_parameter_information",
    "get_phase_index",
    "input_pairs",
    "install",
    "is_trivial_parameter",
    "parameters",
    "phases",
    "saturation_ancillary",
    "set_config_as_json_string",
    "set_config_bool",
    "set_config_double",
    "set_config_int",
    "set_config_string",
    "set_debug_level",
    "set_mixture_binary_pair_data",
    "set_mixture_binary_pair_pcsaft",
    "set_reference_state",
    "set_reference_stateD",
    "set_reference_stateS",
]
__all__ += list(constants.BY_NAME)
globals().update(constants.BY_NAME)

CoolProp = HumidAirProp = sys.modules[__name__]
sys.modules[f"{__name__}.CoolProp"] = sys.modules[f"{__name__}.HumidAirProp"] = CoolProp

_LISTS = {
    "__fluids__": "fluids_list",
    "__incompressibles_pure__": "incompressible_list_pure",
    "__incompressibles_solution__": "incompressible_list_solution",
}
__gitrevision__ = ""


def __getattr__(name: str) -> Any:
    """What takes a while to find. To a type checker, also the constants."""
    if name in _LISTS:
        return re.findall(r"[^,|;]+", get_global_param_string(_LISTS[name]))
    if name in BORROWED and sys.modules.get("CoolProp") is CoolProp:
        return import_module(f"CoolProp.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
