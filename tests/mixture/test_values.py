"""Blends against values from outside: NIST, papers, and an independent solver."""

import json
import re
from functools import cache

import numpy as np
import pytest

import taudelta as td
from paths import DATA, NIST_PAIRS, needs_pair_files
from tools.validation import sweep_blends


def data(name):
    return json.loads((DATA / "mixtures" / f"{name}.json").read_text("utf-8"))


NAMES = {"P": "p", "Q": "Q_molar", "H": "h", "S": "s", "D": "rho", "C": "cp", "A": "w", "T": "T"}
NAMES |= {"Tcrit": "T", "pcrit": "p", "rhomolar_critical": "rho_molar"}
CASES = data("expected") + data("hard-states")
CHECKS = data("check-values")


@cache
def blend_of(text):
    return td.mix({name: float(x) for name, x in re.findall(r"([^&]+)\[(.*?)\]", text)}, by="mole")


@pytest.mark.filterwarnings("ignore::taudelta.RangeWarning")
@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['name'][:30]} {case['inputs']}")
def test_states(case):
    blend, inputs = blend_of(case["fluid"]), {NAMES[k]: v for k, v in case["inputs"].items()}
    state = blend.state(**inputs) if inputs else blend.critical
    found = {key: getattr(state, NAMES[key]) for key in case["expected"]}
    assert found == pytest.approx(case["expected"], rel=case["tolerance"] / 10)
    assert (state.phase == "two_phase") == ("Q" in case["expected"] | case["inputs"])


def meet(row, **options):
    blend = td.mix(dict(zip(row["fluids"], row["x"], strict=True)), by="mole", **options)
    alphar = blend.homogeneous(T=row["T"], rho_molar=row["rho_molar"]).alphar()
    assert alphar == pytest.approx(row["alphar"], abs=row["tolerance"], rel=0)
    if "T_reducing" in row:
        reducing = row["T_reducing"], row["rho_molar_reducing"]
        assert (blend.reducing.T, blend.reducing.rho_molar) == pytest.approx(reducing, rel=1e-12)


@pytest.mark.parametrize("row", CHECKS["alphar"], ids=lambda row: "/".join(row["fluids"]))
def test_check_values(row):
    meet(row)


@needs_pair_files
def test_check_values_with_nists_file():
    rows = [row for row in CHECKS["alphar"] if "not a NIST value" not in row["source"]]
    assert len(rows) == 14
    for row in rows:
        meet(row, pairs=NIST_PAIRS)


def test_gerg_2008_as_far_as_other_pure_equations_allow():
    row = CHECKS["gerg2008"]
    gas = td.mix(dict(zip(row["fluids"], row["x"], strict=True)), by="mole")
    state = gas.state(T=row["T"], p=row["p"])
    assert state.rho_molar == pytest.approx(row["rho_molar"], rel=2.5e-5)
    assert state.w == pytest.approx(row["w"], rel=6e-5)


@pytest.mark.filterwarnings("ignore:R400", "ignore::taudelta.RangeWarning")
def test_normal_bubble_points_of_the_designations():
    splits = []
    for name, T in data("bubble-points").items():
        state = td.load(f"{name}.mix", extrapolate=True).state(p=101325, Q=0, errors="nan")
        if state.status == td.Status.LIQUID_SPLIT:
            splits.append(name)
        else:
            assert state.T == pytest.approx(T, abs=1e-5), name
    assert splits == ["R504"]


@pytest.mark.parametrize(
    "name", ["R454B", "R407C.mix", "R513A", "R514A", "R504", *sweep_blends.OTHERS]
)
def test_a_small_sweep(name):
    for pair, counts in sweep_blends.sweep(name, 64).items():
        assert counts["calls"]
        assert not (counts["failed"] or counts["wrong"] or counts["lost"]), (pair, counts)


@pytest.mark.parametrize("name", ["R433A", "R433B", "R451A", "R513A"])
def test_an_array_just_below_its_dew_pressure_is_gas(name):
    blend = td.load(name)
    dew = blend.state(T=np.linspace(1.05 * blend.limits.T_min, 250, 60)[:, None], Q=1)
    gas = blend.state(T=dew.T, p=dew.p * (1 - np.geomspace(1.1e-7, 1e-3, 12)))
    assert np.abs(gas.rho / dew.rho - 1).max() < 2e-3


@pytest.mark.parametrize(
    ("name", "given", "pair"),
    [
        # An inner loop of the equation of dimethyl ether looks like a liquid.
        ("R511A", {"T": 99.51749409470625, "Q": 0.9999999209092164}, ("rho", "h")),
        # 2.5e-6 below the critical temperature.
        ("R415B", {"T": 384.4084203105232, "Q": 0.38681599152892604}, ("rho", "Q")),
        ("R502", {"T": 355.4267641836453, "Q": 0.5443257184608299}, ("h", "Q")),
        # Beside a line of three phases.
        ("R466A", {"T": 145.43662324913973, "Q": 0.9999999209092164}, ("h", "Q")),
        ("R514A", {"T": 445.4049764846729, "rho": 406.8579280881118}, ("T", "h")),
    ],
)
def test_a_state_is_among_the_roots_of_its_own_values(name, given, pair):
    blend = td.load(name)
    state = blend.state(**given)
    try:
        roots = [blend.state(**state.to_dict(pair))]
    except td.AmbiguousStateError as error:
        roots = error.states
    assert min(abs(root.T / state.T - 1) + abs(root.rho / state.rho - 1) for root in roots) < 1e-5


def test_every_bubble_point_at_a_rough_stretch_of_the_envelope_is_an_equilibrium():
    blend = sweep_blends.blend_named("CO2 with nitrogen")
    inputs = {"p": np.linspace(8.0141e6, 8.0143e6, 41), "Q": np.zeros(41)}
    for root in range(4):
        found = blend.state(**inputs, root=root, errors="nan")
        exists = found.status == 0
        assert exists.all() or root > 1
        given = {name: values[exists] for name, values in inputs.items()}
        assert sweep_blends.is_right(sweep_blends.Oracle(blend), found[exists], given).all()


def test_a_density_between_two_dense_phases_is_named_as_such():
    with pytest.raises(td.StateError, match="second liquid"):
        td.load("R514A").state(T=447.5381249241011, rho=562.9322115741022)


def test_a_folded_isotherm_is_searched_to_its_end():
    blend = td.load("R514A")
    wet = blend.state(T=445.64226506869727, Q=0.99, root=0)
    assert pytest.approx(0.99, abs=1e-6) == blend.state(T=wet.T, p=wet.p).Q
    states = blend.state(T=446.27667317173325, Q=[0.3, 0.63], errors="nan")
    assert (states.status == td.Status.LIQUID_SPLIT).all()


def test_the_sweeps_judge_notices_wrong_and_unstable_states():
    blend = sweep_blends.blend_named("R454B")
    oracle = sweep_blends.Oracle(blend)
    good = blend.state(T=[280.0], p=2e6)
    assert sweep_blends.is_right(oracle, good, {"h": good.h}).all()
    assert not sweep_blends.is_right(oracle, good, {"h": good.h * (1 + 1e-7)}).any()
    for phase, p in (("liquid", 0.85e6), ("gas", 1e6)):
        assert not sweep_blends.is_right(oracle, blend.state(T=[280.0], p=p, phase=phase), {}).any()
