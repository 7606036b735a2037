"""Finding the headings and the rows, and asking where they can be read in two ways."""

import re
from dataclasses import dataclass, field
from typing import Any

from taudelta._text import printable
from taudelta.definition.base import MAX_TERMS
from taudelta.errors import DataError
from taudelta.formats.pasted.cells import (
    EMPTY,
    INDEX,
    SKIP,
    groupings,
    is_empty,
    is_number,
    key_of,
    plain,
    with_decimal_points,
)
from taudelta.formats.pasted.terms import BELL, Row, in_place, placements, term_of

_NAMES = (INDEX, "n", "t", "d", "l", "g", "m", *BELL)
_WAY_OUT = (
    "name each column in order with --columns (columns=), from "
    f"{', '.join(_NAMES)} and {SKIP}; the formula is n tau^t delta^d exp(-g delta^l), or "
    "n tau^t delta^d exp(-eta (delta - epsilon)^2 - beta (tau - gamma)^2)"
)
_RETYPE = "put tabs or semicolons between the cells, also around empty ones"


@dataclass
class Pasted:
    """The terms, as a native file has them, and what was assumed or left out."""

    terms: list[dict[str, Any]] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Line:
    number: int
    cells: list[str]
    keys: list[str]
    is_delimited: bool


def read_table(text: str, where: str, columns: str | None = None) -> Pasted:
    """`columns` names the columns in place of the table's own headings."""
    pasted = Pasted()
    if (pointed := with_decimal_points(text)) != text:
        pasted.remarks.append("Commas were read as decimal marks.")
    try:
        lines = _lines(pointed, None if columns is None else _named(columns), pasted.remarks)
        # Digits are taken to be grouped only if some row cannot be read otherwise.
        with_groups = not all(_readings(line, False) for line in lines)
        rows = [_only_reading(line, with_groups) for line in lines]
        _require_sequence(lines, rows)
    except DataError as error:
        raise DataError(printable(f"{where}: {error}")) from None
    pasted.terms = [term_of(row, line.keys) or {} for row, line in zip(rows, lines, strict=True)]
    _remark_on_bells(pasted, rows)
    return pasted


def _named(columns: str) -> list[str]:
    symbols = re.findall(r"[^\s,;]+", plain(columns))
    return _checked([SKIP if s in ("-", SKIP) else key_of(s) for s in symbols], symbols)


def _checked(keys: list[str | None], symbols: list[str]) -> list[str]:
    if "eta" not in keys and {"beta", "gamma", "epsilon"} <= {*keys}:
        keys = ["eta" if key == "alpha" else key for key in keys]
    pairs = list(zip(keys, symbols, strict=True))
    if unknown := [symbol for key, symbol in pairs if key not in (*_NAMES, SKIP)]:
        raise DataError(
            f"what do the columns {', '.join(unknown)} stand for? Where a paper has other symbols, "
            f"its β, γ and ε may have other meanings too; {_WAY_OUT}"
        )
    if twins := [symbol for key, symbol in pairs if key != SKIP and keys.count(key) > 1]:
        raise DataError(
            f"which of the columns {', '.join(twins)} is meant? Put blocks that stand side by "
            f"side one under the other, or {_WAY_OUT}"
        )
    if missing := [key for key in ("n", "t", "d") if key not in keys]:
        raise DataError(f"which column is {' and which '.join(missing)}? {_WAY_OUT.capitalize()}")
    return [key or SKIP for key in keys]


def _split(line: str) -> tuple[list[str], bool]:
    """The cells, and whether a mark parts them, and not only spaces."""
    line = line.strip(" ")
    line = line[1:].removesuffix("|") if line.startswith("|") else line
    for mark in "\t|;&,":
        if line.count(mark) >= 2 and (mark != "," or "." in line or not re.search(r"\d", line)):
            return [cell.strip(' "') for cell in line.split(mark)], True
    return line.split(), False


def _headings(cells: list[str], is_delimited: bool) -> list[str] | None:
    """The symbols, if the line is one of headings."""
    if not is_delimited:  # A PDF sets a subscript apart from its symbol.
        cells = re.sub(r"(?<=\S) ([ikj])\b(?=.* \1\b|$)", r"\1", " ".join(cells)).split()
    while cells and not cells[-1]:
        cells = cells[:-1]
    keys = {key_of(cell) for cell in cells}
    is_terse = all(len(cell) <= 12 and not is_number(cell) for cell in cells) and len(cells) <= 30
    if is_terse and len(keys & {"n", "t", "d"}) >= 2:
        return [cell or INDEX for cell in cells[:1]] + [cell or "(none)" for cell in cells[1:]]
    return None


