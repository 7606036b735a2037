"""Warnings at the caller's line."""

import sys
import warnings


class MeaninglessWarning(UserWarning):
    """A number was given because CoolProp gives one, but it is no property of the state."""


def warn(message: str, category: type[Warning]) -> None:
    """A message without the inputs shows once for that line, not once a call."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
