"""Why two sides differ, in sentences. "a against b" always gives the first side's value first."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from taudelta.analysis.crosschecking.result import CrossCheck, Offset
from taudelta.analysis.crosschecking.sides import OwnSide, Side
from taudelta.analysis.crosschecking.terms import SAME, contrast, differences, relative
from taudelta.definition import FluidDefinition
from taudelta.fluid import Fluid, numerics_of
from taudelta.kernel.packing import Floats
from taudelta.reference import anchor

# field: name, unit, what a change scales
_CONSTANTS = {
    "molar_mass": ("molar mass", "kg/mol", "every value per kilogram, and w"),
    "gas_constant": ("gas constant", "J/(mol K)", "p, cv, cp, w and differences of h and s"),
    "T_reducing": ("reducing temperature", "K", "the whole surface in T"),
    "rho_reducing": ("reducing density", "mol/m³", "the whole surface in density"),
}
_LIMITS = {"T_min": "K", "T_max": "K", "p_max": "Pa"}
_SAME_CURVE = 1e-11
_ON_SATURATION = {"p_sat", "rho_liquid", "rho_vapor", "h_sat", "s_sat"}


def explain(ours: OwnSide, theirs: Side, result: CrossCheck) -> list[str]:
    """The causes of the deviations, and then the differences that cause none."""
    causes, remarks = _constants(ours, theirs, with_effects=True), _limits(ours, theirs)
    if theirs.definition:
        definitions = [ours.fluid.definition, theirs.definition]
        fluids, labels = [ours.fluid, Fluid(theirs.definition)], [ours.label, theirs.label]
        T = np.geomspace(ours.constants.T_min, ours.constants.T_max, 200)
        residual = differences("Residual", [each.residual for each in definitions], labels)
        causes = [
            *_substances(*definitions),
            *residual.lines,
            *_constants(ours, theirs, with_effects=not residual.unrelated),
            *_ideal_gas(fluids, labels, T),
            *_blend(fluids, labels, T),
        ] or [_same_equation([ours, theirs], result)]
        if residual.reordered:
            remarks.append("The residual terms stand in another order, which changes nothing.")
        remarks += _other_curves(fluids, labels, T)
    if result.offset.size:
        causes.append(_reference(ours, theirs, result.offset))
    return causes + remarks + theirs.notes


def suspects(ours: OwnSide, theirs: Side) -> list[str]:
    """What can be said without a single state."""
    lines = _constants(ours, theirs, with_effects=False)
    if theirs.definition and ours.definition:
        sides: list[Sequence[Any]] = [ours.fluid.definition.residual, theirs.definition.residual]
        lines += differences("Residual", sides, [ours.label, theirs.label]).lines
    return lines


def _same_equation(sides: list[Side], result: CrossCheck) -> str:
    same = "The constants and terms are the same"
    if not result.beyond:
        return f"{same}."
    if set(result.beyond) <= _ON_SATURATION:
        worst = (result.deviations[name].worst for name in result.beyond)
        T = max(worst, key=lambda point: abs(point["deviation"]))["T"]
        misses = " and ".join(f"{_imbalance(side, T):.0e} R T in {side.label}" for side in sides)
        return (
            f"{same}, and so is the single phase, so one side's saturation states come from stored "
            f"curves or a loose iteration. At {T:.6g} K the Gibbs energies of liquid and vapor, "
            f"which are equal in a pure fluid, differ by {misses}."
        )
    return f"{same}, so the deviations come from how they are evaluated, or from rounding."


def _imbalance(side: Side, T: float) -> float:
    found = side.saturation(np.full(2, T), np.array([0.0, 1.0])).values
    liquid, vapor = found["h_molar"] - T * found["s_molar"]
    return abs(vapor - liquid) / (side.constants.gas_constant * T)


def _substances(ours: FluidDefinition, theirs: FluidDefinition) -> list[str]:
    numbers = [cas for cas in (ours.cas, theirs.cas) if cas and cas[0].isdigit()]
    if len(set(numbers)) < 2:
        return []
    return [f"These are different substances: CAS {ours.cas} against {theirs.cas}."]


def _pairs(ours: Side, theirs: Side, names: list[str]) -> dict[str, tuple[float, float]]:
    """The constants that differ."""
    pairs = {n: (getattr(ours.constants, n), getattr(theirs.constants, n)) for n in names}
    return {name: pair for name, pair in pairs.items() if abs(relative(*pair)) > SAME}


def _constants(ours: Side, theirs: Side, with_effects: bool) -> list[str]:
    lines = []
    for key, pair in _pairs(ours, theirs, list(_CONSTANTS)).items():
        name, unit, effect = _CONSTANTS[key]
        consequence = f" That scales {effect}." if with_effects else ""
        lines.append(f"The {name} differs: {contrast(*pair, unit)}.{consequence}")
    return lines


def _limits(ours: Side, theirs: Side) -> list[str]:
    changes = [
        f"{name} {a:.10g} against {b:.10g} {_LIMITS[name]}"
        for name, (a, b) in _pairs(ours, theirs, list(_LIMITS)).items()
        if abs(relative(a, b)) > 1e-9
    ]
    text = f"The ranges differ ({'; '.join(changes)}); only what both cover was compared."
    return [text] if changes else []


def _largest_gap(ours: Floats, theirs: Floats) -> float:
    """The largest relative difference where both have a value."""
    with np.errstate(all="ignore"):
        return float(np.nan_to_num(abs(theirs / ours - 1), posinf=1.0).max())


def _ideal_gas(fluids: list[Fluid], labels: list[str], T: Floats) -> list[str]:
    """Formats spell one cp0 in different terms, so its values decide whether it differs."""
    gap = _largest_gap(*(1 - f.homogeneous(T=T, rho_molar=1.0).alpha0(2, 0) for f in fluids))
    if gap <= _SAME_CURVE:
        return []
    terms = differences("Ideal", [fluid.definition.ideal for fluid in fluids], labels)
    return [f"The ideal-gas heat capacity, cp0/R, differs by up to {gap:.1e}.", *terms.lines]


def _blend(fluids: list[Fluid], labels: list[str], T: Floats) -> list[str]:
    blends = [fluid.pseudo_pure for fluid in fluids]
    if not all(blends):
        return [f"Only {labels[blends.index(True)]} is a pseudo-pure blend."] if any(blends) else []
    T = T[fluids[0].critical.T > T]
    lines = []
    for name in ("bubble", "dew"):
        curves = (getattr(fluid.definition.ancillaries, f"p_{name}") for fluid in fluids)
        with np.errstate(all="ignore"):
            gap = _largest_gap(*(curve(T) for curve in curves))
        if gap > _SAME_CURVE:
            lines.append(f"The blend's {name} pressure curve differs by up to {gap:.1e}.")
    return lines


def _other_curves(fluids: list[Fluid], labels: list[str], T: Floats) -> list[str]:
    lines = []
    curves = {
        "melting_line": Fluid.melting_pressure,
        "surface_tension": lambda fluid, T: numerics_of(fluid).surface_tension(T),
    }
    for key, curve in curves.items():
        name = key.replace("_", " ")
        has = [getattr(fluid.definition, key) is not None for fluid in fluids]
        if any(has) and not all(has):
            lines.append(f"Only {labels[has.index(True)]} has a {name}; that is not judged.")
        elif all(has) and (gap := _largest_gap(*(curve(f, T) for f in fluids))) > 1e-9:
            lines.append(f"The {name} differs by up to {gap:.1e}; that is not judged.")
    return lines


def _reference(ours: OwnSide, theirs: Side, offset: Offset) -> str:
    M = ours.fluid.molar_mass
    shifts = [
        f"{name} is {'higher' if value > 0 else 'lower'} by {abs(value) / M:.7g} {unit}"
        for name, value, unit in (("h", offset.h_molar, "J/kg"), ("s", offset.s_molar, "J/(kg K)"))
        if value
    ]
    first, second = (_reference_name(side, ours.fluid) for side in (ours, theirs))
    if first and first == second:
        cause = f"Both have the reference state {first}, but its constants are rounded differently"
    elif first or second:
        cause = f"The reference state differs, {first or 'its own'} against {second or 'its own'}"
    else:
        cause = "The reference state differs"
    return (
        f"{cause}: in {theirs.label}, {' and '.join(shifts)} everywhere. Differences of h and s "
        "are not affected, and the deviations are given without this offset."
    )


def _reference_name(side: Side, fluid: Fluid) -> str | None:
    """The usual reference state that a side's h and s meet, whatever its file says."""
    R, boiling = fluid.gas_constant, fluid.normal_boiling_point
    misses = {}
    for name in ("IIR", "NBP", "ASHRAE"):
        wanted = anchor(name, fluid.molar_mass)
        if T := wanted.T or (boiling and boiling.T):
            found = side.saturation(np.array([T]), np.zeros(1)).values
            h, s = found["h_molar"][0] - wanted.h_molar, found["s_molar"][0] - wanted.s_molar
            misses[name] = max(abs(h) / (R * T), abs(s) / R)
    return min(
        (name for name in misses if misses[name] < 0.01), key=misses.__getitem__, default=None
    )
