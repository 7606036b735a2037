"""A blend's file: its components, and the parameters of their pairs."""

from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from taudelta.definition.base import MAX_TERMS, NonNegative, Number, Part, Positive, about
from taudelta.definition.fluid import FluidDefinition, Reducing
from taudelta.definition.metadata import ReferenceState, Source
from taudelta.definition.residual import Exponential, Gaussian, Gerg, Polynomial
from taudelta.families import MAX_COMPONENTS

SUM_TOLERANCE = 1e-4

Name = Annotated[str, Field(min_length=1)]
DepartureTerm = Annotated[Polynomial | Exponential | Gaussian | Gerg, Field(discriminator="type")]


class DepartureFunction(Part):
    """alpha_ij(tau, delta), which a pair adds to alpha^r times x_i x_j F."""

    name: Annotated[Name, about("What pairs call it.")]
    source: str | None = None
    terms: Annotated[tuple[DepartureTerm, ...], Field(min_length=1, max_length=MAX_TERMS)]


class Pair(Part):
    """How two fluids mix. Swapping them inverts both beta.

    Y = sum x_i^2 Y_i + sum 2 x_i x_j beta gamma (x_i + x_j) / (beta^2 x_i + x_j) Y_ij for the
    reducing T and v; or, with xi and zeta, Y = sum x_i Y_i + sum x_i x_j (xi or zeta).
    """

    fluids: Annotated[tuple[Name, Name], about("Their names.")]
    ids: Annotated[
        tuple[Name, Name] | None,
        about("Their CAS numbers or REFPROP hashes, which outrank the names."),
    ] = None
    beta_T: Positive = 1.0
    gamma_T: Positive = 1.0
    beta_v: Positive = 1.0
    gamma_v: Positive = 1.0
    xi: Annotated[Number | None, about("In K; in place of beta_T and gamma_T.")] = None
    zeta: Annotated[Number | None, about("In m³/mol; in place of beta_v and gamma_v.")] = None
    F: Annotated[Number, about("The factor of the departure function.")] = 0.0
    departure: Annotated[Name | None, about("The name of the departure function.")] = None
    source: str | None = None
    estimated: Annotated[bool, about("Not fitted to measurements, so each use warns.")] = False

    @model_validator(mode="after")
    def _is_one_form(self) -> Self:
        if self.xi is not None and (self.beta_T, self.gamma_T) != (1, 1):
            raise ValueError('give "xi", or "beta_T" and "gamma_T", but not both forms')
        if self.zeta is not None and (self.beta_v, self.gamma_v) != (1, 1):
            raise ValueError('give "zeta", or "beta_v" and "gamma_v", but not both forms')
        if self.F and not self.departure:
            raise ValueError(f'"F" is {self.F:g}, so "departure" must name a function')
        if self.departure and "F" not in self.model_fields_set:
            raise ValueError('"departure" needs its factor "F", which is usually 1')
        return self

    def in_gamma_form(self, first: Reducing, second: Reducing) -> Self:
        """The same pair without xi and zeta, from its fluids' reducing states."""
        changes: dict[str, float | None] = {"xi": None, "zeta": None}
        if self.xi is not None:
            changes["gamma_T"] = (first.T + second.T + self.xi) / (2 * (first.T * second.T) ** 0.5)
        if self.zeta is not None:
            a, b = 1 / first.rho_molar, 1 / second.rho_molar
            changes["gamma_v"] = 4 * (a + b + self.zeta) / (a ** (1 / 3) + b ** (1 / 3)) ** 3
        return self.model_copy(update=changes)

    def swapped(self) -> Self:
        turned = {"fluids": self.fluids[::-1], "ids": self.ids and self.ids[::-1]}
        return self.model_copy(
            update=turned | {"beta_T": 1 / self.beta_T, "beta_v": 1 / self.beta_v}
        )


class _Versioned(Part):
    json_schema: Annotated[str | None, Field(alias="$schema"), about("For editors.")] = None
    format_version: Annotated[Literal[2], about("Always 2.")]


class PairSet(_Versioned):
    """Parameters for pairs of fluids. Where a pair is listed twice, the later entry holds."""

    notes: tuple[str, ...] = ()
    pairs: tuple[Pair, ...]
    departure_functions: tuple[DepartureFunction, ...] = ()


class Component(Part):
    """One fluid of a blend."""

    fluid: Annotated[
        Annotated[Name, Tag("name")] | Annotated[FluidDefinition, Tag("whole")],
        Discriminator(lambda value: "whole" if isinstance(value, dict | Part) else "name"),
        about("A library id, a path relative to this file, or a whole fluid file."),
    ]
    fraction: Annotated[NonNegative, about("They sum to 1 or to 100.")]

    @property
    def label(self) -> str:
        return self.fluid if isinstance(self.fluid, str) else self.fluid.name


class BlendDefinition(_Versioned):
    """A mixture of fixed composition."""

    name: Annotated[Name, about("The blend's name.")]
    source: Source | None = None
    notes: tuple[str, ...] = ()
    caution: Annotated[str | None, about("A warning for whoever loads it.")] = None
    by: Annotated[Literal["mass", "mole"], about('What the fractions are: "mass" or "mole".')]
    reference_state: Annotated[
        ReferenceState | None,
        about("The zero of h and s. Without one, each component keeps its own."),
    ] = None
    components: Annotated[tuple[Component, ...], Field(min_length=1, max_length=MAX_COMPONENTS)]
    pairs: Annotated[tuple[Pair, ...], about("They outrank the library's.")] = ()
    departure_functions: tuple[DepartureFunction, ...] = ()

    @property
    def id(self) -> str:
        return self.name

    @model_validator(mode="after")
    def _sums_up(self) -> Self:
        require_whole([component.fraction for component in self.components])
        return self


def require_whole(fractions: list[float]) -> None:
    total = sum(fractions)
    if min(abs(total - 1), abs(total / 100 - 1)) > SUM_TOLERANCE * (1 + 1e-9):
        listed = " + ".join(f"{fraction:g}" for fraction in fractions)
        raise ValueError(
            f"the fractions sum to {total:.7g} ({listed}); "
            "correct them so that they sum to 1 or to 100"
        )


class BlendSet(_Versioned):
    """Named blends, as the library holds them."""

    notes: tuple[str, ...] = ()
    blends: tuple[BlendDefinition, ...]
