"""From CoolProp's fluid strings to fluids, and the reference states that are set for them."""

import os
import re
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from taudelta import library
from taudelta._resources import bundled
from taudelta.coolprop.refusals import BACK_ENDS, MIXTURES, refuse
from taudelta.errors import TaudeltaError
from taudelta.fluid import Fluid, numerics_of
from taudelta.loading import load
from taudelta.state import State

FluidSource = str | os.PathLike[str] | Fluid

_FRACTION = re.compile(r"(.+)\[([-+.\deE]+)\]")
_CUBIC = re.compile(r".+-(SRK|PengRobinson)")


class Substance:
    """A fluid, with what has been worked out for calls on it."""

    def __init__(self, fluid: Fluid, is_fixed: bool = False) -> None:
        self.fluid = fluid
        self.numerics = numerics_of(fluid)
        self.is_fixed = is_fixed  # Its name cannot come to mean other numbers, as a path can.
        self.prepared: dict[Any, Any] = {}

    def state(self, rows: Any) -> State:
        """The state of a solver's result that needs no remark."""
        return State(self.fluid, self.numerics, rows, 0)

    def __reduce__(self) -> tuple[Any, ...]:
        return Substance, (self.fluid,)


class _Known(NamedTuple):
    substance: Substance
    path: str
    stamp: tuple[int, ...] | None


_known: dict[Any, _Known] = {}
_references: dict[tuple[Path, str | None], Any] = {}
#: Called when a reference state changes, to empty the caches that hold fluids.
on_change: list[Callable[[], None]] = [_known.clear]


def substance_of(source: FluidSource) -> Substance:
    """The fluid that a string or path means now: a file that has changed is read again."""
    if isinstance(source, Fluid):
        return _of_object(source)
    known = _known.get(source) if isinstance(source, str | os.PathLike) else None
    if known and (known.substance.is_fixed or known.stamp == _stamp(known.path)):
        return known.substance
    name = _plain_name(source)
    path, equation = library.locate(name)
    stamp, fluid = _stamp(os.fspath(path)), load(name)
    if reference := _references.get((path.resolve(), equation)):
        fluid = fluid.with_reference(reference)
    is_fixed = path.parent == bundled("fluids") and not os.path.exists(name)  # noqa: PTH110
    substance = Substance(fluid, is_fixed)
    _known[source] = _Known(substance, os.fspath(path), stamp)
    return substance


@lru_cache(maxsize=64)
def _of_object(fluid: Fluid) -> Substance:
    return Substance(fluid)


def _stamp(path: str) -> tuple[int, ...] | None:
    try:
        status = os.stat(path)  # noqa: PTH116  It is on the path of every call.
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns, status.st_size


def require_heos(backend: str) -> None:
    if backend not in ("HEOS", "?"):
        refuse(f"the back end {backend!r:.60}", BACK_ENDS)


def _plain_name(source: Any) -> Any:
    """The name or path in a string such as HEOS::NAME[1.0]."""
    if not isinstance(source, str) or os.path.isfile(source):  # noqa: PTH113  It takes any text.
        return source
    backend, separator, name = source.partition("::")
    if separator:
        require_heos(backend)
        return _plain_name(name)
    if source.startswith("REFPROP-"):
        require_heos("REFPROP")
    if cubic := _CUBIC.fullmatch(source):
        require_heos(cubic[1])
    fraction = _FRACTION.fullmatch(source)
    is_whole = not fraction or re.fullmatch(r"1(\.0*)?", fraction[2])
    if "&" in source or source.lower().endswith(".mix") or not is_whole:
        refuse(f"the mixture {source!r:.100}", MIXTURES)
    return fraction[1] if fraction else source


def set_reference_state(fluid: str | os.PathLike[str], *state: Any) -> None:
    """Set the zero of h and s for later calls of this module, under all the fluid's names.

    Give "IIR", "NBP", "ASHRAE" or "DEF" (also "RESET"); or T, rhomolar, hmolar and smolar.
    """
    reference: Any
    if len(state) == 4:
        reference = dict(zip(("T", "rho_molar", "h_molar", "s_molar"), state, strict=True))
    elif len(state) == 1 and state[0] in ("IIR", "NBP", "ASHRAE", "DEF", "RESET"):
        reference = None if state[0] in ("DEF", "RESET") else state[0]
    else:
        raise TaudeltaError(
            f'{", ".join(map(repr, state)):.100} is not a reference state; give "IIR", "NBP", '
            '"ASHRAE" or "DEF", or the four numbers T, rhomolar, hmolar and smolar'
        )
    name = _plain_name(fluid)
    path, equation = library.locate(name)
    load(name, reference=reference)  # A state that does not exist is refused now.
    _references[path.resolve(), equation] = reference
    for forget in on_change:
        forget()
