"""Where the bundled fluids and schemas are."""

from pathlib import Path


def bundled(folder: str) -> Path:
    """The folder `fluids` or `schemas`: inside an installed package, or at a checkout's root."""
    package = Path(__file__).resolve().parent
    installed = package / "_data" / folder
    return installed if installed.is_dir() else package.parents[1] / folder
