import json
import math

import CoolProp.CoolProp as CP
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import taudelta as td
from paths import DATA
from tools.validation import sweep

HARD_STATES = json.loads((DATA / "hard-states.json").read_text())
NAMES = {
    "T": "T",
    "P": "p",
    "D": "rho",
    "H": "h",
    "S": "s",
    "U": "u",
    "Q": "Q",
    "C": "cp",
    "A": "w",
}


@pytest.mark.parametrize("case", HARD_STATES, ids=lambda c: f"{c['fluid']}-{''.join(c['inputs'])}")
def test_hard_states(case):
    fluid, output = td.load(case["fluid"]), NAMES[case["output"]]
    inputs = {NAMES[key]: value for key, value in case["inputs"].items()}
    if "all_roots" in case:
        with pytest.raises(td.AmbiguousStateError) as error:
            fluid.state(**inputs)
        assert [getattr(s, output) for s in error.value.states] == pytest.approx(case["all_roots"])
    elif case["expected"] != "error":
        assert getattr(fluid.state(**inputs), output) == pytest.approx(case["expected"], rel=1e-6)
    elif output in ("cp", "w"):
        assert math.isnan(getattr(fluid.state(**inputs), output))
    else:
        with pytest.raises(td.StateError):
            fluid.state(**inputs)


@pytest.mark.parametrize("name", td.list_fluids())
def test_small_sweep(name):
    counts = sweep.sweep(td.load(name), 80)
    assert set(counts.pop("refused")) <= {"SOLID", "BELOW_T_MIN"}
    assert not {pair: c for pair, c in counts.items() if c["failed"] or c["wrong"] or c["lost"]}


def test_the_sweep_rejects_a_metastable_answer_and_an_inexact_one():
    fluid = td.load("R32")
    superheated = fluid.state(T=[300.0], p=1e6, phase="liquid")
    assert not sweep.is_right(fluid, {"h": superheated.h}, superheated.to_dict(sweep.NAMES))
    gas = fluid.state(T=[300.0], p=1e6)
    assert sweep.is_right(fluid, {"h": gas.h}, gas.to_dict(sweep.NAMES))
    assert not sweep.is_right(fluid, {"h": gas.h * (1 + 1e-8)}, gas.to_dict(sweep.NAMES))


@pytest.mark.parametrize("pair", sweep.PAIRS, ids=",".join)
def test_molar_inputs_give_the_same_state(pair):
    fluid = td.load("R134a")
    origin = fluid.state(T=280, Q=0.2) if "Q" in pair else fluid.state(T=300, p=2e5)
    names = [name if name in "TpQ" else f"{name}_molar" for name in pair]
    found = fluid.state(**origin.to_dict(names), root=0)
    assert (found.T, found.rho) == pytest.approx((origin.T, origin.rho), rel=1e-9)


def test_water_has_two_liquids_of_one_density():
    water = td.load("Water")
    with pytest.raises(td.AmbiguousStateError, match=r"2 states.*root=1") as error:
        water.state(p=1e5, rho=999.9)
    cold, warm = error.value.states
    assert 273.16 < cold.T < 277.1 < warm.T < 282
    assert CP.PropsSI("D", "T", [cold.T, warm.T], "P", 1e5, "Water") == pytest.approx(
        999.9, rel=1e-10
    )
    assert water.state(p=1e5, rho=999.9, root=-1).T == warm.T
    with pytest.raises(td.StateError, match="no root=2"):
        water.state(p=1e5, rho=999.9, root=2)


def test_a_root_beside_a_saturated_one_is_not_lost():
    """Along this isotherm h falls from the saturated liquid's value, and soon returns to it."""
    fluid = td.load("Propylene")
    liquid = fluid.state(T=306.922582505, Q=0)
    with pytest.raises(td.AmbiguousStateError) as error:
        fluid.state(T=liquid.T, h=liquid.h)
    assert [s.p for s in error.value.states] == pytest.approx([liquid.p, 11170258], rel=1e-6)


def test_a_solution_inside_the_limits_wins():
    fluid = td.load("R32")
    wet = fluid.state(T=250, Q=0.13)
    with pytest.warns(td.RangeWarning):
        ends = fluid.state(T=250, p=np.array([1, 2]) * fluid.limits.p_max).h
    assert ends[0] < wet.h < ends[1]
    assert fluid.state(T=250, h=wet.h).Q == pytest.approx(0.13)


