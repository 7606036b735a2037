"""Doubles and vectors of doubles that emit LLVM instructions as Python does arithmetic on them.

numba has no vector type, and whether LLVM vectorises a loop depends on versions and luck. These
are explicit vectors, which LLVM maps to whatever the processor has.
"""

import math
import struct
from collections.abc import Sequence
from typing import Any

from llvmlite import ir
from numba.core import cgutils

from taudelta.jets import is_zero
from taudelta.machine import LANES

DOUBLE = ir.DoubleType()
VECTOR = ir.VectorType(DOUBLE, LANES)
INDEX = ir.IntType(32)

# ln 2 in two parts; the first has 32 bits, so that its product with an exponent is exact.
_LN2_HIGH = 0.6931471803691238
_LN2_LOW = 1.9082149292705877e-10
_ROUNDER = 1.5 * 2.0**52  # Adding it leaves the nearest integer in the low bits.


class Lanes:
    """A double, or a vector of LANES doubles, in the function being compiled."""

    def __init__(self, builder: ir.IRBuilder, value: ir.Value) -> None:
        self.builder = builder
        self.value = value

    @classmethod
    def constant(cls, builder: ir.IRBuilder, value: float) -> "Lanes":
        return cls(builder, DOUBLE(value))

    @property
    def is_vector(self) -> bool:
        return bool(self.value.type == VECTOR)

    def spread(self) -> "Lanes":
        """This value in every lane."""
        if self.is_vector:
            return self
        first = self.builder.insert_element(VECTOR(ir.Undefined), self.value, INDEX(0))
        return self._shuffled(first, [0] * LANES)

    def with_lane(self, index: int, other: "Lanes") -> "Lanes":
        return self._new(
            self.builder.insert_element(self.spread().value, other.value, INDEX(index))
        )

    def lane(self, index: int) -> "Lanes":
        return self._new(self.builder.extract_element(self.value, INDEX(index)))

    def total(self) -> "Lanes":
        """The sum over the lanes."""
        partial, width = self, LANES // 2
        while width:
            partial += self._shuffled(partial.value, [lane ^ width for lane in range(LANES)])
            width //= 2
        return partial.lane(0)

    def __add__(self, other: Any) -> Any:
        return self if is_zero(other) else self._arithmetic("fadd", self, other)

    def __sub__(self, other: Any) -> Any:
        return self if is_zero(other) else self._arithmetic("fsub", self, other)

    def __rsub__(self, other: Any) -> Any:
        return -self if is_zero(other) else self._arithmetic("fsub", other, self)

    def __mul__(self, other: Any) -> Any:
        return 0.0 if is_zero(other) else self._arithmetic("fmul", self, other)

    def __truediv__(self, other: Any) -> Any:
        return self._arithmetic("fdiv", self, other)

    def __rtruediv__(self, other: Any) -> Any:
        return self._arithmetic("fdiv", other, self)

    def __neg__(self) -> "Lanes":
        return self._new(self.builder.fneg(self.value))

    def __abs__(self) -> "Lanes":
        return self._intrinsic("fabs")

    __radd__ = __add__
    __rmul__ = __mul__

    def compare(self, relation: str, other: Any) -> ir.Value:
        """`relation` is "<", "==" and so on; with a NaN it never holds."""
        return self.builder.fcmp_ordered(relation, *self._alike(self, other))

    def choose(self, relation: str, other: Any, if_so: Any, otherwise: Any) -> "Lanes":
        """Lane by lane: `if_so` if self stands in `relation` to `other`, else `otherwise`."""
        a, b, yes, no = self._alike(self, other, if_so, otherwise)
        return self._new(self.builder.select(self.builder.fcmp_ordered(relation, a, b), yes, no))

    def exp(self) -> "Lanes":
        """e^x to about an ulp, without a branch. Below 1e-282 it is 0: denormals are slow."""
        rounded = self * (1 / math.log(2)) + _ROUNDER
        k = rounded - _ROUNDER
        r = self - k * _LN2_HIGH - k * _LN2_LOW
        tail = polynomial(r, [1 / math.factorial(power) for power in range(2, 14)])
        scale = self._from_bits(
            self._bitwise("shl", self._bitwise("add", rounded._bits(), 1023), 52)
        )
        result = (r * r * tail + r + 1.0) * scale
        return self.choose("<", -650.0, 0.0, self.choose(">", 709.0, math.inf, result))

    def log(self) -> "Lanes":
        """ln x to about an ulp, from the series of atanh. A denormal counts as 0."""
        half_root = struct.unpack("q", struct.pack("d", math.sqrt(0.5)))[0]
        exponent = self._bitwise("ashr", self._bitwise("sub", self._bits(), half_root), 52)
        mantissa = self.builder.sub(self._bits(), self._bitwise("shl", exponent, 52))
        k = self._new(self.builder.sitofp(exponent, self.value.type))
        f = self._from_bits(mantissa) - 1.0
        s = f / (f + 2.0)
        z = s * s
        tail = z * polynomial(z, [2 / power for power in range(3, 23, 2)])
        result = k * _LN2_HIGH + (f - (s * (f - tail) - k * _LN2_LOW))
        result = self.choose("<", math.inf, result, self)
        return self.choose("<", 2.3e-308, self.choose("<", 0.0, math.nan, -math.inf), result)

    def sqrt(self) -> "Lanes":
        return self._intrinsic("sqrt")

    def floor(self) -> "Lanes":
        """Of a number from 0 to 2^31; through integers, which every processor can do."""
        whole = self.builder.fptosi(self.value, ir.VectorType(INDEX, LANES))
        return self._new(self.builder.sitofp(whole, VECTOR))

    def _intrinsic(self, name: str) -> "Lanes":
        name = f"llvm.{name}.v{LANES}f64" if self.is_vector else f"llvm.{name}.f64"
        kind = ir.FunctionType(self.value.type, [self.value.type])
        function = cgutils.get_or_insert_function(self.builder.module, kind, name)
        return self._new(self.builder.call(function, [self.value]))

    def _new(self, value: ir.Value) -> "Lanes":
        return Lanes(self.builder, value)

    def _shuffled(self, vector: ir.Value, lanes: list[int]) -> "Lanes":
        mask = ir.VectorType(INDEX, LANES)(lanes)
        return self._new(self.builder.shuffle_vector(vector, VECTOR(ir.Undefined), mask))

    def _alike(self, *operands: Any) -> list[ir.Value]:
        """The operands as LLVM values: all vectors, if any is one."""
        wide = any(isinstance(x, Lanes) and x.is_vector for x in operands)
        return [
            (x.spread() if wide else x).value
            if isinstance(x, Lanes)
            else (VECTOR([float(x)] * LANES) if wide else DOUBLE(float(x)))
            for x in operands
        ]

    def _arithmetic(self, instruction: str, a: Any, b: Any) -> "Lanes":
        # "contract" allows fused multiply-add, and none of fast-math's other liberties.
        emit = getattr(self.builder, instruction)
        return self._new(emit(*self._alike(a, b), flags=("contract",)))

    def _bits(self) -> ir.Value:
        integer = ir.IntType(64)
        kind = ir.VectorType(integer, LANES) if self.is_vector else integer
        return self.builder.bitcast(self.value, kind)

    def _from_bits(self, bits: ir.Value) -> "Lanes":
        return self._new(self.builder.bitcast(bits, self.value.type))

    def _bitwise(self, instruction: str, bits: ir.Value, constant: int) -> ir.Value:
        operand = bits.type([constant] * LANES if self.is_vector else constant)
        return getattr(self.builder, instruction)(bits, operand)


