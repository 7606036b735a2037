"""Reading a number with its unit, as on the command line: T=25degC."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from taudelta.errors import DataError
from taudelta.units.properties import resolve
from taudelta.units.symbols import Ambient, Unit, parse_unit

_QUANTITY = re.compile(r"([+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)(.*)", re.S)


def split_quantity(text: str) -> tuple[float, str]:
    """The number and the unit's text."""
    match = _QUANTITY.fullmatch(text.strip().replace("−", "-"))
    if not match:
        raise DataError(f"expected a number and perhaps a unit, not {text[:60]!r}")
    if re.match(r"[,'_.]|\s+[0-9]+(?![0-9/])", match[2]):
        raise DataError("write the number with a decimal point and no thousands separator")
    if not math.isfinite(float(match[1])):
        raise DataError("the number is too large")
    return float(match[1]), match[2].strip()


def is_quantity(text: str) -> bool:
    """Whether it starts as a number does."""
    return bool(_QUANTITY.fullmatch(text.strip().replace("−", "-")))


def parse_quantity(text: str, si_unit: str) -> float:
    """The value of text such as "114 g/mol" in `si_unit`. A bare number is in that unit already."""
    number, unit_text = split_quantity(text)
    unit = parse_unit(unit_text or si_unit)
    if unit.dimension != parse_unit(si_unit).dimension:
        raise DataError(f"{unit_text!r} cannot be converted to {si_unit or 'a pure number'}")
    return _to_si(number, unit)


def parse_ambient(text: str) -> float:
    """An ambient pressure in Pa."""
    try:
        pressure = parse_quantity(text, "Pa")
    except DataError as error:
        raise DataError(f"--ambient {text[:60]!r} must be an absolute pressure: {error}") from None
    if not 1e3 <= pressure <= 1e7:
        raise DataError(
            f"--ambient {text[:60]!r} is {pressure:g} Pa, which is no ambient pressure; "
            "give its unit, as in 1.013bar or 1atm"
        )
    return pressure


class Assignment(NamedTuple):
    name: str  # the API's
    value: float  # in SI
    unit: Unit  # in which it was given


def parse_assignment(text: str, ambient: Ambient | None = None) -> Assignment:
    """ "rho=10mol/L" gives rho_molar, 10000.0 and mol/L."""
    name, equals, quantity = text.partition("=")
    try:
        if not equals:
            raise DataError("expected NAME=VALUE, such as T=25degC; quote it if it has spaces")
        number, unit_text = split_quantity(quantity)
        name, unit = resolve(name, unit_text, ambient)
        return Assignment(name, _to_si(number, unit), unit)
    except DataError as error:
        raise DataError(f"{text[:60]!r}: {error}") from None


def parse_assignments(texts: Iterable[str], ambient: Ambient | None = None) -> list[Assignment]:
    """Several assignments, each of another property."""
    found = [parse_assignment(text, ambient) for text in texts]
    for index, item in enumerate(found):
        if item.name in (other.name for other in found[:index]):
            raise DataError(f"{item.name} is given twice")
    return found


def _to_si(number: float, unit: Unit) -> float:
    unit.warn_of_doubt()
    if not math.isfinite(value := unit.to_si(number)):
        raise DataError("the number is too large")
    return value
