"""A fluid against edited copies of itself, and against live CoolProp."""

import json
import sys

import numpy as np
import pytest
from CoolProp import CoolProp

import taudelta as td
import taudelta.coolprop
from paths import MINIMAL
from taudelta.analysis.crosschecking import crosscheck

BASE = td.load(MINIMAL).definition
TERMS = BASE.residual


def against_copy(**changes):
    return crosscheck(BASE, BASE.replace(**changes))


def edited(terms, number, **values):
    return [t.model_copy(update=values) if i == number else t for i, t in enumerate(terms, 1)]


def worst(result, name):
    return result.deviations[name].worst["deviation"]


def said(result):
    return " ".join(result.explanations)


@pytest.mark.parametrize("format", ["coolprop", "fld"])
@pytest.mark.parametrize("name", ["Water", "Propane", "Helium", "R407C", "Air"])
def test_an_exact_conversion_passes(name, format, tmp_path):
    path = tmp_path / "copy"
    td.load(name).save(path, format)
    result = crosscheck(name, path)
    assert result.passed
    assert result.deviations["cp"].compared > 900
    assert result.explanations[0] == "The constants and terms are the same."


@pytest.mark.parametrize("name", ["Water", "Propane", "R1233zd(E)", "R410A", "Air"])
def test_live_coolprop_agrees_on_its_own_equations(name):
    result = crosscheck(name, "coolprop", tolerance=1e-9)
    assert result.passed
    assert 0 < abs(worst(result, "cp")) < 1e-9


def test_names_the_two_coefficients_that_coolprop_has_otherwise():
    result = crosscheck("R1224yd(Z)", "CoolProp")
    assert not result
    assert [line.split()[1] for line in result.explanations[:2]] == ["n_3", "n_4"]
    assert "-2.2385068 against -2.2385064629867" in said(result)
    point = result.deviations["w"].worst
    theirs = CoolProp.PropsSI("A", "T", point["T"], "Dmolar", point["rho_molar"], "R1224YDZ")
    ours = td.load(MINIMAL).state(T=point["T"], rho_molar=point["rho_molar"]).w
    assert point["deviation"] == pytest.approx(theirs / ours - 1, rel=1e-5)
    assert crosscheck(MINIMAL, "coolprop:R1224yd(Z)", tolerance=1e-3).passed


def test_a_gap_in_a_liquids_pressure_is_told_as_density():
    other = td.load("R1224yd(Z)@akasaka-2023-coolprop")
    point = crosscheck(BASE, other).deviations["rho"].worst
    theirs = other.state(T=point["T"], p=point["p"]).rho_molar
    assert point["deviation"] == pytest.approx(theirs / point["rho_molar"] - 1, rel=1e-4)


def test_coolprop_loads_a_file_and_stale_curves_show(tmp_path):
    path = tmp_path / "copy.json"
    td.load("R32").save(path, "coolprop")
    assert crosscheck("R32", f"coolprop:{path}").passed
    data = json.loads(path.read_text())
    data[0]["EOS"][0]["alphar"][0]["n"][0] *= 1 + 1e-5
    path.write_text(json.dumps(data))
    result = crosscheck(path, f"coolprop:{path}")
    assert "rho_vapor" in result.beyond
    assert "cp" not in result.beyond
    assert "stored curves" in said(result)


def test_a_reference_state_is_an_offset_which_fails_unless_it_is_ignored():
    other = td.load(MINIMAL, reference="NBP")
    result = crosscheck(BASE, other)
    boiling = td.load(MINIMAL).normal_boiling_point
    assert result.offset.h_molar == pytest.approx(-boiling.h_molar, rel=1e-10)
    assert result.offset.s_molar == pytest.approx(-boiling.s_molar, rel=1e-10)
    assert result.objections == ["the reference states differ"]
    assert "IIR against NBP" in said(result)
    assert crosscheck(BASE, other, ignore_reference=True).passed


def test_sees_a_reference_state_that_was_set_in_live_coolprop():
    CoolProp.set_reference_state("R32", "ASHRAE")
    try:
        assert "IIR against ASHRAE" in said(crosscheck("R32", "coolprop"))
    finally:
        CoolProp.set_reference_state("R32", "DEF")


def test_ignoring_the_reference_hides_no_other_change():
    other = BASE.replace(ideal=edited(BASE.ideal, 2, n=BASE.ideal[1].n * 1.00001))
    result = crosscheck(BASE, other, ignore_reference=True)
    assert {"h", "s", "cv"} <= set(result.beyond)
    assert "Ideal n_2 differs" in said(result)
    assert "reference" not in said(crosscheck(BASE, other))


