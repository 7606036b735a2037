"""The melting line against the triple point, at which it must start."""

import numpy as np

from taudelta.analysis.checking.result import Finding
from taudelta.definition.curves import MeltingSegment
from taudelta.fluid import Fluid, quiet_state

NAME = "melting line"
TOLERANCE = 0.3  # K. A bar moves a melting point by far less.
_BAR = 1e5
_QUANTUM_LIQUID = 3.0  # K. What is still liquid here does not freeze at 1 bar at all.


def melting_line(fluid: Fluid) -> Finding:
    definition = fluid.definition
    if definition.triple is None or definition.melting_line is None:
        return Finding(NAME, "skipped", "no triple point is stated")
    T_triple = definition.triple.T
    if T_triple < _QUANTUM_LIQUID:
        return Finding(NAME, "skipped", "this fluid freezes only under pressure")
    p = float(np.fmax(_BAR, 1.001 * quiet_state(fluid, T=T_triple, Q=0.0).p))
    T = _melting_temperature(definition.melting_line.segments[0], p, T_triple)
    figures = {"p": p, "T": T, "T_triple": T_triple}
    if abs(T - T_triple) <= TOLERANCE:
        message = f"{T:.6g} K at {p:.4g} Pa, against a triple point of {T_triple:g} K"
        return Finding(NAME, "pass", message, figures)
    found = f"gives {T:.6g} K at {p:.4g} Pa" if T == T else f"does not come down to {p:.4g} Pa"
    message = (
        f"it {found}, but the triple point is {T_triple:g} K, so liquid and solid are mistaken "
        "for each other; look at p_0, T_0 and their units, or remove the line"
    )
    return Finding(NAME, "failure", message, figures)


def _melting_temperature(segment: MeltingSegment, p: float, near: float) -> float:
    """By the formula, also beyond the segment's ends; the solution nearest to a temperature."""
    T = near * np.geomspace(0.01, 3, 20_000)
    miss = segment(T) - p
    at = np.flatnonzero(miss[:-1] * miss[1:] <= 0)
    roots = T[at] + (T[at + 1] - T[at]) * miss[at] / (miss[at] - miss[at + 1])
    return float(min(roots, key=lambda root: abs(root - near), default=np.nan))
