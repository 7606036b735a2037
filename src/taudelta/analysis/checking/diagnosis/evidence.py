"""How far each of many equations misses the probes, with no solver that a bad one could defeat."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from taudelta.analysis.checking.diagnosis.probes import Probe
from taudelta.definition import FluidDefinition
from taudelta.families import IdealRow, ResidualRow
from taudelta.kernel import layout
from taudelta.kernel.equation import Equation
from taudelta.kernel.packing import Floats

_STEP = 1e-6  # Each probe has a twin, denser by this in ln(rho), to give slopes.
_HOPELESS = 1e15
_ORDERS = [
    layout.FOURTH_ORDER.index(o) for o in ((0, 0), (0, 1), (0, 2), (0, 3), (1, 0), (1, 1), (2, 0))
]
# The rows of a sample: the residual orders above, three of alpha^0, and delta, rho_molar, R and M.
_RESIDUAL = slice(0, 7)
_PER_MOLE = ("u", "h", "s", "g", "a", "cv", "cp")


class Evidence:
    """A sample is an equation's alpha at the probes: [quantity, probe or twin, probe]."""

    def __init__(self, definition: FluidDefinition, probes: Sequence[Probe]) -> None:
        self._M = definition.molar_mass
        self._T = np.array([probe.T for probe in probes])
        self._rho = np.outer([1, np.exp(_STEP)], [probe.rho_molar for probe in probes])
        self._p = np.array([probe.p for probe in probes])
        self._by_mass = np.array([probe.by_mass for probe in probes])
        self._kinds = np.array([probe.kind for probe in probes])
        self._statements = [
            (i, each) for i, probe in enumerate(probes) for each in probe.statements
        ]
        _, *columns = zip(*(each for _, each in self._statements), strict=True)
        self._stated, self._precision, self.binding, self._weight = map(np.array, columns)
        self._tau, self._delta = self._reduced(definition)

    def sample(self, definition: FluidDefinition) -> Floats:
        tau, delta = self._reduced(definition)
        rows = [row for term in definition.ideal for row in term.pack(definition.reducing.T)]
        equation = _equation([*rows, *(term.pack() for term in definition.residual)])
        constants = definition.gas_constant, definition.molar_mass
        return np.array(
            [
                *equation.evaluate(layout.RESIDUAL_FOURTH, tau, delta)[_ORDERS],
                *equation.evaluate(layout.IDEAL_FOURTH, tau, delta)[:3],
                delta,
                delta * definition.reducing.rho_molar,
                *(np.full_like(delta, constant) for constant in constants),
            ]
        )

    def with_row(self, sample: Floats, row: ResidualRow) -> Floats:
        """The sample with one more residual term, which is quicker than a new one."""
        added = _equation([row]).evaluate(layout.RESIDUAL_FOURTH, self._tau, self._delta)
        sample = sample.copy()
        sample[_RESIDUAL] += added[_ORDERS]
        return sample

    def misfits(self, samples: Sequence[Floats]) -> Floats:
        """[sample, statement]: the deviations, in units of each statement's precision."""
        values = _properties(np.moveaxis(np.array(samples), 1, 0), self._T)
        shift, p = self._corrections({name: both[:, 0] for name, both in values.items()})
        moved = {
            name: both[:, 0] + shift * (both[:, 1] - both[:, 0]) / _STEP
            for name, both in values.items()
        }
        moved |= {name: values[name][:, 0] * np.exp(shift) for name in ("rho", "rho_molar")}
        moved["p"] = p
        found = np.array([moved[each.name][:, i] for i, each in self._statements]).T
        return (found - self._stated) / self._precision

    def cost(self, misfits: Floats) -> Floats:
        """Sums over the last axis. A miss costs its logarithm, since its size could be anything."""
        size = np.fmin(np.abs(misfits), _HOPELESS)
        return (np.log(np.maximum(size, 1)) + (size > 1) * self.binding) @ self._weight

    def fits(self, misfits: Floats) -> NDArray[np.bool_]:
        """Whether each sample meets every check value."""
        return np.asarray((np.abs(misfits[:, self.binding]) <= 1).all(axis=1))

    def _reduced(self, definition: FluidDefinition) -> tuple[Floats, Floats]:
        rho = self._rho * np.where(self._by_mass, self._M / definition.molar_mass, 1)
        at_unity = self._kinds == "critical"
        tau = np.where(at_unity, 1, definition.reducing.T / self._T)
        delta = np.where(at_unity, 1, rho / definition.reducing.rho_molar)
        return np.array([tau, tau]), delta

    def _corrections(self, at: dict[str, Floats]) -> tuple[Floats, Floats]:
        """The change of ln(rho) that takes each probe to the state meant, and its pressure."""
        p, ideal_p, stiffness = at["p"].copy(), at["ideal_p"], at["stiffness"]
        p[:, self._kinds == "pressure"] = self._p[self._kinds == "pressure"]
        liquid = np.flatnonzero(self._kinds == "liquid")
        vapor = liquid + 1
        Z, gap = at["Z"][:, vapor], at["g_reduced"][:, liquid] - at["g_reduced"][:, vapor]
        rise = np.zeros_like(gap)  # ln(p_sat / p of the vapor probe)
        for _ in range(
            3
        ):  # Newton's method for equal Gibbs energy, on expansions about the probes.
            p_sat = at["p"][:, vapor] * np.exp(rise)
            work = (p_sat - at["p"][:, liquid]) / ideal_p[:, liquid]
            excess = gap + work * (1 - 0.5 * work / stiffness[:, liquid]) - Z * rise
            rise += excess / (Z - p_sat / ideal_p[:, liquid])
        p[:, liquid] = p[:, vapor] = at["p"][:, vapor] * np.exp(rise)
        shift = np.where(p == at["p"], 0.0, (p - at["p"]) / (ideal_p * stiffness))
        shift[:, vapor] = rise * Z / stiffness[:, vapor]
        return shift, p


def _equation(rows: Sequence[IdealRow | ResidualRow]) -> Equation:
    return Equation(1.0, 1.0, 1.0, rows)


def _properties(samples: Floats, T: Floats) -> dict[str, Any]:
    """Molar SI and per kilogram, as `State` names them, and a few reduced quantities."""
    r00, r01, r02, r03, r10, r11, r20, i00, i10, i20, delta, rho, R, M = samples
    stiffness, heating, cv = 1 + 2 * r01 + r02, 1 + r01 - r11, -(i20 + r20)
    a, u, Z = i00 + r00 + np.log(delta), i10 + r10, 1 + r01
    w_squared = R * T / M * (stiffness + heating**2 / cv)
    molar = (u * T, (u + Z) * T, u - a, (a + Z) * T, a * T, cv, cv + heating**2 / stiffness)
    values = {
        "p": rho * R * T * Z,
        "Z": Z,
        "w": np.sign(w_squared) * np.sqrt(np.abs(w_squared)),
        "rho_molar": rho,
        "rho": rho * M,
        "ideal_p": rho * R * T,
        "g_reduced": a + Z,
        "stiffness": stiffness,
        "curvature": 2 * r01 + 4 * r02 + r03,
    }
    for name, value in zip(_PER_MOLE, molar, strict=True):
        values[f"{name}_molar"], values[name] = R * value, R * value / M
    return values
