"""Tables as papers and spreadsheets lay them out."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

from paths import INPUTS
from taudelta.analysis import compare, read_measurements
from taudelta.errors import DataError

SATURATED = {"p_sat", "rho_liquid", "rho_vapor"}
BOTH = {"rho_liquid", "rho_vapor", "cp_liquid", "cp_vapor"}


def assert_kinds(data, kinds):
    comparison = compare("R134a", data)
    assert sorted(item.kind for item in comparison.sets) == sorted(kinds)
    assert all(abs(item.maximum) < 0.01 for item in comparison.sets)


@pytest.mark.parametrize(
    ("file", "kinds"),
    [
        ("aligned-table.txt", SATURATED),
        ("merged-headers.xlsx", BOTH),
        ("specific-volumes.csv", SATURATED),
    ],
)
def test_layouts(file, kinds):
    assert_kinds(INPUTS / file, kinds)


@pytest.mark.parametrize(
    ("text", "kinds"),
    [
        (
            "          Vapor          Liquid\nT/K     Density     p/kPa  Density\n"
            "        (kg/m3)           (kg/m3)\n273.15   14.428    292.80   1294.8\n",
            SATURATED,
        ),
        (
            ",Vapor,,Liquid,\nT [K],cp [kJ/(kg K)],rho [kg/m3],cp [kJ/(kg K)],rho [kg/m3]\n"
            "300,1.0438,34.193,1.4324,1199.7\n",
            BOTH,
        ),
        ("T [K],p [kPa],v [L/mol]\n300,100,24.44996\n", {"rho"}),
        (
            "T [K],p_sat [kPa],,T [K],rho_liq [kg/m3]\n273.15,292.8,,300,1199.7\n",
            {"p_sat", "rho_liquid"},
        ),
    ],
)
def test_others_of_their_kinds(tmp_path, text, kinds):
    (tmp_path / "a.txt").write_text(text)
    assert_kinds(tmp_path / "a.txt", kinds)


def test_a_volumes_uncertainty_becomes_the_densitys(tmp_path):
    (tmp_path / "a.csv").write_text("T [K],p [kPa],v [m3/kg],u(v) [m3/kg]\n300,100,0.25,0.001\n")
    (data,) = read_measurements(tmp_path / "a.csv")
    assert (data.value[0], data.uncertainty[0]) == pytest.approx((4, 0.016))


def test_blocks_side_by_side_give_every_point_once():
    lines = (INPUTS / "side-by-side.txt").read_text("utf-8").splitlines()[2:]
    expected = np.array([line.split() for line in lines], float).reshape(-1, 3) * [1, 1e6, 1]
    with pytest.warns(UserWarning, match="no point from line 2 "):
        (data,) = read_measurements(INPUTS / "side-by-side.txt")
    np.testing.assert_allclose(
        sorted(zip(data.T, data.p, data.value, strict=True)), sorted(map(tuple, expected))
    )


def test_two_sensors_of_one_temperature_are_no_blocks(tmp_path):
    (tmp_path / "a.csv").write_text("T [K],T [K],p_sat [kPa]\n300,301,700\n")
    with pytest.raises(DataError, match="both give"):
        read_measurements(tmp_path / "a.csv")


COLUMNS = {
    "T [°C]": [0.0, 20.0],
    "p_sat [kPa]": [292.803, 571.707],
    "rho_liq [kg/m3]": [1294.8, None],
}


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame(COLUMNS),
        pd.DataFrame(COLUMNS).set_index("T [°C]"),
        pl.DataFrame(COLUMNS),
        COLUMNS,
    ],
)
def test_data_frames(frame):
    assert_kinds(frame, {"p_sat", "rho_liquid"})


def test_gauge_measurements():
    frame = {"T [K]": [273.15], "p_sat [barg]": [1.92803]}
    with pytest.raises(DataError, match="--ambient"):
        read_measurements(frame)
    assert_kinds(read_measurements(frame, ambient=1e5), {"p_sat"})
