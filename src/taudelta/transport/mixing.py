"""A mixture's viscosity and conductivity, by residual entropy scaling with no binary parameter."""

from collections.abc import Sequence
from typing import Any

from taudelta.definition.transport import Enhancement
from taudelta.transport.conditions import Conditions
from taudelta.transport.models import (
    Critical,
    Substance,
    enhancement,
    positive,
    scaled_residual,
    scaling_coefficients,
)
from taudelta.transport.symbols import Value, poly, sqrt

_AVERAGED = ("xi0", "Gamma", "qD_inverse", "T_ref")


def mixed(
    name: str,
    at: Conditions,
    x: Sequence[Value],
    substances: Sequence[Substance],
    models: Sequence[Any],
    viscosity: Value = None,
) -> Value:
    """`models` are those of entropy scaling. The conductivity needs the mixture's `viscosity`."""

    def mean(values: Any) -> Value:
        return sum(share * value for share, value in zip(x, values, strict=True))

    masses = [substance.molar_mass for substance in substances]
    gases = [positive(poly(at.T, model.dilute)) for model in models]
    dilute = mean(
        gas / mean(_wilke(gas, mass, *other) for other in zip(gases, masses, strict=True))
        for gas, mass in zip(gases, masses, strict=True)
    )
    columns = zip(*(scaling_coefficients(name, model) for model in models), strict=True)
    coefficients = [mean(column) for column in columns]
    if name == "viscosity":
        return positive(dilute + scaled_residual(name, at, at.M, coefficients))
    M = (mean(mass**1.5 for mass in masses) / at.M) ** 2
    points = [substance.critical for substance in substances]
    volume = mean(1 / point.rho_molar for point in points)
    critical = Critical(None, mean(point.p for point in points), 1 / volume)
    averages = {key: mean(getattr(model.enhancement, key) for model in models) for key in _AVERAGED}
    near_critical = enhancement(at, Enhancement.model_construct(**averages), critical, viscosity)
    return positive(dilute + scaled_residual(name, at, M, coefficients) + near_critical)


def _wilke(value: Value, mass: float, other: Value, other_mass: float) -> Value:
    """phi_ij of Wilke's rule (1950)."""
    top = (1 + sqrt(value / other) * (other_mass / mass) ** 0.25) ** 2
    return top / (8 * (1 + mass / other_mass)) ** 0.5
