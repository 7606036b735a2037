"""Private: units, which exist only at the edges. Everything inside taudelta is SI."""

from taudelta.units.properties import (
    INPUTS,
    PROPERTIES,
    Property,
    find_property,
    property_name,
    resolve,
)
from taudelta.units.quantities import parse_assignment, parse_assignments, parse_quantity
from taudelta.units.symbols import Ambient, Unit, parse_unit

__all__ = [
    "INPUTS",
    "PROPERTIES",
    "Ambient",
    "Property",
    "Unit",
    "find_property",
    "parse_assignment",
    "parse_assignments",
    "parse_quantity",
    "parse_unit",
    "property_name",
    "resolve",
]
