"""taudelta list"""

from typing import Annotated

import typer

from taudelta._text import printable
from taudelta.cli._shared import JsonOption, print_json, print_table
from taudelta.errors import UnknownFluidError
from taudelta.library import entries
from taudelta.library.index import name_key


def command(
    text: Annotated[
        str, typer.Argument(metavar="[TEXT]", help="Only fluids with this in a name.")
    ] = "",
    as_json: JsonOption = False,
) -> None:
    """List the fluids of the library and of TAUDELTA_PATH."""
    found = [e for e in entries() if any(name_key(text) in name_key(n) for n in (e.id, *e.names))]
    if not found:
        raise UnknownFluidError(f"no fluid has {text!r} in a name; leave it out to see them all")
    if as_json:
        fields = ("id", "name", "equation", "default", "cas", "aliases")
        print_json([{field: getattr(entry, field) for field in fields} for entry in found])
        return
    rows = [
        (entry.id, "yes" if entry.default else "", entry.cas or "", _shortest(entry.aliases))
        for entry in found
    ]
    print_table(["fluid", "default", "CAS", "also"], ([*map(printable, row)] for row in rows))


def _shortest(aliases: tuple[str, ...]) -> str:
    return ", ".join(alias for alias in sorted(aliases, key=len)[:2] if len(alias) <= 12)
