"""What Python and the compiled solvers agree on: the model array, requests and results."""

from enum import IntEnum

# The model's header. The packed equation follows it, then the tables that it points to.
(
    T_CRITICAL,
    P_CRITICAL,
    RHO_CRITICAL,
    T_FLOOR,  # T_min, less the slack
    T_LOWEST,  # the cold end of the saturation curves
    P_LOWEST,
    T_MAX,
    P_MAX,
    T_SEARCH,
    P_SEARCH,
    EXTRAPOLATE,
    IS_BLEND,
    CP_TYPICAL,  # for starting values in the gas
    PIECES,  # how many pieces the saturation curves have
    EDGES,  # their edges in x = sqrt(1 - T/Tc), rising
    EDGE_PRESSURES,  # -ln p at the edges
    COEFFICIENTS,  # [piece, power, curve]
    GUIDE,  # [column, node]
    DENSITY_LIMITS,  # at evenly spaced T from T_LOWEST to T_CRITICAL
    SEGMENTS,  # how many segments the melting line has
    MELTING,  # [segment, field]
    RETROGRADE,  # whether the melting temperature at first falls with pressure
    THAW_T,  # nothing is solid above THAW_T + THAW_SLOPE p
    THAW_SLOPE,
    T_PUBLISHED,  # a blend's dome departs from its published curves above this
    INVERSES,  # [piece, power]: x^2 in -ln p between the edges; NaN where that is not exact
    MIXTURE,  # where a true mixture has its own header; else 0
    WIDEST_GLIDE,  # of a pseudo-pure blend, in K
) = range(28)
EQUATION = 32  # A multiple of the vector width, to keep the alignment.

# A rounded triple-point pressure or melting point must not fall outside the range.
COLD_SLACK = 1e-7

# The saturation curves. For a blend, x follows the bubble temperature, and GLIDE is how much
# warmer the dew point at the same pressure is.
LOG_P, RHO_LIQUID, LOG_RHO_VAPOR, H_LIQUID, H_VAPOR, S_LIQUID, S_VAPOR, GLIDE = range(8)
DEGREE = 15

# The guide: saturation states from the critical point down, for starting values.
GUIDE_NODES = 64
G_X, G_T, G_RHO_LIQUID, G_RHO_VAPOR, G_H, G_S, G_U, G_S_VAPOR, G_TIE_SLOPE = range(9)

DENSITY_LIMIT_NODES = 32

# A melting segment, and one of its terms.
M_P_FROM, M_P_TO, M_T_FROM, M_T_TO, M_T_0, M_OFFSET, M_SCALE, M_EXP, M_TERMS, M_COUNT = range(10)
SEGMENT_SIZE = 10
MELTING_BASES = ("x", "x-1", "ln x")

# Inputs, in the order in which a pair lists them. Solvers work with VOLUME, which mixes linearly;
# a request gives the density in its place.
TEMPERATURE, PRESSURE, QUALITY, VOLUME, ENTHALPY, ENTROPY, ENERGY = range(7)
ANY_PHASE, LIQUID, GAS = range(3)

MAX_ROOTS = 12
RESULT_ROWS = ("T", "p", "rho", "Q", "h", "s")


def request(first: int, second: int, phase: int = ANY_PHASE, root: int | None = None) -> int:
    """A pair of inputs and the options as one integer, because every argument of a call costs."""
    code = first | second << 3 | phase << 6
    if root is not None:
        code |= (max(-MAX_ROOTS - 1, min(root, MAX_ROOTS)) + ROOT_BIAS) << 8
    return code


ROOT_BIAS = 64
ANY_CODE = 1 << 24  # In the request of a single state.


class Status(IntEnum):
    """Whether a state was found, and if not, why."""

    OK = 0
    INVALID_INPUT = 1
    BELOW_T_MIN = 2
    SOLID = 3
    ABOVE_CRITICAL = 4
    TOO_HOT = 5
    UNSTABLE = 6
    NO_SUCH_PHASE = 7
    NO_SOLUTION = 8
    AMBIGUOUS = 9
    NO_SUCH_ROOT = 10
    NOT_CONVERGED = 11
    LIQUID_SPLIT = 12


(
    OK,
    INVALID_INPUT,
    BELOW_T_MIN,
    SOLID,
    ABOVE_CRITICAL,
    TOO_HOT,
    UNSTABLE,
    NO_SUCH_PHASE,
    NO_SOLUTION,
    AMBIGUOUS,
    NO_SUCH_ROOT,
    NOT_CONVERGED,
    LIQUID_SPLIT,
) = map(int, Status)

# A result's code is its status, or OUTSIDE for a good state beyond the stated limits.
OUTSIDE = 128
STATUS_BITS = 127
# While an array is being solved:
UNSOLVED, PROPOSED = 127, 126
BLOCK = 128

# A table of starting values: the low ends of its two axes, their cells per unit, the critical
# value of the first, and the T below which a layer is for liquids and one for gases. Then comes
# [layer, row, column, field]. The fields are three coefficients each for
# ln T and ln rho, whether those take the first input's logarithm, and x.
STARTS, CELLS, CELL_SIZE = 8, 64, 8
CROWDING = 16.0
