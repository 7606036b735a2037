"""Take seeded states of every library fluid through every input pair and back.

    python -m tools.validation.sweep [--states 2000] [FLUID ...]

An answer is right only if it is stable and reproduces its inputs. Both are judged apart from the
solvers: by the bare equation at the answer's T and density, and by saturation at its T or p.
"""

import argparse
import sys
import warnings
from collections import Counter
from collections.abc import Iterator
from itertools import combinations

import numpy as np

import taudelta as td

NAMES = ("T", "p", "rho", "h", "s", "u", "Q")
PAIRS = [pair for pair in combinations(NAMES, 2) if pair not in (("h", "u"), ("s", "u"))]
TOLERANCE = 1e-9
# The states stay 1e-6 from the critical point, but their inputs may have a further root nearer to
# it. There the last bit of T moves the densities by more than the tolerance.
NEAR_CRITICAL, TOLERANCE_THERE = 0.999e-6, 1e-5

Columns = dict[str, np.ndarray]


def _inputs(fluid: td.Fluid, rng: np.random.Generator, n: int) -> Iterator[Columns]:
    """Eight kinds of state, n of each."""
    limits, critical = fluid.limits, fluid.critical
    T_top = min(critical.T, limits.T_max)

    def decades(low: float, high: float) -> np.ndarray:
        """Evenly in the logarithm, with a tenth at each end."""
        share = np.clip(rng.uniform(-0.125, 1.125, n), 0, 1)
        return np.clip(low * (high / low) ** share, low, high)

    def either_side(low: float, high: float) -> np.ndarray:
        return 1 + rng.choice([-1, 1], n) * decades(low, high)

    def saturation_T() -> np.ndarray:
        return rng.uniform(limits.T_min, T_top * (1 - 1e-6), n)

    def any_Q() -> np.ndarray:
        return np.clip(rng.uniform(-0.2, 1.2, n), 0, 1)

    p_min = fluid.state(T=limits.T_min, Q=1).p
    T_min = limits.T_min
    if fluid.definition.melting_line:
        T_min = min(T_min, fluid.definition.melting_line.segments[0].T_to)
    yield {"T": decades(T_min, limits.T_max), "p": decades(min(p_min, 100.0) / 10, limits.p_max)}
    yield {"T": decades(T_min, limits.T_max), "p": rng.uniform(0, limits.p_max, n)}
    yield {"T": saturation_T(), "Q": any_Q()}

    side = rng.choice([0.0, 1.0], n)
    yield {"T": saturation_T(), "Q": np.abs(side - decades(1e-9, 1e-3))}
    edge = fluid.state(T=saturation_T(), Q=side)
    yield {"T": edge.T, "p": edge.p * (1 + (1 - 2 * side) * decades(1e-9, 1e-3))}

    yield {"T": np.minimum(limits.T_min * (1 + decades(1e-18, 1e-3)), T_top), "Q": any_Q()}
    yield {"T": critical.T * (1 - decades(1e-6, 1e-2)), "Q": any_Q()}
    around = {
        "T": critical.T * either_side(1e-6, 1e-2),
        "rho": critical.rho * either_side(1e-6, 0.3),
    }
    yield around


