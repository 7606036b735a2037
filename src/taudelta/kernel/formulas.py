"""The formula of each family of terms. Derivatives follow from evaluating them on jets.

A `row` has the fields of the family's class in `taudelta.families`.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from taudelta.jets import Jet, Order, exp, is_zero


class Variables(NamedTuple):
    tau: Jet
    delta: Jet
    log_tau: Jet
    log_delta: Jet


def scaled_variables(
    tau: Any, delta: Any, log_tau: Any, log_delta: Any, orders: Sequence[Order]
) -> Variables:
    """tau (1 + x) and delta (1 + y).

    The coefficient (i, j) of a result, times i! j!, is then its scaled derivative
    tau^i delta^j d^(i+j) / (dtau^i ddelta^j), which stays finite at zero density.
    """
    x = Jet({(0, 0): 1.0, (1, 0): 1.0}, orders)
    y = Jet({(0, 0): 1.0, (0, 1): 1.0}, orders)
    return Variables(x * tau, y * delta, x.log().with_value(log_tau), y.log().with_value(log_delta))


def separable_exponent(row: Any, at: Variables, delta_to_l: Jet) -> Jet:
    """The logarithm of a separable term over n delta^d."""
    peak = (at.tau - row.gamma).squared()
    exponent = at.log_tau * row.t - peak * row.beta - (at.delta - row.epsilon).squared() * row.eta
    if not is_zero(row.gt):
        exponent -= (at.log_tau * row.m).exp() * row.gt
    if not is_zero(row.bell):
        exponent += (peak * row.bell_width + row.bell_offset).reciprocal() * row.bell
    return exponent - delta_to_l * row.g


def separable(row: Any, at: Variables, delta_to_l: Jet) -> Jet:
    exponent = separable_exponent(row, at, delta_to_l) + at.log_delta * row.d
    return exponent.exp_through(row.n * exp(exponent.value))


def singular(row: Any, tau_offset: Jet, delta_offset: Jet, delta: Jet) -> Jet:
    """The offsets are tau - 1 and delta - 1, and must not be exactly 0."""
    s = delta_offset.squared()
    log_s = s.log()
    theta = (log_s * (0.5 / row.beta)).exp() * row.A - tau_offset
    distance = theta.squared() + (log_s * row.a).exp() * row.B
    exponent = distance.log() * row.b - s * row.C - tau_offset.squared() * row.D
    return exponent.exp_through(row.n * exp(exponent.value)) * delta


def association(row: Any, at: Variables) -> Jet:
    packing = at.delta * row.volume
    free = (1 - packing).reciprocal()
    contact = (1 - packing * 0.5) * free * free * free
    strength = ((at.tau * row.epsilon).exp() - 1) * contact * row.kappa
    root = ((strength * at.delta * 4 + 1).log() * 0.5).exp()
    unbonded = (root + 1).reciprocal() * 2
    return (unbonded.log() - unbonded * 0.5 + 0.5) * row.n


def elementary(row: Any, at: Variables) -> Jet:
    return at.tau * row.linear + at.log_tau * (at.tau * row.tau_log + row.log) + row.constant


def power(row: Any, at: Variables) -> Jet:
    return (at.log_tau * row.t).exp() * row.n


def vibration(row: Any, at: Variables) -> Jet:
    return ((at.tau * -row.theta).exp() * row.d + row.c).log() * row.n
