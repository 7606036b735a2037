"""A second try at data that a usual equation cannot follow, such as an alcohol's.

The rules that associating fluids break are dropped, and terms are added by forward selection: the
objective is linearised, the terms that lower it most are taken, and all is fitted again.
"""

from collections.abc import Callable

import numpy as np

from taudelta.definition.residual import ResidualTerm
from taudelta.fitting.bank import association_terms, bank
from taudelta.fitting.candidate import Candidate
from taudelta.fitting.nonlinear import Refinement
from taudelta.fitting.parameters import Parameters

_ROUNDS, _TERMS_A_ROUND = 6, 4
# What a term must take off -2 ln(likelihood). The best of so many takes about 12 off pure noise.
_WORTH_A_TERM = 15.0
# In uncertainties: the miss of a point that has no state, and one that is no longer worth halving.
_LOST, _CLOSE_ENOUGH = 1e3, 0.03


def fit_as_unusual(
    start: Candidate, usual: Refinement, parameters_of: Callable[[Candidate], Parameters]
) -> bool:
    """Whether that does better than `usual` did from this start. The better one is left as best."""
    progress = usual.progress
    former, misfit = progress.best, _misfit(usual)
    refinement = usual.for_unusual_fluid()
    try:
        refinement.run(parameters_of(start))
        _grow(refinement, parameters_of)
    finally:  # An interrupted fit, too, keeps its best equation.
        if not _is_worthwhile(misfit, refinement):
            progress.improve(former)
    return progress.best is not former


def _grow(refinement: Refinement, parameters_of: Callable[[Candidate], Parameters]) -> None:
    """Add terms for as long as they take more than noise from the misses."""
    offered, progress = [*bank(), *association_terms()], refinement.progress
    for _ in range(_ROUNDS):
        former, misfit = progress.best, _misfit(refinement)
        parameters = parameters_of(former)
        chosen = _most_useful(offered, parameters, refinement)
        progress.say(f"adding {len(chosen)} terms to {len(former.terms)}", refinement.deviations())
        refinement.run(parameters.with_new(chosen))
        if not _is_worthwhile(misfit, refinement):
            progress.improve(former)
            return


def _misfit(refinement: Refinement) -> float:
    """-2 ln(likelihood) less a constant, if each set has a scatter of its own."""
    sizes = np.nan_to_num(abs(refinement.deviations()), nan=_LOST)
    source = refinement.points.source
    counts = np.bincount(source)
    return float(2 * counts @ np.log(np.bincount(source, sizes) / counts + _CLOSE_ENOUGH))


def _is_worthwhile(former_misfit: float, refinement: Refinement) -> bool:
    return former_misfit - _misfit(refinement) > _WORTH_A_TERM * _TERMS_A_ROUND


def _most_useful(
    offered: list[ResidualTerm], parameters: Parameters, refinement: Refinement
) -> list[ResidualTerm]:
    """Each in turn is judged by what is left once all the other parameters have adapted."""
    whole = parameters.with_new(offered)
    x = np.zeros(len(whole))
    objective = refinement.objective(whole, x)
    jacobian, residuals = objective.jacobian(x), objective.residuals(x)
    explained = np.linalg.qr(jacobian[:, ~whole.is_new])[0]
    columns, chosen = jacobian[:, whole.is_new], list[int]()
    for _ in range(_TERMS_A_ROUND):
        columns = columns - explained @ (explained.T @ columns)
        lengths = np.linalg.norm(columns, axis=0)
        gains = abs(residuals @ columns) / lengths
        gains[chosen] = 0
        chosen.append(best := int(np.nanargmax(gains)))
        explained = columns[:, [best]] / lengths[best]
    return [offered[place] for place in chosen]
