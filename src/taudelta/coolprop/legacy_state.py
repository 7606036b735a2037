"""CoolProp.State: the older interface, whose pressures are in kPa and energies in kJ."""

from collections.abc import Mapping
from copy import copy
from typing import Any

from taudelta.coolprop.abstract_state import AbstractState
from taudelta.coolprop.constants import input_pairs, parameters
from taudelta.coolprop.information import extract_backend, extract_fractions, generate_update_pair
from taudelta.coolprop.keys import get_parameter_index, get_phase_index

_KILO = 1e3
# Each is a property, and a method get_NAME: the key, and its unit in SI.
_OUTPUTS = {
    "T": ("T", 1), "p": ("P", _KILO), "rho": ("D", 1), "Q": ("Q", 1), "h": ("H", _KILO),
    "s": ("S", _KILO), "u": ("U", _KILO), "cp": ("C", _KILO), "cv": ("O", _KILO),
    "cp0": ("Cp0mass", _KILO), "visc": ("V", 1), "cond": ("L", _KILO), "speed_sound": ("A", 1),
    "MM": ("M", 1 / _KILO),
}  # fmt: skip


class State:
    """State("R134a", {"T": 300, "P": 100}); the inputs are two of T, P, D, Q, H, S and U."""

    def __init__(
        self,
        Fluid: str | bytes,
        StateDict: Mapping[str, float] | None = None,
        phase: str | bytes | None = None,
        backend: str | bytes | None = None,
    ) -> None:
        self.set_Fluid(Fluid, backend or "?")
        self.phase = _text(phase or "").encode()
        if self.phase:
            self.pAS.specify_phase(get_phase_index(self.phase.decode().lower()))
        if StateDict:
            self.update(StateDict)

    def set_Fluid(self, Fluid: str | bytes, backend: str | bytes = "?") -> None:
        prefix, name = extract_backend(_text(Fluid))
        names, fractions = extract_fractions(name)
        self.Fluid = name.encode()
        self.pAS = AbstractState(_text(backend) if prefix == "?" else prefix, "&".join(names))
        if fractions:
            self.pAS.set_mole_fractions(fractions)

    def update(self, params: Mapping[str, float]) -> None:
        scaled = [
            (get_parameter_index(key), value * (_KILO if key in tuple("PHSU") else 1))
            for key, value in params.items()
        ]
        if len(scaled) != 2:
            raise ValueError(f"a state takes two inputs, not {len(scaled)}")
        self.pAS.update(*generate_update_pair(*scaled[0], *scaled[1]))

    def update_Trho(self, T: float, rho: float) -> None:
        self.update({"T": T, "D": rho})

    def update_ph(self, p: float, h: float) -> None:
        self.update({"P": p, "H": h})

    def copy(self) -> "State":
        twin = copy(self)
        twin.pAS = copy(self.pAS)
        return twin

    def Props(self, key: int) -> float:
        """In SI."""
        return self.pAS.keyed_output(key)

    def Phase(self) -> int:
        return int(self.pAS.phase())

    def get_Tsat(self, Q: float = 1.0) -> float | None:
        """At the state's pressure; None if there is none."""
        saturated = copy(self.pAS)
        try:
            saturated.update(input_pairs.PQ_INPUTS, self.Props(parameters.iP), Q)
        except ValueError:
            return None
        return saturated.keyed_output(parameters.iT)

    def get_superheat(self) -> float | None:
        return (dew := self.get_Tsat(1.0)) and self.Props(parameters.iT) - dew

    def get_subcooling(self) -> float | None:
        return (bubble := self.get_Tsat(0.0)) and bubble - self.Props(parameters.iT)

    def get_dpdT(self) -> float:
        """At constant density."""
        return (
            self.pAS.first_partial_deriv(parameters.iP, parameters.iT, parameters.iDmolar) / _KILO
        )

    Tsat, dpdT = property(get_Tsat), property(get_dpdT)
    superheat, subcooling = property(get_superheat), property(get_subcooling)
    Prandtl = property(lambda self: self.Props(parameters.iPrandtl))


def _text(text: str | bytes) -> str:
    return text.decode() if isinstance(text, bytes) else text


def _add_outputs() -> None:
    def getter(key: str, unit: float) -> Any:
        return lambda self: self.Props(get_parameter_index(key)) / unit

    for name, output in _OUTPUTS.items():
        setattr(State, f"get_{name}", getter(*output))
        setattr(State, "k" if name == "cond" else name, property(getter(*output)))
    for name in ("T", "p", "rho"):
        setattr(State, f"{name}_", getattr(State, name))


_add_outputs()
