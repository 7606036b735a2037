"""Fitting a new equation of state to measurements."""

from taudelta.fitting.result import FitResult
from taudelta.fitting.run import fit

__all__ = ["FitResult", "fit"]
