"""The user's cache of machine code, keyed by everything that the code depends on."""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import llvmlite
import platformdirs

from taudelta._files import atomic_output
from taudelta.errors import TaudeltaError
from taudelta.machine.target import processor

_PACKAGE = Path(__file__).resolve().parents[1]
_SOURCES = (
    "definition/families.py",
    "kernel/formulas.py",
    "kernel/jets.py",
    "kernel/layout.py",
    "kernel/compiled/*.py",
    "equilibrium/layout.py",
    "equilibrium/compiled/*.py",
    "machine/compiler.py",
    "machine/target.py",
)
_CHECKSUM_SIZE = hashlib.sha256().digest_size


def sources() -> list[Path]:
    return [source for pattern in _SOURCES for source in sorted(_PACKAGE.glob(pattern))]


def file_name() -> str:
    key = hashlib.sha256(repr((llvmlite.__version__, processor())).encode())
    for source in sources():
        key.update(source.read_bytes())
    return f"kernel-{key.hexdigest()[:24]}.bin"


def read(name: str) -> bytes | None:
    """The cached code, unless it is absent or damaged."""
    for folder in _folders():
        with suppress(OSError):
            content = (folder / name).read_bytes()
            checksum, code = content[:_CHECKSUM_SIZE], content[_CHECKSUM_SIZE:]
            if hashlib.sha256(code).digest() == checksum:
                return code
    return None


def write(name: str, code: bytes) -> bool:
    """Keep the code in the first folder that takes it; False if none does."""
    for folder in _folders():
        with suppress(OSError, TaudeltaError):
            folder.mkdir(parents=True, exist_ok=True)
            with atomic_output(folder / name, overwrite=True) as scratch:
                scratch.write_bytes(hashlib.sha256(code).digest() + code)
            return True
    return False


def _folders() -> Iterator[Path]:
    # A user who has told numba where it may write means that for this code too.
    chosen = os.environ.get("TAUDELTA_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
    yield Path(chosen) if chosen else platformdirs.user_cache_path("taudelta", appauthor=False)
    if hasattr(os, "getuid"):  # For accounts without a home folder.
        with suppress(OSError):
            folder = Path(tempfile.gettempdir()) / f"taudelta-{os.getuid()}"
            folder.mkdir(mode=0o700, exist_ok=True)
            owner = folder.lstat()
            # Code is only ever loaded from where nobody else could have put it.
            if owner.st_uid == os.getuid() and not owner.st_mode & 0o077:
                yield folder
