"""The native format: a definition as JSON."""

from typing import Any

from pydantic import BaseModel

from taudelta.definition import FluidDefinition
from taudelta.errors import FluidFileError
from taudelta.formats import json_input, json_output
from taudelta.formats.unfinished import require_finished
from taudelta.formats.validation import validate

FORMAT_VERSION = 2


def loads(text: str, where: str) -> FluidDefinition:
    """The definition in the text of the native file `where`."""
    return read(json_input.parse(text, where), where, text)


def read(data: Any, where: str, text: str | None = None) -> FluidDefinition:
    """The definition in a parsed native file."""
    require_known_version(data, where, text)
    require_finished(data, where, text)
    return validate(data, where, text)


def loads_blend(text: str, where: str) -> Any:
    return read_blend(json_input.parse(text, where), where, text)


def read_blend(data: Any, where: str, text: str | None = None) -> Any:
    from taudelta.definition.blend import BlendDefinition

    require_known_version(data, where, text)
    return validate(data, where, text, BlendDefinition)


def require_known_version(data: Any, where: str, text: str | None) -> None:
    version = data.get("format_version") if isinstance(data, dict) else None
    if type(version) is int and version > FORMAT_VERSION:
        raise FluidFileError(
            f"{json_input.place(where, text, ['format_version'])}: this file has format version "
            f"{version}, and this taudelta reads up to {FORMAT_VERSION}; upgrade taudelta"
        )


def dumps(definition: BaseModel) -> str:
    """The text of a native file: one term to a line, and every double exact."""
    return json_output.dumps(to_data(definition))


def to_data(value: Any) -> Any:
    """A definition, or a part of one, as plain data without the keys that hold their default."""
    if isinstance(value, BaseModel):
        return {
            field.alias or name: item if name == "carried" else to_data(item)
            for name, field in type(value).model_fields.items()
            if (item := getattr(value, name)) != field.default or name == "type"
        }
    if isinstance(value, dict):
        return {key: to_data(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [to_data(item) for item in value]
    if isinstance(value, float):
        digits = repr(float(value))
        return int(value) if digits.endswith(".0") and digits != "-0.0" else float(value)
    return value
