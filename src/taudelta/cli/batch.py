"""taudelta batch"""

import json
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from itertools import chain
from typing import Annotated

import typer

from taudelta._text import printable
from taudelta.cli._outputs import require_one_output
from taudelta.cli._repeats import joined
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
    AboutOption,
    AmbientOption,
    DecimalOption,
    EncodingOption,
    ExtrapolateOption,
    OutputOption,
    PhaseOption,
    PropertiesOption,
    RootOption,
    SheetOption,
    UnitsOption,
    gauge_zero,
)
from taudelta.errors import DataError
from taudelta.loading import load
from taudelta.tables.about import about
from taudelta.tables.batch import Batch, Solved
from taudelta.tables.inputs import header_hints
from taudelta.tables.outputs import EXTRAPOLATED, OK, warn_of_units_in_json
from taudelta.tables.reader import open_table
from taudelta.tables.writer import Write, write_table


def command(
    fluid: FluidArgument,
    states: Annotated[
        str, typer.Argument(metavar="IN", help="A CSV, TSV or xlsx file; - is standard input.")
    ],
    output: OutputOption = None,
    inputs: Annotated[
        list[str] | None,
        typer.Option(
            help="The two inputs, as T,rho or 'T=Inlet temperature,p=Pressure' or p,Q=1. "
            "Repeat it for each measuring point."
        ),
    ] = None,
    properties: PropertiesOption = None,
    units: UnitsOption = None,
    ambient: AmbientOption = None,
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
    with_about: AboutOption = False,
    as_json: JsonOption = False,
    force: ForceOption = False,
) -> None:
    """Add properties to a table of states, with headers such as 'T (degC)' and 'p (bar)'."""
    require_one_output(output, as_json, force)
    loaded = load(
        fluid, equation=equation, pairs=pairs, estimate=estimate, reference=reference,
        extrapolate=extrapolate,
    )  # fmt: skip
    hints, asked = header_hints(inputs or ()), (joined(properties), joined(units))
    if as_json:
        warn_of_units_in_json(*asked)
    # The output takes its place after the input is closed: on Windows it may be the same file.
    with (
        ExitStack() as outputs,
        open_table(states, decimal=decimal, encoding=encoding, sheet=sheet, hints=hints) as table,
    ):
        with gauge_zero(ambient) as zero:
            batch = Batch(table, inputs or (), *asked, zero)
        tally = _Tally(batch)
        chunks = tally.follow(batch.solve(loaded, phase=phase, root=root))
        if (first := next(chunks, None)) is None:
            raise DataError("there are no rows under the header")
        if as_json:
            _print_records(batch, chain([first], chunks), about(loaded) if with_about else {})
        else:
            target = "-" if output is None and not sys.stdout.isatty() else output
            dialect = replace(batch.dialect, comments=with_about)
            write = outputs.enter_context(write_table(target, force, dialect, about(loaded)))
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


def _print_records(batch: Batch, chunks: Iterator[Solved], facts: dict[str, str]) -> None:
    opening = f'{json.dumps(facts)[:-1]}, "rows": [' if facts else "["
    for record in chain.from_iterable(map(batch.records, chunks)):
        print(opening, json.dumps(record), sep="\n", end="")
        opening = ","
    print("\n]}" if facts else "\n]")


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
            for point, found in zip(self._batch.points, solved.points, strict=True):
                self._count(point.tag, solved.chunk.lines, found.statuses)
            if is_long:
                self._show_progress(solved.chunk.lines[-1])
            yield solved

    def _count(self, tag: str, lines: list[int], statuses: list[str]) -> None:
        self.counts[OK] += (fine := statuses.count(OK))
        for line, status in zip(lines, statuses, strict=True) if fine < len(statuses) else ():
            if status.startswith("error"):
                self.counts["error"] += 1
                where = f"line {line}, point {tag}" if tag else f"line {line}"
                self._first_error = (
                    self._first_error or f"{where}: {status.removeprefix('error: ')}"
                )
            elif status != OK:
                self.counts[EXTRAPOLATED] += 1

    def _show_progress(self, line: int) -> None:
        share = self._batch.table.source.progress(line)
        text = f"{self.counts.total() // len(self._batch.points):,} rows" + (
            f", {share:.0%} read" if share else ""
        )
        print(text, end="\r" if sys.stderr.isatty() else "\n", file=sys.stderr, flush=True)

    def report(self) -> None:
        points, total = self._batch.points, self.counts.total()
        pairs = [" and ".join(repr(item.column.header) for item in p.inputs) for p in points]
        lines = [f"computed {total - self.failed:,} of {total:,} rows from {pairs[0]}"]
        if points[1:]:
            lines = [f"computed {total - self.failed:,} of {total:,} states, at these points:"]
            lines += [f"  {point.tag}: {pair}" for point, pair in zip(points, pairs, strict=True)]
        if count := self.counts[EXTRAPOLATED]:
            lines.append(f"warning: {count:,} outside the stated range; see the status")
        if self.failed:
            level = "error" if self.failed == total else "warning"
            lines.append(f"{level}: {self.failed:,} failed; the first is {self._first_error}")
        print("\n".join(map(printable, lines)), file=sys.stderr)
