import pickle
import shutil
from concurrent.futures import ThreadPoolExecutor

import CoolProp.CoolProp as CP
import dask.array
import numpy as np
import pytest

import taudelta as td
from paths import MINIMAL
from tools.validation.sweep_blends import OTHERS, Oracle, is_right


@pytest.fixture(scope="module")
def blend():
    return td.load("R454B")


@pytest.fixture(scope="module")
def gas():
    return td.mix(OTHERS["natural gas"], by="mole")


def test_fractions_and_quality_by_mass_and_by_mole(blend):
    assert [fluid.name for fluid in blend.components] == ["R32", "R1234yf"]
    assert blend.mass_fractions == pytest.approx([0.689, 0.311])
    assert blend.mole_fractions == pytest.approx([0.8292479218, 0.1707520782])
    state = td.load("R455A").state(p=5e5, Q_molar=0.5)
    assert state.Q == pytest.approx(0.449, abs=5e-4)
    assert state.fluid.state(p=5e5, Q=state.Q).Q_molar == pytest.approx(0.5, rel=1e-12)


def test_names_and_zeros(blend):
    assert isinstance(blend, td.Fluid) and td.load("r-454b") is blend
    assert td.load("R410A").pseudo_pure and len(td.load("R410A.mix").components) == 2
    assert {"R410A.mix", "R514A", "R438A"} <= set(td.list_blends())
    assert len(td.list_blends()) == 125 and "R454B" not in td.list_fluids()
    iir = blend.state(T=273.15, Q=0)
    assert (iir.h, iir.s) == pytest.approx((200e3, 1e3), rel=1e-12)
    own = td.mix({"R32": 68.9, "R1234yf": 31.1}, by="mass")
    assert own.state(T=273.15, Q=0).h == pytest.approx(206.5e3, abs=50)
    assert blend.with_reference("components").state(T=300, p=1e5).s == own.state(T=300, p=1e5).s
    assert abs(own.with_reference("NBP").normal_boiling_point.h) < 1e-6
    with pytest.warns(UserWarning, match="no fixed composition"):
        td.load("R400")


def test_phases_agree_with_coolprop():
    ours = td.load("R454B", reference="components").state(p=1e6, Q_molar=0.3)
    theirs = CP.AbstractState("HEOS", "R32&R1234yf")
    for phase, imposed in ((ours.liquid, CP.iphase_liquid), (ours.vapor, CP.iphase_gas)):
        theirs.set_mole_fractions(phase.mole_fractions.tolist())
        theirs.specify_phase(imposed)
        theirs.update(CP.DmolarT_INPUTS, phase.rho_molar, phase.T)
        found = (phase.p, phase.rho, phase.h, phase.s, phase.cp_molar, phase.w, *ours.fugacities)
        wanted = (theirs.p(), theirs.rhomass(), theirs.hmass(), theirs.smass(), theirs.cpmolar())
        wanted += (theirs.speed_sound(), theirs.fugacity(0), theirs.fugacity(1))
        assert found == pytest.approx(wanted, rel=1e-9)
        slope = theirs.first_partial_deriv(CP.iT, CP.iP, CP.iHmass)
        assert phase.joule_thomson == pytest.approx(slope, rel=1e-9)


def test_the_lever_rule_holds_with_a_shifted_zero(blend):
    state = blend.state(p=[[2e5], [2e6]], Q=[0, 0.3, 1])
    for name in ("h", "s", "v", "u"):
        liquid, vapor = getattr(state.liquid, name), getattr(state.vapor, name)
        np.testing.assert_allclose(liquid + state.Q * (vapor - liquid), getattr(state, name), 1e-11)
    Q = state.Q[..., None]
    whole = (1 - Q) * state.liquid.mass_fractions + Q * state.vapor.mass_fractions
    np.testing.assert_allclose(whole, state.mass_fractions, rtol=1e-11)
    assert state.vapor[1, 1].cp == pytest.approx(blend.state(p=2e6, Q=0.3).vapor.cp, rel=1e-13)


