"""Whether a file's constants can be those of any fluid, in the units of the format."""

import numpy as np

from taudelta.analysis.checking.deviation import Comparison
from taudelta.analysis.checking.result import Finding
from taudelta.definition import FluidDefinition
from taudelta.fluid import Fluid

MOLAR_MASS = (1e-3, 1.5)  # kg/mol
GAS_CONSTANT = (8.30, 8.33)  # J/(mol K)
CRITICAL_TEMPERATURE = (2.0, 1e4)  # K
CRITICAL_DENSITY = (100.0, 1e5)  # mol/m³
LEAST_P_MAX = 0.1  # of the critical pressure


def typical_critical_pressure(definition: FluidDefinition) -> float:
    """Right to about 30 % for any fluid, whatever its coefficients are."""
    return 0.27 * definition.reducing.rho_molar * 8.314 * definition.reducing.T


def constants(fluid: Fluid) -> Comparison:
    ranges = {
        "molar_mass": (fluid.molar_mass, MOLAR_MASS, "kg/mol"),
        "gas_constant": (fluid.gas_constant, GAS_CONSTANT, "J/(mol K)"),
        "reducing.T": (fluid.reducing.T, CRITICAL_TEMPERATURE, "K"),
        "reducing.rho_molar": (fluid.reducing.rho_molar, CRITICAL_DENSITY, "mol/m³"),
    }
    faults = [
        f"{key} is {value:.10g}, but must be in {unit}, between {low:g} and {high:g}"
        for key, (value, (low, high), unit) in ranges.items()
        if not low <= value <= high
    ]
    if fluid.limits.p_max < LEAST_P_MAX * typical_critical_pressure(fluid.definition):
        faults.append(
            f"limits.p_max is {fluid.limits.p_max:g}, far below the critical pressure; "
            "it must be in Pa"
        )
    if (fluid.limits.rho_molar_max or np.inf) < fluid.reducing.rho_molar / 10:
        faults.append(
            "limits.rho_molar_max is far below the critical density; it must be in mol/m³"
        )
    figures = {key: value for key, (value, _, _) in ranges.items()} | {"p_max": fluid.limits.p_max}
    if faults:
        return Comparison(Finding("constants", "failure", "; ".join(faults), figures))
    message = "molar mass, R, reducing state and p_max are plausible in SI"
    return Comparison(Finding("constants", "pass", message, figures))


def ideal_gas(fluid: Fluid) -> Comparison:
    """No molecule has less heat capacity than an atom."""
    T = np.linspace(fluid.limits.T_min, fluid.limits.T_max, 200)
    reduced = fluid.homogeneous(T=T, rho_molar=0.0).cp_molar / fluid.gas_constant
    least = int(np.argmin(reduced))
    figures = {"least cp0/R": float(reduced[least]), "T": float(T[least])}
    message = f"cp0/R runs from {reduced[least]:.4g}, at {T[least]:.5g} K, to {reduced.max():.4g}"
    if reduced[least] >= 2.49:
        return Comparison(Finding("ideal gas", "pass", message, figures))
    message += "; no gas has less than 2.5"
    return Comparison(Finding("ideal gas", "failure", message, figures))
