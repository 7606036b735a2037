"""The equation at LANES states at once. Its packing and its room are those of `factoring`."""

from collections.abc import Iterator
from contextlib import contextmanager
from types import SimpleNamespace

from numba.core import cgutils

from taudelta.families import Association, Elementary, Power, Separable, Singular, Vibration
from taudelta.jets import Jet
from taudelta.kernel import factoring as at
from taudelta.kernel import formulas, layout
from taudelta.kernel.compiled.helmholtz import NEGLIGIBLE_EXPONENT, singular_offsets
from taudelta.kernel.formulas import Variables
from taudelta.machine import LANES
from taudelta.machine.jit import vectorised
from taudelta.machine.lanes import Accumulator, Lanes, Memory

_ORDERS = layout.SECOND_ORDER
_BY_TAU = ((0, 0), (1, 0), (2, 0))
_NOTHING = Jet({}, _ORDERS)


@contextmanager
def _each_row(
    equation: Memory, section: layout.Section, places: int = 0
) -> Iterator[SimpleNamespace]:
    """Emit a loop over a section. The body sees a row by name, and what follows it as `rest`."""
    builder, width = equation.builder, len(section.columns)
    first = equation.advanced(equation.integer(section.slot))
    with cgutils.for_range(builder, equation.integer(section.slot + 1)) as loop:
        row = first.advanced(builder.mul(loop.index, loop.index.type(width + places)))
        fields = Separable(1.0, 0.0, 0.0)._asdict() | {
            name: row[k] for k, name in enumerate(section.columns)
        }
        yield SimpleNamespace(**fields, rest=row.advanced(width), index=loop.index)


class _Sum:
    def __init__(self, memory: Memory) -> None:
        self.sums = {order: Accumulator(memory.builder) for order in _ORDERS}

    def add(self, term: Jet) -> None:
        for order, coefficient in term.coefficients.items():
            self.sums[order].add(coefficient)

    def jet(self) -> Jet:
        return Jet({order: total.read() for order, total in self.sums.items()}, _ORDERS)


def _write_by_tau(room: Memory, jet: Jet) -> None:
    for row, order in enumerate(_BY_TAU):
        room.set_vector(row, jet[order])


@vectorised
def set_temperature(equation: Memory, room: Memory) -> None:
    """Evaluate all that depends on T alone."""
    builder, tau = equation.builder, equation[layout.T_REDUCING] / room.vector(at.T)
    room.set_vector(at.TAU, tau)
    room.set_vector(at.LOG_TAU, log_tau := tau.log())
    variables = formulas.scaled_variables(tau, 1.0, log_tau, 0.0, _ORDERS)
    first = room.advanced(at.FACTORS * LANES)
    for section in at.TAU_FACTORS:
        size = equation.integer(section.slot + 1).type(3 * LANES)
        with _each_row(equation, section) as row:
            factor = formulas.separable(row, variables, _NOTHING)
            _write_by_tau(first.advanced(builder.mul(row.index, size)), factor)
        first = first.advanced(builder.mul(equation.integer(section.slot + 1), size))
    ideal = _Sum(room)
    for family, formula in ((Power, formulas.power), (Vibration, formulas.vibration)):
        with _each_row(equation, at.OTHERS[family]) as row:
            ideal.add(formula(row, variables))
    elementary = Elementary(*(equation[layout.ELEMENTARY + k] for k in range(4)))  # type: ignore[arg-type]
    whole = ideal.jet() + formulas.elementary(elementary, variables)
    _write_by_tau(room.advanced(at.IDEAL * LANES), whole)


def _terms(equation: Memory, room: Memory, places: Memory) -> Jet:
    """The sum of n delta^d F(tau) over a group."""
    builder, total = equation.builder, _Sum(room)
    first = equation.advanced(places.place(1))
    with cgutils.for_range(builder, places.place(2)) as loop:
        term = first.advanced(builder.mul(loop.index, loop.index.type(at.TERM_SIZE)))
        factor, power = room.advanced(term.place(3)), room.advanced(term.place(4)).vector(0)
        by_tau = Jet(
            {order: factor.vector(row) * power for row, order in enumerate(_BY_TAU)}, _ORDERS
        )
        total.add(by_tau * Jet({(0, j): term[j] for j in range(3)}, _ORDERS))
    return total.jet()


def _add_singular(total: _Sum, equation: Memory, variables: Variables) -> None:
    tau_offset, delta_offset, decay = singular_offsets(equation, variables)
    matters = decay.choose("<", NEGLIGIBLE_EXPONENT, 1.0, 0.0)
    with (
        equation.builder.if_then(matters.total().compare(">", 0.0)),
        _each_row(equation, at.OTHERS[Singular]) as row,
    ):
        term = formulas.singular(row, tau_offset, delta_offset, variables.delta)
        # No lane may depend on whether another needs the term.
        kept = {order: matters.choose(">", 0.0, c, 0.0) for order, c in term.coefficients.items()}
        total.add(Jet(kept, _ORDERS))


@vectorised
def evaluate(equation: Memory, room: Memory) -> None:
    """Fill in the fields of a `Point`, after `set_temperature`. No density may be zero."""
    delta = room.vector(at.RHO) * (1.0 / equation[layout.RHO_REDUCING])
    log_delta, tau, log_tau = delta.log(), room.vector(at.TAU), room.vector(at.LOG_TAU)
    variables = formulas.scaled_variables(tau, delta, log_tau, log_delta, _ORDERS)
    powers = [Lanes.constant(room.builder, 1.0), delta]
    for k in range(2, at.WHOLE_POWERS):
        powers.append(powers[k // 2] * powers[k - k // 2])
    for k, power in enumerate(powers):
        room.set_vector(at.POWERS + k, power)

    total = _Sum(room)
    for section in at.DELTA_FACTORS:
        with _each_row(equation, section, at.GROUP_PLACES) as row:
            logarithm = variables.log_delta * row.l
            delta_to_l = (
                logarithm.exp()
                if "d" in section.columns
                else logarithm.exp_through(room.advanced(row.rest.place(0)).vector(0))
            )
            factor = formulas.separable(row, variables, delta_to_l) if section.columns else 1.0
            total.add(_terms(equation, room, row.rest) * factor)
    _add_singular(total, equation, variables)
    with _each_row(equation, at.OTHERS[Association]) as row:
        total.add(formulas.association(row, variables))

    alpha = total.jet() + Jet(
        {o: room.vector(at.IDEAL + k) for k, o in enumerate(_BY_TAU)}, _ORDERS
    )
    R = equation[layout.GAS_CONSTANT]
    RT, a00 = R * room.vector(at.T), alpha.value + log_delta * equation[layout.LOG_DELTA]
    point = {
        at.PV: RT * (1.0 + alpha[0, 1]),
        at.U: RT * alpha[1, 0],
        at.S: R * (alpha[1, 0] - a00),
        at.CV: -2.0 * R * alpha[2, 0],
        at.STIFFNESS: RT * (1.0 + 2.0 * (alpha[0, 1] + alpha[0, 2])),
        at.HEATING: RT * (1.0 + alpha[0, 1] - alpha[1, 1]),
    }
    for row_index, value in point.items():
        room.set_vector(row_index, value)
