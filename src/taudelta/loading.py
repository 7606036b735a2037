"""From a name, a file or a list of components to a fluid.

What only blends need is imported when one is asked for.
"""

import os
import warnings
from collections.abc import Iterable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from taudelta import library
from taudelta._text import printable
from taudelta.definition import FluidDefinition
from taudelta.errors import FluidFileError, TaudeltaError, UnknownFluidError
from taudelta.fluid import Fluid, extrapolating, fluid_of, is_mixture, numerics_of
from taudelta.formats.validation import validate
from taudelta.library import blends
from taudelta.numerics.pure import PureNumerics

if TYPE_CHECKING:
    from taudelta.definition.blend import BlendDefinition

Source = str | os.PathLike[str] | FluidDefinition | Fluid
Reference = str | dict[str, float] | None


def load(
    source: "Source | BlendDefinition",
    *,
    equation: str | None = None,
    reference: Reference = None,
    extrapolate: bool = False,
    pairs: Any = None,
    estimate: bool = False,
) -> Fluid:
    """A fluid or blend by name, alias, CAS number or name@equation, or from a file in any format.

    `equation` picks one of several equations. `reference` sets the zero of h and s (see
    `Fluid.with_reference`). `extrapolate` allows states below T_min and the melting line.
    `pairs` and `estimate` are as in `mix`.
    """
    found: Any = source
    origin, folder = getattr(source, "id", ""), Path()
    if not hasattr(source, "id"):
        found, path = library.find_any(found, equation)
        origin, folder = os.fspath(source), path.parent  # type: ignore[arg-type]
    elif equation is not None:
        raise UnknownFluidError(f"{origin} is already one equation; leave out equation=")

    if isinstance(found, FluidDefinition):
        fluid = _fluid_of(_Same(found), origin, bool(extrapolate), bool(estimate))
    elif isinstance(found, Fluid):
        fluid = _reloaded(extrapolating(found) if extrapolate else found, pairs, estimate)
    elif pairs is None and folder == blends.FOLDER:
        fluid = _bundled_blend(found, bool(estimate), bool(extrapolate))
    else:
        fluid = load_blend(found, folder, origin, pairs, estimate, extrapolate)
    if pairs is not None and not is_mixture(fluid):
        hint = f"; the true mixture is {fluid.name}.mix" if fluid.pseudo_pure else ""
        raise TaudeltaError(f"{origin} is one equation, so pairs= (--pairs) does not apply{hint}")
    if caution := getattr(found, "caution", None):
        warnings.warn(printable(f"{origin}: {caution}"), stacklevel=2)
    return fluid if reference is None else fluid.with_reference(reference)


def _reloaded(fluid: Fluid, pairs: Any, estimate: bool) -> Fluid:
    numerics: Any = numerics_of(fluid)
    is_changed = estimate and not numerics.estimate
    if is_mixture(fluid) and (is_changed or pairs is not None):
        estimate = estimate or numerics.estimate
        return load_blend(fluid.definition, Path(), fluid.id, pairs, estimate, fluid.extrapolate)
    return fluid_of(numerics.estimating) if is_changed else fluid


def mix(
    components: Mapping[Any, float] | Iterable[tuple[Source, float]],
    *,
    by: Literal["mass", "mole"] | None = None,
    pairs: Any = None,
    estimate: bool = False,
    reference: Reference = None,
    extrapolate: bool = False,
    name: str | None = None,
) -> Fluid:
    """A blend of fluids, each given as `load` takes it, with fractions that sum to 1 or to 100.

    `by` says whether they are by "mass" or by "mole", and is required. `pairs` outranks the
    library's parameters: a file (HMX.BNC, CoolProp's or native), a pair as a dict, or a list of
    those. `estimate` fills in for a missing pair or transport model, and then warns at each use.
    """
    from taudelta.definition.blend import BlendDefinition

    if by not in ("mass", "mole"):
        raise TaudeltaError(
            'say what the fractions are with by="mass" or by="mole" (--by); refrigerants are '
            "designated by mass, while CoolProp and REFPROP's .MIX files count moles"
            + ("" if by is None else f". {by!r:.40} is neither")
        )
    try:
        items = list(components.items() if hasattr(components, "items") else components)
        keys, fractions = zip(*items, strict=True)
    except (TypeError, ValueError):
        raise TaudeltaError(
            f'give the components as a dict, such as {{"name": 60, "other": 40}}, '
            f"not {components!r:.60}"
        ) from None
    fluids = [load(key, estimate=estimate) for key in keys]
    labels = [
        key if key and isinstance(key, str) else fluid.id
        for key, fluid in zip(keys, fluids, strict=True)
    ]
    listed = [
        {"fluid": label, "fraction": _fraction(label, fraction)}
        for label, fraction in zip(labels, fractions, strict=True)
    ]
    name = name or "/".join(fluid.name for fluid in fluids)
    data = {"format_version": 2, "name": name, "by": by, "components": listed}
    blend = _assembled(
        validate(data, name, model=BlendDefinition), name, fluids, pairs, estimate, extrapolate
    )
    return blend if reference is None else blend.with_reference(reference)


def _fraction(label: str, value: Any) -> float:
    try:
        if not isinstance(value, str | bool) and 0 <= float(value) < float("inf"):
            return float(value)
    except (TypeError, ValueError, OverflowError):
        pass
    raise TaudeltaError(
        f"the fraction of {printable(label)} must be a number from 0 up, not {value!r:.40}"
    )


def _assembled(
    recipe: Any, origin: str, fluids: Any, pairs: Any, estimate: bool, extrapolate: bool
) -> Fluid:
    from taudelta.formats.mixing.pairs import parameters_of
    from taudelta.mixing import assemble

    given = [] if pairs is None else parameters_of(pairs)
    return assemble(recipe, origin, fluids, given, bool(estimate), bool(extrapolate))


def load_blend(
    recipe: Any,
    folder: Path,
    origin: str | None = None,
    pairs: Any = None,
    estimate: bool = False,
    extrapolate: bool = False,
) -> Fluid:
    """The blend of a file in `folder`."""
    fluids, origin = [], origin or recipe.name
    for number, component in enumerate(recipe.components, 1):
        found: Any = component.fluid
        name = component.label
        try:
            found, name = library.find_component(name, folder) if found == name else (found, name)
        except (FluidFileError, UnknownFluidError) as error:
            raise type(error)(f"{origin}, component {number}: {error}") from None
        is_single = isinstance(found, FluidDefinition)
        fluids.append(
            _fluid_of(_Same(found), name, False, bool(estimate))
            if is_single
            else load(found, estimate=estimate)
        )
    return _assembled(recipe, origin, fluids, pairs, estimate, extrapolate)


@lru_cache(maxsize=64)
def _bundled_blend(recipe: Any, estimate: bool, extrapolate: bool) -> Fluid:
    return load_blend(recipe, blends.FOLDER, estimate=estimate, extrapolate=extrapolate)


class _Same:
    """A definition as a key by identity: the library gives the same object for a bundled fluid."""

    def __init__(self, definition: FluidDefinition) -> None:
        self.definition = definition

    def __hash__(self) -> int:
        return id(self.definition)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.definition is self.definition


@lru_cache(maxsize=256)
def _fluid_of(key: _Same, origin: str, extrapolate: bool, estimate: bool) -> Fluid:
    """Loading a name again must not derive its curves again."""
    return fluid_of(PureNumerics(key.definition, extrapolate, origin, estimate))