def seeded_states(fluid: td.Fluid, count: int, seed: int) -> tuple[Columns, Counter[str]]:
    """At least `count` states, and how many candidates had none, by status."""
    rng = np.random.default_rng(seed)
    found: list[Columns] = []
    refused: Counter[str] = Counter()
    while sum(len(part["T"]) for part in found) < count:
        for inputs in _inputs(fluid, rng, -(-count // 8) if not found else -(-count // 40)):
            states = fluid.state(**inputs, errors="nan")
            refused.update(td.Status(code).name for code in states.status[states.status > 0])
            found.append(states[states.status == 0].to_dict(NAMES))
    return {name: np.concatenate([part[name] for part in found]) for name in NAMES}, refused


def _saturated(fluid: td.Fluid, T: np.ndarray, Q: float) -> td.State:
    return fluid.state(T=np.clip(T, fluid.limits.T_min, fluid.critical.T), Q=Q)


def is_right(
    fluid: td.Fluid, inputs: Columns, answer: Columns, limit: float = TOLERANCE
) -> np.ndarray:
    """Whether each answer, of which T, p, rho and Q are read, is stable and has these inputs."""
    T, p, rho, Q = (answer[name] for name in ("T", "p", "rho", "Q"))
    wet = np.isfinite(Q)
    R = fluid.gas_constant / fluid.molar_mass
    given = "p" if fluid.pseudo_pure else "T"
    dome = fluid.state(**{given: answer[given]}, Q=Q, errors="nan")
    liquid, vapor = (fluid.homogeneous(T=end.T, rho=end.rho) for end in (dome.liquid, dome.vapor))
    alone = fluid.homogeneous(T=np.where(T > 0, T, np.nan), rho=np.where(rho > 0, rho, np.nan))

    def value(name: str) -> np.ndarray:
        first, second = getattr(liquid, name), getattr(vapor, name)
        mixed = second if name == "p" else first + Q * (second - first)
        return np.where(wet, mixed, getattr(alone, name))

    def pressure_scale(state: td.State) -> np.ndarray:
        """A liquid's pressure is known no better than the last digits of its density allow."""
        return np.abs(state.p) + 1e-3 / state.isothermal_compressibility

    actual = {name: value(name) for name in ("T", "p", "h", "s", "u")} | {
        "rho": 1 / value("v"),
        "Q": Q,
    }
    energy = R * fluid.critical.T
    floors = {
        "h": energy,
        "u": energy,
        "s": R,
        "Q": 1.0,
        "p": np.where(wet, 0, pressure_scale(alone)),
    }
    right = np.ones(T.shape, bool)
    tolerance = np.where(wet & (T > fluid.critical.T * (1 - NEAR_CRITICAL)), TOLERANCE_THERE, limit)
    for name, wanted in [*inputs.items(), ("p", p)]:
        right &= np.abs(actual[name] - wanted) <= tolerance * (np.abs(wanted) + floors.get(name, 0))

    balanced = np.abs(liquid.p - vapor.p) <= limit * pressure_scale(liquid)
    if not fluid.pseudo_pure:
        balanced &= np.abs(liquid.g - vapor.g) <= limit * energy
    outside = (rho >= _saturated(fluid, np.nan_to_num(T), 0).rho * (1 - limit)) | (
        rho <= _saturated(fluid, np.nan_to_num(T), 1).rho * (1 + limit)
    )
    stable = outside & (alone.cv > 0) & (alone.isothermal_compressibility > 0) & (p > 0)
    return right & np.where(wet, balanced & (Q >= 0) & (Q <= 1), stable)


def inputs_for(fluid: td.Fluid, states: Columns, pair: tuple[str, str]) -> tuple[Columns, Columns]:
    """The pair's inputs, and the states that they come from."""
    wet = np.isfinite(states["Q"])
    usable = wet if "Q" in pair else ~wet if pair == ("T", "p") else np.ones_like(wet)
    origin = {name: column[usable] for name, column in states.items()}
    return {name: origin[name] for name in pair}, origin


def sweep_pair(fluid: td.Fluid, inputs: Columns) -> Counter[str]:
    """Every root of every point is judged."""
    first = fluid.state(**inputs, root=0, errors="nan")
    answered = first.status == 0
    right = is_right(fluid, inputs, first.to_dict(NAMES))
    several = fluid.state(**inputs, errors="nan").status == td.Status.AMBIGUOUS
    subset = {name: column[several] for name, column in inputs.items()}
    root = 1
    while (other := fluid.state(**subset, root=root, errors="nan")).status.min(initial=1) == 0:
        right[several] &= (other.status > 0) | is_right(fluid, subset, other.to_dict(NAMES))
        root += 1
    return Counter(
        calls=answered.size,
        failed=int((~answered).sum()),
        wrong=int((answered & ~right).sum()),
        ambiguous=int(several.sum()),
    )


def lost_origins(fluid: td.Fluid, inputs: Columns, origin: Columns) -> np.ndarray:
    """Where no root is the state that the inputs came from, although the inputs determine it.

    A root counts as that state if the inputs hold, to the tolerance, half-way between the two too.
    """
    lost = np.ones(origin["T"].shape, bool)
    for root in range(12):
        answer = fluid.state(**inputs, root=root, errors="nan")
        if answer.status.all():
            break
        T, rho = (origin["T"] + answer.T) / 2, np.sqrt(origin["rho"] * answer.rho)
        half_way = {"T": T, "Q": inputs["Q"]} if "Q" in inputs else {"T": T, "rho": rho}
        if set(inputs) == {"h", "s"}:
            half_way = {"p": np.sqrt(origin["p"] * answer.p), "s": inputs["s"]}
        between = fluid.state(**half_way, errors="nan")
        near = np.abs(answer.T / origin["T"] - 1) + np.abs(answer.rho / origin["rho"] - 1) < 1e-6
        lost &= ~(near | is_right(fluid, inputs, between.to_dict(NAMES)))
    return lost & fluid.state(T=origin["T"], rho=origin["rho"], errors="nan").in_range


def sweep(fluid: td.Fluid, count: int, seed: int = 1) -> dict[str, Counter[str]]:
    """Counts for each pair, and under "refused" those of the candidates that have no state."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", td.RangeWarning)
        states, refused = seeded_states(fluid, count, seed)
        counts = {"refused": refused}
        for pair in PAIRS:
            inputs, origin = inputs_for(fluid, states, pair)
            counts[",".join(pair)] = sweep_pair(fluid, inputs)
            counts[",".join(pair)]["lost"] = int(lost_origins(fluid, inputs, origin).sum())
    return counts


def print_totals(totals: dict[str, Counter[str]], columns: tuple[str, ...]) -> None:
    print(f"| pair | {' | '.join(columns)} |\n|---|{'--:|' * len(columns)}")
    for pair, counts in {**totals, "all": sum(totals.values(), Counter())}.items():
        print(f"| {pair} | {' | '.join(f'{counts[column]:,}' for column in columns)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("fluids", nargs="*", help="default: every equation in the library")
    parser.add_argument("--states", type=int, default=2000, help="for each fluid")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    totals: dict[str, Counter[str]] = {}
    for name in options.fluids or td.list_fluids():
        for pair, counts in sweep(td.load(name), options.states, options.seed).items():
            totals.setdefault(pair, Counter()).update(counts)
            if counts["failed"] or counts["wrong"] or counts["lost"]:
                print(f"{name} {pair}: {dict(counts)}", file=sys.stderr)
            if pair == "refused" and set(counts) - {"SOLID", "BELOW_T_MIN"}:
                print(f"{name} has no state at some candidates: {dict(counts)}", file=sys.stderr)
    print(f"Candidates without a state: {dict(totals.pop('refused'))}\n")
    print_totals(totals, ("calls", "ambiguous", "failed", "wrong", "lost"))
    sys.exit(any(c["failed"] or c["wrong"] or c["lost"] for c in totals.values()))


if __name__ == "__main__":
    main()
