"""The kinds of plot, by name."""

import re
from collections.abc import Callable
from typing import NamedTuple

from taudelta.analysis.plots import ancillaries, blends, charts, extrapolation, properties
from taudelta.analysis.plots.diagram import Diagram, Scene
from taudelta.errors import TaudeltaError
from taudelta.fluid import Fluid


class Kind(NamedTuple):
    """`expected` tells the reader of a report what a sound equation looks like."""

    make: Callable[[Fluid, Scene], Diagram]
    shows: str
    expected: str = ""


KINDS = {
    "ph": Kind(charts.pressure_enthalpy, "log p-h chart"),
    "ts": Kind(charts.temperature_entropy, "T-s chart"),
    "t-rho": Kind(
        properties.temperature_density,
        "Temperature over density",
        "The diameter should run straight into the critical point.",
    ),
    "p-rho": Kind(
        extrapolation.extreme_isotherms,
        "Pressure over density, to extreme conditions",
        "The isotherms should draw together without crossing or turning down.",
    ),
    "virial": Kind(
        extrapolation.virial_coefficients,
        "Virial coefficients",
        "Each should rise from far below zero to a maximum, then fade.",
    ),
    "z": Kind(
        extrapolation.compressibility_slope,
        "(Z − 1)/ρ along isotherms",
        "An isotherm starts at B with the slope C, and should not ripple.",
    ),
    "characteristic": Kind(
        extrapolation.characteristic,
        "Characteristic curves",
        "There should be four arcs without bumps, each falling to zero pressure.",
    ),
    "cp0": Kind(
        properties.ideal_heat_capacity, "Ideal-gas heat capacity", "It should rise smoothly with T."
    ),
    "cv": Kind(properties.cv, "Isochoric heat capacity", "It should be positive everywhere."),
    "cp": Kind(
        properties.cp, "Isobaric heat capacity", "It should diverge at the critical point alone."
    ),
    "cv-residual": Kind(
        properties.cv_residual,
        "Residual isochoric heat capacity",
        "It should fall all along the critical isochore.",
    ),
    "cp-residual": Kind(
        properties.cp_residual,
        "Residual isobaric heat capacity",
        "It should vanish in the dilute gas, and often rises in the cold liquid.",
    ),
    "w": Kind(
        properties.speed_of_sound, "Speed of sound", "The saturated liquid should be one arc."
    ),
    "pip": Kind(
        properties.pip_by_temperature,
        "Phase identification parameter over temperature",
        "It should be above 1 in the liquid and below 1 in the vapor.",
    ),
    "pip-rho": Kind(
        properties.pip_by_density,
        "Phase identification parameter over density",
        "It holds third derivatives, so flaws show here first, as ripples.",
    ),
    "n-eff": Kind(
        extrapolation.effective_exponent,
        "Effective inverse-power exponent of the dilute gas",
        "It should rise from zero to a single maximum, then level off.",
    ),
    "ancillaries": Kind(
        ancillaries.ancillary_deviations,
        "Deviations of the ancillary equations",
        "They should swing about zero, and grow only near the critical point.",
    ),
}
TRANSPORT_KINDS = {
    "viscosity": Kind(properties.viscosity, "Viscosity"),
    "conductivity": Kind(properties.conductivity, "Thermal conductivity"),
}
CHARTS = ("ph", "ts")
BLEND_KINDS = {
    "envelope": Kind(blends.envelope, "Phase envelope"),
    "txy": Kind(blends.temperature_composition, "T-x-y diagram"),
    "pxy": Kind(blends.pressure_composition, "p-x-y diagram"),
}
MAPS = {"pt": Kind(properties.pressure_temperature, "The data in pressure and temperature")}
ALL_KINDS = KINDS | MAPS | TRANSPORT_KINDS | BLEND_KINDS
#: The kinds that take other units, with the properties that they show.
SCALED = dict.fromkeys(CHARTS, ("T", "p", "h", "s", "rho")) | dict.fromkeys(BLEND_KINDS, ("T", "p"))
#: What the level of a binary's diagram is.
HELD = {"txy": "p", "pxy": "T"}


def kind_named(text: str) -> str:
    """The key of ALL_KINDS, whatever the letter case and punctuation: "T-s" is "ts"."""
    folded = re.sub(r"[-_ ,]", "", str(text).lower()).removeprefix("log")
    for name in ALL_KINDS:
        if name.replace("-", "") == folded:
            return name
    raise TaudeltaError(f"there is no plot {str(text)[:40]!r}; choose from {', '.join(ALL_KINDS)}")
