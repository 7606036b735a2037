"""Finding roots along a path of states: one inside a bracket, or all on a stretch.

A path is a function (model, goal, parameter) -> Sample. Each factory compiles a search for one.
"""

from math import inf, nan
from typing import Any, TypeAlias

from taudelta.equilibrium import layout
from taudelta.equilibrium.compiled.states import Found, Goal, Sample, scale_of
from taudelta.machine.jit import Pointer, advance, large_routine, routine, sqrt, stack_room

# A list of roots is a run of doubles: this header, then the states.
COUNT, _APART, _BEST_MISS, _LAST_MISS, LEAST_MISS, GREATEST_MISS, _HEADER = range(7)
_STATE_SIZE = len(Found._fields)
new_roots = stack_room(_HEADER + layout.MAX_ROOTS * _STATE_SIZE)

# A miss this small, relative to the property's scale, is within the error of the saturation curves.
_TOUCHING = 1e-11


@routine
def clear_roots(roots: Pointer) -> None:
    roots[COUNT], roots[_APART], roots[_LAST_MISS] = 0.0, 1.0, nan
    roots[LEAST_MISS], roots[GREATEST_MISS] = inf, -inf


@routine
def get_root(roots: Pointer, index: int) -> Found:
    r = advance(roots, _HEADER + index * _STATE_SIZE)
    return Found(int(r[0]), r[1], r[2], r[3], r[4], r[5], r[6], r[7])


@routine
def set_root(roots: Pointer, index: int, state: Found) -> None:
    r = advance(roots, _HEADER + index * _STATE_SIZE)
    r[0], r[1], r[2], r[3], r[4], r[5], r[6], r[7] = state


@routine
def append_root(roots: Pointer, state: Found) -> None:
    count = int(roots[COUNT])
    if count < layout.MAX_ROOTS:
        set_root(roots, count, state)
        roots[COUNT] = count + 1


@routine
def _record(roots: Pointer, sample: Sample) -> None:
    """Two roots are one, unless the path left the target between them."""
    if roots[_APART]:
        append_root(roots, sample.state)
    elif abs(sample.miss) <= roots[_BEST_MISS]:
        set_root(roots, int(roots[COUNT]) - 1, sample.state)
    else:
        return
    roots[_APART], roots[_BEST_MISS] = 0.0, abs(sample.miss)


@routine
def _visit(roots: Pointer, sample: Sample, tolerance: float) -> None:
    if abs(sample.miss) <= tolerance:
        _record(roots, sample)
    else:
        roots[_APART] = 1.0
    roots[_LAST_MISS] = sample.miss
    if sample.state.status == layout.OK:
        roots[LEAST_MISS] = min(roots[LEAST_MISS], sample.miss)
        roots[GREATEST_MISS] = max(roots[GREATEST_MISS], sample.miss)


@routine
def _between(a: float, b: float) -> float:
    """The middle of a bracket, in the logarithm if it spans decades."""
    low, high = min(a, b), max(a, b)
    return sqrt(low) * sqrt(high) if 0.0 < 8.0 * low < high else 0.5 * (a + b)


@routine
def _may_hide_turns(a: Sample, b: Sample) -> bool:
    """Whether a cubic through both samples could turn twice between them."""
    secant = (b.miss - a.miss) / (b.at - a.at)
    return a.slope * b.slope > 0.0 and not 0.0 < (a.slope + b.slope) / secant < 3.0


def _first_type(path: Any) -> Any:
    """Whatever a path takes for its model, a search takes too."""
    return next(iter(path.__annotations__.values()))


def root_finder(path: Any) -> Any:
    """Newton's method, falling back on bisection whenever it leaves its bracket or stalls."""
    Model: TypeAlias = _first_type(path)  # type: ignore[valid-type]

    @routine
    def refine(model: Model, goal: Goal, under: float, over: float, at: float) -> Sample:
        """The miss is taken to be negative at `under` and positive at `over`."""
        last_step = older_step = inf
        remaining = 200
        while True:
            sample = path(model, goal, at)
            remaining -= 1
            if sample.miss == 0.0 or remaining == 0:
                return sample
            if sample.miss > 0.0:
                over = at
            else:
                under = at
            step = -sample.miss / sample.slope
            if abs(step) <= 4e-16 * abs(at):
                return sample
            following = at + step
            inside = min(under, over) <= following <= max(under, over)
            if not inside or abs(step) > 0.5 * abs(older_step):
                following = _between(under, over)
                if abs(following - at) <= 2e-16 * abs(at):
                    return sample
            elif abs(step) <= 1e-10 * abs(at):
                remaining = 1
            at, last_step, older_step = following, following - at, last_step

    return refine


def scanner(path: Any, refine: Any, scale: Any = scale_of) -> Any:
    """Every root on a stretch. Stretches for one list must follow each other on the path."""
    Model: TypeAlias = _first_type(path)  # type: ignore[valid-type]

    @routine
    def cross(model: Model, goal: Goal, a: Sample, b: Sample, roots: Pointer) -> None:
        if (a.miss > 0.0) != (b.miss > 0.0):
            under, over = (b.at, a.at) if a.miss > 0.0 else (a.at, b.at)
            guess = a.at + (b.at - a.at) * a.miss / (a.miss - b.miss)
            _record(roots, refine(model, goal, under, over, guess))

    @routine
    def turning_point(model: Model, goal: Goal, a: Sample, b: Sample, enough: float) -> Sample:
        """The extremum between two samples, or the first sample that overshoots by `enough`."""
        start, stop, middle = a.at, b.at, a
        for _ in range(30):
            middle = path(model, goal, 0.5 * (start + stop))
            if abs(middle.miss) > enough and (middle.miss > 0.0) == (a.slope * (b.at - a.at) > 0.0):
                break
            if (middle.slope > 0.0) == (a.slope > 0.0):
                start = middle.at
            else:
                stop = middle.at
        return middle

    @large_routine
    def scan(
        model: Model, goal: Goal, start: float, stop: float, steps: float, roots: Pointer
    ) -> None:
        tolerance = _TOUCHING * scale(model, goal.target, goal.value)
        a = path(model, goal, start)
        if a.miss * roots[_LAST_MISS] < 0.0:  # The root is in the seam with the last stretch.
            _record(roots, a)
        _visit(roots, a, tolerance)
        done, share = 0.0, 1.0  # in steps; binary fractions, so they add up exactly
        while done < steps and start != stop:
            reached = min(done + share, steps)
            at = stop if reached == steps else start + (stop - start) * reached / steps
            b = path(model, goal, at)
            if share > 0.1 and _may_hide_turns(a, b):
                share *= 0.5
                continue
            # A turn hides roots if it reaches toward the target from the side of both samples.
            away = -1.0 if a.slope * (stop - start) > 0.0 else 1.0
            if a.slope * b.slope < 0.0 and min(away * a.miss, away * b.miss) >= -tolerance:
                turn = turning_point(model, goal, a, b, tolerance)
                cross(model, goal, a, turn, roots)
                _visit(roots, turn, tolerance)
                a = turn
            cross(model, goal, a, b, roots)
            _visit(roots, b, tolerance)
            a, done, share = b, reached, min(2.0 * share, 1.0)

    return scan