def test_saturation_pressure_does_not_fix_a_state():
    fluid = td.load("R32")
    wet = fluid.state(p=1e6, Q=0.5)
    with pytest.raises(td.AmbiguousStateError, match="give Q") as error:
        fluid.state(T=wet.T, p=1e6)
    assert [state.Q for state in error.value.states] == [1, 0]
    assert fluid.state(T=wet.T, p=1e6, phase="gas").rho == pytest.approx(wet.vapor.rho, rel=1e-12)


@pytest.mark.parametrize(("phase", "factor"), [("liquid", 0.5), ("gas", 1.1)])
@pytest.mark.parametrize("pair", [",".join(pair) for pair in sweep.PAIRS if "Q" not in pair])
def test_an_imposed_phase_reaches_metastable_states(phase, factor, pair):
    fluid = td.load("R134a")
    p = factor * fluid.state(T=300, Q=0).p
    rho = CP.PropsSI("D", f"T|{phase}", 300, "P", p, "R134a")
    inputs = fluid.homogeneous(T=300, rho=rho).to_dict(pair.split(","))
    state = fluid.state(**inputs, phase=phase, root=0)
    assert (state.T, state.rho, state.phase) == (pytest.approx(300), pytest.approx(rho), phase)


@pytest.mark.parametrize(
    "inputs",
    [{"T": 300, "p": 5e6, "phase": "gas"}, {"T": 300, "rho": 520, "phase": "liquid"},
     {"T": 250, "rho": 480, "phase": "gas"}, {"T": 370, "p": 1e5, "phase": "liquid"}],
)  # fmt: skip
def test_a_branch_ends_at_its_spinodal(inputs):
    with pytest.raises(td.StateError, match="spinodal"):
        td.load("R134a").state(**inputs)


def test_liquid_under_tension():
    water = td.load("Water")
    assert water.state(T=300, p=-1e6, phase="liquid").rho == pytest.approx(996.06, abs=0.01)
    with pytest.raises(td.StateError, match="cannot be negative"):
        water.state(T=300, p=-1e6)


def test_melting_lines_bound_the_liquid():
    water = td.load("Water")
    assert water.melting_pressure(260.0) == pytest.approx(138.268e6, rel=5e-6)  # IAPWS R14-08
    assert water.melting_temperature(138.268e6) == pytest.approx(260.0, abs=1e-4)
    assert water.state(T=261, p=138.268e6).phase == "supercritical_liquid"
    with pytest.raises(td.StateError, match=r"solid.*melts at 260"):
        water.state(T=259, p=138.268e6)
    p = np.geomspace(1e6, 8e8, 9)
    other = CP.AbstractState("HEOS", "CO2")
    wanted = [other.melting_line(CP.iT, CP.iP, value) for value in p]
    np.testing.assert_allclose(td.load("CO2").melting_temperature(p), wanted, rtol=1e-9)


def test_extrapolation_below_the_limits_is_asked_for_and_flagged():
    with pytest.raises(td.StateError, match=r"T_min = 169\.85 K.*extrapolate=True"):
        td.load("R134a").state(T=165, Q=0)
    with pytest.warns(td.RangeWarning, match="below T_min"):
        state = td.load("R134a", extrapolate=True).state(T=165, p=1e5)
    assert state.rho == pytest.approx(CP.PropsSI("D", "T|liquid", 165, "P", 1e5, "R134a"))


@pytest.mark.filterwarnings("ignore::taudelta.RangeWarning")
@settings(max_examples=1000)
@given(
    st.sampled_from(["R32", "Water", "R407C", "Helium"]),
    st.sampled_from(sweep.PAIRS),
    st.lists(
        st.floats() | st.floats(-1e6, 1e6) | st.floats(0, 1e3) | st.floats(0, 1),
        min_size=2,
        max_size=2,
    ),
    st.sampled_from([None, None, "liquid", "gas"]),
)
def test_any_numbers_give_a_state_that_has_them_or_a_reason(name, pair, values, phase):
    fluid, inputs = td.load(name), dict(zip(pair, values, strict=True))
    state = fluid.state(**inputs, phase=None if "Q" in pair else phase, errors="nan")
    assert state.status != td.Status.NOT_CONVERGED
    if state.status:
        assert state.reasons
        assert math.isnan(state.T)
    else:
        assert np.isfinite([state.T, state.p, state.rho, state.h]).all()
        again = state if state.Q == state.Q else fluid.homogeneous(T=state.T, rho=state.rho)
        for key in set(inputs) - {"p"}:
            assert getattr(again, key) == pytest.approx(inputs[key], rel=1e-8, abs=1e-3)


def test_entropy_leads_into_the_thinnest_gas():
    fluid = td.load("R32")
    assert fluid.state(T=300, s=fluid.state(T=300, p=1e-150).s).p == pytest.approx(
        1e-150, rel=1e-9, abs=0
    )
