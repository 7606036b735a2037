"""A comparison's statistics as a table."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from taudelta._display import Display
from taudelta._text import printable
from taudelta.analysis.comparing.deviations import Deviations
from taudelta.analysis.comparing.measurements import VIRIALS, describe
from taudelta.definition.uncertainty import CRITICAL_REGION

VIRIAL_UNITS = {"B": "cm³/mol", "C": "cm⁶/mol²"}
_FAILURES_SHOWN = 3


def display_of(fluid: str, sets: Sequence[Deviations], totals: dict[str, Deviations]) -> Display:
    """The statistics of each data set and property, and the points that failed."""
    rows: list[list[str]] = []
    for kind, total in totals.items():
        members = [item for item in sets if item.kind == kind]
        for item in [*members, total] if len(members) > 1 else members:
            rows.append(_row(describe(kind), printable(item.name), item))
            if len(phases := item.phases) > 1:
                rows += (_row("", f"· {phase}", part) for phase, part in phases.items())
    title = f"{printable(fluid)}: 100 (measured - calculated) / measured, in %"
    headers = ["Property", "Data set", "N", "AAD", "Bias", "SD", "Max", "T, K", "p, MPa", "Failed"]
    width = len(headers) - (not any(item.failed for item in sets))
    notes = [*_remarks(totals), *(note for item in sets for note in _failures(item))]
    notes += dict.fromkeys(f"{item.name}: {item.citation}" for item in sets if item.citation)
    rows = [row[:width] for row in rows]
    return Display(title, headers[:width], rows, "llrrrrrrrr"[:width], [*map(printable, notes)])


def _remarks(totals: dict[str, Deviations]) -> Iterator[str]:
    for kind, total in totals.items():
        if count := total.in_pressure.sum():
            low, high = CRITICAL_REGION
            yield f"p-rho-T: in pressure for the {count} with {low} <= rho/rho_c < {high}"
        if kind in VIRIALS:
            yield f"{kind}: measured - calculated, in {VIRIAL_UNITS[kind]}"
        if total.in_kelvin is not None and np.isfinite(total.in_kelvin).any():
            kPa = np.nanmean(abs(total.measured - total.calculated)) / 1e3
            mK = np.nanmean(abs(total.in_kelvin)) * 1e3
            yield f"{describe(kind)}: the AAD is {_short(kPa)} kPa, or {_short(mK)} mK"


def _row(label: str, name: str, item: Deviations) -> list[str]:
    scale = 1e6 ** VIRIALS.get(item.kind, 0)
    figures = (item.aad, item.bias, item.standard_deviation, item.maximum)
    texts = [_figure(scale * figure) for figure in figures]
    spans = _span(*item.span("T")), _span(*(p / 1e6 for p in item.span("p")))
    return [label, name, str(item.n), *texts, *spans, str(item.failed)]


def _short(value: float) -> str:
    return f"{float(f'{value:.3g}'):g}"


def _span(low: float, high: float) -> str:
    return "-" if math.isnan(low) else "–".join(dict.fromkeys(map(_short, (low, high))))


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
