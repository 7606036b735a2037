"""What can stand on either side of a cross-check. Values are molar SI."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from taudelta.definition import FluidDefinition
from taudelta.errors import TaudeltaError
from taudelta.fluid import Fluid, is_mixture, quiet_state, quiet_transport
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


class Makeup(NamedTuple):
    """A mixture, by the names of its components."""

    fractions: dict[str, float]
    equations: dict[str, FluidDefinition]
    pairs: dict[tuple[str, str], tuple[float, ...]]  # beta_T, gamma_T, beta_v, gamma_v and F

    def pair(self, first: str, second: str) -> tuple[float, ...] | None:
        if turned := self.pairs.get((second, first)):
            return 1 / turned[0], turned[1], 1 / turned[2], *turned[3:]
        return self.pairs.get((first, second))


def makeup_of(blend: Fluid) -> Makeup:
    fluids = {fluid.name: fluid for fluid in blend.components}
    pairs = (
        pair.in_gamma_form(*(fluids[name].reducing for name in pair.fluids)) for pair in blend.pairs
    )
    return Makeup(
        dict(zip(fluids, blend.mole_fractions.tolist(), strict=True)),
        {name: fluid.definition for name, fluid in fluids.items()},
        {p.fluids: (p.beta_T, p.gamma_T, p.beta_v, p.gamma_v, p.F) for p in pairs},
    )


class Side(Protocol):
    label: str
    constants: Constants
    definition: FluidDefinition | None  # None if the coefficients cannot be seen.
    makeup: Makeup | None  # None unless it is a mixture.
    T_critical: float  # infinite if it is not known
    notes: list[str]

    def surface(self, T: Floats, rho_molar: Floats) -> Answers:
        """`SURFACE` from the bare equation, with no phase split."""

    def saturation(self, T: Floats, Q: Floats) -> Answers:
        """`SATURATION` at Q = 0 or 1."""

    def transport(self, T: Floats, rho_molar: Floats) -> dict[str, Floats]:
        """The viscosity and the conductivity, or those that it has; NaN where they fail."""


class OwnSide:
    """A fluid that taudelta evaluates."""

    def __init__(self, fluid: Fluid, label: str) -> None:
        self.fluid, self.label = fluid, label
        self.definition: FluidDefinition | None = None if is_mixture(fluid) else fluid.definition
        self.makeup = makeup_of(fluid) if is_mixture(fluid) else None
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

    def transport(self, T: Floats, rho_molar: Floats) -> dict[str, Floats]:
        return quiet_transport(self.fluid, T, rho_molar)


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
