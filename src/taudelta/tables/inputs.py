"""Choosing the columns of a table that fix its states: a pair for each measuring point."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

from taudelta.errors import DataError
from taudelta.tables.headers import Column
from taudelta.units import (
    INPUTS,
    Ambient,
    Unit,
    find_property,
    parse_assignment,
    parse_unit,
    property_name,
)
from taudelta.units.preferences import split_list
from taudelta.units.properties import fold_name
from taudelta.units.quantities import is_quantity
from taudelta.units.symbols import Dimension

_PREFERENCE = ("T", "p", "Q", "h", "s", "rho", "u")
_WAY_OUT = "name the columns with --inputs, as in --inputs 'T=Inlet temperature,p=Inlet pressure'"


@dataclass(frozen=True)
class Input:
    """A column, the keyword of `Fluid.state` that it gives, and its unit.

    A `constant`, in SI, stands for a column that the table does not have.
    """

    column: Column
    name: str
    unit: Unit
    constant: float | None = None


@dataclass(frozen=True)
class Point:
    """The inputs of one measuring point. A table's only one has no tag."""

    tag: str
    inputs: list[Input]


def header_hints(asked: Sequence[str]) -> list[str]:
    """The headers that choices of inputs mention."""
    return [item.rpartition("=")[2] for text in asked for item in split_list(text)]


def choose_points(
    columns: Sequence[Column], asked: Sequence[str] = (), ambient: Ambient | None = None
) -> list[Point]:
    """The pairs that `asked` name ("T,rho", "T=header,p=header", "p,Q=1"), or the likeliest."""
    places = _by_place(columns)
    points = [point for text in asked for point in _asked_for(columns, places, text, ambient)]
    if not asked:
        paired = {tag: own for tag, own in places.items() if _has_pair(own)}
        plain = [column for column in columns if not column.phase]
        if _has_pair(plain) or not paired or (len(paired) == 1 and _has_pair(columns)):
            paired = {"": list(columns)}
        for tag, own in paired.items():
            chosen = _likeliest_pair(own)
            points.append(Point(tag, _checked([_input(column, ambient) for column in chosen], "")))
        _warn_of_other_places(columns, places, points)
    tags = [point.tag for point in points]
    if len(points) == 1 or "" in tags or len(set(tags)) < len(tags):
        tags = [str(number) for number in range(1, len(points) + 1)] if points[1:] else [""]
    return [Point(tag, point.inputs) for tag, point in zip(tags, points, strict=True)]


def _by_place(columns: Sequence[Column]) -> dict[str, list[Column]]:
    """The columns of each tag, as if they had none. A phase is a tag too, as in T_liquid."""
    places: dict[str, list[Column]] = {}
    for column in columns:
        if column.tagged:
            places.setdefault(column.tag, []).append(replace(column, name=column.tagged))
        elif column.phase and not column.is_uncertainty:
            saturated = column.saturated and not (column.name == "p" and column.phase == "vapor")
            own = replace(column, phase=None, saturated=saturated, tag=column.phase)
            places.setdefault(column.phase, []).append(own)
    return places


def _has_pair(columns: Sequence[Column]) -> bool:
    usable = (c for c in columns if c.name in INPUTS and not (c.is_uncertainty or c.saturated))
    return len({_quantity(c) for c in usable if c.unit_fits or not c.unit_text}) > 1


def _warn_of_other_places(
    columns: Sequence[Column], places: dict[str, list[Column]], points: list[Point]
) -> None:
    used = {item.column.index for point in points for item in point.inputs}
    untouched = [own for own in places.values() if not used & {column.index for column in own}]
    left = [column for own in untouched if _has_pair(own) for column in own]
    if points[1:]:  # Then each pressure probably belongs to a point.
        left = [c for c in columns if replace(c, name="p").unit_fits and c.index not in used]
    if headers := ", ".join(repr(column.header) for column in left):
        warnings.warn(f"not used as input: {headers}; give --inputs for each point", stacklevel=3)


def _asked_for(
    columns: Sequence[Column], places: dict[str, list[Column]], text: str, ambient: Ambient | None
) -> list[Point]:
    """Properties that no plain column has are looked for at every measuring point."""
    items, plain = split_list(text), [column for column in columns if not column.phase]

    def has_all(own: Sequence[Column]) -> bool:
        return all(_is_constant(own, item) or _matches(own, item) for item in items)

    having = {tag: own for tag, own in places.items() if has_all(own)}
    points = []
    for own in having.values() if having and not has_all(plain) else [columns]:
        inputs = _checked([_item(own, item, ambient) for item in items], text)
        tags = {
            item.column.tag or item.column.phase or "" for item in inputs if item.constant is None
        }
        points.append(Point(tags.pop() if len(tags) == 1 else "", inputs))
    return points


def _is_constant(columns: Sequence[Column], item: str) -> bool:
    name, _, text = item.rpartition("=")
    return bool(name) and is_quantity(text) and not _matches(columns, item)


def _item(columns: Sequence[Column], item: str, ambient: Ambient | None) -> Input:
    if not _is_constant(columns, item):
        return _input(_find(columns, item), ambient)
    name, value, unit = parse_assignment(item, ambient)
    return Input(Column(-1, item, name, unit.text), name, unit, value)


def _input(column: Column, ambient: Ambient | None) -> Input:
    return Input(column, *column.resolve(ambient))


def _checked(inputs: list[Input], asked: str) -> list[Input]:
    names = [item.name for item in inputs]
    if len(names) != 2 or len({name.removesuffix("_molar") for name in names}) != 2:
        raise DataError(f"--inputs takes two different properties, such as T,p, not {asked!r}")
    if all(item.constant is not None for item in inputs):
        raise DataError(f"--inputs {asked!r} names no column; for one state, use taudelta state")
    for item in inputs:
        if item.name not in INPUTS:
            raise DataError(f"{item.name} cannot be an input; choose from {', '.join(INPUTS)}")
        if set(names) == {"T", "p"} and item.column.saturated and "=" not in asked:
            raise DataError(
                f"column {item.column.header!r} is at saturation, where T with p cannot fix a "
                f"state; say which phase is meant, as in --inputs '{item.name},Q=1'"
            )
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
            column.resolve(Ambient(0.0))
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
    return parse_unit(unit_text, Ambient(0.0)).dimension


def _require_single(columns: Sequence[Column]) -> None:
    if len(columns) > 1:
        raise DataError(
            f"columns {columns[0].header!r} and {columns[1].header!r} could both be the input; "
            "pick one by its header with --inputs"
        )


def _matches(columns: Sequence[Column], item: str) -> list[Column]:
    text = item.rpartition("=")[2]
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
    return next((found for test in tests if (found := list(filter(test, columns)))), [])


def _find(columns: Sequence[Column], item: str) -> Column:
    name, _, text = item.rpartition("=")
    if not (found := _matches(columns, item)):
        headers = ", ".join(repr(column.header) for column in columns if column.header)
        raise DataError(f"there is no column {text!r} among {headers}")
    _require_single(found)
    if name:
        return found[0].named(property_name(name))
    if found[0].tagged:
        return found[0].named(found[0].tagged)
    if not found[0].name:
        example = next((n for n in INPUTS if replace(found[0], name=n).has_its_unit), "T")
        raise DataError(f"say which property {text!r} is, as in --inputs '{example}={text},...'")
    return found[0]
