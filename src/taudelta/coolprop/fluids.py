"""From CoolProp's fluid strings to fluids, and the reference states that are set for them."""

import os
import re
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from taudelta import library
from taudelta._caching import once
from taudelta._resources import bundled
from taudelta.coolprop import mixtures
from taudelta.coolprop.mixtures import on_change
from taudelta.coolprop.outputs import phase_reader
from taudelta.coolprop.refusals import BACK_ENDS, refuse
from taudelta.definition import FluidDefinition
from taudelta.errors import TaudeltaError
from taudelta.fluid import Fluid, numerics_of
from taudelta.library import blends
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

    @once
    def phase(self) -> Callable[[Any], Any]:
        """From the rows of a single phase to CoolProp's constant for it."""
        return phase_reader(self.fluid)

    def __reduce__(self) -> tuple[Any, ...]:
        return Substance, (self.fluid,)


class _Known(NamedTuple):
    substance: Substance
    path: str
    stamp: tuple[int, ...] | None


_known: dict[Any, _Known] = {}
_references: dict[tuple[Path, str | None], Any] = {}
on_change.append(_known.clear)


def substance_of(source: FluidSource) -> Substance:
    """The fluid that a string or path means now: a file that has changed is read again."""
    if isinstance(source, Fluid):
        return substance_for(source)
    known = _known.get(source) if isinstance(source, str | os.PathLike) else None
    if known and (known.substance.is_fixed or known.stamp == _stamp(known.path)):
        return known.substance
    name = _plain_name(source)
    if parts := _mixture_parts(name):
        fluids = tuple(substance_of(part).fluid for part, _ in parts)
        fractions = tuple(_fraction(name, part, text) for part, text in parts)
        return substance_for(mixtures.mixed(fluids, fractions, "mole", mixtures.global_settings()))
    path, equation = library.locate(name)
    stamp, fluid = _stamp(os.fspath(path)), _loaded(name)
    if reference := _references.get((path.resolve(), equation)):
        fluid = fluid.with_reference(reference)
    is_fixed = path.parent in (bundled("fluids"), blends.FOLDER) and not os.path.exists(name)  # noqa: PTH110
    substance = Substance(fluid, is_fixed)
    _known[source] = _Known(substance, os.fspath(path), stamp)
    return substance


def _loaded(name: Any) -> Fluid:
    """A named blend is mixed anew, so that what was set for its components and pairs holds."""
    recipe, path = library.find_any(name)
    if isinstance(recipe, FluidDefinition):
        return load(name)
    settings = mixtures.global_settings()
    if path.parent != blends.FOLDER:
        blend = load(name, estimate=bool(settings))
        return (
            load(name, pairs=mixtures.as_pairs(settings, blend.components)) if settings else blend
        )
    fluids = tuple(substance_of(component.label).fluid for component in recipe.components)
    fractions = tuple(component.fraction for component in recipe.components)
    return mixtures.mixed(fluids, fractions, recipe.by, settings, recipe.name)


def _mixture_parts(name: Any) -> list[tuple[str, str | None]]:
    """The names and fractions in A[0.4]&B[0.6]; nothing if it is one fluid."""
    if not isinstance(name, str) or os.path.isfile(name):  # noqa: PTH113  It takes any text.
        return []
    found = [(part, _FRACTION.fullmatch(part)) for part in name.split("&")]
    parts = [(match[1], match[2]) if match else (part, None) for part, match in found]
    return parts if len(parts) > 1 or parts[0][1] else []


def _fraction(name: str, part: str, text: str | None) -> float:
    try:
        return float(text or "")
    except ValueError:
        raise TaudeltaError(
            f"{name!r:.100}: {part!r:.40} needs its mole fraction, as in A[0.4]&B[0.6]"
        ) from None


def open_components(source: FluidSource) -> tuple[Fluid, ...]:
    """The fluids of A&B, whose fractions are to be set later; else nothing."""
    parts = _mixture_parts(_plain_name(source))
    is_open = parts and not any(text for _, text in parts)
    return tuple(substance_of(part).fluid for part, _ in parts) if is_open else ()


@lru_cache(maxsize=64)
def substance_for(fluid: Fluid) -> Substance:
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
    is_whole = fraction and "&" not in source and re.fullmatch(r"1(\.0*)?", fraction[2])
    return fraction[1] if fraction and is_whole else source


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
    if _mixture_parts(name):
        raise TaudeltaError("set the reference states of a mixture's components, one by one")
    path, equation = library.locate(name)
    if reference:
        _loaded(name).with_reference(reference)  # A state that does not exist is refused now.
    _references[path.resolve(), equation] = reference
    for forget in on_change:
        forget()
