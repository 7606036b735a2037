"""Private: the home of `taudelta.State`."""

from taudelta.state.state import State

__all__ = ["State"]
