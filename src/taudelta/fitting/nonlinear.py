"""Nonlinear multi-property fitting, after Akasaka and Lemmon (2022), section 3.2.3.

The objective is S = psi S1 + S2 + S3: the data's weighted deviations, the penalties for unphysical
behaviour, and those on the parameters. psi rises from stage to stage.
"""

from collections.abc import Callable

import numpy as np
from scipy.optimize import least_squares

from taudelta.fitting.constraints import Constraints
from taudelta.fitting.deviations import Deviations
from taudelta.fitting.dual import Quantity, joined
from taudelta.fitting.parameters import Parameters
from taudelta.fitting.points import Points
from taudelta.fitting.progress import Progress
from taudelta.fitting.trial import Trial
from taudelta.fitting.weighting import Weighting, softened
from taudelta.kernel.packing import Floats

_FIRST_WEIGHT = 1e-3
_MOST_STAGES = 10
_REJECTED = 1e8


class Objective:
    """The residuals of one stage, and their exact Jacobian."""

    def __init__(
        self,
        parameters: Parameters,
        deviations: Deviations,
        constraints: Constraints | None,
        weights: Floats,
        x: Floats,
    ) -> None:
        """A residual that has no value at the first `x` is left out of this stage."""
        self._parameters, self.deviations, self._constraints = parameters, deviations, constraints
        self._weights = weights
        self._counted = np.isfinite(self._residuals(Trial(parameters.candidate(x))))

    def _residuals(self, trial: Trial) -> Quantity:
        data = softened(self.deviations(trial) * self._weights**0.5)
        physical = [self._constraints(trial)] if self._constraints else []
        return joined([data, *physical, self._parameters.penalties(trial)])

    def residuals(self, x: Floats) -> Floats:
        """A step that loses a state is made to look so bad that it is taken back."""
        residuals = self._residuals(Trial(self._parameters.candidate(x)))[self._counted]
        return np.nan_to_num(residuals.clip(-_REJECTED, _REJECTED), nan=_REJECTED)

    def jacobian(self, x: Floats) -> Floats:
        trial = Trial(self._parameters.candidate(x), self._parameters.selection)
        gradient = self._parameters.by_x(trial, self._residuals(trial).gradient[self._counted])
        return np.where(np.isfinite(gradient), gradient, 0.0)


def minimise(
    objective: Objective, x: Floats, steps: int, accepted: Callable[[Floats], None]
) -> list[Floats]:
    """Levenberg-Marquardt from x: each improvement in turn, of which `accepted` hears at once."""
    path = []

    def jacobian(x: Floats) -> Floats:
        path.append(x.copy())
        accepted(x)
        return objective.jacobian(x)

    result = least_squares(
        objective.residuals, x, jacobian, method="lm", x_scale=1.0, ftol=1e-5, max_nfev=steps
    )
    return [*path, result.x]


def _last_usable(path: list[Floats], parameters: Parameters, progress: Progress) -> Floats:
    """Go back along the path, in growing strides, if its end has lost the liquid or the vapor."""
    back = 1
    while back < len(path):
        progress.improve(candidate := parameters.candidate(path[-back]))
        if progress.best is candidate:
            return path[-back]
        back *= 2
    return path[0]


class Refinement:
    """Each run goes on with the weights that the last one left. `progress` gets the results."""

    def __init__(
        self, points: Points, progress: Progress, steps: int, is_usual: bool = True
    ) -> None:
        """`is_usual` is for the `Constraints`."""
        self.points, self.progress = points, progress
        self._steps, self._is_usual = steps, is_usual
        self._weighting = Weighting(points, _FIRST_WEIGHT)

    def for_unusual_fluid(self) -> "Refinement":
        """One that starts afresh, under fewer rules."""
        return Refinement(self.points, self.progress, self._steps, is_usual=False)

    def objective(self, parameters: Parameters, x: Floats) -> Objective:
        """Around the best equation so far, which must be that of `x`.

        The physical rules are laid out around the reducing state, and apply if that is held to be
        the critical point.
        """
        fluid, constraints = self.progress.fluid, None
        if parameters.ties_critical_point:
            constraints = Constraints(fluid, parameters.start, self._is_usual)
        deviations = Deviations(self.points, fluid)
        weights = self._weighting.factors[deviations.order]
        return Objective(parameters, deviations, constraints, weights, x)

    def deviations(self) -> Floats:
        """Of the best equation so far, in uncertainties."""
        return Deviations(self.points, self.progress.fluid).of_all(self.progress.best)

    def run(self, parameters: Parameters) -> bool:
        """Raise the data's weight until it is what they deserve.

        False if no step of the last stage led to a usable equation.
        """
        x, progress = np.zeros(len(parameters)), self.progress
        progress.improve(parameters.tied_start)
        for stage in range(1, _MOST_STAGES + 1):
            objective = self.objective(parameters, x)
            path = minimise(
                objective, x, self._steps, lambda x: progress.improve(parameters.candidate(x))
            )
            x = _last_usable(path, parameters, progress)
            found = objective.deviations.of_all(parameters.candidate(x))
            weight = np.median(self._weighting.factors)
            progress.say(f"stage {stage}, data weight {weight:.4g}", found)
            if not self._weighting.advance(found):
                break
        return len(path) < 3 or x is not path[0]
