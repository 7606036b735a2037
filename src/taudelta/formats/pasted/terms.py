"""From the filled cells of a row to a term."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

from taudelta.formats.pasted.cells import INDEX, SKIP, is_empty, is_number

Row = dict[str, str]
BELL = ("eta", "beta", "gamma", "epsilon")
# Beyond these, a number has slipped into the wrong column.
_LARGEST = {"t": 100, "d": 25, "l": 12, "m": 12}
_ALWAYS = (INDEX, "n", "t", "d")


def term_of(row: Row, keys: Sequence[str]) -> dict[str, Any] | None:
    """None if the cells make no term."""
    values = {key: float(text) for key, text in row.items() if key != SKIP}
    if not values.keys() >= {"n", "t", "d"}:
        return None
    base = {key: values[key] for key in ("n", "t", "d")}
    l, m = values.get("l", 0.0), values.get("m", 0.0)
    bell = {key: values[key] for key in BELL if key in values}
    if "g" not in keys and l and bell.keys() == {"eta"}:  # One column serves both kinds of term.
        values["g"], bell = bell["eta"], {}
    if bell.get("eta") or bell.get("beta"):
        whole = bell.keys() == {*BELL} or bell.keys() == {"eta", "epsilon"} == {*BELL} & {*keys}
        if not whole or l not in (0, 2) or m or values.get("g"):
            return None
        bell = {"beta": 0.0, "gamma": 1.0} | bell
        return {"type": "gaussian", **base, **{key: bell[key] for key in BELL}}
    if any(bell.values()) or (values.get("g") and (m or not l)) or min(l, m, base["d"]) < 0:
        return None
    if m:
        return {"type": "lemmon_2005", **base, "l": l, "m": m}
    factor = {"g": values["g"]} if values.get("g", 1) != 1 else {}
    return (
        {"type": "exponential", **base, "l": l, **factor} if l else {"type": "polynomial", **base}
    )


def in_place(cells: Sequence[str], keys: Sequence[str]) -> Row | None:
    """The row in which each cell is under its heading."""
    pairs = [(key, cell) for key, cell in zip(keys, cells, strict=False) if not is_empty(cell)]
    is_whole = all(map(is_empty, cells[len(keys) :])) and all(is_number(c) for _, c in pairs)
    return dict(pairs) if is_whole else None


def placements(cells: Sequence[str], keys: Sequence[str]) -> Iterator[Row]:
    """The plausible rows that the cells make if empty ones have been lost."""
    optional = [place for place, key in enumerate(keys) if key not in _ALWAYS]
    if not 0 <= (lost := len(keys) - len(cells)) <= len(optional):
        return
    for gaps in combinations(optional, lost):
        row = in_place(cells, [key for place, key in enumerate(keys) if place not in gaps])
        if row and _is_plausible(row) and term_of(row, keys):
            yield row


def _is_plausible(row: Row) -> bool:
    is_whole = all(float(row.get(key, 0)).is_integer() for key in (INDEX, "d", "l"))
    return is_whole and all(abs(float(row.get(key, 0))) <= top for key, top in _LARGEST.items())
