"""Correlations published beside an equation: ancillaries, melting line and surface tension."""

from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import Field, model_validator

from taudelta.definition.base import MAX_TERMS, Kelvin, Number, Part, Positive, about


class CurveTerm(Part):
    """A coefficient n and its exponent t."""

    n: Number
    t: Number


CurveTerms = Annotated[tuple[CurveTerm, ...], Field(min_length=1, max_length=MAX_TERMS)]


def _theta_sum(terms: tuple[CurveTerm, ...], theta: NDArray[np.float64]) -> NDArray[np.float64]:
    with np.errstate(all="ignore"):
        total = sum(term.n * np.abs(theta) ** term.t for term in terms)
    return np.where(theta >= 0, total, np.nan)


class Ancillary(Part):
    """A saturation pressure in Pa or density in mol/m³, from S = sum n (1 - T/T_reducing)^t.

    It is reducing_value times 1 + S (`linear`), exp(S) (`exponential`) or
    exp(S T_reducing / T) (`exponential_tau`).
    """

    form: Literal["linear", "exponential", "exponential_tau"]
    T_reducing: Kelvin
    reducing_value: Annotated[Positive, about("In Pa or mol/m³.")]
    terms: CurveTerms

    def __call__(self, T: ArrayLike) -> NDArray[np.float64]:
        """The curve at T in K; NaN above T_reducing."""
        reduced = np.asarray(T, dtype=float) / self.T_reducing
        total = _theta_sum(self.terms, 1 - reduced)
        if self.form == "linear":
            return self.reducing_value * (1 + total)
        with np.errstate(all="ignore"):
            exponent = total / reduced if self.form == "exponential_tau" else total
            return self.reducing_value * np.exp(exponent)


class Ancillaries(Part):
    """Approximate saturation curves. Only a blend's two pressures are ever an answer."""

    p: Ancillary | None = None
    rho_liquid: Ancillary | None = None
    rho_vapor: Ancillary | None = None
    p_bubble: Ancillary | None = None
    p_dew: Ancillary | None = None


class SurfaceTension(Part):
    """sigma = sum n (1 - T/T_critical)^t in N/m."""

    T_critical: Kelvin
    terms: CurveTerms
    source: str | None = None

    def __call__(self, T: ArrayLike) -> NDArray[np.float64]:
        """The surface tension at T in K; NaN above the correlation's T_critical."""
        return _theta_sum(self.terms, 1 - np.asarray(T, dtype=float) / self.T_critical)


MeltingBase = Literal["x", "x-1", "ln x"]


class MeltingTerm(Part):
    """n base^t, where x = T/T_0."""

    n: Number
    t: Number
    base: MeltingBase = "x"


class MeltingSeries(NamedTuple):
    """Any melting formula, as offset + scale S or, if `exponential`, scale exp(S)."""

    offset: float
    scale: float
    exponential: bool
    terms: tuple[MeltingTerm, ...]


class MeltingSegment(Part):
    """The melting pressure in Pa of one solid phase, from T_from to T_to, in rising pressure.

    With x = T/T_0: `simon` is p_0 + sum n (x^t - 1); `polynomial_tr` is
    p_0 (1 + sum n (x^t - 1)); `polynomial_theta` is p_0 (1 + sum n (x - 1)^t); `series` is
    p_0 sum n base^t; `exponential_series` is p_0 exp(sum n base^t).
    """

    form: Literal["simon", "polynomial_tr", "polynomial_theta", "series", "exponential_series"]
    T_from: Kelvin
    T_to: Kelvin
    T_0: Kelvin
    p_0: Annotated[Number, about("In Pa.")]
    terms: Annotated[tuple[MeltingTerm, ...], Field(min_length=1, max_length=MAX_TERMS)]

    @model_validator(mode="after")
    def _only_series_choose_a_base(self) -> Self:
        if not self.form.endswith("series") and any(term.base != "x" for term in self.terms):
            raise ValueError(f"the form '{self.form}' takes no 'base'; remove it or use 'series'")
        return self

    def series(self) -> MeltingSeries:
        """This segment in the one form that covers all five."""
        total = sum(term.n for term in self.terms)
        if self.form == "simon":
            return MeltingSeries(self.p_0 - total, 1.0, False, self.terms)
        if self.form == "polynomial_tr":
            return MeltingSeries(self.p_0 * (1 - total), self.p_0, False, self.terms)
        if self.form == "polynomial_theta":
            shifted = tuple(MeltingTerm(n=term.n, t=term.t, base="x-1") for term in self.terms)
            return MeltingSeries(self.p_0, self.p_0, False, shifted)
        return MeltingSeries(0.0, self.p_0, self.form == "exponential_series", self.terms)

    def __call__(self, T: ArrayLike) -> NDArray[np.float64]:
        """The melting pressure in Pa at T in K."""
        offset, scale, exponential, terms = self.series()
        x = np.asarray(T, dtype=float) / self.T_0
        with np.errstate(all="ignore"):
            bases = {"x": x, "x-1": np.maximum(x - 1, 0), "ln x": np.maximum(np.log(x), 0)}
            total = np.asarray(sum(term.n * bases[term.base] ** term.t for term in terms))
            return scale * np.exp(total) if exponential else offset + scale * total


class MeltingLine(Part):
    """The boundary between fluid and solid: its segments, in rising pressure."""

    segments: Annotated[tuple[MeltingSegment, ...], Field(min_length=1, max_length=20)]
    source: str | None = None
