"""The numerics of a true mixture, and of the phases that it splits into."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np

from taudelta._caching import once
from taudelta.definition.blend import BlendDefinition
from taudelta.definition.fluid import Limits
from taudelta.equilibrium import layout as pure
from taudelta.equilibrium.solver import Solver
from taudelta.errors import StateError
from taudelta.kernel.equation import Equation
from taudelta.kernel.layout import P_H_S
from taudelta.kernel.packing import Floats
from taudelta.machine import LANES
from taudelta.machine.loader import machine_code
from taudelta.mixture import layout
from taudelta.mixture.envelope import derive_boundary
from taudelta.mixture.model import MixtureModel
from taudelta.mixture.packing import Boundary, Mixture, pack_mixture
from taudelta.mixture.varying import VaryingEquation
from taudelta.numerics import derivatives
from taudelta.numerics.anchoring import constants_for
from taudelta.numerics.interface import Numerics, Solution, WholeNumerics
from taudelta.numerics.query import Query

_ROWS = len(pure.RESULT_ROWS)
_EXTRAPOLATION_FACTOR = 0.7
_ENVELOPE_POINTS = 150


class _Mixed(Numerics):
    """What a mixture and its phases share. Components that are absent take no part."""

    model: MixtureModel
    present: Any  # For each component, whether it is in the model.
    x: Floats  # The mole fractions of those.

    @property
    def whole(self) -> "MixtureNumerics":
        raise NotImplementedError

    def _of_all(self, values: Floats) -> Floats:
        spread = np.zeros((*values.shape[:-1], self.present.size))
        spread[..., self.present] = values
        return spread

    @property
    def mole_fractions(self) -> Floats:
        return self._of_all(self.x)

    @property
    def mass_fractions(self) -> Floats:
        masses = self.x * self.model.molar_masses
        return self._of_all(masses / masses.sum(axis=-1, keepdims=True))

    def _splits(self, found: Solution) -> Floats:
        """[..., the numbers of a split]; NaN in a single phase."""
        shape = (self.model.count + layout.SPLIT_EXTRA, *np.shape(found.row("Q")))
        rows = np.moveaxis(
            found.rows[_ROWS:] if len(found.rows) > _ROWS else np.zeros(shape), 0, -1
        )
        return np.where(np.isnan(found.row("Q"))[..., None], np.nan, rows)

    def molar_quality(self, found: Solution) -> Any:
        Q, row = found.row("Q"), _ROWS + self.model.count + layout.SECOND_SHARE
        if isinstance(Q, float):
            return min(max(found.rows[row], 0.0), 1.0) if Q == Q else Q
        return np.clip(self._splits(found)[..., row - _ROWS], 0, 1)

    @np.errstate(all="ignore")
    def coexisting(self, solution: Solution, Q: float) -> tuple[Numerics, Solution]:
        splits, count = self._splits(solution), self.model.count
        K, tail = np.exp(splits[..., :count]), splits[..., count:]
        vapor, liquid = tail[..., layout.SECOND_SHARE, None], tail[..., layout.FIRST_SHARE, None]
        x = self.x / (liquid + vapor * K) * (K if Q else 1)
        phase = PhaseNumerics(self.whole, x / x.sum(axis=-1, keepdims=True))
        tail[..., [layout.SECOND_SHARE, layout.FIRST_SHARE]] = Q, 1 - Q
        blank = 0 * np.asarray(solution.row("Q"))
        T, p = solution.row("T") + blank, solution.row("p") + blank
        rho = np.exp(tail[..., layout.SECOND if Q else layout.FIRST]) * phase.molar_mass
        _, h, s = phase.equation.evaluate(P_H_S, T, rho)
        rows = np.array([T, p, rho, Q + blank, h, s, *np.moveaxis(splits, -1, 0)])
        codes = np.where(np.isnan(T), pure.INVALID_INPUT, solution.codes).astype(np.uint8)
        if rows.ndim == 1:
            return phase, Solution(rows.tolist(), int(codes), int(codes))
        return phase, Solution(rows, codes, int(np.bitwise_or.reduce(codes, axis=None)))

    @np.errstate(all="ignore")
    def fugacities(self, found: Solution) -> Floats:
        T, Q = np.array(found.row("T"), dtype=float), np.asarray(found.row("Q"))
        rho = np.asarray(found.row("rho") / self.molar_mass)
        x = np.broadcast_to(self.x, (*T.shape, self.model.count))
        if (wet := np.isfinite(Q)).any():
            vapor, side = self.coexisting(found, 1.0)
            rho = np.where(wet, side.row("rho") / vapor.molar_mass, rho)
            x = np.where(wet[..., None], vapor.mole_fractions[..., self.present], x)
        rho, logs = np.array(rho, order="C"), np.array(x, order="C")
        addresses = (each.ctypes.data for each in (self.whole.solver.model, T, rho, logs))
        machine_code("mixture").log_fugacities(*addresses, T.size)
        return self._of_all(np.exp(logs) * (layout.GAS_CONSTANT * T)[..., None]) + 0 * T[..., None]

    def surface_tension(self, T: Any) -> Any:
        return self.block("surface_tension")

    def block(self, key: str) -> Any:
        raise StateError(
            f"{self.name} is a mixture, and has no {key.replace('_', ' ')}; "
            "its components may have one"
        )


class MixtureNumerics(_Mixed, WholeNumerics):
    def __init__(
        self, definition: BlendDefinition, components: Sequence[Numerics], extrapolate: bool
    ) -> None:
        """The definition has whole components, and the pair of each two that are present."""
        self.definition, self.components = definition, tuple(components)
        self.name = self.origin = definition.name
        self.extrapolate = extrapolate
        self.estimate = all(component.estimate for component in components)
        amounts = np.array([component.fraction for component in definition.components])
        masses = np.array([component.molar_mass for component in components])
        amounts = amounts / masses if definition.by == "mass" else amounts
        self.present = amounts > 0
        self.x = amounts[self.present] / amounts.sum()
        self.molar_mass = float(self.x @ masses[self.present])
        ranges = [(each.limits.T_min, each.limits.T_max, each.limits.p_max) for each in components]
        T_min, T_max, p_max = (self.x @ np.array(ranges)[self.present]).tolist()
        self.limits = Limits(T_min=T_min, T_max=T_max, p_max=p_max)
        if estimates := [pair for pair in definition.pairs if pair.estimated]:
            listed = "; ".join(f"{'/'.join(pair.fluids)} ({pair.source})" for pair in estimates)
            self.caution = f"{self.name} rests on estimated parameters: {listed}"
        if names := ", ".join(each.name for each in components if "cp0" in each.guesses):
            guess = f"no data settle the ideal part of {names}, so h, s, cp, cv and w are guesses"
            self.caution = f"{self.caution}; {guess}" if self.caution else f"{self.name}: {guess}"

    @property
    def whole(self) -> "MixtureNumerics":
        return self

    @once
    def model(self) -> MixtureModel:
        places = np.flatnonzero(self.present)
        fluids: list[Any] = [self.definition.components[place].fluid for place in places]
        named = {pair.fluids: pair for pair in self.definition.pairs}
        functions = self.definition.departure_functions
        return MixtureModel(
            [self.components[place].equation for place in places],
            [self.components[place].molar_mass for place in places],
            {
                (i, j): named[a.name, b.name].in_gamma_form(a.reducing, b.reducing)
                for (i, a), (j, b) in combinations(enumerate(fluids), 2)
            },
            {function.name: [term.pack() for term in function.terms] for function in functions},
        )

    @once
    def bare_equation(self) -> Equation:
        return self.model.merged(self.x)

    def _mixture(self, equation: Equation) -> Mixture:
        lowest = self.limits.T_min * (_EXTRAPOLATION_FACTOR if self.extrapolate else 1 - 1e-6)
        return Mixture(self.model, self.x, equation, self.limits, lowest, self.extrapolate)

    @once
    def boundary(self) -> Boundary | None:
        return derive_boundary(self._mixture(self.bare_equation))

    @once
    def constants(self) -> tuple[float, float]:
        reference = self.definition.reference_state
        if reference is None:
            return 0.0, 0.0
        plain = self.definition.model_copy(update={"reference_state": None})
        unanchored = MixtureNumerics(plain, self.components, self.extrapolate)
        shared = ("model", "bare_equation", "boundary")
        vars(unanchored).update({name: getattr(self, name) for name in shared})
        return constants_for(unanchored, reference)

    @once
    def solver(self) -> Solver:
        boundary = self.boundary and self.boundary.shifted(*self.shifts)
        model = pack_mixture(self._mixture(self.equation), boundary)
        trusted_from = float(boundary.doubts.max()) if boundary else np.inf
        return Solver(
            model, self.equation, "mixture", self.model.count + layout.SPLIT_EXTRA, trusted_from
        )

    @once
    def extrapolating(self) -> "MixtureNumerics":
        return self if self.extrapolate else MixtureNumerics(self.definition, self.components, True)

    @once
    def transport(self) -> Any:
        from taudelta.numerics.transport import mixture_transport

        return mixture_transport(self, varying=False)

    @once
    def phase_transport(self) -> Any:
        from taudelta.numerics.transport import mixture_transport

        return mixture_transport(self, varying=True)

    def compiled(self, query: Query) -> tuple[int, Any, Any]:
        request, a, b = super().compiled(query)
        return request | layout.MOLAR_QUALITY * ("Q_molar" in query.given), a, b

    def _closed(self) -> Boundary:
        if self.boundary is None:
            raise StateError(
                f"the dew line of {self.name} leads to no critical point, so it has no closed "
                "envelope; single states, Q=0 and Q=1 among them, can still be asked for"
            )
        return self.boundary.shifted(*self.shifts)

    def _on_boundary(self, widths: Floats, Q: Floats) -> Solution:
        """The envelope's points, less those that are too cold or not stable."""
        boundary = self._closed()
        values = boundary.curves.at(widths)
        T, p, v = np.exp(values[[pure.TEMPERATURE, pure.PRESSURE, pure.VOLUME]])
        h, s = values[[pure.ENTHALPY, pure.ENTROPY]]
        densities = [-np.log(v * self.molar_mass), values[pure.QUALITY]]
        tail = [np.log(T), *np.where(Q, densities[::-1], densities), Q, 1 - Q]
        log_K = values[LANES : LANES + self.model.count] * (1 - 2 * Q)
        kept = T >= (0 if self.extrapolate else self.limits.T_min)
        if (doubted := kept & boundary.doubts_any(T, T)).any():
            stable = self.solve(Query({"p": p[doubted], "h": h[doubted]}))
            off = (
                np.abs(stable.row("T") / T[doubted] - 1)
                + np.abs(stable.row("rho") * v[doubted] - 1) / 100
            )
            kept[doubted] = off < 1e-6
        limits = self.limits
        inside = (T >= limits.T_min) & (T <= limits.T_max) & (p <= limits.p_max)
        codes = np.where(inside, pure.OK, pure.OUTSIDE).astype(np.uint8)
        return Solution(np.array([T, p, 1 / v, Q, h, s, *log_K, *tail])[:, kept], codes[kept])

    def _landmark(self, name: str, width: Floats) -> Solution:
        rows, codes, _ = self._on_boundary(width, np.where(width < 0, 1.0, 0.0))
        if not codes.size:
            raise StateError(f"the {name} of {self.name} is not stable: a third phase forms there")
        return Solution(rows[:, 0].tolist(), int(codes[0]))

    def critical_point(self) -> Solution:
        code, solver = self._landmark("critical point", np.zeros(1)).codes, self.solver
        T, rho = solver.T_critical, solver.rho_critical
        p, h, s = self.equation.evaluate_one(P_H_S, T, rho)
        return Solution([T, p, rho, np.nan, h, s], code)

    def highest(self, name: str) -> Solution:
        label, column = {"T": ("cricondentherm", 0), "p": ("cricondenbar", 1)}[name]
        return self._landmark(label, self._closed().top(column))

    def envelope(self, Q: float) -> Solution:
        boundary = self._closed()
        share = np.linspace(1, 0, _ENVELOPE_POINTS)
        widths = np.expm1(share * np.log1p(np.abs(boundary.curves.edges[0 if Q else -1])))
        turns = boundary.nodes * (-1 if Q else 1)
        widths = np.unique([*widths, *turns[turns > 0]])[::-1] * (-1 if Q else 1)
        return self._on_boundary(widths, np.full(widths.shape, Q))

    def _slopes(self, found: Solution, name: str, along: int, held: int) -> Any:
        splits = self._splits(found)
        room = np.concatenate([splits, splits[..., :1]], axis=-1, out=np.empty(
            (*splits.shape[:-1], splits.shape[-1] + 1)
        ))  # fmt: skip
        machine_code("mixture").split_slopes(
            self.solver.model.ctypes.data, room.ctypes.data, along, held, room[..., 0].size
        )
        dT, dp, _, dv, dh, ds, du = np.moveaxis(room[..., : layout.WIDTH], -1, 0)
        T, s, Q = found.row("T"), found.row("s"), found.row("Q")
        heat = T * ds + s * dT
        known = {
            "T": dT,
            "p": dp,
            "v": dv,
            "h": dh,
            "s": ds,
            "u": du,
            "g": dh - heat,
            "a": du - heat,
        }
        if name in known:
            return known[name] + 0 * Q
        rho = np.where((Q == 0) | (Q == 1), found.row("rho"), np.nan)[()]
        by_T, by_v = (derivatives.derivative(self, T, rho, name, [step]) for step in ("Tv", "vT"))  # type: ignore[list-item]
        return by_T * dT + by_v * dv

    def saturation_slope(self, found: Solution, name: str) -> Any:
        return self._slopes(found, name, layout.WIDTH, pure.QUALITY)

    def quality_slope(self, found: Solution, name: str) -> Any:
        return self._slopes(found, name, pure.QUALITY, layout.WIDTH)

    def explain(self, query: Query, status: int) -> str | None:
        """Bubble and dew points reach beyond the critical point, and end apart."""
        if status == pure.SOLID:
            return "a component would freeze out: its equation has no liquid this cold"
        held = next((name for name in ("T", "p") if name in query.given), None)
        if held is None or not query.has_quality:
            return None
        if status == pure.ABOVE_CRITICAL:
            top = self.highest(held).row(held)
            label, unit = ("cricondentherm", "K") if held == "T" else ("cricondenbar", "Pa")
            return (
                f"liquid and vapor coexist only up to the {label}, {held} = {top:.10g} {unit}; "
                "above it, give another input in place of Q"
            )
        if status == pure.NO_SOLUTION:
            return (
                f"no state at this {held} has this vapor fraction, inside the range; near the "
                "critical point only some fractions occur (`taudelta plot FLUID envelope`)"
            )
        return None


