"""The rows of a text file or a workbook, before anything is known of their meaning."""

import codecs
import csv
import io
import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cache, partial
from typing import IO, Any

import numpy as np

from taudelta._extras import require
from taudelta._text import decode, encoding_of, is_doubtful, is_garbled
from taudelta.errors import DataError

Row = tuple[int, list[Any]]  # The line's number, and its cells.

_START_BYTES = 1 << 16
_UNDECODED = re.compile("[\udc80-\udcff]")
_DELIMITERS = ("\t", ";", ",", "|", " ")
_SPACED_CELL = re.compile(r'"[^"]*"|[(\[]\S*(?: \S+?)??[)\]](?!\S)|\S+')


class Percentage(float):
    """A workbook's number that is shown as a percentage: 0.5 for 50 %."""


class Unsaved(str):
    """A workbook's formula whose value was not saved."""


class Spaced(list[str]):
    """The cells of a line that spaces part, with where each starts and ends."""

    spans: list[tuple[int, int]]


@dataclass(frozen=True)
class Source:
    """One way to read a file: a sheet of a workbook, or text parted by one delimiter."""

    rows: Callable[[], Iterator[Row]]
    progress: Callable[[int], float]
    delimiter: str | None = None
    sheet: str | None = None
    needs_bom: bool = True


def sources(file: IO[bytes], stack: ExitStack, encoding: str | None) -> list[Source]:
    """The ways to read a file, which is told by its content."""
    start = file.read(_START_BYTES)
    if start.startswith(b"PK\x03\x04"):
        if encoding:
            warnings.warn("--encoding is not used: a workbook states its own", stacklevel=2)
        return _sheets(file, stack)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise DataError("this is an old or encrypted workbook; save it as xlsx or CSV")
    codec = _checked(encoding) if encoding else encoding_of(start)
    size = max(file.seek(0, io.SEEK_END), 1)
    # Lines that turn out not to be UTF-8 are decoded one by one.
    is_open = not encoding and codec in ("utf-8", "cp1252")
    first_try, errors = ("utf-8", "surrogateescape") if is_open else (codec, "strict")
    text = stack.enter_context(io.TextIOWrapper(file, first_try, errors, newline=""))
    lines = partial(_lines, text)
    declared = re.fullmatch(r'(?i)"?sep=(.)"?[,; \t]*[\r\n]*', next(lines(), ""))
    needs_bom = codec != "utf-8" or start.startswith(codecs.BOM_UTF8)
    return [
        Source(partial(_split, lines, mark), lambda _: file.tell() / size, mark, None, needs_bom)
        for mark in ([declared[1]] if declared and declared[1] != '"' else _DELIMITERS)
    ]


def is_frame(data: Any) -> bool:
    """Whether it is a DataFrame of pandas or polars, or a dict of columns."""
    if isinstance(data, Mapping):
        return all(isinstance(column, list | tuple) or np.ndim(column) for column in data.values())
    return hasattr(data, "columns")


def frame_source(frame: Any) -> Source:
    """Its lines count as in a file."""
    if any(getattr(getattr(frame, "index", None), "names", ())):
        frame = frame.reset_index()
    if hasattr(frame, "iloc"):  # Its headers may repeat.
        headers, filled = list(frame.columns), frame.astype(object).where(frame.notna(), None)
        body = filled.to_numpy().tolist()
    else:
        headers = list(frame if isinstance(frame, Mapping) else frame.columns)
        try:
            body = list(zip(*(np.array(frame[h], object).tolist() for h in headers), strict=True))
        except (TypeError, ValueError):
            raise DataError("the columns must be lists of one length") from None
    levels = [header if isinstance(header, tuple) else (header,) for header in headers]
    rows = [*zip(*levels, strict=False), *body]
    cells = [["" if cell is None or cell != cell else cell for cell in row] for row in rows]
    return Source(lambda: iter(enumerate(map(list, cells), 1)), partial(_share, len(rows)))


def _checked(encoding: str) -> str:
    try:
        "".encode(encoding)
    except LookupError:
        raise DataError(f"unknown encoding {encoding!r}; try one like cp1251 or gbk") from None
    return codecs.lookup(encoding).name


