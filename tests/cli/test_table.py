import csv
import json

import numpy as np
import openpyxl
import pytest
from CoolProp.CoolProp import PropsSI

from taudelta.tables.grid import parse_axis
from taudelta.units import PROPERTIES


def columns(text):
    return {name: cells for name, *cells in zip(*csv.reader(text.splitlines()), strict=True)}


def assert_close(cells, expected):
    np.testing.assert_allclose(np.array(cells, dtype=float), expected, rtol=1e-7)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("T=-10:10:10degC", [263.15, 273.15, 283.15]),
        ("T=20C:0C:15", [293.15, 278.15]),
        ("p=1,2:3:1,10bar", [1e5, 2e5, 3e5, 1e6]),
        ("Q=0.7:1:0.1", [0.7, 0.8, 0.9, 1]),
    ],
)
def test_ranges_and_lists(text, values):
    assert parse_axis(text).values.tolist() == values


def test_a_saturation_table_in_the_users_units(run):
    table = columns(run("table", "R134a", "T=-20:40:30degC", "--units", "metric", "-o", "-").out)
    T = np.array([253.15, 283.15, 313.15])
    assert table["T [degC]"] == ["-20", "10", "40"]
    assert_close(table["p [bar]"], PropsSI("P", "T", T, "Q", 0, "R134a") / 1e5)
    assert_close(table["rho_vapor [kg/m3]"], PropsSI("D", "T", T, "Q", 1, "R134a"))
    assert_close(table["s_liquid [kJ/(kg K)]"], PropsSI("S", "T", T, "Q", 0, "R134a") / 1e3)


def test_a_blend_has_a_bubble_and_a_dew_temperature(run):
    (row,) = json.loads(run("table", "R407C", "p=5bar", "--json").out)
    expected = [PropsSI("T", "P", 5e5, "Q", Q, "R407C") for Q in (0, 1)]
    assert_close([row["T_liquid"], row["T_vapor"]], expected)


def test_without_a_range_the_table_covers_the_curve(run):
    T = [row["T"] for row in json.loads(run("table", "R134a", "--json").out)]
    assert list(range(170, 371, 10)) == T


def test_a_grid_in_a_workbook(run, tmp_path):
    properties = "v,h[kJ/mol],cp0,B_molar,phase"
    path = tmp_path / "grid.xlsx"
    run("table", "R134a", "T=300,350", "p=1,30bar", "--properties", properties, "-o", path)
    header, *rows = openpyxl.load_workbook(path).active.values
    assert header[:4] == ("T [K]", "p [bar]", "v [m3/kg]", "h_molar [kJ/mol]")
    assert [row[:2] for row in rows] == [(300, 1), (300, 30), (350, 1), (350, 30)]
    assert [row[-1] for row in rows] == ["gas", "liquid", "gas", "liquid"]
    rho, h, cp0, B = PropsSI(["D", "Hmolar", "Cp0mass", "Bvirial"], "T", 350, "P", 1e5, "R134a")
    assert_close(rows[2][2:6], [1 / rho, h / 1e3, cp0, B])


def test_every_property_can_be_a_column(run):
    result = run("table", "R134a", "T=300", "Q=0", "--properties", ",".join(PROPERTIES), "--json")
    (row,) = json.loads(result.out)
    assert [name for name in PROPERTIES if not isinstance(row[name], float)] == ["superheat"]
    assert_close(row["v_molar"], 1 / PropsSI("Dmolar", "T", 300, "Q", 0, "R134a"))


def test_a_row_without_a_state_is_marked(run):
    result = run("table", "R134a", "T=370,380")
    *_, good, bad = result.out.splitlines()
    assert (result.code, good.split()[-1], bad.split()[:2]) == (0, "ok", ["380", "error:"])
    assert "critical" in bad
    assert "1 failed" in result.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["T=300:310"], "START:STOP:STEP"),
        (["T=300:310:0"], "step"),
        (["T=0:1e300:1e-300"], "longer step"),
        (["T=0C:300K:5"], "one unit"),
        (["h=1"], "T or p"),
        (["cp=1", "T=300"], "cannot be an input"),
        (["T=500"], "no row has a state"),
        (["--properties", "permittivity"], "unknown property"),
        (["--units", "nautical"], "metric"),
        (["-o", "table.doc"], ".xlsx"),
    ],
)
def test_bad_input(run, arguments, message):
    result = run("table", "R134a", *arguments)
    assert (result.code, result.out) == (2, "")
    assert message in result.err
