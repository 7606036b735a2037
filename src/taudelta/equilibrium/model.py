"""Deriving from an equation all that the solvers need, and packing it into one array."""

from collections.abc import Iterable

import numpy as np

from taudelta.definition import FluidDefinition
from taudelta.definition.curves import MeltingLine
from taudelta.definition.fluid import Limits
from taudelta.equilibrium import layout
from taudelta.equilibrium.blend import blend_dome, temperature_on
from taudelta.equilibrium.chebyshev import Curves
from taudelta.equilibrium.coexistence import Coexistence, branches, lost_coexistence
from taudelta.equilibrium.critical import find_critical, stiffness
from taudelta.equilibrium.saturation import Dome, pure_curves
from taudelta.errors import FluidFileError
from taudelta.kernel.equation import Equation
from taudelta.kernel.layout import CV_CP_W, P_H_S
from taudelta.kernel.packing import Floats, aligned_join

SEARCH_FACTOR = 2.0
_EXTRAPOLATION_FACTOR = 0.4


@np.errstate(all="ignore")  # Absurd coefficients overflow, and end in an error of their own.
def build_dome(equation: Equation, definition: FluidDefinition, extrapolate: bool) -> Dome:
    critical = find_critical(equation)
    T_needed = min(definition.limits.T_min, 0.9 * critical.T)
    ancillaries = definition.ancillaries if definition.pseudo_pure else None
    bubble, dew = (ancillaries.p_bubble, ancillaries.p_dew) if ancillaries else (None, None)
    if bubble and dew:  # The dew point at T_min belongs to a colder bubble point.
        T = np.array([T_needed])
        T_needed = float(np.fmin(temperature_on(bubble, dew(T), T), T)[0])
    T_needed *= 1 - 2 * layout.COLD_SLACK
    T_wanted = T_needed * (_EXTRAPOLATION_FACTOR if extrapolate and not bubble else 1)
    if definition.melting_line and _is_retrograde(definition.melting_line):
        T_wanted = min(T_wanted, definition.melting_line.segments[0].T_to * (1 - 1e-4))

    x_needed, x_wanted = np.sqrt(1 - np.array([T_needed, T_wanted]) / critical.T)
    stable = branches(equation, critical)
    coexistence = stable[-1][1]
    x_end = coexistence.march(x_wanted)
    if x_end < x_needed:
        raise lost_coexistence(critical.T * (1 - x_end**2))
    dome = Dome(critical, _as_far_as_possible(stable, x_needed, x_end))
    return blend_dome(equation, dome, bubble, dew) if bubble and dew else dome


def _as_far_as_possible(
    stable: list[tuple[float, Coexistence]], x_needed: float, x_end: float
) -> Curves:
    """Beyond its range an equation may lose its liquid, and is hard to follow just before that."""
    for x in np.linspace(x_end, x_needed, 12)[:-1] if x_end > x_needed else ():
        try:
            curves = pure_curves(stable, x)
        except FluidFileError:
            continue
        if (np.diff(curves.at(np.linspace(x_needed, x, 200))[layout.LOG_P]) < 0).all():
            return curves
    return pure_curves(stable, x_needed)


@np.errstate(all="ignore")
def pack_model(
    equation: Equation, dome: Dome, definition: FluidDefinition, extrapolate: bool
) -> Floats:
    """The array that `layout` describes."""
    curves, T_critical = dome.curves, dome.critical.T
    rho_critical = dome.critical.delta * equation.rho_reducing
    header = model_header(equation, T_critical, rho_critical, definition.limits, extrapolate)
    edge_pressures = -curves.at(curves.edges)[layout.LOG_P]
    T = np.linspace(dome.T_lowest, T_critical, layout.DENSITY_LIMIT_NODES)
    header[layout.T_LOWEST] = dome.T_lowest
    header[layout.P_LOWEST] = np.exp(-edge_pressures[-1])
    header[layout.IS_BLEND] = definition.pseudo_pure
    header[layout.CP_TYPICAL] = equation.evaluate_one(CV_CP_W, T_critical, 0.15 * rho_critical)[1]
    header[layout.T_PUBLISHED] = dome.T_published
    if definition.pseudo_pure:
        glides = curves.at(np.linspace(0, curves.edges[-1], 200))[layout.GLIDE]
        header[layout.WIDEST_GLIDE] = 1.01 * glides.max()
    header[layout.PIECES] = len(curves.coefficients)
    tables = {
        layout.COEFFICIENTS: curves.coefficients,
        layout.EDGES: curves.edges,
        layout.EDGE_PRESSURES: edge_pressures,
        layout.INVERSES: _inverses(curves, edge_pressures),
        layout.GUIDE: _guide(dome),
        layout.DENSITY_LIMITS: density_limits(
            equation, T, dome.at_temperature(T)[layout.RHO_LIQUID]
        ),
    }
    if line := definition.melting_line:
        tables[layout.MELTING] = _melting_table(line)
        header[layout.SEGMENTS] = len(line.segments)
        header[layout.RETROGRADE] = _is_retrograde(line)
        header[[layout.THAW_T, layout.THAW_SLOPE]] = _thaw_line(line)
    return with_tables([header, equation.packed], [(header, *item) for item in tables.items()])


