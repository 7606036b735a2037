import json
import pickle

import CoolProp.CoolProp as CP
import numpy as np
import pytest

import taudelta as td
import taudelta.coolprop as ours
from paths import FLD_SAMPLES, MINIMAL, needs_fld_samples
from taudelta.analysis import check, crosscheck, plot
from taudelta.formats import native, parse_definition
from tools.validation.transport import against_coolprop, coolprop_file

NAMES = ("viscosity", "conductivity", "kinematic_viscosity", "thermal_diffusivity", "prandtl")


@pytest.mark.parametrize("name", ["R134a", "R1234ze(Z)", "R454B"])
def test_scalars_arrays_and_phases(name):
    fluid = pickle.loads(pickle.dumps(td.load(name)))
    states = fluid.state(T=np.linspace(280, 320, 11)[:, None], Q=[0, 0.5, 1])
    for key in NAMES:
        values = getattr(states, key)
        assert np.isnan(values[:, 1]).all() and not values.flags.writeable
        assert values[9, 2] == getattr(states[9, 2], key)
        np.testing.assert_allclose(getattr(states.liquid, key)[:, 0], values[:, 0], rtol=1e-9)
    wet = states[4, 1]
    assert np.isnan(wet.viscosity) and pickle.loads(pickle.dumps(wet)).vapor.prandtl > 0
    alone = td.mix(dict(zip(fluid.components, wet.vapor.mole_fractions, strict=True)), by="mole")
    if name == "R454B":
        assert wet.vapor.prandtl == pytest.approx(alone.state(T=wet.T, Q=1).prandtl, rel=1e-9)
    assert states[0, 0].prandtl == pytest.approx(
        (states.kinematic_viscosity / states.thermal_diffusivity)[0, 0]
    )


def test_a_pseudo_pure_blend_keeps_its_own_correlation():
    expected = CP.PropsSI("V", "T", 300, "P", 1e5, "R410A")
    assert td.load("R410A").state(T=300, p=1e5).viscosity == pytest.approx(expected, rel=1e-9)


def test_outside_a_model_nothing_is_silent():
    fluid = td.load("n-Nonane")
    with pytest.raises(td.StateError, match="no positive, finite value at T = 220 K"):
        _ = fluid.state(T=220, p=7e8).viscosity
    with pytest.warns(td.RangeWarning, match="1 of 2 points are NaN"):
        assert np.isnan(fluid.state(T=220, p=[1e5, 7e8]).viscosity).tolist() == [False, True]
    with pytest.warns(td.RangeWarning, match="T_min = 138 K"):
        assert td.load("R1234yf").state(T=135, Q=0).viscosity > 0


@pytest.mark.parametrize("name", ["R1130(E)", "R514A"])
def test_an_estimate_must_be_asked_for_and_then_warns(name):
    with pytest.raises(td.StateError, match=r"R1130\(E\).*estimate=True"):
        _ = td.load(name).state(T=300, p=1e6).viscosity
    for fluid in (td.load(name, estimate=True), td.load(td.load(name), estimate=True)):
        state = fluid.with_reference("NBP").state(T=300, p=1e6)
        for _ in range(2):
            with pytest.warns(td.EstimateWarning, match="typically"):
                assert 2e-4 < state.viscosity < 8e-4


@pytest.mark.parametrize(
    ("fluid", "words"),
    [
        ({"n-Decane": 0.87, "Methane": 0.13}, "differ much in size"),
        ({"OrthoDeuterium": 1}, "borrowed"),
    ],
)
def test_known_weaknesses_warn(fluid, words):
    with pytest.warns(td.EstimateWarning, match=words):
        _ = td.mix(fluid, by="mole").state(T=300, p=2e7).viscosity


