"""Private: the one interface to a fluid's numerics, and what follows from it without a State."""
