"""The files that come with the package: in a folder, in a zip archive, or at a checkout's root."""

import io
from pathlib import Path
from typing import BinaryIO

PACKAGE = Path(__file__).resolve().parent
IS_CHECKOUT = PACKAGE.parent.name == "src" and (PACKAGE.parents[1] / "hatch_build.py").is_file()


def bundled(folder: str) -> Path:
    """The folder `fluids`, `schemas` or `bitcode`. Read its files with `open_binary`."""
    return PACKAGE.parents[1] / folder if IS_CHECKOUT else PACKAGE / "_data" / folder


def open_binary(path: Path) -> BinaryIO:
    """Any file for reading, even a bundled one inside a zip archive."""
    archive = getattr(__spec__.loader, "archive", None)
    if archive and path.is_relative_to(PACKAGE):
        inside = path.relative_to(Path(archive).resolve())
        return io.BytesIO(__spec__.loader.get_data(str(inside)))  # type: ignore[union-attr]
    return path.open("rb")


def read_bytes(path: Path) -> bytes:
    with open_binary(path) as stream:
        return stream.read()
