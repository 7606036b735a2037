"""Take seeded states of every bundled blend through every input pair and back.

    python -m tools.validation.sweep_blends [--states 1000] [--seed 1] [BLEND ...]

An answer is right only if, by `blend_oracle`, its phases are in equilibrium, it reproduces its
inputs, and it passes a tangent-plane test. An answer that is the state from which the inputs came
shares that state's verdict.
"""

import argparse
import sys
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

import taudelta as td
from tools.validation.blend_oracle import Oracle, R
from tools.validation.sweep import NAMES, PAIRS, print_totals

TOLERANCE = 1e-8
OTHERS = {
    "natural gas": {"Methane": 90, "Ethane": 6, "Propane": 2, "Nitrogen": 2},
    "CO2 with nitrogen": {"CO2": 96, "Nitrogen": 4},
}
COLUMNS = ("calls", "ambiguous", "liquid split", "failed", "wrong", "lost")


def blend_named(name):
    """With the components' own zeros, which the oracle has."""
    if name in OTHERS:
        return td.mix(OTHERS[name], by="mole", name=name)
    return td.load(name, reference="components")


def _inputs(blend, rng, n):
    """Eight kinds of state, n of each."""
    limits, critical = blend.limits, blend.critical

    def decades(low, high):
        return low * (high / low) ** np.clip(rng.uniform(-0.1, 1.1, n), 0, 1)

    def either_side(low, high):
        return 1 + rng.choice([-1, 1], n) * decades(low, high)

    def saturation_T():
        return rng.uniform(limits.T_min, critical.T * (1 - 1e-3), n)

    def any_Q():
        return np.clip(rng.uniform(-0.2, 1.2, n), 0, 1)

    highest = min(limits.p_max, 20 * critical.p)
    yield {"T": decades(limits.T_min, limits.T_max), "p": decades(10.0, highest)}
    yield {"T": rng.uniform(limits.T_min, 1.1 * critical.T, n), "p": rng.uniform(0, highest, n)}
    yield {"T": saturation_T(), "Q": any_Q()}
    side = rng.choice([0.0, 1.0], n)
    yield {"T": saturation_T(), "Q": np.abs(side - decades(1e-8, 1e-2))}
    edge = blend.state(T=saturation_T(), Q=side, errors="nan", root=0)
    yield {"T": edge.T, "p": edge.p * (1 + (1 - 2 * side) * decades(1e-8, 1e-2))}
    yield {"T": critical.T * (1 - decades(1e-3, 5e-2)), "Q": any_Q()}
    yield {"T": critical.T * either_side(1e-3, 3e-2), "rho": critical.rho * either_side(1e-3, 0.6)}
    top = blend.cricondentherm
    yield {"T": top.T * (1 - decades(1e-6, 1e-2)), "rho": top.rho * either_side(1e-2, 0.3)}


def is_right(oracle, state, inputs):
    """For an array of states that all exist."""
    wet, blend = np.isfinite(state.Q), state.fluid
    share, molar_mass = np.where(wet, state.Q_molar, 0.0), blend.molar_mass
    liquid, vapor = (
        np.where(
            wet[:, None],
            phase.mole_fractions * phase.rho_molar[:, None],
            blend.mole_fractions * state.rho_molar[:, None],
        )
        for phase in (state.liquid, state.vapor)
    )
    (p_liquid, stiffness, *first), (p, _, *second) = (
        oracle.properties(state.T, c) for c in (liquid, vapor)
    )
    in_liquid, in_vapor = (1 - share) / liquid.sum(axis=1), share / vapor.sum(axis=1)
    amounts = in_liquid[:, None] * liquid + in_vapor[:, None] * vapor
    h, s = ((a + share * (b - a)) / molar_mass for a, b in zip(first, second, strict=True))
    v = (in_liquid + in_vapor) / molar_mass
    Q = in_vapor * (vapor @ oracle.masses) / molar_mass
    actual = {"T": state.T, "p": p, "rho": 1 / v, "h": h, "s": s, "u": h - p * v, "Q": Q}
    # A liquid's pressure is known no better than the last digits of its density allow.
    squeeze = 1e-3 * liquid.sum(axis=1) * np.abs(stiffness)
    energy = R * blend.reducing.T / molar_mass
    floors = {"h": energy, "u": energy, "s": R / molar_mass, "Q": 1, "p": np.where(wet, 0, squeeze)}
    right = np.abs(p_liquid - p) <= TOLERANCE * (p + squeeze)
    right &= np.abs(amounts - blend.mole_fractions).max(axis=1) <= TOLERANCE
    for name, wanted in [*inputs.items(), *state.to_dict(["p", "rho", "h", "s"]).items()]:
        right &= np.abs(actual[name] - wanted) <= TOLERANCE * (np.abs(wanted) + floors.get(name, 0))
    for index in np.flatnonzero(right):
        T, a, b = state.T[index], liquid[index], vapor[index]
        if wet[index]:
            gap = oracle.log_fugacities(T, a) - oracle.log_fugacities(T, b)
            right[index] = np.abs(gap).max() < TOLERANCE and np.abs(a / b - 1).max() > 1e-4
        right[index] &= oracle.least_distance(T, state.p[index], b) > -1e-7
    return right


