"""The solvers' source for numba. Only the compiler process imports it.

Solvers see alpha through `point_at` and `pressure_at` alone. Their `model` is the array that
`equilibrium.layout` describes. All is per kilogram, in SI.
"""
