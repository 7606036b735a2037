"""Models for substances that have none."""

from typing import Any, NamedTuple

import numpy as np

from taudelta.definition.transport import (
    AVOGADRO,
    BOLTZMANN,
    ConductivityFormula,
    Enhancement,
    ScaledConductivity,
    ScaledViscosity,
    ViscosityFormula,
)
from taudelta.errors import StateError
from taudelta.kernel.packing import Floats
from taudelta.transport.models import SCALING_POWERS, Critical, scaling_unit

METHOD = "entropy scaling from the equation alone"
ERRORS = {
    "viscosity": "typically 10 to 20 % off in the liquid, at times 45 %, and 5 % in the gas",
    "conductivity": "typically 6 % off, at times 15 %, and 30 % for polar or quantum liquids",
}


def _typical_enhancement(critical: Critical) -> Enhancement:
    return Enhancement(
        xi0=1.94e-10, Gamma=0.0496, qD_inverse=5e-10, T_ref=1.5 * critical.T, R0=1.03
    )


def from_equation(name: str, critical: Critical, acentric: float, s_critical: float) -> Any:
    """Fitted to reference correlations of 40 fluids. `s_critical` is -s_residual / R there.

    It is undefined beyond s = 9, where it can be out by a factor of 80.
    """
    caution = f"it is estimated by {METHOD}, which is {ERRORS[name]}"
    scales = (
        "s = max(-s_residual_molar/R, 1e-15)",
        f"k = {BOLTZMANN}; m = M/{AVOGADRO}",
        f"unit = if(s <= 9, (rho_molar*{AVOGADRO}/s)^(2/3)*sqrt(m*k*T), undefined)",
    )
    gas = (
        f"x = T*1.2593/{critical.T}; sigma = 8.09/{critical.rho_molar}^(1/3)",
        "Omega = 1.16145*x^-0.14874 + 0.52487*exp(-0.7732*x) + 2.16178*exp(-2.43787*x)",
        f"gas = (1 - 0.24*{acentric})*26.692e-9*sqrt(1000*M*T)/(sigma^2*Omega)",
    )
    if name == "viscosity":
        dense = f"x = s/{s_critical}^0.592", "unit*expm1(0.609*x^2/(1 + 0.752*x))"
        return ViscosityFormula(dilute=(*gas, "gas"), residual=(*scales, *dense), caution=caution)
    return ConductivityFormula(
        dilute=(*gas, "gas/M*(1.316*(cp0_molar - 2.5*R) + 3.75*R)"),
        residual=(*scales, "unit*k/m*(0.653*s + 1.31*s^2)"),
        enhancement=_typical_enhancement(critical),
        caution=caution,
    )


class Samples(NamedTuple):
    """Of a model: its dilute gas, and the `excess` over that."""

    T: Floats
    rho_molar: Floats
    s: Floats
    dilute: Floats
    excess: Floats


def scaled_like(name: str, critical: Critical, M: float, samples: Samples, origin: str) -> Any:
    """The entropy scaling that comes closest to another model, for blends."""
    T, rho_molar, s, dilute, excess = np.array(samples)[:, np.isfinite(samples).all(axis=0)]
    reduced = excess / scaling_unit(name, T, rho_molar, M, s)
    wanted = np.log1p(np.maximum(reduced, -0.9)) if name == "viscosity" else reduced
    if T.size < 10:
        raise StateError("a component's model has too few states to fit entropy scaling to it")
    fields: dict[str, Any] = {
        "dilute": np.polynomial.Polynomial.fit(T, dilute, 2).convert().coef.tolist(),
        "n": np.linalg.lstsq(s[:, None] ** SCALING_POWERS[name], wanted, rcond=None)[0].tolist(),
        "caution": f"the coefficients for blends are fitted to {origin}",
    }
    if name == "viscosity":
        return ScaledViscosity(**fields)
    return ScaledConductivity(**fields, enhancement=_typical_enhancement(critical))
