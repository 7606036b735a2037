"""How each of CoolProp's outputs is read from a state. NaN means that it is not defined there."""

import math
import re
from collections.abc import Callable
from functools import partial
from operator import attrgetter, itemgetter, methodcaller
from typing import Any, NoReturn

import numpy as np

from taudelta.coolprop.constants import parameters, phases
from taudelta.coolprop.keys import KEYS, STATE_NAMES, get_parameter_index, key_of
from taudelta.coolprop.remarks import MeaninglessWarning, warn
from taudelta.equilibrium import layout
from taudelta.errors import StateError
from taudelta.fluid import Fluid, is_mixture, numerics_of
from taudelta.kernel.layout import CV_CP_W
from taudelta.numerics.interface import Solution
from taudelta.state import State
from taudelta.state.values import Values

Reader = Callable[[State], Values]

_STEP = r"/d\((\w+)\)\|(\w+)"
_FIRST_DERIVATIVE = re.compile(rf"d\((\w+)\){_STEP}", re.IGNORECASE)
_SECOND_DERIVATIVE = re.compile(rf"d\(d\((\w+)\){_STEP}\){_STEP}", re.IGNORECASE)
_PHASE_CODES = {
    name: float(phases["iphase_" + name.replace("two_phase", "twophase")])
    for name in (
        "liquid", "gas", "two_phase", "critical_point",
        "supercritical", "supercritical_gas", "supercritical_liquid",
    )
}  # fmt: skip
_AT_CRITICAL = 1e-10


def alpha_derivative(part: str, i: int, j: int, state: State) -> Values:
    """d^(i+j) alpha / (dtau^i ddelta^j) of the part "alphar" or "alpha0", not scaled."""
    return np.divide(getattr(state, part)(i, j), state.tau**i * state.delta**j)


def _phase(state: State) -> Values:
    names, solver = state.phase, numerics_of(state.fluid).solver
    # T and p fix the critical density only roughly, so they decide.
    off = abs(state.T / solver.T_critical - 1) + abs(state.p / solver.p_critical - 1)
    is_critical = (off < _AT_CRITICAL) & (state.Q != state.Q)
    if not state.shape:
        return _PHASE_CODES["critical_point" if is_critical else names]
    names = np.where(is_critical, "critical_point", names)
    return np.select([names == name for name in _PHASE_CODES], list(_PHASE_CODES.values()), np.nan)


def phase_reader(fluid: Fluid) -> Callable[[Any], Any]:
    """As `_phase`, from the rows of one state."""
    numerics = numerics_of(fluid)
    T_c, p_c, name_of = numerics.solver.T_critical, numerics.solver.p_critical, numerics.phase_name
    constants = {name: phases(int(code)) for name, code in _PHASE_CODES.items()}
    near = _AT_CRITICAL * T_c

    def read(rows: Any) -> Any:
        if -near < rows[0] - T_c < near and rows[3] != rows[3]:
            off = abs(rows[0] / T_c - 1) + abs(rows[1] / p_c - 1)
            return constants["critical_point" if off < _AT_CRITICAL else name_of(rows)]
        return constants[name_of(rows)]

    return read


def _virial(name: str, state: State) -> Values:
    T = np.where(np.isnan(state.T), state.fluid.reducing.T, state.T)
    return getattr(state.fluid.virial(T), name)


def _fundamental_derivative(state: State) -> Values:
    """1 + (rho / w) dw/drho at constant s."""
    return 1 + state.rho / state.w * state.derivative("w", "rho", "s")


def _heat_capacity(name: str, state: State) -> Values:
    """Programs read these of every state, so they get CoolProp's number where there is none."""
    value = getattr(state, name)
    lacking = ~np.isfinite(value) & np.isfinite(state.T)
    if not lacking.any():
        return value
    warn(
        f"{state.fluid.name}: cp and cv mean nothing in two phases or at the critical point; as in "
        "CoolProp, they are those of the bare equation at this T and density",
        MeaninglessWarning,
    )
    # At the critical point cp is infinite, so it is taken a little warmer.
    is_critical = np.abs(state.T / numerics_of(state.fluid).solver.T_critical - 1) < _AT_CRITICAL
    bare = state.fluid.homogeneous(T=state.T * (1 + _AT_CRITICAL * is_critical), rho=state.rho)
    return np.where(lacking, getattr(bare, name), value)[()]


_ATTRIBUTES = {
    "Qmass": "Q",
    "Cp0mass": "ideal_gas.cp",
    "Cp0molar": "ideal_gas.cp_molar",
    "viscosity": "viscosity",
    "conductivity": "conductivity",
    "Prandtl": "prandtl",
    "PIP": "phase_identification_parameter",
    "surface_tension": "surface_tension",
    "isothermal_compressibility": "isothermal_compressibility",
    "isobaric_expansion_coefficient": "isobaric_expansivity",
    **{f"{key}molar_residual": f"residual.{key.lower()}_molar" for key in "HSG"},
    **{f"{key}molar_idealgas": f"ideal_gas.{key.lower()}_molar" for key in "HSU"},
    **{f"{key}mass_idealgas": f"ideal_gas.{key.lower()}" for key in "HSU"},
}
_FORMULAS: dict[str, Reader] = {
    "Q": lambda state: np.where(np.isnan(state.Q), -1.0, state.Q_molar),
    "Phase": _phase,
    **{
        key: partial(_heat_capacity, STATE_NAMES[KEYS[key]])
        for key in ("Cpmass", "Cpmolar", "Cvmass", "Cvmolar")
    },
    "isentropic_expansion_coefficient": lambda state: np.divide(state.rho * state.w**2, state.p),
    "fundamental_derivative_of_gas_dynamics": _fundamental_derivative,
    "Bvirial": partial(_virial, "B"),
    "Cvirial": partial(_virial, "C"),
    "dBvirial_dT": partial(_virial, "dB_dT"),
    "dCvirial_dT": partial(_virial, "dC_dT"),
    "d2alpha0_ddelta2_consttau": partial(alpha_derivative, "alpha0", 0, 2),
    "d3alpha0_ddelta3_consttau": partial(alpha_derivative, "alpha0", 0, 3),
    **{
        key.format(part): partial(alpha_derivative, part, *orders)
        for part in ("alphar", "alpha0")
        for key, orders in (
            ("{}", (0, 0)), ("d{}_dtau_constdelta", (1, 0)), ("d{}_ddelta_consttau", (0, 1)),
        )
    },
}  # fmt: skip
_READERS: dict[int, Reader] = {
    **{parameter: attrgetter(name) for parameter, name in STATE_NAMES.items()},
    **{KEYS[key]: attrgetter(name) for key, name in _ATTRIBUTES.items()},
    **{KEYS[key]: formula for key, formula in _FORMULAS.items()},
}


