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
from taudelta.coolprop.configuration import settings
from taudelta.coolprop.mixtures import on_change
from taudelta.coolprop.original import is_foreign, original, refuse
from taudelta.coolprop.outputs import phase_reader
from taudelta.definition import FluidDefinition
from taudelta.errors import TaudeltaError
from taudelta.fluid import Fluid, numerics_of
from taudelta.formats import json_input
from taudelta.library import blends
from taudelta.library.index import bundled_equations, name_key
from taudelta.loading import load
from taudelta.state import State
from taudelta.state.state import state_type

FluidSource = str | os.PathLike[str] | Fluid

_FRACTION = re.compile(r"(.+)\[([-+.\deE]+)\]")


class Substance:
    """A fluid, with what has been worked out for calls on it."""

    def __init__(self, fluid: Fluid, is_fixed: bool = False) -> None:
        self.fluid = fluid
        self.numerics = numerics_of(fluid)
        self._state = state_type(self.numerics)
        self.is_fixed = is_fixed  # Its name cannot come to mean other numbers, as a path can.
        self.prepared: dict[Any, Any] = {}

    def state(self, rows: Any) -> State:
        """The state of a solver's result that needs no remark."""
        return self._state(self.fluid, self.numerics, rows, 0)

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
_added: dict[str, Fluid] = {}  # by the key of each of their names
on_change.append(_known.clear)


def substance_of(source: FluidSource) -> Substance:
    """The fluid that a string or path means now: a file that has changed is read again."""
    if isinstance(source, Fluid):
        return substance_for(source)
    known = _known.get(source) if isinstance(source, str | os.PathLike) else None
    if known and (known.substance.is_fixed or known.stamp == _stamp(known.path)):
        return known.substance
    name = _plain_name(source)
    if added := _added_as(name):
        reference = _references.get((Path(), added.name))
        substance = Substance(added.with_reference(reference) if reference else added, True)
        _known[source] = _Known(substance, "", None)
        return substance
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


def _added_as(name: Any) -> Fluid | None:
    return _added.get(name_key(name)) if _added and isinstance(name, str) else None


def added_names() -> list[str]:
    return list(dict.fromkeys(fluid.name for fluid in _added.values()))


def add_fluids_as_JSON(backend: str, text: str) -> bool:
    """Add the fluids in the text of a CoolProp file, for later calls of this module."""
    if is_foreign("", backend):
        return original(f"the back end {backend!r:.60}").add_fluids_as_JSON(backend, text)
    from taudelta.formats.coolprop.reader import read

    data = json_input.parse(text, "the JSON text")
    for each in data if isinstance(data, list) else [data]:
        definition = read(each, "the JSON text")
        names = [name for name in (definition.name, definition.cas, *definition.aliases) if name]
        taken = [name for name in names if _added_as(name) or bundled_equations(name)]
        if taken and not settings["OVERWRITE_FLUIDS"]:
            raise TaudeltaError(
                f"there already is a fluid {taken[0]!r:.60}; to replace it, call "
                "set_config_bool(OVERWRITE_FLUIDS, True) first"
            )
        _added.update(dict.fromkeys(map(name_key, names), Fluid(definition)))
        for forget in on_change:
            forget()
    return True


def _loaded(name: Any) -> Fluid:
    """A named blend is mixed anew, so that what was set for its components and pairs holds."""
    recipe, path = library.find_any(name)
    if isinstance(recipe, FluidDefinition):
        return load(name)
    pairs = mixtures.global_settings()
    if path.parent != blends.FOLDER:
        blend = load(name, estimate=bool(pairs))
        return load(name, pairs=mixtures.as_pairs(pairs, blend.components)) if pairs else blend
    fluids = tuple(substance_of(component.label).fluid for component in recipe.components)
    fractions = tuple(component.fraction for component in recipe.components)
    return mixtures.mixed(fluids, fractions, recipe.by, pairs, recipe.name)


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


on_change.append(substance_for.cache_clear)


def _stamp(path: str) -> tuple[int, ...] | None:
    try:
        status = os.stat(path)  # noqa: PTH116  It is on the path of every call.
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns, status.st_size


def _plain_name(source: Any) -> Any:
    """The name or path in a string such as HEOS::NAME[1.0]."""
    if not isinstance(source, str) or os.path.isfile(source):  # noqa: PTH113  It takes any text.
        return source
    if is_foreign(source):
        refuse(f"{source!r:.60} here", "this call is for Helmholtz fluids only")
    if "::" in source:
        return _plain_name(source.partition("::")[2])
    fraction = _FRACTION.fullmatch(source)
    is_whole = fraction and "&" not in source and re.fullmatch(r"1(\.0*)?", fraction[2])
    return fraction[1] if fraction and is_whole else source


def set_reference_state(fluid: str | os.PathLike[str], *state: Any) -> None:
    """Set the zero of h and s for later calls of this module, under all the fluid's names.

    Give "IIR", "NBP", "ASHRAE" or "DEF" (also "RESET"); or T, rhomolar, hmolar and smolar.
    """
    if is_foreign(fluid):
        original(f"{fluid!r:.60}").set_reference_state(fluid, *state)
        return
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
    added = _added_as(name)
    path, equation = (Path(), added.name) if added else library.locate(name)
    if reference:  # A state that does not exist is refused now.
        (added or _loaded(name)).with_reference(reference)
    _references[path if added else path.resolve(), equation] = reference
    for forget in on_change:
        forget()
