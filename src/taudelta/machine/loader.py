"""Loading a part's machine code, and generating it first if the cache does not have it."""

import ctypes
import os
import threading
from types import SimpleNamespace

import llvmlite
import llvmlite.binding as llvm

from taudelta.machine import cache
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


def _cached_or_generated(part: str, bitcode: Bitcode) -> bytes:
    name = cache.file_name(part, bitcode.code, repr((llvmlite.__version__, processor())))
    if code := cache.read(name):
        return code
    code = object_code(bitcode.code)
    cache.write(name, code)
    return code


def _link(code: bytes, bitcode: Bitcode) -> SimpleNamespace:
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    functions = {}
    for name, (result, *arguments) in bitcode.entries.items():
        address = engine.get_function_address(SYMBOL_PREFIX + name)
        if not address:
            raise RuntimeError(f"taudelta's machine code lacks {name}; install taudelta again")
        functions[name] = ctypes.CFUNCTYPE(_TYPES[result])(address)
        functions[name].argtypes = [_TYPES[kind] for kind in arguments] or None  # type: ignore[assignment,misc]
    engine.detach()  # The code must outlive every fluid, even while the interpreter shuts down.
    return SimpleNamespace(**functions)


def _forget_lock() -> None:
    global _lock
    _lock = threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_lock)
