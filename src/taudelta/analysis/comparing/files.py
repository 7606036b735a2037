"""Reading measurements from a table."""

import os
import unicodedata
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from taudelta._text import printable
from taudelta.analysis.comparing.columns import Columns, sort_columns
from taudelta.analysis.comparing.measurements import QUANTITIES, VIRIALS, DataSet, merged
from taudelta.analysis.comparing.thermoml import is_thermoml, read_thermoml
from taudelta.errors import DataError
from taudelta.fluid import Fluid
from taudelta.tables.headers import Column
from taudelta.tables.layout import blocks_of, is_summary, listed_lines
from taudelta.tables.reader import Chunk, Table, open_table, table_name
from taudelta.tables.sources import Unsaved
from taudelta.units import Ambient


def read_measurements(
    path: str | os.PathLike[str] | Any,
    *,
    molar_mass: float | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    ambient: float | None = None,
    compound: str | Fluid | None = None,
) -> list[DataSet]:
    """The data sets of a CSV, TSV, xlsx or ThermoML file or a DataFrame, by source and property.

    They are in SI: per mole if `molar_mass` (kg/mol) is given, and else per kilogram or mole as the
    file has them. `decimal` ("point" or "comma"), `encoding` and `sheet` settle what a file leaves
    open, and `ambient` (Pa) is the zero of its gauge pressures. Rows and columns that give no point
    are named in a warning. `compound` picks a ThermoML file's data: a fluid, a name, a CAS number
    or an InChI.
    """
    if is_thermoml(path):
        options = {"decimal": decimal, "sheet": sheet, "ambient": ambient}
        if idle_options := [key for key, value in options.items() if value is not None]:
            warnings.warn(
                f"{path}: a ThermoML file needs no {' or '.join(idle_options)}", stacklevel=2
            )
        found = read_thermoml(Path(path), compound, encoding)
        return [data if molar_mass is None else data.to_molar(molar_mass) for data in found]
    name, zero = table_name(path), None if ambient is None else Ambient(ambient)
    sets: list[DataSet] = []
    idle: list[Column] = []
    lines: set[int] = set()
    with open_table(path, decimal=decimal, encoding=encoding, sheet=sheet) as table:
        for columns in blocks_of(table.columns):
            roles = sort_columns(columns, zero)
            rows = _read_rows(table, roles, Path(name).stem)
            if not (own := list(_data_sets(rows, roles))):
                raise DataError(_why_no_points(roles))
            sets, idle = sets + own, idle + _idle_columns(own, roles)
            lines |= {*rows.lines.tolist(), *rows.notes}
    if zero:
        zero.warn_if_unused(printable(f"{name}: "))
    _warn_of_leftovers(name, sets, idle, lines)
    return [data if molar_mass is None else data.to_molar(molar_mass) for data in merged(sets)]


def _idle_columns(sets: list[DataSet], roles: Columns) -> list[Column]:
    used = {"T", "Q", "p", *(data.quantity for data in sets)}
    used |= {"rho" for data in sets if data.rho is not None or data.rho_molar is not None}
    idle = [item.column for item in roles.measured.values() if item.quantity not in used]
    return roles.unused + idle


def _warn_of_leftovers(name: str, sets: list[DataSet], idle: list[Column], lines: set[int]) -> None:
    if headers := ", ".join(dict.fromkeys(repr(column.header) for column in idle)):
        warnings.warn(printable(f"{name}: columns not used: {headers}"), stacklevel=3)
    if unused := sorted(lines - {*np.concatenate([data.line for data in sets]).tolist()}):
        reasons = "a note, a total, an empty cell or two phases"
        message = f"{name}: no point from line {listed_lines(unused)} ({reasons})"
        warnings.warn(printable(message), stacklevel=3)


