"""Write one part's bitcode: python -m taudelta.machine.compiler PART. Only a build runs this.

numba turns each function into LLVM's intermediate form. Left to itself it would also optimise every
callee again inside each caller; here that is done once, for the whole part.
"""

import gc
import sys
from importlib import import_module
from pathlib import Path

import llvmlite.binding as llvm

from taudelta._files import atomic_output
from taudelta._resources import PACKAGE
from taudelta.machine import PYTHON_SYMBOLS
from taudelta.machine.bitcode import PARTS, SYMBOL_PREFIX, Bitcode, digest_of, path_of
from taudelta.machine.jit import ENTRIES, UNITS

# That of the oldest llvmlite which the package admits. LLVM reads older bitcode, but not newer.
LLVM_VERSION = 20


def compile_part(part: str) -> Bitcode:
    if llvm.llvm_version_info[0] != LLVM_VERSION:
        raise RuntimeError(
            f"bitcode must be written by LLVM {LLVM_VERSION}, not {llvm.llvm_version_info[0]}; "
            "install the numba that pyproject.toml names"
        )
    for module in PARTS[part]:
        import_module(module)
    entries = [entry for entry in ENTRIES if entry.module in PARTS[part]]
    program = llvm.parse_assembly(UNITS[0])
    for unit in UNITS[1:]:
        program.link_in(llvm.parse_assembly(unit))

    exported = {entry.symbol: SYMBOL_PREFIX + entry.name for entry in entries}
    for function in program.functions:
        if function.name in exported:
            function.name = exported[function.name]
        elif not function.is_declaration:
            function.linkage = "internal"
    for variable in program.global_variables:
        if not variable.is_declaration:
            variable.linkage = "internal"

    program.verify()
    _optimise(program)
    _require_self_contained(program)
    program.triple = program.data_layout = ""
    signatures = {entry.name: entry.types for entry in entries}
    return Bitcode(program.as_bitcode(), signatures, {name: digest_of(name) for name in _sources()})


def _optimise(program: llvm.ModuleRef) -> None:
    """For no processor in particular, so that nothing of the building machine gets in."""
    machine = llvm.Target.from_default_triple().create_target_machine(opt=3)
    tuning = llvm.create_pipeline_tuning_options(speed_level=2)
    tuning.loop_vectorization = tuning.loop_unrolling = False  # The vectors are explicit.
    builder = llvm.create_pass_builder(machine, tuning)
    builder.getModulePassManager().run(program, builder)
    # That a routine never raises may show only now, when its callers still test for it.
    tidying = llvm.create_new_module_pass_manager()
    tidying.add_ipsccp_pass()
    tidying.add_simplify_cfg_pass()
    tidying.add_strip_dead_prototype_pass()
    tidying.run(program, llvm.create_pass_builder(machine, tuning))


def _require_self_contained(program: llvm.ModuleRef) -> None:
    needed = [
        symbol.name
        for symbol in (*program.functions, *program.global_variables)
        if symbol.is_declaration
        and (symbol.name == "llvm.trap" or symbol.name[:5] != "llvm.")
        and symbol.name not in PYTHON_SYMBOLS
    ]
    if needed:
        callers = [
            f.name[:70] for f in program.functions if any(f"@{n}(" in str(f) for n in needed)
        ]
        raise RuntimeError(f"compiled code must not raise or allocate, but {callers} call {needed}")


def _sources() -> list[str]:
    """Every module of the package that this process has run."""
    files = (Path(getattr(module, "__file__", None) or "/") for module in sys.modules.values())
    ours = (file for file in map(Path.resolve, files) if file.is_relative_to(PACKAGE))
    return sorted({file.relative_to(PACKAGE).as_posix() for file in ours})


if __name__ == "__main__":
    gc.disable()  # numba makes millions of objects, and this process is short-lived.
    target = path_of(sys.argv[1])
    target.parent.mkdir(exist_ok=True)
    with atomic_output(target, overwrite=True) as scratch:
        scratch.write_bytes(compile_part(sys.argv[1]).to_bytes())
