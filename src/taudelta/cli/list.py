"""taudelta list"""

from typing import Annotated

import typer

from taudelta._text import printable
from taudelta.cli._shared import JsonOption, print_json, print_table
from taudelta.errors import UnknownFluidError
from taudelta.library import entries
from taudelta.library.blends import blend_data, list_blends
from taudelta.library.index import name_key


def command(
    text: Annotated[
        str, typer.Argument(metavar="[TEXT]", help="Only fluids with this in a name.")
    ] = "",
    only_blends: Annotated[bool, typer.Option("--blends", help="Only the blends.")] = False,
    as_json: JsonOption = False,
) -> None:
    """List the fluids and blends of the library, and the fluids of TAUDELTA_PATH."""

    def matches(*names: str) -> bool:
        return any(name_key(text) in name_key(name) for name in names)

    found = [] if only_blends else [entry for entry in entries() if matches(entry.id, *entry.names)]
    blends = {name: _fractions(name) for name in list_blends()}
    blends = {name: shares for name, shares in blends.items() if matches(name, *shares)}
    if not (found or blends):
        raise UnknownFluidError(f"no fluid has {text!r} in a name; leave it out to see them all")
    if as_json and not found:
        print_json([{"name": name, "mass_percent": shares} for name, shares in blends.items()])
        return
    if as_json:
        fields = ("id", "name", "equation", "default", "cas", "aliases")
        print_json([{field: getattr(entry, field) for field in fields} for entry in found])
        return
    rows = [
        (entry.id, "yes" if entry.default else "", entry.cas or "", _shortest(entry.aliases))
        for entry in found
    ]
    if rows:
        print_table(["fluid", "default", "CAS", "also"], ([*map(printable, row)] for row in rows))
    if blends:
        print(end="\n" * bool(rows))
        listed = (", ".join(f"{k} {v:g}" for k, v in shares.items()) for shares in blends.values())
        print_table(["blend", "mass %"], zip(blends, listed, strict=True))


def _fractions(name: str) -> dict[str, float]:
    components = blend_data(name)["components"]
    return {each["fluid"].partition("@")[0]: each["fraction"] for each in components}


def _shortest(aliases: tuple[str, ...]) -> str:
    return ", ".join(alias for alias in sorted(aliases, key=len)[:2] if len(alias) <= 12)
