"""Finding a fluid: in the bundled library, in the folders of TAUDELTA_PATH, or in a file."""

import os
import re
import warnings
from functools import cache
from pathlib import Path

from taudelta._text import printable
from taudelta.definition import FluidDefinition
from taudelta.errors import UnknownFluidError
from taudelta.formats import read_definition
from taudelta.library.folders import FLUID_SUFFIX, UserFile, folders, user_files
from taudelta.library.index import Entry, bundled_entries, bundled_equations, name_key

__all__ = ["Entry", "entries", "find", "list_fluids"]

# Refrigerants are also sold under their class of compound in place of the R.
_COMPOUND_CLASS = re.compile(r"(?i)^(hcfc|hcfo|hfc|hfo|cfc|pfc|hc)(?=[-\s]?c?\d)")


def find(name_or_path: str | os.PathLike[str], equation: str | None = None) -> FluidDefinition:
    """The definition of a fluid given by name, alias, CAS number, name@equation or path."""
    if isinstance(name_or_path, os.PathLike):
        return read_definition(name_or_path, equation)
    if not isinstance(name_or_path, str):
        raise UnknownFluidError(f"a fluid is given by a name or a path, not {name_or_path!r:.60}")
    if "\0" in name_or_path:
        raise UnknownFluidError(f"no fluid or file can be called {name_or_path!r:.60}")
    if _looks_like_path(name_or_path) and _exists(name_or_path):
        return read_definition(name_or_path, equation)
    name, equation = _split_id(name_or_path, equation)
    if _looks_like_path(name) and (_exists(name) or not bundled_equations(name)):
        dropped = (file.path for file in user_files(name) if file.path.name == name)
        path = name if _exists(name) else next(dropped, name)
        return read_definition(path, equation)
    return _find_by_name(name, equation)


def entries() -> list[Entry]:
    """Every equation: the bundled ones, from their index, and then those of TAUDELTA_PATH."""
    found = list(bundled_entries())
    for file in user_files():
        if file.entry is None:
            warnings.warn(f"skipped in TAUDELTA_PATH: {file.problem}", stacklevel=2)
            continue
        entry = file.entry
        rivals = [e for e in found if name_key(entry.name) in map(name_key, e.names)]
        if rivals and (not entry.equation or _with_equation(rivals, entry.equation)):
            label = file.stem.rpartition("@")[2]
            is_taken = _with_equation(rivals, label)
            entry = entry._replace(id=str(file.path) if is_taken else f"{entry.name}@{label}")
        found.append(entry._replace(default=not rivals))
    return found


def list_fluids() -> list[str]:
    """The ids of the library, as name@equation. Each of them can be loaded."""
    return [entry.id for entry in entries()]


def _looks_like_path(text: str) -> bool:
    name, _, equation = text.partition("@")
    is_file_name = FLUID_SUFFIX.search(name) or FLUID_SUFFIX.search(equation)
    return bool(is_file_name or re.search(r"[/\\]|\.[A-Za-z]{2,4}$", text))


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


def _with_equation(candidates: list[Entry], equation: str | None) -> list[Entry]:
    if equation is None:
        return [entry for entry in candidates if entry.default]
    return [entry for entry in candidates if name_key(entry.equation or "") == name_key(equation)]


def _find_by_name(name: str, equation: str | None) -> FluidDefinition:
    shipped = bundled_equations(name)
    called = [file for file in user_files(name if shipped else None) if file.is_called(name)]
    called.sort(key=lambda file: name_key(file.stem) != name_key(name))
    if not shipped and not called:
        if _exists(name):
            return read_definition(name, equation)
        shipped = bundled_equations(_COMPOUND_CLASS.sub("R", name))
        if not shipped:
            raise UnknownFluidError(_unknown_fluid(name))
    asked = name if equation is None else f"{name}@{equation}"
    dropped = [file for file in called if equation is None or _is_labelled(file, equation)]
    if chosen := _with_equation(shipped, equation):
        _warn_of_hidden(asked, f"the bundled {chosen[0].id}", dropped)
        return _read_bundled(chosen[0].path)
    if dropped:
        _warn_of_hidden(asked, str(dropped[0].path), dropped[1:])
        return read_definition(dropped[0].path)
    if called and not shipped:
        return read_definition(called[0].path, equation)
    known = [entry.id for entry in shipped] + [str(file.path) for file in called]
    raise UnknownFluidError(
        f"{shipped[0].name} has no equation '{printable(equation or '')}'; "
        f"choose from {', '.join(known)}"
    )


def _is_labelled(file: UserFile, equation: str) -> bool:
    labels = [file.stem.rpartition("@")[2], file.entry and file.entry.equation]
    return name_key(equation) in [name_key(label) for label in labels if label]


def _warn_of_hidden(asked: str, chosen: str, hidden: list[UserFile]) -> None:
    if hidden:
        paths = ", ".join(str(file.path) for file in hidden)
        warnings.warn(
            f"'{printable(asked)}' means {chosen}, although TAUDELTA_PATH also has {paths} under "
            "that name; load a file by its path, or by its id in `taudelta list`",
            stacklevel=5,
        )


@cache
def _read_bundled(path: Path) -> FluidDefinition:
    return read_definition(path)


def _unknown_fluid(name: str) -> str:
    from difflib import get_close_matches

    files = user_files()
    known = [*bundled_entries(), *(file.entry for file in files if file.entry)]
    fluids = {name_key(alias): entry.name for entry in reversed(known) for alias in entry.names}
    matches = get_close_matches(name_key(name)[:100], fluids, n=8, cutoff=0.7)
    near = list(dict.fromkeys(fluids[match] for match in matches))[:4]
    message = f"unknown fluid '{printable(name)[:100]}'; "
    if near:
        message += f"did you mean {printable(' or '.join(near))}? "
    message += "`taudelta list` shows the library, and a fluid file is given by its path"
    notes = [f"{folder} is not a folder" for folder in folders() if not folder.is_dir()]
    notes += [file.problem.partition("\n")[0] for file in files if file.problem]
    return message + "".join(f"\nskipped in TAUDELTA_PATH: {note}" for note in notes[:5])
