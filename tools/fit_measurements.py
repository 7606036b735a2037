"""Fit R1234ze(E) to the 166 measurements of McLinden et al. (2010), starting from other fluids."""

import argparse

from fit_common import finish, fit_measurements, print_header, print_row, verdict

STARTS = ("R1234yf", "propane")
#: The standard deviations in % that the paper reached. Held-out points may have twice those.
TARGETS = {"rho": 0.032, "p_sat": 0.028}
SECONDS = 300


def scatter(comparison):
    return {kind: comparison.totals[kind].standard_deviation for kind in TARGETS}


def meets(figures, factor=1):
    return all(figures[kind] <= factor * target for kind, target in TARGETS.items())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5, help="how many hold-out seeds to try")
    seeds = range(parser.parse_args().seeds)
    print_header("Start", "Points", "SD p-rho-T, %", "SD vapor pressure, %", "check", "CPU, s")
    met = True
    for start in STARTS:
        for seed in (None, *seeds):
            options = {} if seed is None else {"holdout": 0.25, "seed": seed}
            result, seconds = fit_measurements(start, **options)
            figures = scatter(result.held_out or result.comparison)
            points = "all" if seed is None else f"held out, seed {seed}"
            print_row(start, points, *figures.values(), verdict(result.check), round(seconds))
            met &= meets(figures, 2 if options else 1) and result.check.passed and seconds < SECONDS
    finish(met)


if __name__ == "__main__":
    main()
