"""taudelta beside CoolProp on the same seeded states, checking that the answers agree.

    python -m tools.benchmarks.pure [arrays] [threads] [scalars] [patterns] [scale] [start]

Every figure is a ratio from one run. CoolProp gets its fastest exact route: the better of one
vector PropsSI call and a reused AbstractState. Both sides read the same outputs.
"""

import argparse
import math
import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import CoolProp.CoolProp as CP
import numpy as np

import taudelta as td
import taudelta.coolprop

FLUIDS = ("R1233zd(E)", "R134a", "R32", "Propane", "CO2", "Water")
PAIRS = ("T,rho", "T,p", "T,Q", "p,Q", "p,h", "p,s", "h,s", "rho,u")
# name: (PropsSI's key, AbstractState's method)
KEYS = {
    "T": ("T", "T"),
    "p": ("P", "p"),
    "rho": ("Dmass", "rhomass"),
    "h": ("Hmass", "hmass"),
    "s": ("Smass", "smass"),
    "u": ("Umass", "umass"),
    "Q": ("Q", "Q"),
}
AGREEMENT = 1e-6
MINIMAL = Path(__file__).resolve().parents[2] / "examples" / "minimal.json"

Columns = dict[str, np.ndarray]


def seeded_inputs(fluid: td.Fluid, pair: str, count: int) -> Columns:
    """Liquid, gas, supercritical and two-phase states in equal shares, as the pair allows."""
    rng, critical, limits = np.random.default_rng(7), fluid.critical, fluid.limits
    cold = max(1.1 * limits.T_min, 0.55 * critical.T)
    wet = fluid.state(T=rng.uniform(cold, 0.98 * critical.T, count), Q=rng.uniform(0, 1, count))
    hot = rng.uniform(1.005 * critical.T, min(1.5 * critical.T, limits.T_max), count)
    kinds = [
        fluid.state(T=wet.T, p=wet.p + rng.uniform(0.01, 2, count) * critical.p),
        fluid.state(T=wet.T, p=wet.p * rng.uniform(0.05, 0.98, count)),
        fluid.state(T=hot, p=rng.uniform(1.05, 3, count) * critical.p),
        wet,
    ]
    choice = (
        np.full(count, 3) if "Q" in pair else rng.integers(3 if pair == "T,p" else 4, size=count)
    )
    return {name: np.choose(choice, [getattr(s, name) for s in kinds]) for name in pair.split(",")}


def outputs_of(inputs: Columns) -> list[str]:
    return [name for name in ("T", "p", "rho", "h", "s") if name not in inputs]


def best_time(work: Callable[[], Any], repeats: int) -> tuple[float, Any]:
    best, result = math.inf, None
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        best = min(best, time.perf_counter() - start)
    return best, result


def taking_turns(*works: Callable[[], Any], repeats: int) -> list[float]:
    """The best time of each. Taking turns exposes all alike to a machine whose speed drifts."""
    rounds = [[best_time(work, 1)[0] for work in works] for _ in range(repeats)]
    return np.min(rounds, axis=0).tolist()


def ours(fluid: td.Fluid, inputs: Columns) -> list[np.ndarray]:
    state = fluid.state(**inputs)
    return [getattr(state, name) for name in outputs_of(inputs)]


def by_props_si(name: str, inputs: Columns) -> np.ndarray:
    arguments = [item for key, column in inputs.items() for item in (KEYS[key][0], column)]
    return CP.PropsSI([KEYS[key][0] for key in outputs_of(inputs)], *arguments, name).T


def abstract_state_loop(name: str, inputs: Columns, outputs: list[str]) -> Callable[[], list[Any]]:
    """A loop with all that can be prepared done beforehand, and the reads written out."""
    state = CP.AbstractState("HEOS", name)
    first, second = (CP.get_parameter_index(KEYS[key][0]) for key in inputs)
    pair, leading, _ = CP.generate_update_pair(first, 1.0, second, 2.0)
    points = list(
        zip(*[c.tolist() for c in inputs.values()][:: 1 if leading == 1 else -1], strict=True)
    )
    names = {f"read_{key}": getattr(state, KEYS[key][1]) for key in outputs}
    source = f"""
def loop():
    rows = []
    for a, b in points:
        try:
            update(pair, a, b)
            rows.append(({", ".join(f"{read}()" for read in names)},))
        except ValueError:
            rows.append(failed)
    return rows
"""
    scope = {"points": points, "update": state.update, "pair": pair, **names}
    scope["failed"] = (math.inf,) * len(outputs)
    exec(source, scope)
    return scope["loop"]


def coolprop(name: str, inputs: Columns, budget: float) -> tuple[float, np.ndarray]:
    """Seconds a state on the faster route, and its answers: for all states, or as time allows."""

    def routes(count: int) -> list[Callable[[], Any]]:
        part = {key: column[:count] for key, column in inputs.items()}
        loop = abstract_state_loop(name, part, outputs_of(inputs))
        return [lambda: by_props_si(name, part), loop]

    total = len(next(iter(inputs.values())))
    trial = min(total, 500)
    trials = [best_time(route, 2)[0] / trial for route in routes(trial)]
    faster = int(np.argmin(trials))
    count = min(total, max(trial, int(budget / trials[faster])))
    seconds, answers = best_time(routes(count)[faster], 3 if count * trials[faster] < 1 else 1)
    return seconds / count, np.array(answers).T if faster else answers


