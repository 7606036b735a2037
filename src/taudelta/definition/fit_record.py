"""How a fitted equation was made: enough to judge it, and to make it again."""

from typing import Annotated, Literal

from pydantic import Field, JsonValue

from taudelta.definition.base import Kelvin, NonNegative, Part, about


class FittedData(Part):
    """One data set that went into a fit."""

    name: str
    kind: Annotated[str, about("What was measured: rho, p_sat, w and so on.")]
    file: Annotated[str | None, about("The file's name, without its folder.")] = None
    citation: Annotated[str | None, about("Where the data were published.")] = None
    sha256: Annotated[str | None, about("The checksum of the file.")] = None
    points: Annotated[int, Field(ge=0), about("How many points were fitted.")]
    held_out: Annotated[int, Field(ge=0), about("How many more were kept out.")] = 0
    T_min: Kelvin
    T_max: Kelvin
    weights: Annotated[
        Literal["uncertainty", "default", "mixed"], about("Where the points' weights came from.")
    ]
    aad: Annotated[
        NonNegative | None, about("Average absolute deviation, in %; for B and C in molar SI.")
    ] = None


class FitRecord(Part):
    """The data, method and seed of a fit."""

    program: Annotated[str, about("The program and its version.")]
    method: Annotated[str, about("nonlinear, search or both.")]
    start: Annotated[str, about("The equation that the fit started from.")]
    seed: Annotated[int, Field(ge=0)]
    ideal: Annotated[str, about("Where the ideal-gas part came from.")]
    settings: Annotated[dict[str, JsonValue], about("The other settings given, in SI.")] = {}  # noqa: RUF012
    interrupted: Annotated[bool, about("The fit was stopped before its end.")] = False
    data: tuple[FittedData, ...]
