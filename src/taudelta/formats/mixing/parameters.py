"""What a file of pairs holds, whatever its format."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from taudelta.definition.blend import BlendDefinition, DepartureFunction, Pair, PairSet


class Parameters(NamedTuple):
    origin: str
    pairs: tuple[Pair, ...]
    functions: tuple[DepartureFunction, ...]
    # Why the pairs that name one of these in place of a function cannot be used.
    unusable: Mapping[str, str] = MappingProxyType({})

    @classmethod
    def of(cls, holder: PairSet | BlendDefinition, origin: str) -> "Parameters":
        return cls(origin, holder.pairs, holder.departure_functions)
