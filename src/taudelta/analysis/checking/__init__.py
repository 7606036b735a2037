"""Private: checking an equation against its file and against physics, and finding slips."""

from taudelta.analysis.checking.result import CheckResult, Diagnosis, Finding, Slip
from taudelta.analysis.checking.run import check

__all__ = ["CheckResult", "Diagnosis", "Finding", "Slip", "check"]
