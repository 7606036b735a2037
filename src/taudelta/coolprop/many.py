"""CoolProp's other ways to ask for many states or outputs at once."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from taudelta.coolprop import outputs
from taudelta.coolprop.constants import PAIR_PARAMETERS, fast_evaluate_status
from taudelta.coolprop.fluids import Substance
from taudelta.coolprop.original import is_foreign, original
from taudelta.coolprop.props import PropsSI
from taudelta.coolprop.solving import Pair
from taudelta.coolprop.trivial import TRIVIAL
from taudelta.errors import TaudeltaError


def PropsSImulti(
    keys: Sequence[str],
    name1: str,
    values1: Sequence[float],
    name2: str,
    values2: Sequence[float],
    backend: str,
    fluids: Sequence[str],
    fractions: Sequence[float],
    /,
) -> list[list[float]]:
    """[state][output], with inf for what fails. Unlike CoolProp's, it raises if all of it fails."""
    if is_foreign("&".join(fluids), backend):
        arguments = keys, name1, values1, name2, values2, backend, fluids, fractions
        return original(f"the back end {backend!r:.60}").PropsSImulti(*arguments)
    parts = (
        [f"{name}[{float(x)!r}]" for name, x in zip(fluids, fractions, strict=True)]
        if len(fractions)
        else fluids
    )
    table = PropsSI(list(keys), name1, list(values1), name2, list(values2), "&".join(parts))
    return np.reshape(table, (-1, len(keys))).tolist()


def fast_evaluate(
    substance: Substance, pair: int, a: Any, b: Any, keys: Any, out: Any, status: Any, phase: int
) -> None:
    """Fill out[state, output] and status[state]. A row with a status other than 0 is NaN."""
    if not len(a) == len(b) == len(status) or out.shape != (len(a), len(keys)):
        raise TaudeltaError("out must be [state, output], and status must have one place a state")
    out[:] = np.nan
    try:
        status[:] = fast_evaluate_status.fast_evaluate_unsupported_input
        solver = Pair(substance, *PAIR_PARAMETERS[pair], phase)
        status[:] = fast_evaluate_status.fast_evaluate_unsupported_output
        readers = [
            (lambda state, key=key: TRIVIAL[key](state.fluid))
            if key in TRIVIAL
            else outputs.reader_of(key)
            for key in map(int, keys)
        ]
    except (KeyError, TaudeltaError):
        return
    solution = solver.solve(np.asarray(a, float), np.asarray(b, float))
    states = solution.states()
    with np.errstate(all="ignore"):
        for column, read in zip(out.T, readers, strict=True):
            column[:] = read(states)
    failed = ~np.isfinite(out).all(axis=1) | solution.failed
    is_wet = failed & (states.Q > 0) & (states.Q < 1)
    status[:] = failed * fast_evaluate_status.fast_evaluate_out_of_range
    status[is_wet] = fast_evaluate_status.fast_evaluate_two_phase_disallowed
    out[failed] = np.nan
