"""Reading pairs' parameters from a file in any format, which is told by its content."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from taudelta.definition.blend import BlendDefinition, Pair, PairSet
from taudelta.errors import FluidFileError
from taudelta.formats import json_input, native, read_text
from taudelta.formats.mixing import bnc, coolprop
from taudelta.formats.mixing.parameters import Parameters
from taudelta.formats.validation import validate


def parameters_of(given: Any) -> list[Parameters]:
    """From `pairs=`: a path, a pair as a dict, or a list of those. Earlier ones outrank later."""
    found = []
    for index, item in enumerate(given if isinstance(given, list | tuple) else [given]):
        if isinstance(item, Parameters):
            found.append(item)
        elif isinstance(item, Mapping | Pair):
            where = f"pairs[{index}]"
            pair = validate(item, where, model=Pair)
            found.append(Parameters(where, (pair,), ()))
        elif isinstance(item, str | os.PathLike):
            found.append(read_parameters(item))
        else:
            raise FluidFileError(
                f"pairs= takes a file, a pair as a dict, or a list of those, not {item!r:.60}"
            )
    return found


def read_parameters(path: str | os.PathLike[str]) -> Parameters:
    text, where = read_text(path), os.fspath(path)
    if not text.lstrip().startswith(("{", "[")):
        if bnc.looks_like_bnc(text):
            return bnc.read(text, where)
        raise FluidFileError(
            f"{where} holds no pairs' parameters; give REFPROP's HMX.BNC (which has a #BNC block), "
            'CoolProp\'s mixture_binary_pairs.json, or a native file with "pairs"'
        )
    data = json_input.parse(text, where)
    if isinstance(data, dict):
        native.require_known_version(data, where, text)
        if "components" in data:
            return Parameters.of(validate(data, where, text, BlendDefinition), where)
        return Parameters.of(validate(data, where, text, PairSet), where)
    found, beside = coolprop.read(data, where, text), Path(path).with_name(coolprop.FUNCTIONS_FILE)
    if found.pairs and not found.functions and beside.is_file():
        return found._replace(functions=read_parameters(beside).functions)
    return found
