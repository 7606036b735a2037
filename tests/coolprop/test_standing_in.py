import json
import pickle
import subprocess
import sys

import CoolProp
import CoolProp.CoolProp as real
import numpy as np
import pytest
from CoolProp.State import State

import taudelta as td
import taudelta.coolprop as CP
from paths import MINIMAL
from taudelta.coolprop import original
from tools.validation.differential import tally

LACKING = {
    "absolute_import test copy_BibTeX_library get_include_directory": "of CoolProp's packaging",
    "ChebyshevApproximation1D ChebyshevExpansion IntervalMatch MonotonicExpansionMatch "
    "SuperAncillary Expression Plot": "its numerical tools, which are no property calls",
    "SpinodalData PySpinodalData": "of build_spinodal, which is refused",
    "set_interaction_parameters set_departure_functions set_predefined_mixtures": "td.mix does it",
}


def run(code):
    child = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert child.returncode == 0, child.stderr
    return child.stdout


def test_every_name_is_there_or_listed():
    def public(*owners):
        return {name for owner in owners for name in dir(owner) if not name.startswith("_")}

    modules = CoolProp, real, CoolProp.constants, CoolProp.HumidAirProp
    assert public(*modules) - public(CP) - {"Plots", "BibtexParser"} == {*" ".join(LACKING).split()}
    assert public(real.AbstractState) <= public(CP.AbstractState)
    assert public(State) <= public(CP.State.State("R32"))
    assert all(int(getattr(real, name)) == value for name, value in CP.constants.BY_NAME.items())
    assert (
        json.loads(CP.get_config_as_json_string()).keys()
        == json.loads(real.get_config_as_json_string()).keys()
    )


def test_no_difference_is_unexplained():
    counts, unexplained = tally(["R134a", "CO2"], 5)
    assert unexplained == [] and counts["the same state"] > 100


def test_install():
    run("""
import sys, pytest, taudelta.coolprop as ours
ours.install()
import CoolProp, CoolProp.constants
from CoolProp.CoolProp import PropsSI
from CoolProp.State import State
assert CoolProp is ours and "R134a" in CoolProp.__fluids__ and State is ours.State.State
with pytest.raises(ValueError, match="above zero"):
    PropsSI("D", "T", 300, "P", 0, "R32")
from CoolProp.Plots import PropertyPlot
PropertyPlot("HEOS::R134a", "PH").calc_isolines(CoolProp.iQ, num=2, points=9)
assert not ours.original.loaded()
assert 996 < PropsSI("D", "T", 300, "P", 1e5, "IF97::Water") < 997
assert sys.modules["CoolProp.CoolProp"] is ours
""")
    assert CP.PropsSI("D", "T", 300, "P", 0, "R32") == 0


def test_without_coolprop(monkeypatch):
    monkeypatch.setattr(original, "_loaded", [])
    monkeypatch.delitem(sys.modules, "CoolProp.CoolProp")
    monkeypatch.setattr(sys, "path", [])
    assert CP.get_global_param_string("REFPROP_version") == "n/a"
    for back_end in ("TTSE&HEOS", "BICUBIC", "HelmholtzEOSBackend"):
        T = CP.PropsSI("T", "P", 1e5, "Q", 0, f"{back_end}::Water")
        assert T == pytest.approx(372.756, abs=1e-3)
    for call in (
        lambda: CP.HAPropsSI("H", "T", 300, "P", 1e5, "R", 0.5),
        lambda: CP.AbstractState("SRK", "R32"),
    ):
        with pytest.raises(ValueError, match=r"taudelta\[coolprop\]"):
            call()


class Pickled(CP.AbstractState):
    def __init__(self, *arguments):
        self.arguments = arguments

    def __reduce__(self):
        return type(self), self.arguments


@pytest.mark.parametrize(
    "fluid", ["IF97::Water", "INCOMP::MEG-20%", "PR::R32", "Water-SRK", "INCOMP::T66"]
)
def test_other_models_are_coolprops(fluid):
    assert CP.PropsSI("D", "T", 300, "P", 1e5, fluid) == real.PropsSI(
        "D", "T", 300, "P", 1e5, fluid
    )
    if "-" not in fluid:
        state = pickle.loads(pickle.dumps(Pickled(*fluid.split("::"))))
        state.update(CP.PT_INPUTS, 1e5, 300)
        assert state.keyed_output(CP.iDmass) == real.PropsSI("D", "T", 300, "P", 1e5, fluid)


