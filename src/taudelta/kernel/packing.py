"""Turning rows of term families into the kernel's array."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from taudelta.families import (
    Association,
    Elementary,
    IdealRow,
    Power,
    ResidualRow,
    Separable,
    Singular,
    Vibration,
)
from taudelta.kernel import layout
from taudelta.machine import LANES

Floats = NDArray[np.float64]


def aligned_join(parts: Sequence[Floats]) -> Floats:
    """The parts end to end, read-only, starting on a cache line."""
    size = sum(part.size for part in parts)
    memory = np.empty(size + LANES)
    start = -(memory.ctypes.data // 8) % LANES
    joined = np.concatenate([part.ravel() for part in parts], out=memory[start : start + size])
    joined.flags.writeable = False
    return joined


def pack(
    T_reducing: float,
    rho_reducing: float,
    gas_constant: float,
    rows: Sequence[IdealRow | ResidualRow],
    log_delta: float,
) -> Floats:
    """The packed equation. Its units are those of the arguments: K, kg/m³ and J/(kg K)."""
    header = np.zeros(layout.HEADER_SIZE)
    header[[layout.T_REDUCING, layout.RHO_REDUCING]] = T_reducing, rho_reducing
    header[[layout.GAS_CONSTANT, layout.LOG_DELTA]] = gas_constant, log_delta
    elementary = [Elementary(log=-1.0), *(row for row in rows if isinstance(row, Elementary))]
    header[layout.ELEMENTARY : layout.ELEMENTARY + 4] = np.sum(elementary, axis=0)

    separable = [row for row in rows if isinstance(row, Separable)]
    singular = [row for row in rows if isinstance(row, Singular)]
    header[layout.SINGULAR_MIN_C] = min((row.C for row in singular), default=0.0)
    header[layout.SINGULAR_MIN_D] = min((row.D for row in singular), default=0.0)
    sections: dict[layout.Section, Sequence[Sequence[float]]] = {
        layout.COMMON: [_common_columns(row) for row in separable if _is_common(row)],
        layout.GENERAL: [row for row in separable if not _is_common(row)],
        layout.SINGULAR: singular,
        layout.ASSOCIATION: [row for row in rows if isinstance(row, Association)],
        layout.POWER: [row for row in rows if isinstance(row, Power)],
        layout.VIBRATION: [row for row in rows if isinstance(row, Vibration)],
    }
    parts = [header]
    for section, members in sections.items():
        if members:
            blocks = _blocks(members)
            header[section.slot] = sum(part.size for part in parts)
            header[section.slot + 1] = len(blocks)
            parts.append(blocks)
    return aligned_join(parts)


def _is_common(row: Separable) -> bool:
    return row.l in range(8) and row.gt == 0 and row.bell == 0


def _common_columns(row: Separable) -> list[float]:
    fields = row._asdict() | {f"l{digit}": int(row.l) & digit for digit in (1, 2, 4)}
    return [fields[name] for name in layout.COMMON.columns]


def _blocks(rows: Sequence[Sequence[float]]) -> Floats:
    """[block, column, lane]. Spare lanes repeat the first row with n = 0, so they stay finite."""
    spare = [[0.0, *rows[0][1:]]] * (-len(rows) % LANES)
    table = np.array([*rows, *spare], dtype=float)
    return table.reshape(-1, LANES, table.shape[1]).transpose(0, 2, 1)
