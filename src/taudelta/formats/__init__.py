"""Private: native, CoolProp JSON and FLD files, each with a reader and a writer.

Only the native reader is imported here, because a first state needs no other.
"""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from taudelta._resources import open_binary
from taudelta._text import decode, require_known_encoding
from taudelta.definition import FluidDefinition
from taudelta.errors import FluidFileError, UnknownFluidError
from taudelta.formats import json_input, native
from taudelta.formats.fld import looks_like_fld

if TYPE_CHECKING:
    from taudelta.definition.blend import BlendDefinition

MAX_BYTES = 64 * 2**20
_NATIVE_KEYS = {"format_version", "residual", "ideal", "reducing", "limits", "$schema"}


def read_definition(path: str | os.PathLike[str], equation: str | None = None) -> FluidDefinition:
    """The equation in a file of any format, which is told by its content."""
    return parse_definition(read_text(path), os.fspath(path), equation)


def parse_definition(text: str, where: str, equation: str | None = None) -> FluidDefinition:
    """The equation in the text of the file `where`."""
    return require_single(_parse_any(text, where, equation), where)


def read_any(
    path: str | os.PathLike[str], equation: str | None = None
) -> "FluidDefinition | BlendDefinition":
    found = _parse_any(read_text(path), os.fspath(path), equation)
    if equation is not None and not isinstance(found, FluidDefinition):
        raise UnknownFluidError(f"{os.fspath(path)} is a blend, and has no equation to choose")
    return found


def require_single(definition: Any, where: str) -> FluidDefinition:
    if not isinstance(definition, FluidDefinition):
        raise FluidFileError(
            f"{where} is a blend, and this takes a single equation; give one of its components"
        )
    return definition


def _parse_any(text: str, where: str, equation: str | None) -> "FluidDefinition | BlendDefinition":
    if not _is_json(text):
        from taudelta.formats.mixing import mix

        if where.lower().endswith((".mix", ".mix.txt")) or mix.looks_like_mix(text):
            return mix.read(text, where)
        from taudelta.formats.fld.reader import read as read_fld

        return read_fld(text, where, equation)
    data = json_input.parse(text, where)
    if _is_coolprop(data):
        from taudelta.formats.coolprop.reader import read as read_coolprop

        return read_coolprop(data, where, equation, text)
    if isinstance(data, dict) and "components" in data:
        return native.read_blend(data, where, text)
    first = data[0] if isinstance(data, list) and data else data
    if isinstance(first, dict) and first and not first.keys() & _NATIVE_KEYS:
        raise FluidFileError(
            f'{where} holds no Helmholtz equation: a native file has "residual", and CoolProp\'s '
            '"EOS". Cubic, SAFT and incompressible fluids are not read'
        )
    definition = native.read(data, where, text)
    if equation is not None and equation.casefold() != (definition.equation or "").casefold():
        raise UnknownFluidError(
            f"{where} has no equation '{equation}'; a native file holds one, "
            f"here {definition.id}, so leave the equation out"
        )
    return definition


def left_behind(text: str, where: str, equation: str | None = None) -> list[str]:
    """What a file holds that its definition neither evaluates nor carries, in short phrases."""
    if not _is_json(text) or not _is_coolprop(data := json_input.parse(text, where)):
        return []
    from taudelta.formats.coolprop.reader import left_behind as left_in_coolprop

    return left_in_coolprop(data, where, equation)


def read_text(path: str | os.PathLike[str]) -> str:
    """The text of a fluid file."""
    where = os.fspath(path)
    try:
        if Path(path).is_dir():
            raise FluidFileError(f"{where} is a folder; name a fluid file in it")
        with open_binary(Path(path)) as stream:
            data = stream.read(2**20)
            if len(data) == 2**20:
                data += stream.read(MAX_BYTES)
    except FileNotFoundError:
        raise FluidFileError(f"there is no file {where}; {_missing_file_hint(path)}") from None
    except OSError as error:
        raise FluidFileError(f"cannot read {where}: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise FluidFileError(f"{where} is larger than 64 MB, the limit for a fluid file")
    text = decode(data).rstrip("\0")
    if not text.strip():
        raise FluidFileError(f"{where} is empty; `taudelta new` writes a file to fill in")
    if "\0" in text[:4096]:
        raise FluidFileError(
            f"{where} is not a text file; a fluid file is native JSON, CoolProp JSON or FLD"
        )
    require_known_encoding(data, where, FluidFileError)
    return text


def _missing_file_hint(path: str | os.PathLike[str]) -> str:
    from difflib import get_close_matches

    folder = Path(path).absolute().parent
    try:
        names = {entry.name.casefold(): entry.name for entry in folder.iterdir()}
    except OSError:
        return f"check the folder, {folder}"
    near = get_close_matches(Path(path).name.casefold(), names, n=1, cutoff=0.8)
    return f"did you mean {names[near[0]]}?" if near else f"it was looked for in {folder}"


def _is_json(text: str) -> bool:
    """Whether the text is meant as JSON, even if its start is damaged."""
    if text.lstrip().startswith(("{", "[")):
        return True
    return not looks_like_fld(text) and ('"format_version"' in text or '"alphar"' in text)


def _is_coolprop(data: Any) -> bool:
    fluid = data[0] if isinstance(data, list) and data else data
    if not isinstance(fluid, dict) or "format_version" in fluid:
        return False
    return any(key in fluid for key in ("EOS", "INFO", "ANCILLARIES"))
