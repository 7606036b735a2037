"""Finding the state that CoolProp would give, where the engine alone would refuse or ask."""

import sys
import warnings
from typing import Any, NoReturn

import numpy as np

from taudelta.coolprop.constants import parameters, phases
from taudelta.coolprop.fluids import Substance
from taudelta.coolprop.keys import INPUT_NAMES, key_of
from taudelta.coolprop.trivial import lowest_pressure
from taudelta.equilibrium import layout
from taudelta.errors import EstimateWarning, RangeWarning, StateError
from taudelta.fluid import Fluid, is_mixture, numerics_of
from taudelta.loading import load
from taudelta.numerics import reasons
from taudelta.numerics.interface import Numerics
from taudelta.numerics.query import Query
from taudelta.state import State

_BRANCHES = {
    phases.iphase_liquid: "liquid",
    phases.iphase_supercritical_liquid: "liquid",
    phases.iphase_gas: "gas",
    phases.iphase_supercritical_gas: "gas",
}


class SeveralRootsWarning(UserWarning):
    """Several states have the inputs, and one was chosen by the documented rule."""


class Pair:
    """Two input parameters of one fluid, with the phase that is imposed."""

    def __init__(self, substance: Substance, first: int, second: int, imposed: int) -> None:
        for parameter in (first, second):
            if parameter not in INPUT_NAMES:
                known = ", ".join(map(key_of, INPUT_NAMES))
                raise StateError(f"{key_of(parameter)} cannot be an input; choose from {known}")
        self.keys = f"{key_of(first)} and {key_of(second)}"
        self.names: tuple[str, ...] = INPUT_NAMES[first], INPUT_NAMES[second]
        if is_mixture(substance.fluid):  # CoolProp's Q counts moles.
            named = zip((first, second), self.names, strict=True)
            self.names = tuple("Q_molar" if key == parameters.iQ else name for key, name in named)
        if self.names[0] == self.names[1]:
            raise StateError(f"{self.keys} are the same property; give a different one")
        self.substance = substance
        self.kinds = {name.removesuffix("_molar") for name in self.names}

        # Without T as an input, CoolProp gives the stable state whatever is imposed.
        self.phase = _BRANCHES.get(imposed) if "T" in self.kinds and "Q" not in self.kinds else None
        query = Query.checked(dict.fromkeys(self.names, 1.0), self.phase, None)
        self.direct = substance.numerics.plan(query)
        limits = substance.fluid.limits
        self._outside = (
            f"{substance.fluid.name}: a state lies outside the equation's range "
            f"({limits.T_min:.6g} K or the melting line to {limits.T_max:.6g} K, up to "
            f"{limits.p_max:.6g} Pa); the result is an extrapolation"
        )

    def extrapolated(self, code: int, a: float, b: float) -> Any:
        """The rows of a single state that `direct` declined, if it only needs a warning."""
        if code != layout.OUTSIDE or self.substance.numerics.caution:
            return None
        _warn(self._outside, RangeWarning)
        query = Query(dict(zip(self.names, (float(a), float(b)), strict=True)), self.phase)
        return self.substance.numerics.solve(query).rows

    def solve(self, a: Any, b: Any) -> "Solution":
        """The states of two floats or 1-D arrays, with a warning for each liberty taken."""
        query = Query(dict(zip(self.names, (a, b), strict=True)), self.phase)
        solution = Solution(self.substance.fluid, query)
        if solution.codes.any():
            self._settle(solution)
        if caution := self.substance.numerics.caution:
            _warn(caution, EstimateWarning)
        return solution

    def _settle(self, solution: "Solution") -> None:
        name = solution.fluid.name
        too_cold = self._may_extrapolate(solution)
        if too_cold.any():
            solution.fluid = load(self.substance.fluid, extrapolate=True)
            solution.retry(too_cold)
        if self.phase and self.kinds == {"T", "rho"}:  # The density leaves no choice of branch.
            other = "gas" if self.phase == "liquid" else "liquid"
            solution.retry(solution.codes == layout.NO_SUCH_PHASE, phase=other)
        if self.kinds != {"T", "p"} and self._choose_roots(solution):
            _warn(
                f"{name}: several states have these values of {self.keys}, and the "
                f"{self._root_rule()[1]} was chosen; Fluid.state lists them all",
                SeveralRootsWarning,
            )
        if (solution.codes == layout.OUTSIDE).any():
            _warn(self._outside, RangeWarning)

    def _may_extrapolate(self, solution: "Solution") -> Any:
        """The points that are too cold for the engine, but that CoolProp answers."""
        below = solution.codes == layout.BELOW_T_MIN
        if self.kinds == {"T", "p"} and not self.phase:
            if not below.any():
                return below
            return below & (solution.query.given["p"] >= lowest_pressure(solution.fluid))
        if "T" in self.kinds or self.kinds == {"p", "Q"}:
            return below | (solution.codes == layout.SOLID)
        return below & (self.kinds == {"p", "rho"})

    def _root_rule(self) -> tuple[int, str]:
        if "T" in self.kinds:
            return 0, "least dense"
        return (0, "coldest") if "Q" in self.kinds else (-1, "warmest")

    def _choose_roots(self, solution: "Solution") -> bool:
        several = solution.codes == layout.AMBIGUOUS
        solution.retry(several, root=self._root_rule()[0])
        return bool(several.any())


class Solution:
    """The solver's results for a query, of which some points can be solved again."""

    def __init__(self, fluid: Fluid, query: Query) -> None:
        self.fluid, self.query = fluid, query
        given = {name: np.atleast_1d(value) for name, value in query.given.items()}
        self.rows, self.codes, _ = self.numerics.solve(query._replace(given=given))

    @property
    def numerics(self) -> Numerics:
        return numerics_of(self.fluid)

    def retry(self, where: Any, **options: Any) -> None:
        if where.any():
            query = self.query.at(where, self.codes.shape)._replace(**options)
            rows, codes, _ = self.numerics.solve(query)
            self.codes[where], self.rows[:, where] = codes, rows

    @property
    def failed(self) -> Any:
        return self.codes & layout.STATUS_BITS != 0

    def states(self) -> State:
        return State(self.fluid, self.numerics, list(self.rows), self.codes)

    def first_state(self) -> State:
        if self.failed[0]:
            self._raise_first()
        return State(self.fluid, self.numerics, self.rows[:, 0].tolist(), int(self.codes[0]))

    def _raise_first(self) -> NoReturn:
        query = self.query.at(0, self.codes.shape)
        reason = reasons.reason(self.numerics, query, int(self.codes[0]))
        raise StateError(f"{reasons.describe(self.numerics, query)}: {reason}")


def _warn(message: str, category: type[Warning]) -> None:
    """Warn at the caller's line. A message without the inputs shows once there, not once a call."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
