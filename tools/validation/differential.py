"""The drop-in beside CoolProp, for every pair and output, on and beyond the edges of the range.

    python -m tools.validation.differential [FLUID...] [--states N]

Each difference is put down to a known cause, by a test that does not ask taudelta, or is listed.
"""

import argparse
import sys
import warnings
from collections import Counter

import CoolProp.CoolProp as CP
import numpy as np

import taudelta.coolprop as ours
from taudelta.coolprop.configuration import mode
from taudelta.coolprop.constants import PAIR_PARAMETERS, parameters
from taudelta.coolprop.trivial import TRIVIAL

FLUIDS = ("Water", "CO2", "R134a", "R1234yf", "Propane", "Ammonia", "Nitrogen")
OUTPUTS = [key for key in list(parameters)[1:-1] if key not in TRIVIAL]
TRANSPORT = ("iviscosity", "iconductivity", "iPrandtl")
LOW_PRESSURE = "below 1 Pa, where CoolProp's saturation is inexact; not compared"


def seeded_states(name, count, seed=1):
    """CoolProp's states: on the dome's edges and just off them, at the limits, and beyond them."""
    rng, state = np.random.default_rng(seed), CP.AbstractState("HEOS", name)
    T_c, p_c, T_min, T_max = state.T_critical(), state.p_critical(), state.Tmin(), state.Tmax()
    while count:
        T = rng.choice(
            [T_min, T_min - 0.3, T_min + 1e-3, T_c * (1 - 1e-3), *rng.uniform(T_min, T_c, 5)]
        )
        hot = rng.choice([T_c * (1 + 1e-3), T_max, 1.2 * T_max, *rng.uniform(T_c, T_max, 2)])
        p = rng.choice(
            [state.pmax(), 1.2 * state.pmax(), 1e5, *(p_c * 10 ** rng.uniform(-5, 1, 5))]
        )
        try:
            if (kind := rng.integers(4)) < 2:
                state.update(CP.QT_INPUTS, rng.choice([0, 1, 1e-6, rng.uniform()]), T)
            if kind:
                near = state.p() * (1 + rng.choice([-1e-4, 1e-4, 1e-2]))
                state.update(CP.PT_INPUTS, *[(near, T), (p, T), (p, hot)][kind - 1])
        except ValueError:
            continue
        count -= 1
        yield state


def ask(state, *call):
    """The answer to a method's name and arguments; None if it raises or is not finite."""
    try:
        answer = getattr(state, call[0])(*call[1:])
    except ValueError:
        return None
    return True if answer is None else answer if np.isfinite(answer) else None


def has_inputs(name, state, keys, values):
    """Whether CoolProp's equation, at a state's T and density, has the inputs."""
    judge = CP.AbstractState("HEOS", name)
    is_wet = 0 <= state.Q() <= 1
    pair = (
        (CP.QT_INPUTS, state.Q(), state.T())
        if is_wet
        else (CP.DmassT_INPUTS, state.rhomass(), state.T())
    )
    if not ask(judge, "update", *pair):
        return False
    stiffness = 0 if is_wet else judge.rhomass() * (ask(judge, "speed_sound") or 0) ** 2 * 1e-11
    floors = {CP.iP: stiffness, CP.iQ: 1e-6, CP.iQmass: 1e-6}
    return all(
        abs((ask(judge, "keyed_output", key) or 0) - value)
        <= 1e-7 * abs(value) + floors.get(key, 1e-6)
        for key, value in zip(keys, values, strict=True)
    )


def is_solid(name, state):
    judge = CP.AbstractState("HEOS", name)
    melting = judge.has_melting_line() and ask(judge, "melting_line", CP.iT, CP.iP, state.p())
    return state.T() < max(melting or 0, judge.Tmin()) * (1 - 1e-7)


