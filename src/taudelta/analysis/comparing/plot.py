"""Deviation plots of a comparison with measurements."""

from itertools import cycle
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from taudelta._extras import require
from taudelta._text import printable
from taudelta.analysis.comparing.deviations import Deviations
from taudelta.analysis.comparing.measurements import VIRIALS, describe
from taudelta.analysis.comparing.statistics import Comparison
from taudelta.analysis.comparing.summary import VIRIAL_UNITS
from taudelta.errors import DataError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MARKERS = "os^Dv<>"
_OUTLIER = 5.0  # times the size that nine points in ten stay within
_LEGEND_ROWS, _LABEL_LENGTH = 14, 32


def plot_deviations(
    comparison: Comparison,
    kind: str | None = None,
    *,
    against: Literal["T", "p"] = "T",
    ax: "Axes | None" = None,
    unit: Literal["%", "kPa", "K"] = "%",
    other: Comparison | None = None,
) -> "Axes":
    """Draw the deviations of one kind of measurement (needed if there are several) over T or p.

    Filled symbols are p-rho-T points that were compared in pressure. Saturation pressures may be
    shown in another `unit`. `other`, a comparison of the same data with a second equation, adds
    that equation's values as if they were measurements. Outliers stand at the edge, as triangles.
    """
    totals = comparison.totals
    kind = next(iter(totals)) if kind is None and len(totals) == 1 else kind
    if kind not in totals:
        raise DataError(f"choose the kind of measurement to plot from {', '.join(totals)}")
    total = totals[kind]
    if against != "T" and (against != "p" or not (total.p > 0).any()):
        raise DataError(f"cannot plot {kind} against {against!r}; use 'T', or 'p' if it is given")
    if unit not in (("%", "kPa", "K") if total.in_kelvin is not None else ("%",)):
        raise DataError(f"cannot plot {kind} in {unit!r}; only saturation pressures take kPa or K")
    rival = other.totals.get(kind) if other else None
    if other and (rival is None or not np.array_equal(rival.T, total.T, equal_nan=True)):
        raise DataError("`other` must compare the same measurements, in the same order")
    if ax is None:
        _, ax = require("matplotlib.pyplot", "plot").subplots(layout="constrained")
    entries = _draw_sets(ax, comparison, kind, against, unit)
    x, y = _abscissa(total, against), _ordinate(total, unit)
    shown = [y]
    if other and rival:
        shown.append(
            np.where(total.in_pressure == rival.in_pressure, y - _ordinate(rival, unit), np.nan)
        )
        style = "-" if "_" in kind or not (total.p > 0).any() else "+"
        order = np.argsort(x)
        line = ax.plot(x[order], shown[-1][order], style, color="0.25", linewidth=1, ms=4)[0]
        entries.append((line, _shorten(other.fluid)))
    entries += _keep_in_view(ax, x, shown)
    ax.axhline(0, color="black", linewidth=0.8, zorder=1)
    ax.grid(alpha=0.25)
    ax.set_xlabel("Temperature [K]" if against == "T" else "Pressure [MPa]")
    if against == "p" and np.nanmax(total.p) > 100 * np.nanmin(total.p) > 0:
        ax.set_xscale("log")
    unit_text = VIRIAL_UNITS.get(kind, unit)
    ax.set_ylabel(
        f"meas. − calc. [{unit_text}]" if unit_text != "%" else "(meas. − calc.) / meas. [%]"
    )
    missing = f" ({total.failed} not computed)" if total.failed else ""
    title = describe(kind) + ", in temperature" * (unit == "K") + missing
    ax.set_title(title, loc="left", fontsize="medium")
    legend = ax.legend(
        *zip(*entries, strict=True), loc="upper left", bbox_to_anchor=(1.01, 1), borderaxespad=0,
        fontsize="small", frameon=False, ncols=-(-len(entries) // _LEGEND_ROWS),
    )  # fmt: skip
    for text in legend.get_texts():
        text.set_parse_math(False)
    return ax


def _abscissa(item: Deviations, against: str) -> np.ndarray:
    return item.T if against == "T" else item.p / 1e6


def _ordinate(item: Deviations, unit: str) -> np.ndarray:
    if unit == "K" and item.in_kelvin is not None:
        return item.in_kelvin
    if unit == "kPa":
        return np.where(np.isnan(item.deviation), np.nan, item.measured - item.calculated) / 1e3
    return np.asarray(item.deviation * 1e6 ** VIRIALS.get(item.kind, 0))


def _keep_in_view(ax: "Axes", x: np.ndarray, series: list[np.ndarray]) -> list[tuple]:
    """Scale the axis to all but the outliers, and mark those at its ends."""
    reach = 0.0
    for y in series:
        if (sizes := abs(y[np.isfinite(y)])).size > 4:
            reach = max(
                reach, sizes[sizes <= _OUTLIER * np.quantile(sizes, 0.9, method="lower")].max()
            )
        else:
            reach = sizes.max(initial=reach)
    x, y = np.tile(x, len(series)), np.concatenate(series)
    if not reach or not (outside := abs(y) > 1.15 * reach).any():
        return []
    ax.set_ylim(-1.25 * reach, 1.25 * reach)
    for sign, marker in ((1, "^"), (-1, "v")):
        own = outside & (sign * y > 0)
        ax.plot(x[own], np.full(own.sum(), sign * 1.19 * reach), marker, color="crimson", ms=6)
    label = f"{outside.sum()} off the scale, to {max(y[outside], key=abs):.3g}"
    return [(ax.plot([], [], "^", color="crimson", ms=6)[0], label)]


def _draw_sets(
    ax: "Axes", comparison: Comparison, kind: str, against: str, unit: str
) -> list[tuple]:
    """Draw each source with the symbol that it has in every panel; return the legend's entries."""
    names = list(dict.fromkeys(item.name for item in comparison.sets))
    markers = dict(zip(names, cycle(_MARKERS)))
    entries = {}
    for item in comparison.sets:
        if item.kind != kind:
            continue
        x, y = _abscissa(item, against), _ordinate(item, unit)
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


def deviation_figure(comparison: Comparison, other: Comparison | None = None) -> "Figure":
    """Panels over T for each kind of measurement, and one over p for those in a single phase."""
    panels: list[tuple[str, dict[str, Any]]] = []
    for kind, total in comparison.totals.items():
        panels.append((kind, {}))
        if "_" not in kind and (total.p > 0).any():
            panels.append((kind, {"against": "p"}))
        if total.in_kelvin is not None:
            panels += [(kind, {"unit": "kPa"}), (kind, {"unit": "K"})]
    columns = 1 if len(panels) <= 4 else 2
    rows = -(-len(panels) // columns)
    legend_columns = 1 + len({item.name for item in comparison.sets}) // _LEGEND_ROWS
    size = (columns * (6.3 + 2.2 * legend_columns), 2.9 * rows + 0.4)
    figure = require("matplotlib.figure", "plot").Figure(size, layout="constrained")
    figure.suptitle(f"Deviations from {printable(comparison.fluid)[:70]}", parse_math=False)
    for number, (kind, options) in enumerate(panels, 1):
        ax = figure.add_subplot(rows, columns, number)
        plot_deviations(comparison, kind, ax=ax, other=other, **options)
    return figure