def seeded_states(blend, oracle, count, seed):
    """At least `count` states; and the counts of finding them."""
    rng, found, counts = np.random.default_rng(seed), [], Counter()
    while sum(len(part["T"]) for part in found) < count:
        for inputs in _inputs(blend, rng, -(-count // (20 if found else 8))):
            states = blend.state(**inputs, errors="nan", root=0)
            exists = states.status == 0
            given = {name: column[exists] for name, column in inputs.items()}
            counts["wrong"] += int((~is_right(oracle, states[exists], given)).sum())
            counts["liquid split"] += int((states.status == td.Status.LIQUID_SPLIT).sum())
            # Some candidates have no state, such as a bubble point above the critical one.
            below = (inputs["T"] < blend.critical.T) & np.isfinite(sum(inputs.values()))
            expected = np.isin(states.status, [0, td.Status.LIQUID_SPLIT])
            failed = (states.status == td.Status.NOT_CONVERGED) | (below & ~expected)
            counts.update(calls=exists.size, failed=int(failed.sum()))
            found.append(states[exists & states.in_range].to_dict(NAMES))
    return {name: np.concatenate([part[name] for part in found]) for name in NAMES}, counts


def sweep_pair(blend, oracle, states, pair):
    """Every root of every point is judged."""
    wet = np.isfinite(states["Q"])
    origin = {name: column[wet if "Q" in pair else ...] for name, column in states.items()}
    inputs = {name: origin[name] for name in pair}
    plain = blend.state(**inputs, errors="nan")
    several, split = plain.status == td.Status.AMBIGUOUS, plain.status == td.Status.LIQUID_SPLIT
    wrong, lost = np.zeros(several.shape, bool), (plain.status == 0) | several
    answers = [(np.arange(several.size), plain)]
    while len(answers) == 1 or (answers[-1][1].status == 0).any():
        subset = {name: column[several] for name, column in inputs.items()}
        answer = blend.state(**subset, root=len(answers) - 1, errors="nan")
        answers.append((np.flatnonzero(several), answer))
    for places, answer in answers:
        off = np.abs(answer.T / origin["T"][places] - 1)
        off += np.abs(answer.rho / origin["rho"][places] - 1)
        other = (answer.status == 0) & ~(off < TOLERANCE / 10)
        given = {name: column[places[other]] for name, column in inputs.items()}
        wrong[places[other]] |= ~is_right(oracle, answer[other], given)
        lost[places] &= ~(off < 1e-5)
        # Inputs may hold all the way between two states; see the page on validation.
        unsure = (answer.status == 0) & lost[places]
        lost[places[unsure]] = ~_holds_half_way(blend, origin, places[unsure], answer[unsure], pair)
    failed = (plain.status > 0) & ~several & ~split
    counts = (several.size, *(int(each.sum()) for each in (several, split, failed, wrong, lost)))
    return (
        Counter(dict(zip(COLUMNS, counts, strict=True))),
        np.flatnonzero(split | failed | wrong | lost),
        inputs,
    )


def _holds_half_way(blend, origin, places, answer, pair):
    T, rho = (origin["T"][places] + answer.T) / 2, np.sqrt(origin["rho"][places] * answer.rho)
    given = {"Q": origin["Q"][places]} if "Q" in pair else {"rho": rho}
    given["T"] = T
    if pair == ("h", "s"):
        given = {"p": np.sqrt(origin["p"][places] * answer.p), "s": origin["s"][places]}
    between = blend.state(**given, errors="nan", root=0)
    floors = {
        "h": R * T / blend.molar_mass,
        "u": R * T / blend.molar_mass,
        "s": R / blend.molar_mass,
    }
    return np.all(
        [
            np.abs(getattr(between, name) - origin[name][places])
            <= TOLERANCE * (np.abs(origin[name][places]) + floors.get(name, 0))
            for name in pair
        ],
        axis=0,
    )


def sweep(name, count, seed=1):
    """Counts for each pair, and under "seeding" those of the states that the inputs come from."""
    td.set_threads(1)
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        blend = blend_named(name)
        oracle = Oracle(blend)
        states, seeding = seeded_states(blend, oracle, count, seed)
        counts = {"seeding": seeding}
        for pair in PAIRS:
            counts[",".join(pair)], odd, inputs = sweep_pair(blend, oracle, states, pair)
            if odd.size:
                example = {key: float(column[odd[0]]) for key, column in inputs.items()}
                print(name, dict(+counts[",".join(pair)]), example, file=sys.stderr, flush=True)
        if seeding["failed"] or seeding["wrong"]:
            print(name, "seeding", dict(+seeding), file=sys.stderr, flush=True)
    td.set_threads(None)
    return counts


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("blends", nargs="*", help="default: the library's, and two gases")
    parser.add_argument("--states", type=int, default=1000, help="for each blend")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    totals, names = {}, options.blends or [*td.list_blends(), *OTHERS]
    with ProcessPoolExecutor() as pool:
        for counts in pool.map(partial(sweep, count=options.states, seed=options.seed), names):
            for pair, found in counts.items():
                totals.setdefault(pair, Counter()).update(found)
    print_totals(totals, COLUMNS)
    sys.exit(any(c["failed"] or c["wrong"] or c["lost"] for c in totals.values()))


if __name__ == "__main__":
    main()
