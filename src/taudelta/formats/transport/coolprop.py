"""The TRANSPORT block of a CoolProp file, as a native model that gives CoolProp's values."""

import json
import re
from functools import cache
from typing import Any

from taudelta._resources import bundled, read_bytes
from taudelta.definition import FluidDefinition, transport
from taudelta.formats.coolprop.extension import TRANSPORT_PRESSURE
from taudelta.formats.coolprop.node import Node
from taudelta.formats.transport.coolprop_expression import read_expression
from taudelta.formats.transport.spelling import assignments

#: The label of the library's models that CoolProp uses as references.
LABEL = "coolprop"
BOLTZMANN = 1.3806488e-23
#: The native name of each part.
PARTS = {
    "viscosity": {
        "dilute": "dilute",
        "initial_density": "initial_density",
        "higher_order": "residual",
    },
    "conductivity": {"dilute": "dilute", "residual": "residual", "critical": "critical"},
}
OLCHOWY_SENGERS = "simplified_Olchowy_Sengers"


@cache
def catalogue() -> dict[str, Any]:
    """What each "type" and each "hardcoded" name means, by its place: "viscosity.dilute"."""
    return json.loads(read_bytes(bundled("fluids") / "transport" / "coolprop.json"))


def read(definition: FluidDefinition, name: str) -> Any:
    """The first model of a list, as in CoolProp; None if there is none."""
    kept = definition.carried.get("coolprop")
    if not isinstance(kept, dict) or not kept.get("TRANSPORT"):
        return None
    root = Node(kept, "the CoolProp block")
    block = _first(root["TRANSPORT"].get(name))
    return block and _Reader(definition, root, name, block).model()


def _first(block: Node | None) -> Node | None:
    return next(iter(block.items()), None) if block and isinstance(block.value, list) else block


def _optional(block: Node | None, key: str, default: float) -> float:
    return member.positive() if block and (member := block.get(key)) else default


class _Reader:
    def __init__(self, definition: FluidDefinition, root: Node, name: str, block: Node) -> None:
        self.definition, self.root, self.name, self.block = definition, root, name, block
        self.reducing = definition.reducing
        viscosity = _first(root["TRANSPORT"].get("viscosity"))
        self.sigma = 8.09e-9 * self.reducing.rho_molar ** (-1 / 3)
        self.epsilon_over_k = self.reducing.T / 1.2593
        if viscosity and viscosity.get("sigma_eta") and viscosity.get("epsilon_over_k"):
            self.sigma = viscosity["sigma_eta"].positive()
            self.epsilon_over_k = viscosity["epsilon_over_k"].positive()

    def model(self) -> Any:
        block, is_viscosity = self.block, self.name == "viscosity"
        source = block.label("BibTeX")
        if not block.get("hardcoded") and block.label("type") == "ECS":
            kind: Any = (
                transport.CorrespondingViscosity
                if is_viscosity
                else transport.CorrespondingConductivity
            )
            return block.build(kind, source=source, **self._corresponding_states())
        if block.get("hardcoded") or block.get("type"):
            fields = self._formulas(block, self.name)
        else:
            fields = {}
            for key, part in PARTS[self.name].items():
                if member := block[key] if key == "dilute" else block.get(key):
                    fields |= self._part(member, key, part)
        kind = transport.ViscosityFormula if is_viscosity else transport.ConductivityFormula
        return block.build(kind, source=source, **fields)

    def _part(self, block: Node, key: str, part: str) -> dict[str, Any]:
        kind = None if block.get("hardcoded") else block["type"].text()
        if kind == "expression" and key != "critical":
            return {part: read_expression(block)}
        if kind == OLCHOWY_SENGERS and key == "critical":
            return {"enhancement": self._enhancement(block)}
        return self._formulas(block, f"{self.name}.{key}")

    def _formulas(self, block: Node, place: str) -> dict[str, Any]:
        """A kind's entry in the catalogue, with the numbers that each of its formulas reads."""
        if routine := block.get("hardcoded"):
            entry = routine.choose(catalogue()["hardcoded"].get(place, {}), "hard-coded model")
        else:
            entry = block["type"].choose(catalogue()["types"].get(place, {}), "type")
        values = {key: self._value(block, key, entry) for key in entry.get("reads", ())}
        fields = {}
        for part, lines in entry["model"].items():
            if isinstance(lines, list):
                words = set(re.findall(r"\w+", " ".join(lines)))
                lines = [*assignments(**{k: v for k, v in values.items() if k in words}), *lines]
            fields[part] = lines
        return fields

    def _value(self, block: Node, key: str, entry: dict[str, Any]) -> Any:
        fixed = {
            "sigma_eta": self.sigma,
            "epsilon_over_k": self.epsilon_over_k,
            "T_equation": self.reducing.T,
            "rho_equation": self.reducing.rho_molar,
        }
        if key in fixed:
            return fixed[key]
        if key.startswith("vapor_"):
            return self._vapor_density(block)[key]
        if key.endswith(("_first", "_rest")):
            name, _, which = key.rpartition("_")
            numbers = block[name].numbers() or [0.0]
            return numbers[0] if which == "first" else numbers[1:] or [0.0]
        if not block.get(key) and key in entry.get("defaults", {}):
            return entry["defaults"][key]
        if not isinstance(block[key].value, list):
            return block[key].number()
        count = len(block[entry["counts"][key]].items()) if key in entry.get("counts", {}) else None
        return block[key].numbers()[:count] or [0.0]

    def _vapor_density(self, block: Node) -> dict[str, Any]:
        curves = self.definition.ancillaries
        curve = curves and curves.rho_vapor
        if not curve or curve.form == "linear":
            block.fail("this model needs the ancillary rhoV, of the type rhoV")
        n, t = zip(*((term.n, term.t) for term in curve.terms), strict=True)
        power = float(curve.form == "exponential_tau")
        return {"vapor_T": curve.T_reducing, "vapor_k": power, "vapor_n": n, "vapor_t": t}

    def _enhancement(self, block: Node | None) -> dict[str, float]:
        return {
            "xi0": _optional(block, "zeta0", 1.94e-10),
            "Gamma": _optional(block, "GAMMA", 0.0496),
            "qD_inverse": 1 / _optional(block, "qD", 2e9),
            "T_ref": _optional(block, "T_ref", 1.5 * self.reducing.T),
            "R0": _optional(block, "R0", 1.03),
            "gamma": _optional(block, "gamma", 1.239),
            "p_critical": self.root[TRANSPORT_PRESSURE].positive(),
            "rho_molar_critical": self.reducing.rho_molar,
            "boltzmann": BOLTZMANN,
        }

    def _corresponding_states(self) -> dict[str, Any]:
        block, psi = self.block, self.block["psi"]
        fields: dict[str, Any] = {
            "reference": block["reference_fluid"].text(),
            "reference_model": LABEL,
            "sigma": self.sigma,
            "epsilon_over_k": self.epsilon_over_k,
            "rho_molar_reducing": psi["rhomolar_reducing"].positive(),
            "shape": [{"n": a, "d": t} for a, t in psi.rows("a", "t")],
        }
        if self.name == "conductivity":
            T, rows = block["f_int"]["T_reducing"].positive(), block["f_int"].rows("a", "t")
            try:
                fields["f_int"] = [{"n": a / T**t, "t": t} for a, t in rows]
            except ArithmeticError:
                block["f_int"].fail("an exponent is too large")
            fields["enhancement"] = self._enhancement(None)  # CoolProp ignores the block's q_D.
        return fields
