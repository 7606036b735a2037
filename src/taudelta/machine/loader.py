"""Loading the machine code, and compiling it first if the cache does not have it."""

import ctypes
import os
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import llvmlite.binding as llvm

from taudelta.machine import cache
from taudelta.machine.target import ENTRIES, SYMBOL_PREFIX, target_machine

_lock = threading.Lock()
_loaded: SimpleNamespace | None = None


def machine_code() -> SimpleNamespace:
    """The entry points, by name. They release the interpreter lock while they run."""
    global _loaded
    if _loaded is None:
        with _lock:
            _loaded = _loaded or _link(_cached_or_compiled())
    return _loaded


def _cached_or_compiled() -> bytes:
    name = cache.file_name()
    if code := cache.read(name):
        return code
    _say("compiling the kernel for this processor; this happens once and takes some seconds")
    code = _compile()
    if not cache.write(name, code):
        _say("no folder could keep the compiled kernel; set TAUDELTA_CACHE_DIR to a writable one")
    return code


def _say(message: str) -> None:
    if sys.stderr:
        print(f"taudelta: {message}", file=sys.stderr, flush=True)


def _compile() -> bytes:
    """Compile in a process of its own, where numba can be set up without touching the user's."""
    environment = {key: value for key, value in os.environ.items() if not key.startswith("NUMBA_")}
    environment |= {"NUMBA_OPT": "0", "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    environment["PYTHONPATH"] = (
        f"{Path(__file__).parents[2]}{os.pathsep}{environment['PYTHONPATH']}"
    )
    # In a program that embeds Python, sys.executable is that program.
    if Path(sys.executable or "").name.lower().startswith("python"):
        with (
            suppress(OSError, subprocess.CalledProcessError),
            tempfile.TemporaryDirectory() as folder,
        ):
            output = Path(folder) / "kernel.o"
            command = [sys.executable, "-P", "-m", "taudelta.machine.compiler", str(output)]
            subprocess.run(
                command, env=environment, stdin=subprocess.DEVNULL, capture_output=True, check=True
            )
            return output.read_bytes()
    from taudelta.machine.compiler import compile_object

    return compile_object()


def _link(code: bytes) -> SimpleNamespace:
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    functions = {
        name: ctypes.CFUNCTYPE(result, *arguments)(
            engine.get_function_address(SYMBOL_PREFIX + name)
        )
        for name, (_, result, arguments) in ENTRIES.items()
    }
    engine.detach()  # The code must outlive every fluid, even while the interpreter shuts down.
    return SimpleNamespace(**functions)


def _forget_lock() -> None:
    global _lock
    _lock = threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_lock)
