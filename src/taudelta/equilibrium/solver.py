"""Calling the compiled solvers of one fluid."""

import ctypes
from collections.abc import Callable
from functools import partial, reduce
from operator import or_
from typing import Any

import numpy as np
from numpy.typing import NDArray

from taudelta.equilibrium import layout
from taudelta.kernel.packing import Floats
from taudelta.machine.loader import machine_code
from taudelta.machine.threads import in_chunks


class Solver:
    """States from pairs of inputs, per kilogram. Requests and codes are those of `layout`."""

    def __init__(self, model: Floats, part: str = "pure", further_rows: int = 0) -> None:
        """`part` is that of the machine code. Only two-phase states write the `further_rows`."""
        self.model = model
        self._code = machine_code(part)
        self._rows = len(layout.RESULT_ROWS) + further_rows
        self._new_rows = np.zeros if further_rows else np.empty
        self.Result = ctypes.c_double * self._rows
        self._model = model.ctypes.data_as(ctypes.c_void_p)  # It holds on to the array.
        header = model[: layout.EQUATION].tolist()
        self.T_critical = header[layout.T_CRITICAL]
        self.p_critical = header[layout.P_CRITICAL]
        self.rho_critical = header[layout.RHO_CRITICAL]
        self.T_lowest = header[layout.T_LOWEST]
        self.T_published = header[layout.T_PUBLISHED]
        self.T_search = header[layout.T_SEARCH]
        self.p_search = header[layout.P_SEARCH]

    def bind(self, request: int) -> Callable[[Any], int]:
        """A function that turns a Result, which begins with the inputs, into their state's.

        It returns the code, and keeps the model alive.
        """
        return partial(self._code.flash_one, self._model, ctypes.c_int64(request))

    def solve_one(self, request: int, a: float, b: float) -> tuple[int, list[float]]:
        """The code, and the values of `layout.RESULT_ROWS`."""
        out = self.Result(a, b)
        return self.bind(request)(out), out[:]

    def solve(self, request: int, a: Floats, b: Floats) -> tuple[int, NDArray[np.uint8], Floats]:
        """The bitwise or of all codes, the codes, and the rows of `layout.RESULT_ROWS`."""
        shape = np.broadcast_shapes(a.shape, b.shape)
        out, codes = self._new_rows((self._rows, *shape)), np.empty(shape, np.uint8)
        a, b = _flat(a, shape), _flat(b, shape)
        inputs = (a.ctypes.data, int(a.size > 1), b.ctypes.data, int(b.size > 1))
        arguments = (self._model, request, *inputs, out.ctypes.data, codes.ctypes.data, codes.size)
        flash = self._code.flash
        summaries = in_chunks(lambda start, stop: flash(*arguments, start, stop), codes.size)
        return reduce(or_, summaries), codes, out

    def survey(self, request: int, a: float, b: float) -> tuple[int, float, float]:
        """How many states there are, and the least and greatest miss of the second input."""
        out = self.Result()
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
