"""Whether the uncertainties that a fit states cover its true errors, and are still of use.

    python -m tools.benchmarks.fit_uncertainty [--seed 2] [FLUID ...]

Each fluid is fitted to synthetic data, full and sparse, from another fluid, by each method.
"""

import argparse
import warnings
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np

import taudelta as td
from taudelta.analysis import DataSet
from tools.benchmarks.fit_common import finish, print_header, print_row, timed_fit

STARTS = {
    "R32": "propane",
    "R1224yd(Z)": "R1234yf",
    "CO2": "propane",
    "n-hexane": "R1234yf",
    "methanol": "ethanol",
}
METHODS = ("nonlinear", "search", "both")
PROPERTIES = ("rho", "p_sat", "cp", "cv", "w")
# Kind, phase, number of points, T / Tc, the highest p / pc, and the standard deviation in %.
DATA = {
    "full": (
        ("p_sat", "", 40, (0.55, 0.995), 0, 0.03),
        ("rho", "liquid", 140, (0.55, 0.98), 6, 0.02),
        ("rho", "gas", 80, (0.7, 1.2), 1, 0.05),
        ("rho", "supercritical", 60, (1.02, 1.2), 6, 0.1),
        ("w", "liquid", 70, (0.6, 0.93), 6, 0.05),
        ("w", "gas", 50, (0.7, 1.1), 0.3, 0.02),
        ("cp", "liquid", 20, (0.6, 0.9), 2, 0.5),
        ("cv", "liquid", 15, (0.6, 0.9), 4, 1.0),
        ("cp0", "", 12, (0.5, 1.5), 0, 0.2),
    ),
    "sparse": (
        ("p_sat", "", 14, (0.7, 0.95), 0, 0.1),
        ("rho", "liquid", 36, (0.7, 0.92), 4, 0.05),
        ("rho", "gas", 18, (0.8, 1.05), 0.7, 0.15),
    ),
}
STATES, COVERED, WIDEST = 2000, 0.9, 5.0


def value(fluid, name, T, p, phase):
    """NaN where there is no state. `phase` has each state's branch, if it has one."""
    if name == "cp0":
        return fluid.homogeneous(T=T, rho=0.0).cp, None
    if name == "p_sat":
        state = fluid.state(T=T, Q=0, errors="nan")
        return state.p, state.uncertainty(name)
    found = np.full((2, len(T)), np.nan)
    for branch in ("liquid", "gas"):
        own = (phase == "liquid") == (branch == "liquid")
        state = fluid.state(T=T[own], p=p[own], phase=branch, errors="nan")
        found[:, own] = getattr(state, name), state.uncertainty(name)
    return found


def synthetic(true, amount, seed):
    """Each data set, with its noise in %."""
    random, critical = np.random.default_rng(seed), true.critical
    for kind, phase, count, (coldest, hottest), highest, noise in DATA[amount]:
        coldest = max(coldest * critical.T, 1.03 * true.limits.T_min)
        T = np.linspace(coldest, min(hottest * critical.T, true.limits.T_max), count)
        p = None
        if phase:
            edge = np.nan_to_num(true.state(T=T, Q=0, errors="nan").p, nan=critical.p)
            low, high = 1.05 * edge, np.minimum(highest * critical.p, true.limits.p_max)
            if phase == "gas":
                high = np.minimum(high, 0.95 * edge)
                low = 0.1 * high
            if true.definition.melting_line:
                high = np.fmin(high, 0.9 * true.melting_pressure(T))
            p = low + random.random(count) * (high - low)
        exact = value(true, kind, T, p, np.full(count, phase))[0]
        measured = exact * (1 + random.normal(0, noise / 100, count))
        side = None if phase in ("", "supercritical") else np.where(T < critical.T, phase, "")
        yield DataSet(f"{kind} {phase}", kind, T, measured, p=p, phase=side), noise


