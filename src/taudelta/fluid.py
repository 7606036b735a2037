"""A fluid: one equation of state, and all that follows from it."""

import math
import os
import warnings
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, NoReturn, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from taudelta._caching import once
from taudelta.definition import FluidDefinition
from taudelta.definition.fluid import Limits, Reducing
from taudelta.definition.ideal import IntegrationConstants
from taudelta.equilibrium import layout
from taudelta.equilibrium.model import build_dome
from taudelta.equilibrium.saturation import Dome
from taudelta.equilibrium.solver import Result, Solver
from taudelta.errors import AmbiguousStateError, FluidFileError, RangeWarning, StateError
from taudelta.kernel.equation import Equation
from taudelta.kernel.layout import P_H_S
from taudelta.kernel.virial import virial_series
from taudelta.reference import STANDARD_ATMOSPHERE, anchor, parse_reference
from taudelta.state import reasons
from taudelta.state.inputs import SCALARS, Plan, Query, as_numbers, common_shape
from taudelta.state.state import HomogeneousState, State
from taudelta.state.values import Values, finished

if TYPE_CHECKING:
    from taudelta.formats.report import Conversion


class Inputs(TypedDict, total=False):
    T: ArrayLike
    p: ArrayLike
    rho: ArrayLike
    h: ArrayLike
    s: ArrayLike
    u: ArrayLike
    Q: ArrayLike
    rho_molar: ArrayLike
    h_molar: ArrayLike
    s_molar: ArrayLike
    u_molar: ArrayLike


class Virial(NamedTuple):
    """Z = 1 + B rho + C rho^2 + D rho^3 + ..., with rho in mol/m³ and T in K."""

    B: Values
    C: Values
    D: Values
    dB_dT: Values
    dC_dT: Values


