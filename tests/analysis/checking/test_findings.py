"""Each check passes a sound equation, and warns of or fails the fault that it is there for."""

import json
import re

import numpy as np
import pytest

import taudelta as td
from paths import MINIMAL, ROOT
from slips import R1130, R1224, R1233, data_of, fluid_of, names_with, with_term
from taudelta.analysis.checking import check
from taudelta.analysis.checking.run import examine

FIXED = "critical triple normal_boiling_T acentric_factor ancillaries check_values"


def findings(fluid):
    return {finding.name: finding for finding in examine(td.load(fluid))[0]}


@pytest.mark.parametrize(
    ("name", "warnings"),
    [
        (R1233, {"n_eff"}),
        (R1224, set()),
        (R1130, set()),
        ("R1233zd(E)@budiarto-2022", {"ancillaries", "virial D"}),
        ("R1234ze(E)@mclinden-2010", {"n_eff"}),
        ("R1234ze(E)@mclinden-2010-amended", {"n_eff"}),
    ],
)
def test_the_papers_pass(name, warnings):
    result = check(name)
    assert result.passed
    assert result.diagnosis is None
    assert names_with(result, "warning") == warnings


def test_the_docs_list_every_library_fluid_that_fails():
    page = (ROOT / "docs" / "checking.md").read_text(encoding="utf-8")
    listed = set(re.findall(r"(?m)^\| `(\S+@\S+)` \| ([^|]+?) \|", page))
    failing = {
        (name, finding.name)
        for name in td.list_fluids()
        for finding in findings(name).values()
        if finding.status == "failure"
    }
    assert failing == listed


def test_figures_are_the_published_ones():
    found = findings(R1233)
    assert found["critical point"].figures["p"]["value"] == pytest.approx(3582752.89, abs=0.01)
    assert found["boiling point"].figures["T"]["value"] == pytest.approx(291.28045, abs=1e-5)
    assert found["triple point"].figures["p"]["value"] == pytest.approx(8.62797, abs=1e-5)
    assert found["acentric factor"].figures["omega"]["value"] == pytest.approx(0.3037, abs=5e-5)
    rough = findings("R1233zd(E)@budiarto-2022")["ancillaries"].figures["rho_vapor"]
    assert abs(rough["deviation"]) == pytest.approx(0.1, abs=0.01)


def test_the_reference_equation_of_r1234yf_has_the_bump_that_was_published():
    """Akasaka and Lemmon (2023), Fig. 18, show it beside that of R1224yd(Z), which has none."""
    assert findings("R1234yf@lemmon-2022")["n_eff"].status == "warning"


def test_what_a_file_does_not_state_is_skipped_not_passed():
    result = check(MINIMAL)
    assert result.passed
    stated = {"check values", "boiling point", "triple point", "acentric factor", "ancillaries"}
    assert names_with(result, "skipped") == stated
    assert "reducing state" in result["critical point"].message


@pytest.mark.parametrize(
    ("name", "key", "near", "far"),
    [
        ("critical point", "critical", {"T": 429.5}, {"T": 440}),
        ("critical point", "critical", {"T": 428.69, "p": 3.36e6}, {"T": 428.69, "p": 3.9e6}),
        ("boiling point", "normal_boiling_T", 288.104, 289.004),
        ("triple point", "triple", {"T": 157.8, "p": 2.64}, {"T": 157.8, "p": 25.4}),
        ("acentric factor", "acentric_factor", 0.3274, 0.2347),
    ],
)
def test_a_stated_value_warns_when_near_and_fails_when_far(name, key, near, far):
    for value, status in ((near, "warning"), (far, "failure")):
        assert findings(fluid_of(data_of(R1224) | {key: value}))[name].status == status


def test_a_check_value_is_held_to_half_a_unit_of_its_last_digit():
    data = data_of(R1233)
    for text, status in (("116.943", "pass"), ("116.944", "failure"), ("116.94", "pass")):
        data["check_values"][4]["expected"]["w"] = text
        assert findings(fluid_of(data))["check values"].status == status


def test_a_check_value_at_a_state_that_does_not_exist_fails_with_the_reason():
    row = {"inputs": {"T": 500, "Q": 0}, "expected": {"p": "1e6"}}
    finding = findings(fluid_of(data_of(R1233) | {"check_values": [row]}))["check values"]
    assert finding.status == "failure"
    assert "critical" in finding.details[0]


