"""Fitting each number of the equation, alone, to the evidence."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from taudelta.analysis.checking.diagnosis.evidence import Evidence
from taudelta.analysis.checking.diagnosis.suspect import (
    ONE_NUMBER,
    Suspect,
    is_valid,
    replaced,
    value_at,
)
from taudelta.analysis.checking.diagnosis.typos import Mend, roundings, typos
from taudelta.definition import FluidDefinition
from taudelta.formats.json_input import JsonPath, path_text
from taudelta.kernel.packing import Floats

_CONSTANTS = (("molar_mass",), ("gas_constant",), ("reducing", "T"), ("reducing", "rho_molar"))
_LINEAR = ("n", "c", "a1", "a2")
_WHOLE = ("d", "l")
_ONE_SIGN = ONE_NUMBER + 1.6
_STEPS = 9
_CONTENDERS = 40


class Lead(NamedTuple):
    """A suspect, its cost with the evidence counted, and whether it meets every check value."""

    suspect: Suspect
    total: float
    fits: bool


def numbers(definition: FluidDefinition) -> Iterator[JsonPath]:
    yield from _CONSTANTS
    for block in ("ideal", "residual"):
        for index, term in enumerate(getattr(definition, block)):
            yield from ((block, index, key) for key in type(term).model_fields if key != "type")


def describe(path: JsonPath, typed: float, mend: Mend) -> str:
    where = path_text(path)
    if path[0] in ("ideal", "residual"):
        where = f"{path[2]} of {path[0]} term {int(path[1]) + 1} ({where})"
    about = "about " * mend.is_fitted
    return f"{where} is {typed:.15g} and should be {about}{mend.value:.15g}: {mend.kind}"


class Search:
    """All numbers advance together, one lane each, so that numpy works on whole arrays."""

    def __init__(self, definition: FluidDefinition, evidence: Evidence) -> None:
        self.definition = definition
        self.evidence = evidence
        self._others: dict[int, Floats] = {}

    def near(self, paths: Sequence[JsonPath]) -> list[Lead]:
        """Leads found from the typed values and their negatives."""
        typed = self._typed(paths)
        return self.leads([*paths, *paths], np.concatenate([typed, -typed]))

    def far(self, paths: Sequence[JsonPath]) -> list[Lead]:
        """Leads found from the best gross typo of each number on which alpha is not linear."""
        paths = [path for path in paths if path[-1] not in _LINEAR]
        starts = []
        for path, typed in zip(paths, self._typed(paths), strict=True):
            values = [
                mend.value
                for mend in typos(float(typed))
                if abs(mend.value - typed) > 0.01 * abs(typed) and mend.kind != "a digit missing"
            ]
            values += [typed * factor for factor in (0.3, 0.6, 0.8, 1.25, 1.7, 3)]
            costs = self.evidence.cost(self._misfits([path] * len(values), values))
            starts.append(values[int(np.argmin(costs))])
        return self.leads(paths, np.array(starts))

    def signs(self) -> list[Lead]:
        """The best leads in which two or three coefficients have lost or gained a minus sign."""
        terms, base = self.definition.residual, self.evidence.sample(self.definition)
        paths: list[JsonPath] = [
            ("residual", i, "n") for i, t in enumerate(terms) if hasattr(t, "n")
        ]
        typed = self._typed(paths)
        changes = [self._sample(path, -n) - base for path, n in zip(paths, typed, strict=True)]
        sizes = (2, 3) if len(paths) <= 24 else (2,) if len(paths) <= 64 else ()
        if not (groups := [g for size in sizes for g in combinations(range(len(paths)), size)]):
            return []
        misfits = self.evidence.misfits([base + sum(changes[i] for i in g) for g in groups])
        priors = _ONE_SIGN * np.array([len(group) for group in groups])
        totals, fits = self.evidence.cost(misfits) + priors, self.evidence.fits(misfits)
        found = []
        for best in np.argsort(totals)[:3]:
            *others, last = (str(int(paths[i][1]) + 1) for i in groups[best])
            message = f"n of residual terms {', '.join(others)} and {last} have the wrong signs"
            edits = {paths[i]: -float(typed[i]) for i in groups[best]}
            suspect = Suspect(message, edits, float(priors[best]))
            found.append(Lead(suspect, float(totals[best]), bool(fits[best])))
        return found

    def leads(self, paths: Sequence[JsonPath], starts: Floats) -> list[Lead]:
        """The likeliest mend near the best fit from each start, for the lanes that did best."""
        x, misfits, slopes = self._fit(paths, starts)
        found = []
        for lane in np.argsort(self.evidence.cost(misfits))[:_CONTENDERS]:
            found += self._mends(paths[lane], float(x[lane]), misfits[lane], slopes[lane])
        return found

    def _fit(self, paths: Sequence[JsonPath], starts: Floats) -> tuple[Floats, Floats, Floats]:
        """The secant method, each step to the best point of the linearised misfits."""
        x, scale = starts.astype(float), np.maximum(np.abs(starts), 0.01)
        misfits = self._misfits(paths, x)
        slopes = np.zeros_like(misfits)
        reach = np.where([path[-1] in _LINEAR for path in paths], 1e9, np.maximum(scale, 1))
        step = 1e-6 * scale
        for count in range(_STEPS):
            lanes = np.flatnonzero(np.abs(step) > 1e-11 * scale)
            if not lanes.size:
                break
            trial = self._misfits([paths[lane] for lane in lanes.tolist()], (x + step)[lanes])
            secant = (trial - misfits[lanes]) / step[lanes, None]
            slopes[lanes] = np.where(np.isfinite(secant), secant, slopes[lanes])
            better = self.evidence.cost(trial) < self.evidence.cost(misfits[lanes])
            moved, stuck = lanes[better], lanes[~better]
            x[moved], misfits[moved] = (x + step)[moved], trial[better]
            if count:
                reach[stuck] = 0.7 * np.abs(step[stuck])
            step[lanes] = self._best_steps(misfits[lanes], slopes[lanes], reach[lanes])
        return x, misfits, slopes

    def _best_steps(self, misfits: Floats, slopes: Floats, reach: Floats) -> Floats:
        """The cost has a minimum where each misfit is 0, and a floor where check values are met."""
        zeros, width = -misfits / slopes, 1 / np.abs(slopes)
        counts = self.evidence.binding & np.isfinite(zeros)
        low = np.where(counts, zeros - width, -np.inf).max(axis=1)
        high = np.where(counts, zeros + width, np.inf).min(axis=1)
        steps = np.nan_to_num(
            np.column_stack([0 * reach, (low + high) / 2, zeros]), posinf=0, neginf=0
        )
        costs = self.evidence.cost(misfits[:, None] + steps[..., None] * slopes[:, None])
        return np.clip(steps[np.arange(len(steps)), costs.argmin(axis=1)], -reach, reach)

    def _mends(self, path: JsonPath, fitted: float, misfits: Floats, slopes: Floats) -> list[Lead]:
        typed = float(value_at(self.definition, path))
        mends = [*typos(typed), *roundings(typed, fitted)]
        if path[-1] in _WHOLE and typed.is_integer():
            mends = [mend for mend in mends if mend.value.is_integer()]
        steps = np.array([mend.value for mend in mends]) - fitted
        totals = self.evidence.cost(misfits + np.outer(steps, slopes)) + [m.cost for m in mends]
        mends = [mends[i] for i in np.argsort(totals)[:3] if self._allows(path, mends[i].value)]
        if not mends:
            return []
        exact = self._misfits([path] * len(mends), [mend.value for mend in mends])
        totals = self.evidence.cost(exact) + [ONE_NUMBER + mend.cost for mend in mends]
        fits = self.evidence.fits(exact)
        best = int(np.lexsort([totals, ~fits])[0])
        mend = mends[best]
        suspect = Suspect(describe(path, typed, mend), {path: mend.value}, ONE_NUMBER + mend.cost)
        return [Lead(suspect, float(totals[best]), bool(fits[best]))]

    def _allows(self, path: JsonPath, value: float) -> bool:
        if path in _CONSTANTS:
            return value > 0
        return is_valid(replaced(value_at(self.definition, path[:2]), path[2:], value))

    def _typed(self, paths: Sequence[JsonPath]) -> Floats:
        return np.array([value_at(self.definition, path) for path in paths], dtype=float)

    def _misfits(self, paths: Sequence[JsonPath], values: Sequence[float] | Floats) -> Floats:
        pairs = zip(paths, np.asarray(values), strict=True)
        return self.evidence.misfits([self._sample(path, value) for path, value in pairs])

    def _sample(self, path: JsonPath, value: float) -> Floats:
        if path[0] != "residual":
            return self.evidence.sample(replaced(self.definition, path, value))
        terms, index = self.definition.residual, int(path[1])
        if index not in self._others:
            others = replaced(self.definition, ("residual",), terms[:index] + terms[index + 1 :])
            self._others[index] = self.evidence.sample(others)
        row = replaced(terms[index], path[2:], value).pack()
        return self.evidence.with_row(self._others[index], row)