class Fluid:
    """An equation of state, from `taudelta.load`. Immutable, picklable and safe to share.

    The critical point, the saturation curves and the zero of h and s are derived when first needed.
    """

    definition: FluidDefinition
    extrapolate: bool
    name: str
    molar_mass: float  # kg/mol
    gas_constant: float  # J/(mol K)
    limits: Limits
    reducing: Reducing
    pseudo_pure: bool
    _origin: str
    _plans: dict[tuple[Any, ...], Plan]

    def __init__(self, definition: FluidDefinition, *, extrapolate: bool = False) -> None:
        copied = ("name", "molar_mass", "gas_constant", "limits", "reducing", "pseudo_pure")
        vars(self).update(
            {name: getattr(definition, name) for name in copied},
            definition=definition,
            extrapolate=bool(extrapolate),
            _origin=definition.id,
            _plans={},
        )

    @property
    def id(self) -> str:
        """name@equation."""
        return self.definition.id

    def state(
        self,
        *,
        phase: Literal["liquid", "gas"] | None = None,
        root: int | None = None,
        errors: Literal["raise", "nan"] = "raise",
        **inputs: Unpack[Inputs],
    ) -> State:
        """The stable state with any two inputs, in SI: scalars, or arrays that broadcast.

        `phase` asks for that branch, metastable or not. `root` picks one of several states, which
        are ordered by T, then density. With errors="nan", points that have no state are NaN, and
        `status` and `reasons` say why.
        """
        # A pair that has been checked before goes straight to the solver.
        key = tuple(inputs) if phase is None else (str(phase), *inputs)
        plan = self._plans.get(key)
        if plan and root is None and (errors == "raise" or errors == "nan"):
            solve, first, second, factor_a, factor_b = plan
            a: Any
            b: Any
            a, b = inputs.values()
            if type(a) in SCALARS and type(b) in SCALARS:
                out = Result()
                try:
                    out[first], out[second] = a * factor_a, b * factor_b
                    if not solve(out):
                        return State(self, out, 0)
                except OverflowError:  # An integer beyond any float is refused below.
                    pass

        if errors not in ("raise", "nan"):
            raise StateError(f'errors must be "raise" or "nan", not {errors!r}')
        query = Query.checked(dict(inputs), phase, root)
        if not plan and len(inputs) == 2:
            self._plans[key] = query.plan(self)
        state, codes = self._solve_with_summary(query)
        if codes & layout.STATUS_BITS and errors == "raise":
            self._raise_first_failure(state, query)
        if codes & layout.OUTSIDE:
            warnings.warn(reasons.range_warning(self, state), RangeWarning, stacklevel=2)
        return state

    def _solve(self, query: Query) -> State:
        """The state, with neither errors nor warnings."""
        return self._solve_with_summary(query)[0]

    def _solve_with_summary(self, query: Query) -> tuple[State, int]:
        request, a, b = query.compiled(self)
        if isinstance(a, float) and isinstance(b, float):
            code, values = self._solver.solve_one(request, a, b)
            return State(self, values, code, query if code & layout.STATUS_BITS else None), code
        summary, codes, rows = self._solver.solve(request, np.asarray(a), np.asarray(b))
        kept = query.at(..., codes.shape) if summary & layout.STATUS_BITS else None
        return State(self, list(finished(rows)), finished(codes), kept), summary

    def _raise_first_failure(self, state: State, query: Query) -> NoReturn:
        where = ""
        if state.shape:
            failed = np.argwhere(state.status)
            index = tuple(failed[0].tolist())
            where = (
                f" (at index {', '.join(map(str, index))}; {len(failed)} of {state.status.size} "
                'points fail, and errors="nan" keeps the others)'
            )
            state, query = state[index], query.at(index, state.shape)
        message = f"{reasons.describe(self, query)}: {state.reasons}{where}"
        if state.status == layout.AMBIGUOUS:
            raise AmbiguousStateError(message, reasons.all_roots(self, query))
        raise StateError(message)

    def homogeneous(
        self, *, T: ArrayLike, rho: ArrayLike | None = None, rho_molar: ArrayLike | None = None
    ) -> State:
        """The bare equation at any T and density: no phase split, range or stability check."""
        if (rho is None) == (rho_molar is None):
            raise StateError("give T and exactly one of rho and rho_molar")
        query = Query.checked({"T": T, "rho": rho, "rho_molar": rho_molar}, None, None)
        shape = common_shape(query.given)
        temperature, density = (np.broadcast_to(x, shape) for x in query.compiled(self)[1:])
        if (temperature <= 0).any() or (density < 0).any():
            raise StateError("T must be above 0 K, and the density must not be negative")
        p, h, s = self._shape_equation.evaluate(P_H_S, temperature, density)
        rows = np.array([temperature, p, density, np.full(shape, np.nan), h, s])
        outside = (temperature > self.limits.T_max) | (temperature < self.limits.T_min)
        codes = np.where(outside | (p > self.limits.p_max), layout.OUTSIDE, layout.OK)
        codes = np.where(np.isnan(temperature + density), layout.INVALID_INPUT, codes)
        return HomogeneousState(
            self, [finished(row) for row in rows], finished(codes.astype(np.uint8))
        )

    @once
    def critical(self) -> State:
        """The equation's own critical point, where dp/drho = d2p/drho2 = 0."""
        T, rho = self._solver.T_critical, self._solver.rho_critical
        p, h, s = self._equation.evaluate_one(P_H_S, T, rho)
        inside = self.limits.T_min <= T <= self.limits.T_max and p <= self.limits.p_max
        return State(self, [T, p, rho, math.nan, h, s], layout.OK if inside else layout.OUTSIDE)

    @once
    def normal_boiling_point(self) -> State | None:
        """The saturated liquid at 101325 Pa; None if that is outside the equation's range."""
        state = self._solve(Query({"p": STANDARD_ATMOSPHERE, "Q": 0.0}))
        return None if state.status else state

    @once
    def acentric_factor(self) -> float | None:
        """-1 - log10(p_sat(0.7 Tc) / pc), extrapolated below T_min; None if even that fails."""
        T = 0.7 * self.critical.T
        fluid = self if T >= self.limits.T_min else self._extrapolating
        state = fluid._solve(Query({"T": T, "Q": 0.5}))  # For a blend, amid bubble and dew.
        return None if state.status else -1 - math.log10(state.p / self.critical.p)

    @property
    def integration_constants(self) -> tuple[float, float]:
        """The a1 and a2 of a1 + a2 tau in alpha^0: published, or from the reference state."""
        published = [
            term for term in self.definition.ideal if isinstance(term, IntegrationConstants)
        ]
        if not published:
            return self._derived_constants
        return sum(term.a1 for term in published), sum(term.a2 for term in published)

    def virial(self, T: ArrayLike) -> Virial:
        """The virial coefficients at T in K, as exact limits at zero density."""
        temperature = np.asarray(as_numbers("T", T))
        if (temperature <= 0).any():
            raise StateError("T must be above 0 K; temperatures are in kelvin")
        values, slopes = virial_series(self._shape_equation, self.reducing.T / temperature)
        scales = [self.reducing.rho_molar**power for power in (1, 2, 3)]
        coefficients = [value / scale for value, scale in zip(values, scales, strict=True)]
        by_T = [-slopes[k] / (scales[k] * temperature) for k in range(2)]
        return Virial(*map(finished, coefficients + by_T))

    def melting_temperature(self, p: ArrayLike) -> Values:
        """The melting temperature in K at p in Pa; NaN below the line's lowest pressure."""
        self._require("melting_line")
        return finished(self._solver.melting_temperature(np.asarray(as_numbers("p", p))))

    def melting_pressure(self, T: ArrayLike) -> Values:
        """The lowest melting pressure in Pa at T in K; NaN outside the line's range."""
        temperature = np.asarray(as_numbers("T", T))
        p = np.full(temperature.shape, np.nan)
        for segment in reversed(self._require("melting_line").segments):
            low, high = sorted((segment.T_from, segment.T_to))
            p = np.where((temperature >= low) & (temperature <= high), segment(temperature), p)
        return finished(p)

    def surface_tension(self, T: ArrayLike) -> Values:
        """The surface tension in N/m of the saturated liquid at T in K."""
        return finished(self._surface_tension(self.state(T=T, Q=0.0).T))

    def _surface_tension(self, T: Values) -> Values:
        # The correlation's critical temperature may lie a little below the equation's.
        correlation = self._require("surface_tension")
        return correlation(np.minimum(T, correlation.T_critical))

    def _require(self, block: str) -> Any:
        if found := getattr(self.definition, block):
            return found
        raise StateError(f'{self._origin} has no "{block}"; add one to its fluid file')

    def with_reference(self, reference: str | dict[str, float]) -> "Fluid":
        """This fluid with another zero of h and s: "IIR", "NBP", "ASHRAE", or a state as a dict."""
        definition = self.definition.with_reference(parse_reference(reference, self.molar_mass))
        fluid = Fluid(definition, extrapolate=self.extrapolate)
        vars(fluid)["_origin"] = self._origin
        fluid._derived_constants  # noqa: B018  A state that does not exist is refused now.
        return fluid

    def save(
        self, path: str | os.PathLike[str], format: str | None = None, overwrite: bool = False
    ) -> "Conversion":
        """Write a "native", "coolprop", "fld" or "fld9" file; the result lists what changed."""
        from taudelta.formats.export import save

        return save(self, path, format, overwrite)

    @once
    def _shape_equation(self) -> Equation:
        """The equation as the file has it, which may lack the zero of h and s."""
        T, M, definition = self.reducing.T, self.molar_mass, self.definition
        ideal = [row for term in definition.ideal for row in term.pack(T)]
        rows = [*ideal, *(term.pack() for term in definition.residual)]
        return Equation(T, self.reducing.rho_molar * M, self.gas_constant / M, rows)

    @once
    def _extrapolating(self) -> "Fluid":
        return Fluid(self.definition, extrapolate=True)

    @once
    def _dome(self) -> Dome:
        try:
            return build_dome(self._shape_equation, self.definition, self.extrapolate)
        except FluidFileError as error:
            raise FluidFileError(f"{self._origin}: {error}") from None

    @once
    def _derived_constants(self) -> tuple[float, float]:
        """What the reference state adds to alpha^0 as a1 + a2 tau."""
        if self.definition.has_integration_constants:
            return 0.0, 0.0
        wanted = anchor(self.definition)
        zeros = (*self.definition.ideal, IntegrationConstants(a1=0.0, a2=0.0))
        unanchored = Fluid(
            self.definition.model_copy(update={"ideal": zeros}), extrapolate=self.extrapolate
        )
        found: Any
        if wanted.ideal_gas:
            T, p = wanted.inputs["T"], wanted.inputs["p"]
            found = unanchored.homogeneous(T=T, rho_molar=p / (self.gas_constant * T)).ideal_gas
        else:
            vars(unanchored)["_dome"] = self._dome
            found = unanchored._solve(query := Query(wanted.inputs))
            if found.status:
                name = self.definition.reference_state
                label = name if isinstance(name, str) else "given"
                raise FluidFileError(
                    f"{self._origin}: the reference state {label} does not exist. It is "
                    f"{reasons.describe(self, query)}, but {found.reasons.partition(';')[0]}. "
                    "Choose another, unless a mistyped coefficient is the cause"
                )
        a1 = (found.s_molar - wanted.s_molar) / self.gas_constant
        return a1, (wanted.h_molar - found.h_molar) / (self.gas_constant * self.reducing.T)

    @property
    def _shifts(self) -> tuple[float, float]:
        """What the derived constants add to h and to s."""
        (a1, a2), R = self._derived_constants, self._shape_equation.R
        return R * self.reducing.T * a2, -R * a1

    @once
    def _equation(self) -> Equation:
        return self._shape_equation.with_offset(*self._derived_constants)

    @once
    def _solver(self) -> Solver:
        dome = self._dome._replace(curves=self._dome.curves.shifted(*self._shifts))
        return Solver(self._equation, dome, self.definition, self.extrapolate)

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise AttributeError("a fluid cannot be changed; load another")

    def __getstate__(self) -> dict[str, Any]:
        """The curves travel with the fluid, so that a worker process need not derive them."""
        kept = ("definition", "extrapolate", "_origin", "_dome", "_derived_constants")
        return {name: vars(self)[name] for name in kept if name in vars(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Fluid.__init__(self, state["definition"])
        vars(self).update(state)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Fluid):
            return NotImplemented
        return (self.definition, self.extrapolate) == (other.definition, other.extrapolate)

    def __hash__(self) -> int:
        return hash((self.id, self.definition.residual))

    def __repr__(self) -> str:
        return f"<Fluid {self.id}>"
