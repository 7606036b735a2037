"""A model's parts as symbols in plain state variables, for translation."""

from functools import partial
from types import SimpleNamespace
from typing import Any

from taudelta.definition import FluidDefinition
from taudelta.definition.formula import STATE_VARIABLES
from taudelta.errors import TaudeltaError
from taudelta.export.transport import Inexpressible
from taudelta.formats.transport import models_of
from taudelta.transport.models import scaled_residual, scaling_coefficients
from taudelta.transport.symbols import Value, inputs, poly, trace


def traced_part(definition: FluidDefinition, name: str, model: Any, part: str) -> dict[str, Value]:
    """ "dilute" and the part itself. An input's label is the name of its state variable."""
    at: Any = SimpleNamespace(**dict(zip(STATE_VARIABLES, inputs(STATE_VARIABLES), strict=True)))
    at.M, at.R = definition.molar_mass, definition.gas_constant
    at.rho = at.rho_molar * at.M
    if model.type == "entropy_scaling":
        residual = scaled_residual(name, at, at.M, scaling_coefficients(name, model))
        return {"dilute": poly(at.T, model.dilute), "initial_density": 0.0, "residual": residual}

    def refuse(*arguments: Any) -> Value:
        raise Inexpressible

    def dilute(model: Any) -> Value:
        return trace(model.dilute, variables) if model.type == "formula" else refuse()

    variables: dict[str, Any] = {key: partial(getattr, at, key) for key in STATE_VARIABLES}
    variables |= {"viscosity": refuse, "dp_drho_molar_at": refuse, "dilute": partial(dilute, model)}
    variables["dilute_viscosity"] = lambda: dilute(_first_viscosity(definition))
    lines = getattr(model, part)
    return {"dilute": dilute(model), part: trace(lines, variables) if lines else 0.0}


def _first_viscosity(definition: FluidDefinition) -> Any:
    try:
        return models_of(definition, "viscosity")[0]
    except (TaudeltaError, IndexError):
        raise Inexpressible from None
