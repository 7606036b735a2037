"""Validating a definition, with pydantic's errors put in the user's terms."""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from taudelta._text import printable
from taudelta.definition import FluidDefinition
from taudelta.definition.transport import PROPERTIES
from taudelta.errors import FluidFileError
from taudelta.formats.json_input import JsonPath, path_text, place

_SHOWN = 5

_EXPECTED = {
    "float_type": "a number",
    "string_type": 'text, "in quotes"',
    "string_too_short": "some text",
    "tuple_type": "a list, [...]",
    "list_type": "a list, [...]",
    "dict_type": "an object, {...}",
    "model_type": "an object, {...}",
    "model_attributes_type": "an object, {...}",
    "bool_type": "true or false",
    "bool_parsing": "true or false",
    "finite_number": "a finite number",
}

_Error = Mapping[str, Any]


def validate(
    data: Any, where: str, text: str | None = None, model: type[BaseModel] = FluidDefinition
) -> Any:
    """The definition in `data`, which came from the file `where`. Its `text` gives the lines."""
    try:
        return model.model_validate(data)
    except ValidationError as failure:
        raise FluidFileError(_report(model, failure.errors()[:200], data, where, text)) from None


def summarize(failure: ValidationError) -> str:
    """The first fault of a part that a reader built, for a message that gives the place itself."""
    error = failure.errors()[0]
    field = path_text(error["loc"])
    if error["type"] in ("missing", "extra_forbidden"):
        return f"{field}: {error['msg'].lower()}"
    return f"{field} {_explain_value(error)}".strip()


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` is probably a slip for."""
    from difflib import get_close_matches

    folded = {choice.casefold(): choice for choice in choices}
    matches = get_close_matches(word.casefold()[:100], folded, n=1)
    return folded[matches[0]] if matches else None


def quoted(value: Any) -> str:
    """A value from a file, short and safe enough for a message."""
    text = printable(json.dumps(value, ensure_ascii=False, default=repr))
    return text if len(text) <= 50 else text[:47] + "..."


def _report(
    root: type[BaseModel], errors: list[Any], data: Any, where: str, text: str | None
) -> str:
    causes = _causes(root, errors)
    problems = [
        f"{place(where, text, _path_in(data, error))}: {_explain(root, error, causes)}"
        for error in causes[:_SHOWN]
    ]
    if len(causes) > _SHOWN:
        problems.append("and more; mend these first")
    return "\n".join(problems)


def _causes(root: type[BaseModel], errors: list[_Error]) -> list[_Error]:
    """The errors less those that only follow from another."""
    meant = {
        (*error["loc"][:-1], _intended_key(root, error, errors))
        for error in errors
        if error["type"] == "extra_forbidden"
    }

    def follows(error: _Error) -> bool:
        kind, loc = error["type"], error["loc"]
        if kind == "missing":
            return loc in meant
        if kind == "too_short":  # Pydantic counts only the valid items.
            return len(error["input"]) >= error["ctx"]["min_length"]
        if loc[:1] == ("reference_state",) and len(loc) == 2:  # Report one side of the union.
            return (kind == "literal_error") == isinstance(error["input"], dict)
        return False

    return [error for error in errors if not follows(error)] or errors


def _path_in(data: Any, error: _Error) -> JsonPath:
    """The error's place in the file: pydantic's also names the members of unions."""
    path = []
    steps = error["loc"][:-1] if error["type"] == "missing" else error["loc"]
    for step in steps:
        in_list = isinstance(data, list | tuple) and isinstance(step, int) and step < len(data)
        if in_list or (isinstance(data, dict) and step in data):
            path.append(step)
            data = data[step]
    return tuple(path)


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)


def _model_at(root: type[BaseModel], loc: JsonPath) -> type[BaseModel]:
    models: list[type[BaseModel]] = [root]
    for step in loc:
        fields = models[0].model_fields
        if len(models) > 1 and isinstance(step, str):
            tagged = [model for model in models if model.model_fields["type"].default == step]
            models = tagged[:1] or models  # Other steps only tell a list from a single model.
        elif isinstance(step, str) and step in fields:
            models = list(_models_in(fields[step].annotation))
    return models[0]


def _keys_at(root: type[BaseModel], loc: JsonPath) -> list[str]:
    return [field.alias or name for name, field in _model_at(root, loc).model_fields.items()]


def _intended_key(root: type[BaseModel], error: _Error, errors: list[_Error]) -> str | None:
    *parent, key = error["loc"]
    missing = [
        other["loc"][-1]
        for other in errors
        if other["type"] == "missing" and list(other["loc"][:-1]) == parent
    ]
    return nearest(str(key), missing) or nearest(str(key), _keys_at(root, tuple(parent)))


def _explain(root: type[BaseModel], error: _Error, errors: list[_Error]) -> str:
    kind, loc = error["type"], error["loc"]
    if kind == "missing":
        meaning = _model_at(root, loc[:-1]).model_fields[loc[-1]].description
        hint = f" ({meaning[0].lower()}{meaning[1:].rstrip('.')})" if meaning else ""
        return f'"{loc[-1]}" is missing; add it{hint}'
    if kind == "extra_forbidden":
        keys = _keys_at(root, loc[:-1])
        return f"unknown key {quoted(loc[-1])}; {_offer(_intended_key(root, error, errors), keys)}"
    return _explain_value(error)


def _explain_value(error: _Error) -> str:
    kind, loc, given, context = error["type"], error["loc"], error["input"], error.get("ctx", {})
    part = "model" if set(loc) & set(PROPERTIES) else "term"
    if kind == "union_tag_invalid":
        types = context["expected_tags"].replace("'", "").split(", ")
        offer = _offer(nearest(context["tag"], types), types)
        return f"unknown {part} type {quoted(given['type'])}; {offer}"
    if kind == "union_tag_not_found":
        return f'"type" is missing; every {part} starts with its type'
    if kind == "value_error":
        return printable(str(context["error"]))
    if kind == "too_long":
        return f"holds more than {context['max_length']} entries, which is the limit"
    if kind == "too_short":
        return f"holds {len(given)} entries and needs at least {context['min_length']}"
    if kind == "float_type" and isinstance(given, str):
        return f"expected a number, without quotes and with a decimal point, not {quoted(given)}"
    if kind in _EXPECTED:
        return f"expected {_EXPECTED[kind]}, not {quoted(given)}"
    expectation = error["msg"].replace("Input should be", "must be").replace("'", '"')
    return f"{expectation}, not {quoted(given)}"


def _offer(guess: str | None, choices: list[str]) -> str:
    return f'did you mean "{guess}"?' if guess else f"use one of: {', '.join(choices)}"
