"""taudelta compare"""

import math
import sys
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from taudelta._files import atomic_output
from taudelta._text import printable
from taudelta.analysis.comparing.files import read_measurements
from taudelta.analysis.comparing.measurements import describe
from taudelta.analysis.comparing.plot import deviation_figure
from taudelta.analysis.comparing.points import CRITICAL_REGION
from taudelta.analysis.comparing.statistics import Comparison, Deviations, compare
from taudelta.cli._outputs import require_plot_output
from taudelta.cli._shared import (
    EquationOption,
    EstimateOption,
    FluidArgument,
    ForceOption,
    JsonOption,
    PairsOption,
    print_json,
    print_table,
)
from taudelta.cli._table_options import (
    DecimalOption,
    EncodingOption,
    ExtrapolateOption,
    SheetOption,
)
from taudelta.loading import load
from taudelta.tables.writer import Dialect, require_table_output, write_table
from taudelta.units import PROPERTIES

_FAILURES_SHOWN = 3


def command(
    fluid: FluidArgument,
    data: Annotated[
        list[str], typer.Argument(metavar="DATA...", help="CSV or xlsx files of measurements.")
    ],
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the deviations: .png, .svg or .pdf.")
    ] = None,
    points: Annotated[
        Path | None, typer.Option(metavar="FILE", help="List every point: .csv, .tsv or .xlsx.")
    ] = None,
    equation: EquationOption = None,
    pairs: PairsOption = None,
    estimate: EstimateOption = False,
    extrapolate: ExtrapolateOption = False,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
    as_json: JsonOption = False,
    force: ForceOption = False,
) -> None:
    """Compare an equation with measurements: N, AAD, bias, standard deviation and maximum."""
    if plot:
        require_plot_output(plot, force)
    if points:
        require_table_output(points, force)
    sets = [
        read_measurements(path, decimal=decimal, encoding=encoding, sheet=sheet) for path in data
    ]
    comparison = compare(
        load(
            fluid,
            equation=equation,
            pairs=pairs or None,
            estimate=estimate,
            extrapolate=extrapolate,
        ),
        *sets,
    )
    if plot:
        with atomic_output(plot, force) as scratch:
            deviation_figure(comparison).savefig(scratch, dpi=150, format=plot.suffix[1:])
    if points:
        _write_points(comparison, points, force)
    if as_json:
        print_json(comparison.to_dict())
    else:
        print_comparison(comparison)
    if not any(item.n for item in comparison.sets):
        print("error: no point could be computed", file=sys.stderr)
        raise typer.Exit(1)


def print_comparison(comparison: Comparison) -> None:
    """Print the statistics of each data set and property, and the points that failed."""
    totals = comparison.totals
    rows: list[list[str]] = []
    for kind, total in totals.items():
        members = [item for item in comparison.sets if item.kind == kind]
        rows += map(_row, [*members, total] if len(members) > 1 else members)
    print(f"{printable(comparison.fluid)}: 100 (measured - calculated) / measured, in %\n")
    headers = ["Property", "Data set", "N", "AAD", "Bias", "SD", "Max", "Failed"]
    width = len(headers) - (not any(item.failed for item in comparison.sets))
    print_table(headers[:width], [row[:width] for row in rows], "llrrrrrr"[:width])
    notes = [note for item in comparison.sets for note in _failures(item)]
    if "B" in totals:
        notes.insert(0, "B: measured - calculated, in cm³/mol")
    if "rho" in totals and (count := totals["rho"].in_pressure.sum()):
        low, high = CRITICAL_REGION
        notes.insert(0, f"p-rho-T: in pressure for the {count} with {low} <= rho/rho_c < {high}")
    if notes:
        print("", *map(printable, notes), sep="\n")


def _row(item: Deviations) -> list[str]:
    scale = 1e6 if item.kind == "B" else 1
    figures = (item.aad, item.bias, item.standard_deviation, item.maximum)
    texts = [_figure(scale * figure) for figure in figures]
    return [describe(item.kind), printable(item.name), str(item.n), *texts, str(item.failed)]


def _figure(value: float) -> str:
    if math.isnan(value):
        return "-"
    return f"{value:.4f}" if value == 0 or 5e-5 <= abs(value) < 1e4 else f"{value:.0e}"


def _failures(item: Deviations) -> list[str]:
    where = f"not computed: {item.name}, {describe(item.kind)}"
    shown = np.flatnonzero(np.isnan(item.deviation))[:_FAILURES_SHOWN]
    notes = [f"{where}, line {item.line[index]}: {item.reasons[index]}" for index in shown]
    if item.failed > len(shown):
        notes.append(f"{where}: {item.failed - len(shown)} more; --points or --json lists them")
    return notes


def _write_points(comparison: Comparison, path: Path, force: bool) -> None:
    header = "data set,kind,line,T [K],p [Pa],measured,calculated,unit,deviation,deviation unit"
    bom = not all(
        item.name.isascii() and "".join(item.reasons).isascii() for item in comparison.sets
    )
    with write_table(path, force, Dialect(bom=bom)) as write:
        write([[*header.split(","), "status"]])
        for item in comparison.sets:
            quantity = item.kind.partition("_")[0]
            own = PROPERTIES.get(f"{quantity}_molar", PROPERTIES[quantity]).unit
            units = np.where(item.in_pressure, "Pa", own.replace("³", "3"))
            arrays = (
                item.line,
                item.T,
                item.p,
                item.measured,
                item.calculated,
                units,
                item.deviation,
            )
            unit = item.unit.replace("³", "3")
            write([
                [item.name, item.kind, *cells, unit, f"error: {reason}" if reason else "ok"]
                for *cells, reason in zip(*(a.tolist() for a in arrays), item.reasons, strict=True)
            ])  # fmt: skip
