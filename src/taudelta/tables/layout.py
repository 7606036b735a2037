"""Finding the header among a table's first rows, and joining one that takes several rows."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise, zip_longest
from typing import Any

from taudelta.tables.headers import Column, parse_header
from taudelta.tables.numbers import looks_numeric
from taudelta.tables.sources import Row, Spaced
from taudelta.units.properties import fold_name

_MAX_COLUMNS = 1000
_PHASE = re.compile(r"(?i)liq|vap|gas")
_SUMS = r"(?:sub|grand )?-?totals?|sum|summe|mean|average|avg|median|count|std ?dev"
_SUMMARY = re.compile(rf"(?im)^[ \t]*(?:({_SUMS})|min|max|minimum|maximum)[.:]?[ \t]*$")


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


def is_summary(cells: Sequence[Any]) -> bool:
    """Whether a row is labelled as a total, a mean or an extreme of the others."""
    return bool(_SUMMARY.fullmatch(_label(cells)))


def summary_rows(rows: Sequence[Sequence[Any]]) -> list[int]:
    """Where such rows are. Without a total or a mean, "min" and "max" name operating points."""
    labels = [first if type(first := row[0]) is str and first else _label(row) for row in rows]
    if not any(match[1] for match in _SUMMARY.finditer("\n".join(labels))):
        return []
    return [position for position, label in enumerate(labels) if _SUMMARY.fullmatch(label)]


def _label(cells: Sequence[Any]) -> str:
    return next((text for cell in cells if (text := str(cell).strip())), "")


def listed_lines(lines: Sequence[int]) -> str:
    return ", ".join(map(str, lines[:10])) + (", ..." if len(lines) > 10 else "")


def blocks_of(columns: Sequence[Column]) -> list[list[Column]]:
    """The tables that stand side by side, each with any columns that come before the first."""
    headers = [column.header for column in columns]
    repeated = next((c.header for c in columns if c.name and headers.count(c.header) > 1), None)
    starts = [index for index, header in enumerate(headers) if header == repeated]
    blocks = [columns[a:b] for a, b in pairwise([*starts, len(columns)])]
    named = [[c.name for c in block if c.name and not c.is_uncertainty] for block in blocks]
    if not blocks or any(len(names) < 2 or names.count("T") != 1 for names in named):
        return [list(columns)]
    return [[*columns[: starts[0]], *block] for block in blocks]


def find_header(rows: Sequence[Row], hints: Collection[str] = ()) -> Header | None:
    """The last row before the first numbers that names two quantities, or two of `hints`."""
    found: tuple[int, list[Column]] | None = None
    has_numbers = False
    for position, (_, cells) in enumerate(rows):
        if found and (has_numbers := _has_numbers(cells, found[1])):
            break
        quantities = _quantities(_parse(cell_texts(cells)), hints)
        is_units = found and _join_units(cell_texts(rows[found[0]][1]), cell_texts(cells))
        if len(quantities) > 1 and not is_units:
            found = position, quantities
    if not found:
        return None
    first = last = found[0]
    names = cell_texts(rows[first][1])
    named = rows[first][1]
    if first and (joined := _join_names(_in_line(rows[first - 1][1], named) or [], names)):
        first, names = first - 1, joined
    for _, cells in rows[last + 1 : last + 3]:
        below = _in_line(cells, named) or cell_texts(cells)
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


def _in_line(cells: Sequence[Any], names: Sequence[Any]) -> list[str] | None:
    """A row's texts, each at the place of its name; None if spaces leave that place open."""
    if not (isinstance(cells, Spaced) and isinstance(names, Spaced)) or len(cells) >= len(names):
        return cell_texts(cells)
    texts = [""] * len(names)
    for text, (start, end) in zip(cells, cells.spans, strict=True):
        places = [i for i, (low, high) in enumerate(names.spans) if start < high and low < end]
        if len(places) != 1:
            return None
        texts[places[0]] = f"{texts[places[0]]} {text}".strip()
    return cell_texts(texts)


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
        or column.tagged
        or (column.label and column.unit_text and column.header[-1] in ")]")
        or (column.header and hinted & {fold_name(column.header), fold_name(column.label)})
    ]


def _has_numbers(cells: Sequence[Any], columns: Sequence[Column]) -> bool:
    """Whether a row is data. Names without units may be only a title, so they need more proof."""
    count = sum(looks_numeric(cells[c.index]) for c in columns if c.index < len(cells))
    return count >= (1 if any(column.unit_fits for column in columns) else 2)


def _join_names(upper: list[str], lower: list[str]) -> list[str] | None:
    """Join "Liquid" over "Density", if the two rows together say more than either."""
    if any(map(looks_numeric, upper + lower)):
        return None
    joined, says_more, spanning = [], False, ""
    for index, (top, bottom) in enumerate(zip_longest(upper, lower, fillvalue="")):
        # A merged cell, such as Density over Liquid and Vapor, has its text only at the left.
        spanning = top or spanning
        if not top and _PHASE.match(bottom) and not parse_header(bottom).name:
            top = spanning
        elif not top and bottom and _is_phase(spanning):  # Liquid over rho and cp.
            following = next(filter(None, upper[index:]), "")
            is_between = _is_phase(following) and _is_liquid(spanning) > _is_liquid(following)
            top = spanning if lower.count(bottom) > 1 or is_between else ""
        parts = [parse_header(text) for text in (top, bottom)]
        both = parse_header(f"{parts[0].label} {bottom}")
        unit = f" [{parts[0].unit_text}]" if parts[0].unit_text and not both.unit_text else ""
        if any(part.name for part in parts) and not both.name:
            return None
        says_more |= bool(top and bottom and both.name)
        joined.append(both.header + unit if top and bottom else top or bottom)
    return joined if says_more else None


def _is_phase(text: str) -> bool:
    return bool(_PHASE.search(text)) and not parse_header(text).name


def _is_liquid(text: str) -> bool:
    return "liq" in text.lower()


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
        unit not in ("", "-", "1") and (column.unit_fits or column.unit_text == unit == "%")
        for column, unit in zip(_parse(joined), bare, strict=False)
    )
    is_units = fits or (in_brackets > 1 and not any(map(looks_numeric, bare)))
    return joined if is_units else None
