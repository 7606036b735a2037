"""The user's cache of machine code, keyed by everything that the code depends on."""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import platformdirs

from taudelta._files import atomic_output
from taudelta.errors import TaudeltaError

_CHECKSUM_SIZE = hashlib.sha256().digest_size


def file_name(part: str, bitcode: bytes, machine: str) -> str:
    return f"{part}-{hashlib.sha256(machine.encode() + bitcode).hexdigest()[:24]}.bin"


def read(name: str) -> bytes | None:
    """The cached code, unless it is absent, damaged, or could be somebody else's."""
    for folder in _folders():
        with suppress(OSError), open(folder / name, "rb", opener=_without_waiting) as stream:
            if _is_ours(os.fstat(stream.fileno())):
                checksum, code = stream.read(_CHECKSUM_SIZE), stream.read()
                if _checksum(name, code) == checksum:
                    return code
    return None


def write(name: str, code: bytes) -> bool:
    """Keep the code in the first folder that takes it; False if none does."""
    for folder in _folders():
        with suppress(OSError, TaudeltaError):
            folder.mkdir(parents=True, exist_ok=True)
            if (folder / name).is_symlink():  # Writing would replace whatever it points to.
                continue
            with atomic_output(folder / name, overwrite=True) as scratch:
                scratch.touch(0o644, exist_ok=False)
                scratch.write_bytes(_checksum(name, code) + code)
            return True
    return False


def _checksum(name: str, code: bytes) -> bytes:
    """With the name in it, a file that was renamed counts as damaged."""
    return hashlib.sha256(name.encode() + code).digest()


def _without_waiting(path: str, flags: int) -> int:
    return os.open(path, flags | getattr(os, "O_NONBLOCK", 0))


def _is_ours(file: os.stat_result) -> bool:
    """Whether only this user, or the administrator, can have written a file."""
    return not hasattr(os, "getuid") or (
        file.st_uid in (os.getuid(), 0) and not file.st_mode & 0o022
    )


def _folders() -> Iterator[Path]:
    # A user who has told numba where it may write means that for this code too.
    if chosen := os.environ.get("TAUDELTA_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
    else:
        with suppress(OSError, RuntimeError, ValueError):  # There may be no home.
            yield platformdirs.user_cache_path("taudelta", appauthor=False)
    if hasattr(os, "getuid"):
        with suppress(OSError):
            folder = Path(tempfile.gettempdir()) / f"taudelta-{os.getuid()}"
            folder.mkdir(mode=0o700, exist_ok=True)
            owner = folder.lstat()
            if owner.st_uid == os.getuid() and not owner.st_mode & 0o077:
                yield folder
