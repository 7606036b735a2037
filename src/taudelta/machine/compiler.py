"""Compile kernel and solvers into one object file, which this module prints when it is run.

numba turns each function into LLVM's intermediate form. Left to itself it would also optimise every
callee again inside each caller; here that is done once, for the whole program.
"""

import gc
import sys
from importlib import import_module

import llvmlite.binding as llvm

from taudelta.kernel.compiled.jit import UNITS
from taudelta.machine.target import CODE_FOLLOWS, ENTRIES, SYMBOL_PREFIX, target_machine


def compile_object() -> bytes:
    """The machine code of all entry points, for this processor."""
    entries = {name: getattr(import_module(module), name) for name, (module, *_) in ENTRIES.items()}
    exported = {entry.native_name: SYMBOL_PREFIX + name for name, entry in entries.items()}
    program = llvm.parse_assembly(UNITS[0])
    for unit in UNITS[1:] + [entry.inspect_llvm() for entry in entries.values()]:
        program.link_in(llvm.parse_assembly(unit))

    for function in program.functions:
        if function.name in exported:
            function.name = exported[function.name]
        elif not function.is_declaration:
            function.linkage = "internal"
    for variable in program.global_variables:
        if not variable.is_declaration:
            variable.linkage = "internal"

    program.verify()
    machine = target_machine()
    tuning = llvm.create_pipeline_tuning_options(speed_level=2)
    tuning.loop_vectorization = tuning.loop_unrolling = False  # The vectors are explicit.
    builder = llvm.create_pass_builder(machine, tuning)
    builder.getModulePassManager().run(program, builder)
    _require_self_contained(program)
    return bytes(machine.emit_object(program))


def _require_self_contained(program: llvm.ModuleRef) -> None:
    needed = [
        symbol.name
        for symbol in (*program.functions, *program.global_variables)
        if symbol.is_declaration and (symbol.name == "llvm.trap" or symbol.name[:5] != "llvm.")
    ]
    if needed:
        raise RuntimeError(f"compiled code must not raise or allocate, but it calls {needed}")


if __name__ == "__main__":
    gc.disable()  # numba makes millions of objects, and this process is short-lived.
    # The kernel's loops run two or three times; hoisting their constants only spills them.
    llvm.set_option("taudelta", "-disable-machine-licm")
    sys.stdout.buffer.write(CODE_FOLLOWS + compile_object())
