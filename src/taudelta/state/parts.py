"""The ideal-gas and residual parts of a state's properties, which add up to the whole."""

from typing import Any, Protocol

import numpy as np

from taudelta.numerics.interface import Numerics
from taudelta.state.values import Properties, Values, lazy


class Whole(Protocol):
    """What a part needs of its state."""

    T: Values
    rho: Values

    @property
    def fluid(self) -> Any: ...

    @property
    def cp(self) -> Values: ...

    def alpha0(self, i: int, j: int) -> Values: ...

    def alphar(self, i: int, j: int) -> Values: ...


class _Part(Properties):
    """What follows alike from either part A of alpha, with A_ij its scaled derivatives."""

    __slots__ = ("_state", "fluid")

    def __init__(self, state: Whole, numerics: Numerics) -> None:
        self._state = state
        self._numerics = numerics
        self._cache = {}
        self.fluid = state.fluid

    def _alpha(self, i: int, j: int) -> Values:
        raise NotImplementedError

    @property
    def _R(self) -> float:
        return self._numerics.bare_equation.R

    @lazy
    def Z(self) -> Values:
        """A_01."""
        return self._alpha(0, 1)

    @lazy
    def p(self) -> Values:
        """rho R T A_01, in Pa."""
        return self._state.rho * self._R * self._state.T * self.Z

    @lazy
    def u(self) -> Values:
        """R T A_10, in J/kg."""
        return self._R * self._state.T * self._alpha(1, 0)

    @lazy
    def h(self) -> Values:
        """R T (A_10 + A_01), in J/kg."""
        return self._R * self._state.T * (self._alpha(1, 0) + self.Z)

    @lazy
    def s(self) -> Values:
        """R (A_10 - A_00), in J/(kg K)."""
        return self._R * (self._alpha(1, 0) - self._alpha(0, 0))

    @lazy
    def a(self) -> Values:
        """R T A_00, in J/kg."""
        return self._R * self._state.T * self._alpha(0, 0)

    @lazy
    def g(self) -> Values:
        """R T (A_00 + A_01), in J/kg."""
        return self._R * self._state.T * (self._alpha(0, 0) + self.Z)

    @lazy
    def cv(self) -> Values:
        """-R A_20, in J/(kg K)."""
        return -self._R * self._alpha(2, 0)


class IdealGas(_Part):
    """The ideal gas at the state's temperature and density."""

    __slots__ = ()

    def _alpha(self, i: int, j: int) -> Values:
        return self._state.alpha0(i, j)

    @lazy
    def cp(self) -> Values:
        """cv + R, in J/(kg K)."""
        return self.cv + self._R

    @lazy
    def w(self) -> Values:
        """sqrt(R T cp / cv), in m/s."""
        return np.sqrt(np.divide(self._R * self._state.T * self.cp, self.cv))


class Residual(_Part):
    """The state less the ideal gas at its temperature and density. NaN for 0 < Q < 1."""

    __slots__ = ()

    def _alpha(self, i: int, j: int) -> Values:
        return self._state.alphar(i, j)

    @lazy
    def cp(self) -> Values:
        """cp - cp0, in J/(kg K)."""
        return self._state.cp - IdealGas(self._state, self._numerics).cp
