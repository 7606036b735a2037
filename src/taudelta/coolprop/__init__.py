"""CoolProp's interface for fluids and mixtures, so that a program changes only its import.

This one module stands for both `CoolProp` and `CoolProp.CoolProp`.
"""

import sys
from typing import TYPE_CHECKING, Any

from taudelta._version import __version__
from taudelta.coolprop import constants
from taudelta.coolprop.abstract_state import AbstractState
from taudelta.coolprop.constants import input_pairs, parameters, phases
from taudelta.coolprop.fluids import set_reference_state
from taudelta.coolprop.information import (
    FluidsList,
    generate_update_pair,
    get_aliases,
    get_fluid_param_string,
    get_global_param_string,
)
from taudelta.coolprop.keys import get_parameter_index, get_phase_index
from taudelta.coolprop.mixtures import (
    apply_simple_mixing_rule,
    get_mixture_binary_pair_data,
    set_mixture_binary_pair_data,
)
from taudelta.coolprop.props import PhaseSI, Props1SI, PropsSI
from taudelta.coolprop.refusals import HAPropsSI
from taudelta.coolprop.solving import SeveralRootsWarning

__all__ = [
    "AbstractState",
    "CoolProp",
    "FluidsList",
    "HAPropsSI",
    "HumidAirProp",
    "PhaseSI",
    "Props1SI",
    "PropsSI",
    "SeveralRootsWarning",
    "__version__",
    "apply_simple_mixing_rule",
    "generate_update_pair",
    "get_aliases",
    "get_fluid_param_string",
    "get_global_param_string",
    "get_mixture_binary_pair_data",
    "get_parameter_index",
    "get_phase_index",
    "input_pairs",
    "parameters",
    "phases",
    "set_mixture_binary_pair_data",
    "set_reference_state",
]
__all__ += list(constants.BY_NAME)
globals().update(constants.BY_NAME)

CoolProp = HumidAirProp = sys.modules[__name__]
sys.modules[f"{__name__}.CoolProp"] = sys.modules[f"{__name__}.HumidAirProp"] = CoolProp

if TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        """The constants."""
