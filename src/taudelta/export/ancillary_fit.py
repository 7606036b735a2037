"""Fitting ancillary equations to a fluid's own saturation curves, for programs that need them."""

import warnings
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from taudelta.definition.curves import Ancillaries, Ancillary, CurveTerm
from taudelta.errors import FluidFileError, RangeWarning
from taudelta.fluid import Fluid

_Array = NDArray[np.float64]
_Form = Literal["linear", "exponential", "exponential_tau"]

_EXPONENTS = np.array([float(f"{t:.3g}") for t in np.geomspace(0.2, 40, 90)])
# Closer exponents than this ratio would fit with huge coefficients of opposite sign.
_SEPARATION = 1.2
_TERMS = 7
_SAMPLES = 160
_BLEND_REACH = 0.99  # Of the critical temperature; above it, a blend's saturation is approximate.


def fit_ancillaries(fluid: Fluid) -> Ancillaries:
    """Vapor pressure and saturated densities from T_min to the critical point.

    A pseudo-pure blend keeps its bubble and dew pressures, which are part of its equation.
    """
    critical = fluid.critical
    if fluid.limits.T_min >= critical.T:
        raise FluidFileError(
            f"{fluid.id} has no saturation curve to fit: its T_min ({fluid.limits.T_min:g} K) is "
            f"not below its critical temperature ({critical.T:g} K); lower limits.T_min"
        )
    given = fluid.definition.ancillaries
    if fluid.pseudo_pure and given and given.p_bubble and given.p_dew:
        # A blend's curves end where its two pressures do, not at the equation's critical point.
        top = max(given.p_bubble.T_reducing, given.p_dew.T_reducing)
        rho, highest = fluid.reducing.rho_molar, _BLEND_REACH * critical.T
        pressures = {"p_bubble": given.p_bubble, "p_dew": given.p_dew}
    else:
        top, rho, highest, pressures = critical.T, critical.rho_molar, critical.T, {}

    # Denser towards both ends, where a least-squares fit is otherwise at its worst.
    spacing = np.sin(np.linspace(0.02, np.pi / 2, _SAMPLES)) ** 2
    T = np.maximum(highest - spacing * (highest - fluid.limits.T_min), fluid.limits.T_min)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RangeWarning)
        liquid, vapor = (fluid.state(T=T, Q=Q, errors="nan") for Q in (0, 1))
    return Ancillaries(
        **(pressures or {"p": _fit("exponential_tau", T, vapor.p, top, critical.p)}),
        rho_liquid=_fit("linear", T, liquid.rho_molar, top, rho),
        rho_vapor=_fit("exponential", T, vapor.rho_molar, top, rho),
    )


def _fit(
    form: _Form, T: _Array, values: ArrayLike, T_reducing: float, reducing: float
) -> Ancillary:
    """The curve of this form with the least relative deviation from `values`."""
    values = np.asarray(values, dtype=float)
    known = np.isfinite(values) & (values > 0)
    if known.sum() < _SAMPLES / 2:
        raise FluidFileError(
            "cannot fit ancillaries: the saturation curve is missing over most of the range; "
            "`taudelta check` shows what is wrong with the equation"
        )
    reduced, ratio = T[known] / T_reducing, values[known] / reducing
    if form == "linear":
        factor, target = 1 / ratio, 1 - 1 / ratio
    else:
        factor = 1 / reduced if form == "exponential_tau" else np.ones_like(reduced)
        target = np.log(ratio)
    # A vapor pressure starts with these two, so that its slope is finite at the critical point.
    fixed = [1.0, 1.5] if form == "exponential_tau" else []
    # A power that is tiny over the whole range would get a coefficient that explodes below it.
    highest = max(8.0, np.log(1e-3) / np.log(1 - reduced.min()))
    usable = (max(fixed, default=0) < _EXPONENTS) & (highest >= _EXPONENTS)
    exponents = np.concatenate([fixed, _EXPONENTS[usable]])
    columns = factor[:, None] * (1 - reduced[:, None]) ** exponents
    scales = np.linalg.norm(columns, axis=0)
    chosen = sorted(_select(columns / scales, target, exponents, len(fixed)))
    n = np.linalg.lstsq((columns / scales)[:, chosen], target, rcond=None)[0] / scales[chosen]
    terms = (
        CurveTerm(n=float(f"{each:.10g}"), t=float(t))
        for each, t in zip(n, exponents[chosen], strict=True)
    )
    return Ancillary(form=form, T_reducing=T_reducing, reducing_value=reducing, terms=tuple(terms))


def _select(columns: _Array, target: _Array, exponents: _Array, fixed: int) -> list[int]:
    """The best of a few even spreads of exponents, each improved one exponent at a time."""
    free = len(exponents) - fixed
    results = []
    for low, high in ((0.1, 0.6), (0.05, 0.75), (0.15, 0.9), (0.1, 0.45), (0.0, 0.6)):
        spread = np.linspace(low, high, _TERMS - fixed) * free + fixed
        chosen, error = [*range(fixed), *spread.astype(int)], np.inf
        for _ in range(20):
            before = error
            for place in range(fixed, _TERMS):
                others = chosen[:place] + chosen[place + 1 :]
                error, chosen[place] = _best_addition(columns, target, exponents, others)
            if error > 0.99 * before:
                break
        results.append((error, chosen))
    return min(results)[1]


def _best_addition(
    columns: _Array, target: _Array, exponents: _Array, chosen: list[int]
) -> tuple[float, int]:
    """The least sum of squares that one more column gives, and that column."""
    basis = np.linalg.qr(columns[:, chosen])[0]
    rest = target - basis @ (basis.T @ target)
    distance = np.abs(np.log(exponents[:, None] / exponents[chosen])).min(axis=1)
    allowed = np.flatnonzero(distance >= min(np.log(_SEPARATION), distance.max()))
    fresh = columns[:, allowed] - basis @ (basis.T @ columns[:, allowed])
    share = (rest @ fresh) / np.maximum((fresh**2).sum(axis=0), 1e-28)
    errors = ((rest[:, None] - fresh * share) ** 2).sum(axis=0)
    return float(errors.min()), int(allowed[errors.argmin()])
