"""The data's weight against the penalties, which rises from stage to stage."""

import numpy as np

from taudelta.fitting.dual import Quantity
from taudelta.fitting.points import Points
from taudelta.kernel.packing import Floats

_GROWTH, _SETTLED = 10.0, 1.3
# The least and the most scatter that the weight answers to, in squared uncertainties.
_SCATTER = (1e-3, 10.0)
# How far a set with default weights may rise above the others, or sink below them.
_LATITUDE = 30.0
# A set's scatter is estimated as if it had this many more points, with the scatter of all.
_PRIOR_POINTS = 3
# A deviation counts squared up to about this many times the scatter, and linearly beyond.
_ROBUST = 4.0


def softened(deviation: Quantity) -> Quantity:
    """The soft L1 loss, for the data alone, so that one wrong point cannot bend the surface."""
    return deviation * (0.5 + 0.5 * (1 + (deviation / _ROBUST) ** 2.0) ** 0.5) ** -0.5


class Weighting:
    """A factor on each point's weight. It ends as 1 / the scatter; more would fit the noise.

    Weights that the user gave keep their ratios. Default ones are only a first guess, so each set
    that has them answers to its own scatter.
    """

    def __init__(self, points: Points, first: float) -> None:
        keys = np.where(points.is_given, -1.0, [points.source, points.uncertainty])
        self._groups = np.unique(keys, axis=1, return_inverse=True)[1].ravel()
        self._ceiling = first
        self.factors: Floats = np.full(len(points), first)

    def advance(self, deviations: Floats) -> bool:
        """Go on to the next stage's factors. False if they would be much the same."""
        squares = np.fmin(deviations**2, _ROBUST**2 / self.factors)  # A stray point is a poor one.
        overall = np.clip(squares.mean(), *_SCATTER)
        own = np.bincount(self._groups, squares) + _PRIOR_POINTS * overall
        own /= np.bincount(self._groups) + _PRIOR_POINTS
        own = own.clip(overall / _LATITUDE, overall * _LATITUDE).clip(*_SCATTER)
        deserved = 1 / own[self._groups]
        if (abs(np.log(deserved / self.factors)) < np.log(_SETTLED)).all():
            return False
        self._ceiling *= _GROWTH
        self.factors = deserved * min(self._ceiling * overall, 1)
        return True
