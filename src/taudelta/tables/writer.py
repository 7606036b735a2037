"""Writing tables as CSV, TSV, xlsx or aligned text. Users' text is written as text."""

import csv
import math
import os
import re
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any

import numpy as np
import orjson

from taudelta._extras import require
from taudelta._files import atomic_output, require_writable
from taudelta._text import printable
from taudelta.errors import DataError
from taudelta.tables.aligned import aligned
from taudelta.tables.numbers import looks_numeric
from taudelta.tables.sources import Percentage


class Columns(Sequence[Sequence[Any]]):
    """Rows that are held as columns, each a list or an array of floats; CSV takes them in bulk."""

    def __init__(self, columns: Sequence[Any]) -> None:
        self.columns = columns

    def __len__(self) -> int:
        return len(self.columns[0])

    def __getitem__(self, index: Any) -> Any:
        return list(self)[index]

    def __iter__(self) -> Iterator[Sequence[Any]]:
        lists = (each.tolist() if isinstance(each, np.ndarray) else each for each in self.columns)
        return zip(*lists, strict=True)


#: Takes the next rows. The first of the first call is the header. NaN leaves a cell empty.
Write = Callable[[Sequence[Sequence[Any]]], None]

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
_FORMULA_STARTS = frozenset("=+-@＝＋－＠")
# A cell that could be taken for a formula, but for a plain negative number.
_UNPLAIN_START = re.compile(r"\n[-+=@ ](?!(?<=-)[0-9]{1,20}(?:[.,][0-9]{0,20})?$)", re.MULTILINE)
_POWERS_OF_TEN = np.array([float(10**power) for power in range(20)])
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SHEET_ROWS, _CELL_LENGTH = 1_048_576, 32_767


@dataclass(frozen=True)
class Dialect:
    """How a CSV file is written. Without a byte-order mark, Excel misreads text beyond ASCII."""

    delimiter: str = ","
    decimal: str = "."
    bom: bool = False
    comments: bool = False


def require_table_output(path: str | os.PathLike[str], overwrite: bool) -> None:
    """Refuse, before any work is done, an output that `write_table` would refuse."""
    if str(path) == "-":
        return
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise DataError(f"cannot write a table as {path}; end the name in .csv, .tsv or .xlsx")
    require_writable(path, overwrite)


@contextmanager
def write_table(
    path: str | os.PathLike[str] | None,
    overwrite: bool = False,
    dialect: Dialect | None = None,
    about: Mapping[str, str] | None = None,
) -> Iterator[Write]:
    """Write the format of the name's ending. On standard output, "-" is CSV and None is text.

    `about` is the title of text and a second sheet of a workbook. CSV has it as `comments` only.
    """
    dialect, about = dialect or Dialect(), about or {}
    if path is None:
        yield aligned(about)
        return
    if str(path) == "-":
        if hasattr(sys.stdout, "reconfigure") and not sys.stdout.isatty():
            sys.stdout.reconfigure(encoding="utf-8")  # A code page would lose users' text.
        yield _delimited(sys.stdout, dialect, about)
        return
    require_table_output(path, overwrite)
    suffix = Path(path).suffix.lower()
    with atomic_output(path, overwrite) as scratch:
        if suffix == ".xlsx":
            with _workbook(scratch, about) as write:
                yield write
            return
        if suffix != ".csv":
            dialect = replace(dialect, delimiter="\t")
        with scratch.open(
            "w", encoding="utf-8-sig" if dialect.bom else "utf-8", newline=""
        ) as file:
            yield _delimited(file, dialect, about)


