"""Compiles the engine to bitcode when a wheel is built, or a checkout is installed."""

import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class BitcodeHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        sys.path.insert(0, str(Path(self.root) / "src"))
        from taudelta.machine.bitcode import PARTS, bitcode_of, path_of

        with ThreadPoolExecutor() as pool:  # Each part compiles in a process of its own.
            list(pool.map(bitcode_of, PARTS))
        for path in map(path_of, PARTS):
            build_data["force_include"][str(path)] = f"taudelta/_data/bitcode/{path.name}"