@dataclass(frozen=True)
class _Rows:
    """A table's rows of numbers, by column index, and the lines of its notes."""

    lines: np.ndarray
    values: dict[int, np.ndarray]
    sources: np.ndarray
    phases: np.ndarray
    notes: list[int]


def _read_rows(table: Table, roles: Columns, default_name: str) -> _Rows:
    lines, sources, phases, notes = [], [], [], []
    spellings: dict[str, str] = {}
    values: dict[int, list[float]] = {column.index: [] for column, _ in roles.numeric}
    for chunk in table.chunks(roles.numeric):
        faults = chunk.faults_in(column for column, _ in roles.numeric)
        for position, (line, cells) in enumerate(zip(chunk.lines, chunk.rows, strict=True)):
            if _is_note(chunk, position, roles):
                notes.append(line)
                continue
            if fault := faults.get(position):
                raise DataError(f"line {line}: {fault}")
            lines.append(line)
            name = _text(cells, roles.source) or default_name
            folded = unicodedata.normalize("NFKC", name).casefold().rstrip(".")
            sources.append(spellings.setdefault(folded, name))
            phases.append(_phase(_text(cells, roles.phase)))
            for index, column in values.items():
                column.append(chunk.values[index][position])
    if not lines:
        raise DataError("there are no rows of numbers under the header")
    arrays = {index: np.array(column) for index, column in values.items()}
    return _Rows(np.array(lines), arrays, np.array(sources), np.array(phases), notes)


def _is_note(chunk: Chunk, position: int, roles: Columns) -> bool:
    """Whether a row is text alone, sums up the others, or is commented out."""
    cells = chunk.rows[position]
    if is_summary(cells):
        return True
    if any(isinstance(cells[index], Unsaved) for index in chunk.values):
        return False
    first = str(cells[0]).strip()
    is_label = roles.source is not None and roles.source.index == 0
    if first.startswith("#") and not is_label and first[1:].lstrip()[:1] in tuple("0123456789-."):
        return True
    return all(np.isnan(values[position]) for values in chunk.values.values())


def _text(cells: list[object], column: Column | None) -> str:
    text = unicodedata.normalize("NFC", str(cells[column.index])) if column else ""
    return " ".join(printable(text).split())


def _phase(text: str) -> str:
    words = text.lower().replace("_", " ").replace("-", " ").split()
    if "two" in words:
        return "two_phase"
    if any(word == "l" or word.startswith("liq") for word in words):
        return "liquid"
    return "gas" if any(word in ("v", "g", "gas") or word[:3] == "vap" for word in words) else ""


def _data_sets(rows: _Rows, roles: Columns) -> Iterator[DataSet]:
    measured = {key: rows.values[item.column.index] for key, item in roles.measured.items()}
    with np.errstate(divide="ignore"):
        measured |= {key: 1 / measured[key] for key, c in roles.measured.items() if c.is_volume}
    T = measured["T", ""]
    found = []
    for key, kind, picked, conditions in _points(measured, rows, roles):
        picked = picked & ~np.isnan(T) & ~np.isnan(measured[key])
        data = DataSet(
            "", kind, T, measured[key], roles.measured[key].molar,
            uncertainty=_uncertainty(rows, roles, key, picked), line=rows.lines, **conditions,
        )  # fmt: skip
        found.append((data, picked))
    for name in dict.fromkeys(rows.sources.tolist()):
        for data, picked in found:
            if (own := picked & (rows.sources == name)).any():
                yield replace(data[own], name=name)


_Key = tuple[str, str]


