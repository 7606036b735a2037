"""PropsSI and PhaseSI."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from taudelta.coolprop import mixtures, outputs
from taudelta.coolprop.fluids import FluidSource, Substance, substance_of
from taudelta.coolprop.keys import KEYS, get_parameter_index, parse_inputs, phase_name
from taudelta.coolprop.original import is_foreign, original
from taudelta.coolprop.solving import Pair, Solution
from taudelta.coolprop.trivial import TRIVIAL
from taudelta.errors import StateError, TaudeltaError
from taudelta.numerics.query import SCALARS, as_numbers

_NOTHING: Any = object()

# Scalar calls that were parsed before: the solver, the pair, and the reader of the result.
_parsed: dict[tuple[Any, ...], tuple[Any, ...]] = {}
_constants: dict[tuple[Any, Any], float] = {}
mixtures.on_change += [_parsed.clear, _constants.clear]


class _Output(NamedTuple):
    """One of three: a constant, an input's place, or a reader of the state."""

    key: str
    constant: float | None = None
    echoed: int | None = None
    read: outputs.Reader | None = None


def PropsSI(
    output: Any,
    name1: Any,
    value1: Any = _NOTHING,
    name2: Any = _NOTHING,
    value2: Any = _NOTHING,
    fluid: Any = _NOTHING,
    /,
) -> Any:
    """A property in SI: PropsSI("Hmass", "T", 300, "P", 1e5, fluid) or PropsSI("Tcrit", fluid).

    Values may be 1-D sequences, and `output` a list. Then a point that fails is inf.
    """
    if type(value1) in SCALARS and type(value2) in SCALARS:
        try:
            call = _parsed[output, name1, name2, fluid]
        except (KeyError, TypeError):
            call = None
        if call is None and not is_foreign(fluid):
            call = _parse_scalar_call(output, name1, name2, fluid)
        if call:
            solve, pair, read = call
            rows = solve(value1, value2)
            if type(rows) is tuple or (rows := pair.extrapolated(rows, value1, value2)):
                value = read(rows)
                if value - value == 0:  # It is finite.
                    return value
    elif value1 is _NOTHING:
        return Props1SI(output, name1)
    if fluid is _NOTHING:
        raise TypeError(
            "PropsSI takes (output, name1, value1, name2, value2, fluid) or (key, fluid)"
        )
    if is_foreign(fluid):
        return original(f"{fluid!r:.60}").PropsSI(output, name1, value1, name2, value2, fluid)
    return _general_call(output, (name1, name2), (value1, value2), substance_of(fluid))


def Props1SI(first: Any, second: Any, /) -> float:
    """A trivial output, such as "Tcrit", of a fluid; the two may come in either order."""
    with suppress(KeyError, TypeError):
        return _constants[first, second]
    if is_foreign(first) or is_foreign(second):
        return original(f"{first!r:.60} of {second!r:.60}").Props1SI(first, second)
    is_swapped = _is_key(second) and not (_is_key(first) and KEYS[first] in TRIVIAL)
    key, fluid = (second, first) if is_swapped else (first, second)
    if (parameter := get_parameter_index(key)) not in TRIVIAL:
        raise StateError(f"{key} depends on the state; give two inputs before the fluid")
    substance = substance_of(fluid)
    value = trivial_output(substance, parameter)
    if substance.is_fixed:
        _constants[first, second] = value
    return value


def PhaseSI(name1: str, value1: float, name2: str, value2: float, fluid: FluidSource, /) -> str:
    """The name of the phase, or "unknown: " and the reason why there is no state."""
    if np.ndim(value1) or np.ndim(value2):
        raise TypeError('PhaseSI takes single values; for many, ask PropsSI for "Phase"')
    if is_foreign(fluid):
        return original(f"{fluid!r:.60}").PhaseSI(name1, value1, name2, value2, fluid)
    try:
        return phase_name(int(PropsSI("Phase", name1, value1, name2, value2, fluid)))
    except TaudeltaError as error:
        return f"unknown: {error}"


def trivial_output(substance: Substance, parameter: int) -> float:
    key = ("trivial", parameter)
    if key not in substance.prepared:
        substance.prepared[key] = float(TRIVIAL[parameter](substance.fluid))
    return substance.prepared[key]


def _is_key(text: Any) -> bool:
    return isinstance(text, str) and text in KEYS


