"""The figures that show an equation far outside its range. None needs a critical point."""

from typing import Any

import numpy as np

from taudelta.analysis.curves import characteristic_curves
from taudelta.analysis.plots import isolines
from taudelta.analysis.plots.diagram import Axis, Diagram, Line, Scene, span_of, without_poles
from taudelta.analysis.plots.isolines import Projection, line_through
from taudelta.analysis.plots.properties import DENSITY, MEGA, PER_LITRE, PRESSURE, TEMPERATURE
from taudelta.analysis.plots.rounding import round_ratios, round_steps, significant, written
from taudelta.errors import FluidFileError
from taudelta.fluid import Fluid
from taudelta.kernel.packing import Floats
from taudelta.state import State

_CURVE_NAMES = ("ideal", "Boyle", "Joule-Thomson inversion", "Joule inversion")


def extreme_isotherms(fluid: Fluid, scene: Scene) -> Diagram:
    def project(states: State) -> tuple[Any, Any]:
        return states.rho_molar / PER_LITRE, np.where(states.p > 0, states.p / MEGA, np.nan)

    lead, scale = scene.lead, _pressure_scale(fluid)
    temperatures = [significant(T, 5) for T in (lead.limits.T_min, lead.reducing.T)]
    temperatures += [10.0**power for power in range(10) if 10.0**power > 1.5 * lead.reducing.T]
    rho = fluid.reducing.rho_molar * np.geomspace(0.02, 50, 600)
    lines = [
        line_through(fluid, _dry(fluid, T, rho), project, "isotherm", written(T, "K"), 0.3)
        for T in temperatures
    ]
    x = Axis(DENSITY, span_of(rho / PER_LITRE, margin=0), "log")
    y = Axis(PRESSURE, (1e-2 * scale, 1e3 * scale * 1e9 / fluid.reducing.T), "log")
    return Diagram("isotherms to extreme conditions", x, y, lines + _dome_if_any(fluid, project))


def characteristic(fluid: Fluid, scene: Scene) -> Diagram:
    scale, curves = _pressure_scale(fluid), characteristic_curves(fluid)
    lines = []
    for name, curve in zip(_CURVE_NAMES, curves, strict=True):
        beyond = (fluid.limits.T_max < curve.T) | (curve.p > fluid.limits.p_max)
        lines.append(Line(name, curve.T, np.maximum(curve.p / MEGA, 1e-9), beyond=beyond))
    if dome := _dome_if_any(fluid, lambda states: (states.T, states.p / MEGA)):
        lines += [*dome, Line("critical point", fluid.critical.T, fluid.critical.p / MEGA)]
    missing = [name for name, curve in zip(_CURVE_NAMES, curves, strict=True) if not curve.T.size]
    note = f" (no {', '.join(missing)} curve)" if missing and len(scene.layers) == 1 else ""
    x = Axis(TEMPERATURE, (0.9 * fluid.limits.T_min, 50 * fluid.reducing.T), "log")
    y = Axis(PRESSURE, (0.03 * scale, 3000 * scale), "log")
    return Diagram(f"characteristic curves{note}", x, y, lines)


def virial_coefficients(fluid: Fluid, scene: Scene) -> Diagram:
    T = np.geomspace(min(0.4 * fluid.reducing.T, fluid.limits.T_min), 100 * fluid.reducing.T, 500)
    virial, rho = fluid.virial(T), scene.lead.reducing.rho_molar
    lines = [
        Line(name, T, getattr(virial, name) * rho**power, name, 0.5, _outside(fluid, T))
        for power, name in enumerate("BCD", 1)
    ]
    usual = (0.7 * fluid.reducing.T < T) & (30 * fluid.reducing.T > T)
    top = float(np.clip(span_of(*(line.y[usual] for line in lines), margin=0)[1], 0.2, 3))
    label = f"Bρ₀, Cρ₀², Dρ₀³ [–], with ρ₀ = {written(significant(rho / PER_LITRE, 4))} mol/dm³"
    x = Axis(TEMPERATURE, (T[0], T[-1]), "log")
    # B falls steeply toward the triple point, so the axis is logarithmic beyond 2.
    lowest = np.fmin.reduce(lines[0].y[~lines[0].beyond], initial=-top)
    return Diagram(
        "virial coefficients", x, Axis(label, (1.3 * lowest, 1.3 * top), "symlog"), lines
    )


def compressibility_slope(fluid: Fluid, scene: Scene) -> Diagram:
    def project(states: State) -> tuple[Any, Any]:
        rho = states.rho_molar / PER_LITRE
        return rho, states.alphar(0, 1) / rho

    reducing = scene.lead.reducing
    coldest = max(0.7 * reducing.T, scene.lead.limits.T_min)
    temperatures = round_steps(coldest, 1.3 * reducing.T, 17)
    temperatures += round_ratios(1.35 * reducing.T, 2.5 * reducing.T, 4)
    rho = fluid.reducing.rho_molar * np.linspace(1e-9, 1.5, 400)
    lines = [
        line_through(fluid, _dry(fluid, T, rho), project, "isotherm", written(T, "K"), 0.3)
        for T in temperatures
    ]
    x = Axis(DENSITY, (0.0, rho[-1] / PER_LITRE))
    y = Axis("(Z − 1)/ρ [dm³/mol]", span_of(*(line.y[line.x <= x.span[1]] for line in lines)))
    return Diagram("(Z − 1)/ρ along isotherms", x, y, lines + _dome_if_any(fluid, project))


def effective_exponent(fluid: Fluid, scene: Scene) -> Diagram:
    T = fluid.reducing.T * np.geomspace(0.1, 1000, 600)
    n_eff = without_poles(fluid.homogeneous(T=T, rho=0.0).n_eff)
    top = 1.15 * float(np.clip(span_of(n_eff, margin=0)[1], 15, 40))
    x = Axis(TEMPERATURE, (T[0], T[-1]), "log")
    y = Axis(
        "Effective inverse-power exponent [–]", (-0.25 * top if (n_eff < 0).any() else 0.0, top)
    )
    line = Line("dilute gas", T, n_eff, beyond=_outside(fluid, T))
    return Diagram("n_eff of the dilute gas", x, y, [line])


def _pressure_scale(fluid: Fluid) -> float:
    """About the critical pressure, in MPa."""
    return 0.27 * fluid.reducing.rho_molar * fluid.gas_constant * fluid.reducing.T / MEGA


def _outside(fluid: Fluid, T: Floats) -> Any:
    return (fluid.limits.T_min > T) | (fluid.limits.T_max < T)


def _dry(fluid: Fluid, T: float, rho_molar: Floats) -> State:
    """The bare isotherm, with a gap between the saturated phases."""
    try:
        vapor, liquid = isolines.solve(fluid, T=T, Q=[1.0, 0.0]).rho_molar
    except FluidFileError:
        vapor = liquid = np.nan
    if vapor < liquid:
        rho_molar = np.concatenate(
            [rho_molar[rho_molar < vapor], [vapor, np.nan, liquid], rho_molar[rho_molar > liquid]]
        )
    return fluid.homogeneous(T=T, rho_molar=rho_molar)


def _dome_if_any(fluid: Fluid, project: Projection) -> list[Line]:
    try:
        return isolines.dome(fluid, project)
    except FluidFileError:
        return []
