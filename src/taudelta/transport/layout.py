"""Where things are in a packed program, which is one array of doubles.

A header is followed by constants, each in every lane, by equations, and by instructions. An operand
from 0 up is an offset among the registers; a negative one, negated, is a constant's in the program.
"""

REGISTERS = 512  # of LANES states each. The first ones hold the inputs.
START, COUNT, INPUTS, FIRST_RESULT, SECOND_RESULT = range(5)
HEADER_SIZE = 8

# An instruction is its operation, the register for its result, and four operands.
INSTRUCTION_SIZE = 6
ARITHMETIC = ("+", "-", "*", "/", "exp", "ln", "sqrt", "abs", "<", "<=", "if")
# These take an equation first, and fill this many consecutive registers.
EQUATION_OUTPUTS = {"residual": 6, "stiffness": 1, "cv0": 1, "conformal": 2}
OPERATIONS = (*ARITHMETIC, *EQUATION_OUTPUTS)
RESIDUAL, STIFFNESS, CV0, CONFORMAL = range(len(ARITHMETIC), len(OPERATIONS))