def both(*inputs, fluid="R134a"):
    states = CP.AbstractState("HEOS", fluid), real.AbstractState("HEOS", fluid)
    for state in states:
        state.update(*inputs)
    return states


@pytest.mark.parametrize(
    ("Q", "method", "keys"),
    [
        (0, "second_saturation_deriv", "Hmolar P P"),
        (1, "second_saturation_deriv", "Dmass P P"),
        (0.3, "second_two_phase_deriv", "Dmass Hmass P P Hmass"),
        (0.3, "second_two_phase_deriv", "Dmolar P Hmolar Hmolar P"),
        (0.1, "first_two_phase_deriv_splined", "Dmass Dmass Dmass"),
        (0.1, "first_two_phase_deriv_splined", "Dmolar Hmolar P"),
    ],
)
def test_two_phase_derivatives(Q, method, keys):
    arguments = [*map(real.get_parameter_index, keys.split()), *[0.3] * ("splined" in method)]
    ours, theirs = (getattr(s, method)(*arguments) for s in both(CP.PQ_INPUTS, 5e5, Q))
    assert ours == pytest.approx(theirs, rel=1e-7)


def test_the_spline_by_pressure_is_the_slope_of_coolprops_spline():
    state, theirs = both(CP.HmassP_INPUTS, 2.4e5, 5e5)
    values = []
    for p in (5e5 - 5, 5e5 + 5):
        theirs.update(CP.HmassP_INPUTS, 2.4e5, p)
        values.append(theirs.first_two_phase_deriv_splined(CP.iDmass, CP.iDmass, CP.iDmass, 0.3))
    slope = state.first_two_phase_deriv_splined(CP.iDmass, CP.iP, CP.iHmass, 0.3)
    assert slope == pytest.approx((values[1] - values[0]) / 10, rel=1e-6)


def test_the_edges():
    liquid, vapor = real.PropsSI("H", "P", 5e5, "Q", [0, 1], "R134a")
    h = liquid + (vapor - liquid) * np.array([-1e-8, -5e-10, 1 + 5e-10, 1 + 1e-8])
    assert CP.PropsSI("Q", "P", 5e5, "H", h, "R134a").tolist() == [-1, 0, 1, -1]
    for value in h.tolist():
        ours, theirs = both(CP.HmassP_INPUTS, value, 5e5)
        assert ours.phase() == theirs.phase()
    state = CP.AbstractState("HEOS", "R134a")
    assert state.keyed_output(CP.iPhase) == CP.iphase_unknown
    with pytest.raises(ValueError, match="Saturation pressure"):
        state.update(CP.PT_INPUTS, CP.PropsSI("P", "T", 300, "Q", 0, "R134a"), 300)
    assert state.T() == 300
    with pytest.warns(td.RangeWarning):
        squeezed = "P", "T", 573.15, "S", 1500, "Water"
        assert CP.PropsSI(*squeezed) == pytest.approx(real.PropsSI(*squeezed))
    with pytest.warns(td.RangeWarning):
        assert CP.PropsSI("D", "T", 216.592, "P", 5.2e5, "CO2") == pytest.approx(1178.5, abs=0.1)


def test_heat_capacities_without_meaning_warn():
    ours, theirs = both(CP.QT_INPUTS, 0.5, 300)
    with pytest.warns(CP.MeaninglessWarning):
        assert (ours.cpmass(), ours.cvmolar()) == pytest.approx((theirs.cpmass(), theirs.cvmolar()))
        ours.update(CP.PT_INPUTS, ours.p_critical(), ours.T_critical())
        assert ours.cpmass() > 1e8
        assert CP.PropsSI("C", "T", CP.PropsSI("Tcrit", "Water"), "Q", 0, "Water") > 1e8
    assert np.isnan(td.load("R134a").state(T=300, Q=0.5).cp)


