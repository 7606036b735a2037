"""The shapes that the papers ask of derived curves, in the valid range and far beyond it."""

import numpy as np

from taudelta.analysis.checking.result import Finding, Verdict
from taudelta.analysis.curves import Curve, characteristic_curves
from taudelta.fluid import Fluid, quiet_state
from taudelta.kernel.packing import Floats
from taudelta.state import State

_CURVE_NAMES = ("ideal", "Boyle", "Joule-Thomson inversion", "Joule inversion")
_WARM = 0.7  # of Tc. Above it no liquid is anomalous, so that a wrong sign is a failure.
_DIP = 0.05  # The share by which a curve may turn back before that counts as a bump.
_BOW_WARNS, _BOW_FAILS = 0.015, 0.15  # of the critical density


def characteristic(fluid: Fluid) -> Finding:
    """Each curve is one arch in p against T, which starts at zero density."""
    name = "characteristic curves"
    curves = dict(zip(_CURVE_NAMES, characteristic_curves(fluid), strict=True))
    figures = {
        label: {"T_start": float(curve.T[0]), "p_maximum": float(curve.p.max())}
        for label, curve in curves.items()
        if curve.T.size
    }
    faults = [
        f"the {label} curve {fault}" for label, curve in curves.items() if (fault := _fault(curve))
    ]
    if faults:
        # Without an ideal curve, no density at all makes repulsion win.
        status: Verdict = "warning" if "ideal" in figures else "failure"
        return Finding(name, status, "; ".join(faults), figures)
    peaks = ", ".join(f"{each['p_maximum'] / fluid.critical.p:.3g}" for each in figures.values())
    return Finding(name, "pass", f"four single arches, which peak at p/pc = {peaks}", figures)


def _fault(curve: Curve) -> str:
    if not curve.T.size:
        return "does not exist"
    if curve.rho[0] > 0:
        return f"has not reached zero density at {curve.T[0]:.0f} K"
    if (bump := _bump(curve.p, np.full_like(curve.p, curve.p.max()))) is not None:
        return f"has a bump near {curve.T[bump]:.4g} K"
    if (dip := _deepest_dip(curve.T[::-1], curve.T[::-1])) is not None:
        return f"turns back near {curve.T[::-1][dip]:.4g} K"
    return ""


def _bump(values: Floats, scale: Floats) -> int | None:
    """Where values that should fall away from one maximum do not."""
    top, order = int(np.argmax(values)), np.arange(len(values))
    for side in (order[: top + 1], order[top:][::-1]):
        if (dip := _deepest_dip(values[side], scale[side])) is not None:
            return int(side[dip])
    return None


def _deepest_dip(rising: Floats, scale: Floats) -> int | None:
    """Where values that should rise lie furthest below an earlier one, if that is by much."""
    depth = (np.maximum.accumulate(rising) - rising) / np.abs(scale)
    return int(np.argmax(depth)) if depth.max() > _DIP else None


def phase_identification(fluid: Fluid) -> Finding:
    """PIP is below 1 in the vapor; in the liquid it is above 1 and rises to the critical point."""
    liquid, vapor = _saturated(fluid, 0.0), _saturated(fluid, 1.0)
    T, of_liquid = liquid.T, liquid.phase_identification_parameter
    of_vapor = vapor.phase_identification_parameter
    figures = {"least in the liquid": of_liquid.min(), "most in the vapor": of_vapor.max()}
    wrong = ~((of_liquid > 1) & (of_vapor < 1 + 1e-9))
    if wrong.any():
        message = f"PIP is on the wrong side of 1 in a saturated phase {_span(T[wrong])}"
        is_warm = T[wrong].max() > _WARM * fluid.critical.T
        return Finding("PIP", "failure" if is_warm else "warning", message, figures)
    if (dip := _deepest_dip(of_liquid, of_liquid)) is not None:
        message = (
            f"PIP should rise along the saturated liquid, but falls from "
            f"{of_liquid[:dip].max():.3g} to {of_liquid[dip]:.3g} at {T[dip]:.4g} K"
        )
        return Finding("PIP", "warning", message, figures)
    message = (
        f"below 1 in the saturated vapor; in the liquid it rises from {of_liquid[0]:.3g} "
        f"to {of_liquid[-1]:.3g} at 0.99 Tc"
    )
    return Finding("PIP", "pass", message, figures)


def rectilinear_diameter(fluid: Fluid) -> Finding:
    """The mean of the saturated densities falls in a straight line to the critical point."""
    name, critical = "rectilinear diameter", fluid.critical
    if fluid.pseudo_pure:
        return Finding(name, "skipped", "a blend's phases do not coexist at one temperature")
    T = critical.T * (1 - (1 - _coldest(fluid, 0.9) / critical.T) * np.linspace(1, 0.03, 40) ** 2)
    mean = sum(quiet_state(fluid, T=T, Q=Q).rho for Q in (0.0, 1.0)) / (2 * critical.rho)
    slope = float((1 - mean[0]) / (1 - T[0] / critical.T))
    bow = float(np.abs(mean - 1 - slope * (T / critical.T - 1)).max())
    message = (
        f"from {T[0]:.4g} K to the critical point it leaves a straight line by "
        f"{100 * bow:.2g} % of the critical density"
    )
    status: Verdict = "pass" if bow <= _BOW_WARNS else "warning" if bow <= _BOW_FAILS else "failure"
    if slope >= 0:
        message += ", and rises where it should fall"
        status = "failure" if status == "failure" else "warning"
    return Finding(name, status, message, {"bow": bow, "reduced slope": slope})


def inverse_power_exponent(fluid: Fluid) -> Finding:
    """In the dilute gas n_eff rises from 0 to at most one maximum, and then levels off."""
    reduced = np.geomspace(0.2, 100, 300)
    T = reduced * fluid.reducing.T
    n_eff = fluid.homogeneous(T=T, rho=0.0).n_eff
    top = int(np.argmax(n_eff))
    figures = {"maximum": n_eff[top], "T_maximum": T[top], "at 100 Tc": n_eff[-1]}
    if (wrong := ~(n_eff > 0)).any():
        status: Verdict = "failure" if wrong[(reduced > _WARM) & (reduced < 1)].all() else "warning"
        message = f"n_eff of the dilute gas is not positive {_span(T[wrong])}"
        return Finding("n_eff", status, message, figures)
    if (bump := _bump(n_eff, n_eff)) is not None:
        message = f"n_eff of the dilute gas has a bump or a dip near {T[bump]:.4g} K"
        return Finding("n_eff", "warning", message, figures)
    message = (
        f"in the dilute gas it rises from {n_eff[0]:.2g} at 0.2 Tc, with no bump, "
        f"and is {n_eff[-1]:.3g} at 100 Tc"
    )
    return Finding("n_eff", "pass", message, figures)


def _coldest(fluid: Fluid, reduced: float) -> float:
    return max(fluid.limits.T_min, reduced * fluid.critical.T)


def _saturated(fluid: Fluid, Q: float) -> State:
    T_min = fluid.limits.T_min
    return quiet_state(fluid, T=np.linspace(T_min, _coldest(fluid, 0.99), 150), Q=Q)


def _span(T: Floats) -> str:
    return f"from {T.min():.4g} K to {T.max():.4g} K" if T.size > 1 else f"at {T[0]:.4g} K"
