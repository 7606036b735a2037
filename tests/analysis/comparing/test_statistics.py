import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from matplotlib.figure import Figure

from paths import EXAMPLES
from taudelta.analysis.comparing.measurements import DataSet
from taudelta.analysis.comparing.plot import plot_deviations
from taudelta.analysis.comparing.statistics import compare
from taudelta.errors import DataError, RangeWarning

FILES = [EXAMPLES / f"mclinden-2010-{name}.csv" for name in ("vapor-pressure", "pvt")]
T = np.array([260.0, 300.0, 340.0])


def coolprop(output, *inputs):
    return PropsSI(output, *inputs, "R134a")


# AAD and standard deviation from an independent 30-digit evaluation.
@pytest.mark.parametrize(
    ("equation", "expected"),
    [
        ("mclinden-2010", ["0.6308", "0.381", "0.060", "0.067"]),
        ("mclinden-2010-amended", ["0.0248", "0.029", "0.021", "0.029"]),
    ],
)
def test_the_statistics_of_the_example_data(equation, expected):
    with pytest.warns(RangeWarning, match="stated range"):
        saturation, pvt = compare(f"R1234ze(E)@{equation}", FILES).sets
    figures = [saturation.aad, saturation.standard_deviation, pvt.aad, pvt.standard_deviation]
    assert [f"{x:.{len(text) - 2}f}" for x, text in zip(figures, expected, strict=True)] == expected
    assert (saturation.n, pvt.n, pvt.in_pressure.sum()) == (30, 136, 48)


@pytest.mark.parametrize(
    ("kind", "output", "second"),
    [
        ("p_sat", "P", ("Q", 0)),
        ("rho_liquid", "D", ("Q", 0)),
        ("rho_vapor", "D", ("Q", 1)),
        ("w_vapor", "A", ("Q", 1)),
        ("rho", "D", ("P", 1e6)),
        ("w", "A", ("P", 1e6)),
        ("cp", "C", ("P", 1e6)),
        ("cv", "O", ("P", 1e6)),
        ("cp0", "Cp0mass", ("P", 1e6)),
    ],
)
def test_each_kind_gives_the_deviations_that_were_put_in(kind, output, second):
    measured = coolprop(output, "T", T, *second) / (1 - np.array([1, -4, 0]) / 100)
    (result,) = compare("R134a", DataSet("lab", kind, T, measured, p=1e6)).sets
    figures = (result.n, result.aad, result.bias, result.standard_deviation, result.maximum)
    assert figures == pytest.approx((3, 5 / 3, -1, 7**0.5, -4), abs=1e-5)


def test_b_is_compared_as_a_difference():
    B = coolprop("Bvirial", "T", T, "P", 1e3) + 2e-6
    (result,) = compare("R134a", DataSet("lab", "B", T, B, molar=True)).sets
    assert (result.bias, result.unit) == (pytest.approx(2e-6, rel=1e-4), "m³/mol")


def test_a_heat_capacity_on_an_isochore():
    cv = coolprop("O", "T", 380, "D", [100, 500, 900])
    assert compare("R134a", DataSet("lab", "cv", 380, cv, rho=[100, 500, 900])).sets[0].aad < 1e-6


@pytest.mark.parametrize(("kind", "output"), [("rho", "D"), ("w", "A"), ("cp", "C")])
@pytest.mark.parametrize(("phase", "factor"), [("liquid", 0.995), ("gas", 1.005)])
def test_a_point_just_across_saturation_stays_on_its_branch(kind, output, phase, factor):
    p = factor * coolprop("P", "T", T, "Q", 0)
    data = DataSet("lab", kind, T, coolprop(output, "T", T, f"P|{phase}", p), p=p)
    (result,) = compare("R134a", data).sets
    assert result.n == 3
    assert result.aad < 1e-6


def test_a_point_far_from_saturation_is_not_moved_to_the_branch_that_suits_it():
    data = DataSet("lab", "w", 300, [coolprop("A", "T", 300, "P|liquid", 1e5)], p=1e5)
    (result,) = compare("R134a", data).sets
    assert result.calculated == pytest.approx([coolprop("A", "T", 300, "P", 1e5)])


def test_points_that_cannot_be_computed_are_counted():
    data = DataSet("lab", "p_sat", [300, 400, 100, -1, 300], [7e5, 5e6, 1, 1, 0])
    (result,) = compare("R134a", data).sets
    assert (result.n, result.failed) == (1, 4)
    assert result.bias == pytest.approx(100 * (1 - coolprop("P", "T", 300, "Q", 0) / 7e5))
    assert "critical" in result.reasons[1]
    assert all(result.reasons[1:])


def test_a_blend_needs_to_know_which_vapor_pressure():
    dew = PropsSI("P", "T", T, "Q", 1, "R407C")
    unsure, sure = compare("R407C", [DataSet("lab", k, T, dew) for k in ("p_sat", "p_vapor")]).sets
    assert (unsure.n, sure.n, sure.aad) == (0, 3, pytest.approx(0, abs=1e-6))
    assert "p_dew" in unsure.reasons[0]


def test_a_plot_has_the_deviations_and_shows_names_as_text():
    names = [r"$\broken$", "_hidden"]
    comparison = compare("R134a", [DataSet(name, "cp0", T, [800, 850, 900]) for name in names])
    ax = Figure().add_subplot()
    assert plot_deviations(comparison, ax=ax) is ax
    ax.figure.draw_without_rendering()
    assert [text.get_text().lstrip("\u200b") for text in ax.get_legend().get_texts()] == names
    np.testing.assert_array_equal(ax.lines[0].get_xydata().T, [T, comparison.sets[0].deviation])
    assert comparison.totals["cp0"].n == 6
    with pytest.raises(DataError, match="from cp0"):
        plot_deviations(comparison, "w")
