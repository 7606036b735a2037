import json
import re
from pathlib import Path
from urllib.request import urlopen

import jsonschema
import pytest

import taudelta as td
from paths import MINIMAL
from slips import R1233
from taudelta.export.template import new_fluid


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(path):
    return json.loads(Path(path).read_text(encoding="utf-8"))


def test_the_schema_is_found_offline_from_anywhere(run):
    assert run("new", "X", "--from", R1233).code == 0
    data = read("X.json")
    assert data["$schema"].startswith("file:///")
    with urlopen(data["$schema"]) as stream:
        jsonschema.validate(data, json.load(stream))


def test_an_unfinished_file_lists_what_is_left(run):
    run("new", "X")
    done = run("check", "X.json")
    assert done.code == 2
    assert "X.json is not finished" in done.err
    assert "line 6, molar_mass\n" in done.err
    assert "residual[1]: n, t, d, l\n" in done.err


def test_the_blanks_hold_no_number_that_could_pass_for_data():
    text = new_fluid("X").read_text(encoding="utf-8")
    assert re.findall(r'"(\w+)": [-\d]', text) == ["format_version"]


def test_one_blank_left_in_a_text_is_refused_too():
    path = new_fluid("X")
    data = read(path) | read(MINIMAL)
    for key in ("critical", "normal_boiling_T", "acentric_factor", "check_values"):
        del data[key]
    path.write_text(json.dumps(data))
    with pytest.raises(td.FluidFileError, match="source: citation, doi"):
        td.load(path)
    del data["source"]
    path.write_text(json.dumps(data))
    assert td.load(path).name == "MyRefrigerant"


def test_a_copy_has_the_equation_but_not_the_identity():
    copy, original = td.load(new_fluid("X@me-2030", like=R1233)), td.load(R1233)
    assert copy.id == "X@me-2030"
    assert copy.state(T=300, p=1e6).h == original.state(T=300, p=1e6).h
    kept = copy.definition
    assert not any((kept.cas, kept.aliases, kept.inchi, kept.source, kept.check_values))
    assert R1233 in kept.notes[0]


def test_a_copy_under_the_fluids_own_name_keeps_its_identifiers():
    copy = td.load(new_fluid("r1233zd(e)", like=R1233)).definition
    assert (copy.cas, copy.equation) == ("102687-65-0", None)


def test_a_copy_of_a_blend_loads():
    assert td.load(new_fluid("X", like="R410A")).pseudo_pure


@pytest.mark.parametrize(
    ("given", "file", "name"),
    [("R32/125", "R32_125.json", "R32/125"), ("mine.json", "mine.json", "mine")],
)
def test_the_file_is_named_after_the_fluid(given, file, name):
    assert new_fluid(given) == Path(file)
    assert read(file)["name"] == name


def test_nothing_is_replaced_without_force(run):
    Path("X.json").write_text("mine")
    assert run("new", "X").code == 2
    assert Path("X.json").read_text() == "mine"
    assert run("new", "X", "--force").code == 0


@pytest.mark.parametrize(
    "arguments", [[" "], ["@a"], ["a\nb"], ["X", "-o", "X.FLD"], ["X", "--from", "nothing"]]
)
def test_bad_input_writes_nothing(run, arguments):
    assert run("new", *arguments).code == 2
    assert not list(Path().iterdir())
