"""The errors and the warnings that taudelta raises."""

from typing import Any


class TaudeltaError(ValueError):
    """Bad input. The message names the cause and the way out."""


class FluidFileError(TaudeltaError):
    """A fluid file cannot be read or written, or its equation cannot be used."""


class UnknownFluidError(TaudeltaError):
    """No fluid or equation has this name."""


class DataError(TaudeltaError):
    """A table of states or measurements, or a quantity with a unit, cannot be used."""


class StateError(TaudeltaError):
    """No state of the fluid has these inputs."""


class AmbiguousStateError(StateError):
    """Several states have these inputs. `states` lists them by temperature, then density."""

    def __init__(self, message: str, states: tuple[Any, ...] = ()) -> None:
        super().__init__(message)
        self.states = states

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.args[0], self.states)


class RangeWarning(UserWarning):
    """The answer lies outside the range that the equation's authors state."""


class EstimateWarning(UserWarning):
    """The answer rests on parameters that were estimated, not fitted to measurements."""


class GuessWarning(EstimateWarning):
    """No data settle this property of a fitted equation at this state."""
