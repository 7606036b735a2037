"""The blocks of the ancillaries, the melting line and the surface tension, to and from curves."""

from collections.abc import Sequence
from typing import Literal, get_args

from taudelta.definition.curves import (
    Ancillary,
    CurveTerm,
    MeltingBase,
    MeltingSegment,
    MeltingTerm,
    SurfaceTension,
)
from taudelta.formats.fld.fortran import KILO
from taudelta.formats.fld.lines import Cursor
from taudelta.formats.fld.sections import Section

# By the code's last digit. The next, even digit has the same form with exponents in thirds.
ANCILLARY_FORMS: dict[int, Literal["linear", "exponential", "exponential_tau"]] = {
    1: "linear",
    3: "exponential",
    5: "exponential_tau",
}
MELTING_BASES: tuple[MeltingBase, ...] = get_args(MeltingBase)


def is_evaluated(section: Section) -> bool:
    """Whether the block has a known formula. Some codes name a routine inside REFPROP."""
    if not section.code[:1].isalpha():
        raise section.cursor().error(f"expected the model's code on the line after #{section.tag}")
    if section.tag in ("PS", "PL", "DL", "DV"):
        return section.kind in [f"{section.tag}{digit}" for digit in range(1, 7)]
    return (section.tag, section.kind) in (("MLT", "ML1"), ("MLT", "ML2"), ("STN", "ST1"))


def read_ancillary(section: Section) -> Ancillary:
    digit = int(section.code[2])
    divisor = 1 if digit % 2 else 2 if section.kind in ("PS6", "PL6") else 3
    cursor = section.cursor()
    with cursor.checked():
        cursor.skip(4, "one of the four lines of limits")
        T, value = cursor.positive("the two reducing values", 0, KILO)
        (count,) = cursor.counts(1)
        terms = _curve_terms(cursor, count, divisor)
        form = ANCILLARY_FORMS[digit - 1 + digit % 2]
        return Ancillary(form=form, T_reducing=T, reducing_value=value, terms=terms)


def read_surface_tension(section: Section, source: str | None) -> SurfaceTension:
    cursor = section.cursor()
    with cursor.checked():
        cursor.skip(4, "one of the four lines of limits")
        (count,) = cursor.counts(1)
        (T,) = cursor.positive("the critical temperature", 0)
        return SurfaceTension(T_critical=T, terms=_curve_terms(cursor, count), source=source)


def _curve_terms(cursor: Cursor, count: int, divisor: int = 1) -> tuple[CurveTerm, ...]:
    terms = tuple(CurveTerm(n=n, t=t / divisor) for n, t in cursor.rows(count, 2, "term"))
    cursor.finish()
    if not terms:
        raise cursor.error(f"{cursor.name} has no terms; add them, or remove the block")
    return terms


def read_melting(section: Section, T_triple: float) -> MeltingSegment:
    cursor = section.cursor()
    with cursor.checked():
        T_from = cursor.number("the lower temperature limit") or T_triple
        (T_to,) = cursor.positive("the upper temperature limit", 0)
        cursor.skip(2, "one of the four lines of limits")
        T_0, p_0 = cursor.positive("the reducing temperature and pressure", 0, KILO)
        terms = tuple(
            MeltingTerm(n=n, t=t, base=base)
            for base, count in zip(MELTING_BASES, cursor.counts(3), strict=True)
            for n, t in cursor.rows(count, 2, f"term in {base}, number")
        )
        cursor.finish()
        form: Literal["series", "exponential_series"]
        form = "series" if section.kind == "ML1" else "exponential_series"
        series = MeltingSegment(form=form, T_from=T_from, T_to=T_to, T_0=T_0, p_0=p_0, terms=terms)
    return _in_published_form(series)


def as_series(segment: MeltingSegment) -> MeltingSegment:
    """The same line as p_0 times a plain sum, with no coefficient rounded."""
    if segment.form.endswith("series"):
        return segment
    terms = segment.terms
    if segment.form == "polynomial_theta":
        terms = tuple(MeltingTerm(n=term.n, t=term.t, base="x-1") for term in terms)
    else:
        terms += tuple(MeltingTerm(n=-term.n, t=0) for term in terms)
    lead, p_0 = (segment.p_0, 1.0) if segment.form == "simon" else (1.0, segment.p_0)
    terms = (MeltingTerm(n=lead, t=0), *terms)
    return segment.model_copy(update={"form": "series", "p_0": p_0, "terms": terms})


def _in_published_form(series: MeltingSegment) -> MeltingSegment:
    """Undo `as_series` where the rows have its pattern, which is also NIST's."""
    rest: Sequence[MeltingTerm] = [MeltingTerm(n=term.n, t=term.t) for term in series.terms[1:]]
    half = rest[: len(rest) // 2]
    for form, p_0, terms in (
        ("polynomial_theta", series.p_0, rest),
        ("polynomial_tr", series.p_0, half),
        ("simon", series.terms[0].n, half),
    ):
        candidate = series.model_copy(update={"form": form, "p_0": p_0, "terms": tuple(terms)})
        if terms and as_series(candidate) == series:
            return candidate
    return series
