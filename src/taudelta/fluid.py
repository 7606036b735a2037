"""A fluid: one equation of state, and all that follows from it."""

import math
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Literal, NamedTuple, NoReturn, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from taudelta._caching import once
from taudelta._display import Display
from taudelta.definition import FluidDefinition
from taudelta.definition.fluid import Limits, Reducing
from taudelta.definition.ideal import IntegrationConstants
from taudelta.definition.transport import PROPERTIES
from taudelta.equilibrium import layout
from taudelta.errors import (
    AmbiguousStateError,
    EstimateWarning,
    GuessWarning,
    RangeWarning,
    StateError,
    TaudeltaError,
)
from taudelta.formats.report import Conversion
from taudelta.kernel.layout import P_H_S
from taudelta.kernel.virial import virial_series
from taudelta.numerics import reasons
from taudelta.numerics.interface import Plan, Solution, WholeNumerics
from taudelta.numerics.pure import PureNumerics
from taudelta.numerics.query import SCALARS, Query, as_numbers, common_shape
from taudelta.reference import STANDARD_ATMOSPHERE, parse_reference
from taudelta.state.guesses import rests_on_a_guess, warn_of_guess
from taudelta.state.state import HomogeneousState, State, state_of, state_type
from taudelta.state.values import Values, finished


class Inputs(TypedDict, total=False):
    T: ArrayLike
    p: ArrayLike
    rho: ArrayLike
    h: ArrayLike
    s: ArrayLike
    u: ArrayLike
    Q: ArrayLike
    Q_molar: ArrayLike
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


