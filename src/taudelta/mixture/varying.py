"""The equation of phases whose composition differs from point to point."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from taudelta.kernel import layout
from taudelta.kernel.equation import Equation
from taudelta.kernel.packing import Floats
from taudelta.mixture.layout import GAS_CONSTANT
from taudelta.mixture.model import MixtureModel


class VaryingEquation(Equation):
    """Its scales have the shape of the points. It evaluates the model function by function."""

    def __init__(self, model: MixtureModel, x: Floats, offset: tuple[Any, Any] = (0, 0)) -> None:
        self.model, self.x, self.offset = model, x, offset
        molar_mass, (T, v) = x @ model.molar_masses, model.reducing(x)
        scales = T, molar_mass / v, GAS_CONSTANT / molar_mass, x @ model.gas_ratios
        plain: Any = map(float, scales) if x.ndim == 1 else scales
        self.T_reducing, self.rho_reducing, self.R, self.log_delta = plain

    def __reduce__(self) -> tuple[Any, ...]:
        return VaryingEquation, (self.model, self.x, self.offset)

    def with_offset(self, a1: Any, a2: Any) -> Equation:
        return VaryingEquation(self.model, self.x, (a1, a2))

    def evaluate_one(self, what: int, x: float, y: float) -> list[float]:
        return list(self.evaluate(what, x, y).tolist())

    @np.errstate(all="ignore")
    def evaluate(self, what: int, x: ArrayLike, y: ArrayLike) -> Floats:
        x, y = np.broadcast_arrays(x, y, self.T_reducing)[:2]
        if what == layout.IDEAL_FOURTH:
            return self._ideal(x)
        if what in (layout.P_H_S, layout.CV_CP_W):
            return self._properties(what, x, y)
        weights = np.moveaxis(self.model.weights(self.x), -1, 0)
        parts = zip(self.model.functions, weights, strict=True)
        return np.sum(
            [function.evaluate(what, x, y) * weight for function, weight in parts], axis=0
        )

    def _ideal(self, tau: Floats) -> Floats:
        total = np.zeros((len(layout.TAU_ORDERS), *tau.shape))
        for index, ratio in enumerate(self.model.gas_ratios):
            own_tau = tau * self.model.temperatures[index] / self.T_reducing
            own = self.model.functions[index].evaluate(layout.IDEAL_FOURTH, own_tau, 1.0)
            total += own * ratio * self.x[..., index]
        total[0] += self.model.mixing_constant(self.x) + self.offset[0]
        total[:2] += self.offset[1] * tau
        return total

    def _properties(self, what: int, T: Floats, rho: Floats) -> Floats:
        tau, delta, R = self.T_reducing / T, rho / self.rho_reducing, self.R
        r00, r01, r10, r02, r11, r20 = self.evaluate(layout.RESIDUAL_SECOND, tau, delta)
        i00, i10, i20, *_ = self._ideal(tau)
        if what == layout.P_H_S:
            s = R * (r10 + i10 - r00 - i00 - self.log_delta * np.log(delta))
            return np.array([rho * R * T * (1 + r01), R * T * (r10 + i10 + 1 + r01), s])
        cv, stiffness, coupling = -(r20 + i20), 1 + 2 * r01 + r02, (1 + r01 - r11) ** 2
        w = np.sqrt(R * T * (stiffness + coupling / cv))
        return np.array([R * cv, R * (cv + coupling / stiffness), w])
