"""What states, analyses, the drop-in and fitting may ask of a fluid's numerics."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from functools import partial
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from taudelta._caching import once
from taudelta.definition.fluid import Limits
from taudelta.definition.uncertainty import Scope, Uncertainty
from taudelta.equilibrium import layout
from taudelta.equilibrium.solver import Solver
from taudelta.errors import EstimateWarning
from taudelta.kernel.equation import Equation
from taudelta.kernel.packing import Floats
from taudelta.numerics.query import Query

if TYPE_CHECKING:
    from taudelta.transport.reading import Transport

_PHASES = np.array(
    ["", "two_phase", "critical_point", "supercritical", "supercritical_gas",
     "supercritical_liquid", "liquid", "gas"]
)  # fmt: skip

#: For single states of one pair: from the inputs, as the user orders them, to the rows of a state
#: that needs no remark; or to its code.
Plan = Callable[[float, float], Any]


class Solution(NamedTuple):
    """The solver's results: floats and an int for one point, else arrays."""

    rows: Any  # It begins with `layout.RESULT_ROWS`.
    codes: Any
    summary: int = 0  # The bitwise or of the codes.

    @property
    def status(self) -> Any:
        return self.codes & layout.STATUS_BITS

    def row(self, name: str) -> Any:
        return self.rows[layout.RESULT_ROWS.index(name)]


