"""Finding the parameters of each pair of a blend's components."""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from taudelta._text import printable
from taudelta.definition import FluidDefinition
from taudelta.definition.blend import DepartureFunction, Pair, PairSet
from taudelta.errors import FluidFileError
from taudelta.formats.fld.header import refprop_hash
from taudelta.formats.mixing.parameters import Parameters
from taudelta.library import find
from taudelta.library.blends import bundled_data
from taudelta.library.index import bundled_equations, name_key

_HASH = re.compile(r"[0-9a-f]{8}")
_name_key = cache(name_key)


class Identity(NamedTuple):
    """What a substance is known by, in its own file or in the library's."""

    names: frozenset[str]
    cas: str | None
    hash: str | None

    def is_called(self, name: str, identifier: str | None) -> bool:
        own = identifier and (self.hash if _HASH.fullmatch(identifier) else self.cas)
        return own == identifier if own else _name_key(name) in self.names

    def is_same(self, other: "Identity") -> bool:
        return self.cas == other.cas if self.cas and other.cas else bool(self.names & other.names)


def identity_of(definition: FluidDefinition) -> Identity:
    twins = bundled_equations(definition.cas or definition.name)
    known = [definition, *(find(twin.path) for twin in twins[:1])]
    names = (name for each in known for name in (each.name, *each.aliases, each.cas) if name)
    cas = next((each.cas for each in known if each.cas), None)
    key = next((each.inchi_key for each in known if each.inchi_key), None)
    return Identity(frozenset(map(_name_key, names)), cas, key and refprop_hash(key))


@cache
def library_parameters() -> Parameters:
    return Parameters.of(PairSet.model_validate(bundled_data("pairs")), "the library")


def pairs_among(identities: Sequence[Identity], source: Parameters) -> dict[tuple[int, int], Pair]:
    """The source's pairs of these substances, each turned to their order. A later one wins."""

    @cache
    def place(name: str, identifier: str | None) -> int | None:
        matches = (i for i, each in enumerate(identities) if each.is_called(name, identifier))
        return next(matches, None)

    found = {}
    for pair in source.pairs:
        i, j = map(place, pair.fluids, pair.ids or (None, None))
        if i is not None and j is not None and i != j:
            found[min(i, j), max(i, j)] = pair if i < j else pair.swapped()
    return found


def function_of(
    pair: Pair, source: Parameters, all_sources: Sequence[Parameters]
) -> DepartureFunction:
    """From the pair's own file, or else from any other."""
    label = printable(f"{source.origin}: the pair {'/'.join(pair.fluids)}")
    if pair.departure and pair.departure in source.unusable:
        raise FluidFileError(f"{label} cannot be used: {source.unusable[pair.departure]}")
    for each in (source, *all_sources):
        for function in reversed(each.functions):
            if function.name == pair.departure:
                return function
    raise FluidFileError(
        f"{label} names the departure function {printable(pair.departure or '')!r}, which is not "
        "there; add it to the file, or give the file that has it in pairs= too"
    )
