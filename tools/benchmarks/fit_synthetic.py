"""Recover R1224yd(Z) from noisy synthetic data, starting from R1234yf.

The data sets have the sizes and ranges of those in Table 5 of Akasaka and Lemmon (2023).
The noise is normal, with the AAD that the table gives for the best set of each kind.
"""

import argparse
import math
from dataclasses import replace

import numpy as np

import taudelta as td
from taudelta.analysis.comparing.measurements import DataSet
from tools.benchmarks.fit_common import finish, print_header, print_row, timed_fit, verdict

TRUE = td.load("R1224yd(Z)@akasaka-2023")
# The critical point is given as if measured: 0.02 K and 1 % from the true one.
CONSTANTS = {
    "molar_mass": TRUE.molar_mass,
    "critical_temperature": TRUE.critical.T + 0.02,
    "critical_density": TRUE.critical.rho * 0.99,
}
# Kind, number of points, T in K, p in MPa, phase, and AAD in %.
TABLE_5 = (
    ("p_sat", 37, (313, 428), None, None, 0.02),
    ("p_sat", 24, (310, 425), None, None, 0.02),
    ("p_sat", 15, (310, 410), None, None, 0.02),
    ("p_sat", 31, (293, 353), None, None, 0.02),
    ("p_sat", 66, (274, 338), None, None, 0.02),
    ("rho_liquid", 9, (283, 363), None, None, 0.03),
    ("rho_liquid", 5, (409, 428), None, None, 1.75),
    ("rho_vapor", 6, (424, 428), None, None, 1.5),
    ("rho", 85, (358, 473), (0.82, 9.5), None, 0.17),
    ("rho", 46, (330, 420), (0.36, 6.41), None, 0.17),
    ("rho", 80, (273, 353), (0.99, 35.1), "liquid", 0.02),
    ("rho", 94, (283, 363), (1.0, 35.0), "liquid", 0.02),
    ("w", 67, (263, 353), (0.2, 35.2), "liquid", 0.02),
    ("w", 11, (303, 333), (0.21, 10.0), "liquid", 0.02),
    ("w", 36, (303, 353), (0.04, 0.2), "gas", 0.01),
    ("cp", 32, (278, 323), (0.48, 0.51), "liquid", 1.59),
    ("cp0", 6, (303, 353), None, None, 1.05),
)
TEST_STATES = 300
COVERAGE = 0.95  # The paper's uncertainties have a coverage factor of 2.
# Where the fit is tested, and the uncertainty in % that the paper states.
TESTS = {
    "vapor pressure": (("p_sat", (274, 428), None, None), 0.04),
    "liquid density": (("rho", (273, 363), (1.0, 35.0), "liquid"), 0.05),
    "liquid sound speed": (("w", (263, 353), (0.2, 35.2), "liquid"), 0.04),
    "vapor sound speed": (("w", (303, 353), (0.04, 0.2), "gas"), 0.02),
}


def states(across, up, T_range, p_range, phase):
    """T and p at these shares of their ranges, on the side of saturation that `phase` names."""
    T = T_range[0] + across * (T_range[1] - T_range[0])
    if p_range is None:
        return T, None
    low, high = np.array(p_range) * 1e6
    if phase:
        saturation = TRUE.state(T=T, Q=0).p
        low = np.maximum(low, 1.02 * saturation) if phase == "liquid" else low
        high = np.minimum(high, 0.98 * saturation) if phase == "gas" else high
    return T, low + up * (high - low)


def isotherms(count):
    """Shares of the ranges for points along evenly spaced isotherms, as they are measured."""
    lines = np.array_split(np.arange(count), round(math.sqrt(count)))
    across = np.repeat(np.linspace(0, 1, len(lines)), [len(line) for line in lines])
    return across, np.concatenate([np.linspace(0, 1, len(line)) for line in lines])


def values(fluid, kind, T, p):
    if kind == "cp0":
        return fluid.homogeneous(T=T, rho=0.0).cp
    name, _, side = kind.partition("_")
    state = fluid.state(T=T, Q=float(side == "vapor")) if side else fluid.state(T=T, p=p)
    return getattr(state, name)


def synthetic(seed):
    random = np.random.default_rng(seed)
    sets = []
    for number, (kind, count, T_range, p_range, phase, aad) in enumerate(TABLE_5, 1):
        shares = isotherms(count) if p_range else (np.linspace(0, 1, count), None)
        T, p = states(*shares, T_range, p_range, phase)
        true = values(TRUE, kind, T, p)
        sigma = true * aad / 100 * math.sqrt(math.pi / 2)
        measured = random.normal(true, sigma)
        sets.append(DataSet(f"set {number}", kind, T, measured, p=p, uncertainty=2 * sigma))
    return sets


def recover(seed, stated=True):
    """The fit, its CPU time, and its errors in % at other states."""
    sets = [data if stated else replace(data, uncertainty=None) for data in synthetic(seed)]
    result, seconds = timed_fit("R1234yf", sets, **CONSTANTS)
    random, errors = np.random.default_rng([seed, 1]), {}
    fluid = result.fluid
    for name, ((kind, *where), _) in TESTS.items():
        T, p = states(*random.random((2, TEST_STATES)), *where)
        errors[name] = 100 * abs(values(fluid, kind, T, p) / values(TRUE, kind, T, p) - 1)
    return result, seconds, errors


def meets(errors):
    """Whether every state lies within the paper's uncertainties."""
    return all(errors[name].max() <= stated for name, (_, stated) in TESTS.items())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5, help="how many seeds of noise to try")
    seeds = range(parser.parse_args().seeds)
    print(f"The error that {COVERAGE:.0%} of the states keep, and (the largest).\n")
    print_header("Weights", "Seed", *(f"{name}, %" for name in TESTS), "check", "CPU, s")
    print_row("the paper's uncertainty", "", *(stated for _, stated in TESTS.values()), "", "")
    met = True
    for stated in (True, False):
        for seed in seeds:
            result, seconds, errors = recover(seed, stated)
            weights = "uncertainties" if stated else "default"
            cells = (f"{np.quantile(e, COVERAGE):.3f} ({e.max():.3f})" for e in errors.values())
            print_row(weights, seed, *cells, verdict(result.check), round(seconds))
            met &= meets(errors) and result.check.passed
    finish(met)


if __name__ == "__main__":
    main()
