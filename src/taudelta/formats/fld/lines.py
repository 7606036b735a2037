"""The numbered lines of a file, and a cursor that reads numbers from them or says what is wrong."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from pydantic import ValidationError

from taudelta.definition.base import MAX_TERMS
from taudelta.errors import FluidFileError
from taudelta.formats.fld import fortran

MAX_LINES = 100_000
MAX_LINE_LENGTH = 10_000

# What a PDF or a word processor makes of spaces and minus signs.
_TYPESET = str.maketrans(
    dict.fromkeys("\t\v\f\xa0\u202f\u205f\u3000", " ")
    | dict.fromkeys(map(chr, range(0x2000, 0x200B)), " ")
    | dict.fromkeys("\xad\u2010\u2011\u2012\u2013\u2014\u2212\ufe63\uff0d", "-")
    | dict.fromkeys("\x1a\u200b\u200c\u200d\u200e\u200f\u2060\ufeff", "")
)
_LINE_END = re.compile("\r\r\n|\r\n|[\r\n\x85\u2028\u2029]")
_SPARE_ZERO = re.compile(r"0(\.0*)?([de][-+]?0+)?", re.IGNORECASE)


class Line(NamedTuple):
    number: int
    text: str

    @property
    def value(self) -> str:
        """The text before the comment."""
        return self.text.partition("!")[0].strip()

    @property
    def comment(self) -> str:
        return self.text.partition("!")[2].strip()

    @property
    def is_data(self) -> bool:
        return self.text.lstrip()[:1] not in ("", "!", "?", ":")


def error_at(where: str, number: int, problem: str) -> FluidFileError:
    return FluidFileError(f"{where}, line {number}: {problem}")


def quoted(text: str) -> str:
    """A piece of the file, made fit for a message."""
    text = " ".join(text.split())
    return repr(text if len(text) <= 50 else f"{text[:47]}...")


def split_lines(text: str, where: str) -> list[Line]:
    pieces = _LINE_END.split(text, maxsplit=MAX_LINES)
    if len(pieces) > MAX_LINES:
        raise FluidFileError(f"{where}: over {MAX_LINES:,} lines is too long for an FLD file")
    lines = []
    for number, piece in enumerate(pieces, start=1):
        if len(piece) > MAX_LINE_LENGTH:
            raise error_at(where, number, f"a line may have {MAX_LINE_LENGTH:,} characters at most")
        lines.append(Line(number, piece.lstrip("\f").translate(_TYPESET).rstrip()))
    while lines and not lines[-1].text:
        lines.pop()
    is_double_spaced = not any(line.text for line in lines[1::2])
    return lines[::2] if is_double_spaced else lines


class Cursor:
    """Reads the data lines of one block in turn, passing over comments and blank lines."""

    def __init__(self, lines: Sequence[Line], where: str, name: str, start: Line) -> None:
        self.where = where
        self.name = name
        self.line = start
        self._lines = lines
        self._position = 0
        self._declared = ""

    def error(self, problem: str) -> FluidFileError:
        """An error at the line that was read last."""
        return error_at(self.where, self.line.number, problem)

    @contextmanager
    def checked(self) -> Iterator[None]:
        """Turn a value that a term or curve rejects into an error at the line in hand."""
        try:
            yield
        except ValidationError as error:
            first = error.errors()[0]
            field = "".join(f"{part}: " for part in first["loc"][-1:])
            problem = first["msg"].removeprefix("Value error, ").replace("Input should", "must")
            raise self.error(f"in {self.name}, {field}{problem}") from None
        except ArithmeticError:
            raise self.error(f"in {self.name}, a number is too large or too small") from None

    def word(self, what: str) -> str:
        return self._next(what).value.split()[0]

    def skip(self, count: int, what: str) -> None:
        """Pass over lines whose numbers are not used."""
        for _ in range(count):
            self._words(1, what)

    def numbers(self, what: str, *units: int) -> list[float]:
        """A line with one number for each unit, in SI. Spare zeros may follow."""
        words = self._words(len(units), what)
        if not all(_SPARE_ZERO.fullmatch(word) for word in words[len(units) :]):
            raise self._unexpected(what)
        return [self._parse(word, unit) for word, unit in zip(words, units, strict=False)]

    def number(self, what: str, unit: int = 0) -> float:
        return self.numbers(what, unit)[0]

    def positive(self, what: str, *units: int) -> list[float]:
        values = self.numbers(what, *units)
        if min(values) <= 0:
            raise self.error(f"{what} must be above zero, but found {quoted(self.line.value)}")
        return values

    def any_numbers(self, what: str) -> list[float]:
        return [self._parse(word) for word in self._words(1, what)]

    def counts(self, known: int) -> list[int]:
        """A line of counts, padded with zeros. Only the first `known` may be other than zero."""
        values = self.any_numbers("the term counts")
        if any(value < 0 or not value.is_integer() for value in values):
            raise self._unexpected("the term counts, which are whole numbers")
        if max(values) > MAX_TERMS:
            raise self.error(f"{max(values):.0f} terms are too many; the limit is {MAX_TERMS:,}")
        for place, value in enumerate(values[known:], start=known + 1):
            if value:
                raise self.error(
                    f"count number {place} is {value:.0f}, but only the first {known} have a known"
                    f" meaning in {self.name}; such terms cannot be read"
                )
        self._declared = (
            f"; check the term counts on line {self.line.number} ({quoted(self.line.value)})"
        )
        return [int(value) for value in (values + [0.0] * known)[:known]]

    def rows(self, count: int, width: int, kind: str) -> Iterator[list[float]]:
        """Rows of `width` numbers. One spare column is allowed if it is 0 or 1 in every row."""
        widths = set()
        for index in range(1, count + 1):
            what = f"{kind} {index} of {count}, a row of {width} numbers"
            row = [self._parse(word) for word in self._words(width, what)]
            widths.add(len(row))
            if len(widths) > 1 or row[width:] not in ([], [0], [1]):
                raise self._unexpected(what)
            yield row[:width]

    def finish(self) -> None:
        """Refuse rows that the counts leave over. A legend in words may follow the last row."""
        for line in self._lines[self._position :]:
            if not line.text:
                return
            if line.is_data and fortran.leading_numbers(line.text)[0]:
                self.line = line
                raise self._unexpected("no more rows")

    def _next(self, what: str) -> Line:
        while self._position < len(self._lines):
            line = self._lines[self._position]
            self._position += 1
            if line.is_data:
                self.line = line
                return line
        raise self.error(f"{self.name} ends here; expected {what}{self._declared}")

    def _words(self, least: int, what: str) -> list[str]:
        line = self._next(what)
        if comma := fortran.decimal_comma(line.text):
            raise self.error(
                f"{quoted(comma)} may be one number or two; write a decimal point, or a space"
            )
        words, rest = fortran.leading_numbers(line.text)
        if len(words) < least:
            raise self._unexpected(what, rest if words else "")
        return words

    def _parse(self, word: str, unit: int = 0) -> float:
        value = fortran.parse(word, unit)
        if not math.isfinite(value):
            raise self.error(f"the number {quoted(word)} is too large")
        return value

    def _unexpected(self, what: str, bad_word: str = "") -> FluidFileError:
        advice = f"; {quoted(bad_word)} is not a number" if bad_word else self._declared
        return self.error(
            f"in {self.name}, expected {what}, but found {quoted(self.line.value)}{advice}"
        )