def test_many_states_at_once():
    state, keys = (
        CP.AbstractState("BICUBIC&HEOS", "R32"),
        np.array([CP.iT, CP.ispeed_sound], np.int32),
    )
    h, p, out, status = (
        np.array([6e5, 4e5, -1e9]),
        np.full(3, 1e6),
        np.empty((3, 2)),
        np.empty(3, np.int32),
    )
    state.fast_evaluate(CP.HmassP_INPUTS, h, p, keys, out, status)
    assert status.tolist() == [
        0,
        CP.fast_evaluate_two_phase_disallowed,
        CP.fast_evaluate_out_of_range,
    ]
    assert out[0] == pytest.approx(real.PropsSI(["T", "A"], "H", 6e5, "P", 1e6, "R32"))
    arguments = ["T", "Dmass"], "P", [1e5, -1], "Q", [0, 1], "HEOS", ["R32", "R125"], [0.4, 0.6]
    np.testing.assert_allclose(CP.PropsSImulti(*arguments), real.PropsSImulti(*arguments), 1e-6)


def test_a_guess_picks_the_branch():
    state, guess = CP.AbstractState("HEOS", "Water"), CP.PyGuessesStructure()
    guess.rhomolar = 53000
    state.update_with_guesses(CP.PT_INPUTS, 1e5, 380, guess)
    assert state.rhomass() == pytest.approx(real.PropsSI("D", "T|liquid", 380, "P", 1e5, "Water"))


def test_excess_properties():
    states = CP.AbstractState("HEOS", "R32&R125"), real.AbstractState("HEOS", "R32&R125")
    for state in states:
        state.set_mole_fractions([0.4, 0.6])
        state.update(CP.PT_INPUTS, 3e6, 270)
    for name in ("hmolar", "smass", "gibbsmolar", "volumemolar", "umass"):
        ours, theirs = (getattr(state, f"{name}_excess")() for state in states)
        assert ours == pytest.approx(theirs, rel=2e-3), name


def test_adding_fluids_and_reading_their_json():
    text = CP.get_fluid_param_string(str(MINIMAL), "JSON").replace("MyRefrigerant", "Added")
    assert CP.add_fluids_as_JSON("HEOS", text) and real.add_fluids_as_JSON("HEOS", text)
    inputs = "D", "T", 300, "P", 1e6, "Added"
    assert (
        CP.PropsSI(*inputs) == pytest.approx(real.PropsSI(*inputs)) and "Added" in CP.FluidsList()
    )
    with pytest.raises(ValueError, match="OVERWRITE_FLUIDS"):
        CP.add_fluids_as_JSON("HEOS", text)
    CP.set_config_bool(CP.OVERWRITE_FLUIDS, True)
    try:
        assert CP.add_fluids_as_JSON("HEOS", text)
    finally:
        CP.set_config_bool(CP.OVERWRITE_FLUIDS, False)
        CP.fluids._added.clear()


def test_the_older_state():
    ours, theirs = (kind("R134a", {"T": 300, "P": 100}).copy() for kind in (CP.State.State, State))
    names = "T p rho Q h s u cp cv cp0 k visc MM Tsat superheat subcooling dpdT Prandtl speed_sound"
    for name in names.split():
        assert getattr(ours, name) == pytest.approx(getattr(theirs, name), rel=1e-7), name
    assert (ours.Phase(), ours.Props(CP.iHmass)) == pytest.approx(
        (theirs.Phase(), theirs.Props(CP.iHmass))
    )


def test_texts():
    for text in ("HEOS::R32[0.3]&R125[0.7]", "MEG-20%", "R32"):
        assert CP.extract_backend(text) == real.extract_backend(text)
        name = CP.extract_backend(text)[1]
        assert CP.extract_fractions(name) == real.extract_fractions(name)
    for key in (CP.iT, CP.iP_max, CP.iDmolar, CP.iSmass, CP.iHmolar, CP.iviscosity, CP.iZ):
        for what in ("units", "IO"):
            assert CP.get_parameter_information(key, what) == real.get_parameter_information(
                key, what
            )
    assert CP.get_REFPROPname("R1233zd(E)") == real.get_REFPROPname("R1233zd(E)")
