"""Chooses one of a file's EOS blocks and reads it."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from taudelta.definition.fluid import Limits, Reducing
from taudelta.definition.metadata import CriticalPoint, TriplePoint
from taudelta.errors import FluidFileError, UnknownFluidError
from taudelta.formats.fld import mbwr
from taudelta.formats.fld.carried import Block
from taudelta.formats.fld.citation import equation_label
from taudelta.formats.fld.fortran import KILO, MILLI, parse, show
from taudelta.formats.fld.header import COPIED_CONSTANTS
from taudelta.formats.fld.lines import Cursor, Line, error_at, quoted
from taudelta.formats.fld.residual import read_terms
from taudelta.formats.fld.sections import Body, Section

POINTER_LINE = 4  # among the data lines of every kind of EOS block
COUNTS_LINE = 14  # among those of a Helmholtz block

_BAR_LITRE = 2  # 100 J
_UNSUPPORTED = {
    "ECS": "an extended corresponding states model, which borrows another fluid's equation",
    "PRT": "a translated Peng-Robinson equation",
    "FEH": "a Helmholtz equation with a hard-sphere term",
}


class Equation(NamedTuple):
    """`fields` are those of a definition, `copied` the constants that the header repeats, and
    `pointer` the line that names the ideal-gas block."""

    fields: dict[str, Any]
    copied: dict[str, float]
    pointer: Line


def choose(body: Body, where: str, wanted: str | None) -> tuple[Section, str | None]:
    """The recommended block or the one with this code or label, and its label."""
    labels = _labels([part for part in body.sections if part.tag == "EOS"])
    chosen = _recommended(body, where, labels) if wanted is None else _named(where, labels, wanted)
    if not _is_supported(chosen):
        what = _UNSUPPORTED.get(chosen.kind, "of an unknown kind")
        usable = {part: label for part, label in labels.items() if _is_supported(part)}
        advice = f"; choose another equation of this file: {_listed(usable)}" if usable else ""
        raise chosen.cursor().error(
            f"the equation {quoted(chosen.code)} is {what}; only Helmholtz (FEQ) and MBWR (BWR)"
            f" equations are supported{advice}"
        )
    return chosen, labels[chosen]


def _is_supported(section: Section) -> bool:
    return section.kind not in _UNSUPPORTED and bool(re.fullmatch("FE.|BWR", section.kind))


def _labels(sections: Sequence[Section]) -> dict[Section, str | None]:
    """Author and year where the title has them. The recommended block has the first claim."""
    labels: dict[Section, str | None] = {}
    taken = set()
    for section in sorted(sections, key=lambda part: part.mark != "#"):
        label = equation_label(section.title)
        if label in taken or (label is None and section.mark != "#"):
            label = "-".join(filter(None, (label, section.code.lower()))) or None
        labels[section] = label
        taken.add(label)
    return labels


def _listed(labels: dict[Section, str | None]) -> str:
    names = []
    for part, label in list(labels.items())[:20]:
        remarks = [label] if label and label != part.code.lower() else []
        remarks += ["recommended"] * (part.mark == "#")
        remarks += ["not supported"] * (not _is_supported(part))
        code = re.sub(r"\W", "?", part.code)
        names.append(f"{code} ({', '.join(remarks)})" if remarks else code)
    return ", ".join(names)


def _recommended(body: Body, where: str, labels: dict[Section, str | None]) -> Section:
    marked = [part for part in labels if part.mark == "#"]
    if not marked:
        advice = f"; mark one of these with #, or choose it: {_listed(labels)}" if labels else ""
        raise error_at(
            where,
            body.end.number,
            f"the file ends without an #EOS block; expected one with the equation of state{advice}",
        )
    if len(marked) > 1:
        raise error_at(
            where,
            marked[1].start.number,
            f"a second #EOS block, after that of line {marked[0].start.number}; expected one,"
            " with the alternatives marked @EOS",
        )
    return marked[0]


def _named(where: str, labels: dict[Section, str | None], wanted: str) -> Section:
    key = wanted.strip().casefold()
    for part, label in labels.items():
        if key in (part.code.casefold(), label and label.casefold()):
            return part
    raise _NoSuchEquationError(
        f"{where} has no equation {quoted(wanted)}; it has {_listed(labels) or 'none'}"
    )


class _NoSuchEquationError(UnknownFluidError, FluidFileError):
    """The name is unknown or the file lacks the block: callers may catch either."""


def pointer_of(block: Block) -> str:
    """The code of the ideal-gas block that a carried EOS block names."""
    places = block.data_places
    return block.data[places[POINTER_LINE]].strip()[:3] if len(places) > POINTER_LINE else ""


def read_equation(section: Section) -> Equation:
    cursor = section.cursor()
    with cursor.checked():
        limits = _read_limits(cursor)
        if not cursor.word("the code of the ideal-gas block, such as CPP")[0].isalpha():
            raise cursor.error(
                "expected the code of the ideal-gas block, such as CPP, after four lines of"
                f" limits, but found {quoted(cursor.line.value)}"
            )
        pointer = cursor.line
        fields, copied = _read_constants(cursor)
        T, rho = cursor.positive("the reducing temperature and density", 0, KILO)
        fields |= {"limits": limits, "reducing": Reducing(T=T, rho_molar=rho)}
        if section.kind == "BWR":
            (gamma,) = cursor.positive("the density gamma", 0)
            (R,) = cursor.positive("the gas constant", _BAR_LITRE)
            b = mbwr.read_coefficients(cursor)
            residual = mbwr.helmholtz_terms(
                b, gamma, parse(show(R, _BAR_LITRE)), T, parse(show(rho, KILO))
            )
        else:
            (R,) = cursor.positive("the gas constant", 0)
            residual = read_terms(cursor)
    return Equation(fields | {"gas_constant": R, "residual": residual}, copied, pointer)


def _read_limits(cursor: Cursor) -> Limits:
    (T_min,) = cursor.positive("the lower temperature limit", 0)
    (T_max,) = cursor.positive("the upper temperature limit", 0)
    (p_max,) = cursor.positive("the upper pressure limit", KILO)
    rho_max = _given(cursor.number("the maximum density", KILO))
    return Limits(T_min=T_min, T_max=T_max, p_max=p_max, rho_molar_max=rho_max)


def _read_constants(cursor: Cursor) -> tuple[dict[str, Any], dict[str, float]]:
    (molar_mass,) = cursor.positive("the molar mass", MILLI)
    T_triple = _given(cursor.number("the triple-point temperature"))
    p_triple = _given(cursor.number("the triple-point pressure", KILO))
    rho_triple = _given(cursor.number("the triple-point density", KILO))
    T_boiling = _given(cursor.number("the normal boiling temperature"))
    acentric_factor = cursor.number("the acentric factor")
    T, p, rho = cursor.numbers("the critical temperature, pressure and density", 0, KILO, KILO)
    copied = molar_mass, T_triple or 0.0, T_boiling or 0.0, T, p, rho, acentric_factor
    fields = {
        "molar_mass": molar_mass,
        "triple": T_triple and TriplePoint(T=T_triple, p=p_triple, rho_molar_liquid=rho_triple),
        "normal_boiling_T": T_boiling,
        "acentric_factor": acentric_factor,
        "critical": CriticalPoint(T=T, p=_given(p), rho_molar=_given(rho)) if T > 0 else None,
    }
    return fields, dict(zip(COPIED_CONSTANTS, copied, strict=True))


def _given(value: float) -> float | None:
    """Files write 0 or -1 for a constant that is not known."""
    return value if value > 0 else None