def _delimited(file: IO[str], dialect: Dialect, about: Mapping[str, str]) -> Write:
    for key, value in about.items() if dialect.comments else ():
        # A spreadsheet starts a cell, and so perhaps a formula, after any delimiter.
        file.write(re.sub('[,;"] ?', " ", printable(f"# {key}: {value}")) + "\n")
    writer = csv.writer(file, delimiter=dialect.delimiter, lineterminator="\n")
    is_terminal = file.isatty()
    plain = bytes({10, *range(32, 127)} - {*f'"{dialect.delimiter}'.encode()})

    def text(cell: Any) -> str:
        if isinstance(cell, float):
            if isinstance(cell, Percentage):
                return f"{text(100 * cell)}%"
            return f"{cell:.15g}".replace(".", dialect.decimal) if cell == cell else ""
        # Some versions of Python leave a lone CR unquoted, and it would start a new row.
        cell = printable(str(cell)) if is_terminal else str(cell).replace("\r\n", "\n")
        cell = cell.replace("\r", "\n")
        is_formula = cell.lstrip()[:1] in _FORMULA_STARTS and len(cell) > 1
        return f"'{cell}" if is_formula and not looks_numeric(cell.removesuffix("%")) else cell

    def plain_column(cells: Any) -> Sequence[str] | None:
        """As `text` of each cell, if none needs quotes or a closer look."""
        if isinstance(cells, np.ndarray) and cells.dtype == float:
            return None if dialect.decimal == dialect.delimiter else _digits(cells, dialect.decimal)
        cells = cells.tolist() if isinstance(cells, np.ndarray) else cells
        try:
            joined = "\n" + "\n".join(cells)
        except TypeError:
            return None
        is_plain = joined.count("\n") == len(cells) and not _UNPLAIN_START.search(joined)
        return (
            cells
            if is_plain and not joined.encode("utf-8", "replace").translate(None, plain)
            else None
        )

    def quoted(cell: Any) -> str:
        """As the csv module has it."""
        cell = text(cell)
        needs_quotes = dialect.delimiter in cell or '"' in cell or "\n" in cell
        return '"' + cell.replace('"', '""') + '"' if needs_quotes else cell

    def write(rows: Sequence[Sequence[Any]]) -> None:
        if isinstance(rows, Columns) and len(rows.columns) > 1 and len(rows):
            columns = (plain_column(each) or list(map(quoted, each)) for each in rows.columns)
            file.write("\n".join(map(dialect.delimiter.join, zip(*columns, strict=True))) + "\n")
        else:
            writer.writerows(map(text, row) for row in rows)

    return write


@np.errstate(all="ignore")
def _digits(values: np.ndarray, decimal: str) -> list[str]:
    """As "%.15g", and empty for NaN: rounded to 15 digits, a double's shortest form has no more."""
    size = np.abs(values)
    is_usual = (size >= 1e-4) & (size < 1e14)
    scale = _POWERS_OF_TEN[14 - np.floor(np.log10(np.where(is_usual, size, 1))).astype(int)]
    scaled = np.where(is_usual, values, np.nan) * scale
    rounded = np.rint(scaled)
    listed = orjson.dumps(rounded / scale, option=orjson.OPT_SERIALIZE_NUMPY)[1:-1] + b","
    texts = listed.replace(b".0,", b",").replace(b"null", b"").replace(b",", b" ").decode()
    cells = (texts if decimal == "." else texts.replace(".", decimal)).split(" ")[:-1]
    others = np.flatnonzero((values == values) & ~is_usual)
    for index, value in zip(others.tolist(), values[others].tolist(), strict=True):
        cells[index] = f"{value:.15g}".replace(".", decimal)
    return cells


@contextmanager
def _workbook(path: Path, about: Mapping[str, str]) -> Iterator[Write]:
    openpyxl = require("openpyxl", "excel")
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("taudelta")
    sheet.freeze_panes = "A2"
    count = 0
    if about:
        notes = book.create_sheet("about")
        notes.column_dimensions["A"].width, notes.column_dimensions["B"].width = 18, 60
        for pair in about.items():
            notes.append([_sheet_cell(openpyxl, notes, text) for text in pair])

    def write(rows: Sequence[Sequence[Any]]) -> None:
        nonlocal count
        for number, header in enumerate(() if count else rows[0], 1):
            letter = openpyxl.utils.get_column_letter(number)
            sheet.column_dimensions[letter].width = min(max(len(header), 11), 40) + 2
        if (count := count + len(rows)) > _SHEET_ROWS:
            raise DataError(f"a sheet holds at most {_SHEET_ROWS:,} rows; write a .csv file")
        for row in rows:
            sheet.append([_sheet_cell(openpyxl, sheet, value) for value in row])

    try:
        yield write
    finally:
        book.save(path)  # Only saving removes openpyxl's own temporary file.


def _sheet_cell(openpyxl: Any, sheet: Any, value: Any) -> Any:
    if isinstance(value, Percentage):
        cell = openpyxl.cell.WriteOnlyCell(sheet, float(value))
        cell.number_format = "0.00%"
        return cell
    if isinstance(value, float) and not math.isfinite(value):
        value = "" if math.isnan(value) else str(value)
    if not isinstance(value, str):
        return value
    if len(value) > _CELL_LENGTH:
        raise DataError(f"a sheet's cell holds at most {_CELL_LENGTH:,} letters; write a .csv file")
    cell = openpyxl.cell.WriteOnlyCell(sheet, _NOT_IN_XML.sub(" ", value))
    cell.data_type = "s"
    return cell if value else None