def disagreements(
    fluid: td.Fluid, inputs: Columns, mine: list[np.ndarray], theirs: np.ndarray
) -> int:
    """How many of the states that CoolProp answers differ."""
    R = fluid.gas_constant / fluid.molar_mass
    floors = {"h": R * fluid.critical.T, "s": R}
    answered = np.isfinite(theirs).all(axis=0)
    differ = np.zeros(answered.shape, bool)
    for name, a, b in zip(outputs_of(inputs), mine, theirs, strict=True):
        a = a[: b.size]
        differ |= np.abs(a - b) > AGREEMENT * (np.abs(a) + floors.get(name, 0))
    return int((differ & answered).sum()) if answered.mean() > 0.9 else answered.size


def table(header: list[str], rows: list[list[Any]]) -> None:
    for row in [header, ["---"] + ["--:"] * (len(header) - 1), *rows]:
        print(f"| {' | '.join(map(str, row))} |")
    print(flush=True)


def arrays(options: argparse.Namespace) -> None:
    """Times faster than CoolProp, on one thread (our ns a state in brackets)."""
    rows, differing, compared = [], 0, 0
    for pair in PAIRS:
        cells, ratios = [], []
        for name in options.fluids:
            fluid = td.load(name)
            inputs = seeded_inputs(fluid, pair, options.states)
            seconds, mine = best_time(lambda f=fluid, i=inputs: ours(f, i), 5)
            their_seconds, theirs = coolprop(name, inputs, options.budget)
            if wrong := disagreements(fluid, inputs, mine, theirs):
                print(f"{name} {pair}: {wrong} answers differ", file=sys.stderr)
            differing, compared = differing + wrong, compared + theirs.shape[1]
            ratios.append(their_seconds * options.states / seconds)
            cells.append(f"{ratios[-1]:.1f} ({seconds / options.states * 1e9:.0f})")
        rows.append([pair, *cells, f"**{np.median(ratios):.1f}**"])
    table(["pair", *options.fluids, "median"], rows)
    print(f"{differing} of {compared:,} answers differ by more than {AGREEMENT:g}.\n")
    options.failed |= differing > 0


def threads(options: argparse.Namespace) -> None:
    """Times faster on two threads than on one, as the median over the fluids."""

    def on_threads(count: int, fluid: td.Fluid, inputs: Columns) -> None:
        td.set_threads(count)
        ours(fluid, inputs)

    row = []
    for pair in PAIRS:
        ratios = []
        for fluid in map(td.load, options.fluids):
            inputs = seeded_inputs(fluid, pair, options.states)
            works = (partial(on_threads, count, fluid, inputs) for count in (1, 2))
            one, two = taking_turns(*works, repeats=9)
            ratios.append(one / two)
        row.append(f"{np.median(ratios):.2f}")
    table(list(PAIRS), [row])


def scalars(options: argparse.Namespace) -> None:
    """One state at a time, reading the density, in µs."""
    name, count, rows = options.fluids[0], min(options.states, 5000), []
    fluid = td.load(name)
    by_T, by_h = seeded_inputs(fluid, "T,p", count), seeded_inputs(fluid, "p,h", count)
    Tp, ph = (list(zip(*(c.tolist() for c in i.values()), strict=True)) for i in (by_T, by_h))
    props_si = taudelta.coolprop.PropsSI
    cases = {
        "PropsSI, T,p": (
            lambda: [props_si("D", "T", T, "P", p, name) for T, p in Tp],
            lambda: [CP.PropsSI("D", "T", T, "P", p, name) for T, p in Tp],
        ),
        "state() against AbstractState, T,p": (
            lambda: [fluid.state(T=T, p=p).rho for T, p in Tp],
            abstract_state_loop(name, by_T, ["rho"]),
        ),
        "state() against AbstractState, p,h": (
            lambda: [fluid.state(p=p, h=h).rho for p, h in ph],
            abstract_state_loop(name, by_h, ["rho"]),
        ),
    }
    for label, (mine, theirs) in cases.items():
        a, b = taking_turns(mine, theirs, repeats=7)
        options.failed |= not np.allclose(mine(), np.ravel(theirs()), rtol=AGREEMENT, atol=0)
        rows.append([label, f"{a / count * 1e6:.2f}", f"{b / count * 1e6:.1f}", f"{b / a:.1f}"])
    table([name, "taudelta", "CoolProp", "times faster"], rows)


