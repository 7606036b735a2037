"""The kernel's source for numba. Only the compiler process imports it."""
