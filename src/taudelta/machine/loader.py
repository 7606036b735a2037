"""Loading a part's machine code, and generating it first if the cache does not have it."""

import ctypes
import os
import struct
import threading
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import llvmlite
import llvmlite.binding as llvm

from taudelta.machine import PYTHON_SYMBOLS, cache
from taudelta.machine.bitcode import SYMBOL_PREFIX, Bitcode, bitcode_of
from taudelta.machine.target import object_code, processor, target_machine

_TYPES = {"void": None, "int": ctypes.c_int64, "float": ctypes.c_double, "pointer": ctypes.c_void_p}

_lock = threading.Lock()
_loaded: dict[str, SimpleNamespace] = {}


def machine_code(part: str = "pure") -> SimpleNamespace:
    """A part's entry points, by name. They release the interpreter lock while they run."""
    if part not in _loaded:
        with _lock:
            if part not in _loaded:
                bitcode = bitcode_of(part)
                _loaded[part] = _link(_cached_or_generated(part, bitcode), bitcode)
    return _loaded[part]


class _Method(ctypes.Structure):
    """PyMethodDef."""

    _fields_ = (
        ("name", ctypes.c_char_p),
        ("function", ctypes.c_void_p),
        ("flags", ctypes.c_int),
        ("doc", ctypes.c_char_p),
    )


_METH_FASTCALL = 0x80
_new_builtin = ctypes.PYFUNCTYPE(
    ctypes.py_object, ctypes.c_void_p, ctypes.py_object, ctypes.c_void_p
)(("PyCFunction_NewEx", ctypes.pythonapi))
_methods: dict[int, _Method] = {}


def _address_of(function: Any) -> int:
    return ctypes.cast(function, ctypes.c_void_p).value or 0


def bound(
    entry: Any,
    data: Any,
    request: int,
    results: int,
    factors: tuple[float, float] = (1.0, 1.0),
    swapped: bool = False,
) -> Callable[[float, float], Any]:
    """A `builtin` entry for an array and a request. It scales its numbers, then may swap them."""
    if (method := _methods.get(id(entry))) is None:
        new = _Method(b"taudelta", _address_of(entry), _METH_FASTCALL)
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(new))  # It must outlive every function.
        method = _methods.setdefault(id(entry), new)
    setup = struct.pack("4q2d", data.ctypes.data, request, results, swapped, *factors)
    return _new_builtin(ctypes.addressof(method), (setup, data), None)


def _cached_or_generated(part: str, bitcode: Bitcode) -> bytes:
    name = cache.file_name(part, bitcode.code, repr((llvmlite.__version__, processor())))
    if code := cache.read(name):
        return code
    code = object_code(bitcode.code)
    cache.write(name, code)
    return code


def _link(code: bytes, bitcode: Bitcode) -> SimpleNamespace:
    for symbol in PYTHON_SYMBOLS:
        llvm.add_symbol(symbol, _address_of(getattr(ctypes.pythonapi, symbol)))
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    functions = {}
    for name, (result, *arguments) in bitcode.entries.items():
        address = engine.get_function_address(SYMBOL_PREFIX + name)
        if not address:
            raise RuntimeError(f"taudelta's machine code lacks {name}; install taudelta again")
        functions[name] = ctypes.CFUNCTYPE(_TYPES[result])(address)
        functions[name].argtypes = [_TYPES[kind] for kind in arguments]  # type: ignore[misc]
    engine.detach()  # The code must outlive every fluid, even while the interpreter shuts down.
    return SimpleNamespace(**functions)


def _forget_lock() -> None:
    global _lock
    _lock = threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_lock)
