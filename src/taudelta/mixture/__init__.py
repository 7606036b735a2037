"""Private: the multi-fluid Helmholtz model, its phase envelope, and its solvers."""
