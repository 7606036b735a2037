"""The equation that a fit starts from: a similar fluid's, rescaled, with an ideal part."""

import math
from dataclasses import dataclass, replace

import numpy as np

from taudelta.analysis.comparing.measurements import DataSet
from taudelta.definition.ideal import IdealTerm, PlanckEinstein
from taudelta.definition.residual import Exponential
from taudelta.errors import DataError, FluidFileError
from taudelta.fitting.candidate import Candidate
from taudelta.fitting.ideal import fit_planck_einstein, ideal_cp, ideal_terms
from taudelta.fitting.points import Points
from taudelta.fitting.settings import Settings
from taudelta.fluid import Fluid
from taudelta.numerics.uncertainty import has_borrowed_ideal

GAS_CONSTANT = 8.314462618  # J/(mol K)
#: The rules hold down to this share of the critical temperature, about a usual triple point.
_COLDEST = 0.4


@dataclass(frozen=True)
class IdealPart:
    terms: list[IdealTerm]
    origin: str  # In words, for the record.
    is_adjusted: bool = False  # Whether the fit goes on to adjust its Planck-Einstein terms.
    caution: str | None = None
    doubt: float = 0.0  # The relative standard deviation of cp0, before the data are heard.


def rescaled(start: Fluid, settings: Settings, sets: list[DataSet]) -> Candidate:
    """The start's residual part by corresponding states. `sets` are molar."""
    if start.pseudo_pure:
        raise DataError(f"{start.id} is a blend; only a pure fluid can be fitted or start a fit")
    candidate = Candidate.of(start.definition)
    if settings.refines_start:
        return candidate
    M = settings.molar_mass or start.molar_mass
    T_critical = settings.critical_temperature or start.critical.T
    if settings.critical_density or settings.critical_density_molar:
        rho_critical = settings.critical_density_molar or (settings.critical_density or 0) / M
    elif settings.keeps_constants:
        rho_critical = start.critical.rho_molar
    else:
        rho_critical = _estimated_critical_density(start, T_critical, sets)
    if settings.free:  # The start's critical point need not be its reducing state, nor become it.
        T_critical *= start.reducing.T / start.critical.T
        rho_critical *= start.reducing.rho_molar / start.critical.rho_molar
    return replace(candidate, molar_mass=M, gas_constant=GAS_CONSTANT).with_values(
        T_reducing=np.array([T_critical]), rho_reducing=np.array([rho_critical])
    )


def with_cold_term(start: Candidate) -> Candidate:
    """A polar fluid's cold vapor needs a term that is steep in T, which many equations lack.

    Akasaka and Lemmon (2023) added such terms to theirs. This one acts only in the thin gas.
    """
    if any(isinstance(term, Exponential) and term.d == 1 and term.t >= 5 for term in start.terms):
        return start
    return start.with_terms([*start.residual, Exponential(n=0.0, t=6.0, d=1.0, l=1.0, g=6.0)])


def _estimated_critical_density(start: Fluid, T_critical: float, sets: list[DataSet]) -> float:
    """By corresponding states, from the densest of the points, which are taken for liquid."""
    densities = [data for data in sets if data.kind in ("rho", "rho_liquid")]
    T, rho = (
        np.concatenate([[], *(getattr(d, name) for d in densities)]) for name in ("T", "value")
    )
    reduced = np.clip(T / T_critical, start.limits.T_min / start.critical.T, None)
    saturated = start.state(T=reduced * start.critical.T, Q=0, errors="nan").rho_molar
    ratios = (rho / saturated)[reduced < 0.95]
    if not len(ratios):
        raise DataError("give the critical density; there are no liquid densities to estimate it")
    return float(np.quantile(ratios[ratios > 0.7 * ratios.max()], 0.25)) * start.critical.rho_molar


def coldest(candidate: Candidate, start: Fluid, T_needed: float) -> float:
    """The temperature down to which the equation must have a liquid and keep the rules."""
    scale = candidate.T_reducing / start.reducing.T
    for T in (_COLDEST * candidate.T_reducing, start.limits.T_min * scale):
        try:
            candidate.fluid(min(T, T_needed)).critical  # noqa: B018  This derives the curves.
        except FluidFileError:
            continue
        return min(T, T_needed)
    raise DataError(
        f"{start.id}, rescaled, has no liquid at {T_needed:.5g} K; check the critical temperature "
        "and the data's temperatures, or start from a fluid with a lower triple point"
    )


def ideal_part(
    start: Fluid, donor: Fluid | None, settings: Settings, points: Points, R: float
) -> IdealPart:
    """From the fluid that was named for it, else from cp0 data, else from the start."""
    is_free = not settings.free or any(name.startswith("ideal") for name in settings.free)
    own, cp0 = ideal_terms(start.definition), points[points.kind == "cp0"]
    if donor:
        is_free = is_free and bool(settings.free)
        origin = f"{'adjusted' if is_free else 'taken'} from {donor.id}"
        return IdealPart(ideal_terms(donor.definition), origin, is_free, doubt=_doubt(donor))
    is_kept = settings.refines_start and "ideal" not in (settings.free or ())
    if len(cp0) and not is_kept:
        value = cp0.value / R
        terms = fit_planck_einstein(cp0.T, value, value * cp0.uncertainty, settings.ideal_terms)
        span = f"{cp0.T.min():.5g} K to {cp0.T.max():.5g} K"
        caution = None
        if cp0.T.min() > 1.1 * points.T.min() or cp0.T.max() < 0.9 * points.T.max():
            caution = f"cp0 was measured only from {span}; beyond that, cp, cv and h are a guess"
        return IdealPart(terms, f"fitted to cp0 from {span}", is_free, caution, doubt=0.1)
    # cp0 goes roughly with the size of the molecule.
    doubt = 0.35 + 0.5 * abs(math.log((settings.molar_mass or start.molar_mass) / start.molar_mass))
    if is_free and points.is_caloric.any():
        if not any(isinstance(term, PlanckEinstein) for term in own):
            T = np.linspace(start.limits.T_min, start.limits.T_max, 30)
            own = fit_planck_einstein(T, ideal_cp(own, T), np.full(30, 0.01), settings.ideal_terms)
        caution = (
            f"there are no cp0 data, so the ideal part is that of {start.id}, adjusted to the "
            "sound speeds and heat capacities; only those of the gas can settle it"
        )
        return IdealPart(
            own, f"adjusted from {start.id}", True, None if len(cp0) else caution, doubt
        )
    if settings.refines_start:
        return IdealPart(own, f"kept from {start.id}", doubt=_doubt(start))
    caution = (
        f"the ideal part is only borrowed from {start.id}, so cp, cv, w, h and s are not this "
        "fluid's; add cp0 data, or name a fluid file that has its ideal part with --ideal"
    )
    # A fitted start passes on what is known of its own ideal part.
    record = start.definition.fit
    if record and settings.keeps_constants:
        is_borrowed = has_borrowed_ideal(start.definition)
        return IdealPart(own, record.ideal, False, caution if is_borrowed else None, _doubt(start))
    return IdealPart(own, f"borrowed from {start.id}", caution=caution, doubt=doubt)


def _doubt(lender: Fluid) -> float:
    """Of another file's cp0: as that states it, or else as for a usual published one."""
    items = lender.definition.uncertainties
    stated = [item.percent / 200 for item in items if item.scope and item.scope.of == "cp0"]
    return max(stated, default=0.5 if has_borrowed_ideal(lender.definition) else 0.005)
