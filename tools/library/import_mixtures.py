"""Write fluids/mixtures/ from CoolProp's mixture data, NIST's pairs and the list of designations.

    python -m tools.library.import_mixtures COOLPROP_FOLDER HMX.BNC BLENDS.json

The folder is CoolProp's dev/mixtures. BLENDS.json lists, for each ASHRAE 34 designation, its
"name", its "fluids" by the library's names, and their "mass_percent".
"""

import json
import sys
from itertools import combinations
from pathlib import Path

import taudelta as td
from taudelta import library
from taudelta.definition.blend import BlendDefinition, BlendSet, PairSet
from taudelta.formats import native
from taudelta.formats.mixing.pairs import read_parameters
from taudelta.library.blends import FOLDER, bundled_data
from taudelta.library.pairs import identity_of, library_parameters, pairs_among
from tools.library.import_coolprop import citation

CORRECTED = "corrected to NIST's value"
PAIR_CORRECTIONS = {("R1234yf", "R1234ze(E)"): {"gamma_T": 0.993309}}
# function: (term, key, value)
TERM_CORRECTIONS = {"R1234yf-R1234ze(E)": (0, "t", 0.012643), "R32-R134a": (3, "n", 0.021133)}
CAUTIONS = {
    "R400": "this designation has no fixed composition, and 60/40 by mass is taken; "
    "give the one that you have with taudelta.mix"
}
PAIR_NOTES = (
    "From CoolProp 8.1.0 (I. H. Bell and other CoolProp developers; MIT licence), for the fluids "
    "of this library. Each entry cites its authors.",
    "Three of CoolProp's numbers are corrected to those of NIST's HMX.BNC of 2024-10-22: "
    "gamma_T and t_1 of R1234yf/R1234ze(E), and n_4 of R32/R134a.",
    "The pairs that cite that file are NIST's, for designations that would otherwise lack one.",
)


def cited(key):
    try:
        return citation(key)
    except KeyError:
        return key


def coolprop_pairs(folder):
    source = read_parameters(folder / "mixture_binary_pairs.json")
    names = {entry.cas: entry.name for entry in library.entries()}
    pairs = {}
    for pair in source.pairs:
        if all(cas in names for cas in pair.ids):
            fluids = tuple(names[cas] for cas in pair.ids)
            changes = {"fluids": fluids, "source": cited(pair.source)}
            if corrections := PAIR_CORRECTIONS.get(fluids):
                changes |= corrections | {"source": f"{changes['source']}; gamma_T {CORRECTED}"}
            pairs[frozenset(fluids)] = pair.model_copy(update=changes)
    used = {pair.departure for pair in pairs.values()}
    return pairs, [corrected(function) for function in source.functions if function.name in used]


def corrected(function):
    terms, source = list(function.terms), cited(function.source)
    if function.name in TERM_CORRECTIONS:
        index, key, value = TERM_CORRECTIONS[function.name]
        assert abs(getattr(terms[index], key) / value - 1) < 2e-3
        terms[index] = terms[index].model_copy(update={key: value})
        source += f"; {key}_{index + 1} {CORRECTED}"
    return function.model_copy(update={"terms": tuple(terms), "source": source})


def nist_pairs(path, designations, known):
    """Those that complete a designation."""
    source, added = read_parameters(path), {}
    for entry in designations:
        fluids = [library.find(name) for name in entry["fluids"]]
        offered = pairs_among(list(map(identity_of, fluids)), source)
        places = combinations(range(len(fluids)), 2)
        lacking = [p for p in places if frozenset(fluids[i].name for i in p) not in known]
        for place in lacking if set(lacking) <= set(offered) else ():
            pair, both = offered[place], [fluids[index] for index in place]
            assert not pair.F and pair.beta_T == pair.beta_v == 1
            changes = {
                "fluids": tuple(fluid.name for fluid in both),
                "ids": tuple(fluid.cas for fluid in both),
                "source": f"{pair.source}, in NIST's HMX.BNC of 2024-10-22",
            }
            added.setdefault(frozenset(changes["fluids"]), pair.model_copy(update=changes))
    return added


def blend(name, fluids, fractions, by, **fields):
    """With the IIR zero, if that state exists."""
    components = [
        {"fluid": library.find(fluid).id, "fraction": fraction}
        for fluid, fraction in zip(fluids, fractions, strict=True)
    ]
    recipe = BlendDefinition(format_version=2, name=name, by=by, components=components, **fields)
    loaded = td.load(recipe.model_copy(update={"caution": None}), estimate=True)
    exists = by == "mass" and td.fluid.quiet_state(loaded, T=273.15, Q=0.0).status == 0
    return recipe.model_copy(update={"reference_state": "IIR" if exists else None})


def write(name, schema, model, **fields):
    whole = model(**{"$schema": f"../../schemas/{schema}.schema.json"}, format_version=2, **fields)
    FOLDER.mkdir(exist_ok=True)
    (FOLDER / f"{name}.json").write_text(native.dumps(whole), encoding="utf-8", newline="\n")
    bundled_data.cache_clear()
    library_parameters.cache_clear()


def main(folder, bnc, listing):
    designations = [entry for entry in json.loads(listing.read_text()) if all(entry["fluids"])]
    pairs, functions = coolprop_pairs(folder)
    pairs |= nist_pairs(bnc, designations, pairs)
    write(
        "pairs",
        "pairs",
        PairSet,
        notes=PAIR_NOTES,
        pairs=list(pairs.values()),
        departure_functions=functions,
    )
    refrigerants = [
        blend(e["name"], e["fluids"], e["mass_percent"], "mass", caution=CAUTIONS.get(e["name"]))
        for e in designations
    ]
    note = "The nominal compositions of ANSI/ASHRAE Standard 34, in percent by mass."
    write("refrigerants", "blends", BlendSet, notes=[note], blends=refrigerants)
    predefined = json.loads((folder / "predefined_mixtures.json").read_text())
    gases = [
        blend(entry["name"], entry["fluids"], entry["mole_fractions"], "mole")
        for entry in predefined
        if not (entry["name"][0] == "R" and entry["name"][1].isdigit())
    ]
    note = "The predefined mixtures of CoolProp 8.1.0 (MIT licence) that are no refrigerant blends."
    write("gases", "blends", BlendSet, notes=[note], blends=gases)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
