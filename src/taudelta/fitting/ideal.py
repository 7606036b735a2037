"""The ideal-gas part: taking one over, and fitting Planck-Einstein terms to cp0."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import least_squares

from taudelta.definition import FluidDefinition
from taudelta.definition.ideal import (
    Cp0Constant,
    Cp0Power,
    IdealTerm,
    IntegrationConstants,
    PlanckEinstein,
    TauPower,
)
from taudelta.kernel import layout
from taudelta.kernel.equation import Equation
from taudelta.kernel.packing import Floats

# cp0/R of translation and rotation: a bent molecule, a linear one, an atom.
_RIGID = (4.0, 3.5, 2.5)
# How far ln(n) and ln(theta) are expected to lie from their first guess.
_SPREAD = 1.0


def ideal_terms(definition: FluidDefinition) -> list[IdealTerm]:
    """A fluid's cp0, in terms that do not depend on its reducing temperature or zero of h and s."""
    terms: list[IdealTerm] = []
    for term in definition.ideal:
        if isinstance(term, TauPower):
            c = -term.n * term.t * (term.t - 1) * definition.reducing.T**term.t
            terms.append(Cp0Power(c=c, t=-term.t))
        elif not isinstance(term, IntegrationConstants):
            terms.append(term)
    return terms


def ideal_cp(terms: Sequence[IdealTerm], T: Floats) -> Floats:
    """cp0 / R at T in K."""
    equation = Equation(1.0, 1.0, 1.0, [row for term in terms for row in term.pack(1.0)])
    return np.asarray(1 - equation.evaluate(layout.IDEAL_FOURTH, 1 / T, 1.0)[2])


def einstein(theta: Floats, T: Floats) -> tuple[Floats, Floats]:
    """u^2 e^u / (e^u - 1)^2 with u = theta / T, and its derivative by theta."""
    u = abs(theta) / T
    value = (u / np.expm1(-u)) ** 2 * np.exp(-u)
    return value, value * (2 - u / np.tanh(u / 2)) / theta


def fit_planck_einstein(T: Floats, cp0: Floats, uncertainty: Floats, count: int) -> list[IdealTerm]:
    """A constant and `count` terms through cp0 / R, whose absolute uncertainty is given.

    The terms are kept positive, so cp0 rises with T outside the data too. Where the data leave
    them open, they stay near an even spread over the usual temperatures of molecular vibration.
    """
    constant = next((c for c in _RIGID if (cp0 + 2 * uncertainty > c).all()), _RIGID[-1])
    theta = np.geomspace(500, 3500, count) if count > 1 else np.array([1000.0])
    shape = einstein(theta, T[:, None])[0].sum(axis=1)
    n = max(float((cp0 - constant).sum() / (shape.sum() + 1e-9)), 1e-6)
    guess = np.log(np.concatenate([np.full(count, n), theta]))

    def deviations(x: Floats, weights: Floats) -> Floats:
        n, theta = np.exp(x).reshape(2, -1)
        calculated = constant + einstein(theta, T[:, None])[0] @ n
        return np.concatenate([(calculated - cp0) * weights, (x - guess) / _SPREAD])

    def jacobian(x: Floats, weights: Floats) -> Floats:
        n, theta = np.exp(x).reshape(2, -1)
        value, slope = einstein(theta, T[:, None])
        by_logs = np.hstack([value * n, slope * theta * n]) * weights[:, None]
        return np.vstack([by_logs, np.eye(len(x)) / _SPREAD])

    x = guess
    # Calculated heat capacities are far smoother than they are accurate, and worth following.
    for sharpness in (1, 10, 100):
        weights = sharpness / uncertainty
        with np.errstate(all="ignore"):
            x = least_squares(deviations, x, jacobian, args=(weights,)).x
        if np.mean(deviations(x, weights)[: len(T)] ** 2) > 0.1:
            break
    modes = sorted(np.exp(x).reshape(2, -1).T.tolist(), key=lambda mode: mode[1])
    return [Cp0Constant(c=constant), *(PlanckEinstein(n=n, theta=theta) for n, theta in modes)]
