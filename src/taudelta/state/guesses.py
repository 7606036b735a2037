"""The warning that a fitted equation only guesses a property."""

import warnings
from typing import Any

from taudelta.errors import GuessWarning
from taudelta.numerics.uncertainty import covers
from taudelta.state.values import Values


def guarded(plain: Any, doubted: str, if_saturated: bool = False) -> Any:
    """A state's property, made to warn where `doubted` is a guess."""
    subject = "h, s and all else that follows from cp0" if doubted == "cp0" else doubted

    def read(self: Any) -> Values:
        numerics, rows = self._numerics, self._rows
        for scope in numerics.guesses.get(doubted, ()):
            held = covers(scope, numerics, rows) & (not if_saturated or rows[3] == rows[3])
            if held is True or (held is not False and held.any()):
                message = (
                    f"{numerics.name}: no data settle {subject} here, so it is mostly a guess; "
                    f'see uncertainty("{doubted}"), or `taudelta state --uncertainty`'
                )
                warnings.warn(message, GuessWarning, stacklevel=2)
                break
        return plain.__get__(self)

    return property(read, doc=plain.__doc__)
