"""What a plot shows, as plain data: the kinds of plot make it, and `drawing` draws it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, Literal, NamedTuple

import numpy as np

from taudelta.analysis.comparing.measurements import DataSet
from taudelta.analysis.plots.cycle import Cycle, Points
from taudelta.analysis.plots.scales import Scales, scales_of
from taudelta.fluid import Fluid

Span = tuple[float, float]


@dataclass(frozen=True)
class Line:
    """Points in the axes' units, with NaN for a gap.

    `role` picks the style and the legend's entry. `label` is written on the line, as near as there
    is room to the share `at` of its visible length. `beyond` marks points outside the stated range.
    Where a family is too crowded for labels, `shade` gives each line a color and a legend entry.
    """

    role: str
    x: Any
    y: Any
    label: str = ""
    at: float = 0.8
    beyond: Any = False
    shade: int | None = None


class Axis(NamedTuple):
    label: str
    span: Span
    scale: Literal["linear", "log", "symlog"] = "linear"


class Diagram(NamedTuple):
    """`project` places states, on a diagram that can show a cycle."""

    title: str
    x: Axis
    y: Axis
    lines: list[Line]
    project: Callable[[Points], tuple[Any, Any]] | None = None
    units: Mapping[str, str] = MappingProxyType({})  # Of the labels of each role, for the legend.

    def with_cycle(self, cycle: Cycle | None) -> "Diagram":
        if not (cycle and self.project):
            return self
        corners = zip(cycle.names, *self.project(cycle.corners), strict=False)
        marks = [Line("cycle state", x, y, name) for name, x, y in corners]
        return self._replace(lines=[*self.lines, Line("cycle", *self.project(cycle.path)), *marks])


class Layer(NamedTuple):
    """One equation in a plot."""

    fluid: Fluid
    cycle: Cycle | None = None


class Scene(NamedTuple):
    """All that one Axes shows. The first equation picks the isolines' values for all."""

    kind: str
    layers: tuple[Layer, ...]
    xlim: Span | None = None
    ylim: Span | None = None
    at: float | None = None  # The p of a T-x-y diagram, or the T of a p-x-y diagram.
    units: str | None = None
    data: tuple[DataSet, ...] = ()

    @property
    def lead(self) -> Fluid:
        return self.layers[0].fluid

    def scales(self, fluid: Fluid, T_typical: float | None = None) -> Scales:
        return scales_of(fluid, self.units, T_typical or self.lead.critical.T)


def without_poles(y: Any) -> Any:
    """The values, with a gap wherever they leap from one infinity to the other."""
    y = np.array(y)
    y[1:][(y[1:] * y[:-1] < 0) & (np.abs(np.diff(y)) > 20)] = np.nan
    return y


def span_of(*values: Any, margin: float = 0.05, log: bool = False) -> Span:
    """The range of the finite values, widened at both ends by a share of itself."""
    flat = np.concatenate([np.ravel(value) for value in values]).astype(float)
    flat = np.log(flat[flat > 0]) if log else flat
    flat = flat[np.isfinite(flat)]
    low, high = (flat.min(), flat.max()) if flat.size else (0.0, 1.0)
    pad = margin * ((high - low) or abs(high) or 1.0)
    ends = np.array([low - pad, high + pad])
    low, high = (np.exp(ends) if log else ends).tolist()
    return low, high
