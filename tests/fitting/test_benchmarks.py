"""Small versions of the benchmarks in tools/."""

import json
from dataclasses import replace

import numpy as np
import pytest
import teqp

import taudelta as td
from taudelta.fitting.inputs import hold_out
from tools.benchmarks import (
    fit_export,
    fit_measurements,
    fit_one_parameter,
    fit_search,
    fit_synthetic,
)
from tools.benchmarks.fit_common import CONSTANTS, timed_fit
from tools.benchmarks.fit_common import fit_measurements as fit_example


def test_one_free_exponent_recovers_the_rounded_digit():
    assert fit_one_parameter.measure()[0] == pytest.approx(0.906, abs=0.001)


def test_the_papers_scatter_is_reached_from_another_fluid(fitted):
    assert fit_measurements.meets(fit_measurements.scatter(fitted.comparison))
    assert sum(found.n for found in fitted.comparison.sets) == 166
    assert fitted.check.passed
    assert not fitted.cautions


def test_the_critical_conditions_hold_exactly_by_teqp(fitted, tmp_path):
    fitted.fluid.save(tmp_path / "fluid.json", format="coolprop")
    components = json.loads((tmp_path / "fluid.json").read_text())
    model = teqp.make_model({"kind": "multifluid", "model": {"components": components}})
    reducing = fitted.fluid.reducing
    _, A1, A2, A3 = model.get_Ar03n(reducing.T, reducing.rho_molar, np.ones(1))
    assert [1 + 2 * A1 + A2, 2 * A1 + 4 * A2 + A3] == pytest.approx([0, 0], abs=1e-11)
    assert pytest.approx(reducing.T, rel=1e-10) == fitted.fluid.critical.T
    assert pytest.approx(382.513, abs=0.2) == reducing.T  # Thol and Lemmon (2016)


def test_held_out_points_are_predicted():
    result, _ = fit_example("R1234yf", holdout=0.25, seed=1)
    assert [found.n for found in result.held_out.sets] == [34, 8]
    assert [found.n for found in result.comparison.sets] == [102, 22]
    assert fit_measurements.meets(fit_measurements.scatter(result.held_out), factor=2)


def test_the_ends_of_a_data_set_are_never_held_out(measured):
    masks = np.array([hold_out(measured, 0.25, seed)[1] for seed in range(40)])
    assert sorted(measured[1].T[~masks.any(axis=0)]) == [260.998, 380.002]


def test_held_out_points_do_not_steer_the_fit(measured):
    spoilt = [
        replace(data, value=np.where(mask, 1.02 * data.value, data.value))
        for data, mask in zip(measured, hold_out(measured, 0.25, 3), strict=True)
    ]
    options = {**CONSTANTS, "critical_density": None, "holdout": 0.25, "seed": 3, "free": "n"}
    clean, dirty = (timed_fit("propane", data, **options)[0] for data in (measured, spoilt))
    assert clean.fluid.definition.residual == dirty.fluid.definition.residual
    shift = dirty.held_out.totals["p_sat"].bias - clean.held_out.totals["p_sat"].bias
    assert shift == pytest.approx(100 * 0.02 / 1.02, abs=0.02)


def test_a_known_equation_is_recovered_from_noisy_data():
    result, _, errors = fit_synthetic.recover(seed=1)
    assert fit_synthetic.meets(errors)
    assert result.check.passed
    assert {data.weights for data in result.fluid.definition.fit.data} == {"uncertainty"}


def test_the_search_is_good_repeats_itself_and_starts_a_fit(measured):
    options = {"method": "search", "generations": 60, "terms": 15}
    result, again = (fit_example("R1234yf", seed=4, **options)[0] for _ in range(2))
    assert result.fluid.definition == again.fluid.definition
    assert len(result.fluid.definition.residual) == 15
    assert fit_search.meets(fit_search.aads(result))
    assert pytest.approx(CONSTANTS["critical_temperature"], rel=1e-10) == result.fluid.critical.T

    refined, _ = timed_fit(result.fluid, measured, steps=30)
    assert refined.comparison.totals["rho"].aad < result.comparison.totals["rho"].aad
    assert refined.fluid.definition.fit.ideal == "taken from R1234ze(E)@mclinden-2010"


def test_a_fitted_file_converts_and_crosschecks(fitted, tmp_path):
    found = fit_export.crosschecks(fitted.fluid, tmp_path)
    assert {name: check.objections for name, check in found.items()} == {name: [] for name in found}
    assert td.load(tmp_path / "example.json").definition == fitted.fluid.definition
