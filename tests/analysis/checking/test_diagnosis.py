import random

import pytest

import taudelta as td
from paths import INPUTS
from slips import R1130, R1224, R1233, data_of, fluid_of, names_with, with_term
from taudelta.analysis.checking import check
from taudelta.analysis.checking.diagnosis.typos import typos
from tools.validation import seed_slips


def only_slip(fluid):
    result = check(fluid)
    assert not result.passed
    [slip] = result.diagnosis.slips
    return slip


def gaussians(data):
    return [term for term in data["residual"] if term["type"] == "gaussian"]


def test_seeded_signs_and_percents_fail_and_are_named():
    rng = random.Random(2)
    found = [
        seed_slips.outcomes(c) for c in rng.sample(seed_slips.cases("coefficients", 0, rng), 10)
    ]
    moved = [each for each in found if "moved" in each]
    assert len(moved) >= 8
    assert all("exit 1" in each and "wrong" not in each for each in moved)
    assert sum("named" in each for each in moved) >= 0.9 * len(moved)


@pytest.mark.parametrize(
    ("typed", "meant", "kind"),
    [
        (1.5, -1.5, "the wrong sign"),
        (-0.02755627, -0.2755627, "a shifted decimal point"),
        (2.051, 2.501, "two digits transposed"),
        (1.5, 5.1, "two digits transposed"),
        (-1.9403, -1.9408, "a wrong digit"),
        (1.23345, 1.2345, "a digit too many"),
        (-1.943, -1.9403, "a digit missing"),
        (1.25e-7, 1.26e-7, "a wrong digit"),
    ],
)
def test_the_kinds_of_typo(typed, meant, kind):
    assert {mend.value: mend.kind for mend in typos(typed)}[meant] == kind


@pytest.mark.parametrize(
    ("index", "key", "typed", "kind"),
    [
        (2, "n", 1.2879140374971, "the wrong sign"),  # It leaves no critical point.
        (16, "gamma", 1.7797, "a wrong digit"),  # It moves the term away from every check value.
        (9, "t", 0.862 * 1.01, "off by 1 %"),
    ],
)
def test_the_mend_is_the_papers_number(index, key, typed, kind):
    slip = only_slip(with_term(R1233, index, **{key: typed}))
    assert slip.mend == {f"residual[{index}].{key}": data_of(R1233)["residual"][index][key]}
    assert f"{key} of residual term {index + 1} " in slip.message
    assert slip.message.endswith(kind)


@pytest.mark.parametrize(("a", "b"), [("eta", "beta"), ("gamma", "epsilon")])
@pytest.mark.parametrize("without", ["", "check_values"])
def test_swapped_columns(a, b, without):
    data = data_of(R1224, without)
    for term in gaussians(data):
        term[a], term[b] = term[b], term[a]
    assert f"the columns {a} and {b} are swapped" in only_slip(fluid_of(data)).message


def test_eta_and_beta_with_the_papers_minus_sign():
    data = data_of("R1234ze(E)@mclinden-2010")
    for term in gaussians(data):
        term["eta"], term["beta"] = -term["eta"], -term["beta"]
    slip = only_slip(fluid_of(data))
    assert "minus sign" in slip.message
    assert slip.mend["residual[13].beta"] == 131.8


def test_the_constant_of_alpha0_taken_for_that_of_cp0():
    data = data_of(R1130)
    data["ideal"][0]["c"] = 3
    assert only_slip(fluid_of(data)).mend == {"ideal[0].c": 4}


def test_reduced_thetas():
    data = data_of(R1233)
    for term in data["ideal"][1:3]:
        term["theta"] /= 438.86
    assert only_slip(fluid_of(data)).mend == {"ideal[1].theta": 761, "ideal[2].theta": 2870}


@pytest.mark.parametrize(
    ("changes", "unit", "mend"),
    [
        ({"molar_mass": 148.4867}, "g/mol", {"molar_mass": 0.1484867}),
        ({"reducing": {"T": 428.69, "rho_molar": 3.632}}, "mol/L", {"reducing.rho_molar": 3632}),
        ({"critical": {"T": 428.69, "p": 3334}}, "kPa", {"critical.p": 3334000}),
        ({"limits": {"T_min": 158, "T_max": 473, "p_max": 35.2}}, "MPa", {"limits.p_max": 35.2e6}),
        ({"triple": {"T": 157.8, "p": 0.00254}}, "kPa", {"triple.p": 2.54}),
    ],
)
def test_a_value_in_the_papers_unit(changes, unit, mend):
    slip = only_slip(fluid_of(data_of(R1224, without="check_values") | changes))
    assert f"is in {unit}," in slip.message
    assert slip.mend == mend


def test_a_whole_file_in_the_papers_units():
    data = data_of(R1224, without="ancillaries triple")
    data["molar_mass"] = 148.4867
    data["reducing"]["rho_molar"] = 3.632
    data["critical"] |= {"p": 3.334, "rho_molar": 3.632}
    for row in data["check_values"]:
        row["inputs"]["rho_molar"] /= 1000
        row["expected"]["p"] = row["expected"]["p"].removesuffix("e6")
    slips = check(fluid_of(data)).diagnosis.slips
    mend = {path: value for slip in slips for path, value in slip.mend.items()}
    assert len(slips) == 6
    assert mend["check_values[1].inputs.rho_molar"] == 10000
    assert mend["check_values[1].expected.p"] == "55.03325e6"


