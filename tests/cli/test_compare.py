import csv
import json

import openpyxl
import pytest

from paths import EXAMPLES

FLUID = "R1234ze(E)@mclinden-2010-amended"
PVT, SATURATION = (EXAMPLES / f"mclinden-2010-{name}.csv" for name in ("pvt", "vapor-pressure"))


def test_the_table_the_plot_and_the_points(run, tmp_path):
    plot, points = tmp_path / "plot.svg", tmp_path / "points.csv"
    result = run("compare", FLUID, PVT, SATURATION, "--plot", plot, "--points", points)
    row = next(line for line in result.out.splitlines() if "vapor pressure" in line)
    assert (result.code, row.split()[3:5]) == (0, ["30", "0.0248"])
    assert "Temperature [K]" in plot.read_text(encoding="utf-8")
    rows = list(csv.DictReader(points.read_text(encoding="utf-8").splitlines()))
    assert (len(rows), sum(row["unit"] == "Pa" for row in rows)) == (166, 48 + 30)
    assert run("compare", FLUID, PVT, "--plot", plot).code == 2


def test_every_form_of_a_file_gives_the_same_statistics(run, tmp_path):
    text = PVT.read_text(encoding="utf-8")
    european = "Table A1\n\n" + text.upper().replace(",", ";").replace(".", ",")
    (tmp_path / "a.csv").write_text(european, encoding="utf-16")
    book = openpyxl.Workbook()
    header, *rows = csv.reader(text.splitlines())
    for row in [["Table A1"], header, *[list(map(float, row)) for row in rows]]:
        book.active.append(row)
    book.save(tmp_path / "b.xlsx")
    result = run("compare", FLUID, PVT, tmp_path / "a.csv", tmp_path / "b.xlsx", "--json")
    clean, *others = ({**item, "name": ""} for item in json.loads(result.out)["sets"])
    assert others == [clean, clean]
    assert clean["aad"] == pytest.approx(0.021, abs=5e-4)


def test_a_table_that_taudelta_wrote_reads_as_data(run, tmp_path):
    path = tmp_path / "table.csv"
    run("table", FLUID, "T=0:200:50F", "--units", "ip", "--properties", "p,rho,w,cp", "-o", path)
    sets = json.loads(run("compare", FLUID, path, "--json").out)["sets"]
    assert [item["n"] for item in sets] == [5] * 7
    assert max(item["aad"] for item in sets) < 1e-9


def test_failed_points_are_reported(run, tmp_path):
    (tmp_path / "hot.csv").write_text("T [K],p_sat [MPa]\n400,5\n")
    result = run("compare", FLUID, tmp_path / "hot.csv")
    assert result.code == 1
    assert "not computed: hot, vapor pressure, line 2: " in result.out


def test_a_column_without_a_unit_is_named(run, tmp_path):
    (tmp_path / "bare.csv").write_text("T [K],pressure\n300,5\n")
    result = run("compare", FLUID, tmp_path / "bare.csv")
    assert result.code == 2
    assert "bare.csv: column 'pressure' has no unit" in result.err
