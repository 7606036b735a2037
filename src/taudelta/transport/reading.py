"""Viscosity and conductivity as they are handed out, with any warning or error that is due."""

import warnings
from collections.abc import Callable, Sequence
from functools import lru_cache
from math import inf
from typing import Any, NamedTuple

import numpy as np

from taudelta._text import printable
from taudelta.definition.transport import PROPERTIES, Range
from taudelta.errors import EstimateWarning, FluidFileError, RangeWarning, StateError, TaudeltaError
from taudelta.transport.program import Program
from taudelta.transport.symbols import Value


class Traced(NamedTuple):
    value: Value
    limits: Range | None = None
    caution: str | None = None


class _Terms(NamedTuple):
    T_min: float = 0.0
    T_max: float = inf
    p_max: float = inf
    rho_molar_max: float = inf
    caution: str | None = None
    refusal: str | None = None


class Transport:
    """Both properties come from one run, since each conductivity needs the viscosity."""

    def __init__(self, label: str, inputs: Sequence[Value], trace: Callable[[str], Traced]) -> None:
        self._label, values, rho_molar = printable(label), [], inputs[1]
        self.terms: list[_Terms] = []
        for name in PROPERTIES:
            try:
                value, limits, caution = trace(name)
                bounds = {key: bound for key, bound in limits or () if bound}
                caution = caution and printable(f"the {name} of {label}: {caution}")
                self.terms.append(_Terms(**bounds, caution=caution))
            except TaudeltaError as error:
                value = 0.0
                self.terms.append(
                    _Terms(refusal=f"the {name} of {self._label} is not known: {error}")
                )
            # The difference carries a NaN density into a model that does not depend on it.
            values.append(value + (rho_molar - rho_molar))
        try:
            self._program = Program(len(inputs), values)
        except FluidFileError as error:
            raise FluidFileError(f"{self._label}: {error}") from None
        self.remembered = lru_cache(maxsize=1)(self._program.one)

    def evaluate(self, T: Any, rho_molar: Any, further: Sequence[Any] = ()) -> Any:
        """Both, with NaN where they fail or the density is NaN."""
        if type(T) is float:
            if further:
                return self._program.many([T], rho_molar, *further)[:, 0].tolist()
            return self._program.one(T, rho_molar)
        return self._program.many(T, rho_molar, *further)

    def is_outside(self, index: int, T: Any, p: Any, rho_molar: Any) -> Any:
        T_min, T_max, p_max, rho_max, _, _ = self.terms[index]
        return (T < T_min * (1 - 1e-7)) | (T > T_max) | (p > p_max) | (rho_molar > rho_max)

    def vet(self, index: int, value: Any, T: Any, p: Any, rho_molar: Any) -> None:
        """Raise or warn for one of the PROPERTIES. A density of NaN stands for no single phase."""
        caution, refusal = self.terms[index][-2:]
        if refusal:
            raise StateError(refusal)
        if caution:
            warnings.warn(caution, EstimateWarning, stacklevel=4)
        outside = self.is_outside(index, T, p, rho_molar)
        if outside is False and value == value:
            return
        exists, subject = rho_molar == rho_molar, f"the {PROPERTIES[index]} of {self._label}"
        if np.any(failed := (value != value) & exists):
            first = np.flatnonzero(failed)[0]
            problem = (
                f"{subject} has no positive, finite value at T = {np.ravel(T)[first]:.7g} K, "
                f"p = {np.ravel(p)[first]:.7g} Pa: its model does not reach this state"
            )
            if type(value) is float:
                raise StateError(problem)
            count = f"; {np.sum(failed)} of {np.size(failed)} points are NaN for that reason"
            warnings.warn(problem + count, RangeWarning, stacklevel=4)
        if np.any(outside & exists & (value == value)):
            bounds = zip(
                Range.model_fields, self.terms[index][:4], ("K", "K", "Pa", "mol/m³"), strict=False
            )
            listed = ", ".join(f"{key} = {x:.6g} {unit}" for key, x, unit in bounds if 0 < x < inf)
            message = (
                f"{subject} is extrapolated: a state lies outside its model's range ({listed})"
            )
            warnings.warn(message, RangeWarning, stacklevel=4)
