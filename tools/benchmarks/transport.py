"""T,p with viscosity and conductivity, beside a reused AbstractState, on one thread.

python -m tools.benchmarks.transport
"""

import argparse
import sys

import CoolProp.CoolProp as CP
import numpy as np

import taudelta as td
import taudelta.coolprop
from tools.benchmarks.pure import seeded_inputs, table, taking_turns

FLUIDS = ("R134a", "R32", "R143a", "Water", "CO2")
AGREEMENT = 0.1  # The library has newer models than CoolProp for two of them.


def by_abstract_state(library, name, points):
    state, pair, rows = library.AbstractState("HEOS", name), library.PT_INPUTS, []
    update, viscosity, conductivity = state.update, state.viscosity, state.conductivity
    for T, p in points:
        try:
            update(pair, p, T)
            rows.append((viscosity(), conductivity()))
        except ValueError:
            rows.append((np.nan, np.nan))
    return rows


def measure(name, count):
    """Seconds a state: arrays, `state()`, the drop-in and CoolProp; and the median deviation."""
    fluid = td.load(name)
    inputs = seeded_inputs(fluid, "T,p", count)
    points = list(zip(*(column[:3000].tolist() for column in inputs.values()), strict=True))
    works = (
        lambda: ((state := fluid.state(**inputs)).viscosity, state.conductivity),
        lambda: [((s := fluid.state(T=T, p=p)).viscosity, s.conductivity) for T, p in points],
        lambda: by_abstract_state(taudelta.coolprop, name, points),
        lambda: by_abstract_state(CP, name, points),
    )
    seconds = np.array(taking_turns(*works, repeats=5)) / [count, *[len(points)] * 3]
    return seconds, np.nanmedian(np.abs(np.divide(works[1](), works[3]()) - 1))


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--states", type=int, default=100_000)
    options = parser.parse_args(arguments)
    td.set_threads(1)
    seconds, deviations = zip(*(measure(name, options.states) for name in FLUIDS), strict=True)
    *ours, theirs = np.transpose(seconds)
    rows = [
        [
            label,
            *(f"{b / a:.1f} ({a * 1e6:.2g})" for a, b in zip(mine, theirs, strict=True)),
            f"**{np.median(theirs / mine):.1f}**",
        ]
        for label, mine in zip(("arrays", "one state", "AbstractState"), ours, strict=True)
    ]
    print("Times faster than CoolProp (our µs a state in brackets).\n")
    table(["", *FLUIDS, "median"], rows)
    td.set_threads(None)
    return int(max(deviations) > AGREEMENT)


if __name__ == "__main__":
    sys.exit(main())
