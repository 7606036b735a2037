"""The sweep's states and its judge, applied to CoolProp's pure fluids.

    python -m tools.validation.sweep_coolprop [--states 2000] [FLUID ...]

CoolProp gets molar inputs, of which it solves the most pairs, and a tolerance of 1e-6, not 1e-9.
Inputs that have several states are left out where it raises, since that is a fair answer.
"""

import argparse
import warnings
from collections import Counter

import CoolProp.CoolProp as CP
import numpy as np

import taudelta as td
from tools.library.import_coolprop import imported_equations
from tools.validation import sweep

KEYS = {
    "T": CP.iT, "p": CP.iP, "Q": CP.iQ,
    "rho": CP.iDmolar, "h": CP.iHmolar, "s": CP.iSmolar, "u": CP.iUmolar,
}  # fmt: skip


def answers(name: str, inputs: sweep.Columns) -> sweep.Columns:
    """NaN where CoolProp raises."""
    state = CP.AbstractState("HEOS", name)
    M = state.molar_mass()
    molar = [
        column * {"rho": 1 / M, "h": M, "s": M, "u": M}.get(k, 1) for k, column in inputs.items()
    ]
    first, second = (KEYS[key] for key in inputs)
    rows = np.full((len(molar[0]), 4), np.nan)
    for row, a, b in zip(rows, *molar, strict=True):
        try:
            state.update(*CP.generate_update_pair(first, a, second, b))
            wet = -1e-6 <= state.Q() <= 1 + 1e-6
            row[:] = (
                state.T(),
                state.p(),
                state.rhomass(),
                np.clip(state.Q(), 0, 1) if wet else np.nan,
            )
        except (ValueError, RuntimeError):
            state.unspecify_phase()  # A failed flash can leave a phase imposed.
    return dict(zip(("T", "p", "rho", "Q"), rows.T, strict=True))


def count(name: str, fluid: td.Fluid, states: int) -> dict[str, Counter[str]]:
    origins, counts = sweep.seeded_states(fluid, states, seed=1)[0], {}
    for pair in sweep.PAIRS:
        inputs, _ = sweep.inputs_for(fluid, origins, pair)
        found = answers(name, inputs)
        answered = np.isfinite(found["T"])
        unique = fluid.state(**inputs, errors="nan").status == 0
        judge = (
            td.load(fluid, extrapolate=True) if (found["T"] < fluid.limits.T_min).any() else fluid
        )
        counts[",".join(pair)] = Counter(
            calls=answered.size,
            failed=int((~answered & unique).sum()),
            wrong=int((answered & ~sweep.is_right(judge, inputs, found, 1e-6)).sum()),
        )
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("fluids", nargs="*", help="CoolProp's names; default: all its pure fluids")
    parser.add_argument("--states", type=int, default=2000, help="for each fluid")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    totals: dict[str, Counter[str]] = {}
    for name, place, definition in imported_equations():
        if place == 0 and not definition.pseudo_pure and name in (options.fluids or [name]):
            for pair, counts in count(name, td.load(definition.id), options.states).items():
                totals.setdefault(pair, Counter()).update(counts)
    sweep.print_totals(totals, ("calls", "failed", "wrong"))


if __name__ == "__main__":
    main()
