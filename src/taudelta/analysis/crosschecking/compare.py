"""The cross-check itself: evaluate both sides, and measure what parts them."""

import math
import os
from dataclasses import replace

import numpy as np

from taudelta._text import printable
from taudelta.analysis.crosschecking.blends import explain_blend
from taudelta.analysis.crosschecking.explain import explain, suspects
from taudelta.analysis.crosschecking.grid import Grid, common_grid
from taudelta.analysis.crosschecking.live_coolprop import CoolPropMixtureSide, CoolPropSide
from taudelta.analysis.crosschecking.live_refprop import RefpropSide
from taudelta.analysis.crosschecking.result import CrossCheck, Deviation, Failure, Offset
from taudelta.analysis.crosschecking.sides import SATURATION, Answers, OwnSide, Side
from taudelta.definition import FluidDefinition
from taudelta.errors import FluidFileError, TaudeltaError, UnknownFluidError
from taudelta.fluid import Fluid, guessing_quietly, is_mixture, require_one_equation
from taudelta.kernel.packing import Floats
from taudelta.loading import load
from taudelta.state import State

Source = str | os.PathLike[str] | FluidDefinition | Fluid

TOLERANCE = 1e-8
_PROGRAMS = {"coolprop": CoolPropSide, "refprop": RefpropSide}
_LEAST_OFFSET = 1e-10
# A liquid's pressure is known to about this share of its bulk modulus, and no better.
_PRESSURE_ROUNDING = 1e-14


@guessing_quietly()
def crosscheck(
    fluid: Source,
    against: Source,
    *,
    tolerance: float = TOLERANCE,
    ignore_reference: bool = False,
    transport: bool = False,
) -> CrossCheck:
    """Compare a fluid with another over the single-phase surface and along saturation.

    `against` is a fluid or file, or "coolprop" or "refprop" for the installed program, with
    ":NAME" or ":FILE" to say what it shall load. `tolerance` is relative. A different zero of h
    and s fails the check, unless `ignore_reference` is set. The viscosity and the conductivity
    are compared where both sides have them, but count only with `transport`.
    """
    if not isinstance(tolerance, int | float) or not 0 <= tolerance < math.inf:
        raise TaudeltaError(f"the tolerance must be a number such as 1e-6, not {tolerance!r:.60}")
    ours = _own_side(fluid)
    theirs = _other_side(against, ours.fluid)
    if isinstance(theirs, CoolPropMixtureSide):
        ours = OwnSide(ours.fluid.with_reference("components"), ours.label)
    if ours.label == theirs.label:
        ours.label, theirs.label = f"{ours.label} (first)", f"{theirs.label} (second)"
    surface, saturated, skipped = _grid(ours, theirs)
    T_saturated, Q = saturated.T, saturated.Q
    bare = ours.surface(surface.T, surface.rho_molar), theirs.surface(surface.T, surface.rho_molar)
    wet = theirs.saturation(T_saturated, Q)

    gaps = _gaps(*bare)
    wet_gaps = _gaps(Answers(saturated.to_dict(SATURATION), []), wet)
    offset = _offset(ours.fluid, [gaps, wet_gaps], ignore_reference)
    deviations = _on_surface(surface, gaps, offset) | _on_saturation(saturated, wet_gaps, offset)
    inputs = {"T": surface.T, "rho_molar": surface.rho_molar}
    failures = (
        *_failures(ours, bare[0], inputs),
        *_failures(theirs, bare[1], inputs),
        *_failures(theirs, wet, {"T": T_saturated, "Q": Q}),
    )
    labels = printable(ours.label), printable(theirs.label)
    result = CrossCheck(*labels, tolerance, ignore_reference, deviations, offset, failures, skipped)
    found = _of_transport(ours, theirs, surface)
    lines = (explain_blend if ours.makeup or theirs.makeup else explain)(ours, theirs, result)
    if transport and not found:
        raise TaudeltaError("the two sides have no transport property in common to compare")
    return replace(
        result,
        explanations=tuple(map(printable, lines)),
        transport=found,
        deviations=deviations | found if transport else deviations,
    )


def _of_transport(ours: Side, theirs: Side, state: State) -> dict[str, Deviation]:
    if not (own := ours.transport(state.T, state.rho_molar)):
        return {}
    other = theirs.transport(state.T, state.rho_molar)
    return {
        name: _deviation(state, other[name] / values - 1, np.isfinite(values))
        for name, values in own.items()
        if name in other and np.isfinite(other[name]).any()
    }


def _own_side(source: Source) -> OwnSide:
    fluid = load(source)
    is_file = isinstance(source, str | os.PathLike) and os.path.isfile(source)  # noqa: PTH113
    return OwnSide(fluid, str(source) if is_file else fluid.id)


