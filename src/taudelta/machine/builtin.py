"""Entry points that Python calls as its own built-in functions, at a fifth of the cost of ctypes.

Such a function takes two numbers. It returns a tuple of floats, or a code as an int. It uses only
the stable ABI, and keeps the interpreter lock.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from taudelta.machine.jit import DOUBLES, Pointer, entry, stack_room

_MOST_RESULTS = 64
_new_results = stack_room(_MOST_RESULTS)


def _python(name: str, result: Any, *arguments: Any) -> Any:
    """One of `machine.PYTHON_SYMBOLS`, for up to three arguments. An object is an int."""
    signature = result(*arguments, *[types.int64] * (3 - len(arguments)))

    @intrinsic
    def call(context: Any, a: Any, b: Any, c: Any) -> Any:
        def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
            kinds = [context.get_value_type(kind) for kind in (result, *arguments)]
            kind = ir.FunctionType(kinds[0], kinds[1:])
            function = cgutils.get_or_insert_function(builder.module, kind, name)
            return builder.call(function, values[: len(arguments)])

        return signature, emit

    return call


@intrinsic
def _word(context: Any, pointer: Any, index: Any, kind: Any) -> Any:
    """The 64 bits at pointer[index], as the type of `kind`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        wanted = context.get_value_type(signature.return_type)
        place = builder.bitcast(builder.gep(values[0], [values[1]]), wanted.as_pointer())
        return builder.load(place, typ=wanted)

    kind = types.unliteral(kind)
    return kind(DOUBLES, types.int64, kind), emit


_OBJECT = types.int64
_item = _python("PyTuple_GetItem", _OBJECT, _OBJECT, types.int64)
_contents = _python("PyBytes_AsString", DOUBLES, _OBJECT)
_as_float = _python("PyFloat_AsDouble", types.float64, _OBJECT)
_error = _python("PyErr_Occurred", _OBJECT)
_new_int = _python("PyLong_FromLongLong", _OBJECT, types.int64)
_new_float = _python("PyFloat_FromDouble", _OBJECT, types.float64)
_new_tuple = _python("PyTuple_New", _OBJECT, types.int64)
_set_item = _python("PyTuple_SetItem", types.int32, _OBJECT, types.int64, _OBJECT)


def builtin(work: Any) -> Any:
    """Make an entry of the routine work(data, request, a, b, out) -> code. See `loader.bound`."""

    def call(owner: int, arguments: Pointer, count: int) -> int:
        if count != 2:
            return _new_int(-1, 0, 0)
        setup, out = _contents(_item(owner, 0, 0), 0, 0), _new_results()
        a = _as_float(_word(arguments, 0, 0), 0, 0)
        b = _as_float(_word(arguments, 1, 0), 0, 0)
        if (a == -1.0 or b == -1.0) and _error(0, 0, 0):
            return 0
        size, a, b = min(_word(setup, 2, 0), _MOST_RESULTS), a * setup[4], b * setup[5]
        a, b = (b, a) if _word(setup, 3, 0) else (a, b)
        for index in range(size):
            out[index] = 0.0
        code = work(_word(setup, 0, out), _word(setup, 1, 0), a, b, out)
        if code:
            return _new_int(code, 0, 0)
        results = _new_tuple(size, 0, 0)
        for index in range(size if results else 0):
            _set_item(results, index, _new_float(out[index], 0, 0))
        return results

    call.__module__, call.__name__ = work.__module__, work.__name__
    call.__qualname__ = f"builtin_{work.__name__}"
    return entry(call)
