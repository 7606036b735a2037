"""The figure of a cross-check."""

from typing import TYPE_CHECKING, Any

import numpy as np

from taudelta._extras import require
from taudelta.analysis.crosschecking.deviation import LABELS, Deviation

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_FLOOR = 1e-16
_MAPS = {
    "p at T, rho (gas); rho at T, p (dense)": ("p", "rho"),
    "h, over R T": ("h",),
    "s, over R": ("s",),
    "cv": ("cv",),
    "cp": ("cp",),
    "w": ("w",),
}
_CURVES = {"p_sat": "o", "rho_liquid": "s", "rho_vapor": "^", "h_sat": "D", "s_sat": "v"}
_FAILED: dict[str, Any] = {"color": "red", "marker": "x", "ls": "", "ms": 4.5}


def deviation_maps(
    title: str, deviations: dict[str, Deviation], tolerance: float, has_failures: bool
) -> "Figure":
    figure = require("matplotlib.figure", "plot").Figure((12, 10), layout="constrained")
    figure.suptitle(title, parse_math=False)
    upper, lower = figure.subfigures(2, 1, height_ratios=(2.5, 1))
    axes = upper.subplots(2, 3, sharex=True, sharey=True)
    shown = [deviations[name] for names in _MAPS.values() for name in names]
    norm = require("matplotlib.colors", "plot").LogNorm(*_decades(shown))
    for ax, (heading, names) in zip(axes.flat, _MAPS.items(), strict=True):
        for name in names:
            dots = _draw_map(ax, deviations[name], norm)
        _draw_vapor_pressure(ax, deviations["rho_liquid"], shown)
        ax.set_title(heading, loc="left", fontsize="medium")
        ax.set(xlabel="Temperature [K]", ylabel="Pressure [MPa]")
        ax.label_outer()
    _plain_temperatures(axes[0, 0], shown)
    crosses = "; red crosses: no value" if has_failures else ""
    bar = upper.colorbar(dots, ax=axes, aspect=35, label=f"Size of the relative deviation{crosses}")
    if norm.vmin < tolerance < norm.vmax:
        bar.ax.axhline(tolerance, color="red")
    _draw_saturation(lower.subplots(), deviations, tolerance)
    return figure


def _sizes(deviation: Deviation) -> Any:
    return np.maximum(np.abs(deviation.values), _FLOOR)


def _decades(deviations: list[Deviation]) -> tuple[float, float]:
    """Whole decades that hold all but the least of the deviations."""
    sizes = np.log10(np.concatenate([_sizes(each) for each in deviations]))
    sizes = sizes[np.isfinite(sizes)] if np.isfinite(sizes).any() else np.zeros(1)
    high = np.ceil(sizes.max())
    return 10 ** min(max(np.floor(np.percentile(sizes, 5)), high - 8), high - 2), 10**high


def _draw_map(ax: "Axes", deviation: Deviation, norm: Any) -> Any:
    sizes, p = _sizes(deviation), deviation.p / 1e6
    failed = np.isnan(sizes)
    order = np.argsort(sizes)[: deviation.compared]  # The worst are drawn last.
    ax.plot(deviation.T[failed], p[failed], **_FAILED)
    return ax.scatter(deviation.T[order], p[order], 26, sizes[order], marker="s", norm=norm, lw=0)


def _draw_vapor_pressure(ax: "Axes", line: Deviation, shown: list[Deviation]) -> None:
    p = np.concatenate([each.p for each in shown])
    if (p > 0).any():
        ax.set_yscale("log")
        ax.plot(line.T, line.p / 1e6, color="black", linewidth=1.2)
        ax.set_ylim(p[p > 0].min() / 1.5e6, p.max() * 1.5e-6)


def _plain_temperatures(ax: "Axes", shown: list[Deviation]) -> None:
    """A wide range gets a logarithmic axis, or else the liquid would be a thin strip."""
    T = np.concatenate([each.T for each in shown])
    if T.size and T.max() > 4 * T.min():
        ticker = require("matplotlib.ticker", "plot")
        ax.set_xscale("log")
        ax.xaxis.set_major_locator(
            ticker.LogLocator(subs=(1, 2, 5) if T.max() < 100 * T.min() else (1,))
        )
        ax.xaxis.set_major_formatter("{x:g}")
        ax.xaxis.set_minor_formatter(ticker.NullFormatter())


def _draw_saturation(ax: "Axes", deviations: dict[str, Deviation], tolerance: float) -> None:
    for name, marker in _CURVES.items():
        deviation = deviations[name]
        sizes = np.where(deviation.values == 0, np.nan, np.abs(deviation.values))
        ax.plot(deviation.T, sizes, marker, ms=3.5, mfc="none", label=LABELS[name])
    pressure = deviations["p_sat"]
    if pressure.failed:
        T = pressure.T[np.isnan(pressure.values)]
        ax.plot(T, 0 * T + 0.95, transform=ax.get_xaxis_transform(), label="no value", **_FAILED)
    ax.axhline(max(tolerance, _FLOOR), color="red", linewidth=1, label="tolerance")
    ax.set(yscale="log", xlabel="Temperature [K]", ylabel="Size of the relative deviation")
    ax.set_title("Saturation (deviations of zero are not drawn)", loc="left", fontsize="medium")
    ax.grid(alpha=0.25)
    ax.legend(loc="upper left", bbox_to_anchor=(1.01, 1), borderaxespad=0, frameon=False)
