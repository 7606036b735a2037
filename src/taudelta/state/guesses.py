"""The warning that a fitted equation only guesses a property."""

import warnings
from collections.abc import Iterable
from typing import Any

from taudelta.errors import GuessWarning
from taudelta.numerics.interface import Numerics
from taudelta.numerics.uncertainty import covers
from taudelta.state.values import Values

_ENERGIES = frozenset("hsuga")


def has_energy(names: Iterable[Any]) -> bool:
    """Whether any of these properties is one that follows from cp0."""
    return any(str(name).removesuffix("_molar") in _ENERGIES for name in names)


def rests_on_a_guess(numerics: Numerics, inputs: Iterable[str]) -> bool:
    """Whether a state with these inputs may be a guess in all its properties, even in T."""
    return "cp0" in numerics.guesses and has_energy(inputs)


def warn_of_guess(numerics: Numerics, rows: Any, doubted: str, if_saturated: bool = False) -> None:
    """If `doubted` is a guess at any of these states; at the line that called the caller."""
    for scope in numerics.guesses.get(doubted, ()):
        held = covers(scope, numerics, rows) & (not if_saturated or rows[3] == rows[3])
        if held is True or (held is not False and held.any()):
            subject = "h, s and all else that follows from cp0" if doubted == "cp0" else doubted
            message = (
                f"{numerics.name}: no data settle {subject} here, so it is mostly a guess; "
                f'see uncertainty("{doubted}"), or `taudelta state --uncertainty`'
            )
            warnings.warn(message, GuessWarning, stacklevel=3)
            return


def guarded(plain: Any, doubted: str, if_saturated: bool = False) -> Any:
    """A state's property, made to warn where `doubted` is a guess."""

    def read(self: Any) -> Values:
        warn_of_guess(self._numerics, self._rows, doubted, if_saturated)
        return plain.__get__(self)

    return property(read, doc=plain.__doc__)
