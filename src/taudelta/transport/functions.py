"""The functions that the interpreter lacks, in terms of those it has, to a few ulp."""

import math
from collections.abc import Callable

from taudelta.transport.symbols import Symbol, Value, apply, exp, poly, sqrt, where

_ROUNDER = 1.5 * 2.0**52
_PI_HIGH, _PI_LOW = 3.1415926218032837, 3.178650954705639e-08


def _pow(x: Value, y: Value) -> Value:
    """A whole exponent may have a negative base."""
    if isinstance(y, Symbol) or not float(2 * y).is_integer() or abs(y) > 1024:
        return exp(y * apply("ln", x))
    if y < 0:
        return _pow(1 / x, -y)
    if y % 1:
        return sqrt(x) * _pow(x, y - 0.5)
    return 1.0 if y == 0 else _pow(x * x, y // 2) * (x if y % 2 else 1.0)


def _expm1(x: Value) -> Value:
    series = x * poly(x, [1 / math.factorial(k) for k in range(1, 9)])
    return where(apply("abs", x) < 0.04, series, exp(x) - 1)


def _nearest_whole(x: Value) -> Value:
    return x + _ROUNDER - _ROUNDER


def _sin(x: Value) -> Value:
    turns = _nearest_whole(x / math.pi)
    rest = x - turns * _PI_HIGH - turns * _PI_LOW
    is_odd = apply("abs", turns - 2 * _nearest_whole(0.5 * turns))
    series = poly(rest * rest, [(-1) ** k / math.factorial(2 * k + 1) for k in range(11)])
    return where(apply("abs", x) < 1e8, rest * series * (1 - 2 * is_odd), math.nan)


def _atan(x: Value) -> Value:
    x = _max(_min(x, 1e100), -1e100)
    for _ in range(3):  # Each halves the angle.
        x = x / (1 + sqrt(1 + x * x))
    return x * poly(x * x, [8 * (-1) ** k / (2 * k + 1) for k in range(11)])


def _min(a: Value, b: Value) -> Value:
    """NaN if either is."""
    return where(apply("<", a, b), a, where(apply("<=", b, a), b, math.nan))


def _max(a: Value, b: Value) -> Value:
    return where(apply("<", b, a), a, where(apply("<=", a, b), b, math.nan))


def _tanh(x: Value) -> Value:
    grown = _expm1(2 * _min(x, 40.0))
    return grown / (grown + 2)


DERIVED: dict[str, Callable[..., Value]] = {
    "pow": _pow,
    "expm1": _expm1,
    "log10": lambda x: apply("ln", x) / math.log(10),
    "sin": _sin,
    "cos": lambda x: _sin(x + math.pi / 2),
    "tan": lambda x: _sin(x) / _sin(x + math.pi / 2),
    "atan": _atan,
    "sinh": lambda x: 0.5 * (_expm1(x) - _expm1(-x)),
    "cosh": lambda x: 0.5 * (exp(x) + exp(-x)),
    "tanh": _tanh,
    "min": _min,
    "max": _max,
}