def _parse_scalar_call(output: Any, name1: Any, name2: Any, fluid: Any) -> tuple[Any, ...]:
    """What the quick route needs; nothing for a call that must take the general one."""
    if not isinstance(output, str) or fluid is _NOTHING:
        return ()
    substance = substance_of(fluid)
    call = substance.prepared.get((output, name1, name2))
    if call is None:
        (wanted,), pair = _parse(substance, (output,), (name1, name2))
        call = (pair.direct, pair, _row_reader(wanted, substance)) if pair else ()
        substance.prepared[output, name1, name2] = call
    if substance.is_fixed:
        _parsed[output, name1, name2, fluid] = call
    return call


def _row_reader(wanted: _Output, substance: Substance) -> Callable[[Any], float]:
    fluid, read = substance.fluid, wanted.read
    assert read is not None
    if wanted.key in KEYS and (shortcut := outputs.shortcut(KEYS[wanted.key], fluid)):
        return shortcut
    return lambda rows: outputs.number(wanted.key, read, substance.state(rows))


def _parse(
    substance: Substance, keys: tuple[Any, ...], names: tuple[Any, Any]
) -> tuple[list[_Output], Pair | None]:
    """The outputs, and the pair of inputs if any of them needs a state."""
    if not all(isinstance(key, str) for key in (*keys, *names)):
        raise TypeError("the keys of the outputs and of the inputs must be strings")
    if (keys, names) not in substance.prepared:
        wanted = [_parse_output(substance, key, names) for key in keys]
        needs_state = any(output.read for output in wanted)
        pair = Pair(substance, *parse_inputs(*names)) if needs_state else None
        substance.prepared[keys, names] = wanted, pair
    return substance.prepared[keys, names]


def _parse_output(substance: Substance, key: str, names: tuple[str, str]) -> _Output:
    if "(" in key:
        return _Output(key, read=outputs.derivative_reader(key))
    parameter = get_parameter_index(key)
    if parameter in TRIVIAL:
        return _Output(key, constant=trivial_output(substance, parameter))
    read, inputs = outputs.reader_of(parameter), parse_inputs(*names)[:2]
    if parameter in inputs:
        return _Output(key, echoed=inputs.index(parameter))
    return _Output(key, read=read)


def _general_call(
    output: Any, names: tuple[Any, Any], given: tuple[Any, Any], substance: Substance
) -> Any:
    is_listed = isinstance(output, list | tuple | np.ndarray)
    wanted, pair = _parse(substance, tuple(output) if is_listed else (output,), names)
    values = [numbers(name, value) for name, value in zip(names, given, strict=True)]
    if not is_listed and all(isinstance(value, float) for value in values):
        (only,) = wanted
        if pair and only.read:
            return outputs.number(only.key, only.read, pair.solve(*values).first_state())
        return only.constant if only.echoed is None else values[only.echoed]
    size = _common_length(values)
    if not size or not wanted:
        return np.empty(0)
    table = _table(wanted, values, pair.solve(*values) if pair else None, size)
    return table.ravel() if 1 in table.shape else np.ascontiguousarray(table.T)


def numbers(name: Any, value: Any) -> Any:
    """A float or an array of doubles. As in CoolProp, a number may be given as text."""
    with suppress(ValueError):
        value = float(value) if isinstance(value, str) else value
    return as_numbers(name, value)


def _common_length(values: list[Any]) -> int:
    if any(np.ndim(value) > 1 for value in values):
        raise StateError(
            "PropsSI takes numbers and 1-D sequences; flatten the arrays, or use Fluid.state"
        )
    a, b = map(np.size, values)
    if a != b and 1 not in (a, b):
        raise TypeError(f"the two inputs have {a} and {b} values; make their lengths equal")
    return b if a == 1 else a


def _table(wanted: list[_Output], values: list[Any], solution: Solution | None, size: int) -> Any:
    """[output, point], with inf for what fails. If all of it fails, that is an error."""
    table = np.empty((len(wanted), size))
    states = solution.states() if solution else None
    with np.errstate(all="ignore"):
        for row, output in zip(table, wanted, strict=True):
            if output.read and states:
                row[:] = output.read(states)
            else:
                row[:] = output.constant if output.echoed is None else values[output.echoed]
    if solution:
        undefined = ~np.isfinite(table) | solution.failed
        if undefined.all():
            first = next(output for output in wanted if output.read)
            assert first.read
            outputs.number(first.key, first.read, solution.first_state())
        table[undefined] = np.inf
    return table
