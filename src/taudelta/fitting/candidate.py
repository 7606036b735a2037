"""An equation while it is being fitted: a fixed list of terms, and arrays of their numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from taudelta._caching import once
from taudelta.definition import FluidDefinition
from taudelta.definition.fluid import Limits, Reducing
from taudelta.definition.ideal import IdealTerm, IntegrationConstants, PlanckEinstein
from taudelta.definition.residual import Associating, Gaussian, ResidualTerm
from taudelta.families import ResidualRow, Separable
from taudelta.fluid import Fluid
from taudelta.kernel.equation import Equation
from taudelta.kernel.packing import Floats

#: The numbers of a residual term that can be adjusted. Exponents of delta stay whole.
TERM_FIELDS = ("n", "t", "eta", "epsilon", "beta", "gamma")
REDUCING_FIELDS = ("T_reducing", "rho_reducing")
IDEAL_FIELDS = ("ideal_n", "ideal_theta")

#: For each field, the places in its array that are adjusted. A gradient has them in this order.
Selection = Mapping[str, NDArray[np.intp]]


@dataclass(frozen=True, eq=False)
class Candidate:
    """`values` has an array for each field, in molar SI, and overrides the numbers in `terms`.

    The ideal part is `fixed_ideal` plus the Planck-Einstein terms in `values`.
    """

    molar_mass: float
    gas_constant: float
    terms: tuple[ResidualTerm, ...]
    fixed_ideal: tuple[IdealTerm, ...]
    values: Mapping[str, Floats]

    @classmethod
    def of(cls, definition: FluidDefinition) -> Self:
        """The residual part and the constants of a fluid, as yet without an ideal part."""
        reducing = {
            "T_reducing": np.array([definition.reducing.T]),
            "rho_reducing": np.array([definition.reducing.rho_molar]),
        }
        bare = cls(definition.molar_mass, definition.gas_constant, (), (), reducing)
        return bare.with_terms(definition.residual).with_ideal(())

    def with_values(self, **values: Floats) -> Self:
        return replace(self, values={**self.values, **values})

    def with_terms(self, terms: Sequence[ResidualTerm]) -> Self:
        rows = [term.pack() for term in terms]
        values = {
            field: np.array([getattr(row, field, 0.0) for row in rows]) for field in TERM_FIELDS
        }
        return replace(self, terms=tuple(terms)).with_values(**values)

    def with_ideal(self, terms: Sequence[IdealTerm]) -> Self:
        modes = [term for term in terms if isinstance(term, PlanckEinstein)]
        others = tuple(term for term in terms if not isinstance(term, PlanckEinstein))
        return replace(self, fixed_ideal=others).with_values(
            ideal_n=np.array([mode.n for mode in modes]),
            ideal_theta=np.array([mode.theta for mode in modes]),
        )

    def alone(self, place: int) -> Self:
        """One residual term, with n = 1."""
        values = {field: self.values[field][[place]] for field in TERM_FIELDS[1:]}
        return replace(self, terms=(self.terms[place],)).with_values(n=np.ones(1), **values)

    @property
    def T_reducing(self) -> float:
        return float(self.values["T_reducing"][0])

    @property
    def rho_reducing(self) -> float:
        return float(self.values["rho_reducing"][0])

    def places(self, field: str) -> NDArray[np.intp]:
        """Where in a field's array there is a number that can be adjusted."""
        if field not in TERM_FIELDS:
            return np.arange(len(self.values[field]))
        return np.flatnonzero([field == "n" or field in _own_fields(term) for term in self.terms])

    @once
    def rows(self) -> list[ResidualRow]:
        numbers = zip(*(self.values[field].tolist() for field in TERM_FIELDS), strict=True)
        return [
            row._replace(**dict(zip(TERM_FIELDS, own, strict=True)))
            if isinstance(row := term.pack(), Separable)
            else row._replace(n=own[0])
            for term, own in zip(self.terms, numbers, strict=True)
        ]

    @once
    def equation(self) -> Equation:
        """The residual part on the kernel, in reduced units."""
        return Equation(1.0, 1.0, 1.0, self.rows)

    @property
    def residual(self) -> tuple[ResidualTerm, ...]:
        return tuple(map(_with_numbers, self.terms, self.rows))

    @property
    def ideal(self) -> tuple[IdealTerm, ...]:
        modes = zip(*(self.values[field].tolist() for field in IDEAL_FIELDS), strict=True)
        return (*self.fixed_ideal, *(PlanckEinstein(n=n, theta=theta) for n, theta in modes))

    def fluid(self, T_min: float) -> Fluid:
        """A fluid for finding states, with an arbitrary zero of h and s and ample upper limits."""
        return Fluid(
            FluidDefinition(
                format_version=1,
                name="the fitted equation",
                molar_mass=self.molar_mass,
                gas_constant=self.gas_constant,
                reducing=Reducing(T=self.T_reducing, rho_molar=self.rho_reducing),
                limits=Limits(T_min=T_min, T_max=100 * self.T_reducing, p_max=1e10),
                ideal=(*self.ideal, IntegrationConstants(a1=0.0, a2=0.0)),
                residual=self.residual,
            )
        )


def _with_numbers(term: ResidualTerm, row: ResidualRow) -> ResidualTerm:
    if isinstance(term, Associating):
        return term if term.pack() == row else term.model_copy(update={"a": row.n, "m": 1.0})
    return term.model_copy(update={field: getattr(row, field) for field in _own_fields(term)})


def _own_fields(term: ResidualTerm) -> list[str]:
    """The fields that a term has. Only in a Gaussian does "beta" mean what it does in a row."""
    return [
        field
        for field in TERM_FIELDS
        if field in type(term).model_fields and (field != "beta" or isinstance(term, Gaussian))
    ]
