"""The equation's own critical point: the highest temperature with an unstable density."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from taudelta.errors import FluidFileError
from taudelta.kernel import layout
from taudelta.kernel.equation import Equation
from taudelta.kernel.packing import Floats

_TAUS = np.geomspace(0.4, 2.5, 62)
_DELTAS = np.linspace(0.25, 2.25, 201)


class Critical(NamedTuple):
    T: float
    delta: float


def stiffness(equation: Equation, tau: ArrayLike, delta: ArrayLike) -> Floats:
    """(dp/drho) / (R T), which is negative where a homogeneous fluid is unstable."""
    _, r01, r02, _ = equation.evaluate(layout.RESIDUAL_DELTA, tau, delta)
    return np.asarray(1 + 2 * r01 + r02)


def find_critical(equation: Equation) -> Critical:
    """Solve dp/drho = d2p/drho2 = 0, as the temperature whose softest density is neutral."""
    unstable = stiffness(equation, _TAUS[:, None], _DELTAS[::5]).min(axis=1) < 0
    onsets = np.flatnonzero(unstable[2:] & ~unstable[1:-1]) + 2
    for onset in sorted(onsets, key=lambda index: abs(np.log(_TAUS[index]))):
        hot, cold = _TAUS[onset - 2], _TAUS[onset]
        if _softest(equation, hot)[0] > 0:
            tau = _root(lambda tau: _softest(equation, tau)[0], hot, cold)
            least, delta = _softest(equation, tau)
            if abs(least) < 1e-9 and _DELTAS[0] < delta < _DELTAS[-1]:
                return Critical(equation.T_reducing / tau, delta)
    raise FluidFileError(
        "the equation has no critical point between "
        f"{equation.T_reducing / _TAUS[-1]:.5g} K and {equation.T_reducing / _TAUS[0]:.5g} K "
        "near its reducing density, so it describes no liquid and vapor; "
        'compare the signs and digits of the "residual" terms with the paper'
    )


def _softest(equation: Equation, tau: float) -> tuple[float, float]:
    """The least stiffness of an isotherm, and its delta."""

    def softening(delta: float) -> float:
        _, r01, r02, r03 = equation.evaluate_one(layout.RESIDUAL_DELTA, tau, delta)
        return -(2 * r01 + 4 * r02 + r03)

    _, r01, r02, r03 = equation.evaluate(layout.RESIDUAL_DELTA, tau, _DELTAS)
    falling = 2 * r01 + 4 * r02 + r03 < 0
    minima = np.flatnonzero(falling[:-1] & ~falling[1:])
    candidates = np.array(
        [*_DELTAS[[0, -1]], *(_root(softening, *_DELTAS[i : i + 2]) for i in minima)]
    )
    values = stiffness(equation, tau, candidates)
    return float(values.min()), float(candidates[values.argmin()])


def _root(function: Callable[[float], float], a: float, b: float) -> float:
    """A bracketed root to the last bit, by the Illinois rule. A first state must not load scipy."""
    a, b = float(a), float(b)
    fa, fb = function(a), function(b)
    for _ in range(200):
        if not (fa * fb < 0 and abs(b - a) > 2e-16 * abs(b)):
            break
        c = b - fb * (b - a) / (fb - fa)
        if c == b:
            break
        fc = function(c)
        a, fa = (b, fb) if fc * fb < 0 else (a, fa / 2)
        b, fb = c, fc
    return a if fa == 0 else b
