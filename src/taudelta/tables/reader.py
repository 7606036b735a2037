"""The one reader of tables: CSV, TSV and xlsx, in chunks of rows."""

import math
import os
import shutil
import sys
import tempfile
import warnings
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from itertools import dropwhile, islice
from operator import itemgetter
from pathlib import Path
from typing import IO, Any

import numpy as np

from taudelta._text import printable
from taudelta.errors import DataError
from taudelta.tables.headers import Column
from taudelta.tables.layout import Header, cell_texts, find_header, is_header
from taudelta.tables.numbers import NumberFormat, is_missing
from taudelta.tables.sources import (
    Percentage,
    Row,
    Source,
    Unsaved,
    frame_source,
    is_frame,
    sources,
)
from taudelta.units import Unit

CHUNK_ROWS = 20_000
_HEAD_ROWS = 200
_UNSAVED = "is a formula with no saved value; open the workbook in a spreadsheet, and save it"


@dataclass(frozen=True)
class Chunk:
    """Rows of a table, each at least as wide as its header.

    `values` has the SI values by column index, NaN where there is none. `faults` says what is
    wrong, by position and column index (None for the whole row); an empty cell is no fault.
    `columns` has the same cells as `rows`, if all of them are as wide as the header.
    """

    lines: list[int]
    rows: list[list[Any]]
    values: dict[int, np.ndarray]
    faults: dict[tuple[int, int | None], str]
    columns: list[tuple[Any, ...]]

    def faults_in(self, columns: Iterable[Column]) -> dict[int, str]:
        """By position, the first fault of the whole row or of these cells."""
        indices = {None, *(column.index for column in columns)}
        return {at: text for (at, i), text in reversed(self.faults.items()) if i in indices}

    def without(self, positions: Collection[int]) -> "Chunk":
        kept = sorted({*range(len(self.rows))} - {*positions})
        moved = {old: new for new, old in enumerate(kept)}
        return Chunk(
            [self.lines[at] for at in kept],
            [self.rows[at] for at in kept],
            {index: values[kept] for index, values in self.values.items()},
            {(moved[at], i): text for (at, i), text in self.faults.items() if at in moved},
            [tuple(column[at] for at in kept) for column in self.columns],
        )


class Table:
    """An open table: its columns, and its rows on demand."""

    def __init__(self, source: Source, header: Header, decimal: str | None) -> None:
        self.source = source
        self.columns = header.columns
        self.numbers = NumberFormat(source.delimiter, decimal)
        self._header = header

    def chunks(self, wanted: Sequence[tuple[Column, Unit]]) -> Iterator[Chunk]:
        """The rows that are not empty, with the `wanted` columns read from their units into SI."""
        for _, unit in wanted:
            unit.warn_of_doubt()
        rows = dropwhile(lambda row: row[0] <= self._header.line, self.source.rows())
        while block := list(islice(rows, CHUNK_ROWS)):
            if not (block := _filled_among(block)):
                continue
            chunk = self._read(block, wanted)
            no_number = np.all([np.isnan(values) for values in chunk.values.values()], axis=0)
            dropped = {
                at for at in np.flatnonzero(no_number).tolist() if self._is_no_data(*block[at])
            }
            if dropped:
                chunk = chunk.without(dropped)
            if chunk.rows:
                yield chunk

    def _read(self, block: list[Row], wanted: Sequence[tuple[Column, Unit]]) -> Chunk:
        width, delimiter = len(self.columns), self.source.delimiter
        chunk = Chunk([line for line, _ in block], [cells for _, cells in block], {}, {}, [])
        for position, cells in enumerate(() if {*map(len, chunk.rows)} == {width} else chunk.rows):
            if len(cells) != width:
                count = len(cell_texts(cells))
                if (count > width and delimiter) or (count < width and delimiter == " "):
                    chunk.faults[position, None] = _ragged(count, width, delimiter)
                chunk.rows[position] = cells[: max(count, width)] + [""] * (width - len(cells))
        columns = [tuple(map(itemgetter(index), chunk.rows)) for index in range(width)]
        if {*map(len, chunk.rows)} == {width}:
            chunk.columns.extend(columns)
        by_column = [columns[column.index] for column, _ in wanted]
        for entries in by_column:
            self.numbers.learn(entries)
        for (column, unit), entries in zip(wanted, by_column, strict=True):
            values = self.numbers.read_all(entries)
            if values is None:
                values = np.array(
                    [self._cell(chunk, at, column, unit) for at in range(len(entries))]
                )
            with np.errstate(over="ignore"):
                chunk.values[column.index] = unit.to_si(values)
        return chunk

    def _cell(self, chunk: Chunk, position: int, column: Column, unit: Unit) -> float:
        cell = chunk.rows[position][column.index]
        try:
            value = self.numbers.read(cell)
        except DataError as error:
            raise DataError(f"line {chunk.lines[position]}, {column.header!r}: {error}") from None
        if isinstance(value, Percentage):
            value = math.nan if any(unit.dimension) else value / unit.scale
        if math.isnan(value) and not is_missing(cell):
            fault = f"{str(cell)[:40]!r} in column {column.header!r} "
            fault += _UNSAVED if isinstance(cell, Unsaved) else "is not a number"
            chunk.faults[position, column.index] = fault
        return value

    def _is_no_data(self, line: int, cells: list[Any]) -> bool:
        """Whether a row without numbers is a comment, a rule, or the same header again."""
        texts = cell_texts(cells)
        if texts in self._header.texts or texts[0].startswith(("# ", "```")):
            return True
        if is_header(cells, self.columns):
            raise DataError(
                f"line {line} starts another table, with other columns or units; "
                "put each table in a file of its own"
            )
        return len(rule := "".join(texts)) > 5 and not rule.strip("-=_: ")


