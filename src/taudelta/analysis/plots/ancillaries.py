"""How far the ancillary equations lie from the equation's own saturation curves."""

import numpy as np

from taudelta.analysis.plots import isolines
from taudelta.analysis.plots.diagram import Axis, Diagram, Line, Scene, span_of
from taudelta.analysis.plots.properties import TEMPERATURE
from taudelta.definition.curves import Ancillaries
from taudelta.export.ancillary_fit import fit_ancillaries
from taudelta.fluid import Fluid

# The ancillary, its name in the legend, and the vapor fraction and property that it stands for.
_CURVES = (
    ("p", "vapor pressure", 1.0, "p"),
    ("rho_liquid", "liquid density", 0.0, "rho_molar"),
    ("rho_vapor", "vapor density", 1.0, "rho_molar"),
)


def ancillary_deviations(fluid: Fluid, scene: Scene) -> Diagram:
    """For a file that has none, those that an export would be given."""
    ancillaries = _stated(fluid) or fit_ancillaries(fluid)
    lines = []
    for key, name, Q, quantity in _CURVES:
        if curve := getattr(ancillaries, key):
            states = isolines.saturated(fluid, Q, top=0.999)
            deviation = 100 * (curve(states.T) / getattr(states, quantity) - 1)
            lines.append(Line(name, states.T, deviation))
    # Next to the critical point every ancillary is rough.
    calm = [np.abs(line.y[line.x < 0.995 * fluid.critical.T]) for line in lines]
    top = 1.3 * max(span_of(*calm, margin=0)[1], 1e-6)
    fitted = [not _stated(layer.fluid) for layer in scene.layers]
    note = ", fitted for export" if all(fitted) else ", fitted where missing" * any(fitted)
    x = Axis(TEMPERATURE, span_of(fluid.limits.T_min, fluid.critical.T, margin=0.02))
    y = Axis("(ancillary − equation) / equation [%]", (-top, top))
    return Diagram(f"ancillary equations{note}", x, y, lines)


def _stated(fluid: Fluid) -> Ancillaries | None:
    given = fluid.definition.ancillaries
    return given if given and (given.p or given.rho_liquid or given.rho_vapor) else None
