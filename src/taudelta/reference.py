"""Reference states: where enthalpy and entropy have their zero."""

from collections.abc import Mapping
from typing import Any

from taudelta.definition.metadata import CustomReference, ReferenceState
from taudelta.errors import StateError

STANDARD_ATMOSPHERE = 101325.0  # Pa

_NAMES: dict[str, ReferenceState] = {
    "IIR": "IIR",
    "NBP": "NBP",
    "ASHRAE": "ASHRAE",
    "ASH": "ASHRAE",
}
_CHOICES = (
    'choose "IIR", "NBP" or "ASHRAE", or give a dict with two of T, p, rho and Q and the h and s '
    'that this state shall have, such as {"T": 298.15, "p": 1e5, "h": 0, "s": 0}'
)


def parse_reference(reference: Any, molar_mass: float) -> ReferenceState:
    """A user's name or dict, which may be per kilogram, as a fluid file holds it."""
    if isinstance(reference, CustomReference):
        return reference
    if isinstance(reference, str) and reference.upper() in _NAMES:
        return _NAMES[reference.upper()]
    if isinstance(reference, Mapping):
        factors = {"rho": 1 / molar_mass, "h": molar_mass, "s": molar_mass}
        try:
            fields = {
                f"{name}_molar" if name in factors else name: (
                    value if name == "ideal_gas" else float(value) * factors.get(name, 1.0)
                )
                for name, value in reference.items()
            }
            if len(fields) == len(reference):
                return CustomReference.model_validate(fields)
        except (TypeError, ValueError):
            pass
    raise StateError(f"{reference!r:.200} is not a reference state; {_CHOICES}")


def anchor(reference: ReferenceState, M: float) -> CustomReference:
    """The state that a reference fixes, with its h and s. M is the molar mass."""
    match reference:
        case "IIR":
            return CustomReference(T=273.15, Q=0, h_molar=200e3 * M, s_molar=1e3 * M)
        case "NBP":
            return CustomReference(p=STANDARD_ATMOSPHERE, Q=0, h_molar=0, s_molar=0)
        case "ASHRAE":
            return CustomReference(T=233.15, Q=0, h_molar=0, s_molar=0)
    return reference
