"""Values that carry their exact gradient, so that a formula for a deviation yields its Jacobian."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from taudelta.kernel.packing import Floats

#: A plain number or array where only values are wanted, else a `Dual`. Formulas take either.
Quantity = Any


class Dual:
    """value[point] and gradient[point, parameter]. A single point broadcasts."""

    __array_ufunc__ = None

    def __init__(self, value: Floats, gradient: Floats) -> None:
        self.value = value
        self.gradient = gradient

    def __getitem__(self, points: Any) -> "Dual":
        return Dual(self.value[points], self.gradient[points])

    def chained(self, value: Floats, slope: Any) -> "Dual":
        """A function of this quantity, given by its value and slope."""
        gradient = self.gradient * np.asarray(slope)[..., None]
        return Dual(value, np.broadcast_to(gradient, (len(value), gradient.shape[1])))

    def __add__(self, other: Quantity) -> "Dual":
        if isinstance(other, Dual):
            return Dual(self.value + other.value, self.gradient + other.gradient)
        value = self.value + other
        return Dual(value, np.broadcast_to(self.gradient, (len(value), self.gradient.shape[1])))

    def __mul__(self, other: Quantity) -> "Dual":
        if isinstance(other, Dual):
            gradient = self.gradient * other.value[:, None] + other.gradient * self.value[:, None]
            return Dual(self.value * other.value, gradient)
        return self.chained(self.value * other, other)

    def __pow__(self, power: float) -> "Dual":
        return self.chained(self.value**power, power * self.value ** (power - 1))

    def __neg__(self) -> "Dual":
        return Dual(-self.value, -self.gradient)

    def __sub__(self, other: Quantity) -> "Dual":
        return self + -other

    def __rsub__(self, other: Quantity) -> "Dual":
        return -self + other

    def __truediv__(self, other: Quantity) -> "Dual":
        return self * other**-1.0

    def __rtruediv__(self, other: Quantity) -> "Dual":
        return self**-1.0 * other

    __radd__ = __add__
    __rmul__ = __mul__

    def log(self) -> "Dual":
        return self.chained(np.log(self.value), 1 / self.value)


def tempered(quantity: Quantity, knee: float | Floats) -> Quantity:
    """The quantity itself up to about the knee, and its logarithm beyond."""
    ratio = value_of(quantity) / knee
    value = knee * np.arcsinh(ratio)
    return quantity.chained(value, 1 / np.hypot(1, ratio)) if isinstance(quantity, Dual) else value


def value_of(quantity: Quantity) -> Floats:
    return quantity.value if isinstance(quantity, Dual) else np.asarray(quantity)


def joined(parts: Sequence[Quantity]) -> Quantity:
    """Quantities of one sort, end to end."""
    value = np.concatenate([value_of(part) for part in parts])
    if not isinstance(parts[0], Dual):
        return value
    return Dual(value, np.concatenate([part.gradient for part in parts]))
