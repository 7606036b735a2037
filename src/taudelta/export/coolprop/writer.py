"""Writing a CoolProp fluid file, with everything that CoolProp needs and a definition lacks."""

import json
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from taudelta.definition import FluidDefinition
from taudelta.definition.curves import Ancillaries, Ancillary
from taudelta.definition.metadata import Source
from taudelta.definition.transport import PROPERTIES
from taudelta.export.ancillary_fit import fit_ancillaries
from taudelta.export.coolprop import superancillary
from taudelta.export.coolprop.transport import Translator
from taudelta.export.transport import Inexpressible
from taudelta.fluid import Fluid
from taudelta.formats import json_output
from taudelta.formats.coolprop import (
    carried,
    curves,
    extension,
    ideal,
    reader,
    residual,
)
from taudelta.formats.coolprop.spelling import subscripted
from taudelta.formats.fld.carried import carried_by, describe
from taudelta.formats.report import Written
from taudelta.state import State

_KEPT = "for CoolProp, though taudelta reads it back"
_UNUSED = {
    "uncertainties": "uncertainties",
    "notes": "notes",
    "check_values": "check values",
    "normal_boiling_T": "the published boiling point",
    "fit": "the record of the fit",
}


def write(
    fluid: Fluid, transport: Mapping[str, Any] | None = None, is_older: bool = False
) -> Written:
    """The text for CoolProp's add_fluids_as_JSON: a list of one fluid.

    `transport` has the models to translate, by property. For CoolProp 7 and older, the file has
    no SUPERANCILLARY, on some of which 7.2 hangs, and no transport formulas.
    """
    definition = fluid.definition
    alphar = residual.write(definition.residual)  # First, because it may refuse.
    generated = ["fixed states (critical, reducing and lowest saturation states)"]
    dropped: list[str] = []
    if not definition.has_integration_constants:
        generated.append("integration constants, from the reference state")
    if definition.acentric_factor is None:
        generated.append("acentric factor")

    ancillaries = _ancillaries(fluid, generated)
    states = _fixed_states(fluid)
    if fluid.pseudo_pure:
        states |= _top_of_envelope(fluid, ancillaries)
    eos = _equation(fluid, alphar, states)
    data: dict[str, Any] = {
        "INFO": _info(definition),
        "STATES": {
            "critical": _critical(fluid),
            "triple_liquid": states["sat_min_liquid"],
            "triple_vapor": states["sat_min_vapor"],
        },
        "ANCILLARIES": _curves(definition, ancillaries, dropped),
        "EOS": [eos],
    }
    carried.put_back(data, definition.carried.get("coolprop"))
    translated = _add_transport(fluid, data, transport or {}, is_older)
    if _has_formulas([data["TRANSPORT"][name] for name in translated]):
        generated.append("transport formulas of the type expression, which needs CoolProp 8.1")
    eos[extension.KEY] = extension.make(definition, reader.read(data, "the CoolProp file"))
    if not (fluid.pseudo_pure or is_older):
        eos["SUPERANCILLARY"] = superancillary.build(fluid)
        generated.append("SUPERANCILLARY (the exact saturation curves)")

    unused = [label for name, label in _UNUSED.items() if getattr(definition, name)]
    if "fld" in definition.carried:
        unused += [*map(describe, carried_by(definition).blocks), "the FLD file's comments"]
    if unused:
        dropped.append(f"{_KEPT}: {', '.join(unused)}")
    cautions = []
    if is_older and any(block["type"] == "ResidualHelmholtzDoubleExponential" for block in alphar):
        cautions.append(f"CoolProp 6 cannot read the double exponential terms of {definition.id}")
    text = json_output.dumps([data], ascii_only=True)
    return Written(text, dropped, generated, translated, cautions)


def _add_transport(
    fluid: Fluid, data: dict[str, Any], models: Mapping[str, Any], is_older: bool
) -> tuple[str, ...]:
    """A carried block gives way to the fluid's own model, even if that cannot be written."""
    carried_blocks = data.get("TRANSPORT") or {}
    blocks = dict(carried_blocks) if isinstance(carried_blocks, dict) else {}
    translator, translated = Translator(fluid), []
    for name in reversed(PROPERTIES):  # The conductivity has first say in the molecule's size.
        if name in models:
            blocks.pop(name, None)
            with suppress(Inexpressible):
                if model := models[name]:
                    block = translator.block(name, model)
                    if is_older and _has_formulas(block):
                        raise Inexpressible
                    blocks[name] = block
                    translated.append(name)
            data["TRANSPORT"] = blocks
    if "viscosity" in translated and translator.molecule:
        blocks["viscosity"] |= translator.molecule
    if translator.pressure:
        data["EOS"][0]["STATES"]["reducing"]["p"] = translator.pressure
    if data.get("TRANSPORT") == {}:
        del data["TRANSPORT"]
    return tuple(translated)


def _has_formulas(block: Any) -> bool:
    return '"expression"' in json.dumps(block)


