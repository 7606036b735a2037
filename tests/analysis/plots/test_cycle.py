import numpy as np
import pytest

import taudelta as td
from taudelta.analysis.plots import own_axes, plot
from taudelta.analysis.plots.cycle import make_cycle
from taudelta.analysis.plots.cycle_table import read_cycle


@pytest.fixture(scope="module")
def fluid():
    return td.load("R134a")


@pytest.fixture(scope="module")
def states(fluid):
    suction, liquid = fluid.state(p=2e5, T=273.15), fluid.state(p=1e6, Q=0)
    return [suction, fluid.state(p=1e6, s=suction.s), liquid, fluid.state(p=2e5, h=liquid.h)]


def test_each_leg_keeps_what_its_ends_share(fluid, states):
    path = make_cycle(fluid, states).path
    on_a_leg = (
        np.isclose(path.p, 2e5)
        | np.isclose(path.p, 1e6)
        | np.isclose(path.s, states[0].s)
        | np.isclose(path.h, states[2].h)
    )
    assert on_a_leg.all()
    assert np.abs(np.diff(path.T)).max() < 2
    assert path.h[0] == path.h[-1]


def test_every_form_of_a_cycle_gives_the_same_corners(fluid, states):
    p, h = [state.p for state in states], [state.h for state in states]
    for form in (fluid.state(p=p, h=h), iter(states), [*states, states[0]]):
        cycle = make_cycle(fluid, form)
        assert cycle.names == ["1", "2", "3", "4"]
        assert cycle.corners.h == pytest.approx(h)
    assert make_cycle(fluid, states[0]).names == ["1"]
    assert make_cycle(fluid, {"in": states[0], "out": states[1]}).names == ["in", "out"]


def test_the_chart_grows_to_hold_a_state(fluid):
    ax = plot(fluid, "ph", cycle=fluid.state(T=450, p=1e3), ax=own_axes("ph"))
    (mark,) = (line for line in ax.lines if line.get_gid() == "cycle state")
    assert ax.get_ylim()[0] < mark.get_ydata()[0] == pytest.approx(0.01)
    assert ax.get_xlim()[1] > mark.get_xdata()[0] > 550


def test_states_that_cannot_be_charted_are_refused(fluid, states):
    for given, message in [
        (td.load("R32").state(T=300, p=1e5), "a state of R32"),
        (fluid.with_reference("NBP").state(T=300, p=1e5), "another reference state"),
        (fluid.state(T=[300, 5], p=1e5, errors="nan"), "state 2 of the cycle"),
        ({"both": fluid.state(T=[300, 310], p=1e5)}, "single state"),
        ([(300, 1e5)], "a cycle is a State"),
        ("cycle.csv", "a cycle is a State"),
    ]:
        with pytest.raises(td.StateError, match=message):
            make_cycle(fluid, given)


def read(fluid, tmp_path, text, encoding="utf-8"):
    (path := tmp_path / "cycle.csv").write_text(text, encoding=encoding)
    return read_cycle(fluid, path)


def test_each_row_may_have_its_own_pair(fluid, tmp_path):
    text = "Plant 3\nPoint;T (°C);p (bar);x;Q (kW)\nin;0;2,5;;12\nout;;10;0;\nwet;-10;;0,3;\n"
    found = read(fluid, tmp_path, text, "utf-16")
    assert list(found) == ["in", "out", "wet"]
    assert (found["in"].T, found["in"].p) == pytest.approx((273.15, 2.5e5))
    assert (found["out"].p, found["out"].Q) == pytest.approx((1e6, 0))
    assert (found["wet"].T, found["wet"].Q) == pytest.approx((263.15, 0.3))


def test_a_full_row_keeps_its_two_phase_state(fluid, tmp_path):
    wet, gas = read(fluid, tmp_path, "T [K],p [bar],h [kJ/kg],Q\n263.07,2,255.5,\n300,1,,-1\n")
    assert (wet.phase, gas.phase) == ("two_phase", "gas")


def test_enthalpies_of_another_reference_state_are_noticed(fluid, tmp_path):
    with pytest.warns(UserWarning, match="line 2.*reference state"):
        read(fluid, tmp_path, "T [degC],p [bar],h [kJ/kg]\n58,10,291\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("T [K],p [bar]\n300,1\n300,\n", "line 3: a state needs two"),
        ("T [K],p [bar]\n300,1\n300,abc\n", "line 3: 'abc'"),
        ("T [K],p [bar]\n3,1\n", "line 2: "),
        ("T [K],p\n300,1\n", "'p' has no unit"),
        ("T [K],T [degC],p [bar]\n300,27,1\n", "the same property"),
        ("T [K],p [bar]\n", "no rows"),
    ],
)
def test_a_bad_table_names_the_cause(fluid, tmp_path, text, message):
    with pytest.raises(td.DataError, match=message):
        read(fluid, tmp_path, text)
