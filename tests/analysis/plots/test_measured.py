"""Measurements on plots."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import taudelta as td
from taudelta.analysis import DataSet, compare, plot, plot_deviations
from taudelta.analysis.plots import own_axes

T = np.linspace(230, 340, 12)
P_SAT = PropsSI("P", "T", T, "Q", 0, "R134a")


def marks(ax):
    return [line.get_xydata() for line in ax.lines if line.get_gid() == "measured"]


def test_they_stand_where_they_were_measured():
    sets = [DataSet("a", "p_sat", T, P_SAT), DataSet("b", "cp0", [300.0], [850.0])]
    with pytest.warns(UserWarning, match="no place for b"):
        (found,) = marks(plot("R134a", "pt", data=sets, ax=own_axes("pt")))
    assert found == pytest.approx(np.c_[T, P_SAT / 1e6])
    (found,) = marks(plot("R134a", "cp0", data=sets[1], ax=own_axes("cp0")))
    assert found[0] == pytest.approx([300, 850 * 0.102032])
    with pytest.raises(td.TaudeltaError, match="not on ph"):
        plot("R134a", "ph", data=sets)


def test_B_shows_down_to_the_triple_point():
    lowest = PropsSI("Bvirial", "T", 170, "Dmolar", 1e-6, "R134a") * 4978.83
    ax = plot("R134a", "virial", ax=own_axes("virial"))
    assert ax.get_ylim()[0] < lowest < -10


@pytest.mark.parametrize("unit", ["kPa", "K"])
def test_vapor_pressures_in_other_units(unit):
    comparison = compare("R134a", DataSet("warm", "p_sat", T + 0.1, P_SAT))
    y = plot_deviations(comparison, unit=unit, ax=own_axes("cp")).lines[0].get_ydata()
    in_kPa = (P_SAT - PropsSI("P", "T", T + 0.1, "Q", 0, "R134a")) / 1e3
    assert y == pytest.approx(0.1 if unit == "K" else in_kPa, rel=1e-5)


def test_an_outlier_does_not_flatten_a_plot_and_is_not_hidden():
    factors = 1 + 1e-3 * np.cos(T) + 0.3 * (T == 230)
    ax = plot_deviations(
        compare("R134a", DataSet("a", "p_sat", T, P_SAT * factors)), ax=own_axes("cp")
    )
    assert 0.09 < ax.get_ylim()[1] < 0.2
    assert "1 off the scale, to 23" in ax.get_legend().get_texts()[-1].get_text()


def test_a_second_equation_runs_through_its_own_values():
    data = DataSet("a", "p_sat", T, PropsSI("P", "T", T, "Q", 0, "R1234yf"))
    first, second = (compare(name, data) for name in ("R1234yf@richter-2011", "R1234yf"))
    points, _, line, *_ = plot_deviations(first, other=second, ax=own_axes("cp")).lines
    assert abs(points.get_ydata()).max() > 0.01
    assert line.get_ydata() == pytest.approx(points.get_ydata(), abs=1e-6)
