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


def _numbered(name: str, members: list[str]) -> Any:
    return IntEnum(name, members, start=0, module=__name__)


_pair_keys = [pair.split(",") for pair in _PAIRS.split()]

parameters = _numbered("parameters", _PARAMETERS.split())
phases = _numbered("phases", [f"iphase_{name}" for name in _PHASES.split()])
input_pairs = _numbered(
    "input_pairs", ["INPUT_PAIR_INVALID", *(f"{a}{b}_INPUTS" for a, b in _pair_keys)]
)

#: The two parameters of each input pair, in the order of its values.
PAIR_PARAMETERS = {
    input_pairs[f"{a}{b}_INPUTS"]: (parameters[f"i{a}"], parameters[f"i{b}"]) for a, b in _pair_keys
}
BY_NAME = {**parameters.__members__, **phases.__members__, **input_pairs.__members__}
globals().update(BY_NAME)
