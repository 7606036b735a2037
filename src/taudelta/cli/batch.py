"""taudelta batch"""

import json
import math
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain
from typing import Annotated

import typer

from taudelta._text import printable
from taudelta.cli._outputs import require_one_output
from taudelta.cli._shared import (
    EquationOption,
    EstimateOption,
    FluidArgument,
    ForceOption,
    JsonOption,
    PairsOption,
    ReferenceOption,
)
from taudelta.cli._table_options import (
    DecimalOption,
    EncodingOption,
    ExtrapolateOption,
    OutputOption,
    PhaseOption,
    PropertiesOption,
    RootOption,
    SheetOption,
    UnitsOption,
)
from taudelta.errors import DataError
from taudelta.loading import load
from taudelta.tables.batch import Batch, Solved
from taudelta.tables.inputs import header_hints
from taudelta.tables.outputs import EXTRAPOLATED, OK
from taudelta.tables.reader import open_table
from taudelta.tables.writer import Write, write_table


def command(
    fluid: FluidArgument,
    states: Annotated[
        str, typer.Argument(metavar="IN", help="A CSV, TSV or xlsx file; - is standard input.")
    ],
    output: OutputOption = None,
    inputs: Annotated[
        str | None,
        typer.Option(help="The two input columns, as T,rho or 'T=Inlet temperature,p=Pressure'."),
    ] = None,
    properties: PropertiesOption = None,
    units: UnitsOption = None,
    phase: PhaseOption = None,
    root: RootOption = None,
    equation: EquationOption = None,
    pairs: PairsOption = None,
    estimate: EstimateOption = False,
    reference: ReferenceOption = None,
    extrapolate: ExtrapolateOption = False,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
    as_json: JsonOption = False,
    force: ForceOption = False,
) -> None:
    """Add properties to a table of states, with headers such as 'T (degC)' and 'p (bar)'."""
    require_one_output(output, as_json, force)
    loaded = load(
        fluid,
        equation=equation,
        pairs=pairs or None,
        estimate=estimate,
        reference=reference,
        extrapolate=extrapolate,
    )
    hints = header_hints(inputs)
    # The output takes its place after the input is closed: on Windows it may be the same file.
    with (
        ExitStack() as outputs,
        open_table(states, decimal=decimal, encoding=encoding, sheet=sheet, hints=hints) as table,
    ):
        batch = Batch(table, inputs, properties, units)
        tally = _Tally(batch)
        chunks = tally.follow(batch.solve(loaded, phase=phase, root=root))
        if (first := next(chunks, None)) is None:
            raise DataError("there are no rows under the header")
        if as_json:
            _print_records(batch, chain([first], chunks))
        else:
            target = "-" if output is None and not sys.stdout.isatty() else output
            write = outputs.enter_context(write_table(target, force, batch.dialect))
            _write(
                batch,
                chain([first], chunks),
                write,
                (output or "").lower().endswith(".xlsx"),
                target is None,
            )
    tally.report()
    if tally.failed == tally.counts.total():
        raise typer.Exit(2)


def _write(
    batch: Batch, chunks: Iterator[Solved], write: Write, typed: bool, is_aligned: bool
) -> None:
    if not is_aligned:
        write([batch.headers])
    for index, solved in enumerate(chunks):
        rows = batch.rows(solved, typed)
        write([batch.headers, *rows] if is_aligned and not index else rows)


def _print_records(batch: Batch, chunks: Iterator[Solved]) -> None:
    opening = "["
    for record in chain.from_iterable(map(batch.records, chunks)):
        for key, value in record.items():
            if isinstance(value, float) and not math.isfinite(value):
                record[key] = None
        print(opening, json.dumps(record), sep="\n", end="")
        opening = ","
    print("\n]")


class _Tally:
    """Counts the rows as they pass, and reports on stderr."""

    def __init__(self, batch: Batch) -> None:
        self.counts: Counter[str] = Counter()
        self._batch = batch
        self._first_error = ""

    @property
    def failed(self) -> int:
        return self.counts["error"]

    def follow(self, chunks: Iterator[Solved]) -> Iterator[Solved]:
        for solved in chunks:
            is_long = bool(self.counts)
            self.counts[OK] += (fine := solved.statuses.count(OK))
            remarks = zip(solved.chunk.lines, solved.statuses, strict=True)
            for line, status in remarks if fine < len(solved.statuses) else ():
                if status.startswith("error"):
                    self.counts["error"] += 1
                    self._first_error = (
                        self._first_error or f"line {line}: {status.removeprefix('error: ')}"
                    )
                elif status != OK:
                    self.counts[EXTRAPOLATED] += 1
            if is_long:
                self._show_progress(solved.chunk.lines[-1])
            yield solved

    def _show_progress(self, line: int) -> None:
        share = self._batch.table.source.progress(line)
        text = f"{self.counts.total():,} rows" + (f", {share:.0%} read" if share else "")
        print(text, end="\r" if sys.stderr.isatty() else "\n", file=sys.stderr, flush=True)

    def report(self) -> None:
        pair = " and ".join(repr(item.column.header) for item in self._batch.inputs)
        total = self.counts.total()
        lines = [f"computed {total - self.failed:,} of {total:,} rows from {pair}"]
        if count := self.counts[EXTRAPOLATED]:
            lines.append(f"warning: {count:,} outside the stated range; see the status")
        if self.failed:
            level = "error" if self.failed == total else "warning"
            lines.append(f"{level}: {self.failed:,} failed; the first is {self._first_error}")
        print("\n".join(map(printable, lines)), file=sys.stderr)
