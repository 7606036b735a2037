"""Single-phase states, by Newton's method in ln T and ln rho."""

from math import inf, nan

from taudelta.equilibrium import layout
from taudelta.equilibrium.compiled.wide import group as at
from taudelta.equilibrium.compiled.wide.dome import table
from taudelta.equilibrium.compiled.wide.group import LAST_STEP, below, clipped, of, rising
from taudelta.equilibrium.layout import CELLS, ENTHALPY, ENTROPY, PRESSURE, TEMPERATURE, VOLUME
from taudelta.kernel import factoring
from taudelta.kernel.compiled.wide import evaluate, set_temperature
from taudelta.machine.jit import Pointer, large_routine, vectorised
from taudelta.machine.lanes import Lanes, Memory, transposed

_CLEAR = 1e-9  # A state this far from saturation is in no doubt about its side.


@vectorised
def look_up(starts: Memory, group: Memory, names: Memory) -> None:
    """The starting T, rho and x, from the table of `equilibrium.starts`."""
    first, a, b = names[0], group.vector(at.A), group.vector(at.B)
    A, B, pivot = of(first, {TEMPERATURE: b}, a), of(first, {TEMPERATURE: a}, b), starts[4]
    log_A = A.log()
    along = pivot.choose(">", 0.0, log_A + layout.CROWDING * A / (A + pivot), A)
    row, column = (
        clipped((value - starts[k]) * starts[2 + k], 0.0, CELLS - 1.0).floor()
        for k, value in enumerate((along, B))
    )
    layer = below(a, starts[5]) * b.choose(">", group.vector(at.LEAST_P), 1.0, 2.0)
    places = ((layer * float(CELLS) + row) * float(CELLS) + column) * float(layout.CELL_SIZE)
    cell = transposed([each.vector(0) for each in starts.advanced(layout.STARTS).rows(places)])
    A = cell[6].choose(">", 0.0, log_A, A)
    T, rho = ((cell[k] + cell[k + 1] * A + cell[k + 2] * B).exp() for k in (0, 3))
    group.set_vector(at.T, of(first, {TEMPERATURE: a}, T))
    group.set_vector(at.RHO, of(first, {VOLUME: a}, rho))
    group.set_vector(at.X, cell[7])


@vectorised
def _load(group: Memory, room: Memory) -> None:
    room.set_vector(factoring.T, group.vector(at.T))
    room.set_vector(factoring.RHO, group.vector(at.RHO))


def _moved(value: Lanes, step: Lanes) -> Lanes:
    step = step.choose("<", -0.4, -0.4, step.choose(">", 0.4, 0.4, step))
    return value + value * step * (1.0 + 0.5 * step)


@vectorised
def _step(group: Memory, room: Memory, names: Memory) -> Lanes:
    """Write where a step leads, and move the room's states there unless it is their last.

    Returns how many were moved.
    """
    T, rho, pv, u, s, cv, stiffness, heating = map(room.vector, range(factoring.HEATING + 1))
    gradients = {
        TEMPERATURE: (T, T, 0.0),
        PRESSURE: (rho * pv, rho * heating, rho * stiffness),
        VOLUME: (rho, 0.0, rho),
        ENTHALPY: (u + pv, cv * T + heating, stiffness - heating),
        ENTROPY: (s, cv, -heating / T),
    }
    energy = u, cv * T, pv - heating
    (a, a_T, a_rho), (b, b_T, b_rho) = (
        [
            of(names[k], {key: each[j] for key, each in gradients.items()}, energy[j])
            for j in range(3)
        ]
        for k in range(2)
    )
    miss_a, miss_b = a - group.vector(at.A), b - group.vector(at.B)
    inverse = 1.0 / (a_T * b_rho - a_rho * b_T)
    by_T = (miss_b * a_rho - miss_a * b_rho) * inverse
    by_rho = (miss_a * b_T - miss_b * a_T) * inverse
    p, h, s = (
        value + slope_T * by_T + slope_rho * by_rho
        for value, slope_T, slope_rho in map(gradients.__getitem__, (PRESSURE, ENTHALPY, ENTROPY))
    )
    size, new_T, new_rho = abs(by_T) + abs(by_rho), _moved(T, by_T), _moved(rho, by_rho)
    at.write_state(
        group, names, {at.T: new_T, at.P: p, at.RHO: new_rho, at.Q: nan, at.H: h, at.S: s}
    )
    group.set_vector(at.GOOD, below(size, LAST_STEP) * below(0.0, cv) * below(0.0, stiffness))
    group.set_vector(at.STEP, size.choose("<", LAST_STEP, nan, size))
    room.set_vector(factoring.T, size.choose(">=", LAST_STEP, new_T, T))
    room.set_vector(factoring.RHO, size.choose(">=", LAST_STEP, new_rho, rho))
    return size.choose(">=", LAST_STEP, 1.0, 0.0).total()


@large_routine
def converge(equation: Pointer, room: Pointer, group: Pointer, names: Pointer, steps: int) -> None:
    """STEP is the size of the last one, or NaN for a state that needs no more."""
    _load(group, room)
    for count in range(steps):
        if count == 0 or names[0] != TEMPERATURE:
            set_temperature(equation, room)
        evaluate(equation, room)
        if _step(group, room, names) == 0.0:
            break


@vectorised
def judge(model: Memory, group: Memory) -> None:
    """GOOD stays only well inside the range, on a real branch, and outside the dome's edges."""
    T, p, rho = group.vector(at.T), group.vector(at.P), group.vector(at.RHO)
    T_c, coldest = model[layout.T_CRITICAL], model[layout.T_LOWEST]
    good = group.vector(at.GOOD) * rising(model[layout.T_FLOOR], T, model[layout.T_MAX])
    good *= below(coldest, T) * rising(0.0, p, model[layout.P_MAX]) * rising(1e-30, rho, inf)
    melting = model[layout.THAW_T] + model[layout.THAW_SLOPE] * p
    good *= 1.0 - below(T, melting) * below(model[layout.RHO_CRITICAL], rho)
    last = layout.DENSITY_LIMIT_NODES - 1.0
    node = clipped((T - coldest) * (last / (T_c - coldest)), 0.0, last)
    good *= below(rho, table(model, layout.DENSITY_LIMITS).gathered(node))
    is_liquid = below(group.vector(at.RHO_LIQUID) * (1.0 + 1e-11), rho)
    is_liquid *= below(group.vector(at.LEAST_P) * (1.0 + _CLEAR), p)
    is_gas = below(rho, group.vector(at.RHO_VAPOR) * (1.0 - _CLEAR))
    is_gas *= below(p, group.vector(at.LEAST_P) * (1.0 - _CLEAR))
    is_outside = model[layout.MIXTURE].choose(">", 0.0, 1.0, is_liquid + is_gas + below(T_c, T))
    group.set_vector(at.GOOD, good * is_outside)
