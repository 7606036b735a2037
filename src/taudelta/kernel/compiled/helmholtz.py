"""The scaled derivatives tau^i delta^j d^(i+j) alpha / (dtau^i ddelta^j) of a packed equation."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from types import SimpleNamespace

from numba.core import cgutils

from taudelta.definition.families import Elementary, Separable
from taudelta.kernel import formulas, layout
from taudelta.kernel.compiled.jit import traced
from taudelta.kernel.compiled.lanes import Accumulator, Lanes, Memory
from taudelta.kernel.formulas import Variables
from taudelta.kernel.jets import Jet, Order

# A singular term whose Gaussian factor is below exp(-50) is far under the rounding of the sum.
_NEGLIGIBLE_EXPONENT = 50.0


@contextmanager
def _each_block(equation: Memory, section: layout.Section) -> Iterator[SimpleNamespace]:
    """Emit a loop over a section; the body sees a block's columns by name."""
    builder = equation.builder
    first = equation.advanced(equation.integer(section.slot))
    with cgutils.for_range(builder, equation.integer(section.slot + 1)) as loop:
        size = loop.index.type(len(section.columns) * layout.LANES)
        block = first.advanced(builder.mul(loop.index, size))
        columns = {name: block.vector(row) for row, name in enumerate(section.columns)}
        yield SimpleNamespace(**Separable._field_defaults | columns)


class _Sum:
    """A sum of jets over all lanes of all blocks."""

    def __init__(self, equation: Memory, orders: Sequence[Order]) -> None:
        self.sums = {order: Accumulator(equation.builder) for order in orders}

    def add(self, term: Jet) -> None:
        for order, coefficient in term.coefficients.items():
            self.sums[order].add(coefficient)

    def jet(self) -> Jet:
        return Jet({order: s.read().total() for order, s in self.sums.items()}, tuple(self.sums))


def _residual(equation: Memory, at: Variables) -> Jet:
    total = _Sum(equation, at.tau.orders)
    delta = at.delta.value
    square = delta * delta
    with _each_block(equation, layout.COMMON) as row:
        delta_to_l = (
            row.l1.choose(">", 0.0, delta, 1.0)
            * row.l2.choose(">", 0.0, square, 1.0)
            * row.l4.choose(">", 0.0, square * square, 1.0)
        )
        total.add(formulas.separable(row, at, (at.log_delta * row.l).exp_through(delta_to_l)))
    with _each_block(equation, layout.GENERAL) as row:
        total.add(formulas.separable(row, at, (at.log_delta * row.l).exp()))
    with _each_block(equation, layout.SINGULAR) as row:
        _add_singular(total, equation, row, at)
    with _each_block(equation, layout.ASSOCIATION) as row:
        total.add(formulas.association(row, at))
    return total.jet()


def _add_singular(total: _Sum, equation: Memory, row: SimpleNamespace, at: Variables) -> None:
    # cv diverges at tau = delta = 1; a step smaller than any input can resolve keeps it finite.
    x, y = at.tau.value - 1.0, at.delta.value - 1.0
    tau_offset = at.tau.with_value(x.choose("==", 0.0, -1e-17, x))
    delta_offset = at.delta.with_value(y.choose("==", 0.0, 1e-30, y))
    decay = equation[layout.SINGULAR_MIN_C] * y * y + equation[layout.SINGULAR_MIN_D] * x * x
    with equation.builder.if_then(decay.compare("<", _NEGLIGIBLE_EXPONENT)):
        total.add(formulas.singular(row, tau_offset, delta_offset, at.delta))


def _ideal(equation: Memory, at: Variables) -> Jet:
    """alpha^0 without its ln(delta)."""
    total = _Sum(equation, [order for order in at.tau.orders if order[1] == 0])
    with _each_block(equation, layout.POWER) as row:
        total.add(formulas.power(row, at))
    with _each_block(equation, layout.VIBRATION) as row:
        total.add(formulas.vibration(row, at))
    elementary = Elementary(*(equation[layout.ELEMENTARY + k] for k in range(4)))  # type: ignore[arg-type]
    return total.jet() + formulas.elementary(elementary, at)


def _derivatives(
    part: Callable[[Memory, Variables], Jet],
    orders: Sequence[Order],
    equation: Memory,
    tau: Lanes,
    delta: Lanes,
) -> list[Lanes]:
    # At zero density, d ln(delta) must be 0 for d = 0 and hugely negative otherwise.
    log_delta = delta.choose("<", 1e-300, -1e30, delta.log())
    jet = part(equation, formulas.scaled_variables(tau, delta, tau.log(), log_delta, orders))
    return [jet[i, j] * (math.factorial(i) * math.factorial(j)) for i, j in orders]


def _compile(part: Callable[[Memory, Variables], Jet], orders: Sequence[Order]) -> Callable:
    return traced(len(orders))(partial(_derivatives, part, orders))


# Each takes (equation, tau, delta) and returns a tuple in the order of its `orders`.
residual_second = _compile(_residual, layout.SECOND_ORDER)
residual_fourth = _compile(_residual, layout.FOURTH_ORDER)
residual_delta = _compile(_residual, layout.DELTA_ORDERS)
ideal_second = _compile(_ideal, layout.TAU_ORDERS[:3])
ideal_fourth = _compile(_ideal, layout.TAU_ORDERS)
