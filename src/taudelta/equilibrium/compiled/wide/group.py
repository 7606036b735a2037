"""The vectors of a group of LANES states, and choosing among them."""

from functools import reduce
from operator import mul
from typing import Any

from taudelta.equilibrium import layout
from taudelta.machine import LANES
from taudelta.machine.lanes import Lanes, Memory

# The place in the block, the two inputs, x, and the dome's edge at T; then the rows of the result,
# of which T and RHO first hold the starting values. GOOD and STEP are about that result.
INDEX, A, B, X, LEAST_P, RHO_LIQUID, RHO_VAPOR, T, RHO, P, Q, H, S, GOOD, STEP = range(15)
SIZE = 15 * LANES
# What is left after a step this small is about its square, so it needs no new evaluation.
LAST_STEP = 4e-8


def of(name: Lanes, choices: dict[int, Any], otherwise: Any) -> Lanes:
    """The choice for an input of `layout`."""
    for key, choice in choices.items():
        otherwise = name.choose("==", float(key), choice, otherwise)
    return otherwise


def below(a: Any, b: Any) -> Lanes:
    """1 or 0; with a NaN, 0."""
    return a.choose("<", b, 1.0, 0.0) if isinstance(a, Lanes) else b.choose(">", a, 1.0, 0.0)


def rising(*values: Any) -> Lanes:
    return reduce(mul, map(below, values, values[1:]))


def clipped(value: Lanes, low: Any, high: Any) -> Lanes:
    """NaN becomes `low`."""
    return value.choose(">", high, high, value.choose(">", low, value, low))


def write_state(group: Memory, names: Memory, state: dict[int, Any]) -> None:
    """With the inputs exactly as they were given."""
    inputs = {T: layout.TEMPERATURE, P: layout.PRESSURE, RHO: layout.VOLUME, Q: layout.QUALITY}
    inputs |= {H: layout.ENTHALPY, S: layout.ENTROPY}
    a, b = group.vector(A), group.vector(B)
    for row, name in inputs.items():
        group.set_vector(row, of(names[0], {name: a}, of(names[1], {name: b}, state[row])))
