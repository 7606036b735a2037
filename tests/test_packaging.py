"""The installed package, away from the checkout."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from paths import MINIMAL, ROOT

PIP = [sys.executable, "-m", "pip", "--quiet"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


def as_wheel(folder):
    subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, ROOT], check=True)
    return next(folder.glob("*.whl"))


def as_git_url(folder):
    if not (ROOT / ".git").exists():
        pytest.skip("this copy of the source is not a git checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [as_wheel, as_git_url])
def test_the_main_commands_run_from_an_installation(source, tmp_path):
    site = tmp_path / "site"
    subprocess.run([*PIP, "install", *OFFLINE, "--target", site, source(tmp_path)], check=True)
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
