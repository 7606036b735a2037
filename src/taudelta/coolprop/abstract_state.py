"""AbstractState: CoolProp's object that is updated from one state to the next."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from typing import Any, NoReturn, Self

from taudelta.coolprop import many, mixtures, outputs, two_phase
from taudelta.coolprop.constants import PAIR_PARAMETERS, input_pairs, parameters, phases
from taudelta.coolprop.fluids import (
    FluidSource,
    Substance,
    open_components,
    substance_for,
    substance_of,
)
from taudelta.coolprop.information import fluid_text, saturation_ancillary
from taudelta.coolprop.keys import KEYS, STATE_NAMES, get_parameter_index, key_of
from taudelta.coolprop.original import is_foreign, original, refuse
from taudelta.coolprop.outputs import differentiable
from taudelta.coolprop.props import numbers, trivial_output
from taudelta.coolprop.solving import Pair
from taudelta.coolprop.structures import CriticalState, SimpleState
from taudelta.coolprop.trivial import TRIVIAL
from taudelta.equilibrium import layout
from taudelta.errors import StateError, TaudeltaError
from taudelta.fluid import Fluid, is_mixture, numerics_of
from taudelta.numerics.derivatives import derivative_plan, two_phase_derivative
from taudelta.numerics.interface import Solution
from taudelta.numerics.query import SCALARS
from taudelta.state.state import State, state_type

_NO_ROWS = (math.nan,) * 6
_TWO_PHASE = phases.iphase_twophase


class AbstractState:
    """AbstractState("HEOS", fluid): call `update`, then read. Not to be shared between threads.

    It also has a method for each output, named as in CoolProp: T(), hmass(), p_critical(), ...
    """

    def __new__(cls, *arguments: Any, **options: Any) -> Self:
        # Subclasses written for CoolProp do not call __init__, because there it does nothing.
        is_named = len(arguments) >= 2 and isinstance(arguments[0], str)
        self = super().__new__(cls)
        if is_named:
            self.__set_up(*arguments[:2])
        return self

    def __init__(self, backend: str, fluid: FluidSource) -> None:
        self.__set_up(backend, fluid)

    def __set_up(self, backend: str, fluid: FluidSource) -> None:
        if is_foreign(fluid, backend):
            self.__hand_over(
                original(f"the back end {backend!r:.60}").AbstractState(backend, fluid)
            )
            return
        self.__given: dict[int, float] = {}
        self.__imposed = phases.iphase_not_imposed
        unmixed = open_components(fluid)
        # Until the fractions are set, equal ones stand in; a missing pair is refused now.
        equal = (1 / max(len(unmixed), 1),) * len(unmixed)
        given = (
            mixtures.mixed(unmixed, equal, "mole", mixtures.global_settings()) if unmixed else fluid
        )
        self.__adopt(substance_of(given), not unmixed)
        self.__settings = mixtures.settings_of(self.__mixed.fluid)

    def __hand_over(self, real: Any) -> None:
        """The real state's methods hide this class's, but not those of a subclass."""
        own = {
            name
            for kind in type(self).__mro__
            if not issubclass(AbstractState, kind)
            for name in vars(kind)
        }
        names = [name for name in dir(real) if not name.startswith("_")]
        vars(self).update({name: getattr(real, name) for name in names if name not in own})

    def __adopt(self, substance: Substance, is_set: bool = True) -> None:
        self.__mixed, self.__is_set = substance, is_set
        self._rows: Any = _NO_ROWS
        self._is_sure = is_set and not substance.numerics.guesses  # Only a `State` warns of them.
        self.__state: State | None = None
        self.__impose(self.__imposed)

    @property
    def __substance(self) -> Substance:
        if not self.__is_set:
            raise StateError("the mole fractions must be set first; call set_mole_fractions")
        return self.__mixed

    def __impose(self, phase: int) -> None:
        prepared = self.__mixed.prepared if self.__is_set else {}
        self.__imposed = phase
        self.__pairs: dict[int, Pair] = prepared.setdefault(("pairs", phase), {})
        self.__shortcuts: dict[Any, Any] = prepared.setdefault("shortcuts", {})

    def __getstate__(self) -> dict[str, Any]:
        caches: dict[str, Any] = {"_AbstractState__pairs": {}, "_AbstractState__shortcuts": {}}
        return {**vars(self), **caches, "_rows": tuple(self._rows)}

    def update(self, input_pair: int, value1: float, value2: float) -> None:
        """Move to a state. The values follow the constant's name: h, then p for HmassP_INPUTS."""
        # After an error, nothing of the previous state may be read.
        self._rows, self.__state = _NO_ROWS, None
        pair = self.__pairs.get(input_pair)
        if pair and type(value1) in SCALARS and type(value2) in SCALARS:
            rows = pair.direct(value1, value2)
            if type(rows) is tuple or (rows := pair.extrapolated(rows, value1, value2)):
                self._rows = rows
                return
        pair = pair or self.__pair(input_pair)
        values = list(map(_single, pair.names, (value1, value2)))
        self.__given = dict(zip(PAIR_PARAMETERS[input_pair], values, strict=True))
        solution = pair.solve(*values)
        self.__state = solution.first_state()
        self._rows = solution.rows[:, 0].tolist()

    def update_nogil(self, input_pair: int, value1: float, value2: float) -> None:
        self.update(input_pair, value1, value2)

    def update_QT_pure_superanc(self, Q: float, T: float) -> None:
        self.update(input_pairs.QT_INPUTS, Q, T)

    def update_with_guesses(self, input_pair: int, a: float, b: float, guesses: Any) -> None:
        """Of several states, or of the two branches at T and p, the one nearest the guesses."""
        self.clear()
        pair = self.__pairs.get(input_pair) or self.__pair(input_pair)
        if found := pair.nearest(_single(pair.names[0], a), _single(pair.names[1], b), guesses):
            self.__state, self._rows = found.first_state(), found.rows[:, 0].tolist()
        else:
            self.update(input_pair, a, b)

    def fast_evaluate(
        self,
        input_pair: int,
        val1: Any,
        val2: Any,
        outputs: Any,
        out: Any,
        status: Any,
        imposed_phase: int = phases.iphase_not_imposed,
    ) -> None:
        """Many states at once, into `out` and `status`. The object's own state stays."""
        many.fast_evaluate(
            self.__substance, input_pair, val1, val2, outputs, out, status, imposed_phase
        )

    def __pair(self, input_pair: int) -> Pair:
        if input_pair not in PAIR_PARAMETERS:
            raise StateError(f"{input_pair!r:.60} is not an input pair; use one such as PT_INPUTS")
        first, second = PAIR_PARAMETERS[input_pair]
        self.__pairs[input_pair] = Pair(self.__substance, first, second, self.__imposed)
        return self.__pairs[input_pair]

    def clear(self) -> None:
        """Forget the state."""
        self._rows, self.__state, self.__given = _NO_ROWS, None, {}

    def specify_phase(self, phase: int) -> None:
        """Impose a phase, such as iphase_liquid, on later updates."""
        if phase not in list(phases):
            raise StateError(f"{phase!r:.60} is not a phase; use a constant such as iphase_gas")
        self.__impose(phase)

    def unspecify_phase(self) -> None:
        self.__impose(phases.iphase_not_imposed)

    def __current(self) -> State:
        if self.__state is None:
            if math.isnan(self._rows[0]):
                raise StateError("there is no state: update was not called yet, or it failed")
            self.__state = self.__substance.state(self._rows)
        return self.__state

    def keyed_output(self, parameter: int) -> float:
        """The output that a constant such as iHmass names."""
        if shortcut := self.__shortcuts.get(parameter):
            value = shortcut(self._rows)
            if value - value == 0:  # It is finite.
                return value
        if parameter in TRIVIAL:
            return trivial_output(self.__substance, parameter)
        if self._rows is _NO_ROWS and parameter in (*self.__given, parameters.iPhase):
            return self.__given.get(parameter, float(phases.iphase_unknown))
        read = outputs.reader_of(parameter)
        if parameter not in self.__shortcuts:
            self.__shortcuts[parameter] = outputs.shortcut(parameter, self.__substance.fluid)
        return self._read(key_of(parameter), read)

    def _read(self, key: str, read: outputs.Reader) -> float:
        return outputs.number(key, read, self.__current())

    def trivial_keyed_output(self, parameter: int) -> float:
        """An output that needs no state, such as iT_critical."""
        if parameter not in TRIVIAL:
            raise StateError(f"{key_of(parameter)} depends on the state; call keyed_output")
        return trivial_output(self.__substance, parameter)

    def saturated_liquid_keyed_output(self, parameter: int) -> float:
        read = outputs.reader_of(parameter)
        return outputs.number(key_of(parameter), read, self.__current().liquid)

    def saturated_vapor_keyed_output(self, parameter: int) -> float:
        read = outputs.reader_of(parameter)
        return outputs.number(key_of(parameter), read, self.__current().vapor)

    def phase(self) -> Any:
        """A constant such as iphase_gas; iphase_unknown if there is no state."""
        rows = self._rows
        if rows[3] == rows[3]:
            return _TWO_PHASE
        return self.__mixed.phase(rows) if rows[0] == rows[0] else phases.iphase_unknown

    @property
    def __kind(self) -> type[State]:
        return state_type(self.__substance.numerics)

    def __derivative(self, name: str, method: Callable[..., Any], *keys: int) -> float:
        names = [differentiable(key) for key in keys]
        return self._read(name, lambda state: method(state, *names))

    def first_partial_deriv(self, of: int, wrt: int, constant: int) -> float:
        plan, rows = self.__shortcuts.get((of, wrt, constant)), self._rows
        if plan and (rho := rows[2]) > 1e-30 and not 0 < rows[3] < 1:
            function, factor, power = plan
            value = function(rows[0], rho)[0] * (factor * rho**power if power else factor)
            if value - value == 0:
                return value
        names: Any = tuple(map(differentiable, (of, wrt, constant)))
        if self._is_sure:
            self.__shortcuts[of, wrt, constant] = derivative_plan(self.__substance.numerics, names)
        return self.__derivative("first_partial_deriv", self.__kind.derivative, of, wrt, constant)

    def second_partial_deriv(
        self, of: int, wrt: int, constant: int, wrt2: int, constant2: int
    ) -> float:
        keys = (of, wrt, constant, wrt2, constant2)
        return self.__derivative("second_partial_deriv", self.__kind.second_derivative, *keys)

    def first_saturation_deriv(self, of: int, wrt: int) -> float:
        return self.__derivative(
            "first_saturation_deriv", self.__kind.saturation_derivative, of, wrt
        )

    def first_two_phase_deriv(self, of: int, wrt: int, constant: int) -> float:
        def method(state: State, *names: str) -> Any:
            return two_phase_derivative(numerics_of(state.fluid), Solution(self._rows, 0), *names)

        return self.__derivative("first_two_phase_deriv", method, of, wrt, constant)

    def second_saturation_deriv(self, of: int, wrt: int, wrt2: int) -> float:
        method = two_phase.second_saturation_derivative
        return self.__derivative("second_saturation_deriv", method, of, wrt, wrt2)

    def second_two_phase_deriv(
        self, of: int, wrt: int, constant: int, wrt2: int, constant2: int
    ) -> float:
        """As `second_partial_deriv`, of the density by h and by p."""
        method, keys = two_phase.second_two_phase_derivative, (of, wrt, constant, wrt2, constant2)
        return self.__derivative("second_two_phase_deriv", method, *keys)

    def first_two_phase_deriv_splined(
        self, of: int, wrt: int, constant: int, x_end: float
    ) -> float:
        method = partial(two_phase.splined_density, x_end=x_end)
        return self.__derivative("first_two_phase_deriv_splined", method, of, wrt, constant)

    def saturation_ancillary(self, wanted: int, Q: int, given: int, value: float) -> float:
        return saturation_ancillary(self.__substance.fluid, key_of(wanted), Q, key_of(given), value)

    def get_state(self, name: str) -> SimpleState:
        """ "reducing", "critical", "triple_liquid" or "triple_vapor"."""
        if name in ("triple_liquid", "triple_vapor"):
            fluid = self.__substance.fluid
            state = fluid.state(T=fluid.limits.T_min, Q=float(name == "triple_vapor"))
            return SimpleState(state.T, state.p, state.rho_molar)
        keys = (get_parameter_index(f"{key}_{name}") for key in ("T", "p", "rhomolar"))
        return SimpleState(*map(self.trivial_keyed_output, keys))

    def get_reducing_state(self) -> SimpleState:
        return self.get_state("reducing")

    def true_critical_point(self) -> tuple[float, float]:
        point = self.__substance.fluid.critical
        return point.T, point.rho_molar

    def get_fluid_constant(self, component: int, parameter: int) -> float:
        return AbstractState("HEOS", self.__component(component)).trivial_keyed_output(parameter)

    def __of_each(self, method: Callable[[int], float]) -> list[float]:
        return list(map(method, range(len(self.__mixed.fluid.components))))

    def fugacities(self) -> list[float]:
        return self.__of_each(self.fugacity)

    def fugacity_coefficients(self) -> list[float]:
        return self.__of_each(self.fugacity_coefficient)

    def chemical_potentials(self) -> list[float]:
        return self.__of_each(self.chemical_potential)

    def __component(self, index: int) -> Fluid:
        fluids = self.__mixed.fluid.components
        if index not in range(len(fluids)):
            raise TaudeltaError(
                f"there is no component {index!r:.20}; {self.name()} has only 0"
                + f" to {len(fluids) - 1}" * (len(fluids) > 1)
            )
        return fluids[index]

    def __one_phase(self) -> State:
        state = self.__current()
        return state.vapor if 0 < state.Q < 1 else state

    def fugacity(self, component: int) -> float:
        """In Pa."""
        self.__component(component)
        return float(self.__current().fugacities[component])

    def fugacity_coefficient(self, component: int) -> float:
        """f / (x p); in a two-phase state, that of the vapor."""
        fugacity, state = self.fugacity(component), self.__one_phase()
        return (
            fugacity / (share * state.p)
            if (share := float(state.mole_fractions[component])) and state.p
            else 1.0
        )

    def chemical_potential(self, component: int) -> float:
        """In J/mol."""
        fluid, state = self.__component(component), self.__one_phase()
        if not is_mixture(state.fluid):
            return self.keyed_output(parameters.iGmolar)
        concentration = float(state.mole_fractions[component]) * state.rho_molar
        if not concentration:
            return -math.inf
        RT = state.fluid.gas_constant * state.T
        ideal = fluid.homogeneous(T=state.T, rho_molar=concentration).ideal_gas.g_molar
        return ideal + RT * math.log(self.fugacity(component) / (concentration * RT))

    def has_melting_line(self) -> bool:
        return getattr(self.__mixed.fluid.definition, "melting_line", None) is not None

    def melting_line(self, wanted: int, given: int, value: float) -> float:
        """iT at iP, iP at iT, or an end of the line: iT_min, iT_max, iP_min or iP_max."""
        fluid = self.__substance.fluid
        first, *_, last = 2 * numerics_of(fluid).block("melting_line").segments
        ends = {
            parameters.iT_min: first.T_from,
            parameters.iT_max: last.T_to,
            parameters.iP_min: float(first(first.T_from)),
            parameters.iP_max: float(last(last.T_to)),
        }
        curves = {
            (parameters.iT, parameters.iP): fluid.melting_temperature,
            (parameters.iP, parameters.iT): fluid.melting_pressure,
        }
        if wanted in ends:
            return ends[wanted]
        if (wanted, given) not in curves:
            raise StateError("the melting line gives iT at iP, or iP at iT")
        if math.isnan(result := curves[wanted, given](value)):
            raise StateError(
                f"the melting line of {fluid.name} does not reach {key_of(given)} = {value:.10g}"
            )
        return result

    def name(self) -> str:
        return self.__mixed.fluid.name

    def fluid_names(self) -> list[str]:
        return [fluid.name for fluid in self.__mixed.fluid.components]

    def backend_name(self) -> str:
        return f"HelmholtzEOS{'Mixture' * is_mixture(self.__mixed.fluid)}Backend"

    def fluid_param_string(self, key: str) -> str:
        return fluid_text(self.__mixed.fluid, key)

    def __compose(self, fractions: Sequence[float], by: str, is_set: bool = True) -> None:
        fluid, shares = self.__mixed.fluid, tuple(map(float, fractions))
        if len(shares) != len(fluid.components):
            raise TaudeltaError(
                f"{fluid.name} has {len(fluid.components)} components, so it takes as many "
                f"fractions, not {len(shares)}"
            )
        if is_mixture(fluid) or shares != (1,):
            blend = mixtures.mixed(fluid.components, shares, by, self.__settings)
            if zero := getattr(fluid.definition, "reference_state", None):
                blend = blend.with_reference(zero)
            self.__adopt(substance_for(blend), is_set)

    def set_mole_fractions(self, fractions: Sequence[float]) -> None:
        self.__compose(fractions, "mole")

    def set_mass_fractions(self, fractions: Sequence[float]) -> None:
        self.__compose(fractions, "mass")

    def set_volu_fractions(self, fractions: Sequence[float]) -> None:
        """Only [1.0] is accepted."""
        if list(fractions) != [1]:
            refuse("fractions by volume", "its mixtures are given by mole or by mass")

    def get_mole_fractions(self) -> list[float]:
        return self.__mixed.fluid.mole_fractions.tolist() if self.__is_set else []

    def get_mass_fractions(self) -> list[float]:
        return self.__mixed.fluid.mass_fractions.tolist() if self.__is_set else []

    def mole_fractions_liquid(self) -> list[float]:
        return self.__current().liquid.mole_fractions.tolist()

    def mole_fractions_vapor(self) -> list[float]:
        return self.__current().vapor.mole_fractions.tolist()

    mole_fractions_liquid_double = mole_fractions_liquid
    mole_fractions_vapor_double = mole_fractions_vapor

    def build_phase_envelope(self, level: str = "") -> None:
        """The envelope is always there; this only raises if it does not close."""
        self.__substance.fluid.envelope  # noqa: B018

    def get_phase_envelope_data(self) -> Any:
        return mixtures.envelope_data(self.__substance.fluid)

    def all_critical_points(self) -> list[Any]:
        """The one at which the envelope closes."""
        point = self.__substance.fluid.critical
        return [CriticalState(point.T, point.p, point.rho_molar, stable=True)]

    def get_binary_interaction_double(self, i: int, j: int, key: str) -> float:
        """ "betaT", "gammaT", "betaV", "gammaV" or "Fij" of two components, in this order."""
        return mixtures.parameter(self.__component(i), self.__component(j), key, self.__settings)

    def set_binary_interaction_double(self, i: int, j: int, key: str, value: float) -> None:
        fluids = self.__component(i), self.__component(j)
        self.__set_pair(mixtures.with_parameter(*fluids, key, value, self.__settings))

    def apply_simple_mixing_rule(self, i: int, j: int, rule: str) -> None:
        self.__set_pair(mixtures.with_rule(self.__component(i), self.__component(j), rule))

    def __set_pair(self, setting: Any) -> None:
        self.__settings = mixtures.with_setting(self.__settings, setting)
        self.__compose(self.__mixed.fluid.mole_fractions, "mole", self.__is_set)


