"""Where things are in a packed equation, which is one array of doubles.

A header is followed by one section for each family. A section is a run of blocks; a block holds
LANES terms, column by column, so that one vector instruction serves them all.
"""

from typing import NamedTuple

from taudelta.families import Association, Power, Separable, Singular, Vibration
from taudelta.jets import orders_up_to

T_REDUCING = 0  # K
RHO_REDUCING = 1  # kg/m³
GAS_CONSTANT = 2  # J/(kg K)
ELEMENTARY = 3  # the four fields of the sum of all `Elementary` rows
SINGULAR_MIN_C = 7
SINGULAR_MIN_D = 8
LOG_DELTA = 9  # the factor of ln(delta) in alpha^0
HEADER_SIZE = 24


class Section(NamedTuple):
    slot: int  # The header holds the section's start here, and next its number of blocks.
    columns: tuple[str, ...]


# Separable terms with a whole l up to 7 and no further factor in tau: one exponential each.
# l1, l2 and l4 are the binary digits of l.
COMMON = Section(10, ("n", "t", "d", "g", "l", "eta", "epsilon", "beta", "gamma", "l1", "l2", "l4"))
GENERAL = Section(12, Separable._fields)
SINGULAR = Section(14, Singular._fields)
ASSOCIATION = Section(16, Association._fields)
POWER = Section(18, Power._fields)
VIBRATION = Section(20, Vibration._fields)

# At the critical point (dp/drho) / (R T) is 0, give or take this much rounding.
STIFFNESS_NOISE = 1e-10

SECOND_ORDER = orders_up_to(2)
FOURTH_ORDER = orders_up_to(4)
TAU_ORDERS = tuple((i, 0) for i in range(5))
DELTA_ORDERS = tuple((0, j) for j in range(4))

# What `evaluate` computes: the first four from tau and delta, the others from T and rho.
RESIDUAL_SECOND, RESIDUAL_FOURTH, RESIDUAL_DELTA, IDEAL_FOURTH, P_H_S, CV_CP_W = range(6)
OUTPUT_ROWS = (len(SECOND_ORDER), len(FOURTH_ORDER), len(DELTA_ORDERS), len(TAU_ORDERS), 3, 3)
