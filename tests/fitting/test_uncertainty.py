"""Fits that once passed with wrong heat capacities, and what they now state."""

import re
import warnings
from dataclasses import replace

import numpy as np
import pytest

import taudelta as td
from paths import ROOT, THERMOML, needs_thermoml
from taudelta.analysis import DataSet, check, compare
from taudelta.fitting.candidate import Candidate
from taudelta.fitting.deviations import Deviations
from taudelta.fitting.ideal import ideal_terms
from taudelta.fitting.points import Points
from taudelta.fitting.regions import _joined
from tools.benchmarks import fit_uncertainty
from tools.benchmarks.fit_common import timed_fit

pytestmark = pytest.mark.filterwarnings("ignore::taudelta.EstimateWarning")
R236EA = {"molar_mass": 0.1520384, "critical_temperature": 412.44}


def files(prefix):
    return sorted((ROOT / "tests/data/fit").glob(f"{prefix}-*.csv"))


def cp_error(fluid, true, **inputs):
    return 100 * abs(td.load(true).state(**inputs).cp / fluid.state(**inputs).cp - 1)


def assert_covered_and_warned(fluid, true, **inputs):
    state = fluid.state(**inputs)
    assert cp_error(fluid, true, **inputs) < state.uncertainty("cp")
    with pytest.warns(td.EstimateWarning, match="guess"):
        assert state.cp > 0


@pytest.mark.parametrize("method", ["nonlinear", "search", "both"])
def test_heat_capacities_of_R32(method):
    constants = {"molar_mass": 0.052024, "critical_temperature": 351.255, "critical_density": 424}
    result, _ = timed_fit(
        "propane", files("R32"), triple_temperature=136.34, method=method, **constants
    )
    T, true = np.linspace(193.2, 0.95 * 351.255, 30), td.load("R32")
    for Q, limit in ((0, 0.03), (1, 0.08)):
        assert result.fluid.state(T=T, Q=Q).cp == pytest.approx(true.state(T=T, Q=Q).cp, rel=limit)
    assert_covered_and_warned(result.fluid, "R32", T=140, Q=0)
    assert cp_error(result.fluid, "R32", T=276, Q=1) < result.fluid.state(T=276, Q=1).uncertainty(
        "cp"
    )
    assert result.check.passed
    assert result.check["guesses"].status == "warning"


def test_sound_speeds_of_a_liquid_do_not_settle_the_ideal_part():
    fluid = timed_fit("R1234yf", files("r236ea"), **R236EA)[0].fluid
    assert_covered_and_warned(fluid, "R236ea", T=300, p=100)
    with pytest.warns(td.EstimateWarning, match="follows from cp0"):
        assert fluid.state(T=300, p=100).h > 0


@pytest.mark.parametrize("method", ["nonlinear", "search"])
def test_nor_its_heat_capacity(method):
    fluid = timed_fit("R1234yf", files("r236ea"), ideal="R236ea", method=method, **R236EA)[0].fluid
    inputs = {"T": np.linspace(265, 390, 12), "Q": 0}
    errors = cp_error(fluid, "R236ea", **inputs)
    assert (errors < fluid.state(**inputs).uncertainty("cp")).all()
    for T in inputs["T"][errors > 3]:
        assert_covered_and_warned(fluid, "R236ea", T=T, Q=0)


def test_a_borrowed_ideal_part_is_not_forgotten(tmp_path, run):
    constants = {"molar_mass": 0.04806, "critical_temperature": 375.25}
    timed_fit("R1234yf", files("r161"), **constants)[0].fluid.save(path := tmp_path / "r161.json")
    fluid = td.load(path)
    assert_covered_and_warned(fluid, "R161", T=300, p=1e5)
    with warnings.catch_warnings(action="always"):
        assert "guess" in run("state", str(path), "T=300", "p=1bar").err
    # As the first release wrote it:
    old = td.load(fluid.definition.replace(uncertainties=()))
    assert check(old)["ideal part"].status == "warning"
    with pytest.warns(td.EstimateWarning, match="guess"):
        assert old.state(T=300, p=1e5).w > 0
    with pytest.warns(td.EstimateWarning, match="ideal part"):
        td.mix({old: 50, "R32": 50}, by="mole", estimate=True).state(T=300, p=1e5)


@pytest.mark.parametrize("amount", ["full", "sparse"])
def test_the_band_covers_the_true_equation_and_is_of_use(amount):
    with warnings.catch_warnings(action="ignore"):
        *fit, _ = fit_uncertainty.fit_synthetic("n-hexane", "R1234yf", amount, "nonlinear", 2)
        covered, widths = fit_uncertainty.judge(*fit, 2)
    assert min(covered.values()) >= 0.9
    assert max(widths.values()) <= 5


