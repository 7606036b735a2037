import numpy as np
import pytest

import taudelta as td
from taudelta.analysis.curves import characteristic_curves, spinodals


@pytest.fixture(scope="module", params=["R1233zd(E)", "R1130(E)"])
def judged(request):
    """A fluid, and CoolProp's reduced slopes of p by rho and by T, and Z, along any curve."""
    coolprop = pytest.importorskip("CoolProp")
    state = coolprop.AbstractState("HEOS", request.param)
    state.specify_phase(coolprop.iphase_gas)
    fluid = td.load(request.param)

    def judge(curve):
        rows = []
        for T, rho in zip(curve.T, curve.rho / fluid.molar_mass, strict=True):
            state.update(coolprop.DmolarT_INPUTS, max(rho, 1e-12), T)
            R, rho = state.gas_constant(), state.rhomolar()
            by_rho = state.first_partial_deriv(coolprop.iP, coolprop.iDmolar, coolprop.iT)
            by_T = state.first_partial_deriv(coolprop.iP, coolprop.iT, coolprop.iDmolar)
            rows.append((by_rho / (R * T), by_T / (R * rho), state.p() / (rho * R * T)))
        return np.array(rows).T

    return fluid, judge


CONDITIONS = {
    "ideal": lambda by_rho, by_T, Z: Z - 1,
    "boyle": lambda by_rho, by_T, Z: by_rho - Z,
    "joule_thomson": lambda by_rho, by_T, Z: Z * (by_T / by_rho - 1),
    "joule_inversion": lambda by_rho, by_T, Z: by_T - Z,
}


@pytest.mark.parametrize("name", CONDITIONS)
def test_coolprop_finds_each_condition_met(judged, name):
    fluid, judge = judged
    curve = getattr(characteristic_curves(fluid), name)
    by_rho, by_T, Z = judge(curve)
    assert len(curve.T) > 50
    assert np.abs(CONDITIONS[name](by_rho, by_T, Z)).max() < 1e-8
    R = fluid.gas_constant / fluid.molar_mass
    assert curve.p == pytest.approx(Z * curve.rho * R * curve.T, rel=1e-8)


def test_coolprop_finds_the_spinodals_flat(judged):
    fluid, judge = judged
    for curve in spinodals(fluid):
        assert np.abs(judge(curve)[0]).max() < 1e-8
        assert curve.T[[0, -1]] == pytest.approx([fluid.critical.T, fluid.limits.T_min])


def test_curves_run_from_zero_density_to_saturation_or_the_lowest_temperature():
    fluid = td.load("R1233zd(E)")
    curves = characteristic_curves(fluid)
    assert [(curve.rho[0], curve.p[0]) for curve in curves] == [(0, 0)] * 4
    at = fluid.virial([curve.T[0] for curve in curves])
    assert at.B[:2] == pytest.approx(0, abs=1e-14)
    assert at.B[2] == pytest.approx(curves.joule_thomson.T[0] * at.dB_dT[2], rel=1e-10)
    assert at.dB_dT[3] == pytest.approx(0, abs=1e-17)
    for curve in (curves.boyle, curves.joule_thomson):
        assert curve.rho[-1] == pytest.approx(fluid.state(T=curve.T[-1], Q=0).rho)
    for curve in (curves.ideal, curves.joule_inversion):
        assert curve.T[-1] == pytest.approx(fluid.limits.T_min)


def test_a_curve_that_the_equation_lacks_is_empty():
    fluid = td.load("R134a")
    assert (fluid.virial(np.geomspace(400, 70_000)).dB_dT > 0).all()
    assert characteristic_curves(fluid).joule_inversion.T.size == 0


def test_an_equation_with_no_critical_point_has_empty_curves_and_no_spinodals():
    definition = td.load("R1233zd(E)").definition
    repulsive = td.load(definition.replace(residual=definition.residual[:1]))
    assert [curve.T.size for curve in characteristic_curves(repulsive)] == [0] * 4
    with pytest.raises(td.FluidFileError, match="no critical point"):
        spinodals(repulsive)


@pytest.mark.parametrize("name", ["helium", "water", "CO2", "nitrogen", "methanol", "R407C", "D5"])
def test_all_between_saturation_and_spinodal_is_metastable(name):
    fluid = td.load(name)
    for Q, curve in enumerate(spinodals(fluid)):
        below = 0.98 * fluid.critical.T > curve.T
        T, rho = curve.T[below], curve.rho[below]
        between = np.linspace(fluid.state(T=T, Q=Q).rho, rho, 50, endpoint=False)
        assert T.size > 5
        assert (fluid.homogeneous(T=T, rho=between).isothermal_compressibility > 0).all()
        assert np.abs(np.diff(curve.rho)).max() < 0.1 * fluid.critical.rho
