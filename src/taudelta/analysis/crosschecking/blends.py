"""Why two sides of a cross-check differ, if one is a blend."""

from taudelta.analysis.crosschecking.result import CrossCheck
from taudelta.analysis.crosschecking.sides import OwnSide, Side

_SAME = 1e-9
_SYMBOLS = ("beta_T", "gamma_T", "beta_v", "gamma_v", "F")


def explain_blend(ours: OwnSide, theirs: Side, result: CrossCheck) -> list[str]:
    mine, other = ours.makeup, theirs.makeup
    if not (mine and other):
        return [
            f"Only {(ours if mine else theirs).label} is a true mixture; the other is one equation."
        ]
    lines = []
    for name in dict.fromkeys([*mine.fractions, *other.fractions]):
        a, b = mine.fractions.get(name, 0.0), other.fractions.get(name, 0.0)
        if abs(a - b) > _SAME:
            lines.append(f"The mole fraction of {name} differs: {a:.10g} against {b:.10g}.")
    for name, definition in mine.equations.items():
        if name in other.equations and other.equations[name].residual != definition.residual:
            lines.append(f"The equations of {name} differ; cross-check that fluid alone.")
    for (first, second), values in mine.pairs.items():
        gaps = [
            f"{symbol} {a:.10g} against {b:.10g}"
            for symbol, a, b in zip(
                _SYMBOLS, values, other.pair(first, second) or values, strict=True
            )
            if abs(a - b) > _SAME
        ]
        if gaps:
            lines.append(f"The pair {first}/{second} differs: {', '.join(gaps)}.")
    if not lines and {"p", "rho"} & set(result.beyond):
        lines.append(
            "The fractions and the pairs' reducing parameters agree, which leaves the departure "
            "functions; `taudelta info` names the pairs' sources and any corrections."
        )
    elif not lines and result.beyond:
        lines.append("p and rho agree on the surface, so the residual parts are the same.")
    if result.offset.size:
        M = ours.fluid.molar_mass
        lines.append(
            f"In {theirs.label}, h is off by a constant {result.offset.h_molar / M:.7g} J/kg and s "
            f"by {result.offset.s_molar / M:.7g} J/(kg K); --ignore-reference lets that pass."
        )
    return lines + theirs.notes
