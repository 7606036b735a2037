"""Loading the machine code, and compiling it first if the cache does not have it."""

import ctypes
import os
import subprocess
import sys
import threading
from pathlib import Path
from types import SimpleNamespace

import llvmlite.binding as llvm

from taudelta.machine import cache
from taudelta.machine.target import CODE_FOLLOWS, ENTRIES, SYMBOL_PREFIX, target_machine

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
    if not Path(sys.executable or "").name.lower().startswith("python"):
        # Python is embedded in another program, so there is no interpreter to start.
        from taudelta.machine.compiler import compile_object

        return compile_object()
    search_path = os.pathsep.join(
        [str(Path(__file__).parents[2]), *filter(None, map(str, sys.path))]
    )
    environment = {key: value for key, value in os.environ.items() if not key.startswith("NUMBA_")}
    environment |= {"NUMBA_OPT": "0", "PYTHONPATH": search_path}
    command = [sys.executable, "-P", "-m", "taudelta.machine.compiler"]
    child = subprocess.run(command, env=environment, stdin=subprocess.DEVNULL, capture_output=True)
    if child.returncode:
        raise RuntimeError(
            "taudelta could not compile its kernel; check that `import numba` works. The compiler "
            f"said:\n{child.stderr.decode(errors='replace')[-2000:]}"
        )
    # Start-up hooks of the user's Python may have printed something first.
    return child.stdout.partition(CODE_FOLLOWS)[2]


def _link(code: bytes) -> SimpleNamespace:
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    functions = {}
    for name, (_, result, arguments) in ENTRIES.items():
        address = engine.get_function_address(SYMBOL_PREFIX + name)
        functions[name] = ctypes.CFUNCTYPE(result)(address)
        functions[name].argtypes = arguments  # type: ignore[assignment]
    engine.detach()  # The code must outlive every fluid, even while the interpreter shuts down.
    return SimpleNamespace(**functions)


def _forget_lock() -> None:
    global _lock
    _lock = threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_lock)
