"""What Python and the compiled mixture solvers agree on.

A mixture's model begins as a pure fluid's does (`equilibrium.layout`), with the merged equation of
its overall composition. Its pieces are those of the envelope, and MIXTURE points to the rest.
"""

GAS_CONSTANT = 8.31446261815324  # J/(mol K)

# The second header:
(
    COUNT,  # of components
    MOLAR_MASS,
    ENTROPY_BASE,  # sum z_i (R_i / R) ln(z_i rho_reducing)
    # In even cells of T_LOWEST / T: 1 if the envelope is the only phase boundary, else 0; or, where
    # the envelope folds, minus the reduced density of the third phase.
    TRUST,
    P_TRUSTED,  # How far that holds in pressure.
    T_DOUBTED,  # The warm end of the warmest cell in which it may not be.
    T_TOP,  # the cricondentherm
    P_TOP,  # the cricondenbar
    COMPONENTS,  # [field, component]
    PAIRS,  # [pair, field], for each i and each j > i
    FUNCTION_COUNT,
    FUNCTIONS,  # where the packed equations start: the components', then the departure functions
    NODE_COUNT,
    CRITICAL_NODE,
    NODES,  # [column, node]
) = range(15)
HEADER_SIZE = 16
TRUST_CELLS = 256

# A component: mole fraction, molar mass, R_i / R, reducing temperature and reducing molar volume.
C_FRACTION, C_MOLAR_MASS, C_GAS_RATIO, C_T, C_VOLUME = range(5)
# A pair: beta^2 and 2 beta gamma Y_ij for T and for v, then F and the number of its function.
P_T_BETA, P_T_CROSS, P_V_BETA, P_V_CROSS, P_F, P_FUNCTION, PAIR_SIZE = range(7)

# A split into two phases is ln K of each component, then these. FIRST and SECOND are ln(rho_molar)
# of the liquid and the vapor. Their shares of the moles are both kept, since either may be 1e-20.
LOG_T, FIRST, SECOND, SECOND_SHARE, FIRST_SHARE, SPLIT_EXTRA = range(6)

# Beside the inputs of `equilibrium.layout`: the logarithm of the ratio of the phases' packings,
# sum c_i v_i. It is 0 at the critical point. Molar densities would not do, as they can cross.
WIDTH = 7
UNKNOWN = 8  # UNKNOWN + j is the j-th number of the split.
# A request with this bit has Q by mole.
MOLAR_QUALITY = 1 << 16

# The envelope is tabulated in its place along the line, which is the signed width: bubble points
# above 0, dew points below. Where the width turns on a cold bubble line, the place goes on with
# ln T. The columns are those of the inputs and the width, with logarithms of T, p and v, and in
# that of Q the ln(rho_molar) of the incipient phase. Further blocks of LANES columns hold
# ln(incipient / z). Between two nodes each input is monotonic. After the inputs a node has its
# place, its piece, and whether that piece is too rough to be an answer.
N_PLACE, N_PIECE, N_ROUGH = 7, 8, 9

FROM_DEW, FROM_BUBBLE, FROM_CRITICAL = range(3)
MAX_TRACED = 400
