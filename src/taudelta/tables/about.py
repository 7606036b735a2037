"""What a table says of the fluid that it was computed for."""

from functools import partial
from typing import Any

from taudelta.fluid import Fluid, is_mixture, quiet_state
from taudelta.reference import anchor

_NAMED = ("IIR", "NBP", "ASHRAE")


def about(fluid: Fluid) -> dict[str, str]:
    equation = getattr(fluid.definition, "equation", None) or "not named"
    if is_mixture(fluid):
        shares = zip(fluid.components, fluid.mass_fractions, strict=True)
        parts = ", ".join(f"{each.id} {100 * share:.6g} %" for each, share in shares)
        equation = f"mixture of {parts} by mass"
    return {"fluid": fluid.name, "equation": equation, "reference": reference_of(fluid)}


def reference_of(fluid: Fluid) -> str:
    """The zero of h and s, in words."""
    reference = fluid.definition.reference_state
    if isinstance(reference, str):
        return reference
    if reference is not None:
        inputs = ", ".join(f"{name} = {value:.8g}" for name, value in reference.inputs.items())
        values = f"h = {reference.h_molar:.8g} J/mol and s = {reference.s_molar:.8g} J/(mol K)"
        return f"{values} {'in the ideal gas ' * reference.ideal_gas}at {inputs} (SI)"
    if is_mixture(fluid):
        return "each component's own"
    return next(filter(partial(_has_zero, fluid), _NAMED), "the file's integration constants")


def _has_zero(fluid: Fluid, name: Any) -> bool:
    """Whether published constants meet a named reference state, as far as they are printed."""
    wanted, R = anchor(name, fluid.molar_mass), fluid.gas_constant
    state = quiet_state(fluid, **wanted.inputs)
    misses = (state.h_molar - wanted.h_molar) / (R * state.T), (state.s_molar - wanted.s_molar) / R
    return all(abs(miss) < 1e-4 for miss in misses)
