"""Every property and derivative, against CoolProp's for the same equation."""

import itertools
import math

import CoolProp.CoolProp as CP
import numpy as np
import pytest

import taudelta as td

STATES = [("R32", 300, 1e5), ("R32", 280, 5e6), ("CO2", 310, 8e6), ("Water", 500, 1e7)]
KEYS = {
    "T": "T", "p": "P", "rho": "Dmass", "u": "Umass", "h": "Hmass", "s": "Smass", "g": "Gmass",
    "rho_molar": "Dmolar", "h_molar": "Hmolar",
}  # fmt: skip
OUTPUTS = KEYS | {
    "a": "Helmholtzmass", "Z": "Z", "cv": "Cvmass", "cp": "Cpmass", "w": "A", "cp_molar": "Cpmolar",
    "s_molar": "Smolar", "a_molar": "Helmholtzmolar", "joule_thomson": "d(T)/d(P)|Hmass",
    "isothermal_compressibility": "isothermal_compressibility",
    "isobaric_expansivity": "isobaric_expansion_coefficient",
    "phase_identification_parameter": "PIP",
}  # fmt: skip


@pytest.fixture(params=STATES, ids=str)
def both(request):
    """Our state, and a function that gives CoolProp's value of a key there."""
    name, T, p = request.param
    state = td.load(name).state(T=T, p=p)
    return state, lambda key: pytest.approx(
        CP.PropsSI(key, "T", T, "D", state.rho, name), rel=1e-9, abs=0
    )


def test_properties(both):
    state, theirs = both
    for name, key in OUTPUTS.items():
        assert type(getattr(state, name)) is float
        assert getattr(state, name) == theirs(key), name


def test_ideal_and_residual_parts(both):
    state, theirs = both
    assert state.ideal_gas.cp == theirs("Cp0mass")
    assert state.ideal_gas.s == theirs("Smass_idealgas")
    assert state.residual.h_molar == theirs("Hmolar_residual")
    assert state.residual.s_molar == theirs("Smolar_residual")
    for name in ("p", "Z", "u", "h", "s", "g", "a", "cv", "cp"):
        total = getattr(state.ideal_gas, name) + getattr(state.residual, name)
        assert total == pytest.approx(getattr(state, name), rel=1e-10), name


def test_every_first_derivative(both):
    state, theirs = both
    for names in itertools.permutations(["T", "p", "rho", "h_molar", "s", "u", "g"], 3):
        assert state.derivative(*names) == theirs("d({})/d({})|{}".format(*map(KEYS.get, names))), (
            names
        )
    assert state.derivative("w", "T", "p") == theirs("d(speed_of_sound)/d(T)|P")
    assert state.derivative("cp", "p", "T") == theirs("d(Cpmass)/d(P)|T")
    assert state.derivative("a", "v", "T") == pytest.approx(-state.p)
    assert state.derivative("Z", "rho", "T") == pytest.approx(
        state.Z * (1 / (state.p * state.isothermal_compressibility) - 1) / state.rho
    )


def test_second_derivatives(both):
    state, theirs = both
    assert state.second_derivative("p", "rho", "T", "rho", "T") == theirs("d(d(P)/d(D)|T)/d(D)|T")
    assert state.second_derivative("rho", "h", "p", "p", "h") == theirs("d(d(D)/d(H)|P)/d(P)|H")


def test_n_eff_is_the_slope_of_a_residual_isentrope(both):
    state, _ = both
    other, step = CP.AbstractState("HEOS", state.fluid.name), 1e-5

    def rise(by_T, by_rho):
        values = []
        for sign in (1, -1):
            other.update(
                CP.DmassT_INPUTS, state.rho * (1 + sign * by_rho), state.T * (1 + sign * by_T)
            )
            values.append(other.smolar_residual())
        return values[0] - values[1]

    assert state.n_eff == pytest.approx(-3 * rise(0, step) / rise(step, 0), rel=1e-6)


