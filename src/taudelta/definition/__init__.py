"""Private: the pydantic models of the native format, one class per kind of term."""

from taudelta.definition.fluid import FluidDefinition

__all__ = ["FluidDefinition"]
