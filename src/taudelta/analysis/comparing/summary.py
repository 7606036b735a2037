"""A comparison's statistics as a table."""

import math
from collections.abc import Sequence

import numpy as np

from taudelta._display import Display
from taudelta._text import printable
from taudelta.analysis.comparing.deviations import Deviations
from taudelta.analysis.comparing.measurements import describe
from taudelta.analysis.comparing.points import CRITICAL_REGION

_FAILURES_SHOWN = 3


def display_of(fluid: str, sets: Sequence[Deviations], totals: dict[str, Deviations]) -> Display:
    """The statistics of each data set and property, and the points that failed."""
    rows: list[list[str]] = []
    for kind, total in totals.items():
        members = [item for item in sets if item.kind == kind]
        rows += map(_row, [*members, total] if len(members) > 1 else members)
    title = f"{printable(fluid)}: 100 (measured - calculated) / measured, in %"
    headers = ["Property", "Data set", "N", "AAD", "Bias", "SD", "Max", "Failed"]
    width = len(headers) - (not any(item.failed for item in sets))
    notes = [note for item in sets for note in _failures(item)]
    if "B" in totals:
        notes.insert(0, "B: measured - calculated, in cm³/mol")
    if "rho" in totals and (count := totals["rho"].in_pressure.sum()):
        low, high = CRITICAL_REGION
        notes.insert(0, f"p-rho-T: in pressure for the {count} with {low} <= rho/rho_c < {high}")
    rows = [row[:width] for row in rows]
    return Display(title, headers[:width], rows, "llrrrrrr"[:width], [*map(printable, notes)])


def _row(item: Deviations) -> list[str]:
    scale = 1e6 if item.kind == "B" else 1
    figures = (item.aad, item.bias, item.standard_deviation, item.maximum)
    texts = [_figure(scale * figure) for figure in figures]
    return [describe(item.kind), printable(item.name), str(item.n), *texts, str(item.failed)]


def _figure(value: float) -> str:
    if math.isnan(value):
        return "-"
    return f"{value:.4f}" if value == 0 or 5e-5 <= abs(value) < 1e4 else f"{value:.0e}"


def _failures(item: Deviations) -> list[str]:
    where = f"not computed: {item.name}, {describe(item.kind)}"
    shown = np.flatnonzero(np.isnan(item.deviation))[:_FAILURES_SHOWN]
    notes = [f"{where}, line {item.line[index]}: {item.reasons[index]}" for index in shown]
    if item.failed > len(shown):
        notes.append(f"{where}: {item.failed - len(shown)} more; --points or --json lists them")
    return notes
