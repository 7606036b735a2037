"""The index of the bundled fluids, which resolves names without opening their files."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import NamedTuple

from taudelta._resources import bundled, read_bytes

INDEX_NAME = "index.tsv"
_COLUMNS = ("file", "name", "equation", "default", "cas", "aliases")
_IGNORED = re.compile(r"[-\u2010-\u2015\u2212\s_()]")


class Entry(NamedTuple):
    """One equation of the library. `default` says that the bare name means this one."""

    id: str
    name: str
    equation: str | None
    aliases: tuple[str, ...]
    cas: str | None
    default: bool
    path: Path

    @property
    def names(self) -> tuple[str, ...]:
        """Everything that the fluid is called."""
        return (self.name, *self.aliases, *([self.cas] if self.cas else []))


def name_key(name: str) -> str:
    """A name without what does not matter: case, hyphens, spaces and parentheses."""
    return _IGNORED.sub("", unicodedata.normalize("NFKC", name)).casefold()


@cache
def bundled_entries() -> tuple[Entry, ...]:
    """The bundled equations, by name, each fluid's default first."""
    folder = bundled("fluids")
    entries = []
    for line in read_bytes(folder / INDEX_NAME).decode().splitlines()[1:]:
        file, name, equation, default, cas, aliases = line.split("\t")
        others = tuple(filter(None, aliases.split("|")))
        entry = Entry(
            f"{name}@{equation}", name, equation, others, cas or None, bool(default), folder / file
        )
        entries.append(entry)
    return tuple(entries)


@cache
def _fluid_names() -> dict[str, str]:
    return {name_key(name): entry.name for entry in bundled_entries() for name in entry.names}


def bundled_equations(name: str) -> list[Entry]:
    """The equations of the bundled fluid that has this name, alias or CAS number."""
    fluid = _fluid_names().get(name_key(name))
    return [entry for entry in bundled_entries() if entry.name == fluid]


@cache
def synonyms() -> dict[str, str]:
    """Chemical names and symbols, with the fluid of each. They count only if nothing else does."""
    lines = read_bytes(bundled("fluids") / "synonyms.tsv").decode().splitlines()[1:]
    rows = (line.split("\t") for line in lines)
    return {name_key(other): name for name, others in rows for other in others.split("|")}


def index_text(entries: Iterable[Entry]) -> str:
    """The index file that lists `entries`."""
    rows: list[tuple[str, ...]] = [_COLUMNS]
    for entry in sorted(entries, key=lambda e: (e.name.casefold(), not e.default, e.id)):
        mark = "default" if entry.default else ""
        identity = (entry.path.name, entry.name, entry.equation or "")
        rows.append((*identity, mark, entry.cas or "", "|".join(entry.aliases)))
    return "".join("\t".join(row) + "\n" for row in rows)
