"""A user's cycle: its corner states, and the path that joins them."""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from taudelta._text import printable
from taudelta.errors import StateError
from taudelta.fluid import Fluid, quiet_state
from taudelta.kernel.packing import Floats
from taudelta.state import State

CycleStates = State | Iterable[State] | Mapping[str, State]

_MOST_CORNERS = 40  # More states than this are a path already.
_LEG = np.linspace(0, 1, 300)[1:-1]


class Points(NamedTuple):
    """States by value, in SI."""

    T: Floats
    p: Floats
    h: Floats
    s: Floats


class Cycle(NamedTuple):
    corners: Points
    names: list[str]
    path: Points


def make_cycle(fluid: Fluid, given: CycleStates) -> Cycle:
    """Three or more corners are joined into a loop."""
    corners = np.hstack([_columns(fluid, state) for state in _as_list(given)])
    count = corners.shape[1]
    names = list(given) if isinstance(given, Mapping) else list(range(1, count + 1))
    if len(names) != count:
        raise StateError("each named state of a cycle must be a single state, not an array")
    if (failed := np.flatnonzero(~np.isfinite(corners).all(axis=0) | (corners[1] <= 0))).size:
        raise StateError(
            f"state {names[failed[0]]} of the cycle has no place on a chart; remove it"
        )
    if count > _MOST_CORNERS:
        return Cycle(Points(*corners), [], Points(*corners))
    stops = list(corners.T)
    if count > 2 and np.allclose(stops[0], stops[-1], rtol=1e-6):
        corners = corners[:, :-1]
    elif count > 2:
        stops.append(stops[0])
    legs = [_leg(fluid, start, end) for start, end in pairwise(stops)]
    labels = [printable(str(name))[:20] for name in names[: corners.shape[1]]]
    return Cycle(Points(*corners), labels, Points(*np.hstack([corners[:, :1], *legs])))


def _as_list(given: Any) -> list[State]:
    states = given.values() if isinstance(given, Mapping) else given
    states = list(states) if isinstance(states, Iterable) else [states]
    if not states or not all(isinstance(state, State) and 0 not in state.shape for state in states):
        raise StateError(
            "a cycle is a State, a list of them, or a dict of them by name; "
            "make each with fluid.state(...)"
        )
    return states


def _columns(fluid: Fluid, state: State) -> Floats:
    if state.fluid.definition != fluid.definition:
        other = state.fluid.id if state.fluid.id != fluid.id else "another reference state or file"
        raise StateError(
            f"the cycle has a state of {other}, but the chart is of {fluid.id}; "
            "plot the fluid that made the states"
        )
    return np.array([np.ravel(getattr(state, name)) for name in Points._fields])


def _leg(fluid: Fluid, start: Floats, end: Floats) -> Floats:
    """The way to the next corner: isobaric, isentropic or isenthalpic if the two ends are."""
    (T, p0, h0, s0), (_, p1, h1, s1) = start, end
    p = p0 * (p1 / p0) ** _LEG
    if abs(h1 - h0) < 0.5 * T * abs(s1 - s0):  # A throttle, more or less.
        states = quiet_state(fluid, p=p, h=h0 + _LEG * (h1 - h0))
    else:
        states = quiet_state(fluid, p=p, s=s0 + _LEG * (s1 - s0))
    between = np.array([getattr(states, name) for name in Points._fields])
    return np.column_stack([between[:, states.status == 0], end])
