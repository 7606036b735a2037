"""Arguments and output that the commands share."""

import json
import sys
from collections.abc import Iterable, Sequence
from typing import Annotated, Any

import typer
from rich import box
from rich.console import Console
from rich.table import Table

from taudelta._display import Display
from taudelta._json import strict

FluidArgument = Annotated[
    str, typer.Argument(metavar="FLUID", help="A name, name@equation, CAS number, blend or file.")
]
EquationOption = Annotated[
    str | None, typer.Option("--equation", help="Which of the fluid's or file's equations.")
]
ReferenceOption = Annotated[
    str | None,
    typer.Option("--reference", help="The zero of h and s: IIR, NBP, ASHRAE; or components."),
]
PairsOption = Annotated[
    list[str] | None,
    typer.Option("--pairs", metavar="FILE", help="A blend's pairs: HMX.BNC, CoolProp's or native."),
]
EstimateOption = Annotated[
    bool, typer.Option("--estimate", help="Estimate what is missing, with a warning.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON, in SI with the API's names.")]
ForceOption = Annotated[bool, typer.Option("--force", help="Replace the output file if it exists.")]


def console(stderr: bool = False) -> Console:
    """A console on which users' text stays text, and a pipe gets whole lines."""
    stream = sys.stderr if stderr else sys.stdout
    width = None if stream.isatty() else 10_000
    return Console(file=stream, markup=False, emoji=False, highlight=False, width=width)


def print_table(headers: Sequence[str], rows: Iterable[Sequence[str]], align: str = "") -> None:
    """Print rows under their headers. `align` has an l or an r for each column."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, show_header=any(headers))
    for header, side in zip(headers, align.ljust(len(headers), "l"), strict=True):
        table.add_column(header, justify="right" if side == "r" else "left", overflow="fold")
    for row in rows:
        table.add_row(*row)
    console().print(table)


def print_display(display: Display) -> None:
    console().print(display.title, end="\n\n")
    print_table(display.headers, display.rows, display.align)
    if display.notes:
        console().print("", *display.notes, sep="\n")


def print_json(data: Any) -> None:
    """Print strict JSON: a number that is not finite becomes null."""
    print(json.dumps(strict(data), indent=2))
