"""The dialect of numba in which kernel and solvers are written.

They use raw pointers, tuples and numbers only. Without arrays there is no reference counting for
threads to fight over, and the machine code needs nothing of numba or Python to run.
"""

from collections.abc import Callable
from types import GenericAlias
from typing import Annotated, Any, NamedTuple

import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import ConcreteTemplate, infer_global
from numba.extending import intrinsic, lower_builtin

from taudelta.machine.lanes import DOUBLE, Lanes, Memory

Pointer = Annotated[Any, "to doubles"]
Bytes = Annotated[Any, "to bytes"]
DOUBLES = types.CPointer(types.float64)


class Entry(NamedTuple):
    module: str
    name: str
    symbol: str
    types: list[str]  # of the result, then of the arguments


# The LLVM text of every function so far, and those that Python calls, for the compiler to link.
UNITS: list[str] = []
ENTRIES: list[Entry] = []

_TYPES = {
    float: types.float64,
    int: types.int64,
    bool: types.boolean,
    None: types.void,
    Pointer: DOUBLES,
    Bytes: types.CPointer(types.uint8),
}


def _type_of(annotation: Any) -> Any:
    if annotation in _TYPES:
        return _TYPES[annotation]
    if hasattr(annotation, "_fields"):
        members = [_type_of(member) for member in annotation.__annotations__.values()]
        return types.BaseTuple.from_types(members, annotation)
    return types.BaseTuple.from_types([_type_of(member) for member in annotation.__args__])


def _signature_of(function: Callable[..., Any]) -> Any:
    *arguments, result = map(_type_of, function.__annotations__.values())
    return result(*arguments)


def _compile(function: Callable[..., Any]) -> Any:
    """Compile a function on its own, as it is annotated, and add it to UNITS."""
    signature = _signature_of(function)
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "no_rewrites": True}
    compiled = numba.njit(signature, error_model="numpy", **options)(function)
    result = compiled.overloads[signature.args]
    UNITS.append(result.library.get_llvm_str())
    return result


def routine(function: Callable[..., Any], attributes: tuple[str, ...] = ()) -> Any:
    """A function that other compiled code calls.

    Callers get its declaration only. numba's own calls copy the callee, with all that it calls,
    into every caller, which makes the compile time grow with the square of the program's depth.
    """
    compiled = _compile(function)

    class Typing(ConcreteTemplate):
        key = function
        cases = (compiled.signature,)

    infer_global(function, types.Function(Typing))

    @lower_builtin(function, *compiled.signature.args)
    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        callee = context.declare_function(builder.module, compiled.fndesc)
        status, result = context.call_conv.call_function(
            builder, callee, signature.return_type, signature.args, arguments, attributes or None
        )
        with builder.if_then(status.is_error):  # The compiler insists that this is unreachable.
            trap = builder.module.declare_intrinsic(
                "llvm.trap", fnty=ir.FunctionType(ir.VoidType(), [])
            )
            builder.call(trap, [])
        return result

    return function


def large_routine(function: Callable[..., Any]) -> Any:
    """A routine that is never inlined.

    That saves compile time, and makes scalars and arrays run the very same instructions, so that
    they agree to the last bit.
    """
    return routine(function, ("noinline",))


def entry(function: Callable[..., Any]) -> Any:
    """A function that Python calls, with C's conventions."""
    compiled = numba.cfunc(_signature_of(function), error_model="numpy")(function)
    names = {None: "void", int: "int", float: "float", Pointer: "pointer", Bytes: "pointer"}
    *arguments, result = (names[kind] for kind in function.__annotations__.values())
    UNITS.append(compiled.inspect_llvm())
    ENTRIES.append(
        Entry(function.__module__, function.__name__, compiled.native_name, [result, *arguments])
    )
    return compiled


