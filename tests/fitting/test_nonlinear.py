from dataclasses import replace

import numpy as np
import pytest

import taudelta as td
from taudelta.analysis import DataSet, compare
from taudelta.definition.residual import Associating, GaoB, Lemmon2005, NonAnalytic
from taudelta.fitting.candidate import Candidate
from taudelta.fitting.constraints import Constraints
from taudelta.fitting.deviations import Deviations
from taudelta.fitting.ideal import ideal_terms
from taudelta.fitting.nonlinear import Objective
from taudelta.fitting.parameters import Parameters, select, select_all
from taudelta.fitting.points import Points
from taudelta.fitting.trial import Trial

FLUID = td.load("R1234yf")
START = Candidate.of(FLUID.definition).with_ideal(ideal_terms(FLUID.definition))
RARE_TERMS = (
    GaoB(n=0.01, t=2.0, d=1.0, eta=2.0, beta=1.3, gamma=1.2, epsilon=0.5, b=1.2),
    Lemmon2005(n=0.01, t=3.0, d=2.0, l=2.0, m=1.7),
    NonAnalytic(n=-0.01, a=3.5, b=0.85, beta=0.3, A=0.32, B=0.2, C=28.0, D=700.0),
    Associating(a=0.01, m=1.0, epsilon_bar=2.0, v_bar=0.1, kappa_bar=0.01),
)


def every_kind():
    """Each kind of measurement, 0.1 % above the equation."""
    T, p = np.array([260.0, 300, 340, 365, 400]), np.array([5e6, 2e5, 1.5e6, 6e6, 5e6])
    one_phase = FLUID.state(T=T, p=p)
    sets = [DataSet("", q, T, getattr(one_phase, q), p=p) for q in ("rho", "w", "cp", "cv")]
    sets.append(DataSet("", "cv", T, one_phase.cv, rho=one_phase.rho))
    sets.append(DataSet("", "cp0", T, one_phase.ideal_gas.cp))
    sets.append(DataSet("", "B", T, FLUID.virial(T).B, molar=True))
    sets.append(DataSet("", "p_sat", T[:4], FLUID.state(T=T[:4], Q=0).p))
    for side, Q in (("liquid", 0), ("vapor", 1)):
        state = FLUID.state(T=T[:4], Q=Q)
        sets += [DataSet("", f"{q}_{side}", T[:4], getattr(state, q)) for q in ("rho", "w", "cp")]
    return [replace(data, value=1.001 * data.value).to_molar(FLUID.molar_mass) for data in sets]


def test_deviations_are_those_of_a_comparison():
    sets = every_kind()
    points = Points.of(sets, START.rho_reducing, {})
    found = Deviations(points, FLUID).of_all(START) * points.uncertainty
    expected = np.concatenate([item.deviation for item in compare(FLUID, sets).sets])
    expected /= np.where(points.kind == "B", points.scale, 100)
    is_linearised = points.kind == "rho"
    assert found[~is_linearised] == pytest.approx(expected[~is_linearised], rel=1e-6)
    assert abs(found[is_linearised]) == pytest.approx(abs(expected[is_linearised]), rel=0.02)


@pytest.mark.parametrize("extra", [(), RARE_TERMS], ids=["usual terms", "rare terms"])
def test_the_jacobian_matches_finite_differences(extra):
    start = START.with_terms([*START.terms, *extra])
    parameters = Parameters(start, select_all(start, ideal=True), (1e-3, 0.01))
    points = Points.of(every_kind(), start.rho_reducing, {})
    x = np.random.default_rng(0).normal(0, 0.002, len(parameters))
    fluid = parameters.candidate(x).fluid(150.0)
    constraints = Constraints(fluid, start)
    objective = Objective(
        parameters, Deviations(points, fluid), constraints, np.ones(len(points)), x
    )
    jacobian = objective.jacobian(x)
    assert len(jacobian) > len(points) + len(parameters)
    for direction in np.random.default_rng(1).normal(size=(8, len(x))):
        ahead, behind = (objective.residuals(x + h * direction) for h in (1e-7, -1e-7))
        assert jacobian @ direction == pytest.approx((ahead - behind) / 2e-7, rel=2e-4, abs=2e-4)


def test_an_unphysical_equation_is_penalised_with_the_right_slope():
    constraints = Constraints(START.fluid(150.0), START)
    assert np.sum(constraints(Trial(START)) ** 2) < 5

    def with_first_t(t):
        return START.with_values(t=np.r_[t, START.values["t"][1:]])

    penalties = constraints(Trial(with_first_t(1.4), select(START, ["t1"])))
    broken = penalties.value[:-5] > 1  # The last are the diameter's.
    assert broken.sum() > 10
    ahead, behind = (constraints(Trial(with_first_t(1.4 + h)))[:-5] for h in (1e-6, -1e-6))
    slopes = penalties.gradient[:-5, 0]
    assert slopes[broken] == pytest.approx((ahead - behind)[broken] / 2e-6, rel=1e-5)


def test_a_parameter_beyond_its_range_is_penalised_steeply():
    parameters = Parameters(START, select(START, ["eta13"]))

    def penalty(eta):
        values = START.values["eta"].copy()
        values[12] = eta
        return parameters.penalties(Trial(START.with_values(eta=values)))[0]

    assert abs(penalty(2.9)) < 2
    assert penalty(3.2) > 50
    assert penalty(0.2) < -50
