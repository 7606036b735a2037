"""Exact answers beside CoolProp's two kinds of lookup table, through their fast_evaluate.

    python -m tools.benchmarks.lookup_tables [--keep FOLDER]

Building the tables takes minutes. With --keep they are built once, and the time is that of loading.
"""

import argparse
import sys
import tempfile
from functools import partial

import CoolProp.CoolProp as CP
import numpy as np

import taudelta as td
from tools.benchmarks.pure import best_time, ours, outputs_of, seeded_inputs, table, taking_turns

FLUIDS = ("R1233zd(E)", "R134a", "R32")
BACK_ENDS = ("BICUBIC", "SVDSBTL")
OUTPUTS = {"T": CP.iT, "rho": CP.iDmolar, "h": CP.iHmolar, "s": CP.iSmolar}


def fast_evaluate(state, fluid, inputs):
    """A function that gives [state, output]. It is by mole, which both back ends take."""
    pair, a, b = (
        (CP.PT_INPUTS, inputs["p"], inputs["T"])
        if "T" in inputs
        else (CP.HmolarP_INPUTS, inputs["h"] * fluid.molar_mass, inputs["p"])
    )
    keys = np.array([OUTPUTS[name] for name in outputs_of(inputs)], np.int32)
    out, status = np.empty((a.size, keys.size)), np.empty(a.size, np.int32)

    def run():
        state.fast_evaluate(pair, a, b, keys, out, status)
        return out

    return run


def measure(name, count):
    fluid, rows = td.load(name), []
    built = [best_time(partial(CP.AbstractState, f"{kind}&HEOS", name), 1) for kind in BACK_ENDS]
    for pair in ("T,p", "p,h"):
        inputs = seeded_inputs(fluid, pair, count)
        works = [fast_evaluate(state, fluid, inputs) for _, state in built]
        mine, *theirs = np.array(taking_turns(partial(ours, fluid, inputs), *works, repeats=7))
        exact, cells = fluid.state(**inputs).rho_molar, []
        for seconds, work in zip(theirs, works, strict=True):
            errors = np.abs(work()[:, outputs_of(inputs).index("rho")] / exact - 1)
            missing = f", {np.mean(~np.isfinite(errors)):.0%} fail" * (
                not np.isfinite(errors).all()
            )
            worst = np.percentile(errors[np.isfinite(errors)], 99)
            cells.append(f"{seconds / count * 1e9:.0f} ({worst:.0e}{missing})")
        rows.append([f"{name} {pair}", f"{mine / count * 1e9:.0f}", *cells])
    return rows, [seconds for seconds, _ in built]


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--states", type=int, default=100_000)
    parser.add_argument("--keep", metavar="FOLDER")
    options = parser.parse_args(arguments)
    td.set_threads(1)
    with tempfile.TemporaryDirectory() as scratch:
        for key in (CP.ALTERNATIVE_TABLES_DIRECTORY, CP.ALTERNATIVE_SVDTABLES_DIRECTORY):
            CP.set_config_string(key, f"{options.keep or scratch}/")
        rows, builds = zip(*(measure(name, options.states) for name in FLUIDS), strict=True)
    print("In ns a state; in brackets, the error in density that 99 % of states stay within.\n")
    seconds = ["build [s]", "", *(f"{each:.1f}" for each in np.median(builds, axis=0))]
    table(["", "taudelta", *BACK_ENDS], [*(row for part in rows for row in part), seconds])
    td.set_threads(None)


if __name__ == "__main__":
    sys.exit(main())
