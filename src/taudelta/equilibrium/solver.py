"""Calling the compiled solvers of one fluid."""

import ctypes
from collections.abc import Callable
from functools import reduce
from itertools import product
from operator import or_
from typing import Any

import numpy as np
from numpy.typing import NDArray

from taudelta._caching import once
from taudelta.equilibrium import layout
from taudelta.equilibrium.starts import start_table
from taudelta.kernel.equation import Equation
from taudelta.kernel.factoring import Factored, factored
from taudelta.kernel.packing import Floats
from taudelta.machine import LANES
from taudelta.machine.loader import bound, machine_code
from taudelta.machine.threads import in_chunks

# The pairs that have one state at most.
_IN_LANES = (
    (layout.TEMPERATURE, layout.PRESSURE),
    (layout.TEMPERATURE, layout.VOLUME),
    (layout.ENTHALPY, layout.ENTROPY),
    *product((layout.PRESSURE, layout.VOLUME), (layout.ENTHALPY, layout.ENTROPY, layout.ENERGY)),
)


class Solver:
    """States from pairs of inputs, per kilogram. Requests and codes are those of `layout`."""

    def __init__(
        self,
        model: Floats,
        equation: Equation,
        part: str = "pure",
        further_rows: int = 0,
        trusted_from: float = 0.0,
    ) -> None:
        """`part` is that of the machine code. Only two-phase states write the `further_rows`.

        Below the temperature `trusted_from`, a mixture's states are slow to find.
        """
        self.model, self._equation, self._trusted_from = model, equation, trusted_from
        self._code = machine_code(part)
        self._rows = len(layout.RESULT_ROWS) + further_rows
        self._new_rows = np.zeros if further_rows else np.empty
        self._starts: dict[int, Floats] = {}
        self._bound: dict[int, Any] = {}
        self._model = model.ctypes.data_as(ctypes.c_void_p)  # It holds on to the array.
        header = model[: layout.EQUATION].tolist()
        self.T_critical = header[layout.T_CRITICAL]
        self.p_critical = header[layout.P_CRITICAL]
        self.rho_critical = header[layout.RHO_CRITICAL]
        self.T_lowest = header[layout.T_LOWEST]
        self.T_published = header[layout.T_PUBLISHED]
        self.T_search = header[layout.T_SEARCH]
        self.p_search = header[layout.P_SEARCH]

    def bind(
        self, request: int, factors: tuple[float, float], swapped: bool
    ) -> Callable[[float, float], Any]:
        """A function of two inputs that gives the rows of their state, or a code other than 0."""
        return bound(self._code.flash_one, self.model, request, self._rows, factors, swapped)

    def solve_one(self, request: int, a: float, b: float) -> tuple[int, list[float]]:
        """The code, and the values of `layout.RESULT_ROWS`."""
        if request not in self._bound:
            entry, always = self._code.flash_one, request | layout.ANY_CODE
            self._bound[request] = bound(entry, self.model, always, self._rows + 1)
        *rows, code = self._bound[request](a, b)
        return int(code), rows

    def solve(
        self, request: int, a: Floats, b: Floats, in_lanes: bool = True
    ) -> tuple[int, NDArray[np.uint8], Floats]:
        """The bitwise or of all codes, the codes, and the rows of `layout.RESULT_ROWS`."""
        shape = np.broadcast_shapes(a.shape, b.shape)
        out, codes = self._new_rows((self._rows, *shape)), np.full(shape, layout.UNSOLVED, np.uint8)
        a, b = _flat(a, shape), _flat(b, shape)
        inputs = (a.ctypes.data, int(a.size > 1), b.ctypes.data, int(b.size > 1))
        arguments = (self._model, request, *inputs, out.ctypes.data, codes.ctypes.data, codes.size)
        usual = self._usual(request) if in_lanes else None

        def work(start: int, stop: int) -> int:
            if usual:
                usual(*arguments, start, stop)
            return self._code.flash(*arguments, start, stop)

        return reduce(or_, in_chunks(work, codes.size)), codes, out

    @once
    def _factored(self) -> Factored:
        return factored(self._equation.packed, self._equation.rows)

    def _usual(self, request: int) -> Callable[..., None] | None:
        """What solves the usual states of a request in the lanes, if it has that route."""
        first, second, model = request & 7, request >> 3, self.model
        is_mixture = bool(model[layout.MIXTURE])
        if second == layout.QUALITY:  # A pseudo-pure blend's T,Q needs a search.
            is_served = not (is_mixture or (model[layout.IS_BLEND] and first == layout.TEMPERATURE))
        else:  # And its h,s may have several states.
            is_served = (first, second) in _IN_LANES and self._trusted_from < self.T_search
            is_served &= not (model[layout.IS_BLEND] and first == layout.ENTHALPY)
        if not is_served:
            return None
        if second not in (layout.QUALITY, layout.VOLUME) and request not in self._starts:
            coldest = max(self.T_lowest, model[layout.T_FLOOR], self._trusted_from) * (1 + 1e-6)
            table = start_table(model, self._equation, first, second, self._sample, coldest)
            self._starts.setdefault(request, table)
        starts, (equation, size) = self._starts.get(request, model), self._factored
        solve_usual, Room = machine_code("arrays").solve_usual, ctypes.c_double * (size + LANES)
        tables = starts.ctypes.data, equation.ctypes.data

        def usual(*arguments: Any) -> None:
            room = Room()
            address = ctypes.addressof(room)
            solve_usual(*arguments, *tables, address + -address % (8 * LANES))

        return usual

    def _sample(self, first: int, second: int, a: Any, b: Any) -> Floats:
        request = layout.request(first, second)
        rows = self.solve(request, np.asarray(a), np.asarray(b), in_lanes=False)[2]
        T, p, rho, Q, h, s = (row.ravel() for row in rows[: len(layout.RESULT_ROWS)])
        return np.array([T, p, Q, rho, h, s, h - p / rho])

    def survey(self, request: int, a: float, b: float) -> tuple[int, float, float]:
        """How many states there are, and the least and greatest miss of the second input."""
        out = (ctypes.c_double * self._rows)()
        return self._code.flash_all(self._model, request, a, b, out), out[0], out[1]

    def melting_temperature(self, p: Floats) -> Floats:
        """NaN at pressures that the melting line does not reach."""
        flat, T = _flat(p, p.shape), np.empty(p.shape)
        self._code.melting_temperatures(self._model, flat.ctypes.data, T.ctypes.data, p.size)
        return np.where(T > 0, T, np.nan)


def _flat(values: Floats, shape: tuple[int, ...]) -> Floats:
    """Contiguous doubles; a single value stays single."""
    spread = values if values.size == 1 or values.shape == shape else np.broadcast_to(values, shape)
    return np.require(spread, np.float64, ["C_CONTIGUOUS", "ALIGNED"])
