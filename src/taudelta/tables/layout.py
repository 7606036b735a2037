"""Finding the header among a table's first rows, and joining one that takes several rows."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from taudelta.tables.headers import Column, parse_header
from taudelta.tables.numbers import looks_numeric
from taudelta.tables.sources import Row
from taudelta.units.properties import fold_name

_MAX_COLUMNS = 1000


@dataclass(frozen=True)
class Header:
    """`texts` are the header's rows as they stand in the file; the last is on `line`."""

    columns: list[Column]
    line: int
    texts: list[list[str]]
    score: tuple[bool, int]


def cell_texts(cells: Sequence[Any]) -> list[str]:
    """A row's cells as trimmed text, without the empty ones at its end."""
    texts = [str(cell).strip() for cell in cells]
    while texts and not texts[-1]:
        texts.pop()
    return texts


def find_header(rows: Sequence[Row], hints: Collection[str] = ()) -> Header | None:
    """The last row before the first numbers that names two quantities, or two of `hints`."""
    found: tuple[int, list[Column]] | None = None
    has_numbers = False
    for position, (_, cells) in enumerate(rows):
        if found and (has_numbers := _has_numbers(cells, found[1])):
            break
        quantities = _quantities(_parse(cell_texts(cells)), hints)
        if len(quantities) > 1:
            found = position, quantities
    if not found:
        return None
    first = last = found[0]
    names = cell_texts(rows[first][1])
    if first and (joined := _join_names(cell_texts(rows[first - 1][1]), names)):
        first, names = first - 1, joined
    for _, cells in rows[last + 1 : last + 3]:
        below = cell_texts(cells)
        if not (joined := _join_units(names, below) or _join_names(names, below)):
            break
        last, names = last + 1, joined
    columns = _parse(names + [""] * (len(rows[found[0]][1]) - len(names)))
    texts = [cell_texts(cells) for _, cells in rows[first : last + 1]]
    return Header(columns, rows[last][0], texts, (has_numbers, len(_quantities(columns, hints))))


def is_header(cells: Sequence[Any], columns: Sequence[Column]) -> bool:
    """Whether a row among the data gives names or units, as if another table began."""
    texts = cell_texts(cells)
    named = [column for column in _parse(texts) if column.name]
    has_unit = any(column.has_its_unit for column in named)
    if len(named) > 1 and (has_unit or len(named) == sum(map(bool, texts))):
        return True
    return bool(_join_units([column.label for column in columns], texts))


def _parse(texts: Sequence[str]) -> list[Column]:
    return [
        parse_header(text, index) if index < _MAX_COLUMNS else Column(index, text, text)
        for index, text in enumerate(texts)
    ]


def _quantities(columns: Sequence[Column], hints: Collection[str]) -> list[Column]:
    hinted = set(map(fold_name, hints))
    return [
        column
        for column in columns
        if column.name
        or (column.label and column.unit_text and column.header[-1] in ")]")
        or (column.header and hinted & {fold_name(column.header), fold_name(column.label)})
    ]


def _has_numbers(cells: Sequence[Any], columns: Sequence[Column]) -> bool:
    """Whether a row is data. Names without units may be only a title, so they need more proof."""
    count = sum(looks_numeric(cells[c.index]) for c in columns if c.index < len(cells))
    return count >= (1 if any(column.has_its_unit for column in columns) else 2)


def _join_names(upper: list[str], lower: list[str]) -> list[str] | None:
    """Join "Liquid" over "Density", if the two rows together say more than either."""
    if any(map(looks_numeric, upper + lower)):
        return None
    joined, says_more, spanning = [], False, ""
    for top, bottom in zip_longest(upper, lower, fillvalue=""):
        # A merged cell, such as Density over Liquid and Vapor, has its text only at the left.
        spanning = top or spanning
        if not top and re.match(r"(?i)liq|vap|gas", bottom) and not parse_header(bottom).name:
            top = spanning
        parts = [parse_header(text) for text in (top, bottom)]
        both = parse_header(f"{parts[0].label} {bottom}")
        unit = f" [{parts[0].unit_text}]" if parts[0].unit_text and not both.unit_text else ""
        if any(part.name for part in parts) and not both.name:
            return None
        says_more |= bool(top and bottom and both.name)
        joined.append(both.header + unit if top and bottom else top or bottom)
    return joined if says_more else None


def _has_unit(name: str, unit: str) -> bool:
    """Whether a name has a unit already, which the one under it does not contradict."""
    own = parse_header(name).unit_text
    return own is not None and unit in (own, "-")


def _join_units(names: list[str], units: list[str]) -> list[str] | None:
    """Join a row of units to the names over it, if that is what it is."""
    bare = [unit[1:-1] if re.fullmatch(r"\(.*\)|\[.*\]", unit) else unit for unit in units]
    joined = [
        name if not unit or _has_unit(name, unit) else f"{name} [{unit}]"
        for name, unit in zip_longest(names, bare, fillvalue="")
    ]
    in_brackets = sum(unit != text for unit, text in zip(bare, units, strict=True))
    fits = any(
        unit not in ("", "-", "1") and (column.has_its_unit or column.unit_text == unit == "%")
        for column, unit in zip(_parse(joined), bare, strict=False)
    )
    is_units = fits or (in_brackets > 1 and not any(map(looks_numeric, bare)))
    return joined if is_units else None
