"""taudelta new"""

import shlex
from pathlib import Path
from typing import Annotated, Any

import typer

from taudelta._display import Display
from taudelta._text import printable
from taudelta.cli._shared import ForceOption
from taudelta.formats.pasted.terms import BELL
from taudelta.formats.unfinished import BLANK


def command(
    name: Annotated[
        str, typer.Argument(metavar="NAME", help="The fluid's name, or name@equation.")
    ],
    like: Annotated[
        str | None,
        typer.Option("--from", metavar="FLUID", help="Start from a copy of this fluid's equation."),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The file to write; by default NAME.json.")
    ] = None,
    table: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="The paper's table of residual terms, as pasted."),
    ] = None,
    columns: Annotated[
        str | None,
        typer.Option(metavar="NAMES", help="That table's columns, such as i,n,t,d,l,eta,skip."),
    ] = None,
    force: ForceOption = False,
) -> None:
    """Write a fluid file to fill in from a paper."""
    from taudelta.export.template import pasted_terms, write_new

    pasted = pasted_terms(table, columns)
    path = printable(str(write_new(name, output, like, force, pasted)))
    if pasted.terms:
        _print_terms(pasted.terms)
        print(*map(printable, pasted.remarks), "Compare this with the paper.", "", sep="\n")
    if like is None:
        print(f'Wrote {path}. Replace each "{BLANK}" with the value from the paper, in molar SI,')
        print("numbers without quotes. Repeat a row for each term, and delete what is not needed.")
    else:
        print(f"Wrote {path}, with the equation and fixed points of {printable(like)}.")
        print("Replace them with those of your paper, and add its source and check values.")
    print(f"Then run: taudelta check {shlex.quote(path)}")


def _print_terms(terms: list[dict[str, Any]]) -> None:
    keys = [key for key in ("n", "t", "d", "l", "g", "m", *BELL) if any(key in t for t in terms)]
    rows = [
        [str(number), term["type"], *(f"{term[key]:.15g}" if key in term else "" for key in keys)]
        for number, term in enumerate(terms, 1)
    ]
    print(Display("", ["i", "type", *keys], rows, "rl" + "r" * len(keys)).text(), end="\n\n")
