"""Deviation plots of a comparison with measurements."""

from itertools import cycle
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from taudelta._extras import require
from taudelta._text import printable
from taudelta.analysis.comparing.measurements import describe
from taudelta.analysis.comparing.statistics import Comparison
from taudelta.errors import DataError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MARKERS = "os^Dv<>"
_LEGEND_ROWS, _LABEL_LENGTH = 14, 32


def plot_deviations(
    comparison: Comparison,
    kind: str | None = None,
    *,
    against: Literal["T", "p"] = "T",
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the deviations of one kind of measurement (needed if there are several) over T or p.

    Filled symbols are p-rho-T points that were compared in pressure.
    """
    totals = comparison.totals
    kind = next(iter(totals)) if kind is None and len(totals) == 1 else kind
    if kind not in totals:
        raise DataError(f"choose the kind of measurement to plot from {', '.join(totals)}")
    total = totals[kind]
    if against != "T" and (against != "p" or not (total.p > 0).any()):
        raise DataError(f"cannot plot {kind} against {against!r}; use 'T', or 'p' if it is given")
    if ax is None:
        _, ax = require("matplotlib.pyplot", "plot").subplots(layout="constrained")
    entries = _draw_sets(ax, comparison, kind, against)
    ax.axhline(0, color="black", linewidth=0.8, zorder=1)
    ax.grid(alpha=0.25)
    ax.set_xlabel("Temperature [K]" if against == "T" else "Pressure [MPa]")
    if against == "p" and np.nanmax(total.p) > 100 * np.nanmin(total.p) > 0:
        ax.set_xscale("log")
    ax.set_ylabel("meas. − calc. [cm³/mol]" if kind == "B" else "(meas. − calc.) / meas. [%]")
    missing = f" ({total.failed} not computed)" if total.failed else ""
    ax.set_title(describe(kind) + missing, loc="left", fontsize="medium")
    legend = ax.legend(
        *zip(*entries, strict=True), loc="upper left", bbox_to_anchor=(1.01, 1), borderaxespad=0,
        fontsize="small", frameon=False, ncols=-(-len(entries) // _LEGEND_ROWS),
    )  # fmt: skip
    for text in legend.get_texts():
        text.set_parse_math(False)
    return ax


def _draw_sets(ax: "Axes", comparison: Comparison, kind: str, against: str) -> list[tuple]:
    """Draw each source with the symbol that it has in every panel; return the legend's entries."""
    names = list(dict.fromkeys(item.name for item in comparison.sets))
    markers = dict(zip(names, cycle(_MARKERS)))
    entries = {}
    for item in comparison.sets:
        if item.kind != kind:
            continue
        x = item.T if against == "T" else item.p / 1e6
        y = item.deviation * (1e6 if kind == "B" else 1)
        style: dict[str, Any] = {
            "marker": markers[item.name],
            "color": f"C{names.index(item.name) % 10}",
        }
        filled = item.in_pressure
        (entries[item.name],) = ax.plot(x[~filled], y[~filled], ls="", ms=4.5, mfc="none", **style)
        ax.plot(x[filled], y[filled], ls="", ms=4.5, **style)
    result = [(line, _shorten(name)) for name, line in entries.items()]
    if comparison.totals[kind].in_pressure.any():
        result.append((ax.plot([], [], "o", ms=4.5, color="gray")[0], "filled: in pressure"))
    return result


def _shorten(name: str) -> str:
    name = printable(name)
    name = name if len(name) <= _LABEL_LENGTH else f"{name[: _LABEL_LENGTH - 1]}…"
    return f"\u200b{name}" if name.startswith("_") else name  # A legend may hide such a label.


def deviation_figure(comparison: Comparison) -> "Figure":
    """A panel over T for each kind of measurement, and one over p for those in a single phase."""
    panels: list[tuple[str, Literal["T", "p"]]] = []
    for kind, total in comparison.totals.items():
        panels.append((kind, "T"))
        if "_" not in kind and (total.p > 0).any():
            panels.append((kind, "p"))
    columns = 1 if len(panels) <= 4 else 2
    rows = -(-len(panels) // columns)
    legend_columns = 1 + len({item.name for item in comparison.sets}) // _LEGEND_ROWS
    size = (columns * (6.3 + 2.2 * legend_columns), 2.9 * rows + 0.4)
    figure = require("matplotlib.figure", "plot").Figure(size, layout="constrained")
    figure.suptitle(f"Deviations from {printable(comparison.fluid)[:70]}", parse_math=False)
    for number, (kind, against) in enumerate(panels, 1):
        ax = figure.add_subplot(rows, columns, number)
        plot_deviations(comparison, kind, against=against, ax=ax)
    return figure