def fit_synthetic(name, start, amount, method, seed):
    """The critical point is given as if measured, and the range reaches to the triple point."""
    true = td.load(name)
    data = list(synthetic(true, amount, seed))
    result, seconds = timed_fit(
        start,
        [each for each, _ in data],
        molar_mass=true.molar_mass,
        critical_temperature=true.critical.T * (1 + 5e-5),
        critical_density=true.critical.rho * 0.995,
        triple_temperature=true.limits.T_min,
        method=method,
    )
    return true, data, result.fluid, seconds


def claimed_states(true, fitted, seed):
    """Even in T over the fitted range; half even in p, and half even in its logarithm."""
    random, limits = np.random.default_rng([seed, 1]), fitted.limits
    T = random.uniform(limits.T_min, limits.T_max, STATES)
    lowest = np.fmin(0.1 * true.state(T=T, Q=1, errors="nan").p, 1e-3 * true.critical.p)
    p = lowest * (limits.p_max / lowest) ** random.random(STATES)
    p[::2] = random.uniform(0, limits.p_max, STATES)[::2]
    is_liquid = (true.state(T=T, p=p, errors="nan").rho > true.critical.rho) & (T < true.critical.T)
    return T, p, np.where(is_liquid, "liquid", "gas")


def errors_and_bands(true, fitted, name, *where):
    """In %, wherever the true fluid has a state. One that the fit lacks is not covered."""
    exact, (found, band) = value(true, name, *where)[0], value(fitted, name, *where)
    exists = np.isfinite(exact)
    return 100 * abs(exact / found - 1)[exists], band[exists]


def judge(true, data, fitted, seed):
    """For each property, the share of states that are covered; and for those that were measured,
    the mean band at the data over the true RMS error there, or over the noise if that is larger."""
    covered, widths, claimed = {}, {}, claimed_states(true, fitted, seed)
    for name in PROPERTIES:
        errors, bands = errors_and_bands(true, fitted, name, *claimed)
        covered[name] = float(np.mean(errors <= bands))
        if own := [(each, noise) for each, noise in data if each.kind == name]:
            parts = [
                errors_and_bands(
                    true, fitted, name, each.T, each.p, np.resize(each.phase, len(each))
                )
                for each, _ in own
            ]
            errors, bands = np.hstack(parts)
            noise = np.concatenate([np.full(len(each), noise) for each, noise in own])
            rms = np.sqrt([np.nanmean(errors**2), np.mean(noise**2)])
            widths[name] = float(np.nanmean(bands) / rms.max())
    return covered, widths


def run_case(case):
    td.set_threads(1)
    with warnings.catch_warnings(action="ignore"):
        try:
            *fit, seconds = fit_synthetic(*case)
        except td.DataError as error:
            return str(error)
        return *judge(*fit, case[-1]), seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("fluids", nargs="*", default=STARTS, help="as NAME or NAME:START")
    parser.add_argument("--seed", type=int, default=2)
    options = parser.parse_args()
    pairs = [text.split(":") if ":" in text else (text, STARTS[text]) for text in options.fluids]
    cases = [(*pair, *rest, options.seed) for pair in pairs for rest in product(DATA, METHODS)]
    print("The share of states covered, in %; and (the band at the data over their error).\n")
    print_header("Fluid", "Data", "Method", *PROPERTIES, "CPU, s")
    met = True
    with ProcessPoolExecutor() as pool:
        for (name, _, *labels, _), found in zip(cases, pool.map(run_case, cases), strict=True):
            if isinstance(found, str):
                print_row(name, *labels, f"refused: {found}")
                met = False
                continue
            covered, widths, seconds = found
            cells = [
                f"{100 * covered[key]:.1f}" + (f" ({widths[key]:.1f})" if key in widths else "")
                for key in PROPERTIES
            ]
            print_row(name, *labels, *cells, round(seconds))
            met &= min(covered.values()) >= COVERED and max(widths.values()) <= WIDEST
    finish(met)


if __name__ == "__main__":
    main()
