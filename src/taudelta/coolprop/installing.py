"""Standing in for CoolProp in a whole process."""

import sys
import warnings
from importlib.machinery import ModuleSpec, PathFinder
from typing import Any

from taudelta.coolprop import constants, legacy_state, original
from taudelta.coolprop.configuration import mode
from taudelta.coolprop.mixtures import on_change

#: CoolProp's own Python, which then computes through this package.
BORROWED = ("Plots", "BibtexParser")


class _Finder:
    @staticmethod
    def find_spec(name: str, *_: Any) -> ModuleSpec | None:
        if name not in (f"CoolProp.{each}" for each in BORROWED):
            return None
        if not (spec := PathFinder.find_spec(name, original.folders())):
            raise ModuleNotFoundError(
                f"taudelta does not offer {name}: {original.EXTRA}", name=name
            )
        return spec


def install() -> None:
    """Make `import CoolProp`, and that of its submodules, give this package."""
    if original.keep_if_imported():
        warnings.warn(
            "CoolProp was imported before install(), and whatever imported it goes on using it",
            stacklevel=2,
        )
        for name in [name for name in sys.modules if name.startswith("CoolProp.")]:
            del sys.modules[name]
    package = sys.modules[__package__ or ""]
    sys.modules |= dict.fromkeys(
        ("CoolProp", "CoolProp.CoolProp", "CoolProp.HumidAirProp"), package
    )
    sys.modules |= {"CoolProp.constants": constants, "CoolProp.State": legacy_state}
    if not mode.is_installed:
        sys.meta_path.insert(0, _Finder)
    mode.is_installed = True
    for forget in on_change:
        forget()
