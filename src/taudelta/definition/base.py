"""What all parts of a fluid definition share."""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, Strict

# Strict, so that `true` or "1,5" never becomes a coefficient.
Number = Annotated[float, Strict()]
Positive = Annotated[float, Strict(), Field(gt=0)]
NonNegative = Annotated[float, Strict(), Field(ge=0)]

MAX_TERMS = 1000


def about(description: str) -> Any:
    """What a key means, for the schema, and so for editors and for messages."""
    return Field(description=description)


Kelvin = Annotated[Positive, about("In K.")]


class Part(BaseModel):
    """An immutable piece of a fluid file that refuses unknown keys and non-finite numbers."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        defer_build=True,
    )