def polynomial(x: Any, coefficients: Sequence[Any]) -> Any:
    """Lowest power first, summed as a tree (Estrin): half the latency of Horner's rule."""
    terms = list(coefficients)
    while len(terms) > 1:
        pairs = [terms[i] + x * terms[i + 1] for i in range(0, len(terms) - 1, 2)]
        terms, x = pairs + terms[2 * len(pairs) :], x * x
    return terms[0]


def transposed(vectors: Sequence[Lanes]) -> list[Lanes]:
    """Lane j of vector i becomes lane i of vector j."""
    builder, rows, width = vectors[0].builder, [each.spread().value for each in vectors], 1
    while width < LANES:
        masks = [
            ir.VectorType(INDEX, LANES)(
                [(k & ~width | half) + LANES * bool(k & width) for k in range(LANES)]
            )
            for half in (0, width)
        ]
        rows = [
            builder.shuffle_vector(rows[i & ~width], rows[i | width], masks[bool(i & width)])
            for i in range(LANES)
        ]
        width *= 2
    return [Lanes(builder, row) for row in rows]


class Memory:
    """A pointer to doubles in the function being compiled."""

    def __init__(self, builder: ir.IRBuilder, pointer: ir.Value) -> None:
        self.builder = builder
        self.pointer = pointer

    def advanced(self, count: ir.Value | int) -> "Memory":
        step = ir.IntType(64)(count) if isinstance(count, int) else count
        return Memory(self.builder, self.builder.gep(self.pointer, [step]))

    def __getitem__(self, index: int) -> Lanes:
        return Lanes(self.builder, self.builder.load(self.advanced(index).pointer, typ=DOUBLE))

    def integer(self, index: int) -> ir.Value:
        return self.builder.fptosi(self[index].value, ir.IntType(64))

    def vector(self, row: int) -> Lanes:
        pointer = self.builder.bitcast(self.advanced(row * LANES).pointer, VECTOR.as_pointer())
        return Lanes(self.builder, self.builder.load(pointer, align=8, typ=VECTOR))

    def set_vector(self, row: int, vector: Lanes) -> None:
        pointer = self.builder.bitcast(self.advanced(row * LANES).pointer, VECTOR.as_pointer())
        self.builder.store(vector.spread().value, pointer, align=8)

    def rows(self, offsets: Lanes) -> list["Memory"]:
        """For each lane, what lies that far on. No offset may be NaN."""
        whole = self.builder.fptosi(offsets.value, ir.VectorType(INDEX, LANES))
        return [self.advanced(self.builder.extract_element(whole, INDEX(k))) for k in range(LANES)]

    def gathered(self, offsets: Lanes) -> Lanes:
        first, *others = (row[0] for row in self.rows(offsets))
        for lane, value in enumerate(others, 1):
            first = first.with_lane(lane, value)
        return first

    def place(self, index: int) -> ir.Value:
        """An integer that is stored bit for bit."""
        return self.builder.bitcast(self[index].value, ir.IntType(64))


class Accumulator:
    """A running sum of vectors that lives across loops and branches."""

    def __init__(self, builder: ir.IRBuilder) -> None:
        self.builder = builder
        self.slot = cgutils.alloca_once(builder, VECTOR)
        builder.store(VECTOR([0.0] * LANES), self.slot)

    def add(self, term: Lanes | float) -> None:
        self.builder.store((self.read() + term).value, self.slot)

    def read(self) -> Lanes:
        return Lanes(self.builder, self.builder.load(self.slot, typ=VECTOR))