class Envelope(NamedTuple):
    """The bubble and the dew points, each from the cold end to the critical point."""

    bubble: State
    dew: State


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
    _numerics: WholeNumerics
    _state: type[State]
    _plans: dict[tuple[Any, ...], Plan]

    def __init__(self, definition: FluidDefinition, *, extrapolate: bool = False) -> None:
        self._take(PureNumerics(definition, bool(extrapolate)))

    def _take(self, numerics: PureNumerics) -> None:
        copied = ("gas_constant", "reducing", "pseudo_pure")
        definition = numerics.definition
        self._adopt(definition, numerics, **{name: getattr(definition, name) for name in copied})

    def _adopt(self, definition: Any, numerics: WholeNumerics, **attributes: Any) -> None:
        copied = ("name", "molar_mass", "limits", "extrapolate")
        attributes |= {name: getattr(numerics, name) for name in copied}
        attributes["_state"] = state_type(numerics)
        vars(self).update(attributes, definition=definition, _numerics=numerics, _plans={})

    def _with_numerics(self, numerics: Any) -> "Fluid":
        return fluid_of(numerics)

    @property
    def id(self) -> str:
        """name@equation."""
        return self.definition.id

    @property
    def components(self) -> tuple["Fluid", ...]:
        """The fluids of a blend; any other fluid is its own only one."""
        return (self,)

    @property
    def pairs(self) -> tuple[Any, ...]:
        """The parameters of each two `components` that are present."""
        return ()

    @once
    def mole_fractions(self) -> Values:
        return finished(self._numerics.mole_fractions)

    @once
    def mass_fractions(self) -> Values:
        return finished(self._numerics.mass_fractions)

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
            a: Any
            b: Any
            a, b = inputs.values()
            if type(a) in SCALARS and type(b) in SCALARS:
                try:
                    if type(rows := plan(a, b)) is tuple:
                        return self._state(self, self._numerics, rows, 0)
                except OverflowError:  # An integer beyond any float is refused below.
                    pass

        if errors not in ("raise", "nan"):
            raise StateError(f'errors must be "raise" or "nan", not {errors!r}')
        query = Query.checked(dict(inputs), phase, root)
        is_doubted = rests_on_a_guess(self._numerics, query.given)
        if not plan and not is_doubted and inputs.keys() == query.given.keys():
            self._plans[key] = self._numerics.plan(query)
        found = self._numerics.solve(query)
        state = state_of(self, self._numerics, found, query)
        if found.summary & layout.STATUS_BITS and errors == "raise":
            self._raise_first_failure(state, query)
        if found.summary & layout.OUTSIDE:
            warnings.warn(reasons.range_warning(self._numerics, found), RangeWarning, stacklevel=2)
        if is_doubted:
            warn_of_guess(self._numerics, found.rows, "cp0")
        self._caution()
        return state

    def _caution(self) -> None:
        if self._numerics.caution:
            warnings.warn(self._numerics.caution, EstimateWarning, stacklevel=3)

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
        message = f"{reasons.describe(self._numerics, query)}: {state.reasons}{where}"
        if state.status == layout.AMBIGUOUS:
            roots = reasons.all_roots(self._numerics, query)
            states = tuple(state_of(self, self._numerics, root, query) for root in roots)
            raise AmbiguousStateError(message, states)
        raise StateError(message)

    def homogeneous(
        self, *, T: ArrayLike, rho: ArrayLike | None = None, rho_molar: ArrayLike | None = None
    ) -> State:
        """The bare equation at any T and density: no phase split, range or stability check."""
        if (rho is None) == (rho_molar is None):
            raise StateError("give T and exactly one of rho and rho_molar")
        query = Query.checked({"T": T, "rho": rho, "rho_molar": rho_molar}, None, None)
        shape = common_shape(query.given)
        values = query.compiled(self.molar_mass)[1:]
        temperature, density = (np.broadcast_to(x, shape) for x in values)
        if (temperature <= 0).any() or (density < 0).any():
            raise StateError("T must be above 0 K, and the density must not be negative")
        self._caution()
        p, h, s = self._numerics.bare_equation.evaluate(P_H_S, temperature, density)
        rows = np.array([temperature, p, density, np.full(shape, np.nan), h, s])
        outside = (temperature > self.limits.T_max) | (temperature < self.limits.T_min)
        codes = np.where(outside | (p > self.limits.p_max), layout.OUTSIDE, layout.OK)
        codes = np.where(np.isnan(temperature + density), layout.INVALID_INPUT, codes)
        return HomogeneousState(
            self, self._numerics, [finished(row) for row in rows], finished(codes.astype(np.uint8))
        )

    @once
    def critical(self) -> State:
        """The equation's own critical point, where liquid and vapor become one."""
        return self._state_of(self._numerics.critical_point())

    @once
    def cricondentherm(self) -> State:
        """The warmest point of the `envelope`."""
        return self._state_of(self._numerics.highest("T"))

    @once
    def cricondenbar(self) -> State:
        """The point of the `envelope` with the highest pressure."""
        return self._state_of(self._numerics.highest("p"))

    @once
    def envelope(self) -> Envelope:
        """The boundary of the two-phase region."""
        return Envelope(*(self._state_of(self._numerics.envelope(Q)) for Q in (0.0, 1.0)))

    def _state_of(self, found: Solution) -> State:
        self._caution()
        return state_of(self, self._numerics, found, Query({}))

    @once
    def normal_boiling_point(self) -> State | None:
        """The saturated liquid at 101325 Pa; None if that is outside the equation's range."""
        state = quiet_state(self, p=STANDARD_ATMOSPHERE, Q=0.0)
        return None if state.status else state

    @once
    def acentric_factor(self) -> float | None:
        """-1 - log10(p_sat(0.7 Tc) / pc), extrapolated below T_min; None if even that fails."""
        T = 0.7 * self.critical.T
        fluid = self if T >= self.limits.T_min else extrapolating(self)
        state = quiet_state(fluid, T=T, Q=0.5)  # For a blend, amid bubble and dew.
        return None if state.status else -1 - math.log10(state.p / self.critical.p)

    @property
    def integration_constants(self) -> tuple[float, float]:
        """The a1 and a2 of a1 + a2 tau in alpha^0: published, or from the reference state."""
        published = [
            term for term in self.definition.ideal if isinstance(term, IntegrationConstants)
        ]
        if not published:
            return self._numerics.constants
        return sum(term.a1 for term in published), sum(term.a2 for term in published)

    def virial(self, T: ArrayLike) -> Virial:
        """The virial coefficients at T in K, as exact limits at zero density."""
        temperature = np.asarray(as_numbers("T", T))
        if (temperature <= 0).any():
            raise StateError("T must be above 0 K; temperatures are in kelvin")
        values, slopes = virial_series(self._numerics.bare_equation, self.reducing.T / temperature)
        scales = [self.reducing.rho_molar**power for power in (1, 2, 3)]
        coefficients = [value / scale for value, scale in zip(values, scales, strict=True)]
        by_T = [-slopes[k] / (scales[k] * temperature) for k in range(2)]
        return Virial(*map(finished, coefficients + by_T))

    def melting_temperature(self, p: ArrayLike) -> Values:
        """The melting temperature in K at p in Pa; NaN below the line's lowest pressure."""
        self._numerics.block("melting_line")
        return finished(self._numerics.solver.melting_temperature(np.asarray(as_numbers("p", p))))

    def melting_pressure(self, T: ArrayLike) -> Values:
        """The lowest melting pressure in Pa at T in K; NaN outside the line's range."""
        temperature = np.asarray(as_numbers("T", T))
        p = np.full(temperature.shape, np.nan)
        for segment in reversed(self._numerics.block("melting_line").segments):
            low, high = sorted((segment.T_from, segment.T_to))
            p = np.where((temperature >= low) & (temperature <= high), segment(temperature), p)
        return finished(p)

    def surface_tension(self, T: ArrayLike) -> Values:
        """The surface tension in N/m of the saturated liquid at T in K."""
        return finished(self._numerics.surface_tension(self.state(T=T, Q=0.0).T))

    def with_reference(self, reference: str | dict[str, float]) -> "Fluid":
        """This fluid with another zero of h and s: "IIR", "NBP", "ASHRAE", or a state as a dict."""
        definition = self.definition.with_reference(parse_reference(reference, self.molar_mass))
        numerics = PureNumerics(
            definition, self.extrapolate, self._numerics.origin, self._numerics.estimate
        )
        numerics.constants  # noqa: B018  A state that does not exist is refused now.
        return fluid_of(numerics)

    def save(
        self, path: str | os.PathLike[str], format: str | None = None, overwrite: bool = False
    ) -> Conversion:
        """Write a file in a format that `taudelta.convert` has; the result lists changes."""
        from taudelta.export.saving import save

        return save(self, path, format, overwrite)

    @once
    def _extrapolating(self) -> "Fluid":
        return self._with_numerics(self._numerics.extrapolating)

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise AttributeError("a fluid cannot be changed; load another")

    def __reduce__(self) -> tuple[Any, ...]:
        return fluid_of, (self._numerics,)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Fluid):
            return NotImplemented
        ours, theirs = (
            (each.definition, each.extrapolate, each._numerics.estimate) for each in (self, other)
        )
        return ours == theirs

    def __hash__(self) -> int:
        return hash((self.id, self.definition.residual))

    def __repr__(self) -> str:
        return f"<Fluid {self.id}>"

    def _repr_html_(self) -> str:
        limits, source = self.limits, self.definition.source
        shares = zip(self.components, self.mass_fractions, strict=True)
        try:
            found = self._numerics.critical_point()
            critical = "{:.6g} K, {:.6g} Pa, {:.5g} kg/m³".format(*found.rows[:3])
        except TaudeltaError as error:
            critical = str(error)
        rows = [
            ("Mass %", ", ".join(f"{f.name} {100 * x:.5g}" for f, x in shares) * is_mixture(self)),
            ("Molar mass", f"{1e3 * self.molar_mass:.7g} g/mol"),
            ("Critical point", critical),
            (
                "Range",
                f"{limits.T_min:g} K to {limits.T_max:g} K, up to {limits.p_max / 1e6:g} MPa",
            ),
            ("Source", (source and source.citation) or ""),
        ]
        return Display(self.id, ["", ""], [row for row in rows if row[1]]).html()


