"""Private: finding a fluid in the bundled library, in TAUDELTA_PATH, or in a file."""

import os
import re
import warnings
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from taudelta._text import printable
from taudelta.definition import FluidDefinition
from taudelta.errors import UnknownFluidError
from taudelta.formats import read_any, read_definition, require_single
from taudelta.library import blends
from taudelta.library.folders import FLUID_SUFFIX, UserFile, folders, user_files
from taudelta.library.index import Entry, bundled_entries, bundled_equations, name_key, synonyms

if TYPE_CHECKING:
    from taudelta.definition.blend import BlendDefinition

__all__ = ["Entry", "entries", "find", "list_fluids", "locate"]

_Location = tuple[Path, str | None]

# Refrigerants are also sold under their class of compound in place of the R.
_COMPOUND_CLASS = re.compile(r"(?i)^(hcfc|hcfo|hfc|hfo|cfc|pfc|hc)(?=[-\s]?c?\d)")


def find(name_or_path: str | os.PathLike[str], equation: str | None = None) -> FluidDefinition:
    """The definition of a fluid given by name, alias, CAS number, name@equation or path."""
    return require_single(find_any(name_or_path, equation)[0], os.fspath(name_or_path))


def find_any(
    name_or_path: str | os.PathLike[str], equation: str | None = None
) -> "tuple[FluidDefinition | BlendDefinition, Path]":
    """As `find`, but it may be a blend's; and its file."""
    path, equation = locate(name_or_path, equation)
    if path.parent == blends.FOLDER:
        return _bundled_blend(path.name), path
    is_bundled = equation is None and path in _bundled_paths()
    return (_read_bundled(path) if is_bundled else read_any(path, equation)), path


def find_component(text: str, folder: Path) -> "tuple[FluidDefinition | BlendDefinition, str]":
    """What a blend's file in `folder` names, and its origin.

    Only the library's blends may be parts of another.
    """
    name, equation = _split_id(text.replace("\\", "/"), None)
    # REFPROP keeps its fluids in a folder beside that of its mixtures.
    for path in (folder / name, folder / ".." / "FLUIDS" / name):
        if _looks_like_path(name) and os.path.isfile(path):  # noqa: PTH113  It takes any text.
            return read_definition(path, equation), str(path)
    if re.fullmatch(r"(?i).+\.(fld|ppf)", name):
        name = Path(name).stem
    if _looks_like_path(name) and not (bundled_equations(name) or blends.blend_data(name)):
        return read_definition(folder / name, equation), name  # It says what is missing.
    path, equation = _locate_by_name(name, equation)
    is_blend = path.parent == blends.FOLDER
    return _bundled_blend(path.name) if is_blend else find(path, equation), name


def locate(name_or_path: str | os.PathLike[str], equation: str | None = None) -> _Location:
    """The file that holds a fluid, and which of its equations is meant."""
    if equation is not None:
        equation = str(equation)
    if isinstance(name_or_path, os.PathLike):
        return Path(name_or_path), equation
    if not isinstance(name_or_path, str):
        raise UnknownFluidError(f"a fluid is given by a name or a path, not {name_or_path!r:.60}")
    if "\0" in name_or_path:
        raise UnknownFluidError(f"no fluid or file can be called {name_or_path!r:.60}")
    if _looks_like_path(name_or_path) and _exists(name_or_path):
        return Path(name_or_path), equation
    name, equation = _split_id(name_or_path, equation)
    if _looks_like_path(name) and (_exists(name) or not _is_bundled_name(name)):
        dropped = (file.path for file in user_files([name]) if file.path.name == name)
        return Path(name if _exists(name) else next(dropped, name)), equation
    return _locate_by_name(name, equation)


def entries() -> list[Entry]:
    """Every equation: the bundled ones, from their index, and then those of TAUDELTA_PATH."""
    found = list(bundled_entries())
    files = user_files()
    for file in files:
        if file.is_blend:
            continue
        if file.entry is None:
            warnings.warn(f"skipped in TAUDELTA_PATH: {file.problem}", stacklevel=2)
        else:
            is_default = _means(file, file.entry.name, files)
            found.append(file.entry._replace(id=_id_of(file, files), default=is_default))
    return found


def list_fluids() -> list[str]:
    """The ids of the library, as name@equation. Each of them can be loaded."""
    return [entry.id for entry in entries()]


def _looks_like_path(text: str) -> bool:
    name, _, equation = text.partition("@")
    is_file_name = FLUID_SUFFIX.search(name) or FLUID_SUFFIX.search(equation)
    return bool(is_file_name or re.search(r"[/\\]|\.[A-Za-z]{2,4}$", text))


def _is_bundled_name(name: str) -> bool:
    return bool(bundled_equations(name) or blends.blend_data(name))


def _exists(text: str) -> bool:
    return os.path.exists(text)  # noqa: PTH110  Unlike Path.exists, it takes any text.


def _split_id(text: str, equation: str | None) -> tuple[str, str | None]:
    name, separator, suffix = text.rpartition("@")
    if not separator or _looks_like_path(suffix):
        return text.strip(), equation
    if equation is not None and name_key(equation) != name_key(suffix):
        raise UnknownFluidError(
            f"two equations are asked for, '{printable(suffix)}' and '{printable(equation)}'; "
            "give one"
        )
    return name.strip(), suffix.strip()