def _points(
    measured: dict[_Key, np.ndarray], rows: _Rows, roles: Columns
) -> Iterator[tuple[_Key, str, np.ndarray, dict[str, Any]]]:
    """For each column and kind: the rows that give such a point, and their conditions."""
    nothing = np.full(len(rows.lines), np.nan)
    p, Q = measured.get(("p", ""), nothing), measured.get(("Q", ""), nothing)
    phases = np.where(Q == 0, "liquid", np.where(Q == 1, "gas", rows.phases))
    saturated = _saturated_rows(measured, roles, nothing) | (Q == 0) | (Q == 1)
    two_phase = ((Q > 0) & (Q < 1)) | (phases == "two_phase")
    phases = np.where(two_phase, "", phases)
    for key in measured:
        quantity, side = key
        if quantity in ("cp0", "c_sat", *VIRIALS) or (quantity == "p" and side):
            yield key, f"{quantity}_{side}".rstrip("_"), np.isnan(nothing), {}
        elif quantity == "p" and ("p", "sat") not in measured:
            yield key, "p_sat", saturated | two_phase, {}
        elif quantity in QUANTITIES and quantity != "p":
            own = np.full(len(p), {"vapor": "gas"}.get(side, side)) if side else phases
            usable = np.isnan(nothing) if side else ~two_phase
            density = {} if quantity == "rho" else _density(measured, roles, side)
            placed = ~np.isnan([p, *density.values()]).all(axis=0)
            on_curve = (saturated | two_phase | ~placed) & (own != "")
            if ("p", "") in measured or density:
                conditions = {"p": measured.get(("p", "")), "phase": own, **density}
                yield key, quantity, usable & placed & ~on_curve, conditions
            for phase, name in (("liquid", "liquid"), ("gas", "vapor")):
                # With a pressure column, a row that lacks its pressure is incomplete.
                complete = saturated | two_phase | (("p", "") not in measured)
                yield key, f"{quantity}_{name}", usable & on_curve & complete & (own == phase), {}


def _saturated_rows(
    measured: dict[_Key, np.ndarray], roles: Columns, nothing: np.ndarray
) -> np.ndarray:
    """Rows are saturated where a header says so, or where they have values for both phases."""
    has_p = ("p", "") in measured
    saturated = np.zeros(len(nothing), dtype=bool)
    for (quantity, own_side), item in roles.measured.items():
        if item.column.saturated and not (has_p and quantity == "p"):
            saturated |= ~np.isnan(measured[quantity, own_side])
        liquid, vapor = (measured.get((quantity, side), nothing) for side in ("liquid", "vapor"))
        saturated |= ~np.isnan(liquid) & ~np.isnan(vapor)
    return saturated


def _density(measured: dict[_Key, np.ndarray], roles: Columns, side: str) -> dict[str, np.ndarray]:
    """The density at which another property was measured, under DataSet's name for it."""
    if side or ("rho", "") not in measured:
        return {}
    return {"rho_molar" if roles.measured["rho", ""].molar else "rho": measured["rho", ""]}


def _uncertainty(rows: _Rows, roles: Columns, key: _Key, picked: np.ndarray) -> np.ndarray | None:
    if key not in roles.uncertainties:
        return None
    column, unit = roles.uncertainties[key]
    stated = rows.values[column.index]
    if (wrong := picked & (stated <= 0)).any():
        raise DataError(
            f"line {rows.lines[wrong][0]}: the uncertainty in column {column.header!r} must be "
            "positive; leave the cell empty if it is unknown"
        )
    measured = rows.values[roles.measured[key].column.index]
    absolute = stated if any(unit.dimension) else stated * abs(measured)
    with np.errstate(all="ignore"):
        return absolute / measured**2 if roles.measured[key].is_volume else absolute


def _why_no_points(roles: Columns) -> str:
    items = [item for item in roles.measured.values() if item.quantity in ("rho", "w", "cp", "cv")]
    if items and ("p", "") not in roles.measured:
        name = items[0].quantity
        return (
            f"column {items[0].column.header!r} needs a pressure column beside it; if it was "
            f"measured at saturation, name it {name}_liquid or {name}_vapor"
        )
    return (
        "no row has a temperature and a measured value; the columns that can be compared are "
        "p_sat, rho, rho_liquid, rho_vapor, w, cp, cv, c_sat, cp0, B and C"
    )
