"""Packing recorded arithmetic for the interpreter, and running it."""

import ctypes
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from taudelta.errors import FluidFileError
from taudelta.kernel.equation import Equation
from taudelta.kernel.packing import Floats, aligned_join
from taudelta.machine import LANES
from taudelta.machine.loader import bound, machine_code
from taudelta.machine.threads import in_chunks
from taudelta.transport import layout
from taudelta.transport.functions import DERIVED
from taudelta.transport.symbols import Symbol, Value, apply, in_order


class Program:
    """Two results, from inputs that are labelled 0, 1, ..."""

    def __init__(self, input_count: int, results: Sequence[Value]) -> None:
        self._packed = _Packer(input_count).pack(_lowered(results))
        address, code = self._packed.ctypes.data_as(ctypes.c_void_p), machine_code("transport")
        self._run = partial(code.run, address)
        #: For one point of two inputs.
        self.one = bound(code.run_one, self._packed, 0, 2)

    def many(self, *inputs: Any) -> Floats:
        rows = np.array(np.broadcast_arrays(*inputs), dtype=float, order="C")
        size = rows[0].size
        in_chunks(partial(self._run, rows.ctypes.data, size), size)
        rows.flags.writeable = False
        return rows[:2]


def _lowered(results: Sequence[Value]) -> list[Value]:
    """The same, with only the operations of `layout`."""
    new: dict[Any, Value] = {}
    for symbol in in_order(results):
        if symbol.operation != "input":
            build = DERIVED.get(symbol.operation) or partial(apply, symbol.operation)
            new[symbol] = build(*(new.get(each, each) for each in symbol.operands))
    return [new.get(result, result) for result in results]


class _Packer:
    def __init__(self, input_count: int) -> None:
        self.header = np.zeros(layout.HEADER_SIZE)
        self.header[layout.INPUTS] = self.used = input_count
        self.parts, self.size = [self.header], layout.HEADER_SIZE
        self.places: dict[Any, int] = {}
        self.free: list[int] = []

    def _append(self, part: Floats) -> int:
        self.parts.append(part)
        self.size += part.size
        return self.size - part.size

    def _operand(self, value: Any) -> int:
        if value not in self.places:
            part = value.packed if isinstance(value, Equation) else np.full(LANES, float(value))
            self.places[value] = -self._append(part)
        return self.places[value]

    def _fresh(self, count: int) -> int:
        self.used += count
        if self.used > layout.REGISTERS:
            raise FluidFileError(
                f"its formulas keep over {layout.REGISTERS} numbers at hand at once, the limit"
            )
        return (self.used - count) * LANES

    def pack(self, results: Sequence[Value]) -> Floats:
        symbols = list(in_order(results))
        last_use = {each: symbol for symbol in symbols for each in symbol.operands}
        instructions = []
        for symbol in symbols:
            operation, operands = symbol.operation, symbol.operands
            if operation == "input":
                self.places[symbol] = operands[0] * LANES
            elif operation == "output":
                self.places[symbol] = self.places[operands[0]] + operands[1] * LANES
            else:
                places = [*map(self._operand, operands), 0, 0, 0][:4]
                self.free += [
                    self.places[each]
                    for each in dict.fromkeys(operands)
                    if _is_temporary(each) and last_use[each] is symbol and each not in results
                ]
                if self.free and _is_temporary(symbol):
                    self.places[symbol] = self.free.pop()
                else:
                    self.places[symbol] = self._fresh(layout.EQUATION_OUTPUTS.get(operation, 1))
                instructions += [layout.OPERATIONS.index(operation), self.places[symbol], *places]
        self.header[[layout.FIRST_RESULT, layout.SECOND_RESULT]] = [*map(self._operand, results)]
        self.header[layout.START] = self._append(np.array(instructions, dtype=float))
        self.header[layout.COUNT] = len(instructions) // layout.INSTRUCTION_SIZE
        return aligned_join(self.parts)


def _is_temporary(value: Any) -> bool:
    return isinstance(value, Symbol) and value.operation in layout.ARITHMETIC
