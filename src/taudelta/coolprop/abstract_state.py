"""AbstractState: CoolProp's object that is updated from one state to the next."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NoReturn, Self

from taudelta.coolprop import outputs
from taudelta.coolprop.constants import PAIR_PARAMETERS, parameters, phases
from taudelta.coolprop.fluids import FluidSource, require_heos, substance_of
from taudelta.coolprop.information import fluid_text
from taudelta.coolprop.keys import KEYS, STATE_NAMES, key_of
from taudelta.coolprop.outputs import differentiable
from taudelta.coolprop.props import numbers, trivial_output
from taudelta.coolprop.refusals import MIXTURES, refuse
from taudelta.coolprop.solving import Pair
from taudelta.coolprop.trivial import TRIVIAL
from taudelta.equilibrium import layout
from taudelta.errors import StateError, TaudeltaError
from taudelta.fluid import numerics_of
from taudelta.numerics.derivatives import two_phase_derivative
from taudelta.numerics.interface import Solution
from taudelta.numerics.query import SCALARS
from taudelta.state import State

_NO_ROWS = (math.nan,) * 6


class AbstractState:
    """AbstractState("HEOS", fluid): call `update`, then read. Not to be shared between threads.

    It also has a method for each output, named as in CoolProp: T(), hmass(), p_critical(), ...
    """

    def __new__(cls, *arguments: Any, **options: Any) -> Self:
        # Subclasses written for CoolProp do not call __init__, because there it does nothing.
        self = super().__new__(cls)
        if len(arguments) >= 2 and isinstance(arguments[0], str):
            self.__set_up(*arguments[:2])
        return self

    def __init__(self, backend: str, fluid: FluidSource) -> None:
        self.__set_up(backend, fluid)

    def __set_up(self, backend: str, fluid: FluidSource) -> None:
        require_heos(backend)
        self.__substance = substance_of(fluid)
        self._rows: Any = _NO_ROWS
        self.__state: State | None = None
        self.__impose(phases.iphase_not_imposed)

    def __impose(self, phase: int) -> None:
        prepared = self.__substance.prepared
        self.__imposed = phase
        self.__pairs: dict[int, Pair] = prepared.setdefault(("pairs", phase), {})
        self.__shortcuts: dict[int, Any] = prepared.setdefault("shortcuts", {})

    def __getstate__(self) -> dict[str, Any]:
        caches: dict[str, Any] = {"_AbstractState__pairs": {}, "_AbstractState__shortcuts": {}}
        return {**vars(self), **caches, "_rows": tuple(self._rows)}

    def update(self, input_pair: int, value1: float, value2: float) -> None:
        """Move to a state. The values follow the constant's name: h, then p for HmassP_INPUTS."""
        # After an error, nothing of the previous state may be read.
        self._rows, self.__state = _NO_ROWS, None
        pair = self.__pairs.get(input_pair)
        if pair and type(value1) in SCALARS and type(value2) in SCALARS:
            solve, Result, first, second, factor_1, factor_2, accepts = pair.direct
            rows = Result()
            rows[first], rows[second] = value1 * factor_1, value2 * factor_2
            code = solve(rows)
            if not code or accepts(code):
                self._rows = rows
                return
        pair = pair or self.__pair(input_pair)
        values = list(map(_single, pair.names, (value1, value2)))
        solution = pair.solve(*values)
        self.__state = solution.first_state()
        self._rows = solution.rows[:, 0].tolist()

    def __pair(self, input_pair: int) -> Pair:
        if input_pair not in PAIR_PARAMETERS:
            raise StateError(f"{input_pair!r:.60} is not an input pair; use one such as PT_INPUTS")
        first, second = PAIR_PARAMETERS[input_pair]
        self.__pairs[input_pair] = Pair(self.__substance, first, second, self.__imposed)
        return self.__pairs[input_pair]

    def clear(self) -> None:
        """Forget the state."""
        self._rows, self.__state = _NO_ROWS, None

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
        if math.isnan(self._rows[0]):
            return phases.iphase_unknown
        return phases(int(self.keyed_output(parameters.iPhase)))

    def __derivative(self, name: str, method: Callable[..., Any], *keys: int) -> float:
        names = [differentiable(key) for key in keys]
        return self._read(name, lambda state: method(state, *names))

    def first_partial_deriv(self, of: int, wrt: int, constant: int) -> float:
        return self.__derivative("first_partial_deriv", State.derivative, of, wrt, constant)

    def second_partial_deriv(
        self, of: int, wrt: int, constant: int, wrt2: int, constant2: int
    ) -> float:
        keys = (of, wrt, constant, wrt2, constant2)
        return self.__derivative("second_partial_deriv", State.second_derivative, *keys)

    def first_saturation_deriv(self, of: int, wrt: int) -> float:
        return self.__derivative("first_saturation_deriv", State.saturation_derivative, of, wrt)

    def first_two_phase_deriv(self, of: int, wrt: int, constant: int) -> float:
        def method(state: State, *names: str) -> Any:
            return two_phase_derivative(numerics_of(state.fluid), Solution(self._rows, 0), *names)

        return self.__derivative("first_two_phase_deriv", method, of, wrt, constant)

    def fugacity_coefficient(self, component: int) -> float:
        """exp(alpha^r + Z - 1) / Z; of either phase in a saturated state."""
        _require_only_component(component)
        state = self.__current()
        state = state.vapor if 0 < state.Q < 1 else state
        return math.exp(state.alphar(0, 0) + state.alphar(0, 1)) / state.Z

    def fugacity(self, component: int) -> float:
        """In Pa."""
        return self.fugacity_coefficient(component) * self.__current().p

    def chemical_potential(self, component: int) -> float:
        """The molar Gibbs energy, in J/mol."""
        _require_only_component(component)
        return self.keyed_output(parameters.iGmolar)

    def has_melting_line(self) -> bool:
        return self.__substance.fluid.definition.melting_line is not None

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
        return self.__substance.fluid.name

    def fluid_names(self) -> list[str]:
        return [self.name()]

    def backend_name(self) -> str:
        return "HelmholtzEOSBackend"

    def fluid_param_string(self, key: str) -> str:
        return fluid_text(self.__substance.fluid.definition, key)

    def set_mole_fractions(self, fractions: Sequence[float]) -> None:
        """Only [1.0] is accepted."""
        if list(fractions) != [1]:
            refuse(f"the composition {list(fractions)!r:.100}", MIXTURES)

    def get_mole_fractions(self) -> list[float]:
        return [1.0]

    set_mass_fractions = set_volu_fractions = set_mole_fractions
    get_mass_fractions = get_mole_fractions