def traced(outputs: int) -> Callable[[Callable[..., Any]], Any]:
    """Compile function(Memory, Lanes, Lanes) by running it. It returns `outputs` doubles."""

    def decorate(function: Callable[..., Any]) -> Any:
        result = types.UniTuple(types.float64, outputs)

        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            memory, x, y = arguments
            values = function(Memory(builder, memory), Lanes(builder, x), Lanes(builder, y))
            return context.make_tuple(builder, result, [value.value for value in values])

        @intrinsic
        def inlined(context: Any, memory: Any, x: Any, y: Any) -> Any:
            return result(DOUBLES, types.float64, types.float64), emit

        def call(memory: Pointer, x: float, y: float) -> Any:
            return inlined(memory, x, y)

        call.__annotations__["return"] = GenericAlias(tuple, (float,) * outputs)
        return routine(call)

    return decorate


def vectorised(function: Callable[..., Any]) -> Any:
    """Compile a function of two or three `Memory` by running it. It returns a double, or None."""
    count = function.__code__.co_argcount

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        result = function(*(Memory(builder, pointer) for pointer in arguments[:count]))
        return DOUBLE(0.0) if result is None else result.value

    @intrinsic
    def inlined(context: Any, a: Any, b: Any, c: Any) -> Any:
        return types.float64(DOUBLES, DOUBLES, DOUBLES), emit

    def of_two(a: Pointer, b: Pointer) -> float:
        return inlined(a, b, b)

    def of_three(a: Pointer, b: Pointer, c: Pointer) -> float:
        return inlined(a, b, c)

    return routine(of_two if count == 2 else of_three)


def vector_switch(functions: list[Callable[..., Lanes]]) -> Any:
    """A compiled function of (index, out, a, b, c), which applies one of these to three vectors."""

    @intrinsic
    def calculate(context: Any, index: Any, out: Any, a: Any, b: Any, c: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            result, *operands = (Memory(builder, pointer) for pointer in arguments[1:])
            end = builder.append_basic_block()
            switch = builder.switch(arguments[0], end)
            for case, function in enumerate(functions):
                block = builder.append_basic_block()
                switch.add_case(case, block)
                builder.position_at_end(block)
                result.set_vector(0, function(*(operand.vector(0) for operand in operands)))
                builder.branch(end)
            builder.position_at_end(end)
            return context.get_dummy_value()

        return types.void(types.int64, *[DOUBLES] * 4), emit

    return calculate


def _scalar_function(method: Callable[[Lanes], Lanes]) -> Any:
    @intrinsic
    def inlined(context: Any, x: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return method(Lanes(builder, arguments[0])).value

        return types.float64(types.float64), emit

    @routine
    def call(x: float) -> float:
        return inlined(x)

    return call


exp = _scalar_function(Lanes.exp)
log = _scalar_function(Lanes.log)
sqrt = _scalar_function(Lanes.sqrt)


@intrinsic
def advance(context: Any, pointer: Any, count: Any) -> Any:
    """The pointer `count` elements further on."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.gep(arguments[0], [arguments[1]])

    return pointer(pointer, types.int64), emit


def stack_room(size: int, alignment: int = 1) -> Any:
    """A compiled function that makes room for `size` doubles on its caller's stack."""

    @intrinsic
    def allocate(context: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            room = cgutils.alloca_once(builder, DOUBLE, size=size)
            room.align = 8 * alignment
            return room

        return DOUBLES(), emit

    return allocate


@intrinsic
def store(context: Any, out: Any, stride: Any, values: Any) -> Any:
    """Write a tuple of doubles, `stride` apart."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer, step, members = arguments
        for value in cgutils.unpack_tuple(builder, members, len(values)):
            builder.store(value, pointer)
            pointer = builder.gep(pointer, [step])
        return context.get_dummy_value()

    return types.void(DOUBLES, types.int64, values), emit


@intrinsic
def pick(context: Any, values: Any, index: Any) -> Any:
    """values[index] of a tuple, without the IndexError that would need Python."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        chosen, *others = cgutils.unpack_tuple(builder, arguments[0], len(values))
        for position, other in enumerate(others, start=1):
            here = builder.icmp_signed("==", arguments[1], arguments[1].type(position))
            chosen = builder.select(here, other, chosen)
        return chosen

    return values[0](values, types.int64), emit
