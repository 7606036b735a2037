"""The whole of a native fluid file."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, JsonValue, model_validator

from taudelta.definition.base import MAX_TERMS, Kelvin, Number, Part, Positive, about
from taudelta.definition.curves import Ancillaries, MeltingLine, SurfaceTension
from taudelta.definition.fit_record import FitRecord
from taudelta.definition.ideal import IdealTerm, IntegrationConstants
from taudelta.definition.metadata import (
    CheckValue,
    CriticalPoint,
    ReferenceState,
    Source,
    TriplePoint,
)
from taudelta.definition.residual import ResidualTerm
from taudelta.definition.transport import PROPERTIES, Conductivities, Viscosities
from taudelta.definition.uncertainty import Uncertainty


class Reducing(Part):
    """tau = T_reducing / T and delta = rho / rho_reducing, in K and mol/m³."""

    T: Annotated[Positive, about("In K; usually the critical temperature.")]
    rho_molar: Annotated[Positive, about("In mol/m³, which is 1000 times the value in mol/L.")]


class Limits(Part):
    """The range in which the equation is valid, in K and Pa. rho_molar_max is only recorded."""

    T_min: Annotated[Positive, about("In K; usually the triple point.")]
    T_max: Kelvin
    p_max: Annotated[Positive, about("In Pa.")]
    rho_molar_max: Annotated[Positive | None, about("In mol/m³.")] = None

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        if self.T_min >= self.T_max:
            raise ValueError(f"T_min ({self.T_min:g}) must be below T_max ({self.T_max:g})")
        return self


class FluidDefinition(Part):
    """One published equation of state for one fluid. Values are molar SI."""

    json_schema: Annotated[str | None, Field(alias="$schema"), about("For editors.")] = None
    format_version: Annotated[Literal[1, 2], about("1; or 2, with transport properties or scopes.")]
    name: Annotated[str, Field(min_length=1), about("The fluid's name.")]
    equation: Annotated[
        str | None, Field(min_length=1, description="Tells a fluid's equations apart: author-year.")
    ] = None
    aliases: Annotated[tuple[str, ...], about("Other names under which it is found.")] = ()
    cas: Annotated[str | None, about("CAS Registry Number.")] = None
    formula: Annotated[str | None, about("Chemical formula.")] = None
    inchi: Annotated[str | None, about("IUPAC InChI.")] = None
    inchi_key: Annotated[str | None, about("The hashed InChI.")] = None
    smiles: Annotated[str | None, about("SMILES string.")] = None
    source: Source | None = None
    uncertainties: Annotated[tuple[Uncertainty, ...], about("From the source or fit.")] = ()
    notes: Annotated[tuple[str, ...], about("Remarks, such as how a misprint was read.")] = ()

    molar_mass: Annotated[Positive, Field(description="In kg/mol, not g/mol.")]
    gas_constant: Annotated[Positive, Field(description="In J/(mol K), as the paper gives it.")]
    reducing: Annotated[Reducing, about("The T and rho_molar that make tau and delta.")]
    limits: Annotated[Limits, about("The valid range: T_min, T_max and p_max.")]
    critical: CriticalPoint | None = None
    triple: TriplePoint | None = None
    normal_boiling_T: Annotated[Positive | None, Field(description="In K, as published.")] = None
    acentric_factor: Annotated[Number | None, Field(description="As published.")] = None
    pseudo_pure: Annotated[
        bool, Field(description="A blend; needs the ancillaries p_bubble and p_dew.")
    ] = False
    reference_state: Annotated[
        ReferenceState | None,
        Field(description="Sets the zero of h and s, unless `ideal` has integration constants."),
    ] = None

    ideal: Annotated[
        tuple[IdealTerm, ...],
        Field(min_length=1, max_length=MAX_TERMS),
        about("The terms of cp0/R, one to a row."),
    ]
    residual: Annotated[
        tuple[ResidualTerm, ...],
        Field(min_length=1, max_length=MAX_TERMS),
        about("The terms of alpha^r, one to a row."),
    ]

    ancillaries: Ancillaries | None = None
    melting_line: MeltingLine | None = None
    surface_tension: SurfaceTension | None = None
    viscosity: Annotated[Viscosities, about("A model, or a list whose first is used.")] = ()
    conductivity: Annotated[Conductivities, about("A model, or a list whose first is used.")] = ()
    check_values: Annotated[tuple[CheckValue, ...], about("The paper's verification table.")] = ()
    fit: Annotated[FitRecord | None, about("Written by `taudelta fit`.")] = None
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
        named = {name for row in self.check_values for name in row.expected}
        is_newer = any(getattr(self, name) or name in named for name in PROPERTIES)
        is_newer |= any(item.scope for item in self.uncertainties)
        is_newer |= any(data.citation for data in self.fit.data) if self.fit else False
        vars(self)["format_version"] = 2 if is_newer else 1  # The lowest that holds it.
        return self
