"""Structure search, after Budiarto and Astina (2022), section III.

A genetic algorithm picks terms from a bank, and weighted linear least squares gives their n. The
data are linearised about the best equation so far, anew in each round: exactly for p-rho-T and B,
by the equal-area rule for vapor pressure, and to first order for the rest.
"""

from typing import NamedTuple

import numpy as np

from taudelta.errors import DataError
from taudelta.fitting.bank import REPULSION, bank
from taudelta.fitting.candidate import Candidate, Selection
from taudelta.fitting.constraints import Constraints, HeatCapacities, critical_shape, regions
from taudelta.fitting.deviations import Deviations
from taudelta.fitting.dual import Dual, Quantity, joined
from taudelta.fitting.genetic import Evolution, Population
from taudelta.fitting.parameters import Parameters, critical_conditions
from taudelta.fitting.points import Points
from taudelta.fitting.progress import Progress
from taudelta.fitting.trial import Trial
from taudelta.fitting.weighting import Weighting, softened
from taudelta.fluid import Fluid
from taudelta.kernel.packing import Floats

_ROUNDS = 6
_FIRST_WEIGHT = 0.1
_FINALISTS = 12
# A regression cannot hold an inequality, so each rule's margin is drawn toward that of the last
# round: within this share of it, plus a floor. It is drawn up to a share of the starting fluid's.
_LIKENESS, _FLOOR, _KEPT = 2.0, 0.3, 0.6
_PENALTY_SHARE = 0.01  # Linear least squares can only come near a rule, so a breach counts less.
_CRITICAL_WEIGHT = 1e4
# Typical sizes: of a residual term's n, and of a relative change in an ideal term's.
_SIZE_OF_N, _CHANGE_OF_IDEAL = 1.0, 0.1


class _Regression(NamedTuple):
    """The normal equations of all columns. Those in `always` are part of every equation."""

    gram: Floats
    moments: Floats
    always: np.ndarray

    def solve(self, population: Population) -> tuple[Floats, Floats]:
        """For each individual, its coefficients and its sum of squares less a constant."""
        columns = np.hstack([np.tile(self.always, (len(population), 1)), population])
        moments = self.moments[columns]
        gram = self.gram[columns[:, :, None], columns[:, None, :]]
        coefficients = np.linalg.solve(gram, moments[..., None])[..., 0]
        return coefficients, -(coefficients * moments).sum(axis=1)

    def cost(self, population: Population) -> Floats:
        return self.solve(population)[1]


class Search:
    def __init__(self, start: Candidate, points: Points, progress: Progress, ideal: bool) -> None:
        """With `ideal`, the n of the Planck-Einstein terms are part of the regression."""
        self._start, self._points, self._progress = start, points, progress
        self._bank = [*bank(), REPULSION]
        self._ideal = start.places("ideal_n") if ideal else np.arange(0)
        self._fluid = progress.fluid
        self._weighting = Weighting(points, _FIRST_WEIGHT)
        self._regions = regions(self._fluid)
        self._heat_capacities = HeatCapacities(self._fluid)
        self._likeness = self._margins(Trial(start))

    def run(self, terms: int, generations: int, seed: int) -> Candidate:
        evolution = Evolution(len(self._bank) - 1, terms - 1, seed)
        best = self._start
        for number in range(1, _ROUNDS + 1):
            deviations = Deviations(self._points, self._fluid)
            regression = self._linearised(best, deviations)
            evolution.evolve(regression.cost, -(-generations // _ROUNDS))
            finalists = evolution.population[:: max(len(evolution.population) // _FINALISTS, 1)]
            rivals = [self._equation(regression, genes) for genes in finalists]
            if winner := self._best_of(rivals + [best] * (best is not self._start)):
                best, self._fluid, found = winner
                self._progress.improve(best)
                self._progress.say(f"search round {number} of {_ROUNDS}", found)
                self._weighting.advance(found)
            elif best is self._start:  # The data pull too hard; stay nearer to the start's shape.
                self._weighting = Weighting(self._points, _FIRST_WEIGHT * 0.1**number)
        if best is self._start:
            raise DataError(
                "the search found no equation with a liquid and a vapor; allow more terms or "
                "generations, or start from a fluid that is more like this one"
            )
        return best

    def _margins(self, trial: Trial) -> Quantity:
        """By how much the equation keeps each physical rule, across the single-phase states."""
        parts = [
            part for tau, delta, rules in self._regions for part in rules(trial.at(tau, delta))
        ]
        return joined([*parts, self._heat_capacities.margins(trial)])

    def _linearised(self, about: Candidate, deviations: Deviations) -> _Regression:
        """Its columns are the bank's terms, and then the ideal part's."""
        count = len(self._bank)
        whole = about.with_terms([*about.residual, *self._bank])
        selection: Selection = {"n": whole.places("n"), "ideal_n": self._ideal}
        trial = Trial(whole, selection)
        data = deviations(trial) * self._weighting.factors[deviations.order] ** 0.5
        if about is not self._start:  # The start is too far from the data to tell stray points.
            data = data * np.where(data.value == 0, 1.0, softened(data.value) / data.value)
        margins = self._margins(trial)
        wanted = np.maximum(margins.value, np.minimum(self._likeness, _KEPT * self._likeness))
        rows: Dual = joined(
            [
                data[np.isfinite(data.gradient).all(axis=1)],
                (margins - wanted) / (_LIKENESS * abs(wanted) + _FLOOR),
                critical_conditions(trial) * _CRITICAL_WEIGHT,
                critical_shape(trial),
            ]
        )
        # The ideal part's unknowns are its changes from the start.
        own, matrix = np.hsplit(rows.gradient, [len(about.terms)])
        ideal_n = self._start.values["ideal_n"][self._ideal]
        changed = about.values["ideal_n"][self._ideal] - ideal_n
        target = own @ about.values["n"] + matrix[:, count:] @ changed - rows.value
        sizes = np.concatenate([np.full(count, _SIZE_OF_N), _CHANGE_OF_IDEAL * ideal_n + 1e-6])
        gram = matrix.T @ matrix + np.diag(sizes**-2.0)
        return _Regression(gram, matrix.T @ target, np.arange(count - 1, len(sizes)))

    def _equation(self, regression: _Regression, genes: Population) -> Candidate:
        solution = regression.solve(genes[None])[0][0]
        repulsion, change, n = np.split(solution, [1, len(regression.always)])
        ideal_n = self._start.values["ideal_n"].copy()
        ideal_n[self._ideal] += change
        candidate = self._start.with_terms([REPULSION, *(self._bank[gene] for gene in genes)])
        candidate = candidate.with_values(n=np.concatenate([repulsion, n]), ideal_n=ideal_n)
        return Parameters(candidate, {"n": candidate.places("n")}).tied_start

    def _best_of(self, rivals: list[Candidate]) -> tuple[Candidate, Fluid, Floats] | None:
        """The usable equation that does best by the true deviations and the physical penalties."""
        scored = []
        for candidate in rivals:
            if not (fluid := self._progress.usable(candidate)):
                continue
            found = Deviations(self._points, fluid).of_all(candidate)
            data, penalties = (
                softened(found * self._weighting.factors**0.5),
                Constraints(fluid, self._start)(Trial(candidate)),
            )
            lost = np.isnan(found).sum() + np.isnan(penalties).sum()
            score = (lost, np.nansum(data**2) + _PENALTY_SHARE * np.nansum(penalties**2))
            scored.append((score, (candidate, fluid, found)))
        return min(scored, key=lambda entry: entry[0])[1] if scored else None