def _single(name: str, value: Any) -> float:
    found = numbers(name, value)
    if isinstance(found, float):
        return found
    if found.size != 1:
        raise TypeError("update takes single values; for many, use PropsSI or Fluid.state")
    return found.item()


def _require_only_component(component: int) -> None:
    if component != 0:
        raise TaudeltaError(f"there is no component {component!r:.20}; a pure fluid has only 0")


def _output_method(parameter: int) -> Callable[[AbstractState], float]:
    if STATE_NAMES.get(parameter) not in layout.RESULT_ROWS:
        return lambda self: self.keyed_output(parameter)
    row = layout.RESULT_ROWS.index(STATE_NAMES[parameter])

    def read_row(self: AbstractState) -> float:
        value = self._rows[row]
        return value if value - value == 0 else self.keyed_output(parameter)

    return read_row


def _reader_method(name: str, read: outputs.Reader) -> Callable[[AbstractState], float]:
    return lambda self: self._read(name, read)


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
_REFUSED_METHODS = {
    "build_phase_envelope get_phase_envelope_data set_binary_interaction_double "
    "apply_simple_mixing_rule mole_fractions_liquid mole_fractions_vapor": MIXTURES,
    "update_with_guesses": "its solvers take no guesses",
    "second_saturation_deriv second_two_phase_deriv first_two_phase_deriv_splined": (
        "in two phases it has plain first derivatives only"
    ),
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
    for names, reason in _REFUSED_METHODS.items():
        methods |= {name: _refused_method(name, reason) for name in names.split()}
    for name, method in methods.items():
        method.__name__, method.__qualname__ = name, f"AbstractState.{name}"
        setattr(AbstractState, name, method)


_add_methods()
