"""taudelta compare"""

import sys
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from taudelta._files import atomic_output
from taudelta.analysis.comparing.files import read_measurements
from taudelta.analysis.comparing.measurements import quantity_of
from taudelta.analysis.comparing.plot import deviation_figure
from taudelta.analysis.comparing.statistics import Comparison, compare, display
from taudelta.cli._outputs import require_plot_output
from taudelta.cli._repeats import warn_unused
from taudelta.cli._shared import (
    EquationOption,
    EstimateOption,
    FluidArgument,
    ForceOption,
    JsonOption,
    PairsOption,
    print_display,
    print_json,
)
from taudelta.cli._table_options import (
    AmbientOption,
    CompoundOption,
    DecimalOption,
    EncodingOption,
    ExtrapolateOption,
    SheetOption,
    warn_of_idle_compound,
)
from taudelta.loading import load
from taudelta.tables.writer import Dialect, require_table_output, write_table
from taudelta.units import PROPERTIES
from taudelta.units.quantities import parse_ambient

_PLAIN_POWERS = str.maketrans("²³⁶", "236")


def command(
    fluid: FluidArgument,
    data: Annotated[
        list[str], typer.Argument(metavar="DATA...", help="CSV, xlsx or ThermoML files.")
    ],
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the deviations: .png, .svg or .pdf.")
    ] = None,
    points: Annotated[
        Path | None, typer.Option(metavar="FILE", help="List every point: .csv, .tsv or .xlsx.")
    ] = None,
    against: Annotated[
        str | None, typer.Option(metavar="FLUID", help="A second equation to show on --plot.")
    ] = None,
    equation: EquationOption = None,
    pairs: PairsOption = None,
    estimate: EstimateOption = False,
    extrapolate: ExtrapolateOption = False,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
    ambient: AmbientOption = None,
    as_json: JsonOption = False,
    force: ForceOption = False,
    compound: CompoundOption = None,
) -> None:
    """Compare an equation with measurements: N, AAD, bias, standard deviation and maximum."""
    if plot:
        require_plot_output(plot, force)
    if points:
        require_table_output(points, force)
    if not (plot or points):
        warn_unused("no file is written without --plot or --points", force=force)
    zero = None if ambient is None else parse_ambient(ambient)
    options: dict[str, Any] = {"decimal": decimal, "encoding": encoding, "sheet": sheet}
    warn_of_idle_compound(compound, data)
    loaded = load(fluid, equation=equation, pairs=pairs, estimate=estimate, extrapolate=extrapolate)
    options |= {"ambient": zero, "compound": compound or loaded}
    sets = [read_measurements(path, **options) for path in data]
    comparison = compare(loaded, *sets)
    if plot:
        other = compare(load(against, extrapolate=extrapolate), *sets) if against else None
        with atomic_output(plot, force) as scratch:
            deviation_figure(comparison, other).savefig(scratch, dpi=150, format=plot.suffix[1:])
    else:
        warn_unused("a second equation is shown only on --plot", against=against)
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
    print_display(display(comparison))


def _write_points(comparison: Comparison, path: Path, force: bool) -> None:
    header = "data set,kind,line,T [K],p [Pa],measured,calculated,unit,deviation,deviation unit"
    bom = not all(
        item.name.isascii() and "".join(item.reasons).isascii() for item in comparison.sets
    )
    with write_table(path, force, Dialect(bom=bom)) as write:
        write([[*header.split(","), "status"]])
        for item in comparison.sets:
            quantity = quantity_of(item.kind)
            own = PROPERTIES.get(f"{quantity}_molar", PROPERTIES[quantity]).unit
            units = np.where(item.in_pressure, "Pa", own.translate(_PLAIN_POWERS))
            arrays = (
                item.line,
                item.T,
                item.p,
                item.measured,
                item.calculated,
                units,
                item.deviation,
            )
            unit = item.unit.translate(_PLAIN_POWERS)
            write([
                [item.name, item.kind, *cells, unit, f"error: {reason}" if reason else "ok"]
                for *cells, reason in zip(*(a.tolist() for a in arrays), item.reasons, strict=True)
            ])  # fmt: skip
