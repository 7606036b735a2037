"""The numerics of one equation of state: a pure fluid, or a pseudo-pure blend."""

from typing import Any

import numpy as np

from taudelta._caching import once
from taudelta.definition import FluidDefinition
from taudelta.equilibrium import layout
from taudelta.equilibrium.model import build_dome, pack_model
from taudelta.equilibrium.saturation import Dome
from taudelta.equilibrium.solver import Solver
from taudelta.errors import FluidFileError, StateError
from taudelta.kernel.equation import Equation
from taudelta.numerics.anchoring import constants_for
from taudelta.numerics.interface import Numerics, Solution
from taudelta.numerics.query import Query
from taudelta.reference import anchor


class PureNumerics(Numerics):
    def __init__(
        self, definition: FluidDefinition, extrapolate: bool, origin: str | None = None
    ) -> None:
        self.definition = definition
        self.extrapolate = extrapolate
        self.origin = origin or definition.id
        self.name = definition.name
        self.molar_mass = definition.molar_mass
        self.limits = definition.limits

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
        dome = self.dome._replace(curves=self.dome.curves.shifted(*self.shifts))
        return Solver(pack_model(self.equation, dome, self.definition, self.extrapolate))

    @once
    def extrapolating(self) -> "PureNumerics":
        return self if self.extrapolate else PureNumerics(self.definition, True)

    def coexisting(self, solution: Solution, Q: float) -> tuple[Numerics, Solution]:
        # A blend's bubble point may be colder than T_min.
        numerics, held = (self.extrapolating, "p") if self.definition.pseudo_pure else (self, "T")
        level = solution.row(held) + 0 * solution.row("Q")
        return numerics, numerics.solve(Query({held: level, "Q": Q}))

    def warming(self, liquid: Solution, vapor: Solution) -> tuple[Any, Any]:
        if not self.definition.pseudo_pure:
            expansion = np.divide(1, vapor.row("rho")) - np.divide(1, liquid.row("rho"))
            clapeyron = expansion / (vapor.row("s") - liquid.row("s"))
            return clapeyron, clapeyron
        dome = self.extrapolating.dome
        x = np.sqrt(1 - np.asarray(liquid.row("T")) / dome.critical.T)
        slopes = dome.curves.slopes(x.ravel()).reshape(-1, *x.shape)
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

    def __getstate__(self) -> dict[str, Any]:
        """The curves travel along, so that a worker process need not derive them."""
        rebuilt = ("bare_equation", "equation", "solver", "extrapolating")
        return {name: value for name, value in vars(self).items() if name not in rebuilt}
