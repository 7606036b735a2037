"""taudelta table"""

import sys
from typing import Annotated

import typer

from taudelta.cli._outputs import require_one_output
from taudelta.cli._shared import (
    EquationOption,
    EstimateOption,
    FluidArgument,
    ForceOption,
    JsonOption,
    PairsOption,
    ReferenceOption,
    print_json,
)
from taudelta.cli._table_options import (
    ExtrapolateOption,
    OutputOption,
    PropertiesOption,
    UnitsOption,
)
from taudelta.errors import StateError
from taudelta.loading import load
from taudelta.tables.grid import Grid, make_grid, parse_axis
from taudelta.tables.outputs import OK
from taudelta.tables.writer import write_table


def command(
    fluid: FluidArgument,
    axes: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[NAME=VALUES]...", help="A range, T=-40:60:10degC, or a list, p=1,2,5bar."
        ),
    ] = None,
    properties: PropertiesOption = None,
    units: UnitsOption = None,
    output: OutputOption = None,
    equation: EquationOption = None,
    pairs: PairsOption = None,
    estimate: EstimateOption = False,
    reference: ReferenceOption = None,
    extrapolate: ExtrapolateOption = False,
    as_json: JsonOption = False,
    force: ForceOption = False,
) -> None:
    """Make a saturation table over T or p, or a grid over two properties."""
    require_one_output(output, as_json, force)
    parsed = [parse_axis(text) for text in axes or ()]
    loaded = load(
        fluid,
        equation=equation,
        pairs=pairs or None,
        estimate=estimate,
        reference=reference,
        extrapolate=extrapolate,
    )
    grid = make_grid(loaded, parsed, properties, units)
    errors = [status for status in grid.statuses if status.startswith("error: ")]
    if len(errors) == len(grid.statuses):
        raise StateError(f"no row has a state; in the first, {errors[0].removeprefix('error: ')}")
    if as_json:
        keys = [*(column.key for column in grid.columns), "status"]
        rows = zip(
            *(values.tolist() for values in grid.columns.values()), grid.statuses, strict=True
        )
        print_json([dict(zip(keys, row, strict=True)) for row in rows])
    else:
        _write(grid, output, force)
    if doubtful := len(grid.statuses) - grid.statuses.count(OK):
        print(
            f"warning: of {len(grid.statuses):,} rows, {len(errors):,} failed and "
            f"{doubtful - len(errors):,} are extrapolated; see their status",
            file=sys.stderr,
        )


def _write(grid: Grid, output: str | None, force: bool) -> None:
    columns = [[column.header(), *column.cells(values)] for column, values in grid.columns.items()]
    if set(grid.statuses) != {OK}:
        columns.append(["status", *grid.statuses])
    with write_table(output, force) as write:
        write(list(zip(*columns, strict=True)))
