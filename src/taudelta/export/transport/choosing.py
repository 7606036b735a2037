"""Which of a fluid's transport models a file gets: the first that reads back alike."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from taudelta.definition import FluidDefinition
from taudelta.definition.transport import PROPERTIES
from taudelta.errors import TaudeltaError
from taudelta.fluid import Fluid, numerics_of, quiet_state, quiet_transport
from taudelta.formats.report import Written
from taudelta.formats.transport import carried_model, models_of
from taudelta.state import State

_EXACT = 1e-9
_TOLERANCE = 5e-3  # Programs reduce the critical enhancement in different ways.

#: The model to translate for each property; None takes the property out of the file.
Models = Mapping[str, Any]


def write_best(
    fluid: Fluid, format: str, write: Callable[[Models], tuple[Written, Fluid]]
) -> tuple[Written, Fluid, float]:
    """What `write` returns, with all changes listed, and the deviation of what has not changed."""
    definition, states = fluid.definition, _states(fluid)
    offers = {name: found for name in PROPERTIES if (found := _foreign(definition, name, format))}
    while True:
        chosen = {name: next(iter(models), None) for name, models in offers.items()}
        written, copy = write(chosen)
        meant = definition.replace(**{name: model for name, model in chosen.items() if model})
        changes = _changes(Fluid(meant), copy, states)
        misfits = [
            name
            for name, model in chosen.items()
            if model and not (name in written.translated and changes.get(name, 1) <= _TOLERANCE)
        ]
        if not misfits:
            break
        # One block may hold both; else the conductivity may be failing for want of a viscosity.
        name = misfits[-1] if offers[misfits[-1]][0].type == "corresponding_states" else misfits[0]
        offers[name] = [model for model in offers[name][1:] if not model.caution]
    deviation = 0.0
    for name, change in _changes(Fluid(definition), copy, states).items():
        lost = f"the {name}, whose model this format cannot express"
        if change <= _EXACT:
            deviation = max(deviation, change)
        elif chosen.get(name) and chosen[name] != models_of(definition, name)[0]:
            written.dropped.append(f"{lost}; in its place is another of the fluid's models of it")
        elif change <= _TOLERANCE:
            written.dropped.append(f"the last digits of the {name}, which changes by {change:.0e}")
        else:
            written.dropped.append(lost)
    return written, copy, deviation


def _foreign(definition: FluidDefinition, name: str, format: str) -> list[Any]:
    """The models that need translating: none if the fluid's came in this format."""
    try:
        models = list(models_of(definition, name))
    except TaudeltaError:
        return []
    try:
        return (
            []
            if format == "native" or [carried_model(definition, name, format)] == models[:1]
            else models
        )
    except TaudeltaError:
        return models


def _states(fluid: Fluid) -> State:
    limits, critical = fluid.limits, fluid.critical
    T = np.append(np.linspace(limits.T_min, limits.T_max, 12), 1.02 * critical.T)
    p = np.append(np.geomspace(1e-7, 1, 12) * limits.p_max, 1.15 * critical.p)
    states = quiet_state(fluid, T=T[:, None], p=p)
    return states[states.in_range & np.isnan(states.Q)]


def _changes(fluid: Fluid, copy: Fluid, states: State) -> dict[str, float]:
    """The largest relative change of each property that the fluid has, inside its model's range."""
    before, after = (quiet_transport(each, states.T, states.rho_molar) for each in (fluid, copy))
    is_outside, changes = numerics_of(fluid).transport.is_outside, {}
    for name, values in before.items():
        outside = is_outside(PROPERTIES.index(name), states.T, states.p, states.rho_molar)
        gaps = np.nan_to_num(np.abs(after.get(name, np.nan) / values - 1), nan=np.inf)
        changes[name] = float(gaps[np.isfinite(values) & ~outside].max(initial=0))
    return changes