def test_an_array_of_one_and_two_phases(blend):
    state = blend.state(p=1e6, h=[150e3, 300e3, 500e3, np.nan], errors="nan")
    assert state.phase.tolist() == ["liquid", "two_phase", "gas", ""]
    assert np.isfinite(state.vapor.mole_fractions).all(axis=1).tolist() == [0, 1, 0, 0]
    assert np.isfinite(state.fugacities).all(axis=1).tolist() == [1, 1, 1, 0]
    assert state.T[1] == blend.state(p=1e6, h=300e3).T


@pytest.mark.parametrize("Q", [0.0, 0.4, 1.0])
def test_derivatives_along_saturation(blend, Q):
    state, near = blend.state(T=300, Q=Q), blend.state(T=[299.999, 300.001], Q=Q)
    for name in ("p", "h", "rho", "g_molar", *(["cp"] if Q in (0, 1) else [])):
        slope = np.diff(getattr(near, name))[0] / 0.002
        assert state.saturation_derivative(name, "T") == pytest.approx(slope, rel=1e-6)


def test_the_envelope_and_its_landmarks(gas):
    bubble, dew = gas.envelope
    assert bubble.T[-1] == pytest.approx(gas.critical.T, rel=1e-7) == dew.T[-1]
    assert dew.T.max() == pytest.approx(gas.cricondentherm.T) and gas.cricondentherm.T > 220
    assert max(dew.p.max(), bubble.p.max()) == pytest.approx(gas.cricondenbar.p)
    assert (
        is_right(Oracle(gas), dew[:-1:9], {}).all()
        and is_right(Oracle(gas), bubble[:-1:9], {}).all()
    )
    with pytest.raises(td.StateError, match="up to the cricondentherm"):
        gas.state(T=gas.cricondentherm.T + 1e-4, Q=1)


def test_retrograde_dew_points_are_ambiguous(gas):
    with pytest.raises(td.AmbiguousStateError) as caught:
        gas.state(T=215, Q=1)
    low, high = caught.value.states
    assert low.p < gas.cricondentherm.p < high.p
    assert is_right(Oracle(gas), gas.state(T=[215], Q=1, root=1), {"p": high.p}).all()
    assert gas.state(T=215, p=(low.p + high.p) / 2).phase == "two_phase"


@pytest.mark.parametrize("name", ["T", "p"])
def test_every_point_of_the_envelope_is_among_the_roots(gas, name):
    for edge in gas.envelope:
        below_top = getattr(edge, name) < getattr(edge, name).max()
        edge = edge[below_top & (np.abs(edge.rho / gas.critical.rho - 1) > 0.05)][1:]
        inputs = {name: getattr(edge, name), "Q": edge.Q, "errors": "nan"}
        roots = [gas.state(**inputs, root=root).rho for root in (0, -1)]
        assert np.min(np.abs(roots / edge.rho - 1), axis=0).max() < 1e-4


def test_a_second_liquid_is_reported():
    blend = td.load("R504")
    for inputs in ({"p": 101325, "Q": 0}, {"T": 200, "p": 1e6}, {"T": 200, "rho": 1000}):
        with pytest.raises(td.StateError, match="second liquid phase"):
            blend.state(**inputs)
    liquid = blend.state(T=200, p=1e6, phase="liquid")
    assert Oracle(blend).least_distance(200, 1e6, liquid.rho_molar * blend.mole_fractions) < -1e-4


@pytest.mark.parametrize("share", [0.0, 1e-6, 1 - 1e-6, 1.0])
def test_traces_and_absent_components(share):
    blend = td.mix({"R32": share, "R125": 0, "R134a": 1 - share}, by="mole")
    pure = td.load("R32" if share > 0.5 else "R134a")
    wet = blend.state(T=280, Q=[0, 0.5, 1])
    np.testing.assert_allclose(wet.p, pure.state(T=280, Q=0).p, rtol=1e-5)
    np.testing.assert_allclose(blend.state(p=wet.p, h=wet.h).Q[1], 0.5, rtol=1e-9)
    assert (wet.vapor.mole_fractions[:, 1] == 0).all()
    assert blend.critical.T == pytest.approx(pure.critical.T, rel=1e-5)


