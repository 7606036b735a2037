"""The terms of the ideal-gas Helmholtz energy: alpha^0 = ln(delta) - ln(tau) + their sum.

The -ln(tau) turns cp into cv, so each term is a contribution to cp0/R, as papers print it.
"""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from taudelta.definition.base import Number, Part, Positive, about
from taudelta.families import Elementary, IdealRow, Power, Vibration


class Cp0Constant(Part):
    """cp0/R = c, which is c ln(tau) in alpha^0."""

    type: Literal["cp0_constant"] = "cp0_constant"
    c: Number

    def pack(self, T_reducing: float) -> list[IdealRow]:
        return [Elementary(log=self.c)]


class Cp0Power(Part):
    """cp0/R = c T^t with T in K, which is -c T^t / (t (t + 1)) in alpha^0.

    For t = 0 that is c ln(tau), and for t = -1 it is -c ln(tau) / T.
    """

    type: Literal["cp0_power"] = "cp0_power"
    c: Number
    t: Annotated[Number, Field(ge=-50, le=50)]

    def pack(self, T_reducing: float) -> list[IdealRow]:
        if self.t == 0:
            return [Elementary(log=self.c)]
        if self.t == -1:
            return [Elementary(tau_log=-self.c / T_reducing)]
        return [Power(-self.c * T_reducing**self.t / (self.t * (self.t + 1)), -self.t)]


class TauPower(Part):
    """n tau^t in alpha^0, which is cp0/R = -n t (t - 1) tau^t."""

    type: Literal["tau_power"] = "tau_power"
    n: Number
    t: Number

    def pack(self, T_reducing: float) -> list[IdealRow]:
        return [Power(self.n, self.t)]


class PlanckEinstein(Part):
    """cp0/R = n u^2 e^u / (e^u - 1)^2 with u = theta/T and theta in K,

    which is n ln(1 - exp(-u)) in alpha^0.
    """

    type: Literal["planck_einstein"] = "planck_einstein"
    n: Number
    theta: Annotated[Positive, about("In K; multiply a reduced value by the reducing T.")]

    def pack(self, T_reducing: float) -> list[IdealRow]:
        return [Vibration(self.n, self.theta / T_reducing)]


class PlanckEinsteinGeneral(Part):
    """n ln(c + d exp(theta/T)) in alpha^0, with theta in K and of either sign."""

    type: Literal["planck_einstein_general"] = "planck_einstein_general"
    n: Number
    theta: Annotated[Number, about("In K.")]
    c: Number
    d: Number

    @model_validator(mode="after")
    def _has_a_logarithm(self) -> Self:
        dominant = self.d if self.theta > 0 else self.c
        if self.theta == 0 or dominant <= 0 or self.c + self.d < 0:
            raise ValueError("c + d exp(theta/T) must be positive at every T, and theta not 0")
        return self

    def pack(self, T_reducing: float) -> list[IdealRow]:
        theta = self.theta / T_reducing
        if theta < 0:
            return [Vibration(self.n, -theta, self.c, self.d)]
        # The growing exponential is factored out, because it overflows at low temperature.
        return [Elementary(linear=self.n * theta), Vibration(self.n, theta, self.d, self.c)]


class Sinh(Part):
    """cp0/R = n (u / sinh u)^2 with u = theta/T and theta in K: n ln(sinh u) in alpha^0."""

    type: Literal["sinh"] = "sinh"
    n: Number
    theta: Annotated[Positive, about("In K; multiply a reduced value by the reducing T.")]

    def pack(self, T_reducing: float) -> list[IdealRow]:
        return _log_hyperbolic(self.n, self.theta / T_reducing, sign=-1.0)


class Cosh(Part):
    """cp0/R = n (u / cosh u)^2 with u = theta/T and theta in K: -n ln(cosh u) in alpha^0."""

    type: Literal["cosh"] = "cosh"
    n: Number
    theta: Annotated[Positive, about("In K; multiply a reduced value by the reducing T.")]

    def pack(self, T_reducing: float) -> list[IdealRow]:
        return _log_hyperbolic(-self.n, self.theta / T_reducing, sign=1.0)


class IntegrationConstants(Part):
    """a1 + a2 tau in alpha^0. They set the zero of entropy and enthalpy, and nothing else."""

    type: Literal["integration_constants"] = "integration_constants"
    a1: Number
    a2: Number

    def pack(self, T_reducing: float) -> list[IdealRow]:
        return [Elementary(constant=self.a1, linear=self.a2)]


def _log_hyperbolic(n: float, theta: float, sign: float) -> list[IdealRow]:
    """The rows of n ln((exp(theta tau) + sign exp(-theta tau)) / 2)."""
    return [
        Elementary(constant=-n * math.log(2), linear=n * theta),
        Vibration(n, 2 * theta, 1.0, sign),
    ]


IdealTerm = Annotated[
    Cp0Constant
    | Cp0Power
    | TauPower
    | PlanckEinstein
    | PlanckEinsteinGeneral
    | Sinh
    | Cosh
    | IntegrationConstants,
    Field(discriminator="type"),
]
