"""Importing what only an extra installs."""

from importlib import import_module
from types import ModuleType

from taudelta.errors import TaudeltaError


def require(module: str, extra: str) -> ModuleType:
    """Import an optional module, or say how to get it."""
    try:
        return import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise TaudeltaError(
            f"this needs {package}, which is not installed; "
            f"run `pip install {package}`, or install taudelta with its extra [{extra}]"
        ) from error