def _lines(text: io.TextIOWrapper) -> Iterator[str]:
    text.seek(0)
    advice = "save the file as UTF-8, or name its code page with --encoding (cp1251, gbk, ...)"
    try:
        for number, line in enumerate(text, 1):
            if not line.isascii() and _UNDECODED.search(line):
                line = decode(line.encode("utf-8", "surrogateescape"))
                if is_garbled(line):
                    raise DataError(f"line {number} is in an unknown encoding; {advice}")
                if is_doubtful(line):
                    warnings.warn(f"text read as Windows-1252; if wrong, {advice}", stacklevel=1)
            yield line.lstrip("\ufeff")
    except UnicodeError:
        raise DataError(f"the text is not in the encoding {text.encoding}; {advice}") from None


def _split(lines: Callable[[], Iterator[str]], delimiter: str) -> Iterator[Row]:
    if delimiter == " ":
        yield from enumerate(map(_split_at_spaces, lines()), 1)
        return
    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and any(_holds_rows(cell, delimiter) for cell in cells):
                raise DataError(f'line {line} opens a quote (") that it does not close')
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise DataError(f'line {line}: {error}; is a quote (") left open?') from None


def _holds_rows(cell: str, delimiter: str) -> bool:
    """Whether a cell of several lines has swallowed rows of numbers."""
    return any(
        sum(bool(re.fullmatch(r"[ +-]*\d[\d.,eE+ -]*", part)) for part in line.split(delimiter)) > 1
        for line in cell.splitlines()[1:]
    )


def _split_at_spaces(line: str) -> Spaced:
    """Split at spaces, but keep a unit in brackets with the name before it."""
    cells = Spaced()
    cells.spans = []
    line = re.sub(r"^#(?= +[^\d\s])", " ", line).expandtabs()
    for match in _SPACED_CELL.finditer(line):
        if match[0][0] in "([" and cells and cells[-1][-1:] not in ")]":
            cells[-1] += f" {match[0]}"
            cells.spans[-1] = cells.spans[-1][0], match.end()
        else:
            cells.append(match[0].strip('"'))
            cells.spans.append(match.span())
    return cells


def _sheets(file: IO[bytes], stack: ExitStack) -> list[Source]:
    openpyxl = require("openpyxl", "excel")

    @cache
    def book(data_only: bool) -> Any:
        try:
            with warnings.catch_warnings(action="ignore"):  # They are about styles and extensions.
                found = openpyxl.load_workbook(file, read_only=True, data_only=data_only)
        except Exception as error:  # openpyxl has no error class of its own for a damaged file.
            raise _unreadable(error) from None
        stack.callback(found.close)
        return found

    def formulas(title: str) -> Iterator[Row]:
        (sheet := book(False)[title]).reset_dimensions()
        yield from enumerate(sheet.values, 1)

    return [
        Source(
            partial(_sheet_rows, sheet, formulas),
            partial(_share, sheet.max_row or 0),
            sheet=sheet.title,
        )
        for sheet in sorted(book(True).worksheets, key=lambda sheet: sheet.sheet_state != "visible")
    ]


def _share(total: int, line: int) -> float:
    return line / total if line <= total else 0.0


def _sheet_rows(sheet: Any, formulas: Callable[[str], Iterator[Row]]) -> Iterator[Row]:
    """The sheet's formulas are read only as far as there is a cell without a value."""
    sheet.reset_dimensions()  # Some programs record too small a size, which would cut rows off.
    written = formulas(sheet.title)
    try:
        for line, cells in enumerate(sheet.iter_rows(), 1):
            values = [_value(cell) for cell in cells]
            # A cell that is not in the file at all has no row.
            if blank := [
                index
                for index, cell in enumerate(cells)
                if cell.value is None and cell.data_type == "n" and hasattr(cell, "row")
            ]:
                typed = next(row for number, row in written if number == line)
                for index in (index for index in blank if typed[index] is not None):
                    values[index] = Unsaved(getattr(typed[index], "text", typed[index]))
            yield line, values
    except Exception as error:
        raise _unreadable(error) from None


def _value(cell: Any) -> Any:
    if cell.value is None:
        return ""
    # A % in quotes or after a backslash is only a label, and does not scale the number.
    if cell.data_type == "n" and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
        return Percentage(cell.value)
    return cell.value


def _unreadable(error: Exception) -> DataError:
    return DataError(f"this is not a readable xlsx workbook ({error}); save it as xlsx or CSV")
