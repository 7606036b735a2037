"""What the library knows of a substance beside its equation."""

from typing import Any

from taudelta import library
from taudelta.definition import FluidDefinition
from taudelta.library.index import bundled_equations


def substance_fact(definition: FluidDefinition, *path: str) -> Any:
    """An entry of CoolProp's INFO block, in this file or a bundled one of the same substance."""
    for each in _same_substance(definition):
        value: Any = each.carried
        for key in ("coolprop", "INFO", *path):
            value = value.get(key) if isinstance(value, dict) else None
        if value is not None:
            return value
    return None


def _same_substance(definition: FluidDefinition) -> list[FluidDefinition]:
    if not isinstance(definition, FluidDefinition):  # A blend is no substance.
        return []
    entries = bundled_equations(definition.cas) if definition.cas else []
    return [definition, *(library.find(entry.path) for entry in entries)]
