"""Truncated Taylor series in two variables: a formula written with them yields its derivatives.

The coefficients may be floats, numpy arrays, or the values of code that is being compiled. In the
last case the arithmetic below runs once, at compile time, and known zeros cost nothing.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

Order = tuple[int, int]


def orders_up_to(total: int) -> tuple[Order, ...]:
    """Every (i, j) with i + j <= total, lowest first."""
    return tuple((i, n - i) for n in range(total + 1) for i in range(n + 1))


def exp(x: Any) -> Any:
    return x.exp() if hasattr(x, "exp") else np.exp(x)


def log(x: Any) -> Any:
    return x.log() if hasattr(x, "log") else np.log(x)


def is_zero(x: Any) -> bool:
    """Whether x is the constant 0, as opposed to a value that may turn out to be 0."""
    return type(x) in (int, float) and x == 0


class Jet:
    """sum c[i, j] x^i y^j over the `orders` (i, j) that are kept."""

    __array_ufunc__ = None

    def __init__(self, coefficients: dict[Order, Any], orders: Sequence[Order]) -> None:
        self.orders = orders
        self.coefficients = {
            order: c for order, c in coefficients.items() if order in orders and not is_zero(c)
        }

    def __getitem__(self, order: Order) -> Any:
        return self.coefficients.get(order, 0.0)

    @property
    def value(self) -> Any:
        return self[0, 0]

    def with_value(self, value: Any) -> "Jet":
        return Jet({**self.coefficients, (0, 0): value}, self.orders)

    def __add__(self, other: Any) -> "Jet":
        if not isinstance(other, Jet):
            return self.with_value(self.value + other)
        return Jet({order: self[order] + other[order] for order in self.orders}, self.orders)

    def __sub__(self, other: Any) -> "Jet":
        if not isinstance(other, Jet):
            return self.with_value(self.value - other)
        return Jet({order: self[order] - other[order] for order in self.orders}, self.orders)

    def __neg__(self) -> "Jet":
        return Jet({order: -c for order, c in self.coefficients.items()}, self.orders)

    def __rsub__(self, other: Any) -> "Jet":
        return -self + other

    def __mul__(self, other: Any) -> "Jet":
        if not isinstance(other, Jet):
            return Jet({order: c * other for order, c in self.coefficients.items()}, self.orders)
        product: dict[Order, Any] = {}
        for (i, j), a in self.coefficients.items():
            for (k, l), b in other.coefficients.items():
                if (order := (i + k, j + l)) in self.orders:
                    product[order] = product.get(order, 0.0) + a * b
        return Jet(product, self.orders)

    __radd__ = __add__
    __rmul__ = __mul__

    def squared(self) -> "Jet":
        return self * self

    def exp(self) -> "Jet":
        return self.exp_through(exp(self.value))

    def exp_through(self, value: Any) -> "Jet":
        """The multiple of exp(self) that has this value."""
        series = [1 / math.factorial(k) for k in range(self._degree + 1)]
        return self.with_value(0.0)._polynomial(series) * value

    def log(self) -> "Jet":
        series = [0.0] + [(-1) ** (k + 1) / k for k in range(1, self._degree + 1)]
        return self._relative_change()._polynomial(series) + log(self.value)

    def reciprocal(self) -> "Jet":
        series = [(-1.0) ** k for k in range(self._degree + 1)]
        return self._relative_change()._polynomial(series) * (1 / self.value)

    @property
    def _degree(self) -> int:
        return max(i + j for i, j in self.orders)

    def _relative_change(self) -> "Jet":
        return self.with_value(0.0) * (1 / self.value)

    def _polynomial(self, series: Sequence[float]) -> "Jet":
        total = Jet({}, self.orders)
        for coefficient in reversed(series):
            total = total * self + coefficient
        return total
