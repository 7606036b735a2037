"""What every routine is handed: the model, and room to work in."""

from typing import NamedTuple

from taudelta.equilibrium.compiled.states import scale_of, table_of
from taudelta.equilibrium.layout import MIXTURE, T_LOWEST
from taudelta.families import MAX_COMPONENTS
from taudelta.machine.jit import Pointer, advance, routine, stack_room
from taudelta.mixture import layout

VECTOR = 40  # Room for a split, or a row of its Jacobian.
MAX_CROSSINGS, CROSSING_SIZE = 8, 10
REMEMBERED = 96

# A phase's record. With A = alpha^r, and t and d for its derivatives by ln tau and ln delta:
(
    RHO,  # mol/m³
    PRESSURE,  # p / (R T)
    PRESSURE_T,  # its derivative by ln T
    STIFFNESS,  # and by rho
    A,
    A_T,
    A_TT,
    PACKING,  # sum c_i v_i, with c_i = x_i rho
    T_REDUCING,
    V_REDUCING,
) = range(10)
X = 16  # the mole fractions
MU = X + VECTOR  # d(rho A)/dc_i, so that ln(f_i / (R T)) = ln c_i + MU_i
MU_COOLING = MU + VECTOR  # -dMU_i / d(ln T)
PRESSURE_C = MU_COOLING + VECTOR  # dPRESSURE / dc_i
HESSIAN = PRESSURE_C + VECTOR  # rho dMU_i / dc_j at [i n + j]
_PHASE = HESSIAN + MAX_COMPONENTS**2

_size = 0


def _room(size: int) -> int:
    global _size
    _size += size
    return _size - size


BY_MOLE, IS_TRACING, REMEMBERED_COUNT = map(_room, [1] * 3)
SUM_X, SUM_Y, IDEAL_T, IDEAL_A, IDEAL_U, IDEAL_CV = map(_room, [1] * 6)
SPLIT, SAVED, KEPT, STEP, ROW, FIRST_SLOPES, SECOND_SLOPES = map(_room, [VECTOR] * 7)
IN_FIRST, IN_SECOND, LEAN = map(_room, [VECTOR] * 3)
TARGET, EXCESS, DESCENT, PREVIOUS = map(_room, [VECTOR] * 4)
SCRATCH = _room(7 * VECTOR)
CROSSINGS = _room(MAX_CROSSINGS * CROSSING_SIZE)
FIRST_PHASE, SECOND_PHASE, TRIAL = map(_room, [_PHASE] * 3)
MATRIX = _room(VECTOR * (MAX_COMPONENTS + 4))
_MOST_FUNCTIONS = MAX_COMPONENTS * (MAX_COMPONENTS + 1) // 2
WEIGHTS = _room(_MOST_FUNCTIONS)
ALPHAS = _room(3 * _MOST_FUNCTIONS)
MEMORY = _room(REMEMBERED * VECTOR)
new_work = stack_room(_size)


class Job(NamedTuple):
    model: Pointer
    mixture: Pointer  # the model's second header
    work: Pointer
    n: int  # how many components


@routine
def job_of(model: Pointer, work: Pointer) -> Job:
    mixture = table_of(model, MIXTURE)
    work[BY_MOLE] = 1.0
    work[IS_TRACING] = work[REMEMBERED_COUNT] = work[IDEAL_T] = 0.0
    return Job(model, mixture, work, int(mixture[layout.COUNT]))


@routine
def room(job: Job, place: int) -> Pointer:
    return advance(job.work, place)


@routine
def table(job: Job, slot: int) -> Pointer:
    return advance(job.model, int(job.mixture[slot]))


@routine
def components(job: Job, field: int) -> Pointer:
    return advance(table(job, layout.COMPONENTS), field * job.n)


@routine
def copy(source: Pointer, target: Pointer, count: int) -> None:
    for i in range(count):
        target[i] = source[i]


@routine
def copy_split(job: Job, source: int, target: int) -> None:
    copy(room(job, source), room(job, target), job.n + layout.SPLIT_EXTRA)


@routine
def job_scale(job: Job, name: int, value: float) -> float:
    return scale_of(job.model, name, value)


@routine
def trust_at(job: Job, T: float) -> float:
    cell = job.model[T_LOWEST] / T * layout.TRUST_CELLS
    if not (0.0 <= cell < layout.TRUST_CELLS and job.mixture[layout.NODE_COUNT]):
        return 0.0
    return table(job, layout.TRUST)[int(cell)]
