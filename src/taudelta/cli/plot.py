"""taudelta plot"""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from taudelta._files import atomic_output
from taudelta._text import printable
from taudelta.analysis.comparing.files import read_measurements
from taudelta.analysis.plots import own_axes, plot
from taudelta.analysis.plots.cycle_table import read_cycle
from taudelta.analysis.plots.kinds import ALL_KINDS, CHARTS, HELD, kind_named
from taudelta.cli._outputs import require_plot_output
from taudelta.cli._repeats import joined, warn_unused
from taudelta.cli._shared import (
    EquationOption,
    EstimateOption,
    FluidArgument,
    ForceOption,
    PairsOption,
    ReferenceOption,
)
from taudelta.cli._table_options import (
    AmbientOption,
    CompoundOption,
    DecimalOption,
    EncodingOption,
    SheetOption,
    UnitsOption,
    gauge_zero,
    warn_of_idle_compound,
)
from taudelta.errors import TaudeltaError
from taudelta.loading import load
from taudelta.units import parse_assignment

_Limits = Annotated[
    tuple[float, float] | None,
    typer.Option(metavar="LOW HIGH", help="The range of this axis, in its own unit."),
]


def command(
    fluid: FluidArgument,
    kind: Annotated[str, typer.Argument(metavar="KIND", help=f"One of {', '.join(ALL_KINDS)}.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="A .png, .svg or .pdf file.")
    ],
    cycle: Annotated[
        str | None,
        typer.Option(metavar="TABLE", help="A CSV or xlsx file of states to join, on ph or ts."),
    ] = None,
    against: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FLUID", help="Another equation or fluid to overlay; it may be repeated."
        ),
    ] = None,
    data: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE", help="Measurements to show; it may be repeated."),
    ] = None,
    at: Annotated[
        str | None, typer.Option(metavar="p=5bar|T=0degC", help="The level of txy or of pxy.")
    ] = None,
    xlim: _Limits = None,
    ylim: _Limits = None,
    units: UnitsOption = None,
    ambient: AmbientOption = None,
    dpi: Annotated[
        int | None, typer.Option(min=30, max=600, help="The resolution of a .png (default 150).")
    ] = None,
    equation: EquationOption = None,
    pairs: PairsOption = None,
    estimate: EstimateOption = False,
    reference: ReferenceOption = None,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
    force: ForceOption = False,
    compound: CompoundOption = None,
) -> None:
    """Draw a log p-h or T-s chart, or a figure that shows how an equation behaves."""
    kind = kind_named(kind)
    require_plot_output(output, force)
    options: dict[str, Any] = {"decimal": decimal, "encoding": encoding, "sheet": sheet}
    if cycle is None and not data:
        warn_unused("no table is read without --cycle or --data", **options)
    warn_of_idle_compound(compound, data or ())
    if kind not in CHARTS:
        warn_unused(f"{kind} shows neither h nor s", reference=reference)
    if output.suffix.lower() != ".png":
        warn_unused("only a .png has a resolution", dpi=dpi)
    subject = load(fluid, equation=equation, pairs=pairs, estimate=estimate, reference=reference)
    others = [load(other, reference=reference, estimate=estimate) for other in against or ()]
    with gauge_zero(ambient) as zero:
        level = None if at is None else parse_assignment(at, zero)
        states = None if cycle is None else read_cycle(subject, cycle, zero, **options)
        if zero and data:  # Each data file says so itself if it has no use for it.
            options["ambient"], zero.is_used = zero.pressure, True
    sets = [read_measurements(path, compound=compound or subject, **options) for path in data or ()]
    if level and level.name != HELD.get(kind):
        raise TaudeltaError("--at gives p to txy, as in p=5bar, or T to pxy, as in T=0degC")
    ax = plot(
        subject, kind, cycle=states, xlim=xlim, ylim=ylim, ax=own_axes(kind),
        at=level.value if level else None, units=joined(units), data=sets,
    )  # fmt: skip
    for other in others:
        plot(other, kind, ax=ax)
    figure: Any = ax.figure
    with atomic_output(output, force) as scratch:
        figure.savefig(scratch, format=output.suffix[1:].lower(), dpi=dpi or 150)
    print(printable(f"wrote {output}"), file=sys.stderr)
