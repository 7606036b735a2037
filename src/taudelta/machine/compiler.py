"""Compile kernel and solvers into one object file: `python -m taudelta.machine.compiler OUT`.

numba turns each function into LLVM's intermediate form. Left to itself it would also optimise every
callee again inside each caller; here that is done once, for the whole program.
"""

import sys
from importlib import import_module
from pathlib import Path

import llvmlite.binding as llvm

from taudelta.kernel.compiled.jit import UNITS
from taudelta.machine.target import ENTRIES, SYMBOL_PREFIX, target_machine

# Inlining these would multiply the compile time. It also makes scalars and arrays run the very
# same instructions, so that they agree to the last bit.
_NEVER_INLINED = ("point_at", "pressure_at", "_evaluate_one", "find_state", "newton", "_scan")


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
            if any(f"{len(name)}{name}B" in function.name for name in _NEVER_INLINED):
                function.add_function_attribute("noinline")
    for variable in program.global_variables:
        if not variable.is_declaration:
            variable.linkage = "internal"

    machine = target_machine()
    builder = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=2))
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
    # The kernel's loops run two or three times; hoisting their constants only spills them.
    llvm.set_option("taudelta", "-disable-machine-licm")
    Path(sys.argv[1]).write_bytes(compile_object())
