"""Starting values for one pair of inputs, from which Newton's method takes about two steps.

States are sampled all over the surface. Each cell keeps the tangent plane of the sample nearest its
middle, for ln T and ln rho; and, if it is at the dome, where along saturation to look.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from taudelta.equilibrium import layout
from taudelta.equilibrium.layout import CELLS, ENTHALPY, PRESSURE, QUALITY, TEMPERATURE, VOLUME
from taudelta.kernel.equation import Equation
from taudelta.kernel.packing import Floats, aligned_join
from taudelta.kernel.thermodynamics import gradients

_NAMES = ("T", "p", "Q", "rho", "h", "s", "u")
_PRESSURES = 1e-4, 15.0  # over the critical one

# (first, second, a, b) -> the states' values by the index of their input; NaN where there is none
Sample = Callable[[int, int, Any, Any], Floats]


def start_table(
    model: Floats, equation: Equation, first: int, second: int, sample: Sample, coldest: float
) -> Floats:
    """The array that `layout` describes. `coldest` bounds the samples."""
    T_c, p_c, rho_c = model[[layout.T_CRITICAL, layout.P_CRITICAL, layout.RHO_CRITICAL]]
    hottest = max(min(model[layout.T_MAX], 2.5 * T_c), 1.1 * coldest)
    T = np.linspace(coldest, hottest, CELLS + 9)[:, None]
    p = p_c * np.append(np.geomspace(_PRESSURES[0], 0.2, 22), np.geomspace(0.24, _PRESSURES[1], 40))
    cold = T_c - (T_c - min(coldest, 0.99 * T_c)) * np.linspace(0.02, 1, CELLS)[:, None] ** 2
    near = np.maximum(T_c * (1 + np.geomspace(1e-3, 0.3, 16)), coldest)[:, None]
    wet = sample(TEMPERATURE, QUALITY, cold[cold[:, 0] >= coldest], [0.0, 1.0])
    if first > PRESSURE and not model[layout.MIXTURE]:
        shares = np.append(np.geomspace(1e-5, 0.05, 30), np.linspace(0.06, 0.99, 40))
        wet = np.hstack([wet, sample(TEMPERATURE, QUALITY, cold, shares)])
    states = np.hstack([
        sample(TEMPERATURE, PRESSURE, T, np.minimum(p, model[layout.P_MAX])),
        sample(TEMPERATURE, VOLUME, near, rho_c * np.linspace(0.3, 2.0, 30)),
        wet,
    ])  # fmt: skip
    states = states[:, np.isfinite(states[TEMPERATURE])]
    states = states[:, states[PRESSURE] >= 0.5 * _PRESSURES[0] * p_c]

    # The input that spans decades goes along the first axis, which is finest at its critical value.
    wide, other = (second, first) if first == TEMPERATURE else (first, second)
    pivot = {PRESSURE: p_c, VOLUME: rho_c}.get(wide, 0.0)
    A, B = states[wide], states[other]
    along = np.array([np.log(A) + layout.CROWDING * A / (A + pivot) if pivot else A, B])
    if not A.size:
        return aligned_join([np.full(layout.STARTS + 3 * CELLS**2 * layout.CELL_SIZE, np.nan)])
    low = along.min(axis=1)
    scale = CELLS * (1 - 1e-9) / np.maximum(along.max(axis=1) - low, 1e-9)
    places = (along - low[:, None]) * scale[:, None]
    cells = places[0].astype(int) * CELLS + places[1].astype(int)
    off_middle = ((places % 1 - 0.5) ** 2).sum(axis=0)

    Q, is_dense = states[QUALITY], states[VOLUME] > rho_c
    is_dry = ~((Q > 0) & (Q < 1))
    layers = [is_dry]
    if first == TEMPERATURE and not model[layout.MIXTURE]:
        below = states[TEMPERATURE] < T_c
        layers = [is_dry & ~below, is_dry & below & is_dense, is_dry & below & ~is_dense]
    nearest = np.concatenate([_spread(_nearest(cells, off_middle, layer)) for layer in layers])
    used, chosen = np.unique(nearest, return_inverse=True)
    table = np.empty((nearest.size, layout.CELL_SIZE))
    logged = (wide == VOLUME) | (~is_dense & (wide != ENTHALPY))
    table[:, :-1] = _tangents(equation, states[:, used], wide, other, logged[used])[chosen]

    at_dome = _nearest(cells, off_middle, np.isfinite(Q))
    for axis in (0, 1):
        at_dome = _widened(at_dome, axis)
    x = np.sqrt(np.maximum(1 - states[TEMPERATURE] / T_c, 0))
    table[:, -1] = np.tile(np.where(at_dome < 0, np.nan, x[at_dome]).ravel(), len(layers))
    return aligned_join(
        [np.array([*low, *scale, pivot, T_c if len(layers) > 1 else -np.inf, 0, 0]), table]
    )


def _nearest(cells: Any, off_middle: Floats, among: Any) -> Any:
    """[cell, cell]: the index of a sample, or -1."""
    order = np.flatnonzero(among)
    order = order[np.argsort(-off_middle[order], kind="stable")]
    nearest = np.full(CELLS * CELLS, -1)
    nearest[cells[order]] = order  # Of several, the last one stays.
    return nearest.reshape(CELLS, CELLS)


def _widened(nearest: Any, axis: int) -> Any:
    """Each empty cell takes a neighbour's sample."""
    old = np.moveaxis(nearest, axis, 0)
    new = old.copy()
    for target, source in ((new[1:], old[:-1]), (new[:-1], old[1:])):
        np.copyto(target, source, where=target < 0)
    return np.moveaxis(new, 0, axis)


def _spread(nearest: Any) -> Any:
    for step in range(24):
        nearest = _widened(nearest, int(step % 3 == 1))
    return nearest.ravel()


@np.errstate(all="ignore")
def _tangents(equation: Equation, states: Floats, wide: int, other: int, logged: Any) -> Floats:
    """[sample, the fields of a cell but its last]"""
    T, rho, A, B = states[[TEMPERATURE, VOLUME, wide, other]]
    (a_T, a_rho), (b_T, b_rho) = gradients(equation, T, rho, [_NAMES[wide], _NAMES[other]])
    a_T, a_rho = (slope / np.where(logged, A, 1) for slope in (a_T, a_rho))
    A, determinant = np.where(logged, np.log(A), A), a_T * b_rho - a_rho * b_T
    planes = []
    for value, by_A, by_B in ((T, b_rho, -a_rho), (rho, -b_T, a_T)):
        by_A, by_B = by_A / determinant, by_B / determinant
        planes += [np.log(value) - by_A * A - by_B * B, by_A, by_B]
    return np.array([*planes, logged]).T
