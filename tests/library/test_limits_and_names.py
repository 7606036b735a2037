"""The bundled melting lines, the cold end of the range, and chemical names."""

import shutil

import pytest
from CoolProp import CoolProp as real

import taudelta as td
from paths import MINIMAL
from taudelta.analysis import check
from taudelta.coolprop import PropsSI
from taudelta.library.index import bundled_equations, synonyms


def test_every_melting_line_starts_at_the_triple_point():
    fluids = [td.load(each, extrapolate=True) for each in td.list_fluids()]
    lined = [f for f in fluids if f.definition.melting_line and f.name != "Helium"]
    assert len(lined) > 30
    for fluid in lined:
        T = fluid.definition.triple.T if fluid.definition.triple else fluid.limits.T_min
        p = max(1e5, 1.001 * fluid.state(T=max(T, fluid.limits.T_min), Q=0).p)
        assert fluid.melting_temperature(p) == pytest.approx(T, abs=0.3), fluid.id


def test_liquid_deuterium_and_solid_hydrogen():
    assert td.load("Deuterium").state(T=19.2, p=1e5).rho == pytest.approx(173.647976, abs=5e-7)
    assert td.load("ParaDeuterium").state(T=19, p=1e5).phase == "liquid"
    for name in ("Hydrogen", "OrthoHydrogen"):
        melting = td.load(name).melting_temperature([10e6, 30e6])
        assert melting == pytest.approx([16.93, 21.75], abs=0.005)
        assert td.load(name).state(T=15, p=20e6, errors="nan").status == td.Status.SOLID


@pytest.mark.parametrize("name", ["Hydrogen", "Deuterium", "Ethanol"])
def test_check_finds_the_lines_that_coolprop_has(name, tmp_path):
    (tmp_path / "a.json").write_text(real.get_fluid_param_string(name, "JSON"))
    assert check(tmp_path / "a.json")["melting line"].status == "failure"
    assert check(name)["melting line"].status == "pass"


def test_check_takes_ice_and_helium():
    assert check("Water")["melting line"].figures["T"] == pytest.approx(273.1526, abs=1e-3)
    assert check("Helium")["melting line"].status == "skipped"


@pytest.mark.parametrize(
    ("name", "T", "p"), [("Water", 220, 1), ("Water", 150, 1e-6), ("CO2", 80, 1e-7)]
)
def test_a_gas_colder_than_any_liquid(name, T, p):
    expected = real.PropsSI("C", "T|gas", T, "P", p, name)
    with pytest.warns(td.RangeWarning):
        assert td.load(name, extrapolate=True).state(T=T, p=p, phase="gas").cp == pytest.approx(
            expected, rel=1e-9
        )
    with pytest.warns(td.RangeWarning):
        assert PropsSI("C", "T|gas", T, "P", p, name) == pytest.approx(expected, rel=1e-9)
    with pytest.raises(td.StateError, match="extrapolate=True"):
        td.load(name).state(T=T, p=p, phase="gas")


@pytest.mark.parametrize(
    ("name", "T", "p"),
    [("Nitrogen", 55, 2e5), ("CO2", 205, 2e6), ("Water", 240, 1e5), ("Argon", 80, 1e6)],
)
def test_the_drop_in_refuses_solids(name, T, p):
    with pytest.raises(ValueError, match="solid"):
        PropsSI("D", "T", T, "P", p, name)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("difluoromethane", "R32"), ("propene", "Propylene"), ("Ne", "Neon"), ("steam", "Water"),
        ("1,1,1,2-Tetrafluoroethane", "R134a"), ("Kr", "Krypton"), ("ethene", "Ethylene"),
    ],
)  # fmt: skip
def test_chemical_names(text, name):
    assert td.load(text).name == name


def test_a_synonym_names_a_bundled_fluid_and_hides_no_file(tmp_path, monkeypatch):
    for key, name in synonyms().items():
        assert bundled_equations(name) and not bundled_equations(key), key
    shutil.copy(MINIMAL, tmp_path / "steam.json")
    monkeypatch.setenv("TAUDELTA_PATH", str(tmp_path))
    assert td.load("steam").name == "MyRefrigerant"