def test_an_associating_fluid_gets_more_terms():
    with warnings.catch_warnings(action="ignore"):
        *fit, _ = fit_uncertainty.fit_synthetic("methanol", "ethanol", "full", "nonlinear", 2)
        covered, widths = fit_uncertainty.judge(*fit, 2)
        _, data, fluid = fit
        found = compare(fluid, [each for each, _ in data]).sets
    assert min(covered.values()) >= 0.9
    assert max(widths.values()) <= 5
    assert all(each.aad < 2 * noise for each, (_, noise) in zip(found, data, strict=True))
    assert "26 terms could not follow the data" in fluid.definition.notes[0]


def test_more_terms_do_not_hide_a_set_that_is_off():
    true = td.load("R1224yd(Z)")
    data = [
        replace(each, value=each.value * (1.03 if each.name == "rho gas" else 1))[::3]
        for each, _ in fit_uncertainty.synthetic(true, "full", 1)
    ]
    with pytest.raises(td.DataError, match="misses rho gas"):
        timed_fit("R1224yd(Z)", data, steps=20)


def test_c_sat_and_C_are_compared_and_fitted_as_coolprop_has_them():
    from CoolProp import CoolProp as CP

    T, state, c_sat = np.array([220.0, 300.0, 360.0]), CP.AbstractState("HEOS", "R134a"), []
    for each in T:
        state.update(CP.QT_INPUTS, 0, each)
        c_sat.append(each * state.first_saturation_deriv(CP.iSmolar, CP.iT))
    C = CP.PropsSI("Cvirial", "T", T, "Dmolar", 1e-3, "R134a")
    sets = [DataSet("", "c_sat", T, c_sat, molar=True), DataSet("", "C", T, C, molar=True)]
    fluid = td.load("R134a")
    for data, found in zip(sets, compare(fluid, sets).sets, strict=True):
        assert found.calculated == pytest.approx(data.value, rel=1e-3 if data.kind == "C" else 1e-7)
        exact = replace(data, value=found.calculated)
        points = Points.of([exact], fluid.reducing.rho_molar, {})
        own = Candidate.of(fluid.definition).with_ideal(ideal_terms(fluid.definition))
        missed = Deviations(points, fluid).of_all(own) * points.uncertainty
        assert missed == pytest.approx(0, abs=1e-6)


def test_the_report_and_the_displays(fitted, tmp_path):
    fitted.write_report(tmp_path / "fit.html")
    page = (tmp_path / "fit.html").read_text("utf-8")
    assert repr(fitted.fluid.definition.residual[0].n) in page
    assert page.count("<img") == 11
    assert "Not drawn" not in page
    cells = re.findall(r">([\d.]+)</td>", page.partition("Values to verify")[2])[12:18]
    T, rho, *printed = map(float, cells)
    state = fitted.fluid.state(T=T, rho_molar=1e3 * rho)
    assert printed == pytest.approx(
        [state.p / 1e6, state.cv_molar, state.cp_molar, state.w], rel=1e-6
    )
    for text in (page, repr(fitted), fitted._repr_html_()):
        assert "Estimated uncertainties" in text
        assert "mclinden-2010-pvt" in text


@needs_thermoml
def test_a_fit_from_thermoml_alone(run, tmp_path):
    constants = "--molar-mass", "0.1520384", "--critical-temperature", "412.44"
    path = tmp_path / "new.json"
    result = run("fit", "R1234yf", str(THERMOML / "gruzdev-2008.xml"), *constants, "-o", str(path))
    assert result.code == 0
    assert "Estimated uncertainties" in result.out
    data = td.load(path).definition.fit.data
    assert sum(each.points for each in data) == 216
    assert all("Int. J. Thermophys. 29" in each.citation for each in data)


def test_neighbouring_regions_with_one_figure_are_joined():
    cold, warm = {"T_max": 250}, {"T_min": 250, "T_max": 300}
    low, high = {"T_min": 300, "p_max": 1e6}, {"T_min": 300, "p_min": 1e6}
    rows = [(cold, 1), (warm, 1), (low, 1), (high, 2)]
    assert _joined(rows) == [({"T_max": 300}, 1), (low, 1), (high, 2)]
    assert _joined([(low, 2), (high, 2)]) == [({"T_min": 300}, 2)]
