"""The optimised LLVM bitcode of each part of the engine, which is the same for every processor.

A part's file is a line of JSON, then the bitcode. An installed package only reads these files; a
checkout writes them again when their sources have changed.
"""

import hashlib
import json
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from taudelta._resources import IS_CHECKOUT, PACKAGE, bundled, read_bytes

# Each part is loaded on its own, when it is first used: the modules that hold its entry points.
PARTS = {
    "pure": ("taudelta.kernel.compiled.properties", "taudelta.equilibrium.compiled.flash"),
    "arrays": ("taudelta.equilibrium.compiled.wide.arrays",),
    "mixture": (
        "taudelta.mixture.compiled.flash",
        "taudelta.mixture.compiled.tracing",
        "taudelta.mixture.compiled.critical",
    ),
    "transport": ("taudelta.transport.compiled.interpreter",),
}
SYMBOL_PREFIX = "taudelta_"


class Bitcode(NamedTuple):
    code: bytes
    # The types of each entry point's result and arguments: "void", "int", "float" or "pointer".
    entries: dict[str, list[str]]
    sources: dict[str, str]  # The digest of each file that went into it.

    def to_bytes(self) -> bytes:
        return json.dumps([self.entries, self.sources]).encode() + b"\n" + self.code


def path_of(part: str) -> Path:
    return bundled("bitcode") / f"{part}.bc"


def digest_of(source: str) -> str:
    return hashlib.sha256((PACKAGE / source).read_bytes()).hexdigest()


def bitcode_of(part: str) -> Bitcode:
    if IS_CHECKOUT:
        return _fresh(part) or _rebuilt(part)
    try:
        return _read(part)
    except (OSError, ValueError) as error:
        raise RuntimeError(
            f"this copy of taudelta lacks {path_of(part)}, or that file is damaged. Install it "
            "again with pip; a frozen program must include the package's folder _data"
        ) from error


def _read(part: str) -> Bitcode:
    header, _, code = read_bytes(path_of(part)).partition(b"\n")
    return Bitcode(code, *json.loads(header))


def _fresh(part: str) -> Bitcode | None:
    with suppress(OSError, ValueError):
        found = _read(part)
        if all(digest_of(source) == digest for source, digest in found.sources.items()):
            return found
    return None


def _rebuilt(part: str) -> Bitcode:
    """Compile in a process of its own, where numba can be set up without touching the user's."""
    import subprocess

    print(f"taudelta: compiling the {part} part of this checkout", file=sys.stderr, flush=True)
    environment = {key: value for key, value in os.environ.items() if not key.startswith("NUMBA_")}
    child = subprocess.run(
        [sys.executable, "-m", "taudelta.machine.compiler", part],
        cwd=PACKAGE.parent,
        env=environment | {"NUMBA_OPT": "0", "PYTHONSAFEPATH": ""},
        stdin=subprocess.DEVNULL,
        capture_output=True,
    )
    if child.returncode:
        raise RuntimeError(
            f"the {part} part of this checkout could not be compiled. That needs the numba of "
            '`pip install -e ".[test]"`. The compiler said:\n'
            f"{child.stderr.decode(errors='replace')[-1500:]}"
        )
    return _read(part)
