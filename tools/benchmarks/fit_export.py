"""Fit an equation, convert its file to FLD and to CoolProp JSON, and cross-check both."""

import tempfile
from pathlib import Path

import taudelta as td
from taudelta.analysis.crosschecking import crosscheck
from tools.benchmarks.fit_common import finish, fit_measurements, print_header, print_row

FORMATS = {"fld": "EXAMPLE.FLD", "fld9": "EXAMPLE9.FLD", "coolprop": "example-coolprop.json"}


def crosschecks(fluid, folder, live=True):
    """Each file as taudelta reads it back; with `live`, the JSON also as CoolProp computes it."""
    native = Path(folder) / "example.json"
    fluid.save(native)
    against = {}
    for name, file in FORMATS.items():
        td.convert(native, Path(folder) / file, name)
        against[name] = str(Path(folder) / file)
    if live:
        against["coolprop, in CoolProp"] = f"coolprop:{against['coolprop']}"
    return {name: crosscheck(native, other) for name, other in against.items()}


def main():
    print_header("Method", "Format", "Largest relative deviation", "crosscheck")
    met = True
    for method in ("nonlinear", "search"):
        result, _ = fit_measurements("R1234yf", method=method)
        with tempfile.TemporaryDirectory() as folder:
            for name, found in crosschecks(result.fluid, folder).items():
                worst = max(abs(item.worst["deviation"]) for item in found.deviations.values())
                print_row(method, name, f"{worst:.0e}", "passes" if found.passed else "FAILS")
                met &= found.passed
    finish(met)


if __name__ == "__main__":
    main()
