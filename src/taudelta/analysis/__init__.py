"""Judging an equation: checks, cross-checks, comparison with measurements, curves and plots."""

from taudelta.analysis.checking import CheckResult, Diagnosis, Finding, Slip, check
from taudelta.analysis.comparison import Comparison, Deviations, compare
from taudelta.analysis.comparison_plot import plot_deviations
from taudelta.analysis.crosschecking import CrossCheck, crosscheck
from taudelta.analysis.curves import characteristic_curves, spinodals
from taudelta.analysis.measurement_files import read_measurements
from taudelta.analysis.measurements import DataSet
from taudelta.analysis.plots import plot
from taudelta.analysis.report import write_report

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