class PhaseNumerics(_Mixed):
    """The liquids or the vapors of a mixture's two-phase states, each with its composition."""

    def __init__(self, whole: MixtureNumerics, x: Floats) -> None:
        self._whole, self.x = whole, x
        self.name, self.origin, self.limits = whole.name, whole.origin, whole.limits
        self.extrapolate, self.model, self.present = whole.extrapolate, whole.model, whole.present
        molar_mass: Any = x @ self.model.molar_masses
        self.molar_mass = molar_mass if x.ndim > 1 else float(molar_mass)

    def __reduce__(self) -> tuple[Any, ...]:
        return PhaseNumerics, (self._whole, self.x)

    @property
    def whole(self) -> MixtureNumerics:
        return self._whole

    def at(self, index: Any) -> Numerics:
        return PhaseNumerics(
            self._whole, np.stack([x[index] for x in np.moveaxis(self.x, -1, 0)], -1)
        )

    @once
    def bare_equation(self) -> Equation:
        return VaryingEquation(self.model, self.x)

    @once
    def constants(self) -> tuple[float, float]:
        """A kilogram of either phase gains the same h and s as one of the whole."""
        (h, s), equation = self._whole.shifts, self.bare_equation
        return -s / equation.R, h / (equation.R * equation.T_reducing)

    @property
    def solver(self) -> Solver:
        return self._whole.solver

    @property
    def saturating(self) -> Numerics:
        raise StateError(
            "a blend's phase has a composition of its own; ask the blend's state, or mix a blend "
            "of this phase's mole_fractions"
        )

    @property
    def transport(self) -> Any:
        return self._whole.phase_transport

    @property
    def transport_inputs(self) -> list[Any]:
        T, v = self.model.reducing(self.x)
        return [T, 1 / v, *np.moveaxis(self.model.weights(self.x), -1, 0)]

    def saturation_slope(self, found: Solution, name: str) -> Any:
        raise StateError(
            "a phase's composition changes along saturation; ask the blend's own state for this "
            "derivative, with Q=0 or Q=1"
        )

    quality_slope = saturation_slope
