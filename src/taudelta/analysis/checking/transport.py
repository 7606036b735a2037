"""The viscosity and the conductivity are positive and finite all over their range."""

from collections.abc import Iterator

import numpy as np

from taudelta.analysis.checking.result import Finding
from taudelta.definition.transport import PROPERTIES
from taudelta.errors import TaudeltaError
from taudelta.fluid import Fluid, numerics_of, quiet_state
from taudelta.formats.transport import models_of


def transport(fluid: Fluid) -> Iterator[Finding]:
    """One finding for each that the file has."""
    for name in PROPERTIES:
        try:
            if models_of(fluid.definition, name):
                yield _positive(fluid, name)
        except TaudeltaError as error:
            yield Finding(name, "skipped", str(error))


def _positive(fluid: Fluid, name: str) -> Finding:
    limits = fluid.limits
    T = np.geomspace(limits.T_min, limits.T_max, 60)[:, None]
    p = limits.p_max * np.append(np.geomspace(1e-9, 0.1, 24), np.linspace(0.2, 1, 9))
    states = [quiet_state(fluid, T=T, p=p), quiet_state(fluid, T=T, Q=[0, 1])]
    T, p, rho = (
        np.concatenate([getattr(each, key)[np.isfinite(each.cv)] for each in states])
        for key in ("T", "p", "rho_molar")
    )
    reading, index = numerics_of(fluid).transport, PROPERTIES.index(name)
    if refusal := reading.terms[index].refusal:
        return Finding(name, "failure", refusal)
    inside = ~reading.is_outside(index, T, p, rho)
    bad = inside & np.isnan(reading.evaluate(T, rho)[index])
    figures = {"states": int(inside.sum()), "failed": int(bad.sum())}
    if not bad.any():
        return Finding(
            name, "pass", f"positive and finite in {inside.sum()} states of its range", figures
        )
    message = (
        f"no positive, finite value in {bad.sum()} of {inside.sum()} states, "
        f"from {T[bad].min():.5g} K to {T[bad].max():.5g} K and from {rho[bad].min():.5g} mol/m³; "
        'check the formula, or narrow its "limits"'
    )
    # A carried model has no place for limits, and its equation is none the worse for that.
    return Finding(
        name, "failure" if getattr(fluid.definition, name) else "warning", message, figures
    )
