"""A native model as a block of CoolProp's TRANSPORT."""

import json
import math
from typing import Any

from taudelta.export.transport import Inexpressible
from taudelta.export.transport.parts import traced_part
from taudelta.fluid import Fluid
from taudelta.formats import native
from taudelta.formats.transport.coolprop import BOLTZMANN, OLCHOWY_SENGERS, PARTS, catalogue
from taudelta.formats.transport.coolprop_expression import STATE_VARIABLES
from taudelta.formats.transport.spelling import number
from taudelta.transport.symbols import Symbol, Value, in_order

_FORMS = {
    **{sign: f"{{0}} {sign} {{1}}" for sign in "+-*/"},
    **{
        name: f"{name}({{0}})"
        for name in "exp ln log10 sqrt abs sinh cosh tanh sin cos atan".split()  # noqa: SIM905
    },
    "pow": "pow({0}, {1})",
    "expm1": "2*exp({0}/2)*sinh({0}/2)",
    "tan": "sin({0})/cos({0})",
    "min": "({0} + {1} - abs({0} - {1}))/2",
    "max": "({0} + {1} + abs({0} - {1}))/2",
}  # fmt: skip
_MOLECULE = ("sigma_eta", "epsilon_over_k")


class Translator:
    """`molecule` belongs in the viscosity's block, and `pressure` in the reducing state."""

    def __init__(self, fluid: Fluid) -> None:
        self.fluid = fluid
        self.molecule: dict[str, float] = {}
        self.pressure: float | None = None

    def block(self, name: str, model: Any) -> dict[str, Any]:
        if model.type == "corresponding_states":
            block = self._corresponding_states(name, model)
        elif not (block := self._known(name, native.to_data(model))):
            for key, part in PARTS[name].items():
                block[key] = self._part(name, model, key, part)
            block = {key: part for key, part in block.items() if part}
        return {"BibTeX": model.source or ""} | block

    def _part(self, name: str, model: Any, key: str, part: str) -> dict[str, Any]:
        lines = getattr(model, part, None)
        if part == "critical" and not lines:
            return (
                self._enhancement(model.enhancement) if model.enhancement else {"hardcoded": "None"}
            )
        is_formula = model.type == "formula" and lines
        if is_formula and (found := self._known(f"{name}.{key}", {part: list(lines or ())})):
            return found
        if part == "critical":
            raise Inexpressible
        value = traced_part(self.fluid.definition, name, model, part)[part]
        return {} if part == "initial_density" and value == 0 else _expression(value)

    def _known(self, place: str, parts: dict[str, Any]) -> dict[str, Any]:
        """The kind in CoolProp's catalogue that these formulas were made from, if there is one."""
        formulas = {part for part in parts if part in PARTS[place.partition(".")[0]].values()}
        for section, key in (("hardcoded", "hardcoded"), ("types", "type")):
            for kind, entry in catalogue()[section].get(place, {}).items():
                own = {
                    part: lines for part, lines in entry["model"].items() if part != "enhancement"
                }
                if own.keys() != formulas or any(parts[p][-len(own[p]) :] != own[p] for p in own):
                    continue
                heads = [line for part in own for line in parts[part][: -len(own[part])]]
                if (values := self._keys(heads, entry)) is not None:
                    return {key: kind} | values
        return {}

    def _keys(self, lines: list[str], entry: dict[str, Any]) -> dict[str, Any] | None:
        try:
            values = {key: json.loads(text) for key, text in (line.split(" = ") for line in lines)}
        except ValueError:
            return None
        reducing = self.fluid.reducing
        fixed = {"T_equation": reducing.T, "rho_equation": reducing.rho_molar, **self.molecule}
        if values.keys() != {*entry.get("reads", ())}:
            return None
        if any(values.get(key, value) != value for key, value in fixed.items()):
            return None
        self.molecule |= {key: values[key] for key in _MOLECULE if key in values}
        for key in [key.removesuffix("_rest") for key in values if key.endswith("_rest")]:
            values[key] = [values.pop(f"{key}_first", 0), *values.pop(f"{key}_rest")]
        return {
            key: value
            for key, value in values.items()
            if key not in (*fixed, *_MOLECULE)
            and not key.startswith("vapor_")
            and value != entry.get("defaults", {}).get(key)
        }

    def _enhancement(self, given: Any) -> dict[str, Any]:
        """CoolProp reduces by the equation's density, and fixes nu and Boltzmann's constant."""
        critical = self.fluid.critical
        self.pressure = given.p_critical or critical.p
        density = (given.rho_molar_critical or critical.rho_molar) / self.fluid.reducing.rho_molar
        return {
            "type": OLCHOWY_SENGERS,
            "zeta0": given.xi0,
            "GAMMA": given.Gamma * density**2,
            "qD": 1 / given.qD_inverse,
            "T_ref": given.T_ref,
            "R0": given.R0 * (given.boltzmann / BOLTZMANN),
            "gamma": given.gamma * (0.63 / given.nu),
        }

    def _corresponding_states(self, name: str, model: Any) -> dict[str, Any]:
        if any(term.t for term in model.shape):
            raise Inexpressible
        sizes = model.sigma / math.sqrt(model.F_c), model.epsilon_over_k
        self.molecule = dict(zip(_MOLECULE, sizes, strict=True))
        shape = {"a": [term.n for term in model.shape], "t": [term.d for term in model.shape]}
        block = {
            "type": "ECS",
            "reference_fluid": model.reference.partition("@")[0],
            "psi": shape | {"rhomolar_reducing": model.rho_molar_reducing},
        }
        if name == "conductivity":
            a, t = zip(*((term.n, term.t) for term in model.f_int), strict=True)
            block["f_int"] = {"a": list(a), "t": list(t), "T_reducing": 1.0}
            self.pressure = (model.enhancement and model.enhancement.p_critical) or self.pressure
        return block


def _expression(value: Value) -> dict[str, Any]:
    theirs = {ours: name for name, ours in STATE_VARIABLES.items()}
    names: dict[Symbol, str] = {}
    lines, variables = list[str](), list[str]()

    def text(operand: Value) -> str:
        if operand in names:
            return names[operand]
        if not math.isfinite(operand):
            raise Inexpressible
        return f"({number(operand)})" if operand < 0 else number(operand)

    for symbol in in_order([value]):
        if symbol.operation == "input" and symbol.operands[0] in theirs:
            names[symbol] = theirs[symbol.operands[0]]
            variables.append(names[symbol])
        elif symbol.operation in _FORMS:
            names[symbol] = f"v{len(lines) + 1}"
            formula = _FORMS[symbol.operation].format(*map(text, symbol.operands))
            lines.append(f"let {names[symbol]} = {formula}")
        else:
            raise Inexpressible
    formula = "\n".join([*lines, text(value)])
    return {"type": "expression", "formula": formula, "state_variables": variables}
