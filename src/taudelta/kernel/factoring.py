"""An equation packed for LANES states at a time, with the factors that its terms share.

A separable term is n delta^d F(tau) G(delta). Each different F is evaluated once, and need not be
again while T stays; each different G once, for the sum of its terms; and whole powers of delta come
from a table. The header is that of `layout`, with these sections.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from taudelta.families import Association, Power, Separable, Singular, Vibration
from taudelta.kernel import layout
from taudelta.kernel.layout import Section
from taudelta.kernel.packing import Floats, aligned_join
from taudelta.machine import LANES

TAU_FACTORS = (
    Section(10, ("t",)),
    Section(12, ("t", "beta", "gamma")),
    Section(14, ("t", "beta", "gamma", "gt", "m", "bell", "bell_width", "bell_offset")),
)
# After a row's columns come the places of delta^l, of its first term, and how many terms it has.
DELTA_FACTORS = (
    Section(16, ()),
    Section(18, ("g", "l")),
    Section(20, ("eta", "epsilon")),
    Section(22, ("d", "g", "l", "eta", "epsilon")),
)
GROUP_PLACES = 3
# A term is n, n d, n d (d - 1) / 2, and the places of its F and of its delta^d.
TERM_SIZE = 5
_FAMILIES: tuple[Any, ...] = (Singular, Association, Power, Vibration)
OTHERS = {family: Section(24 + 2 * k, family._fields) for k, family in enumerate(_FAMILIES)}
HEADER_SIZE = 32

# The vectors of the room in which an evaluation works. The jets of the tau factors come last.
T, RHO, PV, U, S, CV, STIFFNESS, HEATING, TAU, LOG_TAU, IDEAL = range(11)
POWERS, WHOLE_POWERS = IDEAL + 3, 16
FACTORS = POWERS + WHOLE_POWERS


class Factored(NamedTuple):
    packed: Floats
    room: int  # in doubles


def _only(row: Separable, section: Section) -> Separable:
    return Separable(0, 0, 0)._replace(**{name: getattr(row, name) for name in section.columns})


def _simplest(row: Separable, sections: Sequence[Section]) -> tuple[Section, Separable]:
    """The first section that holds a factor, which is all that the last one's columns say."""
    row = row._replace(
        l=row.l if row.g else 0,
        epsilon=row.epsilon if row.eta else 0,
        gamma=row.gamma if row.beta or row.bell else 0,
    )
    factor = _only(row, sections[-1])
    fitting = (each for each in sections[:-1] if _only(row, each) == factor)
    return next(fitting, sections[-1]) if factor.l in range(WHOLE_POWERS) else sections[-1], factor


def _places(*values: int) -> list[float]:
    """Integers, bit for bit, which saves converting them."""
    return list(np.array(values, np.int64).view(np.float64))


def factored(packed: Floats, rows: Sequence[Any]) -> Factored:
    """From an equation's `packed` array and its rows."""
    terms = [row for row in rows if isinstance(row, Separable)]
    by_tau = [_simplest(row, TAU_FACTORS) for row in terms]
    tau_factors = sorted(set(by_tau))
    tables: dict[Section, list[list[float]]] = defaultdict(list)
    for section, factor in tau_factors:
        tables[section].append([getattr(factor, name) for name in section.columns])
    places = {key: (FACTORS + 3 * index) * LANES for index, key in enumerate(tau_factors)}

    groups = defaultdict(list)
    for row, key in zip(terms, by_tau, strict=True):
        d = int(row.d) if row.d in range(WHOLE_POWERS) else 0
        term = (
            row.n,
            row.n * d,
            row.n * d * (d - 1) / 2,
            *_places(places[key], (POWERS + d) * LANES),
        )
        groups[_simplest(row._replace(d=row.d - d), DELTA_FACTORS)].append(term)
    stream: list[float] = []
    for (section, factor), members in groups.items():
        power = (POWERS + int(factor.l) % WHOLE_POWERS) * LANES
        where = _places(power, HEADER_SIZE + len(stream), len(members))
        tables[section].append([*(getattr(factor, name) for name in section.columns), *where])
        stream += [number for term in members for number in term]
    for family, section in OTHERS.items():
        tables[section] = [list(row) for row in rows if isinstance(row, family)]

    header = np.zeros(HEADER_SIZE)
    header[: layout.LOG_DELTA + 1] = packed[: layout.LOG_DELTA + 1]
    parts = [header, np.array(stream)]
    for section, table in tables.items():
        header[section.slot : section.slot + 2] = sum(part.size for part in parts), len(table)
        parts.append(np.array(table, dtype=float))
    return Factored(aligned_join(parts), (FACTORS + 3 * len(tau_factors)) * LANES)