def patterns(options: argparse.Namespace) -> None:
    """AbstractState's update and one output: times faster than CoolProp's (our µs in brackets)."""
    name, count, rows = options.fluids[1 % len(options.fluids)], min(options.states, 2000), []
    reads = {
        "T or p": "state.p() if by_T else state.T()",
        "h": "state.hmass()",
        "cp": "state.cpmass()",
        "phase": "state.phase()",
        "dh/dp at T": "state.first_partial_deriv(iH, iP, iT)",
    }
    for pair in PAIRS:
        inputs, cells = seeded_inputs(td.load(name), pair, 2 * count), []
        if "Q" in pair:  # cp and the derivative need a single phase.
            inputs["Q"] = np.round(inputs["Q"])
        dry = np.isfinite(td.load(name).state(**inputs).cp)
        answered = np.isfinite(by_props_si(name, inputs)).all(axis=0)
        inputs = {key: column[dry & answered][:count] for key, column in inputs.items()}
        for read in reads.values():
            loops = [pattern_loop(each, name, inputs, read) for each in (taudelta.coolprop, CP)]
            a, b = np.array(taking_turns(*loops, repeats=5)) / len(inputs[pair.split(",")[0]])
            options.failed |= not np.allclose(
                *(np.array(x(), float) for x in loops), rtol=AGREEMENT
            )
            cells.append(f"{b / a:.1f} ({a * 1e6:.2g})")
        rows.append([pair, *cells])
    table([name, *reads], rows)


def pattern_loop(library: Any, name: str, inputs: Columns, read: str) -> Callable[[], list[Any]]:
    first, second = (library.get_parameter_index(KEYS[key][0]) for key in inputs)
    pair, leading, _ = library.generate_update_pair(first, 1.0, second, 2.0)
    columns = [column.tolist() for column in inputs.values()][:: 1 if leading == 1 else -1]
    scope = {"state": library.AbstractState("HEOS", name), "pair": pair, "by_T": "T" in inputs}
    scope |= {"iH": library.iHmass, "iP": library.iP, "iT": library.iT}
    scope["points"] = list(zip(*columns, strict=True))
    return eval(f"lambda: [state.update(pair, a, b) or ({read}) for a, b in points]", scope)


def scale(options: argparse.Namespace) -> None:
    """A hundred times as many states: cost a state, and peak memory over inputs plus outputs."""
    fluid, rows = td.load(options.fluids[0]), []
    for pair in ("T,rho", "T,p", "p,h"):
        few = seeded_inputs(fluid, pair, options.states)
        tracemalloc.start()
        many = {name: np.tile(column, 100) for name, column in few.items()}
        read = sum(column.nbytes for column in (*many.values(), *ours(fluid, many)))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        hundred_small = partial(lambda i: sum(len(ours(fluid, i)) for _ in range(100)), few)
        # Small results reuse freed memory; a large one must get fresh pages from the system.
        # Those cost more after a pause, so both measurements of them follow the same one.
        fresh_pages = partial(np.ones, (6, 100 * options.states))
        small, large, _, paging = taking_turns(
            hundred_small, partial(ours, fluid, many), hundred_small, fresh_pages, repeats=3
        )
        rows.append([pair, f"{large / small:.2f}", f"{paging / small:.2f}", f"{peak / read:.2f}"])
    table(["pair", "cost", "of which fresh pages", "peak memory"], rows)


def start(options: argparse.Namespace) -> None:
    """Start-up, in seconds."""

    def process(code: str, repeats: int = 5, **variables: str) -> float:
        command, environment = [sys.executable, "-c", code], os.environ | variables
        return best_time(lambda: subprocess.run(command, check=True, env=environment), repeats)[0]

    name = options.fluids[0]
    first_state = f"import taudelta as td; td.load({name!r}).state(T=300, p=1e5).rho"
    mine = process(first_state)
    theirs = process(
        f"import CoolProp.CoolProp as CP; CP.PropsSI('D', 'T', 300, 'P', 1e5, {name!r})"
    )
    new_file = best_time(lambda: td.load(MINIMAL).state(T=300, Q=0), 5)[0]
    colds = []
    for _ in range(5):
        with tempfile.TemporaryDirectory() as empty:
            colds.append(process(first_state, 1, TAUDELTA_CACHE_DIR=empty))
    cases = {"first state in a new process": mine, "the same with an empty cache": min(colds)}
    rows = [[label, f"{t:.2f}", f"{t / theirs:.0%}"] for label, t in cases.items()]
    rows.append(["a new file and its saturation curves", f"{new_file:.3f}", ""])
    table(["", "seconds", "of CoolProp's start-up"], rows)


def main(arguments: list[str] | None = None) -> int:
    parts = {part.__name__: part for part in (arrays, threads, scalars, patterns, scale, start)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"default: {' '.join(parts)}")
    parser.add_argument("--states", type=int, default=100_000)
    parser.add_argument("--fluids", nargs="+", default=list(FLUIDS))
    parser.add_argument(
        "--budget", type=float, default=30, help="seconds after which CoolProp is spared the rest"
    )
    options = parser.parse_args(arguments)
    options.failed = False
    for name in options.parts or parts:
        td.set_threads(1)
        print(f"{parts[name].__doc__}\n")
        parts[name](options)
    td.set_threads(None)
    return int(options.failed)


if __name__ == "__main__":
    sys.exit(main())
