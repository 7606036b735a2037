import json
import warnings

import pytest
from CoolProp.CoolProp import get_fluid_param_string

import taudelta as td
from paths import FLD_SAMPLES, MINIMAL, needs_fld_samples
from taudelta.errors import TaudeltaError
from taudelta.export import saving as export
from taudelta.formats import native
from taudelta.formats.report import Written


@pytest.mark.parametrize(
    ("file", "format", "expected"),
    [
        ("a.json", None, "native"),
        ("a.json", "CoolProp", "coolprop"),
        ("a.fld", None, "fld"),
        ("A.FLD.txt", None, "fld"),
        ("a.dat", "fld9", "fld9"),
    ],
)
def test_each_format_gives_the_papers_check_value(tmp_path, file, format, expected):
    assert td.convert(MINIMAL, tmp_path / file, format).format == expected
    state = td.load(tmp_path / file).state(T=400, rho_molar=8000)
    assert state.p == pytest.approx(21.17909e6, abs=5)


@pytest.mark.parametrize("format", ["native", "coolprop", "fld", "fld9"])
def test_a_chosen_reference_state_is_saved(tmp_path, format):
    td.load("R134a", reference="NBP").save(tmp_path / "out", format)
    assert td.load(tmp_path / "out").state(p=101325, Q=0).h == pytest.approx(0, abs=1e-4)


@pytest.mark.parametrize(
    ("file", "format", "expected"),
    [
        ("a.txt", None, "does not tell"),
        ("a.PPF", None, "is for blends"),
        ("a.json", "xml", "unknown format"),
        ("no/a.json", None, "no folder"),
    ],
)
def test_a_bad_target_is_refused(tmp_path, file, format, expected):
    with pytest.raises(TaudeltaError, match=expected):
        td.convert(MINIMAL, tmp_path / file, format)


def test_a_file_is_replaced_only_on_request(tmp_path):
    target = tmp_path / "a.json"
    target.write_text("precious")
    with pytest.raises(TaudeltaError, match="exists"):
        td.convert(MINIMAL, target)
    assert target.read_text() == "precious"
    td.convert(MINIMAL, target, overwrite=True)
    assert td.load(target).name == "MyRefrigerant"


def test_a_writer_that_changes_a_digit_writes_nothing(tmp_path, monkeypatch):
    def careless(fluid, format, transport):
        return Written(native.dumps(fluid.definition).replace("1.9416962", "1.9416963"))

    monkeypatch.setattr(export, "_write", careless)
    with pytest.raises(td.FluidFileError, match="was not written"):
        td.convert(MINIMAL, tmp_path / "a.json")
    assert not list(tmp_path.iterdir())


def test_what_the_source_loses_is_listed(tmp_path):
    (tmp_path / "in.json").write_text(get_fluid_param_string("R123", "JSON"))
    result = td.convert(tmp_path / "in.json", tmp_path / "out.json", equation="span-2003")
    assert result.fluid == "R123@span-2003"
    assert "the other equation, younglove-1994" in result.dropped
    first = td.convert(tmp_path / "in.json", tmp_path / "out.fld")
    assert all(block in " ".join(first.dropped) for block in ("SUPERANCILLARY", "TRANSPORT"))


@needs_fld_samples
def test_an_fld_files_other_blocks_survive_a_coolprop_file(tmp_path):
    source = FLD_SAMPLES / "R1234YF.FLD"
    assert "viscosity" in td.convert(source, tmp_path / "out.json", "coolprop").dropped[0]
    assert td.load(tmp_path / "out.json").definition == td.load(source).definition


@pytest.mark.parametrize("name", ["R142b", "R1234yf"])
def test_a_file_for_older_coolprop_has_neither_superancillary_nor_formulas(name, tmp_path):
    td.convert(name, tmp_path / "a.json", "coolprop7")
    (data,) = json.loads((tmp_path / "a.json").read_text())
    assert "SUPERANCILLARY" not in data["EOS"][0]
    assert "expression" not in json.dumps(data.get("TRANSPORT"))
    assert td.load(tmp_path / "a.json").definition == td.load(name).definition


def test_warnings_of_what_other_programs_cannot_read(tmp_path):
    with pytest.warns(UserWarning, match="CoolProp 6 cannot read the double exponential"):
        td.convert("Methanol", tmp_path / "a.json", "coolprop7")
    fluid = td.load("R32").definition
    rows = [{"type": "planck_einstein", "n": 0.01, "theta": 500.0 + k} for k in range(16)]
    with pytest.warns(UserWarning, match="21 rows of cp0, and TREND reads at most 20"):
        td.load(fluid.replace(ideal=(*fluid.ideal, *rows))).save(tmp_path / "a.FLD")
    with warnings.catch_warnings(action="error"):
        td.load(fluid.replace(ideal=(*fluid.ideal, *rows[1:]))).save(tmp_path / "b.FLD")