def _locate_by_name(name: str, equation: str | None) -> _Location:
    shipped = _bundled(name)
    # A file that calls itself by any name of a bundled fluid is another equation of that fluid.
    names = [name, *(shipped[0].names if shipped else ())]
    files = user_files(names if shipped else None)
    matches = _matches(name, equation, files)
    if len(matches) > 1:
        _warn_of_clash(name if equation is None else f"{name}@{equation}", matches, files)
    if matches:
        return matches[0].path, None
    called = _matches(name, None, files)
    if shipped:
        others = [_id_of(file, files) for file in called if isinstance(file, UserFile)]
        raise UnknownFluidError(
            f"{shipped[0].name} has no equation '{printable(equation or '')}'; "
            f"choose from {printable(', '.join([*(entry.id for entry in shipped), *others]))}"
        )
    if called:  # It may be one of the file's other equations.
        return called[0].path, equation
    if _exists(name):
        return Path(name), equation
    own = [file.path for file in files if file.is_blend and name_key(name) in file.keys]
    if own or blends.blend_data(name):
        if equation is not None:
            raise UnknownFluidError(f"{printable(name)} is a blend, and has no equation to choose")
        if not (data := blends.blend_data(name)):
            return own[0], None
        if own:
            message = f"'{name}' means the bundled blend; TAUDELTA_PATH also has {own[0]}"
            warnings.warn(printable(message), stacklevel=5)
        return blends.FOLDER / data["name"], None
    if known := synonyms().get(name_key(name)):
        return _locate_by_name(known, equation)
    raise UnknownFluidError(_unknown_fluid(name))


def _bundled(name: str) -> list[Entry]:
    return bundled_equations(name) or bundled_equations(_COMPOUND_CLASS.sub("R", name))


def _matches(name: str, equation: str | None, files: list[UserFile]) -> list[Entry | UserFile]:
    """All that a name may mean, the winner first: bundled, then by file name, then by folder."""
    shipped = _bundled(name)
    keys = {name_key(each) for each in (name, *(shipped[0].names if shipped else ()))}
    called = [file for file in files if keys & file.keys and not file.is_blend]
    called.sort(key=lambda file: name_key(file.stem) != name_key(name))
    if equation is None:
        return [*(entry for entry in shipped if entry.default), *called]
    label = name_key(equation)
    return [
        *(entry for entry in shipped if name_key(entry.equation or "") == label),
        *(file for file in called if label in map(name_key, file.labels)),
    ]


def _means(file: UserFile, text: str, files: list[UserFile]) -> bool:
    return not _looks_like_path(text) and _matches(*_split_id(text, None), files)[:1] == [file]


def _id_of(file: UserFile, files: list[UserFile]) -> str:
    """The plainest text that loads this file, and no other."""
    options = [file.entry.id, f"{file.entry.name}@{file.labels[0]}"] if file.entry else []
    return next((text for text in options if _means(file, text, files)), str(file.path))


def _warn_of_clash(asked: str, matches: list[Entry | UserFile], files: list[UserFile]) -> None:
    winner, *hidden = matches
    chosen = f"the bundled {winner.id}" if isinstance(winner, Entry) else winner.path
    others = [
        f"{file.path}, which loads as {_id_of(file, files)}"
        for file in hidden
        if isinstance(file, UserFile)
    ]
    message = f"'{asked}' means {chosen}; TAUDELTA_PATH also has {' and '.join(others)}"
    warnings.warn(printable(message), stacklevel=6)


@cache
def _bundled_paths() -> frozenset[Path]:
    return frozenset(entry.path for entry in bundled_entries())


@cache
def _read_bundled(path: Path) -> FluidDefinition:
    return read_definition(path)


@cache
def _bundled_blend(name: str) -> "BlendDefinition":
    from taudelta.definition.blend import BlendDefinition

    return BlendDefinition.model_validate(blends.blend_data(name))


def _unknown_fluid(name: str) -> str:
    from difflib import get_close_matches

    files = user_files()
    known = [*bundled_entries(), *(file.entry for file in files if file.entry)]
    fluids = {name_key(alias): entry.name for entry in reversed(known) for alias in entry.names}
    fluids = {name_key(blend): blend for blend in blends.all_blend_names()} | synonyms() | fluids
    matches = get_close_matches(name_key(name)[:100], fluids, n=8, cutoff=0.7)
    near = list(dict.fromkeys(fluids[match] for match in matches))[:4]
    message = f"unknown fluid '{printable(name)[:100]}'; "
    if near:
        message += f"did you mean {printable(' or '.join(near))}? "
    message += "`taudelta list` shows the library, and a fluid file is given by its path"
    notes = [f"{folder} is not a folder" for folder in folders() if not folder.is_dir()]
    notes += [file.problem.partition("\n")[0] for file in files if file.problem]
    return message + "".join(f"\nskipped in TAUDELTA_PATH: {note}" for note in notes[:5])
