"""How well an equation gives a property, and where."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from taudelta.definition.base import Part, Positive, about

Estimated = Literal["rho", "p_sat", "cp", "cv", "w", "cp0"]
Side = Literal["liquid", "vapor", "saturated_liquid", "saturated_vapor", "critical"]

#: The rho / rho_c between which isotherms are too flat to compare densities (McLinden et al. 2010).
CRITICAL_REGION = (0.6, 1.6)
#: The T / T_c up to which those densities count as the critical region.
CRITICAL_WARMEST = 1.1


class Scope(Part):
    """The states at which an uncertainty holds. A bound that is left out is the equation's."""

    of: Annotated[Estimated, about("The property.")]
    phase: Annotated[
        Side | None, about("liquid is above the critical density, and vapor below it.")
    ] = None
    T_min: Annotated[Positive | None, about("In K.")] = None
    T_max: Annotated[Positive | None, about("In K.")] = None
    p_min: Annotated[Positive | None, about("In Pa.")] = None
    p_max: Annotated[Positive | None, about("In Pa.")] = None

    @model_validator(mode="after")
    def _holds_somewhere(self) -> Self:
        for name, low, high in (("T", self.T_min, self.T_max), ("p", self.p_min, self.p_max)):
            if low and high and low > high:
                raise ValueError(f"{name}_min ({low:g}) must not be above {name}_max ({high:g})")
        if self.of in ("p_sat", "cp0") and (self.phase or self.p_min or self.p_max):
            raise ValueError(f"{self.of} depends on T alone; leave out phase, p_min and p_max")
        return self


class Uncertainty(Part):
    """An uncertainty in percent. Only one with a `scope` is read by programs, as k = 2."""

    property: str
    percent: Positive
    region: Annotated[str | None, about("Where, or in what sense, it holds.")] = None
    scope: Annotated[Scope | None, about("The same, for programs.")] = None
    guess: Annotated[bool, about("No data settle it, so that reading it warns.")] = False

    @model_validator(mode="after")
    def _guess_has_a_place(self) -> Self:
        if self.guess and not self.scope:
            raise ValueError('"guess" needs a "scope", which says where to warn')
        return self
