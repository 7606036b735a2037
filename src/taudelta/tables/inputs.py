"""Choosing the two columns of a table that fix its states."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

from taudelta.errors import DataError
from taudelta.tables.headers import Column
from taudelta.tables.outputs import split_list
from taudelta.units import INPUTS, PROPERTIES, Unit, find_property, parse_unit, property_name
from taudelta.units.properties import fold_name
from taudelta.units.symbols import Dimension

_PREFERENCE = ("T", "p", "Q", "h", "s", "rho", "u")
_WAY_OUT = "name the columns with --inputs, as in --inputs 'T=Inlet temperature,p=Inlet pressure'"


@dataclass(frozen=True)
class Input:
    """A column, the keyword of `Fluid.state` that it gives, and its unit."""

    column: Column
    name: str
    unit: Unit


def header_hints(asked: str | None) -> list[str]:
    """The headers that a choice of inputs mentions."""
    return [item.rpartition("=")[2] for item in split_list(asked or "")]


def choose_inputs(columns: Sequence[Column], asked: str | None = None) -> list[Input]:
    """The pair that `asked` names ("T,rho", or "T=header,p=header"), or else the likeliest."""
    if asked is None:
        chosen = _likeliest_pair(columns)
    else:
        chosen = [_find(columns, item) for item in split_list(asked)]
    inputs = [Input(column, *column.resolve()) for column in chosen]
    names = [item.name for item in inputs]
    if len(names) != 2 or len({name.removesuffix("_molar") for name in names}) != 2:
        raise DataError(f"--inputs takes two different properties, such as T,p, not {asked!r}")
    for item in inputs:
        if item.name not in INPUTS:
            raise DataError(f"{item.name} cannot be an input; choose from {', '.join(INPUTS)}")
        if not item.column.unit_text and item.unit.text:
            message = f"column {item.column.header!r} has no unit; it is read in {item.unit.text}"
            warnings.warn(message, stacklevel=2)
    return inputs


def _likeliest_pair(columns: Sequence[Column]) -> list[Column]:
    pool = sorted(_candidates(columns), key=lambda column: _PREFERENCE.index(_quantity(column)))
    if len(pool) < 2:
        headers = ", ".join(repr(column.header) for column in columns if column.header)
        raise DataError(
            f"a state needs two of T, p, rho, h, s, u and Q, but the columns are {headers}; "
            f"{_WAY_OUT}"
        )
    for column in pool[:2]:
        _require_single([other for other in pool if _quantity(other) == _quantity(column)])
    if [_quantity(column) for column in pool[:3]] == ["T", "p", "Q"]:
        raise DataError(
            "there are columns for T, p and Q, and T with p cannot fix a two-phase state; "
            "choose with --inputs T,Q or --inputs p,Q or --inputs T,p"
        )
    if others := ", ".join(repr(column.header) for column in pool[2:]):
        warnings.warn(f"not used as input: {others}; choose the pair with --inputs", stacklevel=3)
    return pool[:2]


def _candidates(columns: Sequence[Column]) -> list[Column]:
    """The columns that look like inputs. One that is surely meant, but is unusable, is an error."""
    named = [column for column in columns if column.name in INPUTS and not column.is_uncertainty]
    usable = [column for column in named if column.has_its_unit or not column.unit_text]
    plain = {_quantity(column) for column in usable if not (column.phase or column.saturated)}
    usable = [c for c in usable if not (c.phase or c.saturated) or _quantity(c) not in plain]
    for column in named:
        is_needed = _quantity(column) not in map(_quantity, usable)
        if is_needed and (len(usable) < 2 or _must_not_be_skipped(column)):
            column.resolve()
    # Without a unit, a letter such as x, d or h may well be something else.
    sure = [column for column in usable if column.unit_text or _is_unmistakable(column)]
    return sure if len(sure) > 1 else usable


def _quantity(column: Column) -> str:
    return (column.name or "").removesuffix("_molar")


def _is_unmistakable(column: Column) -> bool:
    return len(column.label) > 1 or column.label in ("T", "p", "P", "Q")


def _must_not_be_skipped(column: Column) -> bool:
    """Whether a column whose unit does not fit is still T or p, unlike t [s] or P [kW]."""
    if column.name not in ("T", "p"):
        return False
    try:
        return _dimension(column.unit_text or "") not in map(_dimension, ("s", "J/s"))
    except DataError:
        return True


def _dimension(unit_text: str) -> Dimension:
    return parse_unit(unit_text).dimension


def _require_single(columns: Sequence[Column]) -> None:
    if len(columns) > 1:
        raise DataError(
            f"columns {columns[0].header!r} and {columns[1].header!r} could both be the input; "
            "pick one by its header with --inputs"
        )


def _find(columns: Sequence[Column], item: str) -> Column:
    name, _, text = item.rpartition("=")
    wanted = find_property(text)
    tests = (
        lambda column: column.header == text.strip(),
        lambda column: fold_name(column.header) == fold_name(text),
        lambda column: fold_name(column.label) == fold_name(text) and column.has_its_unit,
        lambda column: (
            wanted
            and not column.is_uncertainty
            and _quantity(column) == wanted.removesuffix("_molar")
            and (column.has_its_unit or not column.unit_text)
        ),
        lambda column: fold_name(column.label) == fold_name(text),
    )
    found = next((found for test in tests if (found := list(filter(test, columns)))), None)
    if not found:
        headers = ", ".join(repr(column.header) for column in columns if column.header)
        raise DataError(f"there is no column {text!r} among {headers}")
    _require_single(found)
    if name:
        return replace(found[0], name=property_name(name))
    if not found[0].name:
        example = next((n for n in PROPERTIES if replace(found[0], name=n).has_its_unit), "T")
        raise DataError(f"say which property {text!r} is, as in --inputs '{example}={text},...'")
    return found[0]
