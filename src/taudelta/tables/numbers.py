"""Reading cells as numbers, whichever decimal mark and thousands separator they use."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from taudelta.errors import DataError
from taudelta.tables.sources import Percentage

_OTHER = {".": ",", ",": "."}
_PLAIN = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eEdD][+-]?\d+)?")
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([., '’])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d*))?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_MISSING = {
    "", "-", "--", "---", "----", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none",
    "undefined", "subcooled", "superheated", "supercritical", "infinite",
}  # fmt: skip
_MAX_LENGTH = 50
_EVIDENCE_CELLS = 2000


def is_missing(cell: Any) -> bool:
    """Whether a cell is empty, or says that there is no value."""
    return isinstance(cell, str) and cell.strip().lower() in _MISSING


def looks_numeric(cell: Any) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, int | float) and not isinstance(cell, bool)
    text = _clean(cell)
    return bool(_PLAIN.fullmatch(text) or _GROUPED.fullmatch(text))


def _clean(cell: str) -> str:
    if len(cell := cell.strip()) > _MAX_LENGTH:
        return ""
    # NFKC makes full-width digits plain, but it would also turn 10³ into 103.
    if cell.isascii() or re.search("[²³¹⁰-₟①-⓿]", cell):
        return cell
    return re.sub("[−–]", "-", unicodedata.normalize("NFKC", cell))


class NumberFormat:
    """A file's decimal mark, learnt from its cells. 1,234 alone does not show it; 1,5 does."""

    def __init__(self, delimiter: str | None, decimal: str | None = None) -> None:
        marks = {None: None, ".": ".", "point": ".", ",": ",", "comma": ","}
        if decimal not in marks:
            raise DataError(f"the decimal mark is point or comma, not {decimal!r}")
        self._given = marks[decimal]
        # Semicolons are the sign of a locale in which 1.234 may be a thousand.
        self._usual = None if delimiter == ";" else "."
        self._decimals: Counter[str] = Counter()
        self._separators = {_OTHER[self._given]} if self._given else set()

    @property
    def decimal(self) -> str | None:
        """The decimal mark, or None while nothing shows it."""
        points, commas = self._decimals["."], self._decimals[","]
        if self._given or not (points or commas):
            return self._given or self._usual
        return "." if points > commas else "," if commas > points else None

    def learn(self, cells: Sequence[Any]) -> None:
        """Take evidence from a column: from its start only, if that settles the matter."""
        for position, cell in enumerate(cells):
            if position > _EVIDENCE_CELLS and self.decimal:
                return
            if not isinstance(cell, str) or ("." not in cell and "," not in cell):
                continue
            if _EITHER.fullmatch(text := _clean(cell.removesuffix("%"))):
                continue
            if _PLAIN.fullmatch(text):
                self._decimals["." if "." in text else ","] += 1
            elif match := _GROUPED.fullmatch(text):
                self._decimals[match[3] or _OTHER[match[2]]] += 1
                self._separators.add(match[2])

    def read_all(self, cells: Sequence[Any]) -> np.ndarray | None:
        """A column of plain numbers, quickly, or None if a cell needs a closer look."""
        kinds = set(map(type, cells))
        if self.decimal != "." or kinds - {str, float, int}:
            return None
        try:
            values = np.fromiter(map(float, cells), float, len(cells))
        except (ValueError, OverflowError):
            return None
        is_plain = np.isfinite(values).all() and "_" not in "".join(
            cells if kinds == {str} else map(str, cells)
        )
        return values if is_plain else None

    def read(self, cell: Any) -> float:
        """A cell's value, or NaN. One that has two readings is an error."""
        if not isinstance(cell, str):
            is_number = looks_numeric(cell) and abs(cell) < 1e308
            return math.nan if not is_number else cell if type(cell) is Percentage else float(cell)
        text = _clean(cell)
        if text.endswith("%") and text.count("%") == 1:
            return Percentage(self.read(text[:-1]) / 100)
        if either := _EITHER.fullmatch(text):
            return self._read_either(text, either[1])
        if match := _GROUPED.fullmatch(text):
            mark = match[3] or _OTHER.get(match[2])
            text = f"{match[1].replace(match[2], '')}.{match[4] or ''}"
        elif _PLAIN.fullmatch(text):
            mark = next((mark for mark in _OTHER if mark in text), None)
            text = text.replace(",", ".").lower().replace("d", "e")
        else:
            return math.nan
        if self._given and mark and mark != self._given:
            raise DataError(f"{cell!r} does not have the decimal mark given, {self._given!r}")
        return value if math.isfinite(value := float(text)) else math.nan

    def _read_either(self, text: str, mark: str) -> float:
        small, large = text.replace(mark, "."), text.replace(mark, "")
        if mark == self.decimal and (self._given or mark not in self._separators):
            return float(small)
        if _OTHER[mark] == self.decimal and mark in self._separators:
            return float(large)
        raise DataError(
            f"{text!r} is ambiguous: with a decimal mark it is {small}, with a thousands separator "
            f"{large}; say which mark is the decimal one with --decimal point or --decimal comma"
        )
