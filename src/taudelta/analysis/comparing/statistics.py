"""How far measurements lie from an equation of state."""

import os
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from taudelta._display import Display
from taudelta.analysis.comparing.deviations import Deviations
from taudelta.analysis.comparing.files import read_measurements
from taudelta.analysis.comparing.measurements import VIRIALS, DataSet
from taudelta.analysis.comparing.points import calculate
from taudelta.analysis.comparing.summary import display_of
from taudelta.errors import DataError, RangeWarning
from taudelta.fluid import Fluid, guessing_quietly, quiet_state
from taudelta.loading import load
from taudelta.tables.sources import is_frame

_ALL = "all"


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """`sets` has the deviations of each data set from the equation with the id `fluid`."""

    fluid: str
    sets: tuple[Deviations, ...]

    @property
    def totals(self) -> dict[str, Deviations]:
        """For each kind of measurement, its data sets taken together."""
        totals = {}
        for kind in dict.fromkeys(item.kind for item in self.sets):
            members = [vars(item) for item in self.sets if item.kind == kind]
            arrays: dict[str, Any] = {
                name: np.concatenate([member[name] for member in members])
                for name, value in members[0].items()
                if isinstance(value, np.ndarray)
            }
            totals[kind] = Deviations(_ALL, kind, **arrays)
        return totals

    def to_dict(self) -> dict[str, Any]:
        return {
            "fluid": self.fluid,
            "sets": [item.to_dict() for item in self.sets],
            "totals": [item.to_dict() for item in self.totals.values()],
        }

    def __repr__(self) -> str:
        return display(self).text()

    def _repr_html_(self) -> str:
        return display(self).html()


def display(comparison: Comparison) -> Display:
    return display_of(comparison.fluid, comparison.sets, comparison.totals)


Data = DataSet | str | os.PathLike[str] | Any  # or a DataFrame


@guessing_quietly()
def compare(fluid: Fluid | str | os.PathLike[str], *data: Data | Iterable[Data]) -> Comparison:
    """Compare measurements with a fluid's equation. `data` are data sets, files, DataFrames
    or lists of them.

    A p-rho-T point is compared in density, but in pressure where 0.6 <= rho / rho_c < 1.6.
    """
    loaded = load(fluid)
    sets = [item.to_molar(loaded.molar_mass) for item in data_sets(data, loaded)]
    if not sets:
        raise DataError("there are no measurements to compare; give files or data sets")
    results = [_deviations(loaded, item) for item in sets]
    if outside := sum(count for _, count in results):
        message = f"the equation's stated range does not cover {outside:,} of the points"
        warnings.warn(message, RangeWarning, stacklevel=3)
    return Comparison(loaded.id, tuple(deviations for deviations, _ in results))


def data_sets(data: Iterable[Any], fluid: Fluid) -> Iterator[DataSet]:
    for item in data:
        if isinstance(item, DataSet):
            yield item
        elif isinstance(item, str | os.PathLike) or is_frame(item):
            yield from read_measurements(item, compound=fluid)
        elif isinstance(item, Iterable):
            yield from data_sets(item, fluid)
        else:
            raise DataError(f"expected a file or a data set, not {item!r}")


def _deviations(fluid: Fluid, data: DataSet) -> tuple[Deviations, int]:
    """The deviations, and how many of the points lie outside the stated range."""
    points = calculate(fluid, data)
    deviation = points.measured - points.calculated
    reasons = points.reasons
    if data.kind not in VIRIALS:
        with np.errstate(all="ignore"):
            deviation *= 100 / points.measured
        reasons[~((points.measured > 0) & (data.value > 0))] = "the measured value is not positive"
    reasons[~np.isfinite(deviation) & (reasons == "")] = "the equation has no finite value here"
    deviation[reasons != ""] = np.nan
    p = data.value if data.quantity == "p" else data.p
    p = np.full(len(data), np.nan) if p is None else p
    line = np.arange(1, len(data) + 1) if data.line is None else data.line
    outside = ((fluid.limits.T_max < data.T) | (p > fluid.limits.p_max)) & (reasons == "")
    arrays = (points.measured, points.calculated, deviation, points.in_pressure, reasons, line)
    phase, in_kelvin = np.full(len(data), ""), None
    if not data.is_saturated and (known := np.isfinite(points.density)).any():
        phase = np.where(
            known, np.where(points.density > fluid.critical.rho_molar, "liquid", "vapor"), ""
        )
    if data.quantity == "p":
        saturated = quiet_state(fluid, p=p, Q=float(data.kind.endswith("vapor")))
        in_kelvin = np.where(reasons == "", data.T - saturated.T, np.nan)
    found = Deviations(data.name, data.kind, data.T, p, *arrays, phase, in_kelvin, data.citation)
    return found, int(outside.sum())
