"""Judging an equation: checks, cross-checks, comparison with measurements, curves and plots."""

from taudelta.analysis.checking import CheckResult, Diagnosis, Finding, Slip, check
from taudelta.analysis.comparing.deviations import Deviations
from taudelta.analysis.comparing.files import read_measurements
from taudelta.analysis.comparing.measurements import DataSet
from taudelta.analysis.comparing.plot import plot_deviations
from taudelta.analysis.comparing.statistics import Comparison, compare
from taudelta.analysis.crosschecking import CrossCheck, crosscheck
from taudelta.analysis.curves import characteristic_curves, spinodals
from taudelta.analysis.plots import plot
from taudelta.analysis.reporting.page import write_report

__all__ = [
    "CheckResult",
    "Comparison",
    "CrossCheck",
    "DataSet",
    "Deviations",
    "Diagnosis",
    "Finding",
    "Slip",
    "characteristic_curves",
    "check",
    "compare",
    "crosscheck",
    "plot",
    "plot_deviations",
    "read_measurements",
    "spinodals",
    "write_report",
]
