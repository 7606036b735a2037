import json

import CoolProp.CoolProp as CP
import pytest

from paths import MINIMAL


def test_the_report_says_what_was_generated(run, tmp_path):
    result = run("convert", MINIMAL, tmp_path / "out.json", "--to", "coolprop")
    assert result.code == 0
    for phrase in ("SUPERANCILLARY", "fitted ancillaries", "Dropped: nothing", "Read back"):
        assert phrase in result.out


def test_json_output(run, tmp_path):
    report = json.loads(run("convert", "R32", tmp_path / "out.json", "--json").out)
    assert (report["fluid"], report["format"]) == ("R32@tillnerroth-1997", "native")
    assert report["deviation"] == 0 and report["states"] > 100


def test_a_renamed_fluid_loads_in_coolprop_as_it_is(run, tmp_path):
    target = tmp_path / "out.json"
    assert "--name" in run("convert", "R1224yd(Z)", target, "--to", "coolprop").out
    run("convert", "R1224yd(Z)", target, "--to", "coolprop", "--name", "Paper1224", "--force")
    CP.add_fluids_as_JSON("HEOS", target.read_text())
    assert CP.PropsSI("P", "T", 400, "Dmolar", 8000, "Paper1224") == pytest.approx(
        21.17909e6, abs=5
    )


def test_bad_input_exits_2_with_one_message(run, tmp_path):
    result = run("convert", tmp_path / "none.FLD", tmp_path / "out.json")
    assert (result.code, result.out) == (2, "")
    assert result.err.startswith("error: there is no file")
