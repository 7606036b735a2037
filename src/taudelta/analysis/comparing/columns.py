"""Which columns of a table hold measurements, and what the others are for."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from taudelta.analysis.comparing.measurements import QUANTITIES, VIRIALS
from taudelta.definition.transport import PROPERTIES as TRANSPORT
from taudelta.errors import DataError
from taudelta.tables.headers import Column
from taudelta.units import PROPERTIES, Ambient, Unit, parse_unit
from taudelta.units.properties import fold_name

_SOURCE_LABELS = ("dataset", "source", "author", "authors", "reference", "ref", "set", "series")
_SOUND_SPEED_LABELS = ("c", "u", "a")


@dataclass(frozen=True)
class Measured:
    """A column of numbers with a known unit. One that `is_volume` stands for a density."""

    column: Column
    quantity: str
    molar: bool
    unit: Unit
    is_volume: bool = False


@dataclass
class Columns:
    """`measured` is keyed by quantity and by "liquid", "vapor", "sat" or "" (all that is left)."""

    measured: dict[tuple[str, str], Measured] = field(default_factory=dict)
    uncertainties: dict[tuple[str, str], tuple[Column, Unit]] = field(default_factory=dict)
    source: Column | None = None
    phase: Column | None = None
    unused: list[Column] = field(default_factory=list)

    @property
    def numeric(self) -> list[tuple[Column, Unit]]:
        pairs = [(item.column, item.unit) for item in self.measured.values()]
        return list(dict.fromkeys([*pairs, *self.uncertainties.values()]))


def sort_columns(columns: Sequence[Column], ambient: Ambient | None = None) -> Columns:
    """Give each column its role, or say what is missing or ambiguous."""
    roles, volumes = Columns(), []
    columns = _with_sound_speed(columns)
    readable = {
        column.name for column in columns if column.has_its_unit and not column.is_uncertainty
    }
    for column in columns:
        if column.name in readable and column.unit_text and not column.has_its_unit:
            roles.unused.append(column)  # Such as T/Tc beside T/K.
        elif column.name in ("v", "v_molar") and column.has_its_unit and not column.is_uncertainty:
            volumes.append(column)
        elif measured := _measured(column, ambient):
            _add(roles, measured)
        elif column.unit_text or column.is_uncertainty:
            roles.unused.append(column)
    has_density = any(quantity == "rho" for quantity, _ in roles.measured)
    roles.unused += volumes * has_density
    for column in () if has_density else volumes:
        name, unit = column.resolve()
        _add(roles, Measured(column, "rho", name.endswith("_molar"), unit, is_volume=True))
    for column in roles.unused:
        is_only_one = all(key[0] != column.name for key in roles.measured)
        if column.name in ("T", "p") and is_only_one and not column.is_uncertainty:
            column.resolve()  # It says what is wrong with the unit.
    labelled = {fold_name(column.label): column for column in columns}
    roles.source = next((labelled[label] for label in _SOURCE_LABELS if label in labelled), None)
    roles.phase = labelled.get("phase")
    if ("T", "") not in roles.measured:
        headers = ", ".join(repr(column.header) for column in columns if column.header)
        raise DataError(f"none of the columns ({headers}) is the temperature; head it 'T [K]'")
    _name_lone_pressure(roles)
    # The column that names its property goes first, and wins over a general one.
    for column in sorted(roles.unused, key=lambda column: (not column.name, not column.phase)):
        if column.is_uncertainty and _attach_uncertainty(roles, column):
            roles.unused.remove(column)
    return roles


def _with_sound_speed(columns: Sequence[Column]) -> list[Column]:
    """Where there is no w, take c, u or a in a unit of speed for it."""
    result = list(columns)
    for place, column in enumerate(columns):
        has_w = any(other.name == "w" and not other.is_uncertainty for other in result)
        as_w = replace(column, name="w", is_uncertainty=False)
        if not has_w and column.label.lower() in _SOUND_SPEED_LABELS and as_w.has_its_unit:
            result[place] = as_w
    return result


def _measured(column: Column, ambient: Ambient | None) -> Measured | None:
    quantity = (column.name or "").removesuffix("_molar")
    if column.is_uncertainty or quantity not in ("T", "Q", *QUANTITIES):
        return None
    # One letter with a unit of another kind is something else: t [s], d [mm], Q [W], P [W].
    if column.unit_text and len(column.label) == 1 and not column.has_its_unit:
        try:
            parse_unit(column.unit_text)
        except DataError:
            pass
        else:
            return None
    if quantity in TRANSPORT and not (column.unit_text and column.has_its_unit):
        return None
    if quantity == "Q" and column.label.lower() == "x":
        return None  # In measurements, x is more often a mole fraction.
    if not column.unit_text and quantity != "Q":
        example = f"{column.label} [{PROPERTIES[quantity].unit}]"
        raise DataError(
            f"column {column.header!r} has no unit; put the unit in its header, as in {example!r}"
        )
    name, unit = column.resolve(ambient)
    return Measured(column, quantity, name.endswith("_molar"), unit)


def _add(roles: Columns, measured: Measured) -> None:
    column, quantity = measured.column, measured.quantity
    side = column.phase or ("sat" if column.saturated else "")
    if quantity in ("T", "Q", "cp0", "c_sat", *VIRIALS):
        side = ""
    elif quantity != "p" and side == "sat":
        side = ""  # The phase or Q column must then tell the side.
    if twin := roles.measured.get((quantity, side)):
        raise DataError(
            f"columns {twin.column.header!r} and {column.header!r} both give the "
            f"{PROPERTIES[quantity].label}; remove or rename one"
        )
    roles.measured[quantity, side] = measured


def _name_lone_pressure(roles: Columns) -> None:
    """Tell a vapor pressure from the pressure at which something else was measured."""
    measured = roles.measured
    # Only beside the liquid's pressure is "vapor pressure" a dew pressure.
    vapor = measured.get(("p", "vapor"))
    is_alone = not {("p", "liquid"), ("p", "sat")} & measured.keys()
    if vapor and is_alone and "dew" not in vapor.column.label.lower():
        measured["p", "sat"] = measured.pop(("p", "vapor"))
    if set(measured) != {("T", ""), ("p", "")}:
        return
    others = [column for column in roles.unused if not column.is_uncertainty]
    if others and not measured["T", ""].column.saturated:
        raise DataError(
            f"column {others[0].header!r} is none of {', '.join(QUANTITIES[1:])}, the properties "
            f"that can be compared; if {measured['p', ''].column.header!r} is the vapor pressure, "
            "name it p_sat"
        )
    measured["p", "sat"] = measured.pop(("p", ""))


def _attach_uncertainty(roles: Columns, column: Column) -> bool:
    if not column.unit_text:
        raise DataError(
            f"column {column.header!r} has no unit; add [%] to its header, or the unit of the "
            "measured property"
        )
    try:
        unit = replace(parse_unit(column.unit_text, Ambient(0.0)), offset=0.0)
    except DataError as error:
        raise DataError(f"column {column.header!r}: {error}") from None
    subject = (column.name or "").removesuffix("_molar")
    keys = [
        key
        for key, item in roles.measured.items()
        if item.quantity in QUANTITIES
        and subject in ("", "v" if item.is_volume else item.quantity)
        and (column.phase in (None, key[1]) or key[1] == "sat")
        and (unit.dimension == item.unit.dimension or not any(unit.dimension))
        and key not in roles.uncertainties
    ]
    roles.uncertainties.update(dict.fromkeys(keys, (column, unit)))
    return bool(keys)
