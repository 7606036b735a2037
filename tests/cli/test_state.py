import json
import shutil

import CoolProp.CoolProp as CP
import pytest

from paths import MINIMAL


def test_state_prints_in_the_units_that_it_was_given(run):
    result = run("state", "R134a", "T=25degC", "p=1bar")
    rows = [line.split() for line in result.out.splitlines()]
    assert result.code == 0
    assert rows[0] == ["R134a@tillnerroth-1994:", "gas"]
    assert ["temperature", "T", "25", "degC"] in rows
    assert [
        "density",
        "rho",
        f"{CP.PropsSI('D', 'T', 298.15, 'P', 1e5, 'R134a'):.8g}",
        "kg/m³",
    ] in rows


def test_json_is_si_and_has_no_nan(run):
    found = json.loads(run("state", "R134a", "p=5bar", "Q=50%", "--json", "--units", "ip").out)
    assert found["T"] == pytest.approx(CP.PropsSI("T", "P", 5e5, "Q", 0.5, "R134a"))
    assert (found["p"], found["phase"], found["cp"]) == (5e5, "two_phase", None)


def test_options(run):
    found = run(
        "state", MINIMAL, "p=1atm", "Q=0", "--reference", "NBP", "--properties", "h", "--json"
    )
    assert json.loads(found.out)["h"] == pytest.approx(0, abs=1e-6)
    found = run("state", "Water", "p=1bar", "rho=999.9", "--root", "1", "--json")
    assert json.loads(found.out)["T"] > 277.2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["R32", "T=-5", "p=1bar"], "above 0 K"),
        (["R32", "T=300"], "exactly two"),
        (["R32", "T=300", "p=1kg"], "not a unit of pressure"),
        (["R1233zd(X)", "T=300", "p=1bar"], "did you mean R1233zd(E)"),
        (["Water", "p=1bar", "rho=999.9"], "--root"),
    ],
)
def test_bad_input_is_one_message(run, arguments, message):
    result = run("state", *arguments)
    assert (result.code, result.out) == (2, "")
    assert message in result.err
    assert result.err.count("\n") == 1


def test_a_warning_goes_to_stderr(run):
    result = run("state", "R32", "T=600", "p=1bar", "--json")
    assert json.loads(result.out)["T"] == 600
    assert result.err.startswith("warning: R32: T = 600 K is above T_max")


def test_list_and_info_see_a_dropped_file(run, tmp_path, monkeypatch):
    shutil.copy(MINIMAL, tmp_path)
    monkeypatch.setenv("TAUDELTA_PATH", str(tmp_path))
    assert {"MyRefrigerant", "R1233zd(E)@budiarto-2022"} <= set(run("list").out.split())
    assert [entry["name"] for entry in json.loads(run("list", "myref", "--json").out)] == [
        "MyRefrigerant"
    ]
    assert "288.0038" in run("info", "myrefrigerant").out
    found = json.loads(run("info", "MyRefrigerant", "--json").out)
    assert found["critical"]["T"] == pytest.approx(428.68998, abs=5e-6)