def cause_in_update(name, mine, theirs, answers, keys, values):
    """None if both find the same state."""
    if not any(answers):
        return "both raise"
    if (mine if answers[0] else theirs).p() < 1:
        return LOW_PRESSURE
    if keys == (CP.iP, CP.iT) and not answers[0]:
        p = CP.PropsSI("P", "T", [values[1], 0.9 * theirs.T_critical()], "Q", 0, name)[0]
        if abs(values[0] / p - 1) < 1e-9:
            return "CoolProp picks a phase on the saturation line"
    if not answers[1]:
        return "CoolProp fails to find the state" if has_inputs(name, mine, keys, values) else "?"
    if not answers[0]:
        if is_solid(name, theirs):
            return "CoolProp answers for a solid"
        return (
            "?" if has_inputs(name, theirs, keys, values) else "CoolProp's state lacks the inputs"
        )
    a, b = (np.array([each.T(), each.rhomass()]) for each in (mine, theirs))
    if np.allclose(a, b, rtol=1e-7, atol=0):
        return None
    if not has_inputs(name, mine, keys, values):
        return "?"
    return (
        "several states have the inputs"
        if has_inputs(name, theirs, keys, values)
        else "CoolProp's state lacks the inputs"
    )


def cause_in_output(key, mine, theirs):
    a, b = ask(mine, "keyed_output", key), ask(theirs, "keyed_output", key)
    loose = 2e-3 if "virial" in key.name or key.name == "iconductivity" else 1e-4
    if (a is None) == (b is None) and (a is None or abs(a - b) <= loose * abs(b) + 1e-6):
        return None
    Qs = mine.Q(), theirs.Q()
    if min(abs(Q - edge) for Q in Qs for edge in (0, 1)) < 1e-7 and (
        min(Qs) < -0.5 or Qs[0] != Qs[1]
    ):
        return "rounding decides the side of the dome's edge"
    if key == parameters.iQ and a == -1 and not 0 <= (b or -1) <= 1:
        return "CoolProp marks a single phase with another Q than -1"
    if 0 < Qs[0] < 1:
        return "it has no meaning in two phases"
    if b is None or (key.name in TRANSPORT and min(theirs.viscosity(), theirs.conductivity()) < 0):
        return "CoolProp has no value, or a negative one"
    return "?"


def differences(name, count):
    """(cause, example) for each call; the cause is None for the same answer."""
    mine, theirs = ours.AbstractState("HEOS", name), CP.AbstractState("HEOS", name)
    for number, origin in enumerate(seeded_states(name, count)):
        for pair, keys in PAIR_PARAMETERS.items():
            values = [ask(origin, "keyed_output", key) for key in keys]
            if (
                None in values
                or -1 in values
                or ("Smass" in pair.name and "Umass" in pair.name)
                or pair.name == "SmolarUmolar_INPUTS"
            ):
                continue
            theirs = CP.AbstractState("HEOS", name)  # A failure can leave a phase imposed.
            answers = [ask(each, "update", pair, *values) for each in (mine, theirs)]
            cause = cause_in_update(name, mine, theirs, answers, keys, values)
            yield cause, (name, pair.name, *values, answers)
            for key in () if cause else OUTPUTS[(number + pair) % 8 :: 8]:
                if found := cause_in_output(key, mine, theirs):
                    yield found, (name, pair.name, *values, key.name)


def tally(names, count):
    counts, unexplained = Counter(), []
    before, mode.is_installed = mode.is_installed, True
    try:
        with warnings.catch_warnings(action="ignore"):
            for cause, example in (each for name in names for each in differences(name, count)):
                counts[cause or "the same state"] += 1
                unexplained += [example] * (cause == "?")
    finally:
        mode.is_installed = before
    return counts, unexplained


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("fluids", nargs="*", default=FLUIDS)
    parser.add_argument("--states", type=int, default=60)
    options = parser.parse_args()
    counts, unexplained = tally(options.fluids, options.states)
    for cause, count in counts.most_common():
        print(f"{count:8,}  {cause}")
    print(*unexplained, sep="\n")
    return int(bool(unexplained))


if __name__ == "__main__":
    sys.exit(main())
