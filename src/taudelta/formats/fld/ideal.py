"""Reads the ideal-gas blocks: CP? gives cp0, while PH? and PX? give alpha^0."""

from taudelta.definition.ideal import (
    Cosh,
    Cp0Constant,
    Cp0Power,
    IdealTerm,
    IntegrationConstants,
    PlanckEinstein,
    Sinh,
    TauPower,
)
from taudelta.formats.fld.lines import Cursor
from taudelta.formats.fld.sections import Section

KINDS = ("CP", "PH", "PX")


def read_ideal(section: Section, gas_constant: float, T_reducing: float) -> list[IdealTerm]:
    """The block's terms. Those of PH? and PX? end with their integration constants."""
    cursor = section.cursor()
    with cursor.checked():
        if not section.kind.startswith("PX"):
            cursor.skip(4, "one of the four lines of limits")
        if section.kind.startswith("CP"):
            terms = _heat_capacity_terms(cursor, gas_constant)
        else:
            terms = _helmholtz_terms(cursor, T_reducing, in_kelvin=section.kind.startswith("PX"))
    cursor.finish()
    if not terms:
        raise cursor.error(f"{cursor.name} has no terms; expected those of the ideal gas")
    return terms


def power_term(c: float, t: float) -> Cp0Constant | Cp0Power:
    return Cp0Power(c=c, t=t) if t else Cp0Constant(c=c)


def _heat_capacity_terms(cursor: Cursor, gas_constant: float) -> list[IdealTerm]:
    T_unit, cp_unit = cursor.positive("the reducing values of T and cp0", 0, 0)
    scale = cp_unit / gas_constant
    powers, plancks, coshes, sinhs = cursor.counts(4)
    terms: list[IdealTerm] = [
        power_term(c * scale / T_unit**t, t) for c, t in cursor.rows(powers, 2, "polynomial term")
    ]
    # This theta is in kelvin whatever the reducing temperature, and cp0 is even in it.
    terms += [
        PlanckEinstein(n=c * scale, theta=abs(theta))
        for c, theta in cursor.rows(plancks, 2, "Planck-Einstein term")
        if c or theta
    ]
    for kind, count in ((Cosh, coshes), (Sinh, sinhs)):
        name = kind.__name__.lower()
        for c, outer, theta, inner, power in cursor.rows(count, 5, f"{name} term"):
            if not c:
                continue
            if (outer, inner, power) != (-2, -1, -2):
                raise cursor.error(f"expected a {name} term of the form 'c -2 theta -1 -2'")
            terms.append(kind(n=c * scale / theta**2, theta=abs(theta) * T_unit))
    return terms


def _helmholtz_terms(cursor: Cursor, T_reducing: float, in_kelvin: bool) -> list[IdealTerm]:
    """With `in_kelvin` (PX?), theta is in K, and other powers than 0 and 1 are cp0/R = a T^-t."""
    logs, powers, plancks, coshes, sinhs = cursor.counts(5)
    if not logs + powers + plancks + coshes + sinhs:
        return []
    log_tau = sum(a * t for a, t in cursor.rows(logs, 2, "logarithmic term"))
    terms: list[IdealTerm] = [Cp0Constant(c=log_tau + 1.0)]
    constants = {0.0: 0.0, 1.0: 0.0}
    for a, t in cursor.rows(powers, 2, "power term"):
        if t in constants:
            constants[t] += a
        else:
            terms.append(Cp0Power(c=a, t=-t) if in_kelvin else TauPower(n=a, t=t))
    for a, t in cursor.rows(plancks, 2, "Planck-Einstein term"):
        theta = t if in_kelvin else -t * T_reducing
        if theta <= 0:
            sign = "positive" if in_kelvin else "negative"
            raise cursor.error(f"expected a Planck-Einstein term, whose second number is {sign}")
        terms.append(PlanckEinstein(n=a, theta=theta))
    if in_kelvin and coshes + sinhs:
        raise cursor.error("cosh and sinh terms have no known unit in a PX block; use a PH block")
    for kind, count, factor in ((Cosh, coshes, -1), (Sinh, sinhs, 1)):
        rows = cursor.rows(count, 2, f"{kind.__name__.lower()} term")
        terms += [kind(n=factor * a, theta=abs(t) * T_reducing) for a, t in rows if a]
    return [*terms, IntegrationConstants(a1=constants[0], a2=constants[1])]
