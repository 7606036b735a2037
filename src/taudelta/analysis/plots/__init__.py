"""Private: charts of a fluid, and the figures by which papers judge an equation."""

import math
import os
import warnings
from numbers import Real
from typing import TYPE_CHECKING, Any

from taudelta._extras import require
from taudelta._text import printable
from taudelta.analysis.comparing.measurements import DataSet, describe
from taudelta.analysis.comparing.statistics import data_sets
from taudelta.analysis.plots.cycle import CycleStates, make_cycle
from taudelta.analysis.plots.diagram import Layer, Scene, Span
from taudelta.analysis.plots.kinds import (
    BLEND_KINDS,
    CHARTS,
    HELD,
    SCALED,
    TRANSPORT_KINDS,
    kind_named,
)
from taudelta.analysis.plots.measured import SHOWN, has_place
from taudelta.analysis.plots.scales import warn_of_unused
from taudelta.analysis.plots.styles import OVERLAYS
from taudelta.errors import TaudeltaError
from taudelta.fluid import Fluid, is_mixture
from taudelta.loading import load

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["plot"]


def plot(
    fluid: Fluid | str | os.PathLike[str],
    kind: str,
    *,
    cycle: CycleStates | None = None,
    xlim: Span | None = None,
    ylim: Span | None = None,
    ax: "Axes | None" = None,
    at: float | None = None,
    units: str | None = None,
    data: Any = (),
) -> "Axes":
    """Draw one kind of plot on `ax`, or in a new pyplot figure, and return the Axes.

    The kinds are "ph", "ts", "t-rho", "p-rho", "virial", "z", "characteristic", "cv", "cp",
    "cv-residual", "cp-residual", "w", "pip", "pip-rho", "n-eff", "ancillaries", "cp0", "pt",
    "viscosity" and "conductivity". `cycle` puts states of this fluid on a "ph" or "ts" chart: a
    State, a list of them, or a dict by name. `xlim` and `ylim` are in the axes' units, which for
    charts and phase diagrams `units` chooses, as in "us" or "MPa,K". `data` are measurements to
    show, as for `compare`. To overlay another equation, call again with `ax`.

    A blend has "ph", "ts", "envelope" and the last two; one of two components also "txy" at the
    pressure `at` in Pa, and "pxy" at the temperature `at` in K.
    """
    require("matplotlib", "plot")
    from taudelta.analysis.plots.drawing import draw, drawn_on

    fluid, kind = load(fluid), kind_named(kind)
    if cycle is not None and kind not in CHARTS:
        raise TaudeltaError(f"a cycle goes on a {' or '.join(CHARTS)} chart, not on {kind}")
    if is_mixture(fluid) and kind not in (*CHARTS, *BLEND_KINDS, *TRANSPORT_KINDS):
        kinds = ", ".join((*CHARTS, *BLEND_KINDS, *TRANSPORT_KINDS))
        raise TaudeltaError(
            f"{kind} judges a single equation; for the blend {fluid.name}, plot {kinds}"
        )
    if at is not None and not (kind in HELD and isinstance(at, Real) and 0 < at < math.inf):
        raise TaudeltaError("at= (--at) is a pressure for txy or a temperature for pxy, above 0")
    if units is not None and kind not in SCALED:
        raise TaudeltaError(f"units= (--units) is for {', '.join(SCALED)}; {kind} has the papers'")
    warn_of_unused(units, SCALED.get(kind, ()))
    layer = Layer(fluid, None if cycle is None else make_cycle(fluid, cycle))
    scene = Scene(kind, (layer,), _checked(xlim, "xlim"), _checked(ylim, "ylim"), at, units)
    scene = scene._replace(data=_measurements(fluid, kind, data))
    if ax is not None:
        earlier = drawn_on(ax)
        draw(ax, _joined(earlier.scene, scene) if earlier else scene)
        return ax
    pyplot = require("matplotlib.pyplot", "plot")
    figure, ax = pyplot.subplots(figsize=figure_size(kind), layout="constrained")
    try:
        draw(ax, scene)
    except TaudeltaError:
        pyplot.close(figure)
        raise
    return ax


def _measurements(fluid: Fluid, kind: str, data: Any) -> tuple[DataSet, ...]:
    sets = list(data_sets([data], fluid))
    if sets and kind not in SHOWN:
        raise TaudeltaError(f"measurements go on {', '.join(SHOWN)}; not on {kind}")
    if idle := [
        f"{each.name} ({describe(each.kind)})" for each in sets if not has_place(kind, each)
    ]:
        warnings.warn(
            printable(f"a plot of {kind} has no place for {', '.join(idle)}"), stacklevel=3
        )
    return tuple(each.to_molar(fluid.molar_mass) for each in sets if has_place(kind, each))


def figure_size(kind: str) -> tuple[float, float]:
    return (10.0, 7.0) if kind in CHARTS else (7.5, 5.6)


def own_axes(kind: str) -> "Axes":
    """Axes for a file, in a figure that pyplot and its back end know nothing of."""
    figure = require("matplotlib.figure", "plot").Figure(figure_size(kind), layout="constrained")
    return figure.add_subplot()


def _checked(limits: Any, name: str) -> Span | None:
    if limits is None:
        return None
    try:
        low, high = map(float, limits)
    except (TypeError, ValueError):
        low = high = math.nan
    if not -1e30 < low < high < 1e30:
        raise TaudeltaError(f"{name} must be two numbers, the lower first, not {limits!r:.60}")
    return low, high


def _joined(earlier: Scene, new: Scene) -> Scene:
    if earlier.kind != new.kind:
        raise TaudeltaError(f"these Axes show {earlier.kind}; draw {new.kind} on Axes of its own")
    if len(earlier.layers) > len(OVERLAYS):
        raise TaudeltaError(f"one plot holds {len(OVERLAYS) + 1} equations at most; start another")
    layers = earlier.layers + new.layers
    limits = new.xlim or earlier.xlim, new.ylim or earlier.ylim
    joined = Scene(new.kind, layers, *limits, new.at or earlier.at, new.units or earlier.units)
    return joined._replace(data=earlier.data + new.data)
