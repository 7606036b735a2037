"""The constants, with the numbers that CoolProp 8.1 gives them."""

from enum import IntEnum
from typing import Any

_PARAMETERS = """
    INVALID_PARAMETER igas_constant imolar_mass iacentric_factor irhomolar_reducing
    irhomolar_critical iT_reducing iT_critical irhomass_reducing irhomass_critical iP_critical
    iP_reducing iT_triple iP_triple iT_min iT_max iP_max iP_min idipole_moment iHmolar_formation
    iT iP iQ iQmass iTau iDelta iDmolar iHmolar iSmolar iCpmolar iCp0molar iCvmolar iUmolar iGmolar
    iHelmholtzmolar iHmolar_residual iSmolar_residual iGmolar_residual iHmolar_idealgas
    iSmolar_idealgas iUmolar_idealgas iDmass iHmass iSmass iCpmass iCp0mass iCvmass iUmass iGmass
    iHelmholtzmass iHmass_idealgas iSmass_idealgas iUmass_idealgas iviscosity iconductivity
    isurface_tension iPrandtl ispeed_sound iisothermal_compressibility
    iisobaric_expansion_coefficient iisentropic_expansion_coefficient
    ifundamental_derivative_of_gas_dynamics ialphar idalphar_dtau_constdelta
    idalphar_ddelta_consttau ialpha0 idalpha0_dtau_constdelta idalpha0_ddelta_consttau
    id2alpha0_ddelta2_consttau id3alpha0_ddelta3_consttau iBvirial iCvirial idBvirial_dT
    idCvirial_dT iZ iPIP ifraction_min ifraction_max iT_freeze iGWP20 iGWP100 iGWP500 iFH iHH iPH
    iODP iPhase iundefined_parameter
"""
_PAIRS = """
    Q,T Qmass,T P,Q P,Qmass Q,Smolar Qmass,Smolar Q,Smass Qmass,Smass Hmolar,Q Hmolar,Qmass
    Hmass,Q Hmass,Qmass Dmolar,Q Dmolar,Qmass Dmass,Q Dmass,Qmass P,T Dmass,T Dmolar,T Hmolar,T
    Hmass,T Smolar,T Smass,T T,Umolar T,Umass Dmass,P Dmolar,P Hmass,P Hmolar,P P,Smass P,Smolar
    P,Umass P,Umolar Hmass,Smass Hmolar,Smolar Smass,Umass Smolar,Umolar Dmass,Hmass Dmolar,Hmolar
    Dmass,Smass Dmolar,Smolar Dmass,Umass Dmolar,Umolar
"""
_PHASES = """
    liquid supercritical supercritical_gas supercritical_liquid critical_point gas twophase unknown
    not_imposed
"""
_FLUID_TYPES = "PURE PSEUDOPURE REFPROP INCOMPRESSIBLE_LIQUID INCOMPRESSIBLE_SOLUTION UNDEFINED"
_STATUSES = (
    "ok out_of_range two_phase_disallowed unsupported_input unsupported_output internal_error"
)
#: The settings, with their defaults.
CONFIGURATION: dict[str, Any] = {
    "NORMALIZE_GAS_CONSTANTS": True, "CRITICAL_WITHIN_1UK": True, "CRITICAL_SPLINES_ENABLED": True,
    "SAVE_RAW_TABLES": False, "ALTERNATIVE_TABLES_DIRECTORY": "",
    "ALTERNATIVE_SVDTABLES_DIRECTORY": "", "ALTERNATIVE_REFPROP_PATH": "",
    "ALTERNATIVE_REFPROP_HMX_BNC_PATH": "", "ALTERNATIVE_REFPROP_LIBRARY_PATH": "",
    "REFPROP_DONT_ESTIMATE_INTERACTION_PARAMETERS": False,
    "REFPROP_IGNORE_ERROR_ESTIMATED_INTERACTION_PARAMETERS": False, "REFPROP_USE_GERG": False,
    "REFPROP_ERROR_THRESHOLD": 0, "REFPROP_USE_PENGROBINSON": False,
    "REFPROP_RESOLVE_COOLPROP_ALIASES": True, "MAXIMUM_TABLE_DIRECTORY_SIZE_IN_GB": 1.0,
    "DONT_CHECK_PROPERTY_LIMITS": False, "HENRYS_LAW_TO_GENERATE_VLE_GUESSES": False,
    "PHASE_ENVELOPE_STARTING_PRESSURE_PA": 100.0, "R_U_CODATA": 8.31446261815324,
    "VTPR_UNIFAC_PATH": "", "SPINODAL_MINIMUM_DELTA": 0.5, "OVERWRITE_FLUIDS": False,
    "OVERWRITE_DEPARTURE_FUNCTION": False, "OVERWRITE_BINARY_INTERACTION": False,
    "USE_GUESSES_IN_PROPSSI": False, "ASSUME_CRITICAL_POINT_STABLE": False,
    "VTPR_ALWAYS_RELOAD_LIBRARY": False, "FLOAT_PUNCTUATION": ".", "ENABLE_SUPERANCILLARIES": True,
    "ENABLE_MELTING_CALORIC_HS": True, "HSU_D_TWOPHASE_EOS_POLISH": True,
    "LIST_STRING_DELIMITER": ",", "ALLOW_SVDSBTL_IN_PROPSSI": False, "SVDSBTL_SAMPLING_THREADS": 1,
    "TABULAR_NX": 200, "MIXTURE_STABILITY_ALGORITHM": 1, "TABULAR_NY": 200,
    "SVDSBTL_SURFACE_CACHE_MAX_ENTRIES": 16, "SVDSBTL_SURFACE_CACHE_MAX_SIZE_MB": 512,
    "CHEBYSHEV_DENSITY_SOLVER": True, "INCOMP_PREFER_CHEBYSHEV_CALORIC": True,
}  # fmt: skip


def _numbered(name: str, members: list[str]) -> Any:
    return IntEnum(name, members, start=0, module=__name__)


_pair_keys = [pair.split(",") for pair in _PAIRS.split()]

parameters = _numbered("parameters", _PARAMETERS.split())
phases = _numbered("phases", [f"iphase_{name}" for name in _PHASES.split()])
input_pairs = _numbered(
    "input_pairs", ["INPUT_PAIR_INVALID", *(f"{a}{b}_INPUTS" for a, b in _pair_keys)]
)
configuration_keys = _numbered("configuration_keys", list(CONFIGURATION))
fluid_types = _numbered("fluid_types", [f"FLUID_TYPE_{name}" for name in _FLUID_TYPES.split()])
fast_evaluate_status = _numbered(
    "fast_evaluate_status", [f"fast_evaluate_{name}" for name in _STATUSES.split()]
)

#: The two parameters of each input pair, in the order of its values.
PAIR_PARAMETERS = {
    input_pairs[f"{a}{b}_INPUTS"]: (parameters[f"i{a}"], parameters[f"i{b}"]) for a, b in _pair_keys
}
_ENUMS = parameters, phases, input_pairs, configuration_keys, fluid_types, fast_evaluate_status
BY_NAME = {name: member for enum in _ENUMS for name, member in enum.__members__.items()}
globals().update(BY_NAME)
