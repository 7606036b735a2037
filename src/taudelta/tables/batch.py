"""Adding properties to a table of states, chunk by chunk."""

import math
import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from taudelta.errors import DataError
from taudelta.fluid import Fluid
from taudelta.tables.inputs import Input, Point, choose_points
from taudelta.tables.layout import listed_lines, summary_rows
from taudelta.tables.outputs import STATE_PROPERTIES, Output, parse_outputs, read_property, solve
from taudelta.tables.reader import Chunk, Table
from taudelta.tables.writer import Columns, Dialect
from taudelta.units import Ambient
from taudelta.units.preferences import Preferences
from taudelta.units.properties import DIFFERENCES, fold_name
from taudelta.units.symbols import is_gauge

# Not 007, and no more digits than a double holds: those are labels.
_NUMBER = re.compile(
    r"-?(?:0|[1-9][0-9]{0,10})(?:([.,])[0-9]{1,15})?(?:(?(1)[eE][+-]?[0-9]{1,2}))?"
)


@dataclass(frozen=True)
class Computed:
    """One measuring point in a chunk: SI inputs and computed columns, and each row's status."""

    inputs: dict[str, np.ndarray]
    values: list[np.ndarray]
    statuses: list[str]


@dataclass(frozen=True)
class Solved:
    chunk: Chunk
    points: list[Computed]


class Batch:
    """A table, the pairs of its columns that fix states, and the columns to add for each pair."""

    def __init__(
        self,
        table: Table,
        inputs: Sequence[str],
        properties: str | None,
        units: str | None,
        ambient: Ambient | None = None,
    ) -> None:
        self.table = table
        self.points = choose_points(table.columns, inputs, ambient)
        fitting = [c for c in table.columns if c.has_its_unit and not c.is_uncertainty]
        fitting = [c for c in fitting if c.name not in DIFFERENCES]
        own = [u for c in fitting if not is_gauge((u := c.resolve(Ambient(0.0))[1]).text)]
        self.outputs: list[list[Output]] = []
        for point in self.points:
            preferred = Preferences([*own, *(item.unit for item in point.inputs)], units, ambient)
            outputs = parse_outputs(
                STATE_PROPERTIES if properties is None else properties, preferred
            )
            given = {item.name for item in point.inputs}
            given |= {"Q"} if given == {"T", "p"} else set()
            self.outputs.append([out for out in outputs if properties or out.name not in given])
        preferred.warn_of_unused(out.unit for outputs in self.outputs for out in outputs)

    def solve(self, fluid: Fluid, **options: Any) -> Iterator[Solved]:
        read = [item for point in self.points for item in point.inputs if item.constant is None]
        passed_over: list[int] = []
        for chunk in self.table.chunks([(item.column, item.unit) for item in read]):
            if sums := summary_rows(chunk.rows):
                passed_over += [chunk.lines[position] for position in sums]
                chunk = chunk.without(sums)
            if chunk.rows:
                pairs = zip(self.points, self.outputs, strict=True)
                yield Solved(chunk, [_computed(fluid, chunk, *pair, options) for pair in pairs])
        if passed_over:
            message = f"passed over line {listed_lines(passed_over)}: a total or a mean is no state"
            warnings.warn(message, stacklevel=2)

    @property
    def headers(self) -> list[str]:
        """The user's headers and the new ones, which end in _calc where the user has the name."""
        taken = {fold_name(column.label) for column in self.table.columns}
        taken |= {fold_name(c.name) for c in self.table.columns if c.name and not c.is_uncertainty}
        headers = [column.header for column in self.table.columns]
        for point, outputs in zip(self.points, self.outputs, strict=True):
            for output in [*outputs, Output("status", None)]:
                suffix = f"_{point.tag}" * bool(point.tag)
                while fold_name(output.key + suffix) in taken:
                    suffix += "_calc"
                headers.append(output.header(suffix))
        return headers

    @property
    def dialect(self) -> Dialect:
        """The input's, so that the program that saved it reads the result."""
        source = self.table.source
        decimal = self.table.numbers.decimal or ("," if source.delimiter == ";" else ".")
        is_semicolon = source.delimiter == ";" or (decimal == "," and source.delimiter != ",")
        return Dialect(";" if is_semicolon else ",", decimal, source.needs_bom)

    def rows(self, solved: Solved, typed: bool) -> Sequence[Sequence[Any]]:
        """The user's cells and the new ones. `typed` turns a text file's numbers into numbers."""
        width = len(self.table.columns)
        own, new = solved.chunk.rows, Columns([])
        for outputs, point in zip(self.outputs, solved.points, strict=True):
            converted = map(Output.converted, outputs, point.values)
            new = Columns([*new.columns, *converted, point.statuses])
        if not typed and solved.chunk.columns:
            return Columns([*solved.chunk.columns, *new.columns])
        if typed and self.table.source.delimiter:
            own = [[self._typed(cell) for cell in cells] for cells in own]
        return [
            [*cells[:width], *added, *cells[width:]] for cells, added in zip(own, new, strict=True)
        ]

    def _typed(self, cell: str) -> Any:
        if not _NUMBER.fullmatch(cell.strip()):
            return cell
        try:
            value = self.table.numbers.read(cell)
        except DataError:
            return cell
        return value if math.isfinite(value) else cell

    def records(self, solved: Solved) -> Iterator[dict[str, Any]]:
        """Each row with SI values under the API's names, and the user's other cells."""
        used = {item.column.index for point in self.points for item in point.inputs}
        headers = [column.header for column in self.table.columns]
        others = {
            index: header if header and headers.count(header) == 1 else f"{header}#{index + 1}"
            for index, header in enumerate(headers)
            if index not in used
        }
        tags = [point.tag for point in self.points]
        for cells, *found in zip(
            solved.chunk.rows, *map(_records, self.outputs, solved.points), strict=True
        ):
            record = {"points": dict(zip(tags, found, strict=True))} if found[1:] else found[0]
            own = {header: str(cells[index]) for index, header in others.items()}
            yield {**record, "columns": own}


def _computed(
    fluid: Fluid, chunk: Chunk, point: Point, outputs: list[Output], options: dict[str, Any]
) -> Computed:
    def values_of(item: Input) -> np.ndarray:
        if item.constant is None:
            return chunk.values[item.column.index].copy()
        return np.full(len(chunk.rows), item.constant)

    inputs, faults = {item.name: values_of(item) for item in point.inputs}, {}
    for item in point.inputs:
        empty = np.flatnonzero(np.isnan(inputs[item.name])).tolist()
        faults.update(dict.fromkeys(empty, f"column {item.column.header!r} has no value"))
    faults.update(chunk.faults_in(item.column for item in point.inputs))
    for values in inputs.values():
        values[list(faults)] = np.nan
    state, statuses = solve(fluid, inputs, outputs, **options)
    for position, fault in faults.items():
        statuses[position] = f"error: {fault}"
    return Computed(inputs, [read_property(fluid, state, out.name) for out in outputs], statuses)


def _records(outputs: list[Output], point: Computed) -> Iterator[dict[str, Any]]:
    values = point.inputs | dict(zip((out.name for out in outputs), point.values, strict=True))
    for status, *cells in zip(point.statuses, *(v.tolist() for v in values.values()), strict=True):
        cells = [None if isinstance(x, float) and not math.isfinite(x) else x for x in cells]
        yield {**dict(zip(values, cells, strict=True)), "status": status}
