import csv
import datetime
import json

import openpyxl
import pytest
from CoolProp.CoolProp import PropsSI

from taudelta.tables import reader

CLEAN = "id,T [°C],p [bar]\n007,20.5,1.5\nb,30,12.25\n"
DENSITIES = PropsSI("D", "T", [293.65, 303.15], "P", [1.5e5, 12.25e5], "R134a")


@pytest.fixture
def batch(run, tmp_path):
    def run_batch(text, *options, encoding="utf-8"):
        (tmp_path / "in.csv").write_text(text, encoding=encoding)
        result = run("batch", "R134a", tmp_path / "in.csv", *options)
        result.rows = list(csv.DictReader(result.out.splitlines()))
        return result

    return run_batch


def densities(result, header="rho [kg/m3]"):
    return pytest.approx([float(row[header]) for row in result.rows], rel=1e-8)


def test_without_options_it_prints_the_table_with_properties_added(batch):
    result = batch(CLEAN)
    assert result.out.startswith("id,T [°C],p [bar],rho [kg/m3],h [J/kg],")
    assert result.out.splitlines()[1].startswith("007,20.5,1.5,")
    assert densities(result) == DENSITIES
    assert [row["phase"] for row in result.rows] == ["gas", "liquid"]
    assert (result.code, result.err) == (0, "computed 2 of 2 rows from 'T [°C]' and 'p [bar]'\n")


def test_a_european_file_gives_the_same_states_and_keeps_its_dialect(batch, tmp_path):
    text = "Run 3\n\n" + CLEAN.replace(",", ";").replace(".", ",").replace("bar", "BAR")
    assert batch(text, "--json", encoding="utf-16").out == batch(CLEAN, "--json").out
    batch(text, "-o", tmp_path / "out.csv", "--properties", "rho", encoding="cp1252")
    lines = (tmp_path / "out.csv").read_text(encoding="utf-8").splitlines()
    assert lines[0] == "\ufeffid;T [°C];p [BAR];rho [kg/m3];status"
    assert lines[1].startswith(f"007;20,5;1,5;{DENSITIES[0]:.9f}"[:-3].replace(".", ","))


def test_bad_rows_are_marked_and_the_others_kept(batch):
    result = batch(CLEAN + "c,warm,1\nd,,1\ne,20,-1\nf,20,5,1,5\ng,200,1\n")
    statuses = [row["status"] for row in result.rows]
    assert statuses[:4] == [
        "ok", "ok", "error: 'warm' in column 'T [°C]' is not a number",
        "error: column 'T [°C]' has no value",
    ]  # fmt: skip
    assert statuses[4].startswith("error: ") and "p" in statuses[4][7:]
    assert "5 cells" in statuses[5] and result.rows[5][None] == ["1", "5"]
    assert statuses[6].startswith("extrapolated")
    assert [bool(row["h [J/kg]"]) for row in result.rows] == [1, 1, 0, 0, 0, 0, 1]
    assert result.code == 0
    assert "4 failed; the first is line 4" in result.err


def test_no_good_row_is_bad_input(batch):
    assert batch("T [K],p [bar]\n-5,1\n").code == 2


def test_it_streams_and_shows_progress(batch, monkeypatch):
    monkeypatch.setattr(reader, "CHUNK_ROWS", 2)
    result = batch(CLEAN + "x,20.5,1.5\n" * 3)
    assert densities(result) == [*DENSITIES, *[DENSITIES[0]] * 3]
    assert "4 rows, " in result.err


def test_other_columns_are_not_taken_for_inputs(batch):
    result = batch("t [s],d,h [m],T_sat [K],T [°C],p [bar],rho [g/L]\n1,2,3,4,20.5,1.5,9\n")
    assert densities(result, "rho_calc [g/L]") == DENSITIES[:1]
    assert result.rows[0]["rho [g/L]"] == "9"


def test_the_order_of_the_columns_does_not_choose_the_inputs(batch):
    result = batch("rho [kg/m3],p [bar],T [°C]\n9,1.5,20.5\n")
    assert densities(result, "rho_calc [kg/m3]") == DENSITIES[:1]
    assert "not used as input: 'rho [kg/m3]'" in result.err


def test_inputs_can_be_named(batch):
    text = CLEAN.replace("T [", "Temperatur [").replace("p [", "Druck [")
    assert "--inputs" in batch(text).err
    assert densities(batch(text, "--inputs", "T=Temperatur,p=druck")) == DENSITIES
    (row,) = json.loads(batch("T/K,p/bar,Q\n280,9,25%\n", "--inputs", "T,Q", "--json").out)
    assert row["p"] == pytest.approx(PropsSI("P", "T", 280, "Q", 0.25, "R134a"), rel=1e-8)
    assert (row["Q"], row["cp"], row["columns"]) == (0.25, None, {"p/bar": "9"})


def test_headers_without_units_are_si_and_it_says_so(batch):
    result = batch("T,p\n293.65,1.5e5\n")
    assert densities(result) == DENSITIES[:1]
    assert "'p' has no unit; it is read in Pa" in result.err


def test_a_workbook_keeps_its_cells(run, batch, tmp_path):
    day = datetime.datetime(2024, 5, 6)
    book = openpyxl.Workbook()
    for row in (["day", "T (°C)", "p (bar)"], [day, 20.5, 1.5, "a remark"]):
        book.active.append(row)
    book.save(tmp_path / "in.xlsx")
    run("batch", "R134a", tmp_path / "in.xlsx", "--properties", "rho", "-o", tmp_path / "a.xlsx")
    _, row = openpyxl.load_workbook(tmp_path / "a.xlsx").active.values
    assert row == (day, 20.5, 1.5, pytest.approx(DENSITIES[0]), "ok", "a remark")
    batch(CLEAN.replace("\nb", "\n=1+1"), "-o", tmp_path / "b.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "b.xlsx").active
    assert (sheet["A2"].value, sheet["B2"].value, sheet["A3"].data_type) == ("007", 20.5, "s")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("T [K],p [barg],rho [g/L]\n300,1,4", [], "gauge"),
        ("T [K],p [kg/cm2],rho [g/L]\n300,1,4", [], "not a unit of pressure"),
        ("T [K],t [°C],p [bar]\n300,27,1", [], "could both be"),
        ("T [K],p [bar],Q\n300,7,0.5", [], "--inputs T,Q"),
        ("T [K];p [Pa]\n300;101.325", [], "--decimal"),
        ("T [K],p [bar]\n", [], "no rows"),
        (CLEAN, ["--inputs", "T,h"], "no column 'h'"),
        (CLEAN, ["--inputs", "T"], "two different"),
        (CLEAN, ["--phase", "solid"], "liquid"),
    ],
)
def test_bad_input_writes_nothing(batch, tmp_path, text, options, message):
    result = batch(text, *options, "-o", tmp_path / "out.csv")
    assert result.code == 2
    assert message in result.err
    assert [path.name for path in tmp_path.iterdir()] == ["in.csv"]
