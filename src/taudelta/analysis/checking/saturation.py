"""Whether the two phases can be followed, and the ancillaries against that Maxwell solution."""

import numpy as np

from taudelta.analysis.checking.deviation import Comparison, Deviation, percent, skipped, worst
from taudelta.analysis.checking.result import Finding
from taudelta.fluid import Fluid, quiet_state
from taudelta.kernel.packing import Floats

# The curve, the property and Q that it stands for, and the deviations that warn and that fail.
_CURVES = (
    ("p", "p", 0.0, 0.01, 0.5),
    ("rho_liquid", "rho_molar", 0.0, 0.005, 0.1),
    ("rho_vapor", "rho_molar", 1.0, 0.02, 0.5),
)
_HOTTEST = 0.99  # of Tc. Closer to it, a slightly different critical point dominates.
_LEAST_PRESSURE = 1.0  # Pa. Ancillaries are seldom fitted below it.


def saturation(fluid: Fluid) -> Comparison:
    T_min, critical = fluid.limits.T_min, fluid.critical
    if T_min >= critical.T:
        message = f"T_min, {T_min:g} K, is not below the critical temperature, {critical.T:.7g} K"
        return Comparison(Finding("saturation", "failure", message))
    p = quiet_state(fluid, T=np.linspace(T_min, critical.T, 200)[:-1], Q=0.0).p
    figures = {"T_min": T_min, "p_min": float(p[0]), "T_critical": critical.T}
    if not (np.diff(p) > 0).all():
        message = "the vapor pressure does not rise all the way from T_min to the critical point"
        return Comparison(Finding("saturation", "failure", message, figures))
    message = f"liquid and vapor coexist from {T_min:g} K and {p[0]:.4g} Pa to the critical point"
    return Comparison(Finding("saturation", "pass", message, figures))


def compared_temperatures(fluid: Fluid) -> Floats:
    T = np.linspace(fluid.limits.T_min, _HOTTEST * fluid.critical.T, 200)
    return T[quiet_state(fluid, T=T, Q=0.0).p >= _LEAST_PRESSURE]


def ancillaries(fluid: Fluid) -> Comparison:
    T = compared_temperatures(fluid)
    deviations, parts, figures = [], [], {}
    for key, name, Q, tolerance, limit in _CURVES:
        if T.size and (curve := getattr(fluid.definition.ancillaries, key, None)):
            exact = getattr(quiet_state(fluid, T=T, Q=Q), name)
            shares = curve(T) / exact - 1
            at = int(np.argmax(np.abs(shares)))
            share = float(shares[at])
            deviations.append(Deviation(key, share, 0.0, "", tolerance / 100, tolerance, limit))
            parts.append(f"{key} {percent(share) if share == share else 'none'} at {T[at]:.5g} K")
            figures[key] = {"deviation": share, "T": float(T[at])}
    if not deviations:
        return skipped("ancillaries", "the file has none to compare, and needs none")
    status = worst(each.status for each in deviations)
    message = "largest deviations from the equation: " + "; ".join(parts)
    return Comparison(Finding("ancillaries", status, message, figures), deviations)
