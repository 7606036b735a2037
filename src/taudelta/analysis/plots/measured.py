"""Where measurements stand on the plots that can show them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from taudelta._text import printable
from taudelta.analysis.comparing.measurements import VIRIALS, DataSet, describe
from taudelta.analysis.plots.diagram import Diagram, Line, span_of
from taudelta.analysis.plots.properties import MEGA, PER_LITRE
from taudelta.fluid import Fluid, quiet_state

#: For each kind of plot, the measured quantities that it shows; "pt" shows all that have a place.
SHOWN = {
    "pt": (), "t-rho": ("rho",), "virial": tuple(VIRIALS),
    **{name: (name,) for name in ("cp0", "cp", "cv", "w", "viscosity", "conductivity")},
}  # fmt: skip
_UNITS = {"viscosity": 1e-6, "conductivity": 1e-3}
_LONGEST_NAME = 28


def has_place(kind: str, data: DataSet) -> bool:
    if kind == "pt":
        return data.kind not in ("cp0", *VIRIALS)
    return data.quantity in SHOWN.get(kind, ())


def with_measurements(
    diagram: Diagram, kind: str, fluid: Fluid, sets: Sequence[DataSet]
) -> Diagram:
    """The sets are molar. The axes grow to hold them."""
    if not sets:
        return diagram
    lines = []
    for number, data in enumerate(sets):
        label = f"{printable(data.name)[:_LONGEST_NAME]}, {describe(data.kind)}"
        lines.append(Line("measured", *_place(kind, fluid, data), label, shade=number))
    axes = {}
    for name, axis in (("x", diagram.x), ("y", diagram.y)):
        low, high = span_of(
            *(getattr(line, name) for line in lines), margin=0.03, log=axis.scale == "log"
        )
        axes[name] = axis._replace(span=(min(low, axis.span[0]), max(high, axis.span[1])))
    return diagram._replace(lines=[*diagram.lines, *lines], x=axes["x"], y=axes["y"])


def _place(kind: str, fluid: Fluid, data: DataSet) -> tuple[Any, Any]:
    if kind == "pt":
        return data.T, _pressure(fluid, data) / MEGA
    if kind == "t-rho":
        return data.value / PER_LITRE, data.T
    reduced = fluid.reducing.rho_molar ** VIRIALS.get(data.kind, 0)
    return data.T, data.value * reduced / _UNITS.get(kind, 1.0)


def _pressure(fluid: Fluid, data: DataSet) -> Any:
    """As measured, or else the equation's."""
    if data.quantity == "p":
        return data.value
    if data.is_saturated:
        return quiet_state(fluid, T=data.T, Q=0.0).p
    given = np.nan if data.p is None else data.p
    if data.rho_molar is None:
        return given
    return np.where(
        np.isnan(given), quiet_state(fluid, T=data.T, rho_molar=data.rho_molar).p, given
    )
