"""The rows of a report that describe the fluid, as plain text."""

from collections.abc import Iterator
from functools import reduce
from typing import Any

from taudelta.definition import FluidDefinition
from taudelta.definition.transport import PROPERTIES
from taudelta.errors import TaudeltaError
from taudelta.fluid import Fluid
from taudelta.formats.transport import models_of

# The label, the attribute in the definition and in the fluid, the unit and its size in SI.
_CONSTANTS = (
    ("Molar mass", "molar_mass", None, "g/mol", 1e-3),
    ("Gas constant", "gas_constant", None, "J/(mol K)", 1),
    ("Reducing temperature", "reducing.T", None, "K", 1),
    ("Reducing density", "reducing.rho_molar", None, "mol/dm³", 1e3),
    ("Critical temperature", "critical.T", "critical.T", "K", 1),
    ("Critical pressure", "critical.p", "critical.p", "MPa", 1e6),
    ("Critical density", "critical.rho_molar", "critical.rho_molar", "mol/dm³", 1e3),
    ("Normal boiling point", "normal_boiling_T", "normal_boiling_point.T", "K", 1),
    ("Acentric factor", "acentric_factor", "acentric_factor", "", 1),
    ("Triple temperature", "triple.T", None, "K", 1),
    ("Triple pressure", "triple.p", None, "Pa", 1),
    ("Lowest temperature", "limits.T_min", None, "K", 1),
    ("Highest temperature", "limits.T_max", None, "K", 1),
    ("Highest pressure", "limits.p_max", None, "MPa", 1e6),
)
_DESCRIPTION = (
    ("CAS number", "cas"),
    ("Formula", "formula"),
    ("Source", "source.citation"),
    ("DOI", "source.doi"),
    ("Ideal-gas part", "source.ideal_citation"),
    ("Taken from", "source.via"),
)


def constants(fluid: Fluid) -> Iterator[tuple[str, ...]]:
    """Rows of a label, the file's value, the equation's own value and the unit."""
    for label, stated, derived, unit, size in _CONSTANTS:
        in_file = _lookup(fluid.definition, stated)
        try:
            own = _written(_lookup(fluid, derived) if derived else None, size, 7)
        except TaudeltaError:
            own = "not found"
        if in_file is not None or own:
            yield label, _written(in_file, size, 10), own, unit


def description(definition: FluidDefinition) -> Iterator[tuple[str, ...]]:
    for label, path in _DESCRIPTION:
        if text := _lookup(definition, path):
            yield label, str(text)
    for item in definition.uncertainties:
        region = f" ({item.region})" if item.region else ""
        yield (
            "Uncertainty",
            f"{item.property}: {item.percent:g} %{region}" + ", a guess" * item.guess,
        )
    for name, about in transport_sources(definition).items():
        yield name.capitalize(), about
    for note in definition.notes:
        yield "Note", note


def transport_sources(definition: FluidDefinition) -> dict[str, str]:
    """For each of the viscosity and the conductivity that it has."""
    found = {}
    for name in PROPERTIES:
        try:
            for model in models_of(definition, name)[:1]:
                bounds = [f"{key} = {bound:.6g}" for key, bound in model.limits or () if bound]
                parts = model.type.replace("_", " "), model.source, *bounds, model.caution
                found[name] = "; ".join(filter(None, parts))
        except TaudeltaError as error:
            found[name] = f"none: {error}"
    return found


def _lookup(owner: object, path: str) -> Any:
    """The attribute at a dotted path, or None if a block on the way is absent."""
    return reduce(lambda part, name: part and getattr(part, name), path.split("."), owner)


def _written(value: float | None, size: float, digits: int) -> str:
    return "" if value is None else f"{value / size:.{digits}g}"
