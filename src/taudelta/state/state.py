"""A state of a fluid, or an array of them."""

import math
from collections.abc import Iterable
from itertools import chain
from typing import Any

import numpy as np

from taudelta.equilibrium import layout
from taudelta.equilibrium.layout import Status
from taudelta.errors import StateError
from taudelta.kernel import layout as kernel
from taudelta.numerics import derivatives, reasons
from taudelta.numerics.interface import Numerics, Solution
from taudelta.numerics.query import Query
from taudelta.numerics.uncertainty import stated_percent
from taudelta.state.guesses import guarded, has_energy, warn_of_guess
from taudelta.state.parts import IdealGas, Residual
from taudelta.state.plant import beyond_edge, common_value, saturated
from taudelta.state.values import Properties, Values, finished, lazy, plain

_USUAL = ("T", "p", "rho", "Q", "Z", "u", "h", "s", "g", "a", "cv", "cp", "w", "phase")


def _row(name: str, doc: str) -> Any:
    index = layout.RESULT_ROWS.index(name)
    return property(lambda self: self._rows[index], doc=doc)


class State(Properties):
    """What `Fluid.state` returns: immutable, in SI, per kilogram unless a name ends in _molar.

    Properties are floats for a single state, and read-only arrays otherwise. A_ij stands for
    `alphar(i, j)`.
    """

    __slots__ = ("_fluid", "_query", "_rows")

    def __init__(
        self, fluid: Any, numerics: Numerics, rows: Any, codes: Any, query: Query | None = None
    ) -> None:
        """Private. The query is kept only where it is needed to explain failures."""
        self._fluid = fluid
        self._numerics = numerics
        self._rows = rows
        self._codes = codes
        self._query = query
        self._cache = {}

    T = _row("T", "Temperature, in K.")
    p = _row("p", "Pressure, rho R T (1 + A_01), in Pa.")
    rho = _row("rho", "Density, in kg/m³.")
    Q = _row("Q", "Vapor fraction by mass; NaN in a single phase.")
    h = _row("h", "Enthalpy, u + p/rho, in J/kg.")
    s = _row("s", "Entropy, -(da/dT) at constant rho, in J/(kg K).")

    @property
    def fluid(self) -> Any:
        """The `Fluid` that this is a state of."""
        return self._fluid

    @property
    def shape(self) -> tuple[int, ...]:
        """() for a single state."""
        return () if type(self._codes) is int else self._codes.shape

    @property
    def rho_molar(self) -> Values:
        """Density, in mol/m³."""
        return finished(self.rho / self._numerics.molar_mass)

    @property
    def _solution(self) -> Solution:
        return Solution(self._rows, self._codes)

    @lazy
    def Q_molar(self) -> Values:
        """Vapor fraction by mole; NaN in a single phase."""
        return self._numerics.molar_quality(self._solution)

    def _for_each_point(self, fractions: Values) -> Values:
        return fractions + 0 * np.asarray(self.T)[..., None]

    @lazy
    def mole_fractions(self) -> Values:
        """Of the fluid's `components`, along the last axis."""
        return self._for_each_point(self._numerics.mole_fractions)

    @lazy
    def mass_fractions(self) -> Values:
        """Of the fluid's `components`, along the last axis."""
        return self._for_each_point(self._numerics.mass_fractions)

    @lazy
    def fugacities(self) -> Values:
        """x_i rho R T exp(d(n alpha^r)/dn_i), in Pa, along the last axis."""
        return self._numerics.fugacities(self._solution)

    @lazy
    def v(self) -> Values:
        """Specific volume, 1/rho, in m³/kg."""
        return np.divide(1, self.rho)

    @property
    def _pv(self) -> Values:
        rho = self.rho
        if type(rho) is float and rho:
            return self.p / rho
        ideal = np.array(self._numerics.bare_equation.R * self.T)
        return finished(np.divide(self.p, rho, out=ideal, where=rho != 0))

    @plain
    def Z(self) -> Values:
        """Compressibility factor, p / (rho R T)."""
        return self._pv / (self._numerics.bare_equation.R * self.T)

    @plain
    def u(self) -> Values:
        """Internal energy, a + T s, in J/kg."""
        return self.h - self._pv

    @plain
    def g(self) -> Values:
        """Gibbs energy, h - T s, in J/kg."""
        return self.h - self.T * self.s

    @plain
    def a(self) -> Values:
        """Helmholtz energy, R T alpha, in J/kg."""
        return self.u - self.T * self.s

    def _homogeneous_density(self) -> Any:
        """The density, but NaN for 0 < Q < 1, where derivatives of alpha mean nothing."""
        Q = self.Q
        if type(Q) is float:
            return math.nan if 0 < Q < 1 else self.rho
        wet = (Q > 0) & (Q < 1)
        return np.where(wet, np.nan, self.rho) if wet.any() else self.rho

    def _evaluated(self, task: int) -> Any:
        """The outputs of one of the kernel's tasks at this state."""
        if task not in self._cache:
            equation = self._numerics.bare_equation
            if task == kernel.CV_CP_W:
                x, y = self.T, self._homogeneous_density()
            elif task == kernel.IDEAL_FOURTH:
                x, y = self.tau, self.delta
            else:
                x, y = self.tau, self._homogeneous_density() / equation.rho_reducing
            one = type(x) is float
            self._cache[task] = (
                equation.evaluate_one(task, x, y)
                if one
                else finished(equation.evaluate(task, x, y))
            )
        return self._cache[task]

    @property
    def cv(self) -> Values:
        """Isochoric heat capacity, du/dT at constant rho, in J/(kg K). NaN for 0 < Q < 1."""
        return self._evaluated(kernel.CV_CP_W)[0]

    @property
    def cp(self) -> Values:
        """Isobaric heat capacity, dh/dT at constant p, in J/(kg K). NaN for 0 < Q < 1."""
        return self._evaluated(kernel.CV_CP_W)[1]

    @property
    def w(self) -> Values:
        """Speed of sound, sqrt(dp/drho at constant s), in m/s. NaN for 0 < Q < 1."""
        return self._evaluated(kernel.CV_CP_W)[2]

    @lazy
    def tau(self) -> Values:
        """T_reducing / T."""
        return np.divide(self._numerics.bare_equation.T_reducing, self.T)

    @lazy
    def delta(self) -> Values:
        """rho / rho_reducing."""
        return self.rho / self._numerics.bare_equation.rho_reducing

    def alphar(self, i: int = 0, j: int = 0) -> Values:
        """tau^i delta^j d^(i+j) alpha^r / (dtau^i ddelta^j), for i + j <= 4. NaN for 0 < Q < 1."""
        index = _index_of_order(i, j)
        return self._evaluated(kernel.RESIDUAL_SECOND if i + j <= 2 else kernel.RESIDUAL_FOURTH)[
            index
        ]

    def alpha0(self, i: int = 0, j: int = 0) -> Values:
        """tau^i delta^j d^(i+j) alpha^0 / (dtau^i ddelta^j), for i + j <= 4."""
        _index_of_order(i, j)
        if j:  # Only ln(delta) depends on the density.
            return finished(0 * self.T + (0 if i else (-1) ** (j - 1) * math.factorial(j - 1)))
        value = self._evaluated(kernel.IDEAL_FOURTH)[i]
        if i > 1:
            return value
        a1, a2 = self._numerics.constants
        with np.errstate(all="ignore"):
            log_delta = self._numerics.bare_equation.log_delta * np.log(self.delta)
            return finished(value + a2 * self.tau + (0 if i else a1 + log_delta))

    @lazy
    def ideal_gas(self) -> IdealGas:
        """The ideal gas at this T and rho: p, Z, u, h, s, g, a, cv, cp, w and their molar forms."""
        return IdealGas(
            self[...], self._numerics
        )  # A copy, so that the state holds no reference to itself.

    @lazy
    def residual(self) -> Residual:
        """This state less its `ideal_gas`: p, Z, u, h, s, g, a, cv, cp and their molar forms."""
        return Residual(self[...], self._numerics)

    @property
    def _stiffness(self) -> Any:
        """(dp/drho) / (R T), which rounding must not make negative at the critical point."""
        value = 1 + 2 * self.alphar(0, 1) + self.alphar(0, 2)
        return np.where((value < 0) & (value > -kernel.STIFFNESS_NOISE), 0.0, value)

    @property
    def _heating(self) -> Any:
        """(dp/dT) / (rho R)."""
        return np.asarray(1 + self.alphar(0, 1) - self.alphar(1, 1))

    @lazy
    def joule_thomson(self) -> Values:
        """Joule-Thomson coefficient, dT/dp at constant h, in K/Pa."""
        return self.derivative("T", "p", "h")

    @lazy
    def isothermal_compressibility(self) -> Values:
        """(drho/dp at constant T) / rho, in 1/Pa."""
        R = self._fluid.gas_constant
        return 1 / (self._stiffness * self.rho_molar * R * self.T)

    @lazy
    def isobaric_expansivity(self) -> Values:
        """-(drho/dT at constant p) / rho, in 1/K."""
        return self._heating / (self._stiffness * self.T)

    @lazy
    def phase_identification_parameter(self) -> Values:
        """2 - rho (p_rhoT / p_T - p_rhorho / p_rho): above 1 in a liquid, below 1 in a gas."""
        A = self.alphar
        cross = 1 + 2 * A(0, 1) + A(0, 2) - 2 * A(1, 1) - A(1, 2)
        curvature = 2 * A(0, 1) + 4 * A(0, 2) + A(0, 3)
        return 2 - cross / self._heating + curvature / self._stiffness

    @lazy
    def n_eff(self) -> Values:
        """Effective inverse-power exponent, -3 (A_01 - A_11) / A_20."""
        # In a vacuum the ratio is 0/0; at a vanishing density it is its limit.
        rho = np.maximum(self._homogeneous_density(), 1e-30)
        dilute = self._numerics.bare_equation
        outputs = dilute.evaluate(kernel.RESIDUAL_SECOND, self.tau, rho / dilute.rho_reducing)
        A = dict(zip(kernel.SECOND_ORDER, outputs, strict=True))
        return -3 * (A[0, 1] - A[1, 1]) / A[2, 0]

    @lazy
    def c_sat(self) -> Values:
        """Heat capacity along saturation, T ds/dT at constant Q, in J/(kg K). Else NaN."""
        return self.T * self.saturation_derivative("s", "T")

    @lazy
    def c_sat_molar(self) -> Values:
        """`c_sat` per mole, in J/(mol K)."""
        return self.c_sat * self._numerics.molar_mass

    @lazy
    def surface_tension(self) -> Values:
        """Surface tension at this temperature, in N/m; NaN in a single phase."""
        return self._numerics.surface_tension(self.T) + 0 * self.Q

    def _edge(self, held: str, Q: float) -> Solution:
        if (held, Q) not in self._cache:
            self._cache[held, Q] = saturated(self._numerics, held, getattr(self, held), Q)
        return self._cache[held, Q]

    @lazy
    def T_bubble(self) -> Values:
        """The temperature at which the liquid starts to boil at this p, in K; else NaN."""
        return self._edge("p", 0.0).row("T")

    @lazy
    def T_dew(self) -> Values:
        """The temperature at which the vapor starts to condense at this p, in K; else NaN."""
        return self._edge("p", 1.0).row("T")

    @lazy
    def T_sat(self) -> Values:
        """The saturation temperature at this p, in K; else NaN. A glide is an error."""
        return common_value(self._numerics, "T", self.T_bubble, self.T_dew)

    @lazy
    def p_sat(self) -> Values:
        """The saturation pressure at this T, in Pa; else NaN. A glide is an error."""
        return common_value(self._numerics, "p", *(self._edge("T", Q).row("p") for Q in (0.0, 1.0)))

    @lazy
    def superheat(self) -> Values:
        """T - T_dew of a vapor, in K; NaN in a liquid, in a wet state and above saturation."""
        return beyond_edge(self._numerics, self._solution, self.T_dew, 1.0)

    @lazy
    def subcooling(self) -> Values:
        """T_bubble - T of a liquid, in K; NaN in a vapor, in a wet state and above saturation."""
        return beyond_edge(self._numerics, self._solution, self.T_bubble, 0.0)

    @lazy
    def latent_heat(self) -> Values:
        """h of the dew point less h of the bubble point at this p, in J/kg; else NaN."""
        return self._edge("p", 1.0).row("h") - self._edge("p", 0.0).row("h")

    @lazy
    def latent_heat_molar(self) -> Values:
        """`latent_heat` per mole, in J/mol."""
        return self.latent_heat * self._numerics.molar_mass

    def _transported(self, index: int) -> Values:
        numerics, cache = self._numerics, self._cache
        transport = numerics.transport
        T, p, rho = self._rows[0], self._rows[1], self._homogeneous_density() / numerics.molar_mass
        if (both := cache.get("transport")) is None:
            both = cache["transport"] = transport.evaluate(T, rho, numerics.transport_inputs)
        transport.vet(index, value := both[index], T, p, rho)
        return value

    @property
    def viscosity(self) -> Values:
        """Dynamic viscosity, in Pa s. NaN for 0 < Q < 1."""
        return self._transported(0)

    @property
    def conductivity(self) -> Values:
        """Thermal conductivity, in W/(m K). NaN for 0 < Q < 1."""
        return self._transported(1)

    @property
    def kinematic_viscosity(self) -> Values:
        """viscosity / rho, in m²/s."""
        return finished(self._transported(0) * self.v)

    @property
    def thermal_diffusivity(self) -> Values:
        """conductivity / (rho cp), in m²/s."""
        return finished(self._transported(1) * self.v / self.cp)

    @property
    def prandtl(self) -> Values:
        """Prandtl number, viscosity cp / conductivity."""
        return finished(self._transported(0) * self.cp / self._transported(1))

    def uncertainty(self, name: str) -> Values:
        """The expanded (k = 2) uncertainty of "rho", "p_sat", "cp", "cv", "w" or "cp0", in %.

        It is what the fluid's file states for this region, and NaN where that states none.
        """
        return finished(stated_percent(self._numerics, self._rows, name))

    def derivative(self, of: str, wrt: str, constant: str) -> Values:
        """d(of)/d(wrt) at `constant`: derivative("h", "T", "p") is cp. NaN for 0 < Q < 1."""
        T, _, rho, Q = self._rows[:4]
        is_plain = type(T) is float and type(of) is type(wrt) is type(constant) is str
        is_plain = is_plain and rho > 1e-30 and not 0 < Q < 1
        if is_plain and (plan := derivatives.derivative_plan(self._numerics, (of, wrt, constant))):
            return plan[0](T, rho)[0] * plan[1] * rho ** plan[2]
        return self._derivative(of, [(wrt, constant)])

    def second_derivative(
        self, of: str, wrt: str, constant: str, wrt2: str, constant2: str
    ) -> Values:
        """The derivative of `derivative(of, wrt, constant)` by `wrt2` at `constant2`."""
        return self._derivative(of, [(wrt, constant), (wrt2, constant2)])

    def _derivative(self, of: str, steps: list[tuple[str, str]]) -> Values:
        rho = self._homogeneous_density()
        return finished(derivatives.derivative(self._numerics, self.T, rho, of, steps))

    def saturation_derivative(self, of: str, wrt: str) -> Values:
        """d(of)/d(wrt) at constant Q: ("p", "T") is the vapor pressure's slope. Else NaN."""
        return finished(derivatives.saturation_derivative(self._numerics, self._solution, of, wrt))

    def _coexisting(self, Q: float) -> "State":
        if not self.shape and self.status == Status.OK and self.Q != self.Q:
            raise StateError(
                f"this state is a single phase ({self.phase}); only a two-phase state has .liquid "
                "and .vapor, so ask the fluid for a state with Q=0 or Q=1"
            )
        numerics, found = self._numerics.coexisting(self._solution, Q)
        query = Query({"T": self.T + 0 * self.Q, "Q": Q}, axes=self._axes)
        return state_of(self._fluid, numerics, found, query)

    @lazy
    def liquid(self) -> "State":
        """The saturated liquid of a two-phase state. In an array, NaN at other points."""
        return self._coexisting(0.0)

    @lazy
    def vapor(self) -> "State":
        """The saturated vapor of a two-phase state. In an array, NaN at other points."""
        return self._coexisting(1.0)

    @plain
    def phase(self) -> Any:
        """liquid, gas, two_phase (Q = 0 and 1 too), supercritical (T and p above critical),
        supercritical_gas (T only), supercritical_liquid (p only), critical_point; "" for a failure.
        """
        numerics = self._numerics
        return (numerics.phase_name if type(self._codes) is int else numerics.phase_of)(self._rows)

    @lazy
    def status(self) -> Any:
        """`Status.OK` (0) or why there is no state; in an array, the codes of `Status`."""
        codes = self._codes & layout.STATUS_BITS
        return codes if self.shape else Status(codes)

    @lazy
    def in_range(self) -> Any:
        """Whether the state was found, and lies inside the equation's stated limits."""
        return self._codes == layout.OK

    @lazy
    def reasons(self) -> Any:
        """Why there is no state, in words; "" where there is one."""
        texts = np.full(self.shape, "", dtype=object)
        if self._query:
            for index in map(tuple, np.argwhere(self.status)):
                status = np.asarray(self.status)[index]
                texts[index] = reasons.reason(
                    self._numerics, self._query.at(index, self.shape), status
                )
        return texts

    def to_dict(self, names: Iterable[str] | None = None) -> dict[str, Values]:
        """Properties by name, ready for pandas.DataFrame; by default the usual ones and `phase`."""
        wanted = _USUAL if names is None else [names] if isinstance(names, str) else list(names)
        for name in wanted:
            if name.startswith("_") or not isinstance(getattr(State, name, None), property | lazy):
                raise StateError(
                    f"a state has no property {name!r}; it has {', '.join(_USUAL)}, ..."
                )
        return {name: getattr(self, name) for name in wanted}

    def to_frame(self, names: Iterable[str] | None = None) -> Any:
        """As `to_dict`, but a pandas DataFrame, with the index of any Series among the inputs."""
        from taudelta.state.frames import frame_of

        return frame_of(self, self.to_dict(names), self._axes)

    @property
    def _axes(self) -> Any:
        return self._cache.get("axes")

    def _labelled(self, axes: Any) -> "State":
        self._cache["axes"] = axes
        return self

    def __getitem__(self, index: Any) -> "State":
        """The states that a numpy index selects."""
        if not self.shape and index is not ...:
            raise TypeError("a single state cannot be indexed")
        rows = [finished(np.asarray(row)[index]) for row in self._rows]
        query = self._query and self._query.at(index, self.shape)
        codes = finished(np.asarray(self._codes)[index])
        part = type(self)(self._fluid, self._numerics.at(index), rows, codes, query)
        if self._axes and len(self.shape) == len(part.shape) == 1:
            return part._labelled([self._axes[0][np.arange(len(self))[index]]])
        return part

    def __len__(self) -> int:
        if not self.shape:
            raise TypeError("a single state has no length")
        return self.shape[0]

    def __bool__(self) -> bool:
        return True

    def __reduce__(self) -> tuple[Any, ...]:
        owners = type(self), self._fluid, self._numerics
        return _restore, (*owners, list(self._rows), self._codes, self._query, self._axes)

    def _display(self) -> Any:
        from taudelta.state.frames import display_of

        kind = f": array of shape {self.shape}" * bool(self.shape)
        return display_of(self, f"State of {self._fluid.name}{kind}", self._axes)

    def _repr_html_(self) -> str:
        return self._display().html()

    def __repr__(self) -> str:
        if self.shape:
            title, _, table = self._display().text().partition("\n")
            return f"<{title}>\n{table}"
        if self.status:
            return f"<State of {self._fluid.name}: none, {self.status.name}>"
        quality = f", Q={self.Q:.6g}" if self.Q == self.Q else ""
        values = f"T={self.T:.7g} K, p={self.p:.7g} Pa, rho={self.rho:.7g} kg/m³{quality}"
        return f"<State of {self._fluid.name}: {values}, {self.phase}>"


