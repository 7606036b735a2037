"""Give every equation in fluids/ the open models of its viscosity and conductivity, best first.

Arguments: a JSON file of NIST's corresponding-states coefficients, and one of the coefficients of
entropy scaling. The other models are those of the installed CoolProp.
"""

import json
import sys
import warnings
from pathlib import Path
from typing import Any

import CoolProp
import numpy as np
from CoolProp.CoolProp import get_fluid_param_string

import taudelta as td
from taudelta.definition import FluidDefinition
from taudelta.definition.transport import PROPERTIES
from taudelta.formats import native
from taudelta.formats.coolprop import reader
from taudelta.formats.transport import carried_model
from taudelta.formats.transport.coolprop import LABEL
from taudelta.formats.transport.spelling import assignments
from taudelta.library.index import bundled_entries, bundled_equations
from tools.library.import_coolprop import NAMES, citation

Model = dict[str, Any]

# CoolProp's viscosities that are 20 % or more from NIST's in the saturated liquid.
POOR_VISCOSITIES = ("n-Pentane", "Isopentane", "R1233zd(E)")
# NIST's fits rest on these models of the reference fluids, under REFPROP's codes.
CODES = {"viscosity": "VS1", "conductivity": "TC1"}
REFERENCES = ("R134a", "n-Propane", "Nitrogen", "n-Dodecane")
BORROWERS = {
    "OrthoHydrogen": "Hydrogen",
    "OrthoDeuterium": "Deuterium",
    "ParaDeuterium": "Deuterium",
}
DOUBTED_SCALING = {
    ("Oxygen", "viscosity"): "its entropy scaling gives seven times the liquid's true value",
    ("Novec649", "viscosity"): "its entropy scaling is 36 % off in the liquid",
}


def _id_of(name: str) -> str:
    return next(entry.id for entry in bundled_equations(name) if entry.default)


def _of_coolprop(data: dict[str, Any], name: str, place: int = 0) -> Model | None:
    lists = {k: v if isinstance(v, list) else [v] for k, v in data.get("TRANSPORT", {}).items()}
    chosen = {key: models[min(place, len(models) - 1)] for key, models in lists.items()}
    model = carried_model(reader.read(data | {"TRANSPORT": chosen}, name), name, "coolprop")
    if model is None:
        return None
    try:
        source = citation(model.source)
    except KeyError:
        source = model.source
    fields = native.to_data(model) | {"source": f"{source}; via CoolProp {CoolProp.__version__}"}
    if "reference" in fields:
        fields["reference"] = _id_of(fields["reference"])
    return fields


def _as_fitted(model: Model, data: dict[str, Any], name: str) -> list[Model]:
    """CoolProp's corresponding states with what it overlooks of the fit, if there is any."""
    if model["type"] != "corresponding_states":
        return []
    viscosities, fitted = data["TRANSPORT"]["viscosity"], dict(model)
    if isinstance(viscosities, list) and "sigma_eta" not in viscosities[0]:
        own = next(each for each in viscosities if each.get("type") == "ECS")
        fitted |= {"sigma": own["sigma_eta"], "epsilon_over_k": own["epsilon_over_k"]}
    if model["reference"].startswith("Nitrogen"):
        fitted["reference_model"] = CODES[name]
    return [fitted] if fitted != model else []


def _of_nist(row: dict[str, Any], sources: dict[str, str], name: str) -> list[Model]:
    if name == "conductivity" and "chi" not in row:
        return []
    shape = row["psi" if name == "viscosity" else "chi"]
    model = {
        "type": "corresponding_states",
        "source": sources[row["source"]],
        "labels": ["nist"],
        "reference": _id_of(row["reference"]),
        "reference_model": CODES[name],
        **{key: row[key] for key in ("sigma", "epsilon_over_k", "F_c", "rho_molar_reducing")},
        "shape": [{"n": n, "d": d} for d, n in enumerate(shape)],
    }
    if name == "viscosity":
        return [model]
    model["f_int"] = [{"n": n, "t": t} for t, n in enumerate(row["f_int"])]
    model["enhancement"] = row["critical"]
    if not (own := row.get("conductivity_correlation")):
        return [model]
    dilute, residual = own["dilute"], own["residual"]
    x = "x = " + dilute["formula"].rpartition("x = ")[2]
    terms = f"sum((B1 + B2*x)*(rho_molar/{row['rho_molar_reducing']:g})^[1, 2, 3, 4, 5])"
    correlation = {
        "type": "formula",
        "source": sources[own["source"]],
        "dilute": [x, *assignments(a=dilute["a"]), "1e-3*sqrt(x)/poly(1/sqrt(x), a)"],
        "residual": [x, *assignments(B1=residual["B1"], B2=residual["B2"]), terms],
        "enhancement": own["critical"],
    }
    return [correlation, model]


