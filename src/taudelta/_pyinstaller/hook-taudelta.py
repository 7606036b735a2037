from PyInstaller.utils.hooks import collect_data_files, collect_submodules

_BUILD_ONLY = (".compiled", ".machine.compiler", ".machine.jit", ".machine.lanes", "._pyinstaller")

datas = collect_data_files("taudelta")
# Most modules are imported by name, when they are first used.
hiddenimports = collect_submodules(
    "taudelta", filter=lambda name: not any(part in name for part in _BUILD_ONLY)
)
