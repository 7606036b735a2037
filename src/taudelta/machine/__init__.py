"""Private: from the compiled sources to bitcode, and from bitcode to running machine code."""

LANES = 8  # How many doubles the compiled code takes at a time, whatever the processor has.
