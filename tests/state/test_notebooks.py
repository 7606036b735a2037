"""What a plant's log and a notebook need of a state."""

import pickle
import runpy

import numpy as np
import pandas as pd
import pint
import polars as pl
import pytest
import xarray as xr
from CoolProp.CoolProp import PropsSI

import taudelta as td
from paths import EXAMPLES, MINIMAL
from taudelta.analysis import DataSet, check, compare

R134A = td.load("R134a")
T, P = np.array([300.0, 320.0, 340.0]), np.array([1e5, 2e5, 3e5])
GRID = np.array([PropsSI("D", "T", each, "P", P, "R134a") for each in T])
UNITS = pint.UnitRegistry()


def test_distances_from_saturation():
    T_sat = PropsSI("T", "P", 5e5, "Q", 0, "R134a")
    liquid, vapor = (PropsSI("H", "P", 5e5, "Q", Q, "R134a") for Q in (0, 1))
    states = R134A.state(p=[5e5, 5e5, 5e6], T=[T_sat + 7, T_sat - 3, 400])
    nan = np.nan
    np.testing.assert_allclose(states.superheat, [7, nan, nan], atol=1e-7)
    np.testing.assert_allclose(states.subcooling, [nan, 3, nan], atol=1e-7)
    np.testing.assert_allclose(states.T_sat, [T_sat, T_sat, nan])
    np.testing.assert_allclose(states.latent_heat, [vapor - liquid] * 2 + [nan])
    assert states[0].p_sat == pytest.approx(PropsSI("P", "T", T_sat + 7, "Q", 0, "R134a"))
    wet = R134A.state(p=5e5, Q=[0, 0.5, 1])
    np.testing.assert_equal([wet.superheat, wet.subcooling], [[nan, nan, 0], [0, nan, nan]])


@pytest.mark.parametrize("name", ["R407C", "R407C.mix"])
def test_a_glide_has_two_temperatures(name):
    state = td.load(name).state(p=5e5, T=300)
    bubble, dew = (PropsSI("T", "P", 5e5, "Q", Q, name) for Q in (0, 1))
    assert (state.T_bubble, state.T_dew, state.superheat) == pytest.approx((bubble, dew, 300 - dew))
    for single in ("T_sat", "p_sat"):
        with pytest.raises(td.StateError, match="T_bubble or T_dew"):
            getattr(state, single)


def test_xarray_broadcasts_by_dimension():
    hot, dense = xr.DataArray(T, {"T": T}), xr.DataArray(P, {"p": P})
    states = R134A.state(T=hot, p=dense)
    np.testing.assert_allclose(states.rho, GRID, rtol=1e-8)
    assert states.to_frame().loc[(320.0, 3e5), "rho"] == pytest.approx(GRID[1, 2])
    transposed = R134A.state(T=hot + 0 * dense, p=dense + 0 * hot)
    np.testing.assert_allclose(transposed.rho, GRID, rtol=1e-8)
    with pytest.warns(UserWarning, match="labelled 'degC'"):
        R134A.state(T=hot.assign_attrs(units="degC"), p=1e5)


@pytest.mark.parametrize(
    "kind", [pd.Series, lambda values, index: xr.DataArray(values, {"x": index})]
)
def test_indexes_that_differ_are_paired_by_position_with_a_warning(kind):
    with pytest.warns(UserWarning, match="paired by position"):
        states = R134A.state(T=kind(T, [0, 1, 2]), p=kind(P, [2, 1, 0]))
    np.testing.assert_allclose(states.rho, np.diag(GRID), rtol=1e-8)


@pytest.mark.filterwarnings("error")
def test_a_frame_keeps_the_index():
    log = pd.DataFrame({"T": T, "p": P}, index=pd.date_range("2025-03-01", periods=3))
    states = R134A.state(T=log["T"], p=log["p"])
    frame = pickle.loads(pickle.dumps(states)).to_frame(["rho", "superheat"])
    assert frame.index.equals(log.index) and states[1:].to_frame().index.equals(log.index[1:])
    np.testing.assert_allclose(frame["rho"], np.diag(GRID), rtol=1e-8)
    assert R134A.state(T=300, p=1e5).to_frame().loc[0, "phase"] == "gas"
    vapor = td.load("R454B").state(p=log["p"], Q=0.5).vapor.to_frame("mass_fractions")
    assert list(vapor) == ["mass_fractions_R32", "mass_fractions_R1234yf"]
    assert vapor.index.equals(log.index)


def test_polars_series():
    states = R134A.state(T=pl.Series([300, None, 340]), p=pl.Series(P), errors="nan")
    np.testing.assert_allclose(states.rho, np.diag(GRID) * [1, np.nan, 1], rtol=1e-8)


def test_pint_quantities():
    celsius = UNITS.Quantity(T - 273.15, "degC")
    np.testing.assert_allclose(R134A.state(T=celsius, p=1 * UNITS.bar).rho, GRID[:, 0], rtol=1e-8)
    for _ in range(2):
        assert R134A.state(T=300, rho=UNITS("0.04 mol/L")).rho_molar == pytest.approx(40)
    assert R134A.state(T=300, rho=4.0).rho == 4
    assert R134A.state(p=1e5, s=UNITS("1.9 kJ/kg/K")).s == pytest.approx(1900)
    assert R134A.state(p=1e5, Q=UNITS("30 percent")).Q == pytest.approx(0.3)
    assert R134A.virial(celsius).B[0] == pytest.approx(
        PropsSI("Bvirial", "T", 300, "P", 1, "R134a")
    )
    for wrong in (300 * UNITS.bar, 300 * UNITS.delta_degC):
        with pytest.raises(td.StateError, match="needs a unit such as K"):
            R134A.state(T=wrong, p=1e5)


def test_displays_show_values_and_keep_text_as_text():
    fluid = td.load(td.load(MINIMAL).definition.replace(name="<b>x"))
    states = fluid.state(T=np.linspace(300, 400, 1000), p=1e5)
    comparison = compare(fluid, DataSet("<b>lab", "p_sat", T=[300.0], value=[1.6e5]))
    for thing, word in (
        (fluid, "428.69"),
        (states, "gas"),
        (comparison, "AAD"),
        (check(fluid), "stability"),
    ):
        assert word in thing._repr_html_() and "<b>x" not in thing._repr_html_()
        assert thing is fluid or (word in repr(thing) and len(repr(thing)) < 4000)


def test_the_heat_pump_example(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(EXAMPLES / "heat_pump.py", run_name="__main__")
    low, high = (PropsSI("P", "T", T, "Q", 1, "R32") for T in (273.15, 318.15))
    h, s, rho = PropsSI(["H", "S", "D"], "P", low, "T", 278.15, "R32")
    work = (PropsSI("H", "P", high, "S", s, "R32") - h) / 0.7
    heat = h + work - PropsSI("H", "P", high, "T", 315.15, "R32")
    rows = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert ["R32", f"{heat / work:.2f}", f"{heat * rho / 1e3:.2f}"] in rows
    assert (tmp_path / "heat-pump.png").stat().st_size