def test_a_version_1_file_gains_what_it_carries():
    text = native.dumps(coolprop_file("R125").definition)
    assert '"format_version": 1' in text and '"TRANSPORT"' in text
    assert max(against_coolprop(td.Fluid(parse_definition(text, "a")), "R125", 40).values()) < 1e-8
    odd = td.Fluid(parse_definition(text.replace("kinetic_theory", "newer"), "a"))
    with pytest.raises(td.StateError, match='"newer" is not supported'):
        _ = odd.state(T=300, p=1e5).viscosity


@pytest.mark.parametrize(
    "name", ["Water", "CO2", "R134a", "R32", "R22", "SF6", "Air", "Xenon", "R116", "Cyclopentane"]
)
def test_coolprop_agrees_on_an_export(name, tmp_path):
    fluid = td.load(name)
    result = td.convert(name, tmp_path / "a.json", "coolprop", name=f"moved-{name}")
    assert not [phrase for phrase in result.dropped if "the visc" in phrase or "the cond" in phrase]
    CP.add_fluids_as_JSON(
        "HEOS",
        (tmp_path / "a.json")
        .read_text()
        .replace("REFPROP_NAME", "_")
        .replace('"CAS"', '"REFPROP_NAME": "N/A", "CAS"'),
    )
    assert max(against_coolprop(fluid, f"moved-{name}", 60).values()) < 1e-7
    assert td.load(tmp_path / "a.json").definition.viscosity == fluid.definition.viscosity


def test_an_edited_export_is_read_as_edited(tmp_path):
    td.load("R125").save(tmp_path / "a.json", "coolprop")
    data = json.loads((tmp_path / "a.json").read_text())
    data[0]["TRANSPORT"]["viscosity"] = {"dilute": {"type": "powers_of_T", "a": [1e-7], "t": [1]}}
    edited = td.Fluid(parse_definition(json.dumps(data), "a"))
    assert edited.state(T=300, p=1e5).viscosity == pytest.approx(3e-5)


@pytest.mark.parametrize(
    ("name", "codes", "lost"),
    [
        ("R134a", "VS1 CI1 TC1 TK3", 0),
        ("R1234yf", "VS7 TC1", 0),
        ("R1224yd(Z)", "ECS BIG", 0),
        ("Water", "", 2),
    ],
)
def test_an_fld_export_has_what_it_can_express(name, codes, lost, tmp_path):
    result = td.load(name).save(tmp_path / "a.fld")
    assert sum("cannot express" in phrase for phrase in result.dropped) == lost
    assert all(f"\n{code}" in (tmp_path / "a.fld").read_text() for code in codes.split())
    if not lost:
        before, after = (td.load(x).state(T=300, Q=[0, 1]) for x in (name, tmp_path / "a.fld"))
        assert after.prandtl == pytest.approx(before.prandtl, rel=1e-3 if name == "R134a" else 1e-6)


@needs_fld_samples
@pytest.mark.parametrize(
    ("file", "name", "viscosity", "conductivity"),
    [
        ("R1234YF", "R1234yf", 1e-8, 1e-4),
        ("r123-e94c", "R123", 1e-4, 1e-4),
        ("carbon-dioxide-e5b8", "CO2", 0.02, 0.02),
        ("nitrogen-3222", "Nitrogen", 0.05, 0.05),
        ("butane-2b08", "n-Butane", 0.04, "TC2"),
        ("methanol-6fb0", "Methanol", "VS0", "VS0"),
        ("ammonia-6cd0", "Ammonia", 0.05, "NH3"),
    ],
)
def test_fld_blocks_against_coolprop(file, name, viscosity, conductivity):
    fluid = td.load(FLD_SAMPLES / f"{file}.FLD")
    state = fluid.state(T=0.75 * fluid.critical.T, Q=[0, 1])
    for key, bound in (("viscosity", viscosity), ("conductivity", conductivity)):
        if isinstance(bound, str):
            with pytest.raises(td.StateError, match=f"{bound}.*carried but not evaluated"):
                getattr(state, key)
        else:
            expected = CP.PropsSI(key, "T|gas", state.T, "D", state.rho, name)
            assert getattr(state, key) == pytest.approx(expected, rel=bound)


