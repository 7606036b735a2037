"""A file's uncertainties at a state, and the warnings of guesses."""

import json
import pickle
import warnings

import numpy as np
import pytest

import taudelta as td
from taudelta import coolprop as CP
from taudelta.analysis import check
from taudelta.coolprop import PropsSI

NAN = float("nan")


@pytest.mark.parametrize(
    ("fluid", "inputs", "name", "percent"),
    [  # Akasaka and Lemmon (2022), Table VIII; (2023), section 7; Huber et al. (2025), abstract
        ("R1233zd(E)", {"T": 300, "p": 1e6}, "rho", 0.05),
        ("R1233zd(E)", {"T": 300, "p": 1e5}, "rho", 0.15),
        ("R1233zd(E)", {"T": 300, "p": 1e5}, "w", 0.08),
        ("R1233zd(E)", {"T": 300, "Q": 0}, "rho", 0.1),
        ("R1233zd(E)", {"T": 300, "Q": 0.5}, "p_sat", 0.07),
        ("R1233zd(E)", {"T": 250, "Q": 0}, "p_sat", 0.2),
        ("R1233zd(E)", {"T": 300, "Q": 0.5}, "rho", NAN),
        ("R1233zd(E)", {"T": 200, "p": 1e6}, "rho", NAN),
        ("R1233zd(E)", {"T": 300, "p": 50e6}, "rho", NAN),
        ("R1233zd(E)", {"T": 440, "p": 1e6}, "p_sat", NAN),
        ("R1233zd(E)", {"T": 300, "p": 1e6}, "cp", NAN),
        ("R1224yd(Z)", {"T": 300, "Q": 1}, "rho", 2),
        ("R1224yd(Z)", {"T": 430, "rho": 540}, "rho", 2),
        ("R1224yd(Z)", {"T": 300, "p": 1e5}, "w", 0.02),
        ("R1130(E)", {"T": 290, "p": 101325}, "cp", 1),
        ("R1130(E)", {"T": 290, "p": 1e7}, "cp", NAN),
        ("R1130(E)", {"T": 280, "Q": 0}, "p_sat", 1.5),
        ("R1233zd(E)@budiarto-2022", {"T": 300, "p": 1e6}, "rho", NAN),
        ("R454B", {"T": 300, "p": 1e5}, "rho", NAN),
    ],
)
def test_it_is_what_the_paper_states(fluid, inputs, name, percent):
    found = td.load(fluid).state(**inputs).uncertainty(name)
    assert type(found) is float
    np.testing.assert_equal(found, percent)


def test_arrays_failures_and_extrapolations():
    with pytest.warns(td.RangeWarning):
        states = td.load("R1224yd(Z)").state(T=[300, 400, 100, 500], p=1e6, errors="nan")
    np.testing.assert_equal(states.uncertainty("rho"), [0.05, 0.3, NAN, NAN])
    with pytest.raises(td.StateError, match="rho, p_sat, cp"):
        states.uncertainty("h")


def test_the_command(run):
    arguments = "state", "R1233zd(E)", "T=300", "p=1MPa", "--uncertainty"
    stated = json.loads(run(*arguments, "--json").out)["uncertainty"]
    assert (stated["rho"], stated["w"], stated["cp"]) == (0.05, 0.05, None)
    assert "0.05 %" in run(*arguments).out


def with_uncertainties(*items):
    return td.load(td.load("R134a").definition.replace(uncertainties=items))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"scope": {"of": "rho", "T_min": 300, "T_max": 200}}, "must not be above"),
        ({"scope": {"of": "p_sat", "phase": "liquid"}}, "T alone"),
        ({"guess": True}, "needs a"),
    ],
)
def test_a_scope_that_means_nothing_is_refused(change, message):
    with pytest.raises(ValueError, match=message):
        with_uncertainties({"property": "x", "percent": 1, **change})


def test_a_guess_warns_where_it_is_read_and_nowhere_else(tmp_path):
    scope = {"of": "cp", "phase": "liquid", "T_max": 220}
    fluid = with_uncertainties({"property": "cp", "percent": 30, "scope": scope, "guess": True})
    fluid.save(path := tmp_path / "guessed.json")
    assert json.loads(path.read_text())["format_version"] == 2
    with warnings.catch_warnings(action="error"):
        cold, warm = (td.load(path).state(T=T, p=1e6) for T in (200, 250))
        both = fluid.state(T=[200, 250], p=1e6)
        assert cold.rho > warm.rho
        assert warm.cp == td.load("R134a").state(T=250, p=1e6).cp
        assert check(fluid)["guesses"].status == "warning"
    for read in (
        lambda: cold.cp,
        lambda: both.cp_molar,
        lambda: pickle.loads(pickle.dumps(cold)).cp,
        lambda: PropsSI("C", "T", 200, "P", 1e6, str(path)),
    ):
        with pytest.warns(td.EstimateWarning, match="cp here, so it is mostly a guess"):
            read()


def updated(path, *inputs):
    state = CP.AbstractState("HEOS", path)
    state.update(*inputs)
    return state


def dh_dT(path):
    return updated(path, CP.PT_INPUTS, 1e5, 300).first_partial_deriv(CP.iHmass, CP.iT, CP.iP)


@pytest.mark.parametrize(
    "read",
    [
        lambda fluid, path: fluid.state(T=300, p=1e5).ideal_gas.cp,
        lambda fluid, path: fluid.state(T=300, p=1e5).joule_thomson,
        lambda fluid, path: fluid.state(T=300, p=1e5).derivative("h_molar", "T", "p"),
        lambda fluid, path: fluid.state(T=300, Q=0).c_sat,
        lambda fluid, path: fluid.state(p=1e5, h=4.2e5).T,
        lambda fluid, path: fluid.state(p=1e5, s=[1.8e3, 1.9e3]).T,
        lambda fluid, path: PropsSI("T", "P", 1e5, "H", 4.2e5, path),
        lambda fluid, path: updated(path, CP.PT_INPUTS, 1e5, 300).hmass(),
        lambda fluid, path: updated(path, CP.PT_INPUTS, 1e5, 300).cp0mass(),
        lambda fluid, path: updated(path, CP.HmassP_INPUTS, 4.2e5, 1e5).T(),
        lambda fluid, path: dh_dT(path),
        lambda fluid, path: PropsSI("d(H)/d(T)|P", "T", 300, "P", 1e5, path),
    ],
)
def test_all_that_follows_from_a_guessed_ideal_part_warns_each_time(read, tmp_path):
    guesses = [
        {"property": name, "percent": 30, "scope": {"of": name}, "guess": True}
        for name in ("cp0", "cp")
    ]
    fluid = with_uncertainties(*guesses)
    fluid.save(path := tmp_path / "guessed.json")
    for _ in range(2):  # A second call may take a shortcut.
        with pytest.warns(td.EstimateWarning, match="mostly a guess"):
            read(fluid, str(path))
    with warnings.catch_warnings(action="error"):
        assert fluid.state(T=300, p=1e5).derivative("p", "T", "rho") > 0