def test_unlabelled_integration_constants_are_recognised():
    assert findings("R134a")["reference state"].message.endswith("give IIR")


def test_a_reference_state_that_does_not_exist_fails_alone():
    data = data_of("Nitrogen") | {"reference_state": "IIR"}
    data["ideal"] = [term for term in data["ideal"] if term["type"] != "integration_constants"]
    result = check(fluid_of(data))
    assert names_with(result, "failure") == {"reference state"}
    assert "does not exist" in result["reference state"].message


def with_extra_term(**term):
    data = data_of(R1224, without=FIXED)
    data["residual"].append(term)
    return fluid_of(data)


def dilute(n, t):
    return {"type": "exponential", "n": n, "t": t, "d": 1, "l": 1, "g": 1e4}


def bell(n, t, d, eta, beta, gamma, epsilon):
    return {"type": "gaussian"} | locals()


@pytest.mark.parametrize(
    ("name", "status", "term"),
    [
        ("stability", "failure", bell(0.02, 0, 1, 200, 200, 1.4, 2.7)),
        ("stability", "failure", bell(-0.005, 0, 1, 30, 20000, 0.93, 1.8)),
        ("virial B", "failure", bell(1, 0, 1, 400, 100, 1.3, 0)),
        ("virial B", "warning", bell(1, 0, 1, 400, 3000, 0.8, 0)),
        ("virial C", "warning", {"type": "exponential", "n": 1e-9, "t": 20, "d": 2, "l": 6}),
        ("virial D", "warning", {"type": "exponential", "n": 1e-9, "t": 20, "d": 3, "l": 6}),
        ("characteristic curves", "warning", bell(0.03, 0, 1, 3, 300, 0.7, 1.5)),
        ("characteristic curves", "failure", dilute(n=2, t=3)),
        ("PIP", "warning", bell(0.0003, 0, 1, 100, 3, 1.25, 2.2)),
        ("PIP", "failure", bell(0.0003, 0, 1, 300, 3, 1.25, 2.4)),
        ("rectilinear diameter", "warning", bell(-0.004, 0, 1, 8, 20, 1.0, 1.6)),
        ("n_eff", "failure", dilute(n=500, t=-1)),
    ],
)
def test_a_term_that_spoils_a_shape_is_seen(name, status, term):
    assert findings(with_extra_term(**term))[name].status == status


def test_an_isotherm_that_turns_over_in_the_solid_is_no_fault():
    """The spoiling term acts only at pressures where the fluid has frozen."""
    data = data_of("Argon", without=FIXED)
    data["residual"].append(bell(0.3, 0, 1, 200, 100, 1.75, 3.3))
    assert findings(fluid_of(data))["stability"].status == "pass"
    del data["melting_line"]
    assert findings(fluid_of(data))["stability"].status == "failure"


def test_a_negative_ideal_gas_heat_capacity_fails():
    data = data_of(R1224, without=FIXED)
    data["ideal"][1]["n"] *= -1
    assert findings(fluid_of(data))["ideal gas"].status == "failure"


def test_an_equation_without_a_critical_point_fails_and_the_rest_is_skipped():
    data = data_of(R1224) | {"residual": [{"type": "polynomial", "n": 1, "t": 1, "d": 1}]}
    result = check(fluid_of(data))
    assert {"critical point", "check values", "virial B"} <= names_with(result, "failure")
    assert {"saturation", "stability", "PIP"} <= names_with(result, "skipped")
    assert not result.diagnosis.slips


@pytest.mark.parametrize(
    "values", [{"n": 1e300}, {"t": 1e5}, {"beta": -1028}, {"eta": -1e3}, {"d": 0.5}]
)
def test_a_wild_number_gives_failures_and_strict_json(values):
    result = check(with_term(R1224, 12, **values))
    assert not result
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["passed"] is False


def test_a_range_above_the_critical_point_fails():
    data = data_of(R1224, without=FIXED) | {"limits": {"T_min": 440, "T_max": 500, "p_max": 1e7}}
    assert "T_min" in findings(fluid_of(data))["saturation"].message


def test_the_boyle_temperature_is_where_coolprop_finds_no_second_virial_coefficient():
    from CoolProp.CoolProp import PropsSI

    T = findings("Argon")["virial B"].figures["T_boyle"]
    B = [PropsSI("Bvirial", "T", T + step, "Dmolar", 1e-3, "Argon") for step in (-0.1, 0.1)]
    assert list(np.sign(B)) == [-1, 1]
