"""The scaled derivatives tau^i delta^j d^(i+j) alpha / (dtau^i ddelta^j) of a packed equation."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from types import SimpleNamespace

from numba.core import cgutils

from taudelta.families import Elementary, Separable
from taudelta.jets import Jet, Order
from taudelta.kernel import formulas, layout
from taudelta.kernel.formulas import Variables
from taudelta.machine import LANES
from taudelta.machine.jit import traced
from taudelta.machine.lanes import Accumulator, Lanes, Memory

# A singular term whose Gaussian factor is below exp(-50) is far under the rounding of the sum.
NEGLIGIBLE_EXPONENT = 50.0


@contextmanager
def _each_block(equation: Memory, section: layout.Section) -> Iterator[SimpleNamespace]:
    """Emit a loop over a section; the body sees a block's columns by name."""
    builder = equation.builder
    first = equation.advanced(equation.integer(section.slot))
    with cgutils.for_range(builder, equation.integer(section.slot + 1)) as loop:
        size = loop.index.type(len(section.columns) * LANES)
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


def _add_residual(total: _Sum, equation: Memory, at: Variables) -> None:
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


def singular_offsets(equation: Memory, at: Variables) -> tuple[Jet, Jet, Lanes]:
    """tau - 1, delta - 1, and the least exponent of the singular terms' Gaussian factors."""
    # cv diverges at tau = delta = 1; a step smaller than any input can resolve keeps it finite.
    x, y = at.tau.value - 1.0, at.delta.value - 1.0
    tau_offset = at.tau.with_value(x.choose("==", 0.0, -1e-17, x))
    delta_offset = at.delta.with_value(y.choose("==", 0.0, 1e-30, y))
    decay = equation[layout.SINGULAR_MIN_C] * y * y + equation[layout.SINGULAR_MIN_D] * x * x
    return tau_offset, delta_offset, decay


def _add_singular(total: _Sum, equation: Memory, row: SimpleNamespace, at: Variables) -> None:
    tau_offset, delta_offset, decay = singular_offsets(equation, at)
    with equation.builder.if_then(decay.compare("<", NEGLIGIBLE_EXPONENT)):
        total.add(formulas.singular(row, tau_offset, delta_offset, at.delta))


def _add_ideal(total: _Sum, equation: Memory, at: Variables) -> Jet:
    """Add the sections of alpha^0, and return the rest of it but for ln(delta)."""
    with _each_block(equation, layout.POWER) as row:
        total.add(formulas.power(row, at))
    with _each_block(equation, layout.VIBRATION) as row:
        total.add(formulas.vibration(row, at))
    elementary = Elementary(*(equation[layout.ELEMENTARY + k] for k in range(4)))  # type: ignore[arg-type]
    return formulas.elementary(elementary, at)


def _residual(equation: Memory, at: Variables) -> Jet:
    total = _Sum(equation, at.tau.orders)
    _add_residual(total, equation, at)
    return total.jet()


def _ideal(equation: Memory, at: Variables) -> Jet:
    total = _Sum(equation, at.tau.orders)
    elementary = _add_ideal(total, equation, at)
    return total.jet() + elementary


def _variables(tau: Lanes, delta: Lanes, orders: Sequence[Order]) -> tuple[Variables, Lanes]:
    """The variables, and the true ln(delta)."""
    logs = tau.with_lane(1, delta).log()
    # At zero density, d ln(delta) must be 0 for d = 0 and hugely negative otherwise.
    log_delta = logs.lane(1).choose("<", -690.0, -1e30, logs.lane(1))
    return formulas.scaled_variables(tau, delta, logs.lane(0), log_delta, orders), logs.lane(1)


def _scaled(jet: Jet) -> list[Lanes]:
    return [jet[i, j] * (math.factorial(i) * math.factorial(j)) for i, j in jet.orders]


def _compile(part: Callable[[Memory, Variables], Jet], orders: Sequence[Order]) -> Callable:
    @traced(len(orders))
    def derivatives(equation: Memory, tau: Lanes, delta: Lanes) -> list[Lanes]:
        return _scaled(part(equation, _variables(tau, delta, orders)[0]))

    return derivatives


# Each takes (equation, tau, delta) and returns a tuple in the order of its `orders`.
residual_second = _compile(_residual, layout.SECOND_ORDER)
residual_fourth = _compile(_residual, layout.FOURTH_ORDER)
residual_delta = _compile(_residual, layout.DELTA_ORDERS)
ideal_fourth = _compile(_ideal, layout.TAU_ORDERS)


@traced(len(layout.SECOND_ORDER))
def total_second(equation: Memory, tau: Lanes, delta: Lanes) -> list[Lanes]:
    """As `residual_second`, with alpha^0 added to those that are not derivatives by delta."""
    at, log_delta = _variables(tau, delta, layout.SECOND_ORDER)
    total = _Sum(equation, layout.SECOND_ORDER)
    elementary = _add_ideal(total, equation, at)
    _add_residual(total, equation, at)
    return _scaled(total.jet() + elementary + log_delta * equation[layout.LOG_DELTA])
