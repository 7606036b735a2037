"""The envelope in p and T, and the phase diagrams of two components."""

import numpy as np

from taudelta.analysis.plots.charts import lowest_pressure
from taudelta.analysis.plots.diagram import Axis, Diagram, Line, Scene, span_of
from taudelta.blend import Blend, recomposed
from taudelta.equilibrium.layout import LIQUID_SPLIT
from taudelta.errors import StateError, TaudeltaError
from taudelta.fluid import Fluid, quiet_state
from taudelta.kernel.packing import Floats
from taudelta.reference import STANDARD_ATMOSPHERE
from taudelta.state import State

_COMPOSITIONS = (1 - np.cos(np.linspace(0, np.pi, 41))) / 2


def envelope(fluid: Fluid, scene: Scene) -> Diagram:
    on = scene.scales(fluid)

    def project(states: State) -> tuple[Floats, Floats]:
        return on.T.shown(states.T), on.p.shown(states.p)

    bubble, dew = fluid.envelope
    lines = [Line("bubble line", *project(bubble)), Line("dew line", *project(dew))]
    shown = np.concatenate([side.T[side.p >= lowest_pressure(fluid)] for side in (bubble, dew)])
    lines.append(Line("critical point", *project(fluid.critical), "critical point"))
    x = Axis(f"Temperature [{on.T.text}]", span_of(on.T.shown(shown), margin=0.08))
    y = Axis(f"Pressure [{on.p.text}]", (0.0, 1.08 * on.p.shown(fluid.cricondenbar.p)))
    return Diagram("Phase envelope", x, y, lines)


def temperature_composition(fluid: Fluid, scene: Scene) -> Diagram:
    p = scene.at or STANDARD_ATMOSPHERE
    x, y, T = _tie_lines(fluid, "p", p)
    on = scene.scales(fluid, max(each.critical.T for each in scene.lead.components))
    title = f"T-x-y at {on.p.shown(p):.6g} {on.p.text}"
    return _diagram(fluid, title, x, y, on.T.shown(T), f"Temperature [{on.T.text}]")


def pressure_composition(fluid: Fluid, scene: Scene) -> Diagram:
    T = scene.at or round(0.8 * min(each.critical.T for each in scene.lead.components))
    x, y, p = _tie_lines(fluid, "T", T)
    on = scene.scales(fluid, T)
    title = f"p-x-y at {T:.6g} K" + f" ({on.T.shown(T):.6g} {on.T.text})" * (on.T.text != "K")
    return _diagram(fluid, title, x, y, on.p.shown(p), f"Pressure [{on.p.text}]")


def _diagram(fluid: Fluid, title: str, x: Floats, y: Floats, level: Floats, label: str) -> Diagram:
    span, z = span_of(level, margin=0.08), fluid.mole_fractions[0]
    lines = [
        Line("bubble line", x, level),
        Line("dew line", y, level),
        Line("this blend", np.array([z, z]), np.array(span)),
    ]
    across = Axis(f"Mole fraction of {fluid.components[0].name}", (0.0, 1.0))
    return Diagram(title, across, Axis(label, span), lines)


def _tie_lines(fluid: Fluid, held: str, level: float) -> Floats:
    """The first component's share in the liquid and the vapor, and the other of T and p."""
    if not (isinstance(fluid, Blend) and len(fluid.components) == 2 and fluid.pairs):
        raise TaudeltaError(f"this plot is for a blend of two components, and {fluid.name} is not")
    rows = []
    for z in _COMPOSITIONS:
        blend = recomposed(fluid, [z, 1 - z])
        for Q in (0.0, 1.0):
            state = quiet_state(blend, **{held: level, "Q": Q})
            if not state.status:
                shares = state.liquid.mole_fractions[0], state.vapor.mole_fractions[0]
                rows.append((*shares, state.p if held == "T" else state.T))
            elif Q == 0 and state.status == LIQUID_SPLIT:
                rows.append((z, np.nan, np.nan))  # The lines break where there are two liquids.
    if all(np.isnan(row[1]) for row in rows):
        unit = "K" if held == "T" else "Pa"
        raise StateError(
            f"no mixture of the components of {fluid.name} has a liquid and a vapor at {held} = "
            f"{level:.7g} {unit}; choose another with at= (--at)"
        )
    return np.array(sorted(rows)).T
