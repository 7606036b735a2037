"""The numerics of one equation of state: a pure fluid, or a pseudo-pure blend."""

import math
from copy import copy
from functools import lru_cache
from typing import Any

import numpy as np

from taudelta import library
from taudelta._caching import once
from taudelta.definition import FluidDefinition
from taudelta.equilibrium import layout
from taudelta.equilibrium.model import build_dome, pack_model
from taudelta.equilibrium.saturation import Dome
from taudelta.equilibrium.solver import Solver
from taudelta.errors import FluidFileError, StateError
from taudelta.kernel.equation import Equation
from taudelta.kernel.layout import P_H_S, RESIDUAL_DELTA
from taudelta.kernel.packing import Floats
from taudelta.numerics.anchoring import constants_for
from taudelta.numerics.derivatives import MIX_LINEARLY, derivative
from taudelta.numerics.interface import Numerics, Solution, WholeNumerics
from taudelta.numerics.query import Query
from taudelta.numerics.uncertainty import guesses_of
from taudelta.reference import anchor

_ENVELOPE_POINTS = 150


class PureNumerics(WholeNumerics):
    def __init__(
        self,
        definition: FluidDefinition,
        extrapolate: bool,
        origin: str | None = None,
        estimate: bool = False,
    ) -> None:
        self.estimate = estimate
        self.definition = definition
        self.extrapolate = extrapolate
        self.origin = origin or definition.id
        self.name = definition.name
        self.molar_mass = definition.molar_mass
        self.limits = definition.limits
        self.uncertainties = definition.uncertainties
        self.guesses = guesses_of(definition)

    @once
    def bare_equation(self) -> Equation:
        definition, M = self.definition, self.molar_mass
        T, rho = definition.reducing.T, definition.reducing.rho_molar * M
        ideal = [row for term in definition.ideal for row in term.pack(T)]
        rows = [*ideal, *(term.pack() for term in definition.residual)]
        return Equation(T, rho, definition.gas_constant / M, rows)

    @once
    def dome(self) -> Dome:
        try:
            return build_dome(self.bare_equation, self.definition, self.extrapolate)
        except FluidFileError as error:
            raise FluidFileError(f"{self.origin}: {error}") from None

    @once
    def constants(self) -> tuple[float, float]:
        reference = self.definition.reference_state
        if reference is None or self.definition.has_integration_constants:
            return 0.0, 0.0
        wanted = anchor(reference, self.molar_mass)
        unanchored = PureNumerics(self.definition, self.extrapolate, self.origin)
        vars(unanchored)["constants"] = 0.0, 0.0
        if not wanted.ideal_gas:
            vars(unanchored)["dome"] = self.dome
        return constants_for(unanchored, reference)

    @once
    def solver(self) -> Solver:
        dome = self.dome.shifted(*self.shifts)
        return Solver(
            pack_model(self.equation, dome, self.definition, self.extrapolate), self.equation
        )

    @once
    def extrapolating(self) -> "PureNumerics":
        return (
            self if self.extrapolate else PureNumerics(self.definition, True, None, self.estimate)
        )

    @once
    def estimating(self) -> "PureNumerics":
        twin = copy(self)
        twin.estimate = True
        return twin

    @once
    def transport(self) -> Any:
        from taudelta.numerics.transport import pure_transport

        return pure_transport(self)

    @staticmethod
    @lru_cache(maxsize=16)
    def of_library(name: str) -> "PureNumerics":
        return PureNumerics(library.find(name), False)

    def coexisting(self, solution: Solution, Q: float) -> tuple[Numerics, Solution]:
        # A blend's bubble point may be colder than T_min.
        numerics, held = (self.extrapolating, "p") if self.definition.pseudo_pure else (self, "T")
        level = solution.row(held) + 0 * solution.row("Q")
        return numerics, numerics.solve(Query({held: level, "Q": Q}))

    def critical_point(self) -> Solution:
        T, rho, limits = self.solver.T_critical, self.solver.rho_critical, self.limits
        p, h, s = self.equation.evaluate_one(P_H_S, T, rho)
        inside = limits.T_min <= T <= limits.T_max and p <= limits.p_max
        return Solution([T, p, rho, math.nan, h, s], layout.OK if inside else layout.OUTSIDE)

    def highest(self, name: str) -> Solution:
        return self.critical_point()

    def envelope(self, Q: float) -> Solution:
        top = self.solver.T_critical
        T = top - (top - min(self.limits.T_min, top)) * np.linspace(1, 0, _ENVELOPE_POINTS) ** 2
        return self.solve(Query({"T": T, "Q": Q}))

    @property
    def mole_fractions(self) -> Floats:
        return np.ones(1)

    mass_fractions = mole_fractions

    def molar_quality(self, found: Solution) -> Any:
        return found.row("Q")

    def fugacities(self, found: Solution) -> Floats:
        """rho R T exp(alpha^r + Z - 1), of the vapor where there are two phases."""
        equation, vapor = self.bare_equation, self.coexisting(found, 1.0)[1]
        is_dry = np.isnan(found.row("Q"))
        T, rho = (np.where(is_dry, found.row(name), vapor.row(name)) for name in ("T", "rho"))
        tau, delta = equation.T_reducing / T, rho / equation.rho_reducing
        r00, r01, *_ = equation.evaluate(RESIDUAL_DELTA, tau, delta)
        return np.asarray(rho * equation.R * T * np.exp(r00 + r01))[..., None]

    def saturation_slope(self, found: Solution, name: str) -> Any:
        """By the pressure."""
        sides = [self.coexisting(found, Q)[1] for Q in (0.0, 1.0)]
        liquid, vapor = (
            derivative(self, side.row("T"), side.row("rho"), name, [("p", "T")])
            + derivative(self, side.row("T"), side.row("rho"), name, [("T", "p")]) * warming
            for side, warming in zip(sides, self._warming(*sides), strict=True)
        )
        Q = found.row("Q")
        mixed = liquid + Q * (vapor - liquid) if name in MIX_LINEARLY else np.nan
        return np.where(Q == 0, liquid, np.where(Q == 1, vapor, mixed))

    def quality_slope(self, found: Solution, name: str) -> Any:
        def value(Q: float) -> Any:
            T, p, rho, _, h, s = self.coexisting(found, Q)[1].rows
            u = h - p / rho
            known = {"T": T, "p": 0.0, "v": 1 / rho, "u": u, "h": h, "s": s}
            return (known | {"g": h - T * s, "a": u - T * s})[name]

        return value(1.0) - value(0.0)

    def _warming(self, liquid: Solution, vapor: Solution) -> tuple[Any, Any]:
        """dT/dp of the bubble and the dew point."""
        if not self.definition.pseudo_pure:
            expansion = np.divide(1, vapor.row("rho")) - np.divide(1, liquid.row("rho"))
            clapeyron = expansion / (vapor.row("s") - liquid.row("s"))
            return clapeyron, clapeyron
        dome = self.extrapolating.dome
        x = np.sqrt(1 - np.asarray(liquid.row("T")) / dome.critical.T)
        slopes = dome.curves.derivative().at(x.ravel()).reshape(-1, *x.shape)
        dT, dp = -2 * x * dome.critical.T, liquid.row("p") * slopes[layout.LOG_P]
        return dT / dp, (dT + slopes[layout.GLIDE]) / dp

    def surface_tension(self, T: Any) -> Any:
        # The correlation's critical temperature may lie a little below the equation's.
        correlation = self.block("surface_tension")
        return correlation(np.minimum(T, correlation.T_critical))

    def block(self, key: str) -> Any:
        if found := getattr(self.definition, key):
            return found
        raise StateError(f'{self.origin} has no "{key}"; add one to its fluid file')