def _lines(text: str, named: list[str] | None, remarks: list[str]) -> list[_Line]:
    lines, keys, passed = [], named, []
    for number, raw in enumerate(text.splitlines(), 1):
        line = plain(raw[:5000])
        cells, is_delimited = _split(line)
        if is_delimited:
            cells = [
                cell.replace(" ", "") if is_number(cell.replace(" ", "")) else cell
                for cell in cells
            ]
        if "." not in line:
            cells = [re.sub(r"(?<=\d),(?=\d)", ".", cell) for cell in cells]
        if symbols := _headings(cells, is_delimited):
            keys = named or _checked([key_of(symbol) for symbol in symbols], symbols)
        elif re.search(r"\d\.\d+\.\d+\.\d", line):
            raise DataError(
                f"where do the cells of line {number} end? They have run together; copy the "
                f"table from the paper's web page, or {_RETYPE}"
            )
        elif 2 * sum(map(is_number, cells)) > sum(not is_empty(cell) for cell in cells) > 1:
            if keys is None:
                raise DataError(
                    f"what are the columns of line {number}? No headings come before it; {_WAY_OUT}"
                )
            lines.append(_Line(number, cells, keys, is_delimited))
        elif re.search(r"\w", line):
            passed.append(f"line {number}, {raw.strip()[:50]!r}")
    if not 0 < len(lines) <= MAX_TERMS:
        raise DataError(
            f"it has {len(lines)} rows of numbers; paste the headings, and each term on a line"
        )
    remarks += [f"Left out as text: {each}" for each in passed[:10]]
    remarks += [f"Left out as text: {len(passed) - 10} more lines"] * (len(passed) > 10)
    remarks += [f"The columns named {SKIP} are left out."] * (SKIP in (named or ()))
    if all(INDEX not in line.keys and line.cells[0] == str(i) for i, line in enumerate(lines, 1)):
        return [_Line(x.number, x.cells, [INDEX, *x.keys], x.is_delimited) for x in lines]
    return lines


def _readings(line: _Line, with_groups: bool) -> list[Row]:
    if line.is_delimited:
        if (row := in_place(line.cells, line.keys)) and term_of(row, line.keys):
            return [row]
        if not all(line.cells):  # Empty cells were kept, so none can have been lost.
            return []
    ways = [line.cells] if line.is_delimited else list(groupings(line.cells, with_groups))
    # Dashes that give the row a cell for each heading are empty cells, and no minus signs.
    whole = [cells for cells in ways if len(cells) == len(line.keys) and EMPTY in cells]
    for chosen in (whole, ways):
        rows = [row for cells in chosen for row in placements(cells, line.keys)]
        if rows:
            return list({repr(term_of(row, line.keys)): row for row in rows}.values())
    return []


def _only_reading(line: _Line, with_groups: bool) -> Row:
    first, *others = _readings(line, with_groups) or [{}]
    if not first:
        raise DataError(
            f"which term is line {line.number}, {' '.join(line.cells)[:80]!r}? Its cells do not "
            f"make one under the columns {', '.join(line.keys)}; {_RETYPE}, or {_WAY_OUT}"
        )
    if others:
        a, b = (", ".join(f"{k} = {v}" for k, v in row.items()) for row in (first, others[0]))
        raise DataError(f"does line {line.number} mean {a}; or {b}? To say which, {_RETYPE}")
    return first


def _require_sequence(lines: list[_Line], rows: list[Row]) -> None:
    for count, (line, row) in enumerate(zip(lines, rows, strict=True), 1):
        if float(row.get(INDEX, count)) != count:
            raise DataError(
                f"where is term {count}? Line {line.number} is numbered {row[INDEX]}; paste every "
                "row once, and no other table"
            )


def _remark_on_bells(pasted: Pasted, rows: list[Row]) -> None:
    bells = [pair for pair in zip(pasted.terms, rows, strict=True) if pair[0]["type"] == "gaussian"]
    if bells and all(term["eta"] <= 0 and term["beta"] <= 0 for term, _ in bells):
        for term, _ in bells:
            term.update(eta=abs(term["eta"]), beta=abs(term["beta"]))
        pasted.remarks.append(
            "Every eta and beta is negative, so they hold the formula's minus sign; it is removed."
        )
    if any(float(row.get("l", 0)) for _, row in bells):
        pasted.remarks.append("The l = 2 of a Gaussian term is taken as the power of its bracket.")
    if any("beta" not in row for _, row in bells):
        pasted.remarks.append("There is no beta, so the Gaussian terms have no factor in tau.")
