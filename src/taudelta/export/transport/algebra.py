"""Multiplying a formula out into the sums of powers that REFPROP's blocks hold."""

import math
from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple

from taudelta.export.transport import Inexpressible
from taudelta.transport.symbols import Symbol, Value, in_order

_MOST_TERMS = 30


class Powers(NamedTuple):
    """Of x, y, ln(T*), the one exponential of a polynomial in that, and the dilute gas's value."""

    x: float = 0
    y: float = 0
    log: float = 0
    exponential: float = 0
    dilute: float = 0


Sum = dict[Powers, float]
ONE: Sum = {Powers(): 1.0}


class Rational(NamedTuple):
    """plain + top / bottom"""

    plain: Sum
    top: Sum = {}  # noqa: RUF012  Sums are never changed.
    bottom: Sum = ONE

    @property
    def numerator(self) -> Sum:
        return _plus(_times(self.plain, self.bottom), self.top)

    def __add__(self, other: Any) -> "Rational":
        top = _plus(_times(self.top, other.bottom), _times(other.top, self.bottom))
        if self.bottom == other.bottom:
            return Rational(_plus(self.plain, other.plain), _plus(self.top, other.top), self.bottom)
        return Rational(_plus(self.plain, other.plain), top, _times(self.bottom, other.bottom))

    def __mul__(self, other: Any) -> "Rational":
        if self.top and other.top:
            top = _times(self.numerator, other.numerator)
            return Rational({}, top, _times(self.bottom, other.bottom))
        factor, (plain, top, bottom) = (other.plain, self) if self.top else (self.plain, other)
        top = _times(top, factor)
        return Rational(_times(plain, factor), top, bottom if top else ONE)

    def __pow__(self, power: float) -> "Rational":
        if not self.top and len(self.plain) == 1:
            ((powers, factor),) = self.plain.items()
            if factor > 0 or power % 1 == 0:
                return Rational({Powers(*(round(k * power, 14) for k in powers)): factor**power})
        if power % 1 or abs(power) > _MOST_TERMS:
            raise Inexpressible
        base = self if power > 0 else Rational({}, self.bottom, self.numerator)
        return reduce(Rational.__mul__, [base] * int(abs(power)))


def _plus(a: Sum, b: Sum) -> Sum:
    total = {key: value for key in a | b if (value := a.get(key, 0.0) + b.get(key, 0.0))}
    if len(total) > _MOST_TERMS:
        raise Inexpressible
    return total


def _times(a: Sum, b: Sum) -> Sum:
    rows = (
        {
            Powers(*(round(i + j, 14) for i, j in zip(p, q, strict=True))): m * n
            for q, n in b.items()
        }
        for p, m in a.items()
    )
    return reduce(_plus, rows, {})


def _constant(value: float) -> Rational:
    if not math.isfinite(value):
        raise Inexpressible
    return Rational({Powers(): value} if value else {})


class Expander:
    """In x = T/T_reducing, y = rho/rho_reducing and T* = T/epsilon_over_k."""

    def __init__(self, T_reducing: float, rho_reducing: float, epsilon_over_k: float) -> None:
        self._inputs = {"T": {Powers(x=1): T_reducing}, "rho_molar": {Powers(y=1): rho_reducing}}
        self._shift = math.log(epsilon_over_k / T_reducing)
        self.exponent: Sum = {}

    def expand(self, value: Value, dilute: Value = None) -> Rational:
        """With `dilute`, that value is kept whole wherever it occurs."""
        done: dict[Any, Rational] = {}
        factor = 1.0
        while isinstance(dilute, Symbol):
            done[dilute] = Rational({Powers(dilute=1): 1 / factor})
            if dilute.operation != "*" or isinstance(dilute.operands[1], Symbol):
                break
            dilute, factor = dilute.operands[0], factor * dilute.operands[1]
        failures = set()
        for symbol in in_order([value]):
            try:
                if symbol not in done:
                    done[symbol] = self._step(symbol, done.get)
            except (Inexpressible, ArithmeticError):  # It may lie inside what is kept whole.
                failures.add(symbol)
        if value in failures:
            raise Inexpressible
        return done[value] if isinstance(value, Symbol) else _constant(value)

    def _step(self, symbol: Symbol, known: Callable[[Any], Rational | None]) -> Rational:
        operation, operands = symbol.operation, symbol.operands
        if operation == "input" and operands[0] in self._inputs:
            return Rational(self._inputs[operands[0]])
        if operation == "if" and operands[2] != operands[2]:  # A guard against a pole.
            operation, operands = "+", (operands[1], 0.0)
        values = [_constant(each) if isinstance(each, float) else known(each) for each in operands]
        a, b = values[0], values[-1]
        if a is None or b is None:
            raise Inexpressible
        if operation in ("+", "-"):
            return a + b * _constant(float(operation + "1"))
        if operation in ("*", "/"):
            return a * (b if operation == "*" else b**-1)
        if operation == "sqrt" or (operation == "pow" and isinstance(operands[1], float)):
            return a ** (0.5 if operation == "sqrt" else operands[1])
        if (
            operation == "ln"
            and not a.top
            and [*a.plain] == [Powers(x=1)]
            and a.plain[Powers(x=1)] > 0
        ):
            return Rational({Powers(log=1): 1.0}) + _constant(
                math.log(a.plain[Powers(x=1)]) + self._shift
            )
        is_logarithmic = not a.top and all(key == Powers(log=key.log) for key in a.plain)
        if operation == "exp" and is_logarithmic and self.exponent in ({}, a.plain):
            self.exponent = a.plain
            return Rational({Powers(exponential=1): 1.0})
        raise Inexpressible
