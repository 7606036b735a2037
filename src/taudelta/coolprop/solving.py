"""Finding the state that CoolProp would give, where the engine alone would refuse or ask."""

from functools import lru_cache
from typing import Any, NoReturn

import numpy as np

from taudelta.coolprop.configuration import mode, settings
from taudelta.coolprop.constants import parameters, phases
from taudelta.coolprop.fluids import Substance
from taudelta.coolprop.keys import INPUT_NAMES, key_of
from taudelta.coolprop.remarks import warn
from taudelta.coolprop.trivial import lowest_pressure
from taudelta.equilibrium import layout
from taudelta.errors import EstimateWarning, RangeWarning, StateError
from taudelta.fluid import Fluid, is_mixture, numerics_of
from taudelta.loading import load
from taudelta.numerics import reasons
from taudelta.numerics.interface import Numerics
from taudelta.numerics.query import Query
from taudelta.state import State
from taudelta.state.guesses import rests_on_a_guess, warn_of_guess
from taudelta.state.state import state_type

_BRANCHES = {
    phases.iphase_liquid: "liquid",
    phases.iphase_supercritical_liquid: "liquid",
    phases.iphase_gas: "gas",
    phases.iphase_supercritical_gas: "gas",
}


# CoolProp takes a state this far outside the dome, in vapor fraction, for a saturated one.
_EDGE = 1e-9
_MELTING_SLACK = 1e-3  # K
_ROWS = {
    "h": lambda rows: rows[4],
    "s": lambda rows: rows[5],
    "u": lambda rows: rows[4] - rows[1] / rows[2],
}


class SeveralRootsWarning(UserWarning):
    """Several states have the inputs, and one was chosen by the documented rule."""


