"""The whole of a native fluid file."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, JsonValue, model_validator

from taudelta.definition.base import MAX_TERMS, Number, Part, Positive
from taudelta.definition.curves import Ancillaries, MeltingLine, SurfaceTension
from taudelta.definition.ideal import IdealTerm, IntegrationConstants
from taudelta.definition.metadata import (
    CheckValue,
    CriticalPoint,
    ReferenceState,
    Source,
    TriplePoint,
    Uncertainty,
)
from taudelta.definition.residual import ResidualTerm


class Reducing(Part):
    """tau = T_reducing / T and delta = rho / rho_reducing, in K and mol/m³."""

    T: Positive
    rho_molar: Positive


class Limits(Part):
    """The range in which the equation is valid, in K and Pa. rho_molar_max is only recorded."""

    T_min: Positive
    T_max: Positive
    p_max: Positive
    rho_molar_max: Positive | None = None

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        if self.T_min >= self.T_max:
            raise ValueError(f"T_min ({self.T_min:g}) must be below T_max ({self.T_max:g})")
        return self


class FluidDefinition(Part):
    """One published equation of state for one fluid. Values are molar SI."""

    json_schema: Annotated[str | None, Field(alias="$schema")] = None
    format_version: Literal[1]
    name: Annotated[str, Field(min_length=1)]
    equation: Annotated[
        str | None, Field(min_length=1, description="Tells a fluid's equations apart: author-year.")
    ] = None
    aliases: tuple[str, ...] = ()
    cas: str | None = None
    formula: str | None = None
    inchi: str | None = None
    inchi_key: str | None = None
    smiles: str | None = None
    source: Source | None = None
    uncertainties: tuple[Uncertainty, ...] = ()
    notes: tuple[str, ...] = ()

    molar_mass: Annotated[Positive, Field(description="kg/mol")]
    gas_constant: Annotated[Positive, Field(description="J/(mol K), as the paper gives it")]
    reducing: Reducing
    limits: Limits
    critical: CriticalPoint | None = None
    triple: TriplePoint | None = None
    normal_boiling_T: Annotated[Positive | None, Field(description="K, as published")] = None
    acentric_factor: Annotated[Number | None, Field(description="As published")] = None
    pseudo_pure: Annotated[
        bool, Field(description="A blend; needs the ancillaries p_bubble and p_dew.")
    ] = False
    reference_state: Annotated[
        ReferenceState | None,
        Field(description="Sets the zero of h and s, unless `ideal` has integration constants."),
    ] = None

    ideal: Annotated[tuple[IdealTerm, ...], Field(min_length=1, max_length=MAX_TERMS)]
    residual: Annotated[tuple[ResidualTerm, ...], Field(min_length=1, max_length=MAX_TERMS)]

    ancillaries: Ancillaries | None = None
    melting_line: MeltingLine | None = None
    surface_tension: SurfaceTension | None = None
    check_values: tuple[CheckValue, ...] = ()
    carried: Annotated[
        dict[Literal["coolprop", "fld"], JsonValue],
        Field(description="Blocks of another format, kept unevaluated for the way back."),
    ] = {}  # noqa: RUF012  Pydantic copies a default.

    @property
    def id(self) -> str:
        """name@equation, or the name alone if the equation has none."""
        return f"{self.name}@{self.equation}" if self.equation else self.name

    @property
    def has_integration_constants(self) -> bool:
        return any(isinstance(term, IntegrationConstants) for term in self.ideal)

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some fields changed."""
        fields = {**dict(self), **changes}
        fields["$schema"] = fields.pop("json_schema")
        return self.model_validate(fields)

    def with_reference(self, reference: ReferenceState) -> Self:
        """A copy whose zero of h and s is `reference`, without the check values that moves."""
        ideal = tuple(term for term in self.ideal if not isinstance(term, IntegrationConstants))
        rows = []
        for row in self.check_values:
            kept = {
                name: text
                for name, text in row.expected.items()
                if name.removesuffix("_molar") not in ("u", "h", "s", "g", "a")
            }
            if kept:
                rows.append(row.model_copy(update={"expected": kept}))
        return self.replace(ideal=ideal, reference_state=reference, check_values=rows)

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.reference_state is None and not self.has_integration_constants:
            raise ValueError(
                '"reference_state" is missing; add "reference_state": "IIR" (or "NBP", "ASHRAE"),'
                ' or a term of type "integration_constants" to "ideal"'
            )
        curves = self.ancillaries
        if self.pseudo_pure and not (curves and curves.p_bubble and curves.p_dew):
            raise ValueError('a pseudo-pure blend needs the ancillaries "p_bubble" and "p_dew"')
        return self
