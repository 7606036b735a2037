"""What a transport model may know of the state, as symbols, in molar SI."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from taudelta.definition.formula import STATE_VARIABLES
from taudelta.kernel.equation import Equation
from taudelta.transport.symbols import Value, apply

_VIRIAL_DELTA = 1e-20


class Weighted(NamedTuple):
    weight: Value
    equation: Equation


class Conditions(NamedTuple):
    """alpha^r sums equations at the same tau and delta, and alpha^0 at the same T."""

    T: Value
    rho_molar: Value
    M: Value
    R: Value
    T_reducing: Value
    rho_molar_reducing: Value
    residual: Sequence[Weighted]
    ideal: Sequence[Weighted]

    @classmethod
    def of(cls, equation: Equation, M: float, T: Value, rho_molar: Value) -> "Conditions":
        whole = [Weighted(1.0, equation)]
        scales = equation.T_reducing, equation.rho_reducing / M
        return cls(T, rho_molar, M, equation.R * M, *scales, whole, whole)

    def evaluated(self, what: str, equation: Equation) -> Value:
        tau, delta = apply("/", self.T_reducing, self.T), self.rho_molar / self.rho_molar_reducing
        return apply(what, equation, tau, delta)

    def _scaled_derivative(self, index: int) -> Value:
        """Of A_00, A_01, A_10, A_02, A_11 and A_20."""
        return sum(
            weight * apply("output", self.evaluated("residual", equation), index)
            for weight, equation in self.residual
        )

    @property
    def rho(self) -> Value:
        return self.rho_molar * self.M

    @property
    def p(self) -> Value:
        return self.rho_molar * self.R * self.T * (1 + self._scaled_derivative(1))

    @property
    def s_residual_molar(self) -> Value:
        return self.R * (self._scaled_derivative(2) - self._scaled_derivative(0))

    @property
    def dp_dT(self) -> Value:
        A = self._scaled_derivative
        return self.rho_molar * self.R * (1 + A(1) - A(4))

    @property
    def dp_drho_molar(self) -> Value:
        A = self._scaled_derivative
        return self.R * self.T * (1 + 2 * A(1) + A(3))

    def dp_drho_molar_at(self, T: Value) -> Value:
        other = self._replace(T=T)
        stiffness = sum(w * other.evaluated("stiffness", each) for w, each in self.residual)
        return self.R * T * (1 + stiffness)

    @property
    def cp0_molar(self) -> Value:
        cv0 = sum(w * apply("cv0", each, each.T_reducing / self.T) for w, each in self.ideal)
        return self.R * (1 + cv0)

    @property
    def cv_molar(self) -> Value:
        return self.cp0_molar - self.R * (1 + self._scaled_derivative(5))

    @property
    def cp_molar(self) -> Value:
        return self.cv_molar + self.T * (self.dp_dT / self.rho_molar) ** 2 / self.dp_drho_molar

    def _virial(self, index: int) -> Value:
        rho = _VIRIAL_DELTA * self.rho_molar_reducing
        return Conditions._scaled_derivative(self._replace(rho_molar=rho), index) / rho

    @property
    def B(self) -> Value:
        return self._virial(1)

    @property
    def dB_dT(self) -> Value:
        return -self._virial(4) / self.T

    def variables(self) -> dict[str, Callable[..., Any]]:
        """For `symbols.trace`."""
        readers = {name: partial(getattr, self, name) for name in STATE_VARIABLES}
        return {**readers, "dp_drho_molar_at": self.dp_drho_molar_at}
