"""Arithmetic that records itself: constants are folded, and what recurs is recorded once."""

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np

from taudelta.definition.formula import CONSTANTS
from taudelta.definition.transport import steps_of

Value = Any  # A Symbol or a float.

_FOLDS: dict[str, Callable[..., Any]] = {
    "+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "pow": np.power,
    "<": operator.lt, "<=": operator.le, "ln": np.log, "atan": np.arctan,
    "min": np.minimum, "max": np.maximum,
    **{
        name: getattr(np, name)
        for name in ("exp", "expm1", "log10", "sqrt", "abs", "sin", "cos", "tan", "sinh", "cosh",
                     "tanh")
    },
}  # fmt: skip


class Symbol:
    """The result of an operation. Symbols that descend from one another share their `known`."""

    __slots__ = ("known", "operands", "operation")

    def __init__(self, known: dict[Any, "Symbol"], operation: str, operands: tuple[Any, ...]):
        self.known, self.operation, self.operands = known, operation, operands

    def __add__(self, other: Value) -> Value:
        return apply("+", self, other)

    def __sub__(self, other: Value) -> Value:
        return apply("-", self, other)

    def __rsub__(self, other: Value) -> Value:
        return apply("-", other, self)

    def __mul__(self, other: Value) -> Value:
        return apply("*", self, other)

    def __truediv__(self, other: Value) -> Value:
        return apply("/", self, other)

    def __rtruediv__(self, other: Value) -> Value:
        return apply("/", other, self)

    def __pow__(self, other: Value) -> Value:
        return apply("pow", self, other)

    def __neg__(self) -> Value:
        return apply("*", self, -1.0)

    def __lt__(self, other: Value) -> Value:
        return apply("<", self, other)

    def __gt__(self, other: Value) -> Value:
        return apply("<", other, self)

    __radd__ = __add__
    __rmul__ = __mul__
    __array_ufunc__ = None


def inputs(labels: Sequence[Any]) -> list[Symbol]:
    known: dict[Any, Symbol] = {}
    return [Symbol(known, "input", (label,)) for label in labels]


def apply(operation: str, *operands: Any) -> Value:
    first, last = operands[0], operands[-1]
    if operation == "if" and not isinstance(first, Symbol):
        return operands[1 if first else 2]
    symbol = next((each for each in operands if isinstance(each, Symbol)), None)
    if symbol is None:
        with np.errstate(all="ignore"):
            return float(_FOLDS[operation](*map(float, operands)))
    if operation in ("+", "*") and first is not symbol:
        operands = first, last = last, first
    if (operation, last) in (("+", 0), ("-", 0), ("*", 1), ("/", 1), ("pow", 1)):
        return first
    if last == 0 and operation in ("*", "pow"):  # A zero coefficient switches its term off.
        return float(operation == "pow")
    key = (operation, *operands)
    if key not in symbol.known:
        symbol.known[key] = Symbol(symbol.known, operation, operands)
    return symbol.known[key]


def exp(x: Value) -> Value:
    return apply("exp", x)


def sqrt(x: Value) -> Value:
    return apply("sqrt", x)


def where(condition: Value, if_so: Value, otherwise: Value) -> Value:
    return apply("if", condition, if_so, otherwise)


def poly(x: Value, coefficients: Sequence[Value]) -> Value:
    """From the constant up."""
    return reduce(lambda total, coefficient: total * x + coefficient, reversed(coefficients))


def in_order(results: Sequence[Value]) -> Iterator[Symbol]:
    """All that the results rest on, each after its operands and just before it is needed."""
    seen, pending = set(), [(result, False) for result in reversed(results)]
    while pending:
        symbol, is_ready = pending.pop()
        if is_ready:
            yield symbol
        elif isinstance(symbol, Symbol) and symbol not in seen:
            seen.add(symbol)
            pending += [(symbol, True), *((each, False) for each in reversed(symbol.operands))]


def trace(lines: tuple[str, ...], variables: Mapping[str, Callable[..., Value]]) -> Value:
    """A formula's value. `variables` has a function for each name that it reads from the state."""
    own: dict[str, Any] = dict(CONSTANTS)
    stack: list[Any] = []
    for action, argument in steps_of(lines):
        if action == "number":
            stack.append(argument)
        elif action == "load":
            stack.append(own[argument] if argument in own else variables[argument]())
        elif action == "store":
            own[argument] = stack.pop()
        else:
            stack[-argument:] = [_step(action, stack[-argument:], variables)]
    return stack.pop()


def _step(action: str, operands: list[Any], variables: Mapping[str, Any]) -> Any:
    if action == "list":
        return operands
    if action == "sum":
        return sum(operands[0])
    if action == "poly":
        return poly(*operands)
    if length := max(len(each) if isinstance(each, list) else 0 for each in operands):
        columns = (each if isinstance(each, list) else [each] * length for each in operands)
        return [_step(action, list(row), variables) for row in zip(*columns, strict=True)]
    if action == "negate":
        return -operands[0]
    if action.startswith(">"):
        return apply(action.replace(">", "<"), *reversed(operands))
    return variables[action](*operands) if action in variables else apply(action, *operands)
