"""Write fluids/index.tsv from the fluid files. Run it after adding or renaming one.

A fluid keeps its default equation; name another by its id: index_library.py NAME@EQUATION...
"""

import sys
from collections import Counter
from collections.abc import Sequence

from taudelta._resources import bundled
from taudelta.formats import read_definition
from taudelta.library.index import INDEX_NAME, Entry, bundled_entries, index_text, name_key


def build_index(defaults: Sequence[str] = ()) -> str:
    """The text of the index. Of the ids in `defaults`, a fluid's last one wins."""
    entries = []
    for path in sorted(bundled("fluids").glob("*.json")):
        fluid = read_definition(path)
        if not fluid.equation or path.stem != fluid.id:
            raise SystemExit(f'{path.name} needs an "equation", and the name NAME@EQUATION.json')
        entries.append(
            Entry(fluid.id, fluid.name, fluid.equation, fluid.aliases, fluid.cas, False, path)
        )
    _refuse_shared_names(entries)
    names = {entry.id: entry.name for entry in entries}
    counts = Counter(names.values())
    only = [entry.id for entry in entries if counts[entry.name] == 1]
    current = [entry.id for entry in bundled_entries() if entry.default and entry.id in names]
    if unknown := set(defaults) - set(names):
        raise SystemExit(f"no file for {', '.join(sorted(unknown))}")
    chosen = {names[each]: each for each in (*only, *current, *defaults)}
    if undecided := set(counts) - set(chosen):
        raise SystemExit(f"name the default equation of {', '.join(sorted(undecided))}")
    return index_text(entry._replace(default=chosen[entry.name] == entry.id) for entry in entries)


def _refuse_shared_names(entries: list[Entry]) -> None:
    owners: dict[str, str] = {}
    for entry in entries:
        for name in entry.names:
            owner = owners.setdefault(name_key(name), entry.name)
            if owner != entry.name:
                raise SystemExit(f"'{name}' would mean both {owner} and {entry.name}")


def write_index(defaults: Sequence[str] = ()) -> None:
    text = build_index(defaults)
    (bundled("fluids") / INDEX_NAME).write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    write_index(sys.argv[1:])
