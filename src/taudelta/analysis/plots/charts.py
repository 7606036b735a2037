"""The engineer's charts: log p-h and T-s."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from taudelta.analysis.plots import isolines
from taudelta.analysis.plots.cycle import Points
from taudelta.analysis.plots.diagram import Axis, Diagram, Line, Scene, Span, span_of
from taudelta.analysis.plots.isolines import line_through, solve
from taudelta.analysis.plots.rounding import round_ratios, round_steps, written, written_alike
from taudelta.analysis.plots.scales import Scale
from taudelta.errors import TaudeltaError
from taudelta.fluid import Fluid
from taudelta.state import State

BAR = 1e5

ChartProjection = Callable[[State | Points], tuple[Any, Any]]


def pressure_enthalpy(fluid: Fluid, scene: Scene) -> Diagram:
    on, lead = scene.scales(fluid), scene.scales(scene.lead)

    def project(states: State | Points) -> tuple[Any, Any]:
        return on.h.shown(states.h), on.p.shown(states.p)

    if scene.ylim and scene.ylim[0] <= 0:
        raise TaudeltaError("ylim must be above 0, since that axis is logarithmic")
    h_span, p_span = _frame(scene, ("h", "p"), _pressure_enthalpy_extent, log=True)
    p = (on.p.si(p_span[0]), on.p.si(p_span[1]))
    seen = _seen(scene.lead, p=np.geomspace(*p, 40), h=lead.h.si(np.linspace(*h_span, 40))[:, None])
    lines: list[Line] = []
    for t in round_steps(*span_of(on.T.shown(seen.T), margin=0), 30 // len(scene.layers)):
        states = isolines.isotherm(fluid, on.T.si(t), p, tied=True)
        lines += _isotherm_lines(fluid, states, project, written(t, on.T.text))
    if len(scene.layers) == 1:
        gas = seen[np.isnan(seen.Q) & (seen.rho < fluid.critical.rho)]
        entropies = round_steps(*span_of(on.s.shown(gas.s), margin=0), 20)
        for s, label in zip(entropies, written_alike(entropies), strict=True):
            states = isolines.outside_dome(isolines.sweep(fluid, {"s": on.s.si(s)}, "p", p))
            lines.append(line_through(fluid, states, project, "isentrope", label, 0.6))
        lines += _isochores(fluid, gas, on.rho, project, "p", p)
        lines += _quality_lines(fluid, project)
    x, y = Axis(f"Enthalpy [{on.h.text}]", h_span), Axis(f"Pressure [{on.p.text}]", p_span, "log")
    units = {"isentrope": on.s.text, "isochore": on.rho.text}
    return Diagram("log p-h chart", x, y, [*lines, *_outline(fluid, project)], project, units)


def temperature_entropy(fluid: Fluid, scene: Scene) -> Diagram:
    on, lead = scene.scales(fluid), scene.scales(scene.lead)

    def project(states: State | Points) -> tuple[Any, Any]:
        return on.s.shown(states.s), on.T.shown(states.T)

    s_span, t_span = _frame(scene, ("s", "T"), _temperature_entropy_extent, log=False)
    coldest, warmest = (max(on.T.si(t), fluid.limits.T_min) for t in t_span)
    T, s = (coldest, warmest), lead.s.si(np.linspace(*s_span, 40))
    seen, critical = _seen(scene.lead, T=np.linspace(*T, 40), s=s[:, None]), scene.lead.critical
    seen = seen[(seen.p < 10 * critical.p) & (seen.p > 0.05 * lowest_pressure(scene.lead))]
    lines: list[Line] = []
    low, high = span_of(on.p.shown(seen.p), margin=0, log=True)
    # A gas's isobars lie R ln(p2/p1) apart, which is little for a heavy molecule.
    spread = scene.lead.gas_constant / scene.lead.molar_mass * np.log(high / low)
    most = int(np.clip(40 * spread / (s[-1] - s[0]), 8, 18))
    levels = round_ratios(low, high, min(most, 12) if scene.layers[1:] else most)
    for p in levels:
        states = isolines.isobar(fluid, on.p.si(p), T, tied=True)
        lines.append(line_through(fluid, states, project, "isobar", written(p, on.p.text), 0.95))
    if levels and len(scene.layers) == 1:
        gas = seen[np.isnan(seen.Q) & (seen.rho < critical.rho)]
        pressures = (on.p.si(min(low, levels[0])), on.p.si(levels[-1]))
        for h in round_steps(*span_of(on.h.shown(seen.h), margin=0), 18):
            states = isolines.sweep(fluid, {"h": on.h.si(h)}, "p", pressures)
            lines.append(line_through(fluid, states, project, "isenthalp", written(h), 0.4))
        lines += _isochores(fluid, gas, on.rho, project, "T", T, most=most * 2 // 3)
        lines += _quality_lines(fluid, project)
    x, y = Axis(f"Entropy [{on.s.text}]", s_span), Axis(f"Temperature [{on.T.text}]", t_span)
    units = {"isenthalp": on.h.text, "isochore": on.rho.text}
    return Diagram("T-s chart", x, y, [*lines, *_outline(fluid, project)], project, units)


def lowest_pressure(fluid: Fluid) -> float:
    """Where a chart starts: at 0.1 bar or so, unless the fluid freezes first."""
    coldest = float(np.nanmin(isolines.saturated(fluid, 0.0).p))
    return max(coldest, min(0.1 * BAR, fluid.critical.p / 100))


def _charted_dome(fluid: Fluid) -> State:
    p = np.geomspace(lowest_pressure(fluid), fluid.critical.p, 50)
    return solve(fluid, p=p, Q=[[0.0], [1.0]])


def _pressure_enthalpy_extent(fluid: Fluid) -> Points:
    dome, critical = _charted_dome(fluid), fluid.critical
    low, high = span_of(dome.h, margin=0)
    hot = solve(fluid, T=1.08 * critical.T, p=0.2 * critical.p).h
    h = np.array([low - 0.03 * (high - low), np.fmax(hot, high + 0.35 * (high - low))])
    p, unused = np.array([lowest_pressure(fluid), 3 * critical.p]), np.full(2, np.nan)
    return Points(unused, p, h, unused)


def _temperature_entropy_extent(fluid: Fluid) -> Points:
    dome, critical = _charted_dome(fluid), fluid.critical
    low, high = span_of(dome.s, margin=0)
    coldest = np.nanmin(dome.T)
    T = np.array([coldest, critical.T + 0.45 * (critical.T - coldest)])
    s = np.array([low - 0.03 * (high - low), high + 0.35 * (high - low)])
    unused = np.full(2, np.nan)
    return Points(T, unused, unused, s)


def _frame(
    scene: Scene, names: tuple[str, str], extent: Callable[[Fluid], Points], log: bool
) -> tuple[Span, Span]:
    """The spans of x and y that hold every dome and cycle."""

    def project(fluid: Fluid, points: Points) -> list[Any]:
        return [getattr(scene.scales(fluid), name).shown(getattr(points, name)) for name in names]

    extents = (project(layer.fluid, extent(layer.fluid)) for layer in scene.layers)
    xs, ys = map(list, zip(*extents, strict=True))
    for layer in scene.layers:
        if layer.cycle:
            x, y = project(layer.fluid, layer.cycle.path)
            xs.append(_with_room(x, span_of(*xs), log=False))
            ys.append(_with_room(y, span_of(*ys, log=log), log))
    return scene.xlim or span_of(*xs, margin=0), scene.ylim or span_of(*ys, margin=0)


def _with_room(values: Any, frame: Span, log: bool) -> Span:
    """The span of a cycle, with room for its names: a share of the frame's size."""
    low, high = span_of(values, margin=0, log=log)
    if log:
        factor = (frame[1] / frame[0]) ** 0.05
        return low / factor, high * factor
    room = 0.05 * (frame[1] - frame[0])
    return low - room, high + room