class HomogeneousState(State):
    """The bare equation. A derived zero of h and s needs saturation, so it is added when read."""

    __slots__ = ()

    @lazy
    def h(self) -> Values:
        return State.h.fget(self) + self._numerics.shifts[0]

    @lazy
    def s(self) -> Values:
        return State.s.fget(self) + self._numerics.shifts[1]


class GuardedState(State):
    """Of a fluid that has guesses. Other fluids do not pay for the test."""

    __slots__ = ()

    rho, cp, cv, w, p_sat = (
        guarded(getattr(State, name), name) for name in ("rho", "cp", "cv", "w", "p_sat")
    )
    p = guarded(State.p, "p_sat", if_saturated=True)
    h, s = guarded(State.h, "cp0"), guarded(State.s, "cp0")

    def alpha0(self, i: int = 0, j: int = 0) -> Values:
        if not j:
            warn_of_guess(self._numerics, self._rows, "cp0")
        return super().alpha0(i, j)

    def derivative(self, of: str, wrt: str, constant: str) -> Values:
        return self._derivative(of, [(wrt, constant)])

    def _derivative(self, of: str, steps: list[tuple[str, str]]) -> Values:
        value, names = super()._derivative(of, steps), [of, *chain(*steps)]
        warn_of_guess(self._numerics, self._rows, "cp" if has_energy(names) else "rho")
        return value

    def saturation_derivative(self, of: str, wrt: str) -> Values:
        warn_of_guess(self._numerics, self._rows, "cp" if has_energy((of, wrt)) else "p_sat")
        return super().saturation_derivative(of, wrt)


def state_type(numerics: Numerics) -> type[State]:
    return GuardedState if numerics.guesses else State


def state_of(fluid: Any, numerics: Numerics, found: Solution, query: Query) -> State:
    """The state of a query's solution."""
    (rows, codes, summary), kind = found, state_type(numerics)
    if type(codes) is int:
        return kind(fluid, numerics, rows, codes, query if found.status else None)
    kept = query.at(..., codes.shape) if summary & layout.STATUS_BITS else None
    state = kind(fluid, numerics, list(finished(rows)), finished(codes), kept)
    return state._labelled(query.axes)


def _restore(
    kind: type[State],
    fluid: Any,
    numerics: Numerics,
    rows: list[Any],
    codes: Any,
    query: Any,
    axes: Any = None,
) -> State:
    state = kind(fluid, numerics, [finished(row) for row in rows], finished(codes), query)
    return state._labelled(axes)


def _index_of_order(i: int, j: int) -> int:
    if (i, j) not in kernel.FOURTH_ORDER:
        raise StateError(f"the orders must be whole numbers with i + j <= 4, not {i} and {j}")
    return kernel.FOURTH_ORDER.index((i, j))