def test_a_mistyped_check_value_is_not_blamed_on_the_equation():
    data = data_of(R1224)
    data["check_values"][3]["expected"]["cp_molar"] = "158.184"
    assert only_slip(fluid_of(data)).mend == {"check_values[3].expected.cp_molar": "185.184"}


def test_a_mistyped_ancillary():
    data = data_of(R1233)
    data["ancillaries"]["p"]["terms"][1]["n"] = -1.5791
    assert only_slip(fluid_of(data)).mend == {"ancillaries.p.terms[1].n": 1.5791}


def test_the_wrong_name_for_the_reference_state():
    slip = only_slip(fluid_of(data_of(R1233) | {"reference_state": "ASHRAE"}))
    assert slip.mend == {"reference_state": "IIR"}


def test_check_values_at_saturation_and_at_a_pressure_serve_too():
    from CoolProp.CoolProp import PropsSI

    def row(inputs, **outputs):
        given = [x for pair in inputs.items() for x in (pair[0].upper(), pair[1])]
        expected = {k: f"{PropsSI(v, *given, 'R32'):.6e}" for k, v in outputs.items()}
        return {"inputs": inputs, "expected": expected}

    rows = [row({"T": 300, "Q": Q}, p="P", rho="D", cp="C") for Q in (0, 1)]
    rows += [row({"T": 400, "p": 1e7}, rho="D", w="A"), row({"T": 250, "p": 1e6}, w="A")]
    data = data_of("R32") | {"check_values": rows}
    assert check(fluid_of(data)).passed
    meant = data["residual"][3]["t"]
    data["residual"][3]["t"] += 0.01
    assert only_slip(fluid_of(data)).mend == {"residual[3].t": meant}


def test_without_check_values_a_proven_slip_turns_warnings_into_failures():
    result = check(with_term(R1233, 8, without="check_values", n=-1.511798))
    assert "critical point" in names_with(result, "failure")
    assert [slip.mend for slip in result.diagnosis.slips] == [{"residual[8].n": -1.515798}]
    assert "nothing fails" in result.diagnosis.message


def test_slips_that_fit_equally_well_are_all_listed():
    """Two terms that differ only in n cannot be told apart."""
    data = data_of(R1130)
    data["residual"][3]["n"] = 0.1
    data["residual"].append(data["residual"][3] | {"n": 0.063})
    diagnosis = check(fluid_of(data)).diagnosis
    assert diagnosis.message.startswith("Several")
    mends = [slip.mend for slip in diagnosis.slips]
    assert {"residual[3].n": 0.09} in mends
    assert {"residual[15].n": 0.053} in mends


@pytest.mark.parametrize("without", ["", "check_values"])
def test_a_missing_term_is_not_blamed_on_another(without):
    data = data_of(R1224, without)
    del data["residual"][15]
    result = check(fluid_of(data))
    assert not result.passed
    assert result.diagnosis.slips == ()
    assert "No single slip" in result.diagnosis.message


def test_of_two_slips_the_larger_is_offered_as_a_guess():
    data = data_of(R1130)
    data["residual"][5]["d"], data["residual"][7]["t"] = 20, 1.22
    diagnosis = check(fluid_of(data)).diagnosis
    assert diagnosis.slips == ()
    assert "only a guess: d of residual term 6 " in diagnosis.message


def test_a_reducing_density_far_too_large_is_not_blamed_on_the_units_of_others():
    data = data_of(R1224)
    data["reducing"]["rho_molar"] *= 1000
    assert only_slip(fluid_of(data)).mend == {"reducing.rho_molar": 3632}


def test_an_old_equation_that_misses_its_critical_point_is_not_accused():
    result = check(td.load("R114"))
    assert "critical point" in names_with(result, "warning")
    assert result.passed
    assert result.diagnosis is None


@pytest.mark.parametrize(
    ("file", "words", "mend"),
    [
        ("slip-and-stale-value", "residual term 14", {"residual[13].n": -0.00356737}),
        ("doubled-row", "terms 8 and 9 are identical", {"residual[8].n": 0}),
        ("two-signs", "10 and 12", {"residual[9].n": -0.02755627, "residual[11].n": -0.03152671}),
    ],
)
def test_slips_of_real_files(file, words, mend):
    (slip,) = check(INPUTS / f"{file}.json").diagnosis.slips
    assert words in slip.message and slip.mend == mend


def test_further_slips_of_those_kinds():
    right = td.load("R1224yd(Z)").definition
    terms = list(right.residual)

    def diagnosis(residual=terms, **changes):
        return check(right.replace(residual=residual, **changes)).diagnosis

    def scaled(factor, places):
        return [
            t.model_copy(update={"n": t.n * factor}) if i in places else t
            for i, t in enumerate(terms)
        ]

    assert "terms 7, 11 and 12" in diagnosis(scaled(-1, (6, 10, 11))).slips[0].message
    doubled = diagnosis(ideal=(*right.ideal[:2], *right.ideal[1:]))
    assert "ideal terms 2 and 3 are identical" in doubled.slips[0].message
    assert (
        "terms 15 and 16 are identical" in diagnosis([*terms[:15], terms[14], *terms[16:]]).message
    )
    stale = diagnosis(scaled(10, (12,)), check_values=(), normal_boiling_T=247.0)
    assert stale.slips[0].mend == {"residual[12].n": terms[12].n}
