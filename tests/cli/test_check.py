import json

import pytest

import taudelta as td
from paths import EXAMPLES, MINIMAL
from slips import R1224, data_of

TYPO = EXAMPLES / "tutorial.json"


def test_a_sound_file_exits_0(run):
    done = run("check", R1224)
    assert done.code == 0
    assert "24 values met" in done.out
    assert "passes: 0 failures, 0 warnings" in done.out


def test_a_failure_exits_1_and_json_holds_the_mend(run):
    done = run("check", TYPO, "--json")
    result = json.loads(done.out)
    assert (done.code, result["passed"]) == (1, False)
    assert result["diagnosis"]["slips"][0]["mend"] == {"residual[9].n": -0.67885338}


@pytest.mark.parametrize(("name", "format"), [("a.FLD", "fld"), ("a.json", "coolprop")])
def test_other_formats_are_checked_too(run, tmp_path, name, format):
    td.load(MINIMAL).save(tmp_path / name, format)
    result = json.loads(run("check", tmp_path / name, "--json").out)
    assert result["passed"]
    assert {f["name"]: f["status"] for f in result["findings"]}["critical point"] == "pass"


def test_a_file_that_cannot_be_read_exits_2(run, tmp_path):
    done = run("check", tmp_path / "none.json")
    assert (done.code, done.out) == (2, "")


def test_a_name_stays_text(run, tmp_path):
    path = tmp_path / "a.json"
    path.write_text(json.dumps(data_of(R1224) | {"name": "[red]x\x1b[2J"}))
    out = run("check", path).out
    assert "[red]x" in out
    assert "\x1b" not in out


def test_the_report_is_written_for_a_failure_too_and_replaces_nothing(run, tmp_path, monkeypatch):
    monkeypatch.setattr("taudelta.analysis.reporting.page.KINDS", {})
    page = tmp_path / "report.html"
    assert run("check", TYPO, "--report", page).code == 1
    assert "two digits transposed" in page.read_text(encoding="utf-8")
    refused = run("check", MINIMAL, "--report", page)
    assert (refused.code, refused.out) == (2, "")
    assert run("check", MINIMAL, "--report", page, "--force").code == 0
