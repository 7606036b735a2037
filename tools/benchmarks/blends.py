"""Blends beside CoolProp on the same seeded states, on one thread.

    python -m tools.benchmarks.blends

CoolProp gets its fastest route: a reused AbstractState, with its envelope built first if that is
faster, and no imposed phase. Both sides read the same outputs. Only calls that CoolProp answers
count toward its time.
"""

import argparse
import sys
import time

import CoolProp.CoolProp as CP
import numpy as np

import taudelta as td
from tools.benchmarks.pure import KEYS, best_time, table

BLENDS = ("R454B", "R407C", "R448A", "R513A")
CASES = ("T,p", "bubble and dew", "p,Q inside", "p,h", "p,s")
TERNARY = ("R32", "R1234yf", "R134a")
# CoolProp's own parameters and ideal parts differ a little; see the page on blends.
AGREEMENT = 1e-2


def seeded_inputs(blend, case, count):
    """Liquid, gas and supercritical in equal shares; with p and h or s, half are two-phase."""
    rng, critical = np.random.default_rng(7), blend.critical
    T = rng.uniform(0.6, 0.95, count) * critical.T
    wet = blend.state(T=T, Q_molar=rng.uniform(0.01, 0.99, count))
    if case == "bubble and dew":
        return {"p": wet.p, "Q_molar": rng.integers(2, size=count).astype(float)}
    if case == "p,Q inside":
        return {"p": wet.p, "Q_molar": wet.Q_molar}
    hot = rng.uniform(1.02, 1.15, count) * critical.T
    kinds = [
        blend.state(T=T, p=blend.state(T=T, Q=0).p + rng.uniform(0.01, 1, count) * critical.p),
        blend.state(T=T, p=blend.state(T=T, Q=1).p * rng.uniform(0.05, 0.98, count)),
        blend.state(T=hot, p=rng.uniform(1.05, 2, count) * critical.p),
        *[wet] * 3,
    ]
    choice = rng.integers(3 if case == "T,p" else 6, size=count)
    return {name: np.choose(choice, [getattr(s, name) for s in kinds]) for name in case.split(",")}


def outputs_of(inputs):
    return [name for name in ("T", "p", "rho", "h", "s") if name not in inputs]


def ours(blend, inputs):
    state = blend.state(**inputs)
    return [getattr(state, name) for name in outputs_of(inputs)]


def coolprop(name, inputs, with_envelope, budget):
    """Seconds for each call that it answers, and its densities, for as many as time allows."""
    state = CP.AbstractState("HEOS", f"{name}.mix")
    if with_envelope:
        state.build_phase_envelope("")
    first, second = (CP.get_parameter_index(KEYS[key.removesuffix("_molar")][0]) for key in inputs)
    reads = [getattr(state, KEYS[key][1]) for key in outputs_of(inputs)]
    seconds, densities, deadline = [], [], time.perf_counter() + budget
    for a, b in zip(*(column.tolist() for column in inputs.values()), strict=True):
        arguments = CP.generate_update_pair(first, a, second, b)
        start = time.perf_counter()
        try:
            state.update(*arguments)
            for read in reads:
                read()
            seconds.append(time.perf_counter() - start)
            densities.append(state.rhomass())
        except ValueError:
            densities.append(np.nan)
        if start > deadline and seconds:
            break
    return np.mean(seconds), np.array(densities)


def measure(name, case, options):
    """Seconds a state on either side, and the share of CoolProp's calls that agree."""
    blend = td.load(f"{name}.mix", reference="components")
    inputs = seeded_inputs(blend, case.removeprefix("one "), options.states)
    if case.startswith("one "):
        points = list(zip(*(column[:2000].tolist() for column in inputs.values()), strict=True))
        mine = best_time(lambda: [blend.state(p=p, h=h).rho for p, h in points], 5)[0] / len(points)
    else:
        mine = best_time(lambda: ours(blend, inputs), 5)[0] / options.states
    routes = [coolprop(name, inputs, built, options.budget) for built in (True, False)]
    theirs, densities = min(routes, key=lambda route: route[0])
    exact = blend.state(**inputs).rho[: densities.size]
    return mine, theirs, np.mean(np.abs(densities / exact - 1) < AGREEMENT)


def new_composition():
    """The median seconds from td.mix to a first two-phase state, of fluids that are loaded."""
    seconds = []
    for shares in np.random.default_rng(7).dirichlet(np.ones(3), 21):
        composition = dict(zip(TERNARY, shares, strict=True))
        seconds.append(
            best_time(lambda c=composition: td.mix(c, by="mass").state(p=1e6, Q=0.5), 1)[0]
        )
    return np.median(seconds)


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--states", type=int, default=20_000)
    parser.add_argument("--blends", nargs="+", default=list(BLENDS))
    parser.add_argument("--budget", type=float, default=1.5, help="CoolProp's seconds for a route")
    options = parser.parse_args(arguments)
    td.set_threads(1)
    rows, agreements = [], []
    for case in (*CASES, "one p,h"):
        mine, theirs, agreeing = np.array(
            [measure(name, case, options) for name in options.blends]
        ).T
        cells = [f"{b / a:.0f} ({a * 1e6:.2g})" for a, b in zip(mine, theirs, strict=True)]
        rows.append([case, *cells, f"**{np.median(theirs / mine):.0f}**"])
        agreements += list(agreeing)
    print("Times faster than CoolProp (our µs a state in brackets).\n")
    table(["", *options.blends, "median"], rows)
    print(f"{np.mean(agreements):.1%} of CoolProp's calls agree in density to {AGREEMENT:.0%}.")
    print(f"A new composition of {', '.join(TERNARY)}: {new_composition() * 1e3:.0f} ms.")
    td.set_threads(None)
    return int(np.median(agreements) < 0.9)


if __name__ == "__main__":
    sys.exit(main())
