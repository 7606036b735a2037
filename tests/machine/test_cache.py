import os
import shutil
import subprocess
import sys
import tempfile

import pytest

from paths import MINIMAL, ROOT
from taudelta.machine import cache


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("TAUDELTA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return tmp_path / "cache"


def test_compiles_once_says_so_and_leaves_the_package_alone(tmp_path):
    package = shutil.copytree(
        ROOT / "src" / "taudelta",
        tmp_path / "site" / "taudelta",
        ignore=shutil.ignore_patterns("__pycache__"),
    )
    shutil.copytree(ROOT / "fluids", package / "_data" / "fluids")
    before = sorted(package.rglob("*"))
    environment = os.environ | {
        "PYTHONPATH": str(package.parent),
        "PYTHONDONTWRITEBYTECODE": "1",
        "TAUDELTA_CACHE_DIR": str(tmp_path / "cache"),
        "TMPDIR": str(tmp_path),
        "NUMBA_DISABLE_JIT": "1",
    }
    code = f"import taudelta as td; print(td.load({str(MINIMAL)!r}).state(T=273.15, Q=0).h)"
    first, second = (
        subprocess.run(
            [sys.executable, "-c", code],
            env=environment,
            capture_output=True,
            text=True,
            check=True,
        )
        for _ in range(2)
    )
    assert "compiling" in first.stderr
    assert second.stderr == ""
    assert float(first.stdout) == float(second.stdout) == pytest.approx(200e3)
    assert sorted(package.rglob("*")) == before


def test_a_damaged_file_is_not_run(folder):
    assert cache.write("code.bin", b"machine code")
    assert cache.read("code.bin") == b"machine code"
    (folder / "code.bin").write_bytes((folder / "code.bin").read_bytes()[:-1])
    assert cache.read("code.bin") is None


@pytest.mark.skipif(not hasattr(os, "getuid"), reason="the second folder is for Unix accounts")
def test_without_a_home_a_private_temporary_folder_serves(folder):
    folder.write_text("a file, where the folder should be")
    assert cache.write("code.bin", b"machine code")
    assert cache.read("code.bin") == b"machine code"
    (folder.parent / f"taudelta-{os.getuid()}").chmod(0o777)
    assert cache.read("code.bin") is None
    assert not cache.write("code.bin", b"machine code")


def test_the_key_covers_every_module_that_is_compiled():
    code = (
        "import sys, taudelta.kernel.compiled.helmholtz;"
        "[print(m.__file__) for n, m in sys.modules.items() if n.startswith('taudelta.kernel.')]"
    )
    imported = subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()
    assert set(imported) <= set(map(str, cache.sources()))
