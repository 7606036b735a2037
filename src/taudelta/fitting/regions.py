"""A fit's uncertainties as a paper states them: one figure for each of a few regions."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from taudelta.definition.uncertainty import Scope, Uncertainty
from taudelta.fitting.points import Points
from taudelta.fitting.posterior import Posterior
from taudelta.fluid import Fluid, quiet_state
from taudelta.kernel.packing import Floats
from taudelta.numerics.uncertainty import CALORIC, is_in_phase

_LABELS = {
    "p_sat": "vapor pressure", "rho": "density", "w": "speed of sound",
    "cp": "isobaric heat capacity", "cv": "isochoric heat capacity",
    "cp0": "ideal-gas heat capacity",
}  # fmt: skip
#: Above this uncertainty, in %, a property is a guess.
_GUESS = {"p_sat": 3.0, "rho": 3.0, "w": 3.0, "cp": 5.0, "cv": 5.0, "cp0": 5.0}
_FAR = 0.15  # So is any property this share of T beyond all measurements.
_TEMPERATURES, _PRESSURES = 36, 7
_MOST_REGIONS = {"rho": 8, "w": 8, "p_sat": 5}  # For each phase; the others have `_USUAL_REGIONS`.
_USUAL_REGIONS = 5
_WORTH_A_ROW = 0.03  # A further region must lower the mean excess by this much.
_DATA_WEIGHT = 10.0  # The measured states together count this many times as much as the grid.
_STEPS = np.array([1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10])


class _Probes(NamedTuple):
    """States, each with its own uncertainty and its weight in the choice of regions."""

    T: Floats
    p: Floats
    percent: Floats
    weight: Floats

    def pick(self, which: np.ndarray) -> "_Probes":
        return _Probes(*(column[which] for column in self))

    def excess(self) -> float:
        """How far one figure overstates them. The largest would not reward a partial cut."""
        figure = np.mean(self.percent**6) ** (1 / 6)
        return float(self.weight @ np.log(np.maximum(figure / self.percent, 1)))


_Region = tuple[dict[str, float], _Probes]
_Row = tuple[dict[str, float], tuple[float, bool]]  # Bounds; figure, and whether a guess.


def by_region(
    posterior: Posterior, fluid: Fluid, points: Points, borrowed: bool, may_guess: bool
) -> tuple[Uncertainty, ...]:
    """With a `borrowed` ideal part all that rests on it is a guess; else only if `may_guess`."""
    measured = points.T[points.kind != "cp0"]
    near = (1 - _FAR) * measured.min(initial=np.inf), (1 + _FAR) * measured.max(initial=0.0)
    found = []
    for name, phase, probes in _all_probes(posterior, fluid, points):
        most = (
            1 + (name == "rho") if phase == "critical" else _MOST_REGIONS.get(name, _USUAL_REGIONS)
        )
        rows = []
        for bounds, own in _split(probes.pick(probes.percent > 0), most):
            percent = _rounded_up(own.percent.max())
            is_far = name != "cp0" and not near[0] <= np.median(own.T) <= near[1]
            guess = (borrowed and name in CALORIC) or (
                may_guess and (is_far or percent > _GUESS[name])
            )
            rows.append((bounds, (percent, bool(guess))))
        for bounds, (percent, guess) in _joined(rows):
            scope = Scope.model_validate({"of": name, "phase": phase, **bounds})
            found.append(
                Uncertainty(
                    property=_LABELS[name], percent=percent, region=_in_words(scope), scope=scope,
                    guess=guess,
                )
            )  # fmt: skip
    return tuple(found)


def _all_probes(
    posterior: Posterior, fluid: Fluid, points: Points
) -> Iterator[tuple[str, str | None, _Probes]]:
    """A grid over the range, and the measured states."""
    limits, critical = fluid.limits, fluid.critical
    T = np.linspace(limits.T_min, limits.T_max, _TEMPERATURES)
    T = np.append(T, critical.T * np.array([0.97, 0.985, 0.995, 1.005, 1.02]))
    T = T[(limits.T_min <= T) & (limits.T_max >= T)]

    def weights(is_grid: np.ndarray, is_data: np.ndarray) -> Floats:
        return is_grid / max(is_grid.sum(), 1) + _DATA_WEIGHT * is_data / max(is_data.sum(), 1)

    for name, own, estimate in (
        ("p_sat", T[T < critical.T], posterior.of_vapor_pressure),
        ("cp0", T, posterior.of_ideal_cp),
    ):
        measured = points.T[(points.kind == name) & (points.T >= T.min()) & (points.T <= own.max())]
        both = np.concatenate([own, measured])
        is_grid = np.arange(len(both)) < len(own)
        yield (
            name,
            None,
            _Probes(both, np.ones_like(both), estimate(both), weights(is_grid, ~is_grid)),
        )

    T, p, rho, kind = _states(fluid, T, points[~points.is_saturated & np.isfinite(points.p)])
    percents = posterior.of_states(T, p, rho)
    reduced = T / critical.T, rho / critical.rho_molar, np.nan
    is_critical = is_in_phase("critical", *reduced)
    for name in ("rho", "w", "cp", "cv"):
        for phase in ("liquid", "vapor", "critical"):
            own = is_in_phase(phase, *reduced) & (is_critical == (phase == "critical"))
            weight = weights(own & (kind == ""), own & (kind == name))
            yield name, phase, _Probes(T, p, percents[name], weight).pick(own)


def _states(fluid: Fluid, T: Floats, data: Points) -> tuple[Floats, Floats, Floats, np.ndarray]:
    """T, p and the molar density; and what was measured there, if anything."""
    p_max = fluid.limits.p_max
    edges = [quiet_state(fluid, T=T, Q=Q) for Q in (0.0, 1.0)]
    edge = np.nan_to_num(edges[0].p, nan=fluid.critical.p)[:, None]
    levels = np.tile(np.linspace(0, p_max, _PRESSURES + 1)[1:], (len(T), 1))
    p = np.hstack([edge * [0.02, 0.3, 0.7, 1.3], levels]).clip(max=p_max)
    data = data[:: 1 + len(data) // 600]
    parts = [
        *edges,
        quiet_state(fluid, T=np.repeat(T, p.shape[1]), p=p.ravel()),
        quiet_state(fluid, T=data.T, p=data.p),
    ]
    T, p, rho = np.hstack([[part.T, part.p, part.rho_molar] for part in parts])
    kind = np.concatenate([np.full(len(T) - len(data), ""), data.kind])
    exists = np.isfinite(rho)
    return T[exists], p[exists], rho[exists], kind[exists]


def _split(probes: _Probes, most: int) -> list[_Region]:
    """Cut in T or p wherever that narrows the figures most."""
    if not len(probes.T):
        return []
    regions: list[_Region] = [({}, probes)]
    while len(regions) < most:
        cuts = [(*cut, place) for place, region in enumerate(regions) for cut in _cuts(*region)]
        gain, halves, place = max(cuts, key=lambda cut: cut[0], default=(0.0, [], 0))
        if gain <= _WORTH_A_ROW * probes.weight.sum():
            break
        regions[place : place + 1] = halves
    return regions


def _cuts(bounds: dict[str, float], probes: _Probes) -> Iterator[tuple[float, list[_Region]]]:
    whole = probes.excess()
    for axis, values, digits in (("T", probes.T, 3), ("p", probes.p, 2)):
        places = np.quantile(values, np.linspace(0.03, 0.97, 24)).tolist()
        for at in sorted({float(f"{place:.{digits}g}") for place in places}):
            low, high = probes.pick(values <= at), probes.pick(values >= at)
            if values.min() < at < values.max():
                halves = [(bounds | {f"{axis}_max": at}, low), (bounds | {f"{axis}_min": at}, high)]
                yield whole - low.excess() - high.excess(), halves


def _joined(rows: list[_Row]) -> list[_Row]:
    """Rounding can give neighbours one figure; they become one region where that is a box."""
    found = rows[:1]
    for bounds, figure in rows[1:]:
        last, its_figure = found[-1]
        differ = {key for key, _ in last.items() ^ bounds.items()}
        for low, high in (("T_min", "T_max"), ("p_min", "p_max")):
            if figure == its_figure and differ <= {low, high} and last.get(high) == bounds.get(low):
                kept = {key: at for key, at in last.items() if key != high}
                found[-1] = kept | {key: at for key, at in bounds.items() if key != low}, figure
                break
        else:
            found.append((bounds, figure))
    return found


def _rounded_up(percent: float) -> float:
    decade = 10.0 ** math.floor(math.log10(percent))
    return float(f"{decade * _STEPS[np.searchsorted(_STEPS, percent / decade - 1e-9)]:.2g}")


def _in_words(scope: Scope) -> str:
    def span(low: Any, high: Any, size: float, unit: str) -> str:
        if low and high:
            return f"{low / size:g} to {high / size:g} {unit}"
        return (
            f"{'above' if low else 'up to'} {(low or high) / size:g} {unit}" if low or high else ""
        )

    phase = "critical region" if scope.phase == "critical" else scope.phase
    parts = (
        phase,
        span(scope.T_min, scope.T_max, 1, "K"),
        span(scope.p_min, scope.p_max, 1e6, "MPa"),
    )
    return ", ".join(filter(None, parts)) or "whole range"
