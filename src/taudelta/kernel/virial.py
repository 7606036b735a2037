"""Virial coefficients as exact limits: the Taylor series of alpha^r about zero density."""

import numpy as np

from taudelta.families import Association, Separable, Singular
from taudelta.jets import Jet
from taudelta.kernel import formulas
from taudelta.kernel.equation import Equation
from taudelta.kernel.formulas import Variables
from taudelta.kernel.packing import Floats

_HIGHEST = 3
_ORDERS = tuple((i, j) for i in range(2) for j in range(_HIGHEST + 1))


def virial_series(equation: Equation, tau: Floats) -> Floats:
    """[i, k]: (tau d/dtau)^i of the coefficient of delta^(k+1) in Z, for i < 2 and k < 3.

    A coefficient that does not exist, because a fractional power of delta precedes it, is NaN.
    """
    tau_jet = Jet({(0, 0): tau, (1, 0): tau}, _ORDERS)
    delta = Jet({(0, 1): 1.0}, _ORDERS)
    at = Variables(tau_jet, delta, tau_jet.log(), log_delta=Jet({}, _ORDERS))
    total = Jet({}, _ORDERS)
    analytic_below = np.inf
    for row in equation.rows:
        if isinstance(row, Separable) and row.n != 0:
            exponent = formulas.separable_exponent(row, at, _whole_power(row.l))
            total += exponent.exp() * _whole_power(row.d) * row.n
            if row.d % 1 or row.l % 1:
                analytic_below = min(analytic_below, row.d if row.d % 1 else row.d + row.l)
        elif isinstance(row, Singular):
            total += formulas.singular(row, tau_jet - 1.0, delta - 1.0, delta)
        elif isinstance(row, Association):
            total += formulas.association(row, at)
    series = np.full((2, _HIGHEST, *tau.shape), np.nan)
    for i, j in _ORDERS:
        if 0 < j < analytic_below:
            series[i, j - 1] = j * total[i, j]
    return series


def _whole_power(exponent: float) -> Jet:
    """delta^exponent; nothing if that is fractional, since it then adds to no lower order."""
    return Jet({} if exponent % 1 else {(0, int(exponent)): 1.0}, _ORDERS)
