"""The mixture solvers' source for numba. Only the compiler process imports it.

A `Found` and a `Goal` are per kilogram, as for pure fluids; a phase's record is per mole. Where a
routine returns a two-phase state, the job's split holds its phases.
"""
