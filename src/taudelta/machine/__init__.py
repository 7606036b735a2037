"""Private: compiling the kernel and solvers once, and running the machine code."""
