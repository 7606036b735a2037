"""A mixture's model array, as `layout` describes it."""

from typing import Any, NamedTuple

import numpy as np

from taudelta.definition.fluid import Limits
from taudelta.equilibrium import layout as pure
from taudelta.equilibrium.chebyshev import Curves
from taudelta.equilibrium.model import density_limits, model_header, with_tables
from taudelta.kernel.equation import Equation
from taudelta.kernel.packing import Floats
from taudelta.machine import LANES
from taudelta.mixture import layout
from taudelta.mixture.model import MixtureModel


class Mixture(NamedTuple):
    """A model at one composition, and the range in which states are sought."""

    model: MixtureModel
    z: Floats
    equation: Equation
    limits: Limits
    T_lowest: float
    extrapolate: bool


class Boundary(NamedTuple):
    """The tabulated envelope."""

    curves: Curves
    nodes: Floats  # their widths
    rough: Floats  # For each piece, whether it is too rough to be an answer.
    # The spans of T, [span, end], in which a state needs a tangent-plane test of its own.
    doubts: Floats
    folds: Floats  # [fold, (T from, T to, reduced density of the third phase)]
    critical: tuple[float, float]  # T and rho

    def doubts_any(self, low: Floats, high: Floats) -> Any:
        return ((high[:, None] >= self.doubts[:, 0]) & (low[:, None] <= self.doubts[:, 1])).any(1)

    def top(self, column: int) -> Floats:
        """The width at which a column is greatest, as an array of one."""
        return self.nodes[[self.curves.at(self.nodes)[column].argmax()]]

    def shifted(self, h: float, s: float) -> "Boundary":
        shifts = {pure.ENTHALPY: h, pure.ENERGY: h, pure.ENTROPY: s}
        return self._replace(curves=self.curves.shifted(shifts))


def column_count(components: int) -> int:
    return LANES * (2 + (components - 1) // LANES)


@np.errstate(all="ignore")
def pack_mixture(mixture: Mixture, boundary: Boundary | None) -> Floats:
    """Without an envelope, the reducing state stands in for the critical point."""
    model, z, equation = mixture.model, mixture.z, mixture.equation
    T, rho = boundary.critical if boundary else (equation.T_reducing, equation.rho_reducing)
    header = model_header(equation, T, rho, mixture.limits, mixture.extrapolate)
    header[[pure.T_LOWEST, pure.T_PUBLISHED]] = mixture.T_lowest, np.inf

    second = np.zeros(layout.HEADER_SIZE)
    second[[layout.COUNT, layout.FUNCTION_COUNT]] = model.count, len(model.functions)
    second[layout.MOLAR_MASS] = molar_mass = z @ model.molar_masses
    second[layout.ENTROPY_BASE] = (
        z * np.log(z * equation.rho_reducing / molar_mass) @ model.gas_ratios
    )
    second[layout.P_TRUSTED] = -np.inf
    second[[layout.T_DOUBTED, layout.T_TOP, layout.P_TOP]] = np.inf
    starts = np.zeros(len(model.functions))
    components = [z, model.molar_masses, model.gas_ratios, model.temperatures, model.volumes]
    tables = [(starts, index, each.packed) for index, each in enumerate(model.functions)]
    tables += [
        (header, pure.DENSITY_LIMITS, _density_limits(mixture, boundary, T)),
        (second, layout.FUNCTIONS, starts),
        (second, layout.COMPONENTS, np.array(components)),
        (second, layout.PAIRS, np.array(list(model.mixings.values()), dtype=float)),
        (header, pure.MIXTURE, second),
    ]
    if boundary:
        curves, nodes = boundary.curves, boundary.nodes
        values = curves.at(nodes)[: layout.N_PLACE]
        pieces = np.searchsorted(curves.edges[:-1], nodes, "right") - 1
        blocks = curves.coefficients.reshape(len(curves.edges) - 1, pure.DEGREE + 1, -1, LANES)
        header[[pure.PIECES, pure.P_LOWEST]] = len(blocks), np.exp(values[pure.PRESSURE].min())
        second[[layout.T_TOP, layout.P_TOP]] = np.exp(values[:2].max(axis=1))
        second[layout.P_TRUSTED] = min(mixture.limits.p_max, 10 * second[layout.P_TOP])
        second[[layout.T_DOUBTED, layout.NODE_COUNT]] = boundary.doubts.max(), len(nodes)
        second[layout.CRITICAL_NODE] = np.searchsorted(nodes, 0.0)
        cells = mixture.T_lowest * layout.TRUST_CELLS / np.arange(layout.TRUST_CELLS + 1)
        trust = 1.0 - boundary.doubts_any(cells[1:], cells[:-1])
        for low, high, delta in boundary.folds:
            trust[(cells[:-1] >= low) & (cells[1:] <= high)] = -delta
        tables.append((second, layout.TRUST, trust))
        tables.insert(0, (header, pure.COEFFICIENTS, blocks.transpose(0, 2, 1, 3)))
        tables.append((header, pure.EDGES, curves.edges))
        tables.append(
            (second, layout.NODES, np.array([*values, nodes, pieces, boundary.rough[pieces]]))
        )
    return with_tables([header, equation.packed], tables)


def _density_limits(mixture: Mixture, boundary: Boundary | None, T_critical: float) -> Floats:
    T = np.linspace(mixture.T_lowest, T_critical, pure.DENSITY_LIMIT_NODES)
    if not boundary:
        return np.full(T.shape, np.inf)
    bubble = boundary.curves.at(np.linspace(boundary.curves.edges[-1], 0, 40))
    rho = np.exp(-np.interp(np.log(T), bubble[pure.TEMPERATURE], bubble[pure.VOLUME]))
    return density_limits(mixture.equation, T, rho)
