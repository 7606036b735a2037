"""The user's own fluids: the files in the folders of TAUDELTA_PATH."""

import os
import re
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from taudelta.errors import TaudeltaError
from taudelta.formats import read_definition, read_text
from taudelta.library.index import Entry, name_key

FLUID_SUFFIX = re.compile(r"(?i)\.(json|fld|ppf)(\.txt)?$")


class UserFile(NamedTuple):
    """A file in one of the folders: what it holds, or else why it cannot be read."""

    path: Path
    entry: Entry | None
    problem: str = ""

    @property
    def stem(self) -> str:
        return stem_of(self.path)

    def is_called(self, name: str) -> bool:
        """Whether this is the file's stem, or a name, alias or CAS number inside it."""
        names = (self.stem, *(self.entry.names if self.entry else ()))
        return name_key(name) in map(name_key, names)


def stem_of(path: Path) -> str:
    """A file's name without .json, .FLD, .FLD.txt and the like."""
    return FLUID_SUFFIX.sub("", path.name)


def folders() -> list[Path]:
    """The folders of TAUDELTA_PATH, in order."""
    parts = (part.strip().strip('"') for part in os.getenv("TAUDELTA_PATH", "").split(os.pathsep))
    return list(dict.fromkeys(Path(os.path.expanduser(part)) for part in parts if part))  # noqa: PTH111


def user_files(mentioning: str | None = None) -> list[UserFile]:
    """The fluid files of all folders, in order; only those that may be called `mentioning`."""
    files = []
    for path in (path for folder in folders() for path in _fluid_paths(folder)):
        try:
            status = path.stat()
        except OSError:  # A link to nothing.
            continue
        version = (path.absolute(), status.st_mtime_ns, status.st_size)
        if mentioning is None or name_key(mentioning) in _searchable(*version):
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
        fluid = read_definition(path)
    except TaudeltaError as error:
        return UserFile(path, None, str(error))
    entry = Entry(fluid.id, fluid.name, fluid.equation, fluid.aliases, fluid.cas, True, path)
    return UserFile(path, entry)
