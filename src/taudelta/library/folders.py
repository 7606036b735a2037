"""The user's own fluids: the files in the folders of TAUDELTA_PATH."""

import os
import re
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from taudelta.definition import FluidDefinition
from taudelta.errors import TaudeltaError
from taudelta.formats import read_any, read_text
from taudelta.library.index import Entry, name_key

FLUID_SUFFIX = re.compile(r"(?i)\.(json|fld|ppf|mix)(\.txt)?$")


class UserFile(NamedTuple):
    """A file in one of the folders: what it holds, or else why it cannot be read."""

    path: Path
    keys: frozenset[str]  # Of its stem, and of the name, aliases and CAS number inside it.
    entry: Entry | None
    problem: str = ""
    is_blend: bool = False

    @property
    def stem(self) -> str:
        return stem_of(self.path)

    @property
    def labels(self) -> list[str]:
        """What may follow the @ to mean this file: its stem, or its equation."""
        equation = self.entry.equation if self.entry else None
        return [self.stem.rpartition("@")[2], *([equation] if equation else [])]


def stem_of(path: Path) -> str:
    """A file's name without .json, .FLD, .FLD.txt and the like."""
    return FLUID_SUFFIX.sub("", path.name)


def folders() -> list[Path]:
    """The folders of TAUDELTA_PATH, in order."""
    parts = (part.strip().strip('"') for part in os.getenv("TAUDELTA_PATH", "").split(os.pathsep))
    return list(dict.fromkeys(Path(os.path.expanduser(part)) for part in parts if part))  # noqa: PTH111


def user_files(mentioning: Sequence[str] | None = None) -> list[UserFile]:
    """The fluid files of all folders, in order; only those `mentioning` one of some names."""
    files = []
    for path in (path for folder in folders() for path in _fluid_paths(folder)):
        try:
            status = path.stat()
        except OSError:  # A link to nothing.
            continue
        version = (path.absolute(), status.st_mtime_ns, status.st_size)
        if mentioning is None or any(
            name_key(name) in _searchable(*version) for name in mentioning
        ):
            files.append(_inspect(*version))
    return files


def _fluid_paths(folder: Path) -> list[Path]:
    try:
        paths = sorted(folder.iterdir())
    except OSError:
        return []
    return [
        path
        for path in paths
        if FLUID_SUFFIX.search(path.name) and not path.name.startswith(".") and path.is_file()
    ]


@lru_cache(maxsize=512)
def _searchable(path: Path, *_version: int) -> str:
    """The file's name and text as one key, so that most files need not be parsed."""
    try:
        return name_key(path.name + read_text(path))
    except TaudeltaError:
        return name_key(path.name)


@lru_cache(maxsize=4096)
def _inspect(path: Path, *_version: int) -> UserFile:
    try:
        fluid = read_any(path)
    except TaudeltaError as error:
        return UserFile(path, frozenset([name_key(stem_of(path))]), None, str(error))
    if not isinstance(fluid, FluidDefinition):
        return UserFile(path, frozenset(map(name_key, (stem_of(path), fluid.name))), None, "", True)
    entry = Entry(fluid.id, fluid.name, fluid.equation, fluid.aliases, fluid.cas, True, path)
    return UserFile(path, frozenset(map(name_key, (stem_of(path), *entry.names))), entry)
