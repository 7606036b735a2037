"""What can stand on either side of a cross-check. Values are molar SI."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from taudelta.definition import FluidDefinition
from taudelta.errors import TaudeltaError
from taudelta.fluid import Fluid, quiet_state
from taudelta.kernel.packing import Floats

SURFACE = ("p", "h_molar", "s_molar", "cv_molar", "cp_molar", "w")
SATURATION = ("p", "rho_molar", "h_molar", "s_molar")


class Constants(NamedTuple):
    molar_mass: float
    gas_constant: float
    T_reducing: float
    rho_reducing: float
    T_min: float
    T_max: float
    p_max: float


class Answers(NamedTuple):
    """Values by name, NaN where there is none; and for each point "" or the reason."""

    values: dict[str, Floats]
    reasons: list[str]


class Side(Protocol):
    label: str
    constants: Constants
    definition: FluidDefinition | None  # None if the coefficients cannot be seen.
    T_critical: float  # infinite if it is not known
    notes: list[str]

    def surface(self, T: Floats, rho_molar: Floats) -> Answers:
        """`SURFACE` from the bare equation, with no phase split."""

    def saturation(self, T: Floats, Q: Floats) -> Answers:
        """`SATURATION` at Q = 0 or 1."""


class OwnSide:
    """A fluid that taudelta evaluates."""

    def __init__(self, fluid: Fluid, label: str) -> None:
        self.fluid, self.label = fluid, label
        self.definition: FluidDefinition | None = fluid.definition
        self.notes: list[str] = []
        reducing, limits = fluid.reducing, fluid.limits
        self.constants = Constants(
            fluid.molar_mass, fluid.gas_constant, reducing.T, reducing.rho_molar,
            limits.T_min, limits.T_max, limits.p_max,
        )  # fmt: skip
        try:
            self.T_critical = fluid.critical.T
        except TaudeltaError:  # A mistyped term can do this, and should still be pointed out.
            self.T_critical = np.inf

    def surface(self, T: Floats, rho_molar: Floats) -> Answers:
        state = self.fluid.homogeneous(T=T, rho_molar=rho_molar)
        values, reason = {}, ""
        for name in SURFACE:
            try:
                values[name] = getattr(state, name)
            except TaudeltaError as error:
                values[name], reason = np.full(T.shape, np.nan), str(error)
        return Answers(values, [reason] * len(T))

    def saturation(self, T: Floats, Q: Floats) -> Answers:
        try:
            state = quiet_state(self.fluid, T=T, Q=Q)
        except TaudeltaError as error:
            return Answers(dict.fromkeys(SATURATION, T * np.nan), [str(error)] * len(T))
        return Answers(state.to_dict(SATURATION), state.reasons.tolist())


def point_by_point(
    names: Sequence[str], ask: Callable[[float, float], Sequence[Any]], a: Floats, b: Floats
) -> Answers:
    """The answers of a program that takes one point at a time, and raises where it has none."""
    table, reasons = np.full((len(names), len(a)), np.nan), [""] * len(a)
    for index, point in enumerate(zip(a.tolist(), b.tolist(), strict=True)):
        try:
            table[:, index] = ask(*point)
        except (ValueError, RuntimeError) as error:
            reasons[index] = str(error) or type(error).__name__
    return Answers(dict(zip(names, table, strict=True)), reasons)