def model_header(
    equation: Equation, T_critical: float, rho_critical: float, limits: Limits, extrapolate: bool
) -> Floats:
    """A header with the critical point and the range."""
    header = np.zeros(layout.EQUATION)
    header[layout.T_CRITICAL] = T_critical
    header[layout.RHO_CRITICAL] = rho_critical
    header[layout.P_CRITICAL] = equation.evaluate_one(P_H_S, T_critical, rho_critical)[0]
    header[layout.T_FLOOR] = limits.T_min * (1 - layout.COLD_SLACK)
    header[layout.T_MAX] = limits.T_max
    header[layout.P_MAX] = limits.p_max
    header[layout.T_SEARCH] = max(SEARCH_FACTOR * limits.T_max, 1.1 * T_critical)
    header[layout.P_SEARCH] = max(SEARCH_FACTOR * limits.p_max, 1.1 * header[layout.P_CRITICAL])
    header[layout.EXTRAPOLATE] = extrapolate
    return header


def with_tables(parts: list[Floats], tables: Iterable[tuple[Floats, int, Floats]]) -> Floats:
    """The parts and then the tables. Each comes with the array and the slot that get its place."""
    for index, slot, table in tables:
        index[slot] = sum(part.size for part in parts)
        parts.append(table)
    return aligned_join(parts)


def _inverses(curves: Curves, edge_pressures: Floats) -> Floats:
    """Each is interpolated at every other one of these nodes, and tested at the rest."""
    squares, share = (
        curves.edges[:, None] ** 2,
        np.sin(np.linspace(0, np.pi / 2, 2 * layout.DEGREE + 1)) ** 2,
    )
    y = squares[:-1] + np.diff(squares, axis=0) * share
    log_p = curves.at(np.sqrt(y).ravel())[layout.LOG_P].reshape(y.shape)
    spans = np.diff(edge_pressures)[:, None]
    z = 2 * (-log_p - edge_pressures[:-1, None]) / spans - 1
    is_rising = (np.diff(z) > 0).all(axis=1)
    powers = np.where(is_rising[:, None], z, 2 * share - 1)[..., None] ** np.arange(
        layout.DEGREE + 1
    )
    series = np.linalg.solve(powers[:, ::2], (y - squares[:-1])[:, ::2, None])
    series[:, 0] += squares[:-1]
    misses = np.abs((powers @ series)[..., 0] - y) * spans / np.diff(squares, axis=0)
    is_exact = is_rising & (misses < 4e-15 * (8 + np.abs(log_p))).all(axis=1)
    return np.where(is_exact[:, None], series[..., 0], np.nan)


def _guide(dome: Dome) -> Floats:
    x = np.linspace(0, dome.curves.edges[-1], layout.GUIDE_NODES)
    log_p, rho_liquid, log_rho_vapor, h, h_vapor, s, s_vapor, _ = dome.curves.at(x)
    T, u = dome.critical.T * (1 - x * x), h - np.exp(log_p) / rho_liquid
    tie_slope = np.concatenate([T[:1], (h_vapor - h)[1:] / (s_vapor - s)[1:]])
    return np.array([x, T, rho_liquid, np.exp(log_rho_vapor), h, s, u, s_vapor, tie_slope])


def density_limits(equation: Equation, T: Floats, rho_liquid: Floats) -> Floats:
    """For each span of T, a density at which the liquid's pressure has stopped rising."""
    rho = rho_liquid[:, None] * 1.03 ** np.arange(1, 70)
    tau, delta = equation.T_reducing / T[:, None], rho / equation.rho_reducing
    limits = np.where(stiffness(equation, tau, delta) > 0, np.inf, rho).min(axis=1)
    return np.maximum(limits, [*limits[1:], np.inf])


def _is_retrograde(line: MeltingLine) -> bool:
    return line.segments[0].T_to < line.segments[0].T_from


def _melting_table(line: MeltingLine) -> Floats:
    fields: list[float] = []
    terms: list[float] = []
    for segment in line.segments:
        offset, scale, exponential, series = segment.series()
        first = len(line.segments) * layout.SEGMENT_SIZE + len(terms)
        ends = (segment.T_from, segment.T_to)
        fields += [
            *segment(ends),
            *ends,
            segment.T_0,
            offset,
            scale,
            exponential,
            first,
            len(series),
        ]
        for term in series:
            terms += [term.n, term.t, layout.MELTING_BASES.index(term.base)]
    return np.array(fields + terms)


def _thaw_line(line: MeltingLine) -> tuple[float, float]:
    """T and dT/dp of a straight line on the warm side of the whole melting line."""
    start, slope = 1.02 * line.segments[0].T_from, 0.0
    for segment in line.segments:
        T = np.geomspace(segment.T_from, segment.T_to, 100)
        if segment is line.segments[-1]:
            T = np.append(T, segment.T_to * np.geomspace(1, 10, 100))
        with np.errstate(all="ignore"):
            slopes = (T - start) / np.maximum(segment(T), 1.0)
        slope = max(slope, float(np.nan_to_num(slopes).max()))
    return start, 1.1 * slope
