import json

import pytest

import taudelta as td
from paths import MINIMAL

OTHER = "R1224yd(Z)@akasaka-2023-coolprop"


def test_exit_status_follows_the_tolerance(run):
    failed = run("crosscheck", MINIMAL, "--against", OTHER)
    assert failed.code == 1
    assert "n_3 differs" in failed.out
    assert "FAIL" in failed.out
    passed = run("crosscheck", MINIMAL, "--against", OTHER, "--tolerance", "1e-3")
    assert passed.code == 0
    assert "PASS: within 0.001" in passed.out


def test_json_and_the_reference_option(run, tmp_path):
    td.load(MINIMAL, reference="ASHRAE").save(path := tmp_path / "moved.json")
    assert "--ignore-reference" in run("crosscheck", MINIMAL, "--against", path).out
    result = run("crosscheck", MINIMAL, "--against", path, "--ignore-reference", "--json")
    data = json.loads(result.out)
    assert (result.code, data["passed"]) == (0, True)
    cold = td.load(MINIMAL).state(T=233.15, Q=0)
    assert data["offset"]["h_molar"] == pytest.approx(-cold.h_molar)
    assert data["deviations"]["p_sat"]["compared"] == 120


def test_failed_points_are_shown_and_names_stay_text(run, tmp_path):
    data = json.loads(MINIMAL.read_text())
    path, plot = tmp_path / "[red]$_$.json", tmp_path / "maps.svg"
    path.write_text(json.dumps(data | {"residual": data["residual"][:1]}))
    result = run("crosscheck", MINIMAL, "--against", path, "--plot", plot)
    assert result.code == 1
    assert "[red]$_$.json fails at T = " in result.out
    assert "[red]$_$.json" in plot.read_text()


def test_a_plot_replaces_nothing_unasked(run, tmp_path):
    (plot := tmp_path / "maps.png").write_text("mine")
    arguments = ("crosscheck", MINIMAL, "--against", MINIMAL, "--plot")
    assert run(*arguments, plot).code == 2
    assert plot.read_text() == "mine"
    assert run(*arguments, tmp_path / "maps.txt").code == 2
    assert run(*arguments, plot, "--force").code == 0
    assert plot.read_bytes().startswith(b"\x89PNG")
