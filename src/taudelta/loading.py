"""From a name or a file to a fluid."""

import os
from functools import lru_cache

from taudelta import library
from taudelta.definition import FluidDefinition
from taudelta.errors import UnknownFluidError
from taudelta.fluid import Fluid, extrapolating, fluid_of
from taudelta.numerics.pure import PureNumerics


def load(
    source: str | os.PathLike[str] | FluidDefinition | Fluid,
    *,
    equation: str | None = None,
    reference: str | dict[str, float] | None = None,
    extrapolate: bool = False,
) -> Fluid:
    """A fluid by name, alias, CAS number or name@equation, or from a file in any format.

    `equation` picks one of several equations. `reference` sets the zero of h and s (see
    `Fluid.with_reference`). `extrapolate` allows states below T_min and the melting line.
    """
    if isinstance(source, Fluid | FluidDefinition):
        if equation is not None:
            raise UnknownFluidError(f"{source.id} is already one equation; leave out equation=")
        fluid = source if isinstance(source, Fluid) else Fluid(source)
        if extrapolate:
            fluid = extrapolating(fluid)
    else:
        definition = library.find(source, equation)
        fluid = _fluid_of(_Same(definition), os.fspath(source), bool(extrapolate))
    return fluid if reference is None else fluid.with_reference(reference)


class _Same:
    """A definition as a key by identity: the library gives the same object for a bundled fluid."""

    def __init__(self, definition: FluidDefinition) -> None:
        self.definition = definition

    def __hash__(self) -> int:
        return id(self.definition)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.definition is self.definition


@lru_cache(maxsize=256)
def _fluid_of(key: _Same, origin: str, extrapolate: bool) -> Fluid:
    """Loading a name again must not derive its curves again."""
    return fluid_of(key.definition, PureNumerics(key.definition, extrapolate, origin))
