"""An equation of state, ready to evaluate."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from taudelta._caching import once
from taudelta.families import Elementary, IdealRow, ResidualRow
from taudelta.kernel import layout
from taudelta.kernel.packing import Floats, pack
from taudelta.machine.loader import bound, machine_code
from taudelta.machine.threads import in_chunks


class Equation:
    """alpha(tau, delta) with its scales, per kilogram: K, kg/m³ and J/(kg K).

    `log_delta` is the factor of ln(delta) in alpha^0. In a mixture it misses 1 by about 1e-6, since
    each component keeps its own gas constant there.
    """

    def __init__(
        self,
        T_reducing: float,
        rho_reducing: float,
        R: float,
        rows: Sequence[IdealRow | ResidualRow],
        log_delta: float = 1.0,
    ) -> None:
        self.T_reducing = T_reducing
        self.rho_reducing = rho_reducing
        self.R = R
        self.rows = tuple(rows)
        self.log_delta = log_delta
        self.packed = pack(T_reducing, rho_reducing, R, rows, log_delta)
        self._address = self.packed.ctypes.data

    @once
    def scalar_tasks(self) -> list[Callable[[float, float], Any]]:
        """For each task of `layout`, a function of one point."""
        entry = machine_code().evaluate_one
        return [bound(entry, self.packed, *task) for task in enumerate(layout.OUTPUT_ROWS)]

    def __reduce__(self) -> tuple[Any, ...]:
        return Equation, (self.T_reducing, self.rho_reducing, self.R, self.rows, self.log_delta)

    def with_offset(self, a1: float, a2: float) -> "Equation":
        """The equation with a1 + a2 tau added to alpha^0."""
        rows = (*self.rows, Elementary(constant=a1, linear=a2))
        return Equation(self.T_reducing, self.rho_reducing, self.R, rows, self.log_delta)

    def evaluate(self, what: int, x: ArrayLike, y: ArrayLike) -> Floats:
        """One of the tasks that `layout` names, with its outputs along the first axis."""
        x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
        if x.shape != y.shape:
            x, y = np.broadcast_arrays(x, y)
        out = np.empty((layout.OUTPUT_ROWS[what], *x.shape))
        x, y = np.ascontiguousarray(x), np.ascontiguousarray(y)
        arguments = (self._address, what, x.ctypes.data, y.ctypes.data, out.ctypes.data, x.size)
        evaluate = machine_code().evaluate
        in_chunks(lambda start, stop: evaluate(*arguments, start, stop), x.size)
        return out

    def evaluate_one(self, what: int, x: float, y: float) -> Sequence[float]:
        return self.scalar_tasks[what](x, y)
