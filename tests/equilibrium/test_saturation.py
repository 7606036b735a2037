import CoolProp.CoolProp as CP
import numpy as np
import pytest

import taudelta as td
from paths import MINIMAL
from tools.validation import exact

BLENDS = ["Air", "R404A", "R407C", "R410A", "R507A", "SES36"]
# Beside the papers': non-analytic, Gao, flat-topped, noisy, and with two loops near Tc.
EQUATIONS = [
    "R1233zd(E)", "R1224yd(Z)", "R1130(E)", "R1233zd(E)@budiarto-2022", "R1234ze(E)@mclinden-2010",
    "R1234ze(E)@mclinden-2010-amended", "CO2", "Ammonia", "DimethylCarbonate", "R22", "Chlorine",
]  # fmt: skip


def saturated(fluid, T):
    liquid, vapor = (fluid.state(T=T, Q=Q) for Q in (0, 1))
    return np.array([liquid.p, liquid.rho_molar, vapor.rho_molar])


@pytest.mark.filterwarnings("ignore::taudelta.RangeWarning")
@pytest.mark.parametrize("name", EQUATIONS)
def test_saturation_is_the_maxwell_solution(name):
    fluid = td.load(name)
    Tc = fluid.critical.T
    for T in [*np.linspace(fluid.limits.T_min, 0.999 * Tc, 6), Tc * (1 - 3e-5), Tc * (1 - 1e-6)]:
        ours = saturated(fluid, T)
        tolerance = 1e-9 if T <= 0.999 * Tc else 1e-5
        assert ours == pytest.approx(
            exact.saturation(fluid.definition, T, *ours[1:]), rel=tolerance, abs=0
        )


def test_coefficients_are_enough():
    bare, bundled = td.load(MINIMAL), td.load("R1224yd(Z)")
    assert bare.definition.ancillaries is None
    T = np.linspace(157.8, 428.68, 200)
    np.testing.assert_allclose(saturated(bare, T), saturated(bundled, T), rtol=1e-12)
    np.testing.assert_allclose(bare.state(T=T, Q=0.3).h, bundled.state(T=T, Q=0.3).h, rtol=1e-8)


@pytest.mark.parametrize("name", ["MD4M@colonna-2006", "Chlorine"])
def test_where_an_isotherm_has_two_loops_the_dome_spans_both(name):
    fluid = td.load(name)
    wet = fluid.state(T=fluid.critical.T * (1 - 1.6e-6), Q=0.5)
    outside = np.concatenate(
        [wet.liquid.rho * np.linspace(1, 1.2), wet.vapor.rho * np.linspace(0.8, 1)]
    )
    assert (fluid.homogeneous(T=wet.T, rho=outside).isothermal_compressibility > 0).all()


def test_the_dome_closes_at_the_critical_point():
    fluid = td.load("R32")
    critical = fluid.critical
    assert critical.phase == "critical_point"
    for inputs in (
        {"T": critical.T, "Q": 0.3},
        {"p": critical.p, "Q": 1},
        {"T": critical.T, "p": critical.p},
    ):
        assert fluid.state(**inputs).rho == pytest.approx(critical.rho, rel=1e-9)
    assert critical.cp > 1e12


@pytest.mark.parametrize("name", BLENDS)
def test_a_blend_follows_its_bubble_and_dew_curves(name):
    fluid = td.load(name)
    T = np.linspace(fluid.limits.T_min, 0.99 * fluid.critical.T, 15)
    for Q in (0, 1):
        state = fluid.state(T=T, Q=Q)
        np.testing.assert_allclose(state.p, CP.PropsSI("P", "T", T, "Q", Q, name), rtol=1e-10)
        np.testing.assert_allclose(state.rho, CP.PropsSI("D", "T", T, "Q", Q, name), rtol=1e-7)
    p = fluid.state(T=T[1:], Q=1).p
    wet = fluid.state(p=p, Q=0.4)
    np.testing.assert_allclose(
        [wet.T, wet.h], CP.PropsSI(["T", "H"], "P", p, "Q", 0.4, name).T, rtol=1e-6
    )


def test_a_blend_has_a_glide():
    fluid = td.load("R407C")
    wet = fluid.state(p=5e5, Q=0.25)
    assert wet.vapor.T - wet.liquid.T > 5
    assert fluid.state(T=wet.T, p=5e5).Q == pytest.approx(0.25)
    assert fluid.critical.T == 359.345
    with pytest.warns(td.RangeWarning, match="bubble and dew curves are approximate"):
        fluid.state(T=359.2, Q=0)


def test_an_equation_without_a_critical_point_says_so(tmp_path):
    path = tmp_path / "repulsive.json"
    text = MINIMAL.read_text()
    path.write_text(
        text[: text.index('"residual"')]
        + '"residual": [{"type": "polynomial", "n": 1, "t": 1, "d": 1}]}'
    )
    with pytest.raises(td.FluidFileError, match=r"repulsive\.json.*no critical point.*signs"):
        td.load(path).state(T=300, p=1e5)


@pytest.mark.parametrize("change", [{"t": 1e308}, {"n": 1e300}, {"d": 5000}])
def test_absurd_coefficients_end_in_an_error(change):
    definition = td.load(MINIMAL).definition
    first, *rest = definition.residual
    with pytest.raises(td.FluidFileError):
        td.load(definition.replace(residual=[first.model_copy(update=change), *rest])).state(
            T=300, Q=0
        )
