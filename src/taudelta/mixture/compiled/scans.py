"""Searches along a line of the envelope's states: for every root, or for one that is hard."""

from typing import Any

from taudelta.equilibrium import layout as pure
from taudelta.equilibrium.compiled.homogeneous import compress
from taudelta.equilibrium.compiled.search import append_root, root_finder, scanner
from taudelta.equilibrium.compiled.states import (
    Found,
    Goal,
    Sample,
    equation_of,
    failure,
    gradient,
    property_of,
    reproduces,
    single_phase,
    table_of,
)
from taudelta.equilibrium.layout import (
    ENTHALPY,
    ENTROPY,
    LIQUID,
    OK,
    PRESSURE,
    QUALITY,
    TEMPERATURE,
    VOLUME,
)
from taudelta.kernel.compiled.properties import point_at
from taudelta.machine.jit import Pointer, exp, large_routine, log, routine, stack_room
from taudelta.mixture import layout
from taudelta.mixture.compiled.balance import evaluate_split, width
from taudelta.mixture.compiled.envelope import (
    BOTH_SIDES,
    BUBBLE,
    DEW,
    crossing,
    edge_state,
    find_crossings,
    set_crossing,
)
from taudelta.mixture.compiled.job import MAX_CROSSINGS, Job, job_scale, trust_at
from taudelta.mixture.compiled.regular import at_quality, candidate, from_both_ends
from taudelta.mixture.compiled.split import NARROWEST, remember, sample_of

_THINNEST = 1e-200
_new_ends = stack_room(MAX_CROSSINGS + 1)


@routine
def _dry_isotherm(job: Job, goal: Goal, rho: float) -> Sample:
    point = point_at(equation_of(job.model), goal.level, rho)
    value, _, by_rho = gradient(point, goal.target)
    state = single_phase(job.model, point, point.pv * rho)
    return Sample(rho, value - goal.value, by_rho / rho, state)


@large_routine
def _in_dome(job: Job, goal: Goal, x: float, has_root: bool) -> Sample:
    """At constant T the parameter is ln v, and at constant p it is h: stability has both rise."""
    isothermal = goal.fixed == TEMPERATURE
    way = Goal(
        goal.fixed, goal.level, VOLUME if isothermal else ENTHALPY, exp(x) if isothermal else x
    )
    state = candidate(job, way)
    if state.Q != state.Q:  # Rounding has put an end of the stretch outside.
        state = failure(pure.NOT_CONVERGED)
    return sample_of(job, state, way, goal, x, way.value if isothermal else 1.0, has_root)


@large_routine
def _cold_quality_line(job: Job, goal: Goal, T: float) -> Sample:
    way = Goal(QUALITY, goal.level, TEMPERATURE, T)
    return sample_of(job, at_quality(job, TEMPERATURE, T, goal.level), way, goal, T, 1.0, False)


@large_routine
def _warm_quality_line(job: Job, goal: Goal, log_width: float, has_root: bool) -> Sample:
    """T may turn near the critical point, so the parameter is the width."""
    way = Goal(QUALITY, goal.level, layout.WIDTH, exp(log_width))
    set_crossing(job, 0, way.value)
    set_crossing(job, 1, -way.value)
    state = from_both_ends(job, way, 0, 1, goal.level)
    return sample_of(job, state, way, goal, log_width, way.value, has_root)


def _noisy_scanner(path: Any) -> Any:
    """For a path that is told whether a root is known to be near."""

    @routine
    def scanning(job: Job, goal: Goal, place: float) -> Sample:
        return path(job, goal, place, False)

    @routine
    def closing_in(job: Job, goal: Goal, place: float) -> Sample:
        return path(job, goal, place, True)

    return scanner(scanning, root_finder(closing_in), job_scale)


_scan_dry, _scan_cold = (
    scanner(path, root_finder(path), job_scale) for path in (_dry_isotherm, _cold_quality_line)
)
_scan_dome, _scan_warm = map(_noisy_scanner, (_in_dome, _warm_quality_line))


@routine
def _isentrope(job: Job, goal: Goal, p: float) -> Sample:
    state = candidate(job, Goal(PRESSURE, p, ENTROPY, goal.level))
    miss = state.h - goal.value
    return Sample(
        p,
        0.0 if abs(miss) < 2e-15 * job_scale(job, ENTHALPY, goal.value) else miss,
        1.0 / state.rho,
        state,
    )


_refine_isentrope = root_finder(_isentrope)


