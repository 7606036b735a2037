"""Each kind of term, and each of its derivatives, against mpmath."""

from typing import get_args

import numpy as np
import pytest
from mpmath import mp

import taudelta as td
from paths import MINIMAL
from taudelta.definition.ideal import IdealTerm
from taudelta.definition.residual import ResidualTerm
from tools.validation import exact

BASE = td.load(MINIMAL).definition
GAUSSIAN = {"n": 0.27, "t": 4.5, "d": 2, "eta": 2.4, "beta": 3.1, "gamma": 1.06, "epsilon": 0.96}
RESIDUAL = [
    {"type": "polynomial", "n": -2.2, "t": 0.661, "d": 1},
    {"type": "polynomial", "n": 0.3, "t": -0.5, "d": 4},
    {"type": "exponential", "n": -1.6, "t": 2.27, "d": 3, "l": 2},
    {"type": "exponential", "n": -0.3, "t": 0.9, "d": 1, "l": 7, "g": 0.43},
    {"type": "exponential", "n": 0.7, "t": 3, "d": 0, "l": 2},
    {"type": "exponential", "n": 0.7, "t": 3, "d": 4.25, "l": 1.5},
    {"type": "exponential", "n": 0.7, "t": 3, "d": 2, "l": 8, "g": 0.01},
    {"type": "gaussian", **GAUSSIAN},
    {"type": "gao_b", **GAUSSIAN, "b": 1.24},
    {"type": "lemmon_2005", "n": 0.5, "t": 4.5, "d": 2, "l": 2, "m": 1.7},
    {"type": "lemmon_2005", "n": 0.5, "t": 4.5, "d": 2, "l": 0, "m": 1.7},
    {"type": "double_exponential", "n": 0.01, "t": 0, "d": 3,
     "gd": 1.1, "ld": 2, "gt": -3.9, "lt": 1},
    {"type": "non_analytic", "n": -0.15, "a": 3.5, "b": 0.85, "beta": 0.3,
     "A": 0.32, "B": 0.2, "C": 2.8, "D": 70},
    {"type": "associating", "a": 2, "m": 0.98,
     "epsilon_bar": 5.46, "v_bar": 0.2, "kappa_bar": 0.0015},
]  # fmt: skip
IDEAL = [
    {"type": "cp0_constant", "c": 4.0},
    *({"type": "cp0_power", "c": 0.3, "t": t} for t in (0, -1, 0.5, 2, -2)),
    {"type": "tau_power", "n": -0.02, "t": -1.5},
    {"type": "planck_einstein", "n": 9.0, "theta": 511},
    {"type": "planck_einstein_general", "n": -0.2, "theta": 900, "c": 2 / 3, "d": 1},
    {"type": "planck_einstein_general", "n": 0.8, "theta": -900, "c": 1, "d": -1},
    {"type": "sinh", "n": 1.3, "theta": 700},
    {"type": "cosh", "n": 1.3, "theta": 700},
    {"type": "integration_constants", "a1": -3.0, "a2": 7.0},
]
POINTS = [(0.8, 0.02), (1.01, 0.97), (1.3, 1.6)]
ORDERS = [(i, j) for i in range(5) for j in range(5 - i)]
NO_OFFSET = {"type": "integration_constants", "a1": 0, "a2": 0}


def at(fluid, tau, delta):
    return fluid.homogeneous(T=BASE.reducing.T / tau, rho_molar=delta * BASE.reducing.rho_molar)


@mp.workdps(40)
def scaled_derivative(function, state, order):
    tau, delta = mp.mpf(state.tau), mp.mpf(state.delta)
    return float(mp.diff(function, (tau, delta), order) * tau ** order[0] * delta ** order[1])


@pytest.mark.parametrize(("union", "rows"), [(ResidualTerm, RESIDUAL), (IdealTerm, IDEAL)])
def test_every_kind_of_term_is_covered(union, rows):
    kinds = {kind.model_fields["type"].default for kind in get_args(get_args(union)[0])}
    assert kinds == {row["type"] for row in rows}


@pytest.mark.parametrize("row", RESIDUAL, ids=lambda row: row["type"])
def test_residual_derivatives(row):
    fluid = td.load(BASE.replace(residual=[row]))
    (term,) = fluid.definition.residual
    for state in (at(fluid, *point) for point in POINTS):
        for order in ORDERS:
            wanted = scaled_derivative(lambda t, d: exact.residual_term(term, t, d), state, order)
            assert state.alphar(*order) == pytest.approx(wanted, rel=1e-11, abs=1e-14), order


@pytest.mark.parametrize("row", IDEAL, ids=lambda row: row["type"])
def test_ideal_derivatives(row):
    fluid = td.load(BASE.replace(ideal=[row, NO_OFFSET]))
    term = fluid.definition.ideal[0]

    def alpha0(tau, delta):
        return mp.log(delta / tau) + exact.ideal_term(term, tau, BASE.reducing.T)

    for state in (at(fluid, *point) for point in POINTS):
        for order in ORDERS:
            wanted = scaled_derivative(alpha0, state, order)
            assert state.alpha0(*order) == pytest.approx(wanted, rel=1e-12, abs=1e-13), order


@pytest.mark.parametrize(
    "row", [r for r in RESIDUAL if r.get("d") != 4.25], ids=lambda r: r["type"]
)
@mp.workdps(40)
def test_virial_coefficients_are_the_limits_at_zero_density(row):
    fluid = td.load(BASE.replace(residual=[row]))
    (term,) = fluid.definition.residual

    def coefficient(T, k):
        slope = mp.diff(lambda d: exact.residual_term(term, BASE.reducing.T / T, d), 0, k)
        return slope / mp.factorial(k - 1) / mp.mpf(BASE.reducing.rho_molar) ** k

    T = mp.mpf(400)
    wanted = [coefficient(T, k) for k in (1, 2, 3)]
    wanted += [mp.diff(lambda T, k=k: coefficient(T, k), T) for k in (1, 2)]
    assert fluid.virial(400) == pytest.approx([float(x) for x in wanted], rel=1e-12, abs=1e-30)


def test_a_fractional_power_of_density_leaves_higher_virials_undefined():
    fluid = td.load(BASE.replace(residual=[RESIDUAL[0], RESIDUAL[5] | {"d": 1.5}]))
    B, C, D, *_ = fluid.virial(BASE.reducing.T)
    assert B == pytest.approx(-2.2 / BASE.reducing.rho_molar)
    assert np.isnan([C, D]).all()


def test_exp_and_log_hold_over_the_range_of_doubles():
    fluid = td.load(BASE.replace(residual=[{"type": "polynomial", "n": 1, "t": 0, "d": 1}]))
    state = at(fluid, 1.0, np.geomspace(1e-270, 1e70, 5001))
    error = np.abs(state.alphar() / state.delta - 1)
    assert (error < 2.3e-16 * (1 + np.abs(np.log(state.delta)))).all()


@pytest.mark.parametrize("name", ["Water", "CO2"])
def test_non_analytic_terms_are_finite_at_the_critical_point(name):
    fluid = td.load(name)
    state = fluid.homogeneous(T=fluid.reducing.T, rho_molar=fluid.reducing.rho_molar)
    assert (state.tau, state.delta) == (1, 1)
    assert np.isfinite([state.h, state.s, state.cv, state.w]).all()
    assert state.p == pytest.approx({"Water": 22.064e6, "CO2": 7.3773e6}[name], rel=1e-6)
