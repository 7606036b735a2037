"""Generating machine code for this processor."""

import llvmlite.binding as llvm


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


def object_code(bitcode: bytes) -> bytes:
    machine = target_machine()
    program = llvm.parse_bitcode(bitcode, llvm.create_context())
    program.triple, program.data_layout = machine.triple, str(machine.target_data)
    # The kernel's loops run two or three times; hoisting their constants only spills them.
    llvm.set_option("taudelta", "-disable-machine-licm=true")
    try:
        return bytes(machine.emit_object(program))
    finally:  # The option is the whole process's, in which numba may be at work too.
        llvm.set_option("taudelta", "-disable-machine-licm=false")
