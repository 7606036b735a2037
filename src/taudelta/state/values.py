"""How a state hands out values: floats for a single state, read-only arrays for many."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

import numpy as np

from taudelta.numerics.interface import Numerics

# A float, or an array of the state's shape. A union would make every caller tell them apart.
Values = Any

Result = TypeVar("Result")


def finished(values: Any) -> Any:
    """A Python scalar, or the array made read-only."""
    if type(values) is float:
        return values
    if isinstance(values, np.ndarray) and values.ndim:
        values.flags.writeable = False
        return values
    return values.item() if isinstance(values, np.ndarray | np.generic) else values


class lazy(Generic[Result]):
    """A read-only property, computed when first read. NaN and infinity raise no warning."""

    def __init__(self, compute: Callable[[Any], Result]) -> None:
        self.compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> Result:
        if instance is None:
            return self  # type: ignore[return-value]
        cache = instance._cache
        if self not in cache:
            with np.errstate(all="ignore"):
                cache[self] = finished(self.compute(instance))
        return cache[self]

    def __set__(self, instance: Any, value: Any) -> None:
        raise AttributeError("a state cannot be changed; ask the fluid for another")


class plain(lazy[Result]):
    """As `lazy`, for arithmetic that a single state does faster than it could look it up."""

    def __get__(self, instance: Any, owner: type | None = None) -> Result:
        if instance is not None and type(instance._codes) is int:
            return self.compute(instance)
        return super().__get__(instance, owner)


def _molar(name: str, unit: str) -> Any:
    def per_mole(self: Any) -> Values:
        return finished(getattr(self, name) * self._numerics.molar_mass)

    return property(per_mole, doc=f"`{name}` per mole, in {unit}.")


class Properties:
    """What the descriptors above need, and the per-mole form of each property per kilogram."""

    __slots__ = ("_cache", "_codes", "_numerics")

    _cache: dict[Any, Any]
    _codes: Any
    _numerics: Numerics

    u_molar = _molar("u", "J/mol")
    h_molar = _molar("h", "J/mol")
    g_molar = _molar("g", "J/mol")
    a_molar = _molar("a", "J/mol")
    s_molar = _molar("s", "J/(mol K)")
    cv_molar = _molar("cv", "J/(mol K)")
    cp_molar = _molar("cp", "J/(mol K)")