@routine
def isentrope_root(job: Job, goal: Goal) -> Found:
    """Just inside a cold bubble line the volume soars, and Newton's method in h and s crawls."""
    if find_crossings(job, ENTROPY, goal.level, BUBBLE) != 1:
        return failure(pure.NOT_CONVERGED)
    p = crossing(job, 0).p
    state = _refine_isentrope(job, goal, 0.0, p, 0.999 * p).state
    is_root = reproduces(job.model, state, ENTHALPY, goal.value, 1e-12)
    return state if is_root else failure(pure.NOT_CONVERGED)


@routine
def _scan_inside(job: Job, goal: Goal, steps: float, roots: Pointer) -> None:
    """Every stretch of an isotherm or isobar that is inside the envelope, from its thin end."""
    name, ends = VOLUME if goal.fixed == TEMPERATURE else ENTHALPY, _new_ends()
    count = find_crossings(job, goal.fixed, goal.level, BOTH_SIDES)
    for index in range(count):
        ends[index] = property_of(crossing(job, index), name)
    if count % 2:  # The line is still inside where the range ends.
        T, p = job.model[pure.T_LOWEST], goal.level
        if goal.fixed == TEMPERATURE:
            T, p = goal.level, job.model[pure.P_MAX]
        ends[count] = property_of(candidate(job, Goal(TEMPERATURE, T, PRESSURE, p)), name)
        count += 1
    for index in range(count):
        value, place = log(ends[index]) if name == VOLUME else ends[index], index
        while place and ends[place - 1] < value:
            ends[place], place = ends[place - 1], place - 1
        ends[place] = value
    for index in range(count // 2):
        if ends[2 * index] > ends[2 * index + 1]:
            _scan_dome(job, goal, ends[2 * index], ends[2 * index + 1], steps, roots)


@routine
def isotherm_roots(job: Job, goal: Goal, roots: Pointer) -> bool:
    """From vacuum to the densest state that is searched, h, s and u may all turn.

    The result is whether the envelope led that far, which it does not where it folds.
    """
    model, T = job.model, goal.level
    count = find_crossings(job, TEMPERATURE, T, BOTH_SIDES)
    if count == 0 and T <= job.mixture[layout.T_TOP]:
        return False
    thin, dense = (
        (crossing(job, 0), crossing(job, count - 1)) if count else (failure(OK), failure(OK))
    )
    densest = compress(model, T, model[pure.P_SEARCH], dense.p, dense.rho, LIQUID)[0].rho
    edge = thin.rho if count else densest
    # In a thinner gas the slopes of h and u are lost in rounding, and nothing turns.
    dilute = min(1e-7 * model[pure.RHO_CRITICAL], edge)
    _scan_dry(job, goal, _THINNEST, dilute, 1.0, roots)
    _scan_dry(job, goal, dilute, edge, 2.0 if count else 12.0, roots)
    _scan_inside(job, goal, 3.0, roots)
    if count > 1:
        _scan_dry(job, goal, dense.rho, max(densest, dense.rho), 10.0, roots)
    return (count == 0 or count == 2) and trust_at(job, T) >= 0.0


@routine
def edge_roots(job: Job, name: int, value: float, Q: float, roots: Pointer) -> None:
    """The bubble points or the dew points with this value."""
    for index in range(find_crossings(job, name, value, DEW if Q else BUBBLE)):
        state = edge_state(job, index, name, value)
        if state.status == OK:
            remember(job, state)
            append_root(roots, state)


@routine
def quality_roots(job: Job, goal: Goal, roots: Pointer) -> None:
    """For a line of T or p that has not just one bubble point and one dew point."""
    _scan_inside(job, goal, 8.0, roots)


@routine
def quality_line_roots(job: Job, goal: Goal, roots: Pointer) -> None:
    """Along a line of constant Q, from the cold end to the critical point."""
    coldest = job.model[pure.T_LOWEST]
    joint = max(0.9 * job.model[pure.T_CRITICAL], coldest)
    _scan_cold(job, goal, coldest, joint, 6.0, roots)
    if at_quality(job, TEMPERATURE, joint, goal.level).status == OK:
        evaluate_split(job)
        start, edges = width(job), table_of(job.model, pure.EDGES)
        while start > 2.0 * NARROWEST:  # The envelope's pieces are short where the lines bend.
            stop = max(0.3 * start, 2.0 * NARROWEST)
            for index in range(int(job.model[pure.PIECES])):
                stop = abs(edges[index]) if stop < abs(edges[index]) < 0.97 * start else stop
            _scan_warm(job, goal, log(start), log(stop), 1.0, roots)
            start = stop
