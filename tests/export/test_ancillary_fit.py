import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import taudelta as td
from taudelta.export.ancillary_fit import fit_ancillaries


@pytest.mark.parametrize("name", ["R134a", "n-Propane", "Water", "Helium"])
def test_fitted_curves_follow_coolprops_saturation(name):
    fluid = td.load(name)
    curves = fit_ancillaries(fluid)
    T = np.linspace(fluid.limits.T_min + 1e-6, 0.99 * fluid.critical.T, 77)
    p = PropsSI("P", "T", T, "Dmolar|gas", PropsSI("Dmolar", "T", T, "Q", 1, name), name)
    assert curves.p(T) == pytest.approx(p, rel=5e-4, abs=0)
    for Q, curve in enumerate((curves.rho_liquid, curves.rho_vapor)):
        assert curve(T) == pytest.approx(PropsSI("Dmolar", "T", T, "Q", Q, name), rel=5e-3, abs=0)


def test_a_blend_keeps_its_pressures():
    fluid = td.load("R407C")
    curves, given = fit_ancillaries(fluid), fluid.definition.ancillaries
    assert (curves.p, curves.p_bubble, curves.p_dew) == (None, given.p_bubble, given.p_dew)
    assert curves.rho_vapor(280) == pytest.approx(
        PropsSI("Dmolar", "T", 280, "Q", 1, "R407C"), 5e-3
    )