class Numerics(ABC):
    """An equation with all that is derived from it, per kilogram. It neither raises for a point
    that has no state, nor warns. Each part is derived when it is first needed.
    """

    name: str
    origin: str  # What the user called it, for messages.
    molar_mass: float
    limits: Limits
    extrapolate: bool
    estimate = False  # Whether a missing transport model is estimated.
    caution: str | None = None  # What each use must be warned of.
    uncertainties: tuple[Uncertainty, ...] = ()
    guesses: Mapping[str, list[Scope]] = MappingProxyType({})  # Where reading a property warns.

    @property
    @abstractmethod
    def bare_equation(self) -> Equation:
        """The equation as its source has it, which may lack the zero of h and s."""

    @property
    @abstractmethod
    def constants(self) -> tuple[float, float]:
        """What the reference state adds to alpha^0, as a1 + a2 tau."""

    @property
    @abstractmethod
    def solver(self) -> Solver: ...

    @abstractmethod
    def coexisting(self, solution: Solution, Q: float) -> tuple["Numerics", Solution]:
        """The liquid (Q = 0) or the vapor (Q = 1) of two-phase states; NaN at other points."""

    @abstractmethod
    def saturation_slope(self, found: Solution, name: str) -> Any:
        """The slope of a property per kilogram at constant Q, by some measure along saturation."""

    @abstractmethod
    def quality_slope(self, found: Solution, name: str) -> Any:
        """The slope by Q, where that measure is constant."""

    @property
    @abstractmethod
    def mole_fractions(self) -> Floats:
        """With the components along the last axis."""

    @property
    @abstractmethod
    def mass_fractions(self) -> Floats: ...

    @abstractmethod
    def molar_quality(self, found: Solution) -> Any: ...

    @abstractmethod
    def fugacities(self, found: Solution) -> Floats:
        """In Pa, with the components along the last axis."""

    @abstractmethod
    def surface_tension(self, T: Any) -> Any:
        """In N/m."""

    @property
    @abstractmethod
    def transport(self) -> "Transport": ...

    #: What `transport` takes besides T and the density.
    transport_inputs: Any = ()

    @abstractmethod
    def block(self, key: str) -> Any:
        """An optional part of the fluid's file, such as "melting_line", or an error."""

    @once
    def equation(self) -> Equation:
        return self.bare_equation.with_offset(*self.constants)

    @property
    def shifts(self) -> tuple[float, float]:
        """What the `constants` add to h and to s."""
        (a1, a2), equation = self.constants, self.bare_equation
        return equation.R * equation.T_reducing * a2, -equation.R * a1

    @property
    def saturating(self) -> "Numerics":
        """Those that find the saturated states of this composition."""
        return self

    def at(self, index: Any) -> "Numerics":
        """For the states that a numpy index selects."""
        return self

    def explain(self, query: Query, status: int) -> str | None:
        """Why there is no state, where the usual words would be wrong."""
        return None

    def compiled(self, query: Query) -> tuple[int, Any, Any]:
        return query.compiled(self.molar_mass)

    def solve(self, query: Query) -> Solution:
        request, a, b = self.compiled(query)
        if isinstance(a, float) and isinstance(b, float):
            code, values = self.solver.solve_one(request, a, b)
            return Solution(values, code, code)
        summary, codes, rows = self.solver.solve(request, np.asarray(a), np.asarray(b))
        return Solution(rows, codes, summary)

    def survey(self, query: Query) -> tuple[int, float, float]:
        """How many states one point has, and the least and greatest miss of its second input."""
        return self.solver.survey(*self.compiled(query))

    def plan(self, query: Query) -> Plan:
        a, b = query.given
        request = self.compiled(Query({a: 1.0, b: 1.0}, query.phase))[0]
        factors = query.factor(self.molar_mass, a), query.factor(self.molar_mass, b)
        solve = self.solver.bind(request, factors, swapped=query.ordered()[0][0] != a)
        return partial(_cautioning, solve, self.caution) if self.caution else solve

    @once
    def derivative_plans(self) -> dict[tuple[Any, ...], Any]:
        """The results of `derivatives.derivative_plan` so far."""
        return {}

    def phase_name(self, rows: Any) -> str:
        """As `phase_of`, for one state."""
        T, p, rho, Q, solver = rows[0], rows[1], rows[2], rows[3], self.solver
        if Q == Q:
            return "two_phase"
        if T < solver.T_critical:
            dense = "supercritical_liquid" if p > solver.p_critical else "liquid"
            return dense if rho > solver.rho_critical else "gas"
        if T > solver.T_critical:
            return "supercritical" if p >= solver.p_critical else "supercritical_gas"
        return str(self.phase_of(rows))

    def phase_of(self, rows: Any) -> Any:
        """The names that `State.phase` describes."""
        T, p, rho, Q, solver = rows[0], rows[1], rows[2], rows[3], self.solver
        hot, dense = T >= solver.T_critical, rho > solver.rho_critical
        cases = [
            T != T,
            Q == Q,
            (solver.T_critical == T) & (abs(rho - solver.rho_critical) < 1e-14 * rho),
            hot & (p >= solver.p_critical),
            hot,
            dense & (p > solver.p_critical),
            dense,
        ]
        return _PHASES[np.select(cases, range(len(cases)), len(cases))]


class WholeNumerics(Numerics):
    """Those of a `Fluid`, as opposed to those of a mixture's phases."""

    @property
    @abstractmethod
    def extrapolating(self) -> "WholeNumerics":
        """The same, but allowed below T_min and the melting line."""

    @abstractmethod
    def critical_point(self) -> Solution: ...

    @abstractmethod
    def highest(self, name: str) -> Solution:
        """The point of the envelope with the highest "T" or "p"."""

    @abstractmethod
    def envelope(self, Q: float) -> Solution:
        """The bubble points (Q = 0) or dew points (Q = 1), from T_min to the critical point."""

    def __getstate__(self) -> dict[str, Any]:
        """The curves travel along, so that a worker process need not derive them."""
        rebuilt: tuple[str, ...] = ("bare_equation", "equation", "solver", "extrapolating", "model")
        rebuilt += ("transport", "phase_transport", "estimating", "derivative_plans")
        return {name: value for name, value in vars(self).items() if name not in rebuilt}


def _cautioning(solve: Plan, caution: str, a: float, b: float) -> Any:
    """A result with a remark is solved again by the general route, which then warns."""
    if type(rows := solve(a, b)) is tuple:
        warnings.warn(caution, EstimateWarning, stacklevel=3)
    return rows
