"""The real CoolProp, for what is no Helmholtz model: humid air, brines, IF97, cubics, REFPROP."""

import os
import re
import sys
from collections.abc import Callable
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from types import ModuleType
from typing import Any, NoReturn

from taudelta.errors import TaudeltaError

EXTRA = 'that needs CoolProp itself: pip install "taudelta[coolprop]"'
# Their tables are made from the equation, which is answered exactly here.
_OWN_BACK_END = re.compile(r"((BICUBIC|TTSE|SVDSBTL)&?)?(HEOS|\??)|HelmholtzEOS(Mixture)?Backend")
_OLD_SPELLINGS = re.compile(r"REFPROP-.+|.+-(SRK|PengRobinson)")

_loaded: list[ModuleType] = []
#: Called with the real module when it is first used.
on_loading: list[Callable[[Any], None]] = []


def refuse(what: str, reason: str) -> NoReturn:
    raise TaudeltaError(f"taudelta does not offer {what}: {reason}")


def is_own_back_end(back_end: str) -> bool:
    return bool(_OWN_BACK_END.fullmatch(back_end))


def is_foreign(fluid: Any, back_end: str = "?") -> bool:
    """Whether a fluid's string, or the back end beside it, asks for another model."""
    if not is_own_back_end(back_end):
        return True
    if not isinstance(fluid, str) or not ("::" in fluid or "-" in fluid) or os.path.isfile(fluid):  # noqa: PTH113
        return False
    prefix, separator, name = fluid.partition("::")
    return is_foreign(name, prefix) if separator else bool(_OLD_SPELLINGS.fullmatch(fluid))


def folders() -> list[str]:
    """Where the real package is, even while this one stands in for it; empty if it is absent."""
    spec = PathFinder.find_spec("CoolProp")
    return list(spec.submodule_search_locations or ()) if spec and spec.origin else []


def keep_if_imported() -> bool:
    """Hold on to the real module if the program has imported it, as it cannot be loaded twice."""
    module = sys.modules.get("CoolProp.CoolProp")
    is_real = module is not None and not module.__name__.startswith("taudelta")
    if module and is_real and not _loaded:
        _adopt(module)
    return is_real


def loaded() -> list[Any]:
    return list(_loaded)


def original(what: str) -> Any:
    """`what` is for the message, should it be absent."""
    if not _loaded and not keep_if_imported():
        if not (spec := PathFinder.find_spec("CoolProp.CoolProp", folders())) or not spec.loader:
            refuse(what, EXTRA)
        if "CoolProp" in sys.modules:
            spec.loader.exec_module(module := module_from_spec(spec))
            _adopt(module)
        else:
            __import__("CoolProp.CoolProp")
            keep_if_imported()
    return _loaded[0]


def _adopt(module: ModuleType) -> None:
    _loaded.append(module)
    for prepare in on_loading:
        prepare(module)


def handed_over(name: str, what: str) -> Callable[..., Any]:
    """One of the real module's functions, which is looked for only when it is called."""

    def call(*arguments: Any) -> Any:
        return getattr(original(f"{what} ({name})"), name)(*arguments)

    call.__name__ = call.__qualname__ = name
    call.__doc__ = f"For {what}. CoolProp itself answers."
    return call


HAPropsSI, HAProps_Aux, cair_sat = (
    handed_over(name, "humid air") for name in ("HAPropsSI", "HAProps_Aux", "cair_sat")
)
get_mixture_binary_pair_pcsaft = handed_over("get_mixture_binary_pair_pcsaft", "PC-SAFT")
set_mixture_binary_pair_pcsaft = handed_over("set_mixture_binary_pair_pcsaft", "PC-SAFT")


def HAProps(*arguments: Any) -> NoReturn:
    """As in CoolProp 8, it is there only to be imported."""
    raise NotImplementedError("HAProps is gone; call HAPropsSI, in SI units")
