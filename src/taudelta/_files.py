"""Writing files safely."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from taudelta.errors import TaudeltaError


def require_writable(path: str | os.PathLike[str], overwrite: bool) -> Path:
    """Refuse, before any work is done, an output that could not or must not be written."""
    target = Path(path)
    if target.is_dir():
        raise TaudeltaError(f"{target} is a folder; name a file to write")
    if target.exists() and not overwrite:
        raise TaudeltaError(
            f"{target} exists; choose another name, or replace it with --force (overwrite=True)"
        )
    if not target.parent.is_dir():
        raise TaudeltaError(f"cannot write {target}: there is no folder {target.parent}")
    return target


@contextmanager
def atomic_output(path: str | os.PathLike[str], overwrite: bool) -> Iterator[Path]:
    """Yield a scratch path that becomes `path` if, and only if, the block ends well."""
    target = require_writable(path, overwrite).resolve()
    scratch = target.with_name(f".{target.stem}-{secrets.token_hex(4)}{target.suffix}")
    try:
        yield scratch
        require_writable(path, overwrite)
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)