def _single(name: str, value: Any) -> float:
    found = numbers(name, value)
    if isinstance(found, float):
        return found
    if found.size != 1:
        raise TypeError("update takes single values; for many, use PropsSI or Fluid.state")
    return found.item()


def _output_method(parameter: int) -> Callable[[AbstractState], float]:
    if STATE_NAMES.get(parameter) not in layout.RESULT_ROWS:
        return lambda self: self.keyed_output(parameter)
    row = layout.RESULT_ROWS.index(STATE_NAMES[parameter])

    def read_row(self: AbstractState) -> float:
        value = self._rows[row]
        return value if value - value == 0 and self._is_sure else self.keyed_output(parameter)

    return read_row


def _reader_method(name: str, read: outputs.Reader) -> Callable[[AbstractState], float]:
    return lambda self: self._read(name, read)


def _fixed_method(answer: Any) -> Callable[[AbstractState], Any]:
    return lambda self: answer


def _refused_method(name: str, reason: str) -> Callable[..., NoReturn]:
    return lambda self, *arguments: refuse(name, reason)


def _alpha_method_name(part: str, i: int, j: int) -> str:
    """As in d3alphar_dDelta2_dTau."""
    steps = [f"_d{name}{n if n > 1 else ''}" for name, n in (("Delta", j), ("Tau", i)) if n]
    return f"d{i + j if i + j > 1 else ''}{part}{''.join(steps)}"