def _scaled(table: dict[str, Any], fluid: str, name: str) -> list[Model]:
    if not (row := table["fluids"].get(fluid, {}).get(name)):
        return []
    credit = f"{table[name]}; CC BY 4.0, restated in SI"
    model = {"type": "entropy_scaling", **{key: row[key] for key in ("dilute", "n", "xi")}}
    model["source"] = credit if row["own_fit"] else f"{credit}; fitted to a group of fluids"
    if (off := abs(row.get("check", {}).get("deviation") or 0)) > 0.1:
        model["caution"] = f"its entropy scaling was fitted on another equation, {off:.0%} away"
    if doubt := DOUBTED_SCALING.get((fluid, name)):
        model["caution"] = doubt
    if name == "conductivity":
        model["limits"] = dict(zip(("T_min", "T_max"), row["dilute_T"], strict=True))
        model["enhancement"] = {key: row[key] for key in ("xi0", "Gamma", "T_ref")}
        model["enhancement"]["qD_inverse"] = float(f"{1 / row['qD']:.6g}")
    return [model]


def _models(fluid: str, data: dict[str, Any], name: str, nist: Any, scaling: Any) -> list[Model]:
    row = nist["fluids"].get(fluid)
    models = _of_nist(row, nist["sources"], name) if row else []
    theirs = _of_coolprop(data, name)
    if theirs and not (name == "viscosity" and fluid in POOR_VISCOSITIES):
        labelled = theirs | {"labels": [LABEL]}
        if theirs["type"] == "formula":
            models = [labelled, *models]
        else:
            models += [*_as_fitted(theirs, data, name), labelled]
    if fluid in REFERENCES:
        older = _of_coolprop(data, name, 1) or {}
        if (fluid, name) == ("n-Propane", "conductivity"):
            rho = f"rhomass_reducing = {5000 * data['EOS'][0]['molar_mass']:.10g}"
            older["residual"] = [rho if "rhomass_reducing =" in x else x for x in older["residual"]]
        if older == theirs:
            models[0]["labels"].append(CODES[name])
        else:
            models.append(older | {"labels": [CODES[name]]})
    return models + _scaled(scaling, fluid, name)


def _safe_range(definition: FluidDefinition, name: str) -> dict[str, float]:
    """Limits that keep clear of the states at which the first model has no positive value."""
    fluid, limits = td.Fluid(definition), definition.limits
    critical, found = fluid.critical, {}
    T = np.geomspace(limits.T_min, limits.T_max, 240)[:, None]
    p = np.append(np.geomspace(1e-3, 1, 40), np.linspace(0.2, 1, 40)) * limits.p_max
    p = np.append(p, np.geomspace(1e-6, min(limits.p_max, 2 * critical.p), 40))
    states = [fluid.state(T=T, p=p, errors="nan"), fluid.state(T=T, Q=[0, 1], errors="nan")]
    failures = [state[np.isnan(getattr(state, name)) & np.isfinite(state.cv)] for state in states]
    T_bad, rho = (np.concatenate([getattr(s, key) for s in failures]) for key in ("T", "rho_molar"))
    thin = rho < 1.5 * critical.rho_molar
    if (cold := T_bad[thin & (T_bad < critical.T)]).size:
        found["T_min"] = float(np.ceil(1.1 * cold.max()))
    if (hot := T_bad[thin & (T_bad >= critical.T)]).size:
        found["T_max"] = float(np.floor(0.9 * hot.min()))
    remaining = ~thin & (T_bad >= found.get("T_min", 0)) & (T_bad <= found.get("T_max", np.inf))
    if remaining.any():
        found["rho_molar_max"] = float(np.floor(0.97 * rho[remaining].min()))
    return found


def _write(path: Path, definition: FluidDefinition) -> None:
    path.write_text(native.dumps(definition), encoding="utf-8", newline="\n")


def main(nist_path: str, scaling_path: str) -> None:
    warnings.simplefilter("ignore")
    nist, scaling = (json.loads(Path(x).read_text("utf-8")) for x in (nist_path, scaling_path))
    files = {
        NAMES.get(name, name): json.loads(get_fluid_param_string(name, "JSON"))[0]
        for name in CoolProp.__fluids__
    }
    models = {
        fluid: {name: _models(fluid, data, name, nist, scaling) for name in PROPERTIES}
        for fluid, data in files.items()
    }
    for fluid, lender in BORROWERS.items():
        for name, own in models[fluid].items():
            borrowed = {"caution": f"the model is borrowed from {lender}", "labels": []}
            models[fluid][name] = own or [model | borrowed for model in models[lender][name]]
    # The references come first, because the others are evaluated through them.
    for entry in sorted(bundled_entries(), key=lambda entry: entry.name not in REFERENCES):
        definition = native.loads(entry.path.read_text("utf-8"), entry.id)
        definition = definition.replace(**models[entry.name])
        for name in PROPERTIES:
            if models[entry.name][name] and (safe := _safe_range(definition, name)):
                first, *others = models[entry.name][name]
                print(entry.id, name, safe)
                limits = first.get("limits", {}) | safe
                definition = definition.replace(**{name: [first | {"limits": limits}, *others]})
        _write(entry.path, definition)


if __name__ == "__main__":
    main(*sys.argv[1:])
