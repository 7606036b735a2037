import csv
import io
import json

import numpy as np
import pytest

import taudelta as td
from paths import DATA
from taudelta.analysis import crosscheck, plot

# R454B by an independent solver: the bubble point at 13 bar, and the dew point at 330.1 K.
T_BUBBLE, P_DEW = 290.869297537, 3316876.26968


def test_state(run):
    found = json.loads(run("state", "R454B", "p=13bar", "Q_molar=0", "--json").out)
    assert found["T"] == pytest.approx(T_BUBBLE)
    assert found["liquid"]["mass_fractions"] == pytest.approx([0.689, 0.311])
    assert "mass %" in run("state", "R454B", "p=13bar", "Q=0.5").out


def test_table_and_batch(run, tmp_path):
    (row,) = json.loads(run("table", "R454B", "T=330.1", "--json").out)
    assert row["p_dew"] == pytest.approx(P_DEW) and row["p_bubble"] > 1.01 * P_DEW
    (tmp_path / "in.csv").write_text("p (bar),Q_molar\n13,0\n")
    (row,) = csv.DictReader(io.StringIO(run("batch", "R454B", tmp_path / "in.csv").out))
    assert float(row["T [K]"]) == pytest.approx(T_BUBBLE)


def test_compare(run, tmp_path):
    (tmp_path / "dew.csv").write_text(f"T (K),p_dew (Pa)\n330.1,{P_DEW * 1.01}\n")
    result = json.loads(run("compare", "R454B", tmp_path / "dew.csv", "--json").out)
    assert result["sets"][0]["bias"] == pytest.approx(100 * (1 - 1 / 1.01), rel=1e-5)


def test_list_and_info(run):
    assert "R32 68.9, R1234yf 31.1" in run("list", "R454").out
    assert len(json.loads(run("list", "--blends", "--json").out)) == len(td.list_blends())
    assert all("id" in entry for entry in json.loads(run("list", "--json").out))
    assert "NIST's HMX.BNC" in run("info", "R401A").out
    described = json.loads(run("info", "R454B", "--json").out)
    assert described["critical"]["T"] == pytest.approx(351.4302134)
    small = DATA / "mixtures" / "small.BNC"
    assert "Lemmon and Jacobsen (2004)" in run("info", "R410A.mix", "--pairs", small).out


def test_mix(run, tmp_path):
    path = tmp_path / "my.json"
    assert 'by="mass"' in run("mix", "R32=68.9", "R1234yf=31.1", "-o", path).err
    assert "same substance" in run("mix", "R32=50", "R32=50", "--by", "mass", "-o", path).err
    assert run("mix", "R32=68.9%", "R1234yf=31.1%", "--by", "mass", "-o", path).code == 0
    assert td.load(path).state(p=13e5, Q=0).T == pytest.approx(T_BUBBLE)


def test_an_estimate_is_asked_for_and_warned_of(run):
    assert "--estimate" in run("state", "R403A", "T=300", "p=1bar").err
    result = run("state", "R403A", "T=300", "p=1bar", "--estimate")
    assert result.code == 0 and result.err.count("rests on estimated parameters") == 1


def test_crosscheck():
    assert crosscheck("R454B", "coolprop").passed
    slipped = crosscheck("R448A", "coolprop")
    assert not slipped.passed and "gamma_T 0.993309 against 0.999309" in slipped.explanations[0]
    assert "true mixture" in crosscheck("R410A.mix", "R410A").explanations[0]


@pytest.mark.parametrize("kind", ["ph", "ts", "envelope", "txy", "pxy"])
def test_plots(run, tmp_path, kind):
    assert run("plot", "R454C", kind, "-o", tmp_path / "plot.png", "--dpi", "30").code == 0


def test_a_binarys_diagram_passes_through_its_bubble_point():
    (line,) = (
        each for each in plot("R454B", "txy", at=13e5).lines if each.get_gid() == "bubble line"
    )
    assert np.interp(0.8292479218, *line.get_data()) == pytest.approx(T_BUBBLE - 273.15, abs=0.01)


@pytest.mark.parametrize(
    "command",
    [
        ["check", "R454B"],
        ["new", "X", "--from", "R454B"],
        ["plot", "R454B", "cv", "-o", "x.png"],
        ["plot", "R448A", "txy", "-o", "x.png"],
        ["crosscheck", "R454B", "--against", "refprop"],
        ["fit", "R454B", DATA.parents[1] / "examples" / "mclinden-2010-pvt.csv", "-o", "x.json"],
    ],
)
def test_what_does_not_apply_is_refused_in_a_sentence(run, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = run(*command)
    assert result.code == 2 and "blend" in result.err and result.err.count("\n") == 1
