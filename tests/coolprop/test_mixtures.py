"""The drop-in's mixtures, beside CoolProp's. These components have no known slip there."""

import pickle

import CoolProp.CoolProp as theirs
import numpy as np
import pytest

import taudelta as td
import taudelta.coolprop as ours
from taudelta.coolprop import mixtures

TEXT = "R32[0.7]&R1234yf[0.3]"


@pytest.fixture(autouse=True)
def forget_settings():
    yield
    mixtures._global.clear()
    for forget in mixtures.on_change:
        forget()


def both(fractions=(0.7, 0.3)):
    states = [module.AbstractState("HEOS", "R32&R1234yf") for module in (ours, theirs)]
    for state in states:
        state.set_mole_fractions(list(fractions))
    return states


@pytest.mark.parametrize("fluid", [TEXT, f"HEOS::{TEXT}", "R454B.mix", "R410A.MIX", "Air.mix"])
def test_props(fluid):
    for key in ("D", "H", "Smolar", "C", "M"):
        found, wanted = (m.PropsSI(key, "T", 320, "P", 1e6, fluid) for m in (ours, theirs))
        assert found == pytest.approx(wanted, rel=1e-6)


@pytest.mark.parametrize("quality", ["Q", "Qmass"])
def test_quality_is_by_mole_unless_it_says_mass(quality):
    keys = ["T", "H", "Q", "Qmass"]
    wanted = [theirs.PropsSI(key, "P", 1e6, quality, 0.3, TEXT) for key in keys]
    assert [ours.PropsSI(key, "P", 1e6, quality, 0.3, TEXT) for key in keys] == pytest.approx(
        wanted, rel=1e-6
    )
    assert ours.PropsSI("Q", "P", [1e6, 1e6], "H", [wanted[1], 5e5], TEXT) == pytest.approx(
        [wanted[2], -1], rel=1e-5
    )


def test_abstract_state():
    mine, other = both()
    for state in (mine, other):
        state.set_mass_fractions([0.5, 0.5])
        state.update(theirs.PQ_INPUTS, 1e6, 0.3)
    for name in (
        "get_mole_fractions",
        "mole_fractions_liquid",
        "mole_fractions_vapor",
        "T",
        "Qmass",
        "Tmin",
    ):
        assert getattr(mine, name)() == pytest.approx(getattr(other, name)(), rel=1e-6)
    assert pickle.loads(pickle.dumps(mine)).mole_fractions_vapor() == mine.mole_fractions_vapor()
    for state in (mine, other):
        state.update(theirs.PT_INPUTS, 1e6, 330)
    for name in ("fugacity", "fugacity_coefficient", "chemical_potential"):
        assert getattr(mine, name)(1) == pytest.approx(getattr(other, name)(1), rel=1e-9)
    assert (mine.fluid_names(), mine.backend_name()) == (other.fluid_names(), other.backend_name())


def test_two_phase_derivatives():
    state = both()[0]
    rho = ours.PropsSI("D", "P", 1e6, "H", [3e5 - 1, 3e5 + 1], TEXT)
    state.update(ours.HmassP_INPUTS, 3e5, 1e6)
    slope = state.first_two_phase_deriv(ours.iDmass, ours.iHmass, ours.iP)
    assert slope == pytest.approx((rho[1] - rho[0]) / 2, rel=1e-6)


def test_the_envelope_has_coolprops_layout():
    found, wanted = (s.build_phase_envelope("") or s.get_phase_envelope_data() for s in both())
    for index in (40, len(wanted.T) - 30):
        for read in (lambda d: d.T, lambda d: d.x[0], lambda d: d.hmolar_liq, lambda d: d.Q):
            place = wanted.lnrhomolar_vap[index]
            value = np.interp(place, found.lnrhomolar_vap, read(found))
            assert value == pytest.approx(read(wanted)[index], rel=2e-3)


def test_setting_a_pair_of_one_state():
    mine, other = both()
    for state in (mine, other):
        state.set_binary_interaction_double(0, 1, "betaT", 1.02)
        state.set_binary_interaction_double(0, 1, "Fij", 0.5)
        state.set_mole_fractions([0.6, 0.4])
        state.update(theirs.PT_INPUTS, 1e6, 330)
    assert mine.rhomass() == pytest.approx(other.rhomass(), rel=1e-10)
    assert mine.get_binary_interaction_double(1, 0, "betaT") == pytest.approx(1 / 1.02)
    assert both()[0].get_binary_interaction_double(0, 1, "betaT") == 1.011011


def test_setting_a_pair_for_all_calls():
    before = ours.PropsSI("P", "T", 280, "Q", 0, "R454B.mix")
    ours.set_mixture_binary_pair_data("75-10-5", "754-12-1", "gammaT", 0.9)
    assert float(ours.get_mixture_binary_pair_data("75-10-5", "754-12-1", "gammaT")) == 0.9
    assert ours.PropsSI("P", "T", 280, "Q", 0, "R454B.mix") > 1.05 * before
    with pytest.raises(ValueError, match="R32/R1233zd"):
        ours.AbstractState("HEOS", "R32&R1233zd(E)")
    ours.apply_simple_mixing_rule("R32", "R1233zd(E)", "linear")
    with pytest.warns(td.EstimateWarning, match="linear rule"):
        T = ours.PropsSI("T_reducing", "R32[0.5]&R1233zd(E)[0.5]")
        ours.PropsSI("D", "T", 400, "P", 1e5, "R32[0.5]&R1233zd(E)[0.5]")
    assert T == pytest.approx((351.255 + 438.86) / 2)


@pytest.mark.parametrize(
    ("fluid", "words"),
    [("R32[0.5]&R125[0.6]", "sum to 1.1"), ("R32[0.5]&R125", "its mole fraction")],
)
def test_bad_mixtures(fluid, words):
    with pytest.raises(ValueError, match=words):
        ours.PropsSI("D", "T", 300, "P", 1e5, fluid)