def test_friction_theory_in_an_fld_block():
    model = json.loads(CP.get_fluid_param_string("SF6", "JSON"))[0]["TRANSPORT"]["viscosity"]
    dilute, dense, T = model["dilute"], model["higher_order"], model["higher_order"]["T_reduce"]
    data = [
        "220",
        "1000",
        "50000",
        "15",
        str(1 + len(dilute["a"])),
        "NUL",
        "1",
        "1",
        f"{T} 1",
        "0 0.5",
    ]
    data += [f"{1e6 * a * T**t} {t}" for a, t in zip(dilute["a"], dilute["t"], strict=True)] + ["0"]
    for key in ("Aa", "Ar", "Ai", "Aaa", "Adrdr", "Aii", "Arrr", "Aaaa"):
        data.append(" ".join(str(1e3 * value) for value in dense[key]))
    block = {"tag": "ETA", "code": "VS4", "data": [*data, "NUL"]}
    changes = {"viscosity": (), "conductivity": (), "carried": {"fld": {"blocks": [block]}}}
    fluid = td.Fluid(td.load("SF6").definition.replace(**changes))
    assert against_coolprop(fluid, "SF6", 40)["viscosity"] < 1e-8


def test_check_finds_a_missed_value_and_a_negative_one():
    rows = [{"inputs": {"T": 300, "rho": 0}, "expected": {"viscosity": "1.1e-5"}}]
    model = {"type": "formula", "dilute": "1e-7*(T - 200)"}
    definition = td.load(MINIMAL).definition.replace(viscosity=model, check_values=rows)
    result = check(definition)
    assert "viscosity is 1.0e-5, not 1.1e-5" in result["transport values"].details[0]
    assert result["viscosity"].status == "failure" and result.diagnosis is None
    assert check(definition.replace(viscosity=model | {"limits": {"T_min": 210}}, check_values=()))


def test_the_cross_check_judges_them_when_asked():
    assert crosscheck("R134a", "coolprop", transport=True).passed
    assert crosscheck("R143a", "coolprop").transport["viscosity"].compared > 500
    assert "viscosity" in crosscheck("R143a", "coolprop", transport=True).beyond


def test_the_commands(run, tmp_path):
    eta, lam = (CP.PropsSI(key, "T", 300, "P", 1e6, "R134a") for key in "VL")
    assert json.loads(run("state", "R134a", "T=300", "p=1e6", "--json").out)[
        "viscosity"
    ] == pytest.approx(eta)
    assert "viscosity" not in run("state", "R1130(E)", "T=300", "p=1e6").out
    out = run("table", "R134a", "T=300", "p=1e6", "--properties", "visc[mPa.s],λ[W/mK],prandtl").out
    assert f"{1e3 * eta:.4f}"[:5] in out and f"{lam:.5f}"[:6] in out
    (tmp_path / "a.csv").write_text("T [K],p [MPa]\n220,0.1\n220,700\n")
    assert (
        "does not reach"
        in run("batch", "n-Nonane", tmp_path / "a.csv", "--properties", "viscosity").out
    )
    (tmp_path / "b.csv").write_text(f"T [K],p [MPa],η [µPa·s]\n300,1,{1.01e6 * eta}\n", "utf-8")
    assert "0.99" in run("compare", "R134a", tmp_path / "b.csv").out
    assert "entropy scaling" in run("info", "R454B").out and "Perkins" in run("info", "R134a").out
    for name in ("R134a", "R454B"):
        assert len(plot(name, "conductivity").lines) > 5


def test_the_drop_in():
    state = ours.AbstractState("HEOS", "R32&R125")
    state.set_mass_fractions([0.5, 0.5])
    state.update(ours.QT_INPUTS, 0.5, 280)
    liquid = state.saturated_liquid_keyed_output(ours.iviscosity)
    assert liquid == pytest.approx(td.load("R410A.mix").state(T=280, Q_molar=0.5).liquid.viscosity)
    with pytest.raises(ValueError, match="two phases"):
        state.conductivity()