@lru_cache(maxsize=16)
def _compressible(fluid: Fluid) -> Fluid:
    """CoolProp follows an isotherm far beyond p_max."""
    limits = fluid.limits.model_copy(update={"p_max": 50 * fluid.limits.p_max})
    return Fluid(fluid.definition.replace(limits=limits))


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
        self.direct = self._plain = substance.numerics.plan(query)
        solver = substance.numerics.solver
        self._p_critical, self._rho_critical = solver.p_critical, solver.rho_critical
        self._energy = None
        if "p" in self.kinds and not is_mixture(substance.fluid):
            self._energy = next((_ROWS[kind] for kind in self.kinds if kind in _ROWS), None)
        if self._energy:
            self._saturated = substance.numerics.plan(Query({"p": 1.0, "Q": 1.0}))
            self.direct = self._snapped
        elif mode.is_installed and self.kinds == {"T", "p"}:
            self.direct = self._without_vacuum
        self._is_doubted = rests_on_a_guess(substance.numerics, self.names)
        if self._is_doubted:  # Only `solve` warns of that.
            self.direct = lambda a, b: layout.NO_SOLUTION
        limits = substance.fluid.limits
        self._outside = (
            f"{substance.fluid.name}: a state lies outside the equation's range "
            f"({limits.T_min:.6g} K or the melting line to {limits.T_max:.6g} K, up to "
            f"{limits.p_max:.6g} Pa); the result is an extrapolation"
        )

    def _without_vacuum(self, a: float, b: float) -> Any:
        return self._plain(a, b) if a and b else layout.INVALID_INPUT

    def _snapped(self, a: float, b: float) -> Any:
        """A state at the very edge of the dome, or at zero pressure, is left to `solve`."""
        rows = self._plain(a, b)
        if type(rows) is tuple and rows[3] != rows[3] and rows[1] < self._p_critical:
            edge = self._saturated(rows[1], 0.0 if rows[2] > self._rho_critical else 1.0)
            if not rows[1] or (type(edge) is tuple and abs(edge[0] - rows[0]) < 1e-4):
                return layout.NO_SOLUTION
        return rows

    def _snap(self, solution: "Solution") -> None:
        rows, energy = solution.rows, self._energy
        if not energy or not (dry := np.isnan(rows[3]) & (rows[1] < self._p_critical)).any():
            return
        p = np.where(dry, rows[1], np.nan)
        liquid, vapor = (solution.numerics.solve(Query({"p": p, "Q": Q})).rows for Q in (0.0, 1.0))
        with np.errstate(all="ignore"):
            Q = (energy(rows) - energy(liquid)) / (energy(vapor) - energy(liquid))
        for edge, side in ((0, liquid), (1, vapor)):
            np.copyto(rows, side, where=np.abs(Q - edge) < _EDGE)

    def extrapolated(self, code: int, a: float, b: float) -> Any:
        """The rows of a single state that `direct` declined, if it only needs a warning."""
        if code != layout.OUTSIDE or self.substance.numerics.caution:
            return None
        warn(self._outside, RangeWarning)
        query = Query(dict(zip(self.names, (float(a), float(b)), strict=True)), self.phase)
        return self.substance.numerics.solve(query).rows

    def solve(self, a: Any, b: Any) -> "Solution":
        """The states of two floats or 1-D arrays, with a warning for each liberty taken."""
        query = Query(dict(zip(self.names, (a, b), strict=True)), self.phase)
        solution = Solution(self.substance.fluid, query)
        if mode.is_installed and "p" in self.kinds:
            solution.refuse_vacuum()
        if solution.codes.any():
            self._settle(solution)
        self._snap(solution)
        if self._is_doubted:
            warn_of_guess(solution.numerics, solution.rows, "cp0")
        if caution := self.substance.numerics.caution:
            warn(caution, EstimateWarning)
        return solution

    def nearest(self, a: float, b: float, guesses: Any) -> "Solution | None":
        """Among all roots and both branches; None if there is no guess, or no state."""
        known = {"T": (0, 1), "p": (1, 1), "rhomolar": (2, self.substance.fluid.molar_mass)}
        wanted = {row: getattr(guesses, name) * factor for name, (row, factor) in known.items()}
        wanted = {row: value for row, value in wanted.items() if 0 < value < np.inf}
        query = Query(dict(zip(self.names, (a, b), strict=True)), self.phase)
        options: list[dict[str, Any]] = [{"root": root} for root in range(4)]
        if self.kinds == {"T", "p"} and 2 in wanted and not self.phase:
            options = [{"phase": "liquid"}, {"phase": "gas"}]
        found = [Solution(self.substance.fluid, query._replace(**option)) for option in options]
        return min(
            (each for each in found if wanted and not each.codes[0]),
            key=lambda each: sum(abs(np.log(each.rows[row, 0] / x)) for row, x in wanted.items()),
            default=None,
        )

    def _settle(self, solution: "Solution") -> None:
        name = solution.fluid.name
        too_cold = self._may_extrapolate(solution)
        if too_cold.any():
            solution.fluid = load(self.substance.fluid, extrapolate=True)
            solution.retry(too_cold)
            self._refuse_solids(solution, too_cold)
        beyond = solution.codes == layout.NO_SOLUTION
        if self.kinds == {"T", "s"} and beyond.any() and not is_mixture(solution.fluid):
            solution.retry(beyond, _compressible(self.substance.fluid), root=0)
        if self.phase and self.kinds == {"T", "rho"}:  # The density leaves no choice of branch.
            other = "gas" if self.phase == "liquid" else "liquid"
            solution.retry(solution.codes == layout.NO_SUCH_PHASE, phase=other)
        if self.kinds != {"T", "p"} and self._choose_roots(solution):
            warn(
                f"{name}: several states have these values of {self.keys}, and the "
                f"{self._root_rule()[1]} was chosen; Fluid.state lists them all",
                SeveralRootsWarning,
            )
        if (solution.codes == layout.OUTSIDE).any():
            warn(self._outside, RangeWarning)

    def _may_extrapolate(self, solution: "Solution") -> Any:
        """The points that are too cold for the engine, but that CoolProp answers."""
        below = solution.codes == layout.BELOW_T_MIN
        solid, fluid = solution.codes == layout.SOLID, solution.fluid
        if settings["DONT_CHECK_PROPERTY_LIMITS"]:
            return below | solid
        if self.kinds == {"T", "p"} and not self.phase:
            p = solution.query.given["p"]
            return solid | (below & (p >= lowest_pressure(fluid)) if below.any() else below)
        if "T" in self.kinds or self.kinds == {"p", "Q"}:
            return below | solid
        return below & (self.kinds == {"p", "rho"})

    def _refuse_solids(self, solution: "Solution", extrapolated: Any) -> None:
        is_checked = self.kinds in ({"T", "p"}, {"p", "rho"}) and not self.phase
        line = getattr(solution.fluid.definition, "melting_line", None)
        if is_checked and line and not settings["DONT_CHECK_PROPERTY_LIMITS"]:
            T, p = (solution.query.given.get(name, solution.rows[i]) for i, name in enumerate("Tp"))
            solid = extrapolated & (T < solution.fluid.melting_temperature(p) - _MELTING_SLACK)
            solution.codes[solid], solution.rows[:, solid] = layout.SOLID, np.nan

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
        if all(isinstance(value, float) for value in query.given.values()):
            rows, code, _ = self.numerics.solve(query)
            self.rows, self.codes = np.array(rows)[:, None], np.array([code], np.uint8)
        else:
            self.rows, self.codes, _ = self.numerics.solve(query._replace(given=given))

    def refuse_vacuum(self) -> None:
        vacuum = np.broadcast_to(self.query.given["p"] == 0, self.codes.shape)
        self.codes[vacuum], self.rows[:, vacuum] = layout.INVALID_INPUT, np.nan

    @property
    def numerics(self) -> Numerics:
        return numerics_of(self.fluid)

    def retry(self, where: Any, wider: Fluid | None = None, **options: Any) -> None:
        """What only a `wider` fluid has is outside the range."""
        if where.any():
            query = self.query.at(where, self.codes.shape)._replace(**options)
            rows, codes, _ = numerics_of(wider or self.fluid).solve(query)
            if wider:
                codes = np.where(codes & layout.STATUS_BITS, self.codes[where], layout.OUTSIDE)
            self.codes[where], self.rows[:, where] = codes, rows

    @property
    def failed(self) -> Any:
        return self.codes & layout.STATUS_BITS != 0

    def states(self) -> State:
        return state_type(self.numerics)(self.fluid, self.numerics, list(self.rows), self.codes)

    def first_state(self) -> State:
        if self.failed[0]:
            self._raise_first()
        return state_type(self.numerics)(
            self.fluid, self.numerics, self.rows[:, 0].tolist(), int(self.codes[0])
        )

    def _raise_first(self) -> NoReturn:
        query = self.query.at(0, self.codes.shape)
        reason = reasons.reason(self.numerics, query, int(self.codes[0]))
        if query.given.get("p") == 0 and self.codes[0] == layout.INVALID_INPUT:
            reason = "as in CoolProp, the pressure must be above zero"
        if self.codes[0] == layout.AMBIGUOUS and query.given.keys() == {"T", "p"}:
            reason = f"Saturation pressure: {reason}"  # Programs look for these words.
        raise StateError(f"{reasons.describe(self.numerics, query)}: {reason}")
