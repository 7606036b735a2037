"""The few mathematical families to which every kind of term reduces.

A term's `pack` returns rows of these. The kernel evaluates families, never kinds of term.
"""

from typing import NamedTuple

MAX_COMPONENTS = 30  # of a mixture


class Separable(NamedTuple):
    """n tau^t delta^d exp(f(delta) + k(tau)), where

    f = -g delta^l - eta (delta - epsilon)^2,
    k = -gt tau^m - beta (tau - gamma)^2 + bell / (bell_width (tau - gamma)^2 + bell_offset).
    """

    n: float
    t: float
    d: float
    g: float = 0.0
    l: float = 0.0
    eta: float = 0.0
    epsilon: float = 0.0
    beta: float = 0.0
    gamma: float = 0.0
    gt: float = 0.0
    m: float = 0.0
    bell: float = 0.0
    bell_width: float = 0.0
    bell_offset: float = 1.0


class Singular(NamedTuple):
    """The critical-region term of water and carbon dioxide; see `NonAnalytic`."""

    n: float
    a: float
    b: float
    beta: float
    A: float
    B: float
    C: float
    D: float


class Association(NamedTuple):
    """The hydrogen-bonding term; see `Associating`."""

    n: float
    epsilon: float
    volume: float
    kappa: float


class Elementary(NamedTuple):
    """constant + linear tau + log ln(tau) + tau_log tau ln(tau)."""

    constant: float = 0.0
    linear: float = 0.0
    log: float = 0.0
    tau_log: float = 0.0


class Power(NamedTuple):
    """n tau^t."""

    n: float
    t: float


class Vibration(NamedTuple):
    """n ln(c + d exp(-theta tau)), with theta > 0."""

    n: float
    theta: float
    c: float = 1.0
    d: float = -1.0


ResidualRow = Separable | Singular | Association
IdealRow = Elementary | Power | Vibration
