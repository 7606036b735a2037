"""Properties along isobars and isotherms, in the papers' units: K, MPa and mol/dm³."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from taudelta.analysis.curves import spinodals
from taudelta.analysis.plots import isolines
from taudelta.analysis.plots.diagram import Axis, Diagram, Line, Scene, Span, span_of, without_poles
from taudelta.analysis.plots.isolines import Projection, line_through
from taudelta.analysis.plots.rounding import round_ratios, round_steps, significant, written
from taudelta.definition.transport import PROPERTIES
from taudelta.errors import RangeWarning
from taudelta.fluid import Fluid, numerics_of
from taudelta.state import State

MEGA, PER_LITRE = 1e6, 1e3
TEMPERATURE, DENSITY, PRESSURE = "Temperature [K]", "Density [mol/dm³]", "Pressure [MPa]"
_PIP = "Phase identification parameter [–]"


@dataclass(frozen=True)
class AlongIsobars:
    """A property over T, along saturation and isobars, up to `reach` times the critical T."""

    title: str
    label: str
    read: Callable[[State], Any]
    reach: float = 2.0
    log: bool = False
    critical_isochore: bool = False

    def __call__(self, fluid: Fluid, scene: Scene) -> Diagram:
        def project(states: State) -> tuple[Any, Any]:
            return states.T, self.read(states)

        critical = fluid.critical
        T = (fluid.limits.T_min, self.reach * critical.T)
        lines = _shaded(_isobars(fluid, scene, T, project))
        # What diverges at the critical point must not set the scale.
        calm = [line.y[np.abs(line.x / critical.T - 1.04) > 0.1] for line in lines[:-2]]
        calm += [self.read(isolines.saturated(fluid, Q, top=0.95)) for Q in (0.0, 1.0)]
        if self.log:
            calm += [line.y for line in lines] + [self.read(isolines.saturated(fluid, 1.0, 0.999))]
        if self.critical_isochore:
            states = fluid.homogeneous(T=np.geomspace(critical.T, T[1], 300), rho=critical.rho)
            name = "critical isochore"
            lines.append(line_through(fluid, states[1:], project, name))
            calm.append(lines[-1].y)
        lines += isolines.dome(fluid, project, apart=True)
        low, high = span_of(*calm, log=self.log)
        scale: Any = "log" if self.log else "linear"
        y = Axis(self.label, (low, high if self.log else high + 0.1 * (high - low)), scale)
        return Diagram(self.title, Axis(TEMPERATURE, T, scale), y, lines)


def _isobars(fluid: Fluid, scene: Scene, T: Span, project: Projection) -> list[Line]:
    critical = scene.lead.critical.p / MEGA
    pressures = round_ratios(critical / 10, 150 * critical, 10)
    if not any(1.1 < p / critical < 1.6 for p in pressures):
        pressures += round_steps(1.15 * critical, 1.6 * critical, 3)[:1]
    return [
        line_through(
            fluid, isolines.isobar(fluid, p * MEGA, T), project, "isobar", written(p, "MPa"), 0.75
        )
        for p in sorted(pressures)
    ]


def _inside_model(states: State, index: int) -> Any:
    """One of the transport properties, with gaps where its model does not hold."""
    outside = numerics_of(states.fluid).transport.is_outside
    with warnings.catch_warnings(action="ignore", category=RangeWarning):
        values = getattr(states, PROPERTIES[index])
    return np.where(outside(index, states.T, states.p, states.rho_molar), np.nan, values)


def _shaded(lines: list[Line]) -> list[Line]:
    return [replace(line, shade=shade) for shade, line in enumerate(lines)]


cv = AlongIsobars(
    "isochoric heat capacity",
    "Isochoric heat capacity [J/(mol K)]",
    lambda states: states.cv_molar,
    critical_isochore=True,
)
cp = AlongIsobars(
    "isobaric heat capacity", "Isobaric heat capacity [J/(mol K)]", lambda states: states.cp_molar
)
cv_residual = AlongIsobars(
    "residual isochoric heat capacity",
    "cv − cv° [J/(mol K)]",
    lambda states: states.residual.cv_molar,
    critical_isochore=True,
)
cp_residual = AlongIsobars(
    "residual isobaric heat capacity",
    "cp − cp° [J/(mol K)]",
    lambda states: states.residual.cp_molar,
)
speed_of_sound = AlongIsobars(
    "speed of sound", "Speed of sound [m/s]", lambda states: states.w, reach=5.0, log=True
)
viscosity = AlongIsobars(
    "viscosity", "Viscosity [µPa s]", lambda states: _inside_model(states, 0) * 1e6, log=True
)
conductivity = AlongIsobars(
    "thermal conductivity",
    "Thermal conductivity [mW/(m K)]",
    lambda states: _inside_model(states, 1) * 1e3,
    log=True,
)
_pip = AlongIsobars(
    "phase identification parameter",
    _PIP,
    lambda states: without_poles(states.phase_identification_parameter),
)


def pip_by_temperature(fluid: Fluid, scene: Scene) -> Diagram:
    diagram = _pip(fluid, scene)
    return diagram._replace(y=Axis(_PIP, _pip_span(fluid)))


def pip_by_density(fluid: Fluid, scene: Scene) -> Diagram:
    def project(states: State) -> tuple[Any, Any]:
        return states.rho_molar / PER_LITRE, without_poles(states.phase_identification_parameter)

    critical, coldest = scene.lead.critical, scene.lead.limits.T_min
    reduced = (0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.05, 1.15, 1.3, 1.6, 2.2, 5)
    p = (1e-4 * fluid.critical.p, 300 * fluid.critical.p)
    lines = [
        line_through(
            fluid, isolines.isotherm(fluid, T, p), project, "isotherm", written(T, "K"), 0.7
        )
        for T in sorted({significant(share * critical.T, 2) for share in reduced})
        if coldest <= T
    ]
    lines = _shaded(lines) + isolines.dome(fluid, project, apart=True)
    x = Axis(DENSITY, (0.0, _densest(fluid)))
    return Diagram(_pip.title, x, Axis(_PIP, _pip_span(fluid)), lines)


def _pip_span(fluid: Fluid) -> Span:
    """It has poles at the critical point and at a density maximum, which must not set the scale."""
    liquid = isolines.saturated(fluid, 0.0, top=0.9).phase_identification_parameter
    top = float(np.clip(2 * np.nanmedian(np.append(liquid, 6.0)), 10, 30))
    return -0.5 * top, top


def _densest(fluid: Fluid) -> float:
    return 1.2 * float(np.nanmax(isolines.saturated(fluid, 0.0).rho_molar)) / PER_LITRE


def temperature_density(fluid: Fluid, scene: Scene) -> Diagram:
    def project(states: State) -> tuple[Any, Any]:
        return states.rho_molar / PER_LITRE, states.T

    T = (fluid.limits.T_min, 1.6 * fluid.critical.T)
    liquid, vapor = isolines.dome(fluid, project)
    to_molar = fluid.molar_mass * PER_LITRE
    lines = [
        *_isobars(fluid, scene, T, project),
        *(Line("spinodal", curve.rho / to_molar, curve.T) for curve in spinodals(fluid)),
        Line("rectilinear diameter", (liquid.x + vapor.x) / 2, liquid.y),
        liquid,
        vapor,
        Line("critical point", *project(fluid.critical)),
    ]
    x = Axis(DENSITY, (-0.01 * _densest(fluid), _densest(fluid)))
    return Diagram("temperature and density", x, Axis(TEMPERATURE, T), lines)


def ideal_heat_capacity(fluid: Fluid, scene: Scene) -> Diagram:
    limits = fluid.limits
    T = np.linspace(0.5 * limits.T_min, max(1.3 * limits.T_max, 2 * fluid.reducing.T), 300)
    cp0 = fluid.homogeneous(T=T, rho=0.0).cp_molar
    line = Line("dilute gas", T, cp0, beyond=(limits.T_min > T) | (limits.T_max < T))
    y = Axis("Ideal-gas heat capacity [J/(mol K)]", span_of(cp0, 0.9 * cp0[0], 1.1 * cp0[0]))
    return Diagram("ideal-gas heat capacity", Axis(TEMPERATURE, (T[0], T[-1])), y, [line])


def pressure_temperature(fluid: Fluid, scene: Scene) -> Diagram:
    def project(states: State) -> tuple[Any, Any]:
        return states.T, states.p / MEGA

    limits, critical = fluid.limits, fluid.critical
    p = span_of(1e-2 * critical.p / MEGA, critical.p / MEGA, limits.p_max / MEGA, log=True)
    T = np.repeat([limits.T_min, limits.T_max], 2)
    lines = [
        *isolines.dome(fluid, project),
        Line("critical point", *project(critical)),
        Line("stated range", T, np.array([1e-12, 1, 1, 1e-12]) * limits.p_max / MEGA),
    ]
    x = Axis(TEMPERATURE, span_of(T, critical.T))
    return Diagram("pressure and temperature", x, Axis(PRESSURE, p, "log"), lines)