def _ragged(count: int, width: int, delimiter: str | None) -> str:
    hint = "; is there a decimal or thousands comma outside quotes?" if delimiter == "," else ""
    return f"the row has {count} cells, and the header {width}{hint}"


def _is_filled(cells: list[Any]) -> bool:
    return any(str(cell).strip() for cell in cells)


def _filled_among(rows: list[Row]) -> list[Row]:
    """The first cell nearly always settles it."""
    return [
        row
        for row in rows
        if (cells := row[1])
        and ((type(first := cells[0]) is str and first.strip()) or _is_filled(cells))
    ]


def _filled(source: Source) -> Iterator[Row]:
    return (row for row in source.rows() if _is_filled(row[1]))


@contextmanager
def open_table(
    path: Any,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    hints: Collection[str] = (),
) -> Iterator[Table]:
    """Open a file ("-" is standard input) or a DataFrame. A DataError inside gets its name.

    `hints` are headers to look for, beside the names of properties.
    """
    try:
        with ExitStack() as stack:
            candidates = (
                [frame_source(path)]
                if is_frame(path)
                else sources(_open_seekable(path, stack), stack, encoding)
            )
            yield Table(*_choose(_named(candidates, sheet), hints), decimal)
    except DataError as error:
        raise DataError(printable(f"{table_name(path)}: {error}")) from None


def table_name(path: Any) -> str:
    return "DataFrame" if is_frame(path) else str(path)


def _open_seekable(path: str | os.PathLike[str], stack: ExitStack) -> IO[bytes]:
    try:
        file = sys.stdin.buffer if path == "-" else stack.enter_context(Path(path).open("rb"))  # noqa: SIM115
    except OSError as error:
        raise DataError(f"cannot read it: {error.strerror}") from None
    if path != "-" and file.seekable():
        return file
    copy = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    shutil.copyfileobj(file, copy)
    copy.seek(0)
    return copy


def _named(candidates: list[Source], sheet: str | None) -> list[Source]:
    titles = [source.sheet for source in candidates if source.sheet]
    if sheet is not None and not titles:
        warnings.warn("--sheet is not used: the file is no workbook", stacklevel=2)
    if sheet is None or not titles:
        return candidates
    if chosen := [source for source in candidates if str(source.sheet).lower() == sheet.lower()]:
        return chosen
    raise DataError(f"there is no sheet {sheet!r}; choose from {', '.join(map(repr, titles))}")


def _choose(candidates: list[Source], hints: Collection[str]) -> tuple[Source, Header]:
    """The delimiter under which the header makes most sense, or the first sheet with a table."""
    found: list[tuple[Source, Header]] = []
    errors, head = [], []
    for source in candidates:
        if source.delimiter == " " and any(header.score[0] for _, header in found):
            continue
        try:
            head = list(islice(_filled(source), _HEAD_ROWS))
        except DataError as error:
            errors.append(error)
            continue
        if header := find_header(head, hints):
            found.append((source, header))
    with_numbers = [pair for pair in found if pair[1].score[0]]
    if errors and not with_numbers:
        raise errors[0]
    if not found:
        raise DataError(_no_header(head))
    if not found[0][0].sheet:
        return max(found, key=lambda pair: pair[1].score)
    if others := ", ".join(repr(source.sheet) for source, _ in with_numbers[1:]):
        chosen = with_numbers[0][0].sheet
        warnings.warn(f"reading sheet {chosen!r} only, not {others}; see --sheet", stacklevel=2)
    return (with_numbers or found)[0]


def _no_header(head: list[Row]) -> str:
    if not head:
        return "it is empty"
    start = " ".join(cell_texts(head[0][1]))[:60]
    return (
        "found no header row that names two properties with their units, such as "
        f"'T [degC], p [bar]'; the table starts with {start!r}"
    )
