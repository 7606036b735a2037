"""A definition's transport models: its own, or those that it carries in another format."""

from typing import Any

from taudelta.definition import FluidDefinition


def models_of(definition: FluidDefinition, name: str) -> tuple[Any, ...]:
    """For "viscosity" or "conductivity". A carried kind that cannot be evaluated is an error."""
    if own := getattr(definition, name):
        return own
    for format in sorted(definition.carried):
        if model := carried_model(definition, name, format):
            return (model,)
    return ()


def carried_model(definition: FluidDefinition, name: str, format: str) -> Any:
    if format == "fld":
        from taudelta.formats.transport.fld import read
    else:
        from taudelta.formats.transport.coolprop import read
    return read(definition, name)