# A method is named as its key, or as that in lower case, or else stands here as method=key.
_OUTPUT_METHODS = """
    T p Q Qmass tau delta rhomass=Dmass rhomolar=Dmolar hmass hmolar smass smolar umass umolar
    gibbsmass=Gmass gibbsmolar=Gmolar helmholtzmass helmholtzmolar cpmass cpmolar cvmass cvmolar
    cp0mass cp0molar speed_sound=A compressibility_factor=Z PIP hmolar_residual smolar_residual
    gibbsmolar_residual=Gmolar_residual hmass_idealgas hmolar_idealgas smass_idealgas
    smolar_idealgas umass_idealgas umolar_idealgas isothermal_compressibility
    isobaric_expansion_coefficient fundamental_derivative_of_gas_dynamics surface_tension
    Bvirial Cvirial dBvirial_dT dCvirial_dT alphar alpha0 viscosity conductivity Prandtl
    molar_mass gas_constant acentric_factor=acentric dipole_moment T_critical p_critical
    rhomass_critical rhomolar_critical T_reducing rhomass_reducing rhomolar_reducing Ttriple
    p_triple Tmin Tmax pmax
"""
_FIXED_ANSWERS = {
    "using_mole_fractions": True, "using_mass_fractions": False, "using_volu_fractions": False,
    "available_in_high_level": True, "build_options_json": "",
}  # fmt: skip
#: CoolProp's methods that a Helmholtz fluid lacks here, with the reason.
REFUSED_METHODS = {
    "change_EOS set_cubic_alpha_C get_fluid_parameter_double set_fluid_parameter_double": (
        "it belongs to the cubic back ends"
    ),
    "get_binary_interaction_string set_binary_interaction_string": (
        "give a pair's departure function with taudelta.mix(pairs=)"
    ),
    "build_spinodal get_spinodal_data ideal_curve": "taudelta.analysis has these curves",
    "conformal_state viscosity_contributions conductivity_contributions "
    "criticality_contour_values tangent_plane_distance set_T": "it exposes a solver's inner steps",
}


def _add_methods() -> None:
    methods: dict[str, Any] = {}
    for entry in _OUTPUT_METHODS.split():
        name, _, key = entry.partition("=")
        methods[name] = _output_method(KEYS[(key or name).upper()])
    for part, highest in (("alphar", 4), ("alpha0", 3)):
        for i, j in ((i, n - i) for n in range(1, highest + 1) for i in range(n + 1)):
            name = _alpha_method_name(part, i, j)
            methods[name] = _reader_method(name, partial(outputs.alpha_derivative, part, i, j))
    methods["neff"] = _reader_method("neff", lambda state: state.n_eff)
    for name, answer in _FIXED_ANSWERS.items():
        methods[name] = _fixed_method(answer)
    for name, basis in product(mixtures.EXCESS, ("molar", "mass")):
        read = partial(mixtures.excess, name, basis == "mass")
        methods[f"{name}{basis}_excess"] = _reader_method(f"{name}{basis}_excess", read)
    for names, reason in REFUSED_METHODS.items():
        methods |= {name: _refused_method(name, reason) for name in names.split()}
    for name, method in methods.items():
        method.__name__, method.__qualname__ = name, f"AbstractState.{name}"
        setattr(AbstractState, name, method)


_add_methods()
