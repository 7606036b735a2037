"""taudelta plot"""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from taudelta._files import atomic_output, require_writable
from taudelta._text import printable
from taudelta.analysis.plots import own_axes, plot
from taudelta.analysis.plots.cycle_table import read_cycle
from taudelta.analysis.plots.kinds import ALL_KINDS, HELD, kind_named
from taudelta.cli._shared import (
    EquationOption,
    EstimateOption,
    FluidArgument,
    ForceOption,
    PairsOption,
    ReferenceOption,
)
from taudelta.cli._table_options import DecimalOption, EncodingOption, SheetOption
from taudelta.errors import TaudeltaError
from taudelta.loading import load
from taudelta.units import parse_assignments

_SUFFIXES = (".png", ".svg", ".pdf")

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
        str | None, typer.Option(metavar="FLUID", help="Another equation or fluid to overlay.")
    ] = None,
    at: Annotated[
        str | None, typer.Option(metavar="p=5bar|T=0degC", help="The level of txy or of pxy.")
    ] = None,
    xlim: _Limits = None,
    ylim: _Limits = None,
    dpi: Annotated[int, typer.Option(min=30, max=600, help="The resolution of a .png.")] = 150,
    equation: EquationOption = None,
    pairs: PairsOption = None,
    estimate: EstimateOption = False,
    reference: ReferenceOption = None,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
    force: ForceOption = False,
) -> None:
    """Draw a log p-h or T-s chart, or a figure that shows how an equation behaves."""
    kind = kind_named(kind)
    if output.suffix.lower() not in _SUFFIXES:
        raise TaudeltaError(f"cannot write {output}; end the name in {', '.join(_SUFFIXES)}")
    require_writable(output, force)
    level = parse_assignments([at] if at else [])
    if level and list(level) != [HELD.get(kind)]:
        raise TaudeltaError("--at gives p to txy, as in p=5bar, or T to pxy, as in T=0degC")
    subject = load(
        fluid, equation=equation, pairs=pairs or None, estimate=estimate, reference=reference
    )
    other = None if against is None else load(against, reference=reference, estimate=estimate)
    options = {"decimal": decimal, "encoding": encoding, "sheet": sheet}
    states = None if cycle is None else read_cycle(subject, cycle, **options)
    ax = plot(
        subject,
        kind,
        cycle=states,
        xlim=xlim,
        ylim=ylim,
        ax=own_axes(kind),
        at=level.get(HELD.get(kind, "")),
    )
    if other is not None:
        plot(other, kind, ax=ax)
    figure: Any = ax.figure
    with atomic_output(output, force) as scratch:
        figure.savefig(scratch, format=output.suffix[1:].lower(), dpi=dpi)
    print(printable(f"wrote {output}"), file=sys.stderr)