def test_an_azeotrope():
    shares, glide = [0.5, 0.65], None
    for _ in range(8):  # The secant method, for the composition that boils unchanged.
        blends = [td.mix({"R1234yf": x, "R134a": 1 - x}, by="mole") for x in shares[-2:]]
        a, b = (
            each.state(T=290, Q=0).vapor.mole_fractions[0] - each.mole_fractions[0]
            for each in blends
        )
        if abs(glide := b) < 1e-12:
            break
        shares.append(shares[-1] - b * (shares[-1] - shares[-2]) / (b - a))
    assert abs(glide) < 1e-12
    state = blends[-1].state(T=290, Q=0.5)
    assert blends[-1].state(p=state.p, h=state.h).Q == pytest.approx(0.5)
    with pytest.raises(td.AmbiguousStateError, match="saturation pressure"):
        blends[-1].state(T=290, p=state.p)


def test_a_blend_without_a_closed_envelope_still_has_states():
    blend = td.mix({"Nitrogen": 90, "Water": 10}, by="mole")
    state = blend.state(T=[330.0, 330.0], p=[1e5, 1e6])
    assert np.isnan(state.Q).tolist() == [True, False]
    assert is_right(Oracle(blend), state, {}).all()
    np.testing.assert_allclose(blend.state(p=state.p, h=state.h).T, 330, rtol=1e-9)
    with pytest.raises(td.StateError, match="would freeze out"):
        blend.state(T=214, p=1e6)
    assert blend.state(p=1e5, Q=1).T == pytest.approx(td.load("Water").state(p=1e4, Q=1).T, abs=0.3)


def test_the_edges_of_the_range(blend):
    assert blend.state(T=300, p=0).h == blend.state(T=300, rho=0).h
    assert blend.state(p=0, h=blend.state(T=300, p=0).h).T == pytest.approx(300)
    wrong = [{"T": 100, "p": 1e5}, {"p": 1e5, "h": -1e6}, {"p": 1e5, "h": 1e8}, {"p": 1e-3, "Q": 0}]
    found = [blend.state(**inputs, errors="nan").status.name for inputs in wrong]
    assert found == ["BELOW_T_MIN", "BELOW_T_MIN", "TOO_HOT", "BELOW_T_MIN"]
    with pytest.warns(td.RangeWarning):
        assert td.load("R454B", extrapolate=True).state(T=125, Q=0).p > 0
    with pytest.raises(td.StateError, match="is a mixture, and has no surface tension"):
        blend.surface_tension(300)


def test_a_users_file_is_a_component_at_once():
    with pytest.raises(td.FluidFileError, match=r"R32/.*pairs=.*estimate=True"):
        td.mix({"R32": 50, MINIMAL: 50}, by="mass")
    blend = td.mix({"R32": 50, MINIMAL: 50}, by="mass", estimate=True)
    for inputs in [{"T": 300, "p": 1e5}] * 2 + [{"T": [300], "Q": 0}]:
        with pytest.warns(td.EstimateWarning, match="Lorentz-Berthelot.*%"):
            blend.state(**inputs)
    pair = {"fluids": [td.load(MINIMAL).name, "R32"], "gamma_T": 0.95, "beta_T": 1.25}
    (own,) = td.mix({"R32": 50, MINIMAL: 50}, by="mass", pairs=pair).pairs
    assert (own.fluids[0], own.beta_T, own.gamma_T) == ("R32", 0.8, 0.95)


def test_a_blend_as_a_component(blend):
    richer = td.mix({blend: 50, "R32": 50}, by="mass")
    assert richer.mass_fractions == pytest.approx([0.8445, 0.1555])


