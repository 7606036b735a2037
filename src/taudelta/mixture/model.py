"""The multi-fluid model (Kunz and Wagner, 2012), for components that are all present.

alpha^r = sum x_i alpha^r_i + sum x_i x_j F_ij alpha_ij, at tau = T_r(x) / T and delta = rho v_r(x).
alpha^0 = sum x_i (R_i / R) (alpha^0_i(T_i / T, rho v_i) + ln x_i).
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from taudelta.definition.blend import Pair
from taudelta.families import Elementary, IdealRow, Power, ResidualRow, Vibration
from taudelta.kernel.equation import Equation
from taudelta.kernel.packing import Floats
from taudelta.mixture.layout import GAS_CONSTANT


class Mixing(NamedTuple):
    """A pair's row of `layout`."""

    T_beta: float
    T_cross: float
    v_beta: float
    v_cross: float
    F: float
    function: int


class MixtureModel:
    """The pairs are in their gamma form. Mole fractions `x` have components on the last axis."""

    def __init__(
        self,
        equations: Sequence[Equation],
        molar_masses: Sequence[float],
        pairs: Mapping[tuple[int, int], Pair],
        departures: Mapping[str, Sequence[ResidualRow]],
    ) -> None:
        self.count = len(equations)
        self.molar_masses = np.array(molar_masses)
        self.temperatures = np.array([each.T_reducing for each in equations])
        self.volumes = self.molar_masses / [each.rho_reducing for each in equations]
        self.gas_ratios = self.molar_masses * [each.R for each in equations] / GAS_CONSTANT
        used = list(dict.fromkeys(pair.departure or "" for pair in pairs.values() if pair.F))
        # The components' equations, then the departure functions.
        self.functions = [*equations, *(Equation(1.0, 1.0, 1.0, departures[name]) for name in used)]
        places = {name: self.count + place for place, name in enumerate(used)}
        self.mixings = {
            (i, j): self._mixing(i, j, pairs[i, j], places.get(pairs[i, j].departure or "", 0))
            for i, j in combinations(range(self.count), 2)
        }

    def _mixing(self, i: int, j: int, pair: Pair, function: int) -> Mixing:
        (T_i, T_j), (v_i, v_j) = self.temperatures[[i, j]], self.volumes[[i, j]]
        T_cross = 2 * pair.beta_T * pair.gamma_T * math.sqrt(T_i * T_j)
        v_cross = pair.beta_v * pair.gamma_v * (math.cbrt(v_i) + math.cbrt(v_j)) ** 3 / 4
        return Mixing(pair.beta_T**2, T_cross, pair.beta_v**2, v_cross, pair.F, function)

    def reducing(self, x: Floats) -> tuple[Any, Any]:
        """T_r in K and v_r in m³/mol."""
        T, v = x**2 @ self.temperatures, x**2 @ self.volumes
        for (i, j), mixing in self.mixings.items():
            a, b = x[..., i] + 1e-300, x[..., j]
            T = T + mixing.T_cross * a * b * (a + b) / (mixing.T_beta * a + b)
            v = v + mixing.v_cross * a * b * (a + b) / (mixing.v_beta * a + b)
        return T, v

    def weights(self, x: Floats) -> Floats:
        """Of each of the `functions` in alpha^r, along the last axis."""
        weights = np.zeros((*x.shape[:-1], len(self.functions)))
        weights[..., : self.count] = x
        for (i, j), mixing in self.mixings.items():
            weights[..., mixing.function] += x[..., i] * x[..., j] * mixing.F
        return weights

    def mixing_constant(self, x: Floats) -> Any:
        """What alpha^0 holds beside the components' parts in tau, and the term in ln(delta)."""
        logs = np.log(np.maximum(x, 1e-300) * self.volumes / self.reducing(x)[1][..., None])
        return (x * logs) @ self.gas_ratios

    def merged(self, x: Floats) -> Equation:
        """At fixed composition the model is one equation."""
        T, v = map(float, self.reducing(x))
        molar_mass = float(x @ self.molar_masses)
        # Packing takes ln(tau) off, as it turns cp0 into cv0; here each component's own comes off.
        rows: list[IdealRow | ResidualRow] = [Elementary(float(self.mixing_constant(x)), log=1.0)]
        for function, weight in zip(self.functions, self.weights(x).tolist(), strict=True):
            residual = (row for row in function.rows if isinstance(row, ResidualRow))
            rows += [row._replace(n=row.n * weight) for row in residual]
        for function, weight in zip(self.functions, (x * self.gas_ratios).tolist(), strict=False):
            rows += _rescaled_ideal(function, function.T_reducing / T, weight)
        log_delta = float(x @ self.gas_ratios)
        return Equation(T, molar_mass / v, GAS_CONSTANT / molar_mass, rows, log_delta)


def _rescaled_ideal(equation: Equation, k: float, weight: float) -> Iterator[IdealRow]:
    """The weighted ideal part, as a function of a tau that is 1/k of its own."""
    for row in (Elementary(log=-1.0), *equation.rows):
        if isinstance(row, Elementary):
            constant = row.constant + row.log * math.log(k)
            linear = k * (row.linear + row.tau_log * math.log(k))
            yield Elementary(*(weight * n for n in (constant, linear, row.log, k * row.tau_log)))
        elif isinstance(row, Power):
            yield Power(weight * row.n * k**row.t, row.t)
        elif isinstance(row, Vibration):
            yield row._replace(n=weight * row.n, theta=row.theta * k)
