"""How far a pair's estimate is from its fitted parameters.

    python -m tools.validation.estimates

For each pair of the library: the equimolar bubble pressure at 0.7 of the reducing temperature.
"""

import re
import warnings

import numpy as np

import taudelta as td
from taudelta.library.pairs import library_parameters

RULES = {"linear": {"xi": 0.0, "zeta": 0.0}, "Lorentz-Berthelot": {}}


def deviations(fluids):
    """In %, for each rule; NaN where either side has no such bubble point."""
    fitted = td.mix(dict.fromkeys(fluids, 50), by="mole")
    ruled = [
        td.mix(dict.fromkeys(fluids, 50), by="mole", pairs={"fluids": fluids, **fields})
        for fields in RULES.values()
    ]
    p = [each.state(T=0.7 * fitted.reducing.T, Q=0, errors="nan").p for each in (fitted, *ruled)]
    return 100 * np.abs(np.array(p[1:]) / p[0] - 1)


def main():
    warnings.simplefilter("ignore")
    pairs = [pair.fluids for pair in library_parameters().pairs]
    errors = np.array(list(map(deviations, pairs)))
    numbered = np.array([all(re.match(r"RC?\d", name) for name in pair) for pair in pairs])
    print("| Pairs | Rule | Count | Median, % | Nine in ten within, % |\n|---|---|--:|--:|--:|")
    for label, chosen in (("Of two halocarbons", numbered), ("All others", ~numbered)):
        known = errors[chosen & np.isfinite(errors).all(axis=1)]
        for rule, column in zip(RULES, known.T, strict=True):
            median, most = np.percentile(column, [50, 90])
            print(f"| {label} | {rule} | {len(column)} | {median:.0f} | {most:.0f} |")


if __name__ == "__main__":
    main()
