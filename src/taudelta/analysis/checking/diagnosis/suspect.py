"""A possible slip, and the definition without it."""

from typing import Any, NamedTuple

from pydantic import BaseModel

from taudelta.definition import FluidDefinition
from taudelta.formats.json_input import JsonPath

Edits = dict[JsonPath, Any]

# A file has about a hundred numbers, any of which may be the wrong one.
ONE_NUMBER = 4.6


class Suspect(NamedTuple):
    """`cost` is how unlikely the slip is in itself, before any evidence."""

    message: str
    edits: Edits
    cost: float


def value_at(part: Any, path: JsonPath) -> Any:
    for step in path:
        part = getattr(part, str(step)) if isinstance(part, BaseModel) else part[step]
    return part


def edited(definition: FluidDefinition, edits: Edits) -> FluidDefinition:
    """A copy with the edits, which is not validated."""
    for path, value in edits.items():
        definition = replaced(definition, path, value)
    return definition


def replaced(part: Any, path: JsonPath, value: Any) -> Any:
    if not path:
        return value
    step = path[0]
    inner = replaced(value_at(part, (step,)), path[1:], value)
    if isinstance(part, BaseModel):
        return part.model_copy(update={str(step): inner})
    if isinstance(step, int):
        return (*part[:step], inner, *part[step + 1 :])
    return {**part, step: inner}


def is_valid(part: BaseModel) -> bool:
    try:
        type(part).model_validate(part.model_dump(by_alias=True))
    except ValueError:
        return False
    return True
