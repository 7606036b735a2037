"""What goes into a fitted file, and what is refused."""

import hashlib
from dataclasses import replace

import numpy as np
import pytest

import taudelta as td
from taudelta.analysis import DataSet
from taudelta.fitting import fit, nonlinear
from tools.benchmarks.fit_common import CONSTANTS, MEASUREMENTS, PAPER, timed_fit

AMENDED = f"{PAPER}-amended"


def scaled(data, factor, **changes):
    return replace(data, value=data.value * factor, **changes)


def test_nothing_of_the_starting_fluid_is_inherited(measured):
    start = td.load("R1233zd(E)").definition
    with pytest.warns(UserWarning, match="only borrowed from R1233zd"):
        definition = fit(start, measured, free="n,reducing", **CONSTANTS).fluid.definition
    own = (
        "aliases",
        "cas",
        "formula",
        "check_values",
        "triple",
        "acentric_factor",
    )
    assert all(getattr(start, name) for name in own)
    assert not any(getattr(definition, name) for name in own)
    assert not set(definition.uncertainties) & set(start.uncertainties)
    assert (definition.name, definition.source.doi) == ("fitted", None)
    limits = definition.limits
    assert (limits.T_min, limits.T_max, limits.p_max) == (240, 421, 15.4e6)
    assert definition.fit.ideal.startswith("borrowed")
    assert "only borrowed" in definition.notes[0]
    assert definition.ancillaries.p(319.998) == pytest.approx(0.92e6, rel=2e-3)
    liquid = td.load(definition).state(T=273.15, Q=0)
    with pytest.warns(td.EstimateWarning, match="follows from cp0"):
        assert (liquid.h, liquid.s) == pytest.approx((200e3, 1e3), rel=1e-9)


def test_the_record_names_data_method_and_seed(fitted):
    record = fitted.fluid.definition.fit
    assert (record.method, record.seed, record.start) == ("nonlinear", 0, "n-Propane@lemmon-2009")
    assert record.settings == CONSTANTS
    assert [(data.file, data.points, data.sha256) for data in record.data] == [
        (path.name, count, hashlib.sha256(path.read_bytes()).hexdigest())
        for path, count in zip(MEASUREMENTS, (136, 30), strict=True)
    ]


def test_free_changes_only_what_is_named_and_keeps_the_fluid(measured):
    before, after = td.load(PAPER).definition, fit(PAPER, measured, free="t3").fluid.definition
    changed = [a.t != b.t for a, b in zip(before.residual, after.residual, strict=True)]
    assert np.flatnonzero(changed).tolist() == [2]
    assert [term.n for term in before.residual] == [term.n for term in after.residual]
    for name in ("name", "cas", "reducing", "gas_constant", "reference_state"):
        assert getattr(before, name) == getattr(after, name)
    assert after.id != before.id
    assert (after.limits.T_min, after.limits.T_max) == (before.limits.T_min, 420.007)
    assert all(item.scope and not item.guess for item in after.uncertainties)


def test_uncertainties_set_the_weights(measured):
    exact = td.load(AMENDED).state(T=measured[1].T, Q=0).p
    sets = [
        replace(measured[1], value=exact * 1.002, uncertainty=exact * 5e-3),
        replace(measured[1], value=exact, uncertainty=exact * 5e-4, name="better"),
    ]
    result = fit(AMENDED, sets, free="t3")
    assert abs(result.comparison.sets[1].bias) < 0.01
    assert result.comparison.sets[0].bias == pytest.approx(0.2, abs=0.01)


@pytest.mark.parametrize(("source", "constant"), [("R32", 4), ("CO2", 3.5), ("decane", 4)])
def test_planck_einstein_terms_follow_cp0(source, constant):
    other = td.load(source)

    def cp0(fluid, T):
        return fluid.homogeneous(T=T, rho=0.0).cp_molar

    T = np.linspace(200, 900, 15)
    result = fit(PAPER, DataSet("cp0", "cp0", T, cp0(other, T), molar=True), free="ideal")
    between = np.linspace(210, 890, 50)
    assert cp0(result.fluid, between) == pytest.approx(cp0(other, between), rel=2e-3)
    first, *modes, _ = result.fluid.definition.ideal
    assert first.c == constant
    assert [mode.n > 0 for mode in modes] == [True] * 3
    assert result.fluid.definition.residual == td.load(PAPER).definition.residual


