"""Fit R1234ze(E) to the 166 measurements of McLinden et al. (2010), starting from other fluids."""

import argparse

from tools.benchmarks.fit_common import finish, fit_measurements, print_header, print_row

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
    parser.add_argument("--seeds", type=int, default=20, help="how many hold-out seeds to try")
    seeds = range(parser.parse_args().seeds)
    print_header("Start", "Points", "SD p-rho-T, %", "SD vapor pressure, %", "check", "CPU, s")
    met = True
    for start in STARTS:
        splits = [{"holdout": 0.25, "seed": seed} for seed in seeds]
        for label, runs in {"all": [{}], f"held out, worst of {len(seeds)} seeds": splits}.items():
            results, times = zip(*(fit_measurements(start, **run) for run in runs), strict=True)
            each = [scatter(result.held_out or result.comparison) for result in results]
            worst = {kind: max(figures[kind] for figures in each) for kind in TARGETS}
            passed = all(result.check.passed for result in results)
            print_row(
                start, label, *worst.values(), "passes" if passed else "FAILS", round(max(times))
            )
            met &= meets(worst, 2 if runs is splits else 1) and passed and max(times) < SECONDS
    finish(met)


if __name__ == "__main__":
    main()
