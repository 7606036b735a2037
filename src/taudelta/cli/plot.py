"""taudelta plot"""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from taudelta._files import atomic_output, require_writable
from taudelta._text import printable
from taudelta.analysis.plots import own_axes, plot
from taudelta.analysis.plots.cycle_table import read_cycle
from taudelta.analysis.plots.kinds import KINDS, kind_named
from taudelta.cli._shared import EquationOption, FluidArgument, ForceOption, ReferenceOption
from taudelta.cli._table_options import DecimalOption, EncodingOption, SheetOption
from taudelta.errors import TaudeltaError
from taudelta.loading import load

_SUFFIXES = (".png", ".svg", ".pdf")

_Limits = Annotated[
    tuple[float, float] | None,
    typer.Option(metavar="LOW HIGH", help="The range of this axis, in its own unit."),
]


def command(
    fluid: FluidArgument,
    kind: Annotated[str, typer.Argument(metavar="KIND", help=f"One of {', '.join(KINDS)}.")],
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
    xlim: _Limits = None,
    ylim: _Limits = None,
    dpi: Annotated[int, typer.Option(min=30, max=600, help="The resolution of a .png.")] = 150,
    equation: EquationOption = None,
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
    subject = load(fluid, equation=equation, reference=reference)
    other = None if against is None else load(against, reference=reference)
    options = {"decimal": decimal, "encoding": encoding, "sheet": sheet}
    states = None if cycle is None else read_cycle(subject, cycle, **options)
    ax = plot(subject, kind, cycle=states, xlim=xlim, ylim=ylim, ax=own_axes(kind))
    if other is not None:
        plot(other, kind, ax=ax)
    figure: Any = ax.figure
    with atomic_output(output, force) as scratch:
        figure.savefig(scratch, format=output.suffix[1:].lower(), dpi=dpi)
    print(printable(f"wrote {output}"), file=sys.stderr)
