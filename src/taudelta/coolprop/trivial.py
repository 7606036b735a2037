"""CoolProp's trivial outputs: a fluid's numbers that need no state."""

from collections.abc import Callable
from functools import partial
from typing import NoReturn

from taudelta.coolprop.keys import KEYS
from taudelta.coolprop.original import refuse
from taudelta.errors import TaudeltaError
from taudelta.fluid import Fluid
from taudelta.library.facts import substance_fact


def _missing(fluid: Fluid, key: str) -> NoReturn:
    raise TaudeltaError(f"no value of {key} is known for {fluid.name}")


def _environmental(key: str, fluid: Fluid) -> float:
    value = substance_fact(fluid.definition, "ENVIRONMENTAL", key)
    return value if isinstance(value, int | float) and value >= 0 else _missing(fluid, key)


def _formation_enthalpy(fluid: Fluid) -> float:
    value = substance_fact(fluid.definition, "STANDARD_STATE", "hmolar_formation", "value")
    return value if isinstance(value, int | float) else _missing(fluid, "HFORMATION")


def _acentric_factor(fluid: Fluid) -> float:
    published = getattr(fluid.definition, "acentric_factor", None)
    value = fluid.acentric_factor if published is None else published
    return _missing(fluid, "acentric") if value is None else value


def _critical(name: str, fluid: Fluid) -> float:
    """A blend's equation has a critical point too, but not the blend's, which is published."""
    published = fluid.definition.critical if fluid.pseudo_pure else None
    return getattr(published, name, None) or getattr(fluid.critical, name)


def lowest_pressure(fluid: Fluid) -> float:
    """The bubble pressure at T_min, which CoolProp reports as the triple point's."""
    return fluid.state(T=fluid.limits.T_min, Q=0.0).p


def _reducing_pressure(fluid: Fluid) -> float:
    """No equation uses one. As in CoolProp's files, it is the published critical pressure."""
    return getattr(getattr(fluid.definition, "critical", None), "p", None) or fluid.critical.p


def _of_other_back_ends(key: str, fluid: Fluid) -> NoReturn:
    refuse(key, "it belongs to CoolProp's INCOMP or REFPROP back end")


_READERS: dict[str, Callable[[Fluid], float]] = {
    "gas_constant": lambda fluid: fluid.gas_constant,
    "molar_mass": lambda fluid: fluid.molar_mass,
    "acentric": _acentric_factor,
    "T_reducing": lambda fluid: fluid.reducing.T,
    "p_reducing": _reducing_pressure,
    "rhomolar_reducing": lambda fluid: fluid.reducing.rho_molar,
    "rhomass_reducing": lambda fluid: fluid.reducing.rho_molar * fluid.molar_mass,
    "T_critical": partial(_critical, "T"),
    "p_critical": partial(_critical, "p"),
    "rhomolar_critical": partial(_critical, "rho_molar"),
    "rhomass_critical": lambda fluid: _critical("rho_molar", fluid) * fluid.molar_mass,
    "T_triple": lambda fluid: fluid.limits.T_min,
    "T_min": lambda fluid: fluid.limits.T_min,
    "T_max": lambda fluid: fluid.limits.T_max,
    "p_triple": lowest_pressure,
    "P_min": lowest_pressure,
    "P_max": lambda fluid: fluid.limits.p_max,
    "HFORMATION": _formation_enthalpy,
    **{
        key: partial(_environmental, key)
        for key in ("GWP20", "GWP100", "GWP500", "ODP", "FH", "HH", "PH")
    },
    **{
        key: partial(_of_other_back_ends, key)
        for key in ("dipole_moment", "T_freeze", "fraction_min", "fraction_max")
    },
}
TRIVIAL = {KEYS[key]: read for key, read in _READERS.items()}
