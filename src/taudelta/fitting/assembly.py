"""From a fitted candidate to a whole fluid file, with nothing in it that is not its own."""

import math
from typing import Any

import numpy as np

from taudelta.definition import FluidDefinition
from taudelta.definition.fluid import Limits
from taudelta.definition.ideal import IntegrationConstants
from taudelta.definition.metadata import (
    CriticalPoint,
    CustomReference,
    ReferenceState,
    Source,
    TriplePoint,
)
from taudelta.errors import FluidFileError
from taudelta.export.ancillary_fit import fit_ancillaries
from taudelta.fitting.candidate import Candidate
from taudelta.fitting.points import Points
from taudelta.fitting.settings import Settings
from taudelta.fluid import Fluid

# What still holds when only a few of a fluid's own numbers have changed.
_IDENTITY = (
    "aliases", "cas", "formula", "inchi", "inchi_key", "smiles", "melting_line", "surface_tension",
)  # fmt: skip


def assemble(
    candidate: Candidate, start: Fluid, settings: Settings, points: Points, T_coldest: float
) -> FluidDefinition:
    """`points` are all the measurements, and `T_coldest` is where the equation still works."""
    limits = _limits(points[points.kind != "cp0"], candidate, start, settings)
    wide = candidate.fluid(min(T_coldest, limits.T_min))
    critical = wide.critical
    reference, constants = _zero(wide, limits, start if settings.refines_start else None)
    fields: dict[str, Any] = {"name": "fitted"}
    if settings.refines_start:
        fields = {name: getattr(start.definition, name) for name in ("name", *_IDENTITY)}
        fields["triple"] = start.definition.triple and TriplePoint(T=start.definition.triple.T)
    if settings.triple_temperature:
        fields["triple"] = TriplePoint(T=settings.triple_temperature)
    definition = wide.definition.replace(
        **fields | {"name": settings.name or fields["name"]},
        equation="fit",
        source=Source(citation=f"Fitted with taudelta, starting from {start.id}"),
        limits=limits,
        critical=CriticalPoint(T=critical.T, p=critical.p, rho_molar=critical.rho_molar),
        reference_state=reference,
        ideal=(*candidate.ideal, constants),
    )
    return definition.replace(ancillaries=fit_ancillaries(Fluid(definition)))


def _limits(points: Points, candidate: Candidate, start: Fluid, settings: Settings) -> Limits:
    """The range of the data, with the saturation curve's end; a refined fluid keeps its own."""
    T, p = points.T, points.p[np.isfinite(points.p)]
    if settings.refines_start:
        own = start.limits
        T_min, T_max, p_max = own.T_min, own.T_max, own.p_max
    elif len(points):
        critical = candidate.fluid(0.9 * candidate.T_reducing).critical
        T_min = math.floor(min(T.min(), 0.9 * critical.T))
        T_max = math.ceil(max(T.max(), T_min + 1))
        p_max = float(np.ceil(p.max(initial=critical.p) / 1e5) * 1e5)
    else:
        scale = candidate.T_reducing / start.reducing.T
        T_min, T_max = start.limits.T_min * scale, start.limits.T_max * scale
        p_max = start.limits.p_max
    T_min = float(T.min(initial=settings.triple_temperature or T_min))
    return Limits(T_min=T_min, T_max=float(T.max(initial=T_max)), p_max=float(p.max(initial=p_max)))


def _zero(
    wide: Fluid, limits: Limits, refined: Fluid | None
) -> tuple[ReferenceState | None, IntegrationConstants]:
    """The usual zero of h and s, which is named only if its state lies within the limits."""
    fallback = CustomReference(T=limits.T_min, Q=0, h_molar=0, s_molar=0)
    choices: list[ReferenceState] = ["IIR", "NBP", fallback]
    if refined:
        choices.insert(0, refined.definition.reference_state or _same_ideal_gas(refined))
    for reference in choices:
        try:
            definition = wide.definition.with_reference(reference)
            a1, a2 = Fluid(definition).integration_constants
            break
        except FluidFileError:
            continue
    constants = IntegrationConstants(a1=a1, a2=a2)
    try:
        Fluid(definition.replace(limits=limits)).integration_constants  # noqa: B018
    except FluidFileError:
        return None, constants
    return reference, constants


def _same_ideal_gas(fluid: Fluid) -> CustomReference:
    T, p = fluid.reducing.T, 1e3
    gas = fluid.homogeneous(T=T, rho_molar=p / (fluid.gas_constant * T)).ideal_gas
    return CustomReference(
        T=T, p=p, h_molar=float(gas.h_molar), s_molar=float(gas.s_molar), ideal_gas=True
    )
