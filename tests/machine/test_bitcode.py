import os
import shutil
import subprocess
import sys
import tomllib

import llvmlite.binding as llvm
import pytest

from paths import ROOT
from taudelta.machine import bitcode


def test_the_sources_cover_every_module_that_is_compiled():
    listed = {source for part in bitcode.PARTS for source in bitcode.bitcode_of(part).sources}
    package = ROOT / "src" / "taudelta"
    compiled = {path.relative_to(package).as_posix() for path in package.glob("*/compiled/*.py")}
    assert compiled | {"jets.py", "families.py", "kernel/formulas.py", "machine/jit.py"} <= listed


@pytest.mark.parametrize("part", bitcode.PARTS)
def test_bitcode_names_no_processor(part):
    text = str(llvm.parse_bitcode(bitcode.bitcode_of(part).code))
    assert not any(word in text for word in ("target-cpu", "target-features", "llvm.x86", "triple"))


def test_building_and_developing_use_the_same_numba():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    (pin,) = (each for each in project["build-system"]["requires"] if each.startswith("numba=="))
    assert pin in project["project"]["optional-dependencies"]["test"]
    assert not any("numba" in each for each in project["project"]["dependencies"])


def test_a_checkout_compiles_again_when_a_source_changes(tmp_path):
    bitcode.bitcode_of("pure")
    for folder in ("src", "bitcode", "fluids"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(ROOT / "hatch_build.py", tmp_path)
    settings = {"PYTHONPATH": str(tmp_path / "src"), "TAUDELTA_CACHE_DIR": str(tmp_path / "cache")}

    def speed_of_sound():
        code = "import taudelta as td; print(td.load('R32').state(T=300, p=1e5).w)"
        environment = os.environ | settings | {"NUMBA_DISABLE_JIT": "1"}
        done = subprocess.run(
            [sys.executable, "-c", code], env=environment, capture_output=True, text=True
        )
        return float(done.stdout), "compiling" in done.stderr

    w, compiled = speed_of_sound()
    assert not compiled
    source = tmp_path / "src" / "taudelta" / "kernel" / "compiled" / "properties.py"
    source.write_text(source.read_text("utf-8").replace(", sqrt(", ", 2.0 * sqrt("), "utf-8")
    assert [speed_of_sound(), speed_of_sound()] == [(2 * w, True), (2 * w, False)]
