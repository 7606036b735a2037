"""States as a DataFrame, and as a small table to look at."""

from typing import Any

import numpy as np

from taudelta._display import Display
from taudelta._extras import require
from taudelta._text import printable

_SHOWN = {"T": "K", "p": "Pa", "rho": "kg/m³", "h": "J/kg", "s": "J/(kg K)", "Q": ""}
_ROWS_AT_EACH_END = 5


def frame_of(state: Any, values: dict[str, Any], axes: Any) -> Any:
    """A row for each state. `axes` are the pandas indexes of the state's dimensions, if known."""
    pandas, shape = require("pandas", "notebook"), state.shape
    columns: dict[str, Any] = {}
    for name, value in values.items():
        if np.ndim(value) > len(shape):  # One for each component.
            parts = zip(state.fluid.components, np.moveaxis(value, -1, 0), strict=True)
            columns |= {f"{name}_{fluid.name}": np.ravel(part) for fluid, part in parts}
        else:
            columns[name] = np.ravel(value)
    axes = axes or [pandas.RangeIndex(length) for length in shape or (1,)]
    index = axes[0] if len(axes) == 1 else pandas.MultiIndex.from_product(axes)
    return pandas.DataFrame(columns, index=index)


def display_of(state: Any, title: str, axes: Any) -> Display:
    """The first and the last states."""
    size, ends = int(np.prod(state.shape)), _ROWS_AT_EACH_END
    places = [*range(size)] if size <= 2 * ends else [*range(ends), *range(size - ends, size)]
    rows = []
    for place in places:
        index = tuple(map(int, np.unravel_index(place, state.shape)))
        one = state[index] if index else state
        labels = [axis[i] for axis, i in zip(axes, index, strict=True)] if axes else index
        numbers = (f"{x:.7g}" if x == x else "" for x in one.to_dict(_SHOWN).values())
        phase = one.status.name if one.status else one.phase
        rows.append([printable(", ".join(map(str, labels))), *numbers, phase])
    if len(places) < size:
        rows.insert(ends, ["…", *[""] * (len(_SHOWN) + 1)])
    headers = [
        "",
        *(f"{name} [{unit}]" if unit else name for name, unit in _SHOWN.items()),
        "phase",
    ]
    return Display(title, headers, rows, "l" + "r" * len(_SHOWN))