def _other_side(source: Source, ours: Fluid) -> Side:
    if isinstance(source, str):
        program, _, target = source.partition(":")
        if program.lower() == "coolprop" and is_mixture(ours):
            return CoolPropMixtureSide(ours, target.lstrip(":"))
        if program.lower() in _PROGRAMS:
            definition = require_one_equation(ours, "a cross-check against REFPROP").definition
            return _PROGRAMS[program.lower()](definition, target.lstrip(":"))  # type: ignore[return-value]
    try:
        return _own_side(source)
    except UnknownFluidError as error:
        hint = 'For an installed program, write "coolprop" or "refprop".'
        raise UnknownFluidError(f"{error}\n{hint}") from None


def _grid(ours: OwnSide, theirs: Side) -> Grid:
    try:
        return common_grid(ours, theirs)
    except FluidFileError as error:  # The differences are then the best clue to the slip.
        clues = [f"Against {theirs.label}: {line}" for line in suspects(ours, theirs)]
        raise FluidFileError("\n".join([str(error), *map(printable, clues)])) from None


def _gaps(ours: Answers, theirs: Answers) -> dict[str, Floats]:
    with np.errstate(invalid="ignore"):
        gaps = {name: theirs.values[name] - values for name, values in ours.values.items()}
    return {name: np.where(np.isfinite(gap), gap, np.nan) for name, gap in gaps.items()}


def _offset(fluid: Fluid, gaps: list[dict[str, Floats]], always: bool) -> Offset:
    """The typical gap in h and in s, if it stands out from their scatter or is to be ignored."""
    found, size = {}, 0.0
    R = fluid.gas_constant
    for name, scale in (("h_molar", R * fluid.critical.T), ("s_molar", R)):
        gap = np.concatenate([each[name] for each in gaps])
        gap = gap[np.isfinite(gap)]
        middle = float(np.median(gap)) if gap.size else 0.0
        if abs(middle) > _LEAST_OFFSET * scale and (
            always or abs(middle) > 5 * np.percentile(abs(gap - middle), 95)
        ):
            found[name], size = middle, max(size, abs(middle) / scale)
    return Offset(**found, size=size)


def _bulk_modulus(state: State) -> Floats:
    """rho dp/drho at constant T, in Pa."""
    return 1 / state.isothermal_compressibility


def _on_surface(state: State, gaps: dict[str, Floats], offset: Offset) -> dict[str, Deviation]:
    """Where the fluid is stiffer than an ideal gas, a gap in p is turned into one in rho."""
    modulus = _bulk_modulus(state)
    stiff = modulus > state.p
    h, s = _caloric(state, gaps, offset)
    return {
        "p": _deviation(state, gaps["p"] / np.where(stiff, 1.0, state.p), ~stiff),
        "rho": _deviation(state, -gaps["p"] / modulus, stiff),
        "h": h,
        "s": s,
        "cv": _deviation(state, gaps["cv_molar"] / state.cv_molar),
        "cp": _deviation(state, gaps["cp_molar"] / state.cp_molar),
        "w": _deviation(state, gaps["w"] / state.w),
    }


def _on_saturation(state: State, gaps: dict[str, Floats], offset: Offset) -> dict[str, Deviation]:
    # Programs that take p from the liquid cannot resolve it finely; the vapor's density can.
    rounding = _PRESSURE_ROUNDING * np.tile(_bulk_modulus(state[state.Q == 0]), 2)
    p_gap = gaps["p"] - np.clip(gaps["p"], -rounding, rounding)
    rho = gaps["rho_molar"] / state.rho_molar
    h, s = _caloric(state, gaps, offset)
    return {
        "p_sat": _deviation(state, p_gap / state.p),
        "rho_liquid": _deviation(state, rho, state.Q == 0),
        "rho_vapor": _deviation(state, rho, state.Q == 1),
        "h_sat": h,
        "s_sat": s,
    }


def _caloric(state: State, gaps: dict[str, Floats], offset: Offset) -> tuple[Deviation, Deviation]:
    R = state.fluid.gas_constant
    return (
        _deviation(state, (gaps["h_molar"] - offset.h_molar) / (R * state.T)),
        _deviation(state, (gaps["s_molar"] - offset.s_molar) / R),
    )


def _deviation(state: State, values: Floats, where: np.ndarray | slice = slice(None)) -> Deviation:
    return Deviation(state.T[where], state.p[where], state.rho_molar[where], values[where])


def _failures(side: Side, answers: Answers, inputs: dict[str, Floats]) -> list[Failure]:
    failures = []
    missing = {name: ~np.isfinite(values) for name, values in answers.values.items()}
    for index in np.flatnonzero(np.any(list(missing.values()), axis=0)):
        names = ", ".join(name.removesuffix("_molar") for name in missing if missing[name][index])
        reason = answers.reasons[index] or f"it gives no value of {names}"
        point = {name: float(values[index]) for name, values in inputs.items()}
        failures.append(Failure(printable(side.label), point, printable(reason)))
    return failures
