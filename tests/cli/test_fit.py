import json
import os
import signal
import subprocess
import sys

import pytest

import taudelta as td
from paths import EXAMPLES, ROOT
from tools.benchmarks.fit_common import MEASUREMENTS, PAPER

SETTINGS = ("--settings", EXAMPLES / "fit-settings.toml")


def test_the_file_is_followed_by_the_comparison_and_the_check(run, tmp_path):
    out = tmp_path / "mended.json"
    done = run("fit", PAPER, *MEASUREMENTS, "-o", out, "--free", "t3", "--holdout", 0.25)
    assert done.code == 0
    marks = ("Wrote", "t3 = 0.90", "Fitted points", "vapor pressure", "Held-out", "@fit passes")
    places = [done.out.index(mark) for mark in marks]
    assert places == sorted(places)
    assert "stage 1" in done.err
    assert td.load(out).definition.residual[2].t == pytest.approx(0.906, abs=1e-3)


def test_json_and_a_borrowed_ideal_part(run, tmp_path):
    constants = ("--molar-mass", "114.0416g/mol", "--critical-temperature", "109.36degC")
    arguments = ("-o", tmp_path / "new.json", "--free", "n,reducing", "--json", *constants)
    done = run("fit", "R1234yf", *MEASUREMENTS, *arguments)
    result = json.loads(done.out)
    assert (done.code, result["fluid"], result["check"]["passed"]) == (0, "new@fit", True)
    assert result["critical"]["rho_molar"] == pytest.approx(4290, rel=0.02)
    assert "warning: the ideal part is only borrowed" in done.err


@pytest.mark.parametrize(
    ("name", "files", "message"),
    [
        ("kept.json", MEASUREMENTS, "--force"),
        ("NEW.FLD", MEASUREMENTS, "taudelta convert"),
        ("new.json", MEASUREMENTS[1:], "too few data"),
    ],
)
def test_a_refusal_comes_first_and_writes_nothing(run, tmp_path, name, files, message):
    (tmp_path / "kept.json").write_text("mine")
    done = run("fit", "propane", *files, "-o", tmp_path / name, *SETTINGS)
    assert (done.code, done.out) == (2, "")
    assert message in done.err
    assert "stage" not in done.err
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"kept.json": "mine"}


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_keeps_the_best_equation(tmp_path):
    out = tmp_path / "new.json"
    command = [sys.executable, "-m", "taudelta", "fit", "R1234yf", *MEASUREMENTS, "-o", out]
    with subprocess.Popen(
        [*command, *SETTINGS],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        env={**os.environ, "PYTHONPATH": str(ROOT / "src"), "PYTHONUTF8": "1"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert process.stderr.readline().startswith("stage 1")
        process.send_signal(signal.SIGINT)
        printed, errors = process.communicate()
    assert process.returncode == 130
    assert "before the interruption" in printed
    assert "Traceback" not in errors
    assert td.load(out).state(T=319.998, Q=0).p == pytest.approx(0.92e6, rel=0.02)
