"""Newton's method in ln T and ln rho for LANES states at once.

A state that has converged stays where it is, so its answer does not depend on the others.
"""

from taudelta.equilibrium.layout import ENTHALPY, ENTROPY, PRESSURE, TEMPERATURE, VOLUME
from taudelta.kernel import factoring as at
from taudelta.kernel.compiled.wide import evaluate, set_temperature
from taudelta.machine import LANES
from taudelta.machine.jit import Pointer, large_routine, vectorised
from taudelta.machine.lanes import Lanes, Memory

# The vectors of a group of states. Its T and rho come as logarithms, unless they are inputs.
INDEX, A, B, T, RHO, STEP, P, H, S, STABILITY, LEAST_P, RHO_LIQUID, RHO_VAPOR = range(13)
GROUP_SIZE = 13 * LANES
# What is left after a step this small is about its square, so it needs no new evaluation.
LAST_STEP = 4e-8


def _of(name: Lanes, choices: dict[int, object], otherwise: object) -> Lanes:
    for key, choice in choices.items():
        otherwise = name.choose("==", float(key), choice, otherwise)
    return otherwise  # type: ignore[return-value]


@vectorised
def begin(group: Memory, names: Memory) -> None:
    first, second, a, b = names[0], names[1], group.vector(A), group.vector(B)
    group.set_vector(T, _of(first, {TEMPERATURE: a}, group.vector(T).exp()))
    rho = _of(first, {VOLUME: a}, group.vector(RHO).exp())
    group.set_vector(RHO, _of(second, {VOLUME: b}, rho))


@vectorised
def _load(group: Memory, room: Memory) -> None:
    room.set_vector(at.T, group.vector(T))
    room.set_vector(at.RHO, group.vector(RHO))


@vectorised
def _step(group: Memory, room: Memory, names: Memory) -> Lanes:
    """Move the room's states, and write where that leads. Returns how many have further to go."""
    t, rho, pv, u, s, cv, stiffness, heating = map(room.vector, range(at.HEATING + 1))
    s_by_rho = -heating / t
    gradients = {
        TEMPERATURE: (t, t, 0.0),
        PRESSURE: (rho * pv, rho * heating, rho * stiffness),
        VOLUME: (rho, 0.0, rho),
        ENTHALPY: (u + pv, cv * t + heating, stiffness - heating),
        ENTROPY: (s, cv, s_by_rho),
    }
    energy = u, cv * t, pv - heating
    (a, a_T, a_rho), (b, b_T, b_rho) = (
        [
            _of(names[k], {name: each[j] for name, each in gradients.items()}, energy[j])
            for j in range(3)
        ]
        for k in range(2)
    )
    miss_a, miss_b = a - group.vector(A), b - group.vector(B)
    inverse = 1.0 / (a_T * b_rho - a_rho * b_T)
    by_T, by_rho = (
        (miss_b * a_rho - miss_a * b_rho) * inverse,
        (miss_a * b_T - miss_b * a_T) * inverse,
    )
    size = abs(by_T) + abs(by_rho)
    moved = [
        value
        + value
        * (by := step.choose("<", -0.4, -0.4, step.choose(">", 0.4, 0.4, step)))
        * (1.0 + 0.5 * by)
        for value, step in ((t, by_T), (rho, by_rho))
    ]
    results = {
        T: moved[0],
        RHO: moved[1],
        STEP: size,
        P: moved[1] * (pv + heating * by_T + (stiffness - pv) * by_rho),
        H: u + pv + (cv * t + heating) * by_T + (stiffness - heating) * by_rho,
        S: s + cv * by_T + s_by_rho * by_rho,
        STABILITY: cv.choose(">", 0.0, stiffness, 0.0),
    }
    for row, value in results.items():
        group.set_vector(row, value)
    room.set_vector(at.T, size.choose(">", LAST_STEP, moved[0], t))
    room.set_vector(at.RHO, size.choose(">", LAST_STEP, moved[1], rho))
    return size.choose(">", LAST_STEP, 1.0, 0.0).total()


@large_routine
def converge(equation: Pointer, room: Pointer, group: Pointer, names: Pointer, steps: int) -> None:
    """`names` are the two inputs."""
    _load(group, room)
    for count in range(steps):
        if count == 0 or names[0] != TEMPERATURE:
            set_temperature(equation, room)
        evaluate(equation, room)
        if _step(group, room, names) == 0.0:
            break
