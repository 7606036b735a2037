"""What the compiler and the loader agree on: the processor and the entry points."""

from ctypes import c_double, c_int64, c_void_p
from typing import Any

import llvmlite.binding as llvm

SYMBOL_PREFIX = "taudelta_"
CODE_FOLLOWS = b"\0taudelta object code\0"

_KERNEL = "taudelta.kernel.compiled.properties"
_SOLVERS = "taudelta.equilibrium.compiled.flash"
_POINTER, _INT, _FLOAT = c_void_p, c_int64, c_double

# name: (module, result, arguments)
ENTRIES: dict[str, tuple[str, Any, tuple[Any, ...] | None]] = {
    "evaluate": (_KERNEL, None, (_POINTER, _INT, *[_POINTER] * 3, *[_INT] * 3)),
    "evaluate_one": (_KERNEL, None, (_POINTER, _INT, _FLOAT, _FLOAT, _POINTER)),
    "flash": (
        _SOLVERS,
        _INT,
        (_POINTER, _INT, *[_POINTER, _INT] * 2, *[_POINTER] * 2, *[_INT] * 3),
    ),
    # Declared arguments would double the cost of this call, so its callers pass ctypes objects.
    "flash_one": (_SOLVERS, _INT, None),
    "flash_all": (_SOLVERS, _INT, (_POINTER, _INT, _FLOAT, _FLOAT, _POINTER)),
    "melting_temperatures": (_SOLVERS, None, (_POINTER, _POINTER, _POINTER, _INT)),
}


def processor() -> tuple[str, str, str]:
    """This machine's triple, processor name and features."""
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot list them on every system; the name implies them.
        features = ""
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features


def target_machine() -> llvm.TargetMachine:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    triple, name, features = processor()
    target = llvm.Target.from_triple(triple)
    # LLVM's in-memory linker wants static code on x86 and position-independent code on POWER.
    relocation = {"x86": "static", "ppc": "pic"}.get(target.name[:3], "default")
    return target.create_target_machine(
        cpu=name, features=features, opt=3, reloc=relocation, codemodel="jitdefault", jit=True
    )
