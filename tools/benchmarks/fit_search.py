"""The structure search alone on the measurements of McLinden et al. (2010), twice for each seed."""

import argparse

import numpy as np

from tools.benchmarks.fit_common import (
    CONSTANTS,
    MEASUREMENTS,
    finish,
    fit_measurements,
    print_header,
    print_row,
    verdict,
)

#: Average absolute deviations in %.
TARGETS = {"liquid density": 0.12, "vapor pressure": 0.2}
TERMS, SECONDS = 17, 600


def aads(result):
    """A liquid is any point below the critical temperature and above the critical density.

    All are compared in density, also those near the critical point.
    """
    _, T, p, rho = np.loadtxt(MEASUREMENTS[0], delimiter=",", skiprows=1).T
    liquid = (CONSTANTS["critical_temperature"] > T) & (rho > CONSTANTS["critical_density"])
    calculated = result.fluid.state(T=T[liquid], p=p[liquid] * 1e6, phase="liquid").rho
    return {
        "liquid density": 100 * float(np.mean(abs(1 - calculated / rho[liquid]))),
        "vapor pressure": result.comparison.totals["p_sat"].aad,
    }


def meets(figures):
    return all(figures[name] <= target for name, target in TARGETS.items())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3, help="how many seeds to try")
    seeds = range(parser.parse_args().seeds)
    columns = (f"AAD {name}, %" for name in TARGETS)
    print_header("Start", "Seed", "Terms", *columns, "Repeats", "check", "CPU, s")
    met = True
    for start in ("R1234yf", "propane"):
        for seed in seeds:
            result, seconds = fit_measurements(start, method="search", seed=seed)
            again, _ = fit_measurements(start, method="search", seed=seed)
            repeats = again.fluid.definition == result.fluid.definition
            terms, figures = len(result.fluid.definition.residual), aads(result)
            checked = verdict(result.check)
            print_row(start, seed, terms, *figures.values(), repeats, checked, round(seconds))
            met &= meets(figures) and repeats and terms <= TERMS and seconds < SECONDS
    finish(met)


if __name__ == "__main__":
    main()
