"""Running a packed program, for LANES states at a time."""

from math import nan

from taudelta.kernel.compiled import helmholtz
from taudelta.machine import LANES
from taudelta.machine.builtin import builtin
from taudelta.machine.jit import (
    Pointer,
    advance,
    entry,
    exp,
    large_routine,
    routine,
    stack_room,
    store,
    vector_switch,
)
from taudelta.transport import layout

_new_registers = stack_room(layout.REGISTERS * LANES, LANES)
_ARITHMETIC = {
    "+": lambda a, b, c: a + b,
    "-": lambda a, b, c: a - b,
    "*": lambda a, b, c: a * b,
    "/": lambda a, b, c: a / b,
    "exp": lambda a, b, c: a.exp(),
    "ln": lambda a, b, c: a.log(),
    "sqrt": lambda a, b, c: a.sqrt(),
    "abs": lambda a, b, c: abs(a),
    "<": lambda a, b, c: a.choose("<", b, 1.0, 0.0),
    "<=": lambda a, b, c: a.choose("<=", b, 1.0, 0.0),
    "if": lambda a, b, c: a.choose("!=", 0.0, b, c),
}
_calculate = vector_switch([_ARITHMETIC[name] for name in layout.ARITHMETIC])


@routine
def _conformal(equation: Pointer, alphar: float, excess: float, start: Pointer) -> None:
    """Newton's method in ln tau and ln delta, for the state with this alpha^r and Z - 1."""
    tau, delta = start[0], start[LANES]
    for _ in range(60):
        a00, a01, a10, a02, a11, _a20 = helmholtz.residual_second(equation, tau, delta)
        first, second = alphar - a00, excess - a01
        determinant = a10 * (a01 + a02) - a01 * a11
        cooling = (first * (a01 + a02) - second * a01) / determinant
        packing = (second * a10 - first * a11) / determinant
        size = abs(cooling) + abs(packing)
        share = 1.0 if size < 0.1 else 0.1 / size
        tau, delta = tau * exp(share * cooling), delta * exp(share * packing)
        if not size > 3e-7:  # What is left is about its square.
            start[0], start[LANES] = tau, delta
            return
    start[0] = start[LANES] = nan


@routine
def _evaluate(what: int, equation: Pointer, x: float, y: float, out: Pointer) -> None:
    if what == layout.RESIDUAL:
        store(out, LANES, helmholtz.residual_second(equation, x, y))
    elif what == layout.STIFFNESS:
        _, a01, a02, _a03 = helmholtz.residual_delta(equation, x, y)
        out[0] = 2.0 * a01 + a02
    else:
        out[0] = -helmholtz.ideal_fourth(equation, x, 1.0)[2]


@routine
def _operand(program: Pointer, registers: Pointer, place: float) -> Pointer:
    offset = int(place)
    return advance(program if offset < 0 else registers, abs(offset))


@large_routine
def _run_lanes(program: Pointer, registers: Pointer, rows: Pointer, n: int, count: int) -> None:
    """The results replace the first two of the rows of inputs, which have n columns."""
    for row in range(int(program[layout.INPUTS])):
        for lane in range(LANES):
            registers[row * LANES + lane] = rows[row * n + min(lane, count - 1)]
    step = advance(program, int(program[layout.START]))
    for _ in range(int(program[layout.COUNT])):
        what, out = int(step[0]), advance(registers, int(step[1]))
        a, b = _operand(program, registers, step[2]), _operand(program, registers, step[3])
        c = _operand(program, registers, step[4])
        if what < layout.RESIDUAL:
            _calculate(what, out, a, b, c)
        else:
            for lane in range(count):
                if what == layout.CONFORMAL:
                    # It starts from tau = c and delta = d. b is the state's own residual part.
                    out[lane] = c[lane]
                    out[LANES + lane] = _operand(program, registers, step[5])[lane]
                    if out[LANES + lane] > 0.0:
                        _conformal(a, b[lane], b[LANES + lane], advance(out, lane))
                else:
                    _evaluate(what, a, b[lane], c[lane], advance(out, lane))
            # Spare lanes could hold denormal numbers, which are slow.
            for row in range(6 if what == layout.RESIDUAL else 1 + (what == layout.CONFORMAL)):
                for lane in range(count, LANES):
                    out[row * LANES + lane] = out[row * LANES]
        step = advance(step, layout.INSTRUCTION_SIZE)
    for row in range(2):
        result = _operand(program, registers, program[layout.FIRST_RESULT + row])
        for lane in range(count):
            rows[row * n + lane] = result[lane]


@entry
def run(program: Pointer, rows: Pointer, n: int, start: int, stop: int) -> None:
    registers = _new_registers()
    for first in range((stop - start + LANES - 1) // LANES):
        column = start + first * LANES
        _run_lanes(program, registers, advance(rows, column), n, min(LANES, stop - column))


@builtin
@routine
def run_one(program: Pointer, request: int, T: float, rho_molar: float, out: Pointer) -> int:
    out[0], out[1] = T, rho_molar
    _run_lanes(program, _new_registers(), out, 1, 1)
    return 0