def test_two_equations_with_one_reference_state_have_no_offset():
    result = crosscheck("R1234yf", "R1234yf@richter-2011")
    assert result.offset.size == 0
    assert "different equations" in result.explanations[0]
    moved = crosscheck("R1234yf", td.load("R1234yf@richter-2011", reference="NBP"))
    assert "IIR against NBP" in said(moved)


def test_gas_constant():
    result = against_copy(gas_constant=BASE.gas_constant * (1 + 2e-6))
    assert [worst(result, name) for name in ("p", "cv", "w")] == pytest.approx(
        [2e-6, 2e-6, 1e-6], rel=1e-4
    )
    assert result.explanations[0].startswith("The gas constant differs")
    assert "+2.0e-06" in result.explanations[0]


def test_molar_mass():
    result = against_copy(molar_mass=BASE.molar_mass * (1 + 2e-6))
    assert worst(result, "w") == pytest.approx(-1e-6, rel=1e-4)
    assert result.explanations[0].startswith("The molar mass differs")


@pytest.mark.parametrize(("key", "words"), [("T", "temperature"), ("rho_molar", "density")])
def test_reducing_state(key, words):
    value = getattr(BASE.reducing, key) * (1 + 1e-6)
    result = against_copy(reducing=dict(BASE.reducing) | {key: value})
    assert "rho_liquid" in result.beyond
    assert result.explanations[0].startswith(f"The reducing {words} differs")


def test_terms_in_another_order_pass():
    result = against_copy(residual=TERMS[::-1], ideal=BASE.ideal[::-1])
    assert result.passed
    assert "another order" in said(result)


def test_an_edited_term_is_found_among_reordered_ones():
    result = against_copy(residual=edited(TERMS, 15, eta=TERMS[14].eta * 1.1)[::-1])
    assert result.explanations[0].startswith("Residual eta_15 (there term 5) differs")


def test_terms_added_and_removed():
    extra = {"type": "polynomial", "n": 1e-6, "t": 3.0, "d": 5.0}
    result = against_copy(residual=[extra, *TERMS[:-1]])
    assert not result.passed
    lost, added = result.explanations[:2]
    assert "term 19 (gaussian" in lost
    assert lost.endswith("(first).")
    assert "term 1 (polynomial: n = 1e-06, t = 3, d = 5)" in added
    assert added.endswith("(second).")
    assert "another order" not in said(result)


def test_every_single_slip_is_named():
    for number, term in enumerate(TERMS, 1):
        result = against_copy(residual=edited(TERMS, number, n=-term.n))
        assert not result.passed
        assert result.explanations[0].startswith(f"Residual n_{number} differs")


def test_points_that_one_side_cannot_give_are_counted_and_fail():
    result = crosscheck(BASE, BASE.replace(residual=TERMS[:1]), tolerance=1e300)
    assert result.deviations["p_sat"].failed == 120
    assert sum("Q" in failure.inputs for failure in result.failures) == 120
    assert "critical point" in result.failures[-1].reason
    assert not result.passed


def test_a_first_fluid_without_states_is_an_error_that_names_the_slip():
    broken = BASE.replace(residual=edited(TERMS, 3, n=-TERMS[2].n))
    with pytest.raises(td.FluidFileError, match=r"Residual n_3 differs.*\(-2.0e\+00\)"):
        crosscheck(broken, BASE)


def test_no_points_never_pass():
    result = against_copy(limits={"T_min": 500.0, "T_max": 600.0, "p_max": 1e7})
    assert not any(item.compared for item in result.deviations.values())
    assert not result.passed
    assert "The ranges differ" in said(result)
    assert result.plot().axes


def test_says_when_the_substances_differ():
    assert "different substances" in crosscheck("R32", "coolprop:r-134a").explanations[0]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"against": "coolprop:nothing"}, "CoolProp has no fluid 'nothing'"),
        ({"against": f"coolprop:{MINIMAL}"}, "not a CoolProp file"),
        ({"against": "R32", "tolerance": np.nan}, "tolerance"),
        ({"against": "colprop"}, 'write "coolprop"'),
        ({"against": "R32", "tolerance": -1}, "tolerance"),
    ],
)
def test_bad_input(arguments, words):
    with pytest.raises(td.TaudeltaError, match=words):
        crosscheck(BASE, **arguments)


def test_the_drop_in_is_not_taken_for_coolprop(monkeypatch):
    monkeypatch.setitem(sys.modules, "CoolProp.CoolProp", taudelta.coolprop)
    with pytest.raises(td.TaudeltaError, match="prove nothing"):
        crosscheck("R32", "coolprop")