def reader_of(parameter: int) -> Reader:
    """The reader of a parameter that is not trivial."""
    key_of(parameter)
    return _READERS[parameter]


def derivative_reader(key: str) -> Reader:
    """The reader of d(X)/d(Y)|Z, d(X)/d(Y)|sigma or d(d(X)/d(Y)|Z)/d(A)|B."""
    found = _FIRST_DERIVATIVE.fullmatch(key) or _SECOND_DERIVATIVE.fullmatch(key)
    keys = found.groups() if found else ()
    on_saturation = [name.lower() == "sigma" for name in keys]
    if not keys or (any(on_saturation) and on_saturation != [False, False, True]):
        raise StateError(
            f"{key!r:.100} is not a derivative; write d(Hmass)/d(T)|P, "
            "d(d(Hmass)/d(T)|P)/d(T)|P or, along saturation, d(P)/d(T)|sigma"
        )
    method = "derivative" if len(keys) == 3 else "second_derivative"
    if any(on_saturation):
        method, keys = "saturation_derivative", keys[:2]
    names = [differentiable(get_parameter_index(name)) for name in keys]
    return methodcaller(method, *names)


def differentiable(parameter: int) -> str:
    """The name under which `State` takes a parameter in a derivative."""
    if parameter not in STATE_NAMES:
        known = ", ".join(map(key_of, STATE_NAMES))
        raise StateError(f"there is no derivative with {key_of(parameter)}; choose from {known}")
    return STATE_NAMES[parameter]


def number(key: str, read: Reader, state: State) -> float:
    """An output at a single state, or an error that says why it is not defined there."""
    with np.errstate(all="ignore"):
        value = float(read(state))
    return value if math.isfinite(value) else _undefined(key, state)


def _undefined(key: str, state: State) -> NoReturn:
    where = f"{state.fluid.name} at T = {state.T:.10g} K, p = {state.p:.10g} Pa"
    if 0 < state.Q < 1:
        cause = f"this is a mixture of two phases (Q = {state.Q:.6g}); ask at Q = 0 or Q = 1"
    elif math.isnan(state.Q) and re.search("(?i)sigma|surface|Qmass|two_phase|saturat|^I$", key):
        cause = f"it needs a saturated state, and this is a single phase ({state.phase})"
    else:
        cause = "it has no finite value there"
    raise StateError(f"{key} is not defined for {where}: {cause}")


def shortcut(parameter: int, fluid: Fluid) -> Callable[[Any], float] | None:
    """A reader of the solver's own result for the usual outputs, which saves making a `State`."""
    if numerics_of(fluid).guesses:  # Only a `State` warns of them.
        return None
    if parameter == parameters.iQ and is_mixture(fluid):
        quality = numerics_of(fluid).molar_quality
        return lambda rows: quality(Solution(rows, 0)) if rows[3] == rows[3] else -1.0 + 0 * rows[0]
    if parameter == parameters.iQ:
        return lambda rows: Q if (Q := rows[3]) == Q else -1.0 + 0 * rows[0]
    if parameter == parameters.iPhase:
        phase = phase_reader(fluid)
        return lambda rows: float(phase(rows)) if rows[0] == rows[0] else math.nan
    if parameter in (parameters.iviscosity, parameters.iconductivity):
        return _transport_shortcut(fluid, int(parameter == parameters.iconductivity))
    name = STATE_NAMES.get(parameter, "")
    base = name.removesuffix("_molar")
    factor = 1.0 if base == name else fluid.molar_mass ** (-1 if base == "rho" else 1)
    if base in layout.RESULT_ROWS:
        row = layout.RESULT_ROWS.index(base)
        return itemgetter(row) if base == name else lambda rows: rows[row] * factor
    if base == "u":
        return lambda rows: (rows[4] - rows[1] / (rows[2] or math.nan)) * factor
    if base not in ("cv", "cp", "w"):
        return None
    evaluate = numerics_of(fluid).bare_equation.scalar_tasks[CV_CP_W]
    place = ("cv", "cp", "w").index(base)
    return lambda rows: math.nan if 0 < rows[3] < 1 else evaluate(rows[0], rows[2])[place] * factor


def _transport_shortcut(fluid: Fluid, index: int) -> Callable[[Any], float] | None:
    """NaN for whatever needs a remark. The last run is kept, as it gave both properties."""
    transport, molar_mass = numerics_of(fluid).transport, fluid.molar_mass
    if transport.terms[index].caution or transport.terms[index].refusal:
        return None

    def read(rows: Any) -> float:
        T, rho = rows[0], rows[2] / molar_mass
        if 0 < rows[3] < 1 or transport.is_outside(index, T, rows[1], rho):
            return math.nan
        return transport.remembered(T, rho)[index]

    return read
