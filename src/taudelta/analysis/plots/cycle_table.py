"""Reading a cycle's states from a table, in which each row may give another pair of properties."""

import math
import os
import warnings
from collections.abc import Sequence
from typing import Any

from taudelta.errors import DataError, StateError
from taudelta.fluid import Fluid
from taudelta.state import State
from taudelta.tables.headers import Column
from taudelta.tables.inputs import Input
from taudelta.tables.layout import summary_rows
from taudelta.tables.reader import open_table
from taudelta.units import INPUTS, Ambient, parse_unit

_NAME_HEADERS = ("state", "point", "name", "label", "no", "no.", "#")
# T and p come last, since they do not fix a two-phase state.
_PAIRS = (
    ("p", "Q"), ("T", "Q"), ("p", "h"), ("p", "s"), ("T", "rho"), ("p", "rho"), ("T", "s"),
    ("p", "u"), ("T", "p"),
)  # fmt: skip


def read_cycle(
    fluid: Fluid, path: str | os.PathLike[str], ambient: Ambient | None = None, **options: Any
) -> dict[str, State] | list[State]:
    """The states in order, by name if a column gives each a name of its own."""
    states, names = [], []
    with open_table(path, **options) as table:
        inputs = _inputs(table.columns, ambient)
        named = [column.index for column in table.columns if column.header.lower() in _NAME_HEADERS]
        for chunk in table.chunks([(item.column, item.unit) for item in inputs]):
            faults, sums = chunk.faults_in(table.columns), summary_rows(chunk.rows)
            for at, line in enumerate(chunk.lines):
                if at in sums:
                    warnings.warn(f"passed over line {line}: a total is no state", stacklevel=2)
                    continue
                if at in faults:
                    raise DataError(f"line {line}: {faults[at]}")
                values = {item.name: float(chunk.values[item.column.index][at]) for item in inputs}
                states.append(_state(fluid, values, line))
                names += [str(chunk.rows[at][index]).strip() for index in named[:1]]
        if not states:
            raise DataError("there are no rows under the header")
    return (
        dict(zip(names, states, strict=True)) if len(set(names) - {""}) == len(states) else states
    )


def _inputs(columns: Sequence[Column], ambient: Ambient | None) -> list[Input]:
    found: dict[str, Input] = {}
    for column in filter(_is_input, columns):
        item = Input(column, *column.resolve(ambient))
        if item.unit.text and not column.unit_text:
            raise DataError(
                f"column {column.header!r} has no unit; "
                f"write it as in '{column.header} [{item.unit.text}]'"
            )
        if (first := found.setdefault(item.name.removesuffix("_molar"), item)) is not item:
            raise DataError(
                f"columns {first.column.header!r} and {column.header!r} give the same property; "
                "keep one"
            )
    return list(found.values())


def _is_input(column: Column) -> bool:
    if column.name not in INPUTS or column.is_uncertainty:
        return False
    if column.unit_fits or not column.unit_text:
        return not (column.phase or column.saturated) or column.name in ("T", "p")
    try:
        parse_unit(column.unit_text)
    except DataError:
        return True  # Reading it will name the unknown unit.
    return False  # Q [kW] is a duty.


def _state(fluid: Fluid, values: dict[str, float], line: int) -> State:
    filled = {name.removesuffix("_molar"): name for name, x in values.items() if not math.isnan(x)}
    if len(filled) < 2:
        raise DataError(
            f"line {line}: a state needs two of T, p, rho, h, s, u and Q, but the row has "
            f"{' '.join(filled) or 'none'}; its columns give {', '.join(values) or 'none'}"
        )
    if len(filled) > 2 and not 0 <= values.get("Q", 0) <= 1:  # Other programs' single phase.
        filled.pop("Q", None)
    pair = next((pair for pair in _PAIRS if set(pair) <= set(filled)), tuple(filled)[:2])
    try:
        inputs: dict[str, Any] = {filled[name]: values[filled[name]] for name in pair}
        state = fluid.state(**inputs)
    except StateError as error:
        raise DataError(f"line {line}: {error}") from None
    if abs(state.T - values.get("T", math.nan)) > 1:
        warnings.warn(
            f"line {line}: {' and '.join(pair)} give {state.T:.1f} K, but the row says "
            f"{values['T']:.1f} K; is it for this fluid and reference state?",
            stacklevel=2,
        )
    return state