def fluid_of(numerics: PureNumerics) -> Fluid:
    fluid = Fluid.__new__(Fluid)
    fluid._take(numerics)
    return fluid


def numerics_of(fluid: Fluid) -> WholeNumerics:
    """The way in for the rest of the package."""
    return fluid._numerics


def extrapolating(fluid: Fluid) -> Fluid:
    return fluid if fluid.extrapolate else fluid._extrapolating


def quiet_state(fluid: Fluid, **inputs: Any) -> State:
    """As `Fluid.state` with errors="nan", but with no RangeWarning."""
    query = Query.checked(inputs, None, None)
    return state_of(fluid, fluid._numerics, fluid._numerics.solve(query), query)


def quiet_transport(fluid: Fluid, T: Any, rho_molar: Any) -> dict[str, Any]:
    """Those of the viscosity and the conductivity that it has; NaN where they fail."""
    transport = fluid._numerics.transport
    rows = zip(PROPERTIES, transport.terms, transport.evaluate(T, rho_molar), strict=False)
    return {name: values for name, terms, values in rows if not terms.refusal}


@contextmanager
def guessing_quietly() -> Iterator[None]:
    """For work that is about an equation as a whole, and hands out none of its states."""
    with warnings.catch_warnings(action="ignore", category=GuessWarning):
        yield


def is_mixture(fluid: Fluid) -> bool:
    """Whether it is a true mixture, and not one equation."""
    return not isinstance(fluid.definition, FluidDefinition)


def require_one_equation(fluid: Fluid, task: str) -> Fluid:
    if is_mixture(fluid):
        names = ", ".join(component.name for component in fluid.components)
        raise TaudeltaError(
            f"{task} is for a single equation, and {fluid.name} is a blend; "
            f"give one of its components ({names})"
        )
    return fluid
