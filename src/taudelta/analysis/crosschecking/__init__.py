"""Private: one fluid against another file, another equation, or another program."""

from taudelta.analysis.crosschecking.compare import crosscheck
from taudelta.analysis.crosschecking.result import CrossCheck

__all__ = ["CrossCheck", "crosscheck"]
