"""Private: PyInstaller asks here what a frozen program needs of this package."""

from pathlib import Path


def hook_dirs() -> list[str]:
    return [str(Path(__file__).parent)]
