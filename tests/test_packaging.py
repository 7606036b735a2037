"""The installed package, away from the checkout."""

import json
import os
import shutil
import subprocess
import sys

import pytest
from CoolProp.CoolProp import PropsSI

from paths import MINIMAL, ROOT

PIP = [sys.executable, "-m", "pip", "--quiet"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


# A program that cannot import numba, and so cannot compile.
PROGRAM = """
import sys
sys.modules["numba"] = None
{before}
import taudelta as td
print(td.load("R1233zd(E)").state(T=300, p=1e5).rho)
"""
DENSITY = pytest.approx(PropsSI("D", "T", 300, "P", 1e5, "R1233zd(E)"), rel=1e-9)


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, ROOT], check=True)
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="module")
def site(wheel, tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    subprocess.run([*PIP, "install", *OFFLINE, "--target", folder, wheel], check=True)
    return folder


@pytest.fixture
def git_url():
    if not (ROOT / ".git").exists():
        pytest.skip("this copy of the source is not a git checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.fixture
def sdist(tmp_path):
    command = [sys.executable, "-m", "hatchling", "build", "-t", "sdist", "-d", tmp_path]
    subprocess.run(command, cwd=ROOT, check=True)
    return next(tmp_path.glob("*.tar.gz"))


def start(package, folder, before="", **variables):
    """The program, with an empty cache in `folder`."""
    settings = {"PYTHONPATH": str(package), "TAUDELTA_CACHE_DIR": str(folder / "cache")}
    return subprocess.Popen(
        [sys.executable, "-B", "-c", PROGRAM.format(before=before)],
        env=os.environ | settings | variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


def printed(process):
    """The one number, with no message beside it."""
    return float(process.communicate(timeout=120)[0])


def test_the_wheel_is_pure_python(wheel):
    assert wheel.name.endswith("-py3-none-any.whl")


def test_the_first_state_fills_the_cache_and_leaves_the_package_alone(site, tmp_path):
    before = sorted(site.rglob("*"))
    assert printed(start(site, tmp_path)) == DENSITY
    (kept,) = (tmp_path / "cache").iterdir()
    assert kept.name.startswith("pure-")
    written = kept.stat().st_mtime_ns
    assert printed(start(site, tmp_path)) == DENSITY
    assert kept.stat().st_mtime_ns == written
    assert sorted(site.rglob("*")) == before


def test_from_a_zip_archive(wheel, tmp_path):
    check = "import taudelta; assert '.whl' in taudelta.__file__"
    assert printed(start(wheel, tmp_path, check)) == DENSITY


@pytest.mark.parametrize("executable", [None, "", "/nowhere/python3"])
def test_without_an_interpreter_to_start(site, tmp_path, executable):
    assert printed(start(site, tmp_path, f"sys.executable = {executable!r}")) == DENSITY


def test_with_nowhere_to_write(site, tmp_path):
    blocked = tmp_path / "a file, which not even an administrator can write into"
    blocked.touch()
    unset = dict.fromkeys(("TAUDELTA_CACHE_DIR", "NUMBA_CACHE_DIR", "XDG_CACHE_HOME"), "")
    before = f"import tempfile; tempfile.tempdir = {str(blocked)!r}"
    assert printed(start(site, tmp_path, before, HOME=str(blocked), **unset)) == DENSITY


def test_eight_processes_at_once(site, tmp_path):
    processes = [start(site, tmp_path) for _ in range(8)]
    assert list(map(printed, processes)) == [DENSITY] * 8
    assert len(list((tmp_path / "cache").iterdir())) == 1


def test_a_damaged_installation_says_so(site, tmp_path):
    copy = shutil.copytree(site, tmp_path / "site")
    (copy / "taudelta" / "_data" / "bitcode" / "pure.bc").unlink()
    assert "Install it again" in start(copy, tmp_path).communicate()[0]


@pytest.mark.parametrize("source", ["wheel", "git_url", "sdist"])
def test_the_main_commands_run_from_an_installation(source, tmp_path, request):
    site, source = tmp_path / "site", request.getfixturevalue(source)
    subprocess.run([*PIP, "install", *OFFLINE, "--target", site, source], check=True)
    shutil.copy(MINIMAL, tmp_path / "my-fluid.json")

    def output(*command):
        environment = os.environ | {"PYTHONPATH": str(site)}
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

    assert output(sys.executable, "-c", "import taudelta; print(taudelta.__file__)").startswith(
        str(site)
    )
    assert list(site.glob("taudelta/_data/schemas/*.json"))
    state = [shutil.which("taudelta", path=site / "bin"), "state", "--json"]
    assert json.loads(output(*state, "R1233zd(E)", "T=300", "p=1bar"))["phase"] == "gas"
    assert json.loads(output(*state, "my-fluid.json", "p=5bar", "Q=1"))["T"] == pytest.approx(
        337.9477, abs=1e-3
    )