@pytest.mark.parametrize(
    ("components", "options", "words"),
    [
        ({"R32": 60, "R125": 30}, {"by": "mass"}, r"sum to 90 \(60 \+ 30\).*1 or to 100"),
        ({"R32": 0.5, "R125": 0.5002}, {"by": "mole"}, "sum to 1.0002"),
        ({"R32": 50, "HFC-32": 50}, {"by": "mass"}, "R32 and HFC-32 are the same.*list it once"),
        (
            {"R134a": 50, "R1234yf@richter-2011": 25, "R1234yf": 25},
            {"by": "mass"},
            "same substance",
        ),
        ({"R32": 50, "R125": 50}, {}, 'by="mass" or by="mole"'),
        ({"R32": 50, "R125": 50}, {"by": "volume"}, "'volume' is neither"),
        ({"R32": 110, "R125": -10}, {"by": "mass"}, "fraction of R125 must be"),
        ({"R32": "50", "R125": 50}, {"by": "mass"}, "fraction of R32 must be"),
        (["R32", "R125"], {"by": "mass"}, "as a dict"),
        ({"R32": 50, "R125": 50}, {"by": "mass", "pairs": {"fluids": ["R32", "R22"]}}, "not among"),
        ({"R32": 50, "R125": 50}, {"by": "mass", "pairs": {"gammaT": 1}}, 'mean "gamma_T"'),
    ],
)
def test_bad_blends(components, options, words):
    with pytest.raises(td.TaudeltaError, match=words):
        td.mix(components, **options)


def test_pairs_do_not_apply_to_one_equation():
    with pytest.raises(td.TaudeltaError, match=r"true mixture is R410A\.mix"):
        td.load("R410A", pairs={"fluids": ["R32", "R125"]})


def test_saving_keeps_paths_pairs_and_estimates(tmp_path, monkeypatch):
    shutil.copy(MINIMAL, tmp_path / "mine.json")
    (tmp_path / "blends").mkdir()
    fitted = td.load("R125", reference="NBP")
    pair = {"fluids": ["R32", "R125"], "gamma_T": 1.01, "F": 0.5, "departure": "R32-R125"}
    parts = {"R32": 0.2, tmp_path / "mine.json": 0.5, fitted: 0.3}
    blend = td.mix(parts, by="mole", estimate=True, pairs=pair, name="Mine")
    blend.save(tmp_path / "blends" / "b.json")
    text = (tmp_path / "blends" / "b.json").read_text("utf-8")
    assert '"../mine.json"' in text and '"R32@' in text and '"residual"' in text
    monkeypatch.setenv("TAUDELTA_PATH", str(tmp_path / "blends"))
    assert td.load("Mine", estimate=True) == blend
    assert td.load("Mine").definition == blend.definition
    with pytest.warns(td.EstimateWarning):
        td.load(tmp_path / "blends" / "b.json").state(T=300, p=1e5)


def test_pickles_threads_and_dask(blend):
    p = np.geomspace(1e5, 4e6, 9000)
    wanted = blend.state(p=p, h=3e5)
    copy = pickle.loads(pickle.dumps(wanted))
    assert copy.fluid == blend and hash(copy.fluid) == hash(blend)
    np.testing.assert_array_equal(copy.vapor.cp, pickle.loads(pickle.dumps(wanted.vapor)).cp)
    fresh = td.mix({"R32": 68.9, "R1234yf": 31.1}, by="mass", reference="IIR")
    with ThreadPoolExecutor(4) as pool:
        assert (
            list(pool.map(lambda x: fresh.state(p=[x], h=3e5).T[0], p[::90]))
            == wanted.T[::90].tolist()
        )
    lazy = dask.array.from_array(p, 3000).map_blocks(
        lambda x: blend.state(p=x, h=3e5).T, dtype=float
    )
    np.testing.assert_array_equal(lazy.compute(scheduler="processes", num_workers=1), wanted.T)
