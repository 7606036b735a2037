"""taudelta new"""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from taudelta._text import printable
from taudelta.cli._shared import ForceOption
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
    force: ForceOption = False,
) -> None:
    """Write a fluid file to fill in from a paper."""
    from taudelta.export.template import new_fluid

    path = printable(str(new_fluid(name, output, like=like, overwrite=force)))
    if like is None:
        print(f'Wrote {path}. Replace each "{BLANK}" with the value from the paper, in molar SI,')
        print("numbers without quotes. Repeat a row for each term, and delete what is not needed.")
    else:
        print(f"Wrote {path}, with the equation and fixed points of {printable(like)}.")
        print("Replace them with those of your paper, and add its source and check values.")
    print(f"Then run: taudelta check {shlex.quote(path)}")
