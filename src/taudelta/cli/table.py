"""taudelta table"""

import sys
from typing import Annotated, Any

import typer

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
    print_json,
)
from taudelta.cli._table_options import (
    AboutOption,
    AmbientOption,
    ExtrapolateOption,
    OutputOption,
    PropertiesOption,
    UnitsOption,
    gauge_zero,
)
from taudelta.errors import StateError
from taudelta.loading import load
from taudelta.tables.about import about
from taudelta.tables.grid import Grid, make_grid, parse_axis
from taudelta.tables.outputs import OK, warn_of_units_in_json
from taudelta.tables.writer import Dialect, write_table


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
    ambient: AmbientOption = None,
    output: OutputOption = None,
    equation: EquationOption = None,
    pairs: PairsOption = None,
    estimate: EstimateOption = False,
    reference: ReferenceOption = None,
    extrapolate: ExtrapolateOption = False,
    with_about: AboutOption = False,
    as_json: JsonOption = False,
    force: ForceOption = False,
) -> None:
    """Make a saturation table over T or p, or a grid over two properties."""
    require_one_output(output, as_json, force)
    loaded = load(
        fluid, equation=equation, pairs=pairs, estimate=estimate, reference=reference,
        extrapolate=extrapolate,
    )  # fmt: skip
    if as_json:
        warn_of_units_in_json(joined(properties), joined(units))
    with gauge_zero(ambient) as zero:
        parsed = [parse_axis(text, zero) for text in axes or ()]
        grid = make_grid(loaded, parsed, joined(properties), joined(units), zero)
    errors = [status for status in grid.statuses if status.startswith("error: ")]
    if len(errors) == len(grid.statuses):
        raise StateError(f"no row has a state; in the first, {errors[0].removeprefix('error: ')}")
    if as_json:
        keys = [*(column.key for column in grid.columns), "status"]
        rows = zip(
            *(values.tolist() for values in grid.columns.values()), grid.statuses, strict=True
        )
        records = [dict(zip(keys, row, strict=True)) for row in rows]
        print_json({**about(loaded), "rows": records} if with_about else records)
    else:
        with write_table(output, force, Dialect(comments=with_about), about(loaded)) as write:
            write(_rows(grid))
    if doubtful := len(grid.statuses) - grid.statuses.count(OK):
        print(
            f"warning: of {len(grid.statuses):,} rows, {len(errors):,} failed and "
            f"{doubtful - len(errors):,} are extrapolated; see their status",
            file=sys.stderr,
        )


def _rows(grid: Grid) -> list[tuple[Any, ...]]:
    columns = [[column.header(), *column.cells(values)] for column, values in grid.columns.items()]
    if set(grid.statuses) != {OK}:
        columns.append(["status", *grid.statuses])
    return list(zip(*columns, strict=True))
