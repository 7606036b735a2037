"""taudelta convert"""

from dataclasses import asdict
from pathlib import Path
from textwrap import TextWrapper
from typing import Annotated

import typer

from taudelta._text import printable
from taudelta.cli._shared import EquationOption, ForceOption, JsonOption, print_json
from taudelta.export.saving import convert
from taudelta.formats.report import Conversion
from taudelta.library.index import bundled_equations

_BULLET = TextWrapper(80, "  - ", "    ", break_on_hyphens=False)
_FORMAT_NAMES = {
    "native": "a native file",
    "coolprop": "CoolProp JSON",
    "coolprop7": "CoolProp JSON, for release 7 and older",
    "fld": "FLD, in the layout of REFPROP 10",
    "fld9": "FLD, in the layout of REFPROP 9",
    "mix": "REFPROP's .MIX",
}


def command(
    source: Annotated[
        str, typer.Argument(metavar="IN", help="A fluid file in any format, or a library name.")
    ],
    target: Annotated[Path, typer.Argument(metavar="OUT", help="The file to write.")],
    to: Annotated[
        str | None,
        typer.Option(
            "--to",
            metavar="FORMAT",
            help="native, coolprop, coolprop7, fld, fld9 or mix. By default, as the name ends.",
        ),
    ] = None,
    equation: EquationOption = None,
    name: Annotated[
        str | None,
        typer.Option("--name", help="A new name for the fluid, without its aliases and CAS."),
    ] = None,
    force: ForceOption = False,
    as_json: JsonOption = False,
) -> None:
    """Convert a fluid between native, CoolProp JSON and FLD files, and check the result."""
    result = convert(source, target, to, equation, force, name=name)
    if as_json:
        print_json(asdict(result) | {"path": str(result.path)})
    else:
        print("\n".join(map(printable, _report(result))))


def _report(result: Conversion) -> list[str]:
    agreement = f"agree to {result.deviation:.0e}" if result.deviation else "are identical"
    lines = [f"Wrote {result.fluid} to {result.path} as {_FORMAT_NAMES[result.format]}."]
    for title, phrases in (("Generated", result.generated), ("Dropped", result.dropped)):
        lines.append(f"{title}:" if phrases else f"{title}: nothing")
        lines += [line for phrase in phrases for line in _BULLET.wrap(phrase)]
    lines.append(f"Read back: p, h, s, cv, cp and w {agreement} at {result.states} states.")
    if result.format.startswith("coolprop") and bundled_equations(result.fluid.partition("@")[0]):
        lines.append(
            "CoolProp already has this fluid: choose another --name, or set its OVERWRITE_FLUIDS."
        )
    return lines
