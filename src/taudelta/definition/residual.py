"""The terms of the residual Helmholtz energy alpha^r(tau, delta), which is dimensionless."""

import math
from typing import Annotated, Literal

from pydantic import Field

from taudelta.definition.base import NonNegative, Number, Part, Positive, about
from taudelta.families import Association, ResidualRow, Separable, Singular

Coefficient = Annotated[Number, about("The coefficient.")]
TauExponent = Annotated[Number, about("The exponent of tau.")]
DeltaExponent = Annotated[NonNegative, about("The exponent of delta.")]
Eta = Annotated[Number, about("The factor of (delta - epsilon)^2; usually positive.")]
Beta = Annotated[Number, about("The factor of (tau - gamma)^2; usually positive.")]
Gamma = Annotated[Number, about("The centre in tau.")]
Epsilon = Annotated[Number, about("The centre in delta.")]


class Polynomial(Part):
    """n tau^t delta^d"""

    type: Literal["polynomial"] = "polynomial"
    n: Coefficient
    t: TauExponent
    d: DeltaExponent

    def pack(self) -> ResidualRow:
        return Separable(self.n, self.t, self.d)


class Exponential(Part):
    """n tau^t delta^d exp(-g delta^l). A row with l = 0 in a paper is a `polynomial`."""

    type: Literal["exponential"] = "exponential"
    n: Coefficient
    t: TauExponent
    d: DeltaExponent
    l: Annotated[Positive, about("The exponent of delta in the exponential; also called e or c.")]
    g: Annotated[Number, about("The factor in the exponential.")] = 1.0

    def pack(self) -> ResidualRow:
        return Separable(self.n, self.t, self.d, g=self.g, l=self.l)


class Gaussian(Part):
    """n tau^t delta^d exp(-eta (delta - epsilon)^2 - beta (tau - gamma)^2)"""

    type: Literal["gaussian"] = "gaussian"
    n: Coefficient
    t: TauExponent
    d: DeltaExponent
    eta: Eta
    beta: Beta
    gamma: Gamma
    epsilon: Epsilon

    def pack(self) -> ResidualRow:
        return Separable(
            self.n,
            self.t,
            self.d,
            eta=self.eta,
            epsilon=self.epsilon,
            beta=self.beta,
            gamma=self.gamma,
        )


class Lemmon2005(Part):
    """n tau^t delta^d exp(-delta^l - tau^m). A part whose exponent, l or m, is 0 is left out."""

    type: Literal["lemmon_2005"] = "lemmon_2005"
    n: Coefficient
    t: TauExponent
    d: DeltaExponent
    l: NonNegative
    m: NonNegative

    def pack(self) -> ResidualRow:
        return Separable(
            self.n, self.t, self.d, g=float(self.l > 0), l=self.l, gt=float(self.m > 0), m=self.m
        )


class DoubleExponential(Part):
    """n tau^t delta^d exp(-gd delta^ld - gt tau^lt)"""

    type: Literal["double_exponential"] = "double_exponential"
    n: Coefficient
    t: TauExponent
    d: DeltaExponent
    gd: Number
    ld: Positive
    gt: Number
    lt: Positive

    def pack(self) -> ResidualRow:
        return Separable(self.n, self.t, self.d, g=self.gd, l=self.ld, gt=self.gt, m=self.lt)


class GaoB(Part):
    """n tau^t delta^d exp(-eta (delta - epsilon)^2 + 1 / (beta (tau - gamma)^2 + b))"""

    type: Literal["gao_b"] = "gao_b"
    n: Coefficient
    t: TauExponent
    d: DeltaExponent
    eta: Eta
    beta: Beta
    gamma: Gamma
    epsilon: Epsilon
    b: Positive

    def pack(self) -> ResidualRow:
        return Separable(
            self.n,
            self.t,
            self.d,
            eta=self.eta,
            epsilon=self.epsilon,
            gamma=self.gamma,
            bell=1.0,
            bell_width=self.beta,
            bell_offset=self.b,
        )


class NonAnalytic(Part):
    """n Delta^b delta exp(-C s - D (tau - 1)^2), where s = (delta - 1)^2,

    Delta = theta^2 + B s^a and theta = 1 - tau + A s^(1 / (2 beta)).
    """

    type: Literal["non_analytic"] = "non_analytic"
    n: Coefficient
    a: Positive
    b: Positive
    beta: Positive
    A: Number
    B: Positive
    C: NonNegative
    D: NonNegative

    def pack(self) -> ResidualRow:
        return Singular(self.n, self.a, self.b, self.beta, self.A, self.B, self.C, self.D)


class Associating(Part):
    """m a (ln X - X/2 + 1/2), where X = 2 / (1 + sqrt(1 + 4 Delta delta)),

    Delta = kappa_bar (exp(epsilon_bar tau) - 1) (1 - eta/2) / (1 - eta)^3 and eta = v_bar delta.
    """

    type: Literal["associating"] = "associating"
    a: Number
    m: Number
    epsilon_bar: Positive
    v_bar: NonNegative
    kappa_bar: Positive

    def pack(self) -> ResidualRow:
        return Association(self.m * self.a, self.epsilon_bar, self.v_bar, self.kappa_bar)


class Gerg(Part):
    """n tau^t delta^d exp(-eta (delta - epsilon)^2 - beta (delta - gamma))"""

    type: Literal["gerg"] = "gerg"
    n: Coefficient
    t: TauExponent
    d: DeltaExponent
    eta: Eta
    epsilon: Epsilon
    beta: Annotated[Number, about("The factor of (delta - gamma).")]
    gamma: Annotated[Number, about("An offset of delta, not of tau.")]

    def pack(self) -> ResidualRow:
        n = self.n * math.exp(min(self.beta * self.gamma, 700))
        return Separable(n, self.t, self.d, g=self.beta, l=1, eta=self.eta, epsilon=self.epsilon)


ResidualTerm = Annotated[
    Polynomial
    | Exponential
    | Gaussian
    | Lemmon2005
    | DoubleExponential
    | GaoB
    | NonAnalytic
    | Associating,
    Field(discriminator="type"),
]