def test_sound_speeds_correct_a_borrowed_ideal_part():
    true = td.load(PAPER)
    start = true.definition.replace(ideal=td.load("propane").definition.ideal)
    T = np.linspace(300, 400, 12)
    data = DataSet("gas", "w", T, true.state(T=T, p=1e5).w, p=1e5)
    with pytest.warns(UserWarning, match="no cp0 data"):
        fluid = fit(start, data, free="ideal").fluid
    assert fluid.state(T=333, p=1e5).cp == pytest.approx(true.state(T=333, p=1e5).cp, rel=2e-3)


def test_a_stray_point_is_named_and_does_no_harm(measured):
    typo = scaled(measured[1], np.where(measured[1].line == 6, 1.1, 1))
    with pytest.warns(UserWarning, match="line 6: far from the equation"):
        result = fit(PAPER, measured[0], typo, free="t3")
    assert result.parameters == {"t3": pytest.approx(0.906, abs=1e-3)}


def test_an_interrupted_fit_keeps_its_best_equation(measured, monkeypatch):
    jacobian, calls = nonlinear.Objective.jacobian, iter(range(25))

    def interrupted(self, x):
        if next(calls, None) is None:
            raise KeyboardInterrupt
        return jacobian(self, x)

    monkeypatch.setattr(nonlinear.Objective, "jacobian", interrupted)
    result, _ = timed_fit("R1234yf", measured, **CONSTANTS)
    assert result.interrupted
    assert result.fluid.definition.fit.interrupted
    assert "interrupted" in result.fluid.definition.notes[-1]
    assert result.comparison.totals["p_sat"].aad < 1  # The rescaled start misses by 5 %.


@pytest.mark.parametrize(
    ("choose", "options", "message"),
    [
        (lambda pvt, ps: [], {}, "no measurements"),
        (lambda pvt, ps: [pvt[::20], ps[::10]], {}, "too few data.*10 different states"),
        (lambda pvt, ps: [pvt[np.tile(np.arange(56, 64), 10)]], {}, "8 different states"),
        (lambda pvt, ps: [pvt[:56], ps], {}, "0 liquid densities"),
        (lambda pvt, ps: [ps[:2]], {"free": "t3"}, "too few data"),
        (lambda pvt, ps: [pvt, ps], {"free": "ideal"}, "do not depend on ideal_n1"),
        (lambda pvt, ps: [pvt, ps], {"free": "eta3"}, "no eta3; its terms with eta are: 12, "),
        (lambda pvt, ps: [pvt, ps], {"free": "gama"}, "is gamma meant"),
        (lambda pvt, ps: [pvt, scaled(ps, -1)], {}, "lines 2, 3.*above 0"),
        (lambda pvt, ps: [pvt, ps], {"critical_temperature": 109.4}, "above the critical"),
        (lambda pvt, ps: [pvt, ps], {"critical_density": 4.29}, "liquid densities lie"),
        (lambda pvt, ps: [pvt], dict.fromkeys(CONSTANTS), "of another fluid, give its"),
        (lambda pvt, ps: [pvt, ps, scaled(ps, 1.03, name="b")], {"free": "n"}, "same states in"),
        (
            lambda pvt, ps: [pvt, scaled(ps, 1 + 0.02 * np.cos(ps.T))],
            {"steps": 8},
            "misses .*vapor p",
        ),
    ],
)
def test_unusable_data_are_refused(measured, choose, options, message):
    with pytest.raises(td.DataError, match=message):
        fit("propane", choose(*measured), **{**CONSTANTS, **options})


def test_a_blend_is_refused(measured):
    with pytest.raises(td.DataError, match="blend"):
        fit("R410A", measured, **CONSTANTS)
