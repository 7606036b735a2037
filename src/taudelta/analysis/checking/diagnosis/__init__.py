"""Private: finding the one slip that explains why a file misses what it states.

Each number of the equation in turn is fitted to quick stand-ins for the file's statements
(`evidence`, `search`); `mixups` and `stated` add slips of other kinds. `verdict` puts the best of
these suspects through the real comparisons, and weighs them. A cost is -ln of a probability.
"""

from taudelta.analysis.checking.diagnosis.verdict import diagnose

__all__ = ["diagnose"]
