"""What the fitting benchmarks share: the example measurements, and a table with a verdict."""

import sys
import time
import warnings
from pathlib import Path

from taudelta.fitting import fit

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
MEASUREMENTS = [EXAMPLES / f"mclinden-2010-{name}.csv" for name in ("pvt", "vapor-pressure")]
PAPER = "R1234ze(E)@mclinden-2010"
# The critical point is that measured by Higashi et al. (2010), not the paper's fitted one.
CONSTANTS = {"molar_mass": 0.1140415928, "critical_temperature": 382.51, "critical_density": 486.0}


def timed_fit(*arguments, **options):
    """The result and its CPU time in seconds. Its cautions are in the result."""
    started = time.process_time()
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        result = fit(*arguments, **options)
    return result, time.process_time() - started


def fit_measurements(start, **options):
    """The 166 measurements, with nothing of the paper's equation but its ideal part."""
    return timed_fit(start, MEASUREMENTS, ideal=PAPER, name="Example", **CONSTANTS, **options)


def verdict(check):
    warned = [finding.name for finding in check.findings if finding.status == "warning"]
    return ("passes" if check.passed else "FAILS") + (f" ({', '.join(warned)})" if warned else "")


def print_row(*cells):
    texts = (f"{cell:.4f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("|", " | ".join(texts), "|", flush=True)


def print_header(*cells):
    print_row(*cells)
    print("|" + "---|" * len(cells))


def finish(met):
    print("\nThe targets are met." if met else "\nA target is MISSED.")
    sys.exit(0 if met else 1)
