"""cp0, h and s of a list of ideal terms, for comparing two ways of writing one ideal gas."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from taudelta.definition.fluid import Reducing
from taudelta.definition.ideal import IdealTerm, IntegrationConstants
from taudelta.definition.metadata import CustomReference, ReferenceState
from taudelta.families import Elementary, IdealRow, Power

# Rounding, as a share of the sum of the terms' sizes.
_ROUNDING = 1e-12


class IdealGas(NamedTuple):
    terms: Sequence[IdealTerm]
    gas_constant: float
    reducing: Reducing

    def reference_at(self, T: float, p: float) -> CustomReference:
        """The enthalpy and entropy of the ideal gas at T in K and p in Pa."""
        R = self.gas_constant
        h, s = (math.fsum(parts) for parts in self._h_and_s(T, p))
        return CustomReference(T=T, p=p, h_molar=h * R * T, s_molar=s * R, ideal_gas=True)

    def meets(self, reference: ReferenceState | None) -> bool:
        """Whether these terms, constants included, give an ideal-gas reference state."""
        if not isinstance(reference, CustomReference):
            return False
        if not (reference.ideal_gas and reference.T and reference.p):
            return False
        h, s = self._h_and_s(reference.T, reference.p)
        R = self.gas_constant
        return _cancel([*h, -reference.h_molar / (R * reference.T)]) and _cancel(
            [*s, -reference.s_molar / R]
        )

    def has_cp0_of(self, other: Sequence[IdealTerm], T_min: float, T_max: float) -> bool:
        """Whether other terms give the same heat capacity from T_min to T_max."""
        twin = self._replace(terms=other)
        for step in range(25):
            T = T_min * (T_max / T_min) ** (step / 24)
            mine, theirs = self._derivatives(T), twin._derivatives(T)
            if not _cancel([row[2] for row in mine] + [-row[2] for row in theirs]):
                return False
        return True

    def _h_and_s(self, T: float, p: float) -> tuple[list[float], list[float]]:
        """The summands of h/(R T) and s/R."""
        rows = self._derivatives(T)
        delta_over_tau = p / (self.gas_constant * self.reducing.rho_molar * self.reducing.T)
        h = [row[1] for row in rows]
        return h, [*h, *(-row[0] for row in rows), -1.0, -math.log(delta_over_tau)]

    def _derivatives(self, T: float) -> list[tuple[float, float, float]]:
        tau = self.reducing.T / T
        return [_scaled(row, tau) for term in self.terms for row in term.pack(self.reducing.T)]


def without_constants(terms: Sequence[IdealTerm]) -> list[IdealTerm]:
    return [term for term in terms if not isinstance(term, IntegrationConstants)]


def _cancel(parts: Sequence[float]) -> bool:
    return abs(sum(parts)) <= _ROUNDING * sum(map(abs, parts)) < math.inf


def _scaled(row: IdealRow, tau: float) -> tuple[float, float, float]:
    """A row's value f, tau df/dtau and tau^2 d2f/dtau2."""
    if isinstance(row, Elementary):
        log = math.log(tau)
        return (
            row.constant + row.linear * tau + (row.log + row.tau_log * tau) * log,
            row.linear * tau + row.log + row.tau_log * tau * (log + 1),
            row.tau_log * tau - row.log,
        )
    if isinstance(row, Power):
        value = row.n * tau**row.t
        return value, row.t * value, row.t * (row.t - 1) * value
    u = row.theta * tau
    inner = row.c + row.d + row.d * math.expm1(-u)
    share = row.d * math.exp(-u) / inner
    return row.n * math.log(inner), -row.n * u * share, row.n * u * u * share * row.c / inner
