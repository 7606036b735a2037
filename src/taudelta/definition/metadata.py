"""What a fluid file says about its equation: source, fixed points, check values."""

import re
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from taudelta.definition.base import Kelvin, NonNegative, Number, Part, Positive, about


class Source(Part):
    """Where the equation, and the ideal-gas part if it has another origin, were published."""

    citation: Annotated[str | None, about("Authors, title, journal and year.")] = None
    doi: Annotated[str | None, about("Without https://doi.org/.")] = None
    ideal_citation: Annotated[str | None, about("The source of the ideal-gas part.")] = None
    via: Annotated[str | None, about("The program that the numbers were taken from.")] = None


class CriticalPoint(Part):
    """The published critical point, in K, Pa and mol/m³. The engine finds the equation's own."""

    T: Kelvin
    p: Annotated[Positive | None, about("In Pa.")] = None
    rho_molar: Annotated[Positive | None, about("In mol/m³.")] = None


class TriplePoint(Part):
    """The published triple point, in K, Pa and mol/m³."""

    T: Kelvin
    p: Annotated[Positive | None, about("In Pa.")] = None
    rho_molar_liquid: Annotated[Positive | None, about("In mol/m³.")] = None


CheckInput = Literal["T", "p", "rho", "rho_molar", "Q"]
CheckOutput = Literal[
    "T", "p", "Z", "w", "rho", "u", "h", "s", "g", "a", "cv", "cp",
    "rho_molar", "u_molar", "h_molar", "s_molar", "g_molar", "a_molar", "cv_molar", "cp_molar",
    "viscosity", "conductivity",
]  # fmt: skip

_PRINTED_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", re.ASCII)


class CheckValue(Part):
    """A row of a paper's verification table, in SI.

    Results are text, so that the printed digits survive: 1.791900 MPa is "1.791900e6".
    """

    inputs: Annotated[dict[CheckInput, NonNegative], Field(min_length=2, max_length=2)]
    expected: Annotated[dict[CheckOutput, str], Field(min_length=1)]
    source: str | None = None

    @field_validator("expected")
    @classmethod
    def _are_numbers(cls, expected: dict[CheckOutput, str]) -> dict[CheckOutput, str]:
        for name, text in expected.items():
            if not _PRINTED_NUMBER.fullmatch(text):
                raise ValueError(f'{name} is "{text}"; write a number such as "1.791900e6"')
        return expected

    def tolerance(self, name: CheckOutput) -> float:
        """Half a unit of the last printed digit of a result."""
        return 0.5 * 10.0 ** int(Decimal(self.expected[name]).as_tuple().exponent)


class CustomReference(Part):
    """The state, given by two of T, p, rho_molar and Q, that has this enthalpy and entropy.

    Units: K, Pa, mol/m³, J/mol and J/(mol K). With `ideal_gas`, it is the ideal gas at T and p.
    """

    T: Annotated[Positive | None, about("In K.")] = None
    p: Annotated[Positive | None, about("In Pa.")] = None
    rho_molar: Annotated[Positive | None, about("In mol/m³.")] = None
    Q: Annotated[Number, Field(ge=0, le=1)] | None = None
    h_molar: Annotated[Number, about("In J/mol.")]
    s_molar: Annotated[Number, about("In J/(mol K).")]
    ideal_gas: bool = False

    @property
    def inputs(self) -> dict[str, float]:
        """The two values that fix the state."""
        values = {"T": self.T, "p": self.p, "rho_molar": self.rho_molar, "Q": self.Q}
        return {name: value for name, value in values.items() if value is not None}

    @model_validator(mode="after")
    def _fixes_a_state(self) -> Self:
        if len(self.inputs) != 2:
            raise ValueError("give exactly two of T, p, rho_molar and Q")
        if self.ideal_gas and set(self.inputs) != {"T", "p"}:
            raise ValueError("an ideal-gas reference state is given by T and p")
        return self


ReferenceState = Literal["IIR", "NBP", "ASHRAE"] | CustomReference
