"""Private: the Helmholtz energy and its derivatives, on plain arrays."""
