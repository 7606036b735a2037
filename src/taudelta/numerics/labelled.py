"""Inputs that are more than numbers: pint's quantities, and arrays with labelled axes."""

import sys
import warnings
from typing import Any

import numpy as np

from taudelta.errors import DataError, StateError
from taudelta.units import PROPERTIES, parse_unit
from taudelta.units.properties import forms_of


def in_si(name: str, value: Any, may_be_molar: bool = False) -> tuple[str, Any]:
    """A quantity's name, which may become the molar one, and its magnitude; else as they are."""
    inner = getattr(getattr(value, "array", None), "quantity", getattr(value, "data", None))
    quantity = next((each for each in (inner, value) if hasattr(each, "m_as")), None)
    if quantity is None:
        _require_plain(name, value)
        return name, value
    forms = forms_of(name)[: 1 + may_be_molar]
    for form in forms:
        unit = form.unit.replace(" ", "*").replace("³", "**3")
        if quantity.is_compatible_with(unit) and "delta_" not in str(quantity.units) * (
            name == "T"
        ):
            return form.name, quantity.m_as(unit)
    wanted = " or ".join(dict.fromkeys(form.unit or "none" for form in forms))
    raise StateError(f"{name} is in {quantity.units}, but needs a unit such as {wanted}")


def _require_plain(name: str, value: Any) -> None:
    si = PROPERTIES[name].unit
    if isinstance(value, np.ndarray) and (hasattr(value, "unit") or hasattr(value, "units")):
        raise StateError(f"of quantities only pint's are read; give {name} as numbers, in {si}")
    # Such a label outlives arithmetic, so it may be stale, and is no ground for converting.
    if stated := getattr(value, "attrs", {}).get("units"):
        try:
            ours, theirs = parse_unit(si), parse_unit(str(stated))
            is_si = (ours.scale, ours.offset, ours.dimension) == (
                theirs.scale, theirs.offset, theirs.dimension,
            )  # fmt: skip
        except DataError:
            is_si = False
        if not is_si:
            warnings.warn(f"{name} is labelled {stated!r}, but is read in SI ({si})", stacklevel=6)


def aligned(inputs: dict[str, Any]) -> tuple[dict[str, Any], list[Any] | None]:
    """The inputs with xarray's dimensions in one order, and the pandas indexes of their axes."""
    xarray, pandas = sys.modules.get("xarray"), sys.modules.get("pandas")
    arrays = {n: v for n, v in inputs.items() if xarray and isinstance(v, xarray.DataArray)}
    dims = list(dict.fromkeys(dim for array in arrays.values() for dim in array.dims))
    found: dict[Any, list[Any]] = {}
    for array in arrays.values():
        for dim in array.dims:
            found.setdefault(dim, []).append(array.get_index(dim).rename(dim))
    for value in inputs.values() if pandas and not dims else ():
        for place, axis in enumerate(value.axes if hasattr(value, "iloc") else ()):
            found.setdefault(place - value.ndim, []).append(axis)
    for first, *others in found.values():
        if any(len(other) == len(first) and not other.equals(first) for other in others):
            warnings.warn(
                f"the indexes of {' and '.join(inputs)} differ; their values are paired by "
                "position, not by label, so align them first if that is wrong",
                stacklevel=4,
            )
    for name, array in arrays.items() if dims else ():
        missing = [dim for dim in dims if dim not in array.dims]
        inputs = inputs | {name: array.expand_dims(missing).transpose(*dims)}
    return inputs, [found[key][0] for key in dims or sorted(found)] or None
