"""How the derivatives of alpha^r change with the terms' numbers, at fixed tau and delta."""

import math

import numpy as np

from taudelta._caching import once
from taudelta.families import Separable
from taudelta.fitting.candidate import TERM_FIELDS, Candidate, Selection
from taudelta.jets import Jet, Order
from taudelta.kernel import formulas, layout
from taudelta.kernel.equation import Equation
from taudelta.kernel.packing import Floats

_TAU_ORDERS = tuple((i, 0) for i in range(3))
_DELTA_ORDERS = tuple((0, j) for j in range(4))


class Sensitivity:
    """A separable term is n F(tau) G(delta), and each of its numbers is in only one factor.

    So the kernel's formula is expanded in each variable alone, which is far less work than both.
    """

    def __init__(
        self, candidate: Candidate, selection: Selection, tau: Floats, delta: Floats
    ) -> None:
        self._selection, self._tau, self._delta = selection, tau, delta
        self._others = {
            place: Equation(1.0, 1.0, 1.0, [row._replace(n=1.0)])
            for place, row in enumerate(candidate.rows)
            if not isinstance(row, Separable)
        }
        rows = [r if isinstance(r, Separable) else Separable(0, 0, 0) for r in candidate.rows]
        # The formulas skip a part whose factor is the plain number 0.
        self._row = Separable(*(c if c.any() else 0.0 for c in np.array(rows, dtype=float).T))
        self._gradients: dict[Order, Floats] = {}

    def __call__(self, i: int, j: int) -> Floats:
        """[point, parameter] for the scaled derivative of order i < 3 in tau and j < 4 in delta."""
        if (i, j) not in self._gradients:
            blocks = [self._block(field, i, j) for field in self._selection]
            self._gradients[i, j] = np.concatenate(blocks, axis=1)
        return self._gradients[i, j]

    def _block(self, field: str, i: int, j: int) -> Floats:
        places = self._selection[field]
        if field not in TERM_FIELDS:
            return np.zeros((len(self._tau), len(places)))
        size, by_tau, by_delta = self._factors
        block = size * (math.factorial(i) * math.factorial(j))
        block = block * by_tau.get(field, by_tau["n"])[i, 0]
        block = block * by_delta.get(field, by_delta["n"])[0, j]
        if field != "n":
            return (block * self._row.n)[:, places]
        for place, equation in self._others.items():
            derivatives = equation.evaluate(layout.RESIDUAL_FOURTH, self._tau, self._delta)
            block[:, place] = derivatives[layout.FOURTH_ORDER.index((i, j))]
        return block[:, places]

    @once
    def _factors(self) -> tuple[Floats, dict[str, Jet], dict[str, Jet]]:
        """Each term over n; and F and G over their values, and those derived by each field."""
        row = self._row
        at, exponent = self._expanded(_TAU_ORDERS)
        F, peak = exponent.exp_through(1.0), at.tau - row.gamma
        size = np.exp(exponent.value)
        width: Jet = Jet({(0, 0): row.beta}, _TAU_ORDERS)
        squared = peak.squared()
        if np.any(row.bell):  # Gao's term has its gamma in this fraction.
            slope = (squared * row.bell_width + row.bell_offset).reciprocal().squared() * row.bell
            width += slope * row.bell_width
        by_tau = {
            "n": F,
            "t": F * at.log_tau,
            "beta": -(F * squared),
            "gamma": F * peak * width * 2.0,
        }

        at, exponent = self._expanded(_DELTA_ORDERS)
        G, offset = exponent.exp_through(1.0), at.delta - row.epsilon
        shifted = G * offset
        by_delta = {"n": G, "eta": -(shifted * offset), "epsilon": shifted * (2 * row.eta)}
        return size, by_tau, by_delta

    def _expanded(self, orders: tuple[Order, ...]) -> tuple[formulas.Variables, Jet]:
        tau, delta = self._tau[:, None], self._delta[:, None]
        at = formulas.scaled_variables(tau, delta, np.log(tau), np.log(delta), orders)
        delta_to_l = (at.log_delta * self._row.l).exp()
        exponent = formulas.separable_exponent(self._row, at, delta_to_l)
        return at, exponent + at.log_delta * self._row.d
