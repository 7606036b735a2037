import json
import math

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import taudelta as td
from paths import MINIMAL
from taudelta.formats import parse_definition

BASE = json.loads(MINIMAL.read_text("utf-8"))
WATER = "\n".join(td.load("Water").definition.viscosity[0].residual)


def with_formula(formula, **more):
    model = {"type": "formula", "dilute": formula, **more}
    return td.Fluid(parse_definition(json.dumps(BASE | {"viscosity": model}, indent=1), "my.json"))


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("2^3^2", 512),
        ("10 + -2^2", 6),
        ("T^-1*2", 2 / 300),
        ("a = [1, 2, 3]; sum(a*T^[0, 1, 2])", 270601),
        (["a = [1,", "2]  # two", "", "poly(T, a)"], 601),
        ("(T - 303)^2 - (T - 302)^3", 17),
        ("if(T > 300, 1/0, if(T >= 300, 2, 3)) + min(T, 1) + max(T, 1)", 303),
        ("T = 2*T; R = 5; T/R", 120),
        ("ρ = rho; ρ*R*T/(p*M) + 0*cv_molar", None),
    ],
)
def test_the_language(formula, expected):
    state = with_formula(formula).state(T=300, p=1e5)
    assert state.viscosity == pytest.approx(expected or 1 / state.Z, rel=1e-14)


@pytest.mark.parametrize(
    "name",
    ["exp", "expm1", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh", "ln", "log10", "sqrt"],
)
def test_functions_against_mpmath(name):
    rho = np.geomspace(1e-6, 60, 200)
    sign = "" if name in ("ln", "log10", "sqrt") else "-"
    for x, text in ((rho, "rho_molar"), (-rho if sign else rho, f"{sign}rho_molar")):
        exact = np.array([float(getattr(mpmath, name)(mpmath.mpf(each))) for each in x])
        fluid = with_formula(f"y = {name}({text}); if(y < 0, -3*y, y)")
        values = fluid.homogeneous(T=300, rho_molar=rho).viscosity
        np.testing.assert_allclose(values, np.where(exact < 0, -3 * exact, exact), rtol=2e-12)


def test_the_variables_are_the_states():
    state = td.load(MINIMAL).state(T=300, p=1e6)
    virial = state.fluid.virial(300)
    expected = {
        "cp_molar": state.cp_molar,
        "cv_molar": state.cv_molar,
        "cp0_molar": state.ideal_gas.cp_molar,
        "-s_residual_molar": -state.residual.s_molar,
        "dp_dT": state.derivative("p", "T", "rho"),
        "dp_drho_molar": state.derivative("p", "rho_molar", "T"),
        "dp_drho_molar_at(300)": state.derivative("p", "rho_molar", "T"),
        "-B": -virial.B,
        "dB_dT": virial.dB_dT,
    }
    for formula, value in expected.items():
        assert with_formula(formula).state(T=300, p=1e6).viscosity == pytest.approx(
            value, rel=1e-11
        )


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        (["x = 1", "2*Tc"], "line 2 of the formula, character 3: unknown name 'Tc'"),
        ("log(T)", "character 1: unknown function 'log'; did you mean ln or log10"),
        ("(T + 1", "character 7: expected an operator or \\), but found the end"),
        ("T**2", "character 2.*written with \\^"),
        ("1,5*T", "character 2.*decimal point"),
        ("2 T", "character 3.*needs its \\*"),
        ("__import__('os').system('true')", "unknown function '__import__'"),
        ("T.real", "character 2.*found '.'"),
        ("T if T else 1", "character 3"),
        ("sum([1, 2]*[1, 2, 3])", "character 11: lists of 2 and 3 numbers"),
        ("[1, 2]*T", "add them with sum"),
        (["T", "+ 1"], "line 1.*would be lost"),
        ("x = T", "has no value"),
        ("1 < T < 2", "do not chain"),
        ("dilute", "unknown name 'dilute'"),
        ("1e999", "too large"),
        ("(" * 65 + "T" + ")" * 65, "over 64 levels"),
        ("-" * 5000 + "T", "over 64 levels"),
        ("T+" * 10_000 + "T", "20,001 characters"),
        (f"a = {[1] * 1000}; sum({'a*' * 30}a)", "over 20,000 operations"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_fault_is_named_with_its_place(formula, words):
    with pytest.raises(td.FluidFileError, match=rf"my.json, line \d+, viscosity.dilute.*{words}"):
        with_formula(formula)


@pytest.mark.parametrize("name", ["viscosity", "conductivity"])
@pytest.mark.parametrize("listed", [False, True])
@pytest.mark.parametrize(
    ("model", "words"),
    [
        ({"type": "formula", "dilut": "1"}, 'did you mean "dilute"'),
        ({"type": "formula", "dilute": "1", "limits": {"Tmin": 3}}, 'did you mean "T_min"'),
        ({"type": "entropy_scaling", "dilute": [1]}, '"n" is missing'),
        ({"type": "formulas"}, 'unknown model type "formulas"; did you mean "formula"'),
        ({"dilute": "1"}, "every model starts with its type"),
    ],
)
def test_a_slip_in_a_model_is_named(name, listed, model, words):
    text = json.dumps(BASE | {name: [model] if listed else model})
    with pytest.raises(td.FluidFileError, match=words):
        parse_definition(text, "my.json")


def test_a_long_formula_works():
    assert with_formula("T+" * 9000 + "T").state(T=300, p=1e5).viscosity == 9001 * 300


@settings(max_examples=300)
@given(
    st.lists(
        st.tuples(
            st.integers(0, len(WATER)),
            st.integers(0, 6),
            st.text("()[],;^*/-+<=. \n0e9Txy\0é", max_size=3),
        ),
        max_size=3,
    )
)
def test_a_damaged_formula_gives_a_value_or_an_error(edits):
    text = WATER
    for place, length, new in edits:
        text = text[:place] + new + text[place + length :]
    try:
        value = with_formula("1e-5", residual=text).state(T=300, p=1e5).viscosity
    except td.TaudeltaError:
        return
    assert 0 < value < math.inf