@pytest.mark.parametrize("name", ["R32", "R407C"])
@pytest.mark.parametrize("Q", [0, 1])
def test_derivatives_along_saturation(name, Q):
    state = td.load(name).state(T=290, Q=Q)
    for ours, key in (("p", "P"), ("rho", "D"), ("h", "H")):
        slope = np.diff(CP.PropsSI(key, "T", [289.99, 290.01], "Q", Q, name))[0] / 0.02
        assert state.saturation_derivative(ours, "T") == pytest.approx(slope, rel=1e-5)
    slope = np.diff(CP.PropsSI("S", "T", [289.99, 290.01], "Q", Q, name))[0] / 0.02
    assert state.c_sat == pytest.approx(290 * slope, rel=1e-5)


def test_two_phase_states():
    fluid = td.load("R32")
    wet = fluid.state(T=280, rho=CP.PropsSI("D", "T", 280, "Q", 0.3, "R32"))
    assert (wet.phase, wet.Q) == ("two_phase", pytest.approx(0.3, rel=1e-9))
    assert wet.u == pytest.approx(CP.PropsSI("U", "T", 280, "Q", 0.3, "R32"), rel=1e-9)
    assert np.isnan([wet.cp, wet.cv, wet.w, wet.joule_thomson, wet.n_eff, wet.residual.h]).all()
    assert wet.vapor.cp == pytest.approx(CP.PropsSI("C", "T", 280, "Q", 1, "R32"), rel=1e-9)
    assert wet.surface_tension == pytest.approx(CP.PropsSI("I", "T", 280, "Q", 0, "R32"))
    gas = fluid.state(T=300, p=1e5)
    assert np.isnan([gas.Q, gas.c_sat, gas.surface_tension]).all()
    with pytest.raises(td.StateError, match="single phase"):
        gas.liquid


@pytest.mark.parametrize("inputs", [{"T": 300, "rho": 0}, {"T": 300, "p": 0}])
def test_zero_density_gives_the_limits(inputs):
    fluid = td.load("R32")
    state = fluid.state(**inputs)
    assert (state.p, state.rho, state.Z, state.s, state.phase) == (0, 0, 1, math.inf, "gas")
    for name, key in OUTPUTS.items():
        if name in ("u", "h", "cv", "cp", "w", "joule_thomson", "isobaric_expansivity"):
            assert getattr(state, name) == pytest.approx(
                CP.PropsSI(key, "T", 300, "D", 1e-5, "R32"), rel=1e-5
            )
    assert state.derivative("s", "p", "T") == -math.inf
    assert state.derivative("p", "T", "rho") == 0
    assert state.n_eff == pytest.approx(fluid.state(T=300, rho=1e-7).n_eff)
    assert fluid.state(p=0, h=state.h).T == pytest.approx(300)


def test_phases():
    fluid = td.load("CO2")
    states = fluid.state(
        T=[250, 250, 250, 320, 320, -1], p=[1e5, 5e6, 1e7, 1e5, 1e7, 1], errors="nan"
    )
    assert states.phase.tolist() == [
        "gas", "liquid", "supercritical_liquid", "supercritical_gas", "supercritical", "",
    ]  # fmt: skip
    assert [state.phase for state in states] == states.phase.tolist()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: s.derivative("h", "T", "T"), "T cannot change at constant T"),
        (lambda s: s.derivative("h", "rho", "v"), "rho cannot change at constant v"),
        (lambda s: s.derivative("H", "T", "p"), "no derivative with 'H'"),
        (lambda s: s.alphar(3, 2), "i \\+ j <= 4"),
        (lambda s: s.to_dict(["colour"]), "no property 'colour'"),
    ],
)
def test_requests_without_meaning(call, message):
    with pytest.raises(td.StateError, match=message):
        call(td.load("R32").state(T=300, p=1e5))
