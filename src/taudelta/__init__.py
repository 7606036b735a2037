"""Fluid properties from multiparameter Helmholtz equations of state.

The public API is `__all__` of this module and of `taudelta.coolprop`, `taudelta.analysis` and
`taudelta.fitting`. Every other module is private.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING, Any

from taudelta._version import __version__
from taudelta.errors import (
    AmbiguousStateError,
    DataError,
    EstimateWarning,
    FluidFileError,
    RangeWarning,
    StateError,
    TaudeltaError,
    UnknownFluidError,
)

if TYPE_CHECKING:
    from taudelta.equilibrium.layout import Status
    from taudelta.export.saving import convert
    from taudelta.export.template import new_fluid
    from taudelta.fluid import Fluid
    from taudelta.library import list_fluids
    from taudelta.library.blends import list_blends
    from taudelta.loading import load, mix
    from taudelta.machine.threads import get_threads, set_threads
    from taudelta.state import State

# Imported on first use, so that a program pays only for what it calls.
_HOMES = {
    "Fluid": "fluid",
    "State": "state",
    "Status": "equilibrium.layout",
    "convert": "export.saving",
    "get_threads": "machine.threads",
    "list_blends": "library.blends",
    "list_fluids": "library",
    "load": "loading",
    "mix": "loading",
    "new_fluid": "export.template",
    "set_threads": "machine.threads",
}

__all__ = [
    "AmbiguousStateError",
    "DataError",
    "EstimateWarning",
    "Fluid",
    "FluidFileError",
    "RangeWarning",
    "State",
    "StateError",
    "Status",
    "TaudeltaError",
    "UnknownFluidError",
    "__version__",
    "convert",
    "get_threads",
    "list_blends",
    "list_fluids",
    "load",
    "mix",
    "new_fluid",
    "set_threads",
]


def __getattr__(name: str) -> Any:
    if name in ("analysis", "coolprop", "fitting"):
        return _import_module(f"{__name__}.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'taudelta' has no attribute {name!r}")
    globals()[name] = getattr(_import_module(f"{__name__}.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted(__all__)