def _seen(fluid: Fluid, **grid: Any) -> State:
    """The states that exist on a grid over the chart."""
    states = solve(fluid, **grid)
    return states[states.status == 0]


def _isotherm_lines(
    fluid: Fluid, states: State, project: ChartProjection, label: str
) -> Iterator[Line]:
    """The gas, and the tie line with the liquid, so that each can have its label."""
    dense, wet = np.flatnonzero(states.rho > fluid.critical.rho), np.flatnonzero(states.Q >= 0)
    dew = dense[0] - 1 if dense.size and np.nanmax(states.T) < fluid.critical.T else 0
    dew, bubble = (wet[0], wet[-1]) if wet.size else (dew, dew + 1)
    if dew > 0:
        yield line_through(fluid, states[dew : bubble + 1], project, "isotherm", label, 0.45)
        yield line_through(fluid, states[bubble:], project, "isotherm")
        yield line_through(fluid, states[: dew + 1], project, "isotherm", label, 0.0)
    else:
        yield line_through(fluid, states, project, "isotherm", label, 0.0)


def _isochores(
    fluid: Fluid,
    gas: State,
    scale: Scale,
    project: ChartProjection,
    varying: str,
    span: Span,
    most: int = 13,
) -> Iterator[Line]:
    for rho in round_ratios(*span_of(scale.shown(gas.rho), margin=0, log=True), most):
        states = isolines.sweep(fluid, {"rho": scale.si(rho)}, varying, span)
        states = isolines.outside_dome(states)
        yield line_through(fluid, states, project, "isochore", written(rho), 0.97)


def _quality_lines(fluid: Fluid, project: ChartProjection) -> Iterator[Line]:
    for tenths in range(1, 10):
        states = isolines.saturated(fluid, tenths / 10, top=0.999)
        yield line_through(fluid, states, project, "quality", written(tenths / 10), 0.03)


def _outline(fluid: Fluid, project: ChartProjection) -> Iterator[Line]:
    yield from isolines.dome(fluid, project)
    yield Line("critical point", *project(fluid.critical))
