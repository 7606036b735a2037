"""Adding properties to a table of states, chunk by chunk."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from taudelta.errors import DataError
from taudelta.fluid import Fluid
from taudelta.tables.inputs import choose_inputs
from taudelta.tables.outputs import (
    STATE_PROPERTIES,
    Output,
    parse_outputs,
    preferred_units,
    read_property,
    require_no_sides,
    solve,
)
from taudelta.tables.reader import Chunk, Table
from taudelta.tables.writer import Columns, Dialect
from taudelta.units.properties import fold_name

# Not 007, and no more digits than a double holds: those are labels.
_NUMBER = re.compile(
    r"-?(?:0|[1-9][0-9]{0,10})(?:([.,])[0-9]{1,15})?(?:(?(1)[eE][+-]?[0-9]{1,2}))?"
)


@dataclass(frozen=True)
class Solved:
    """A chunk with the SI values of its computed columns, and each row's status."""

    chunk: Chunk
    values: list[np.ndarray]
    statuses: list[str]


class Batch:
    """A table, the pair of its columns that fixes the states, and the columns to add."""

    def __init__(
        self, table: Table, inputs: str | None, properties: str | None, units: str | None
    ) -> None:
        self.table = table
        self.inputs = choose_inputs(table.columns, inputs)
        own = [c.resolve()[1] for c in table.columns if c.has_its_unit and not c.is_uncertainty]
        preferred = preferred_units([*own, *(item.unit for item in self.inputs)], units)
        self.outputs = parse_outputs(
            STATE_PROPERTIES if properties is None else properties, preferred
        )
        require_no_sides(self.outputs)
        if properties is None:
            given = {item.name for item in self.inputs}
            given |= {"Q"} if given == {"T", "p"} else set()
            self.outputs = [output for output in self.outputs if output.name not in given]

    def solve(self, fluid: Fluid, **options: Any) -> Iterator[Solved]:
        for chunk in self.table.chunks([(item.column, item.unit) for item in self.inputs]):
            inputs = {item.name: chunk.values[item.column.index] for item in self.inputs}
            faults = {}
            for item in self.inputs:
                empty = np.flatnonzero(np.isnan(inputs[item.name])).tolist()
                faults.update(dict.fromkeys(empty, f"column {item.column.header!r} has no value"))
            faults.update(chunk.faults)
            for values in inputs.values():
                values[list(faults)] = np.nan
            state, statuses = solve(fluid, inputs, self.outputs, **options)
            for position, fault in faults.items():
                statuses[position] = f"error: {fault}"
            columns = [read_property(fluid, state, output.name) for output in self.outputs]
            yield Solved(chunk, columns, statuses)

    @property
    def headers(self) -> list[str]:
        """The user's headers and the new ones, which end in _calc where the user has the name."""
        taken = {fold_name(column.label) for column in self.table.columns}
        taken |= {fold_name(c.name) for c in self.table.columns if c.name and not c.is_uncertainty}
        headers = [column.header for column in self.table.columns]
        for output in [*self.outputs, Output("status", None)]:
            suffix = ""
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
        own = solved.chunk.rows
        if not typed and (columns := solved.chunk.columns):
            pairs = zip(self.outputs, solved.values, strict=True)
            return Columns(
                [*columns, *(out.converted(each) for out, each in pairs), solved.statuses]
            )
        if typed and self.table.source.delimiter:
            own = [[self._typed(cell) for cell in cells] for cells in own]
        new = (out.cells(values) for out, values in zip(self.outputs, solved.values, strict=True))
        return [
            [*cells[:width], *added, *cells[width:]]
            for cells, *added in zip(own, *new, solved.statuses, strict=True)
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
        chunk = solved.chunk
        values = {item.name: chunk.values[item.column.index] for item in self.inputs}
        values |= {out.name: own for out, own in zip(self.outputs, solved.values, strict=True)}
        used = {item.column.index for item in self.inputs}
        headers = [column.header for column in self.table.columns]
        others = {
            index: header if header and headers.count(header) == 1 else f"{header}#{index + 1}"
            for index, header in enumerate(headers)
            if index not in used
        }
        lists = (column.tolist() for column in values.values())
        for cells, status, *numbers in zip(chunk.rows, solved.statuses, *lists, strict=True):
            own = {header: str(cells[index]) for index, header in others.items()}
            yield {**dict(zip(values, numbers, strict=True)), "status": status, "columns": own}