def _info(definition: FluidDefinition) -> dict[str, Any]:
    # CoolProp needs a unique CAS; for a blend it uses the name of REFPROP's file.
    blend_file = next((name for name in definition.aliases if name.lower().endswith(".ppf")), None)
    cas = definition.cas or blend_file or definition.name
    optional = {
        "FORMULA": definition.formula and subscripted(definition.formula),
        "INCHI_STRING": definition.inchi,
        "INCHI_KEY": definition.inchi_key,
        "SMILES": definition.smiles,
    }
    return {
        "NAME": definition.name,
        "CAS": cas,
        "ALIASES": [alias for alias in definition.aliases if alias != cas],
        "REFPROP_NAME": "N/A",
    } | {key: text for key, text in optional.items() if text}


def _equation(fluid: Fluid, alphar: list[Any], states: dict[str, Any]) -> dict[str, Any]:
    definition = fluid.definition
    source = definition.source or Source()
    published = definition.acentric_factor
    acentric = fluid.acentric_factor if published is None else published
    return {
        "BibTeX_EOS": _key(source.citation) or definition.equation or "",
        "BibTeX_CP0": _key(source.ideal_citation) or "",
        "molar_mass": definition.molar_mass,
        "gas_constant": definition.gas_constant,
        "T_max": definition.limits.T_max,
        "p_max": definition.limits.p_max,
        "Ttriple": definition.triple.T if definition.triple else definition.limits.T_min,
        "acentric": 0.0 if acentric is None else acentric,
        "pseudo_pure": definition.pseudo_pure,
        "STATES": states,
        "alpha0": ideal.write(definition.ideal, fluid.integration_constants, fluid.reducing.T),
        "alphar": alphar,
    }


def _key(citation: str | None) -> str | None:
    """A citation that is a BibTeX key, as those that came from CoolProp are."""
    return citation if citation and " " not in citation else None


def _state(state: State) -> dict[str, float]:
    return {
        "T": float(state.T),
        "p": float(state.p),
        "rhomolar": float(state.rho_molar),
        "hmolar": float(state.h_molar),
        "smolar": float(state.s_molar),
    }


def _state_at(fluid: Fluid, T: float, rho_molar: float) -> dict[str, float]:
    exact = {"T": float(T), "rhomolar": float(rho_molar)}
    return _state(fluid.homogeneous(T=T, rho_molar=rho_molar)) | exact


def _fixed_states(fluid: Fluid) -> dict[str, dict[str, float]]:
    T, rho = fluid.reducing.T, fluid.reducing.rho_molar
    return {
        "reducing": _state_at(fluid, T, rho),
        "hs_anchor": _state_at(fluid, 1.1 * T, 0.9 * rho),
        "sat_min_liquid": _state(fluid.state(T=fluid.limits.T_min, Q=0)),
        "sat_min_vapor": _state(fluid.state(T=fluid.limits.T_min, Q=1)),
    }


def _critical(fluid: Fluid) -> dict[str, float]:
    """The equation's own; but a blend's published one, at which its two pressure curves meet."""
    published = fluid.definition.critical
    if not (fluid.pseudo_pure and published and published.p and published.rho_molar):
        return _state(fluid.critical)
    return _state_at(fluid, published.T, published.rho_molar) | {"p": published.p}


def _top_of_envelope(fluid: Fluid, chosen: dict[str, Ancillary]) -> dict[str, dict[str, float]]:
    """A blend's saturated states of highest temperature and of highest pressure."""
    hottest: list[dict[str, float]] = []
    most_compressed: list[dict[str, float]] = []
    for pressure, density in (("p_dew", "rho_vapor"), ("p_bubble", "rho_liquid")):
        top = min(chosen[pressure].T_reducing, chosen[density].T_reducing)
        T = top * (1 - np.linspace(0, 0.1, 1001) ** 2)
        p, rho = chosen[pressure](T), chosen[density](T)
        for states, index in ((hottest, 0), (most_compressed, p.argmax())):
            states.append(_state_at(fluid, T[index], rho[index]) | {"p": float(p[index])})
    return {
        "temperature_max_sat": max(hottest, key=lambda state: state["T"]),
        "pressure_max_sat": max(most_compressed, key=lambda state: state["p"]),
    }


def _ancillaries(fluid: Fluid, generated: list[str]) -> dict[str, Ancillary]:
    """The curves that CoolProp needs: the definition's, or else fitted ones."""
    given = fluid.definition.ancillaries or Ancillaries()
    pressures = ("p_bubble", "p_dew") if fluid.pseudo_pure else ("p",)
    chosen = {name: getattr(given, name) for name in (*pressures, "rho_liquid", "rho_vapor")}
    if missing := [name for name, curve in chosen.items() if curve is None]:
        fitted = fit_ancillaries(fluid)
        chosen |= {name: getattr(fitted, name) for name in missing}
        generated.append(f"fitted ancillaries ({', '.join(missing)})")
    return chosen


def _curves(
    definition: FluidDefinition, chosen: dict[str, Ancillary], dropped: list[str]
) -> dict[str, Any]:
    blocks = {}
    for name, curve in chosen.items():
        key = curves.ANCILLARY_KEYS[name]
        blocks[key] = curves.write_ancillary(key, curve, definition.limits.T_min)
    if definition.surface_tension:
        blocks["surface_tension"] = curves.write_surface_tension(definition.surface_tension)
    if line := definition.melting_line:
        if block := curves.write_melting_line(line):
            blocks["melting_line"] = block
        else:
            forms = ", ".join(dict.fromkeys(segment.form for segment in line.segments))
            dropped.append(f"{_KEPT}: the melting line, of the form {forms}")
    return blocks
