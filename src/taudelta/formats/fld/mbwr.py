"""The 32-term modified Benedict-Webb-Rubin equation, integrated to Helmholtz terms.

p = rho R T + sum(n = 2..9) a_n rho^n + exp(-(rho/gamma)^2) sum(k = 0..5) a_(10+k) rho^(2k + 3),
where each a_n is a sum of coefficients b times powers of T.
"""

from collections import defaultdict
from collections.abc import Sequence
from math import factorial

from taudelta.definition.residual import ResidualTerm
from taudelta.formats.fld.lines import Cursor
from taudelta.formats.fld.residual import ordinary_term

COEFFICIENTS = 32

# The powers of T in a_2 to a_9, and in a_10 to a_15.
_POLYNOMIAL = (
    (1, 0.5, 0, -1, -2), (1, 0, -1, -2), (1, 0, -1), (0,), (-1, -2), (-1,), (-1, -2), (-2,),
)  # fmt: skip
_EXPONENTIAL = ((-2, -3), (-2, -4), (-2, -3), (-2, -4), (-2, -3), (-2, -3, -4))


def read_coefficients(cursor: Cursor) -> list[float]:
    count, width = cursor.counts(2)
    if count != COEFFICIENTS or width > 1:
        raise cursor.error(f"expected the term counts '{COEFFICIENTS} 1' of an MBWR equation")
    b: list[float] = []
    while len(b) < COEFFICIENTS:
        b += cursor.any_numbers(f"coefficient {len(b) + 1} of {COEFFICIENTS}")
    if len(b) > COEFFICIENTS:
        raise cursor.error(f"expected {COEFFICIENTS} MBWR coefficients, but found {len(b)}")
    cursor.finish()
    return b


def helmholtz_terms(
    b: Sequence[float], gamma: float, R: float, T_reducing: float, rho_reducing: float
) -> list[ResidualTerm]:
    """alpha^r, the integral of (Z - 1) / delta from 0. The units are bar, mol/L and K.

    With g = (rho_reducing / gamma)^2, the integral of delta^(2k + 1) exp(-g delta^2) is
    k! / (2 g^(k + 1)) (1 - exp(-g delta^2) sum(j = 0..k) (g delta^2)^j / j!).
    """
    g = (rho_reducing / gamma) ** 2
    coefficients = iter(b)

    def reduced(power_of_T: float, d: int) -> float:
        return next(coefficients) * rho_reducing**d * T_reducing ** (power_of_T - 1) / R

    parts: dict[tuple[int, int, float], list[float]] = defaultdict(list)
    for d, powers in enumerate(_POLYNOMIAL, start=1):
        for power in powers:
            parts[0, d, 1 - power].append(reduced(power, d) / d)
    for k, powers in enumerate(_EXPONENTIAL):
        for power in powers:
            whole = reduced(power, 2 * k + 2) * factorial(k) / (2 * g ** (k + 1))
            parts[0, 0, 1 - power].append(whole)
            for j in range(k + 1):
                parts[2, 2 * j, 1 - power].append(-whole * g**j / factorial(j))
    return [ordinary_term(sum(n), t, d, l, g) for (l, d, t), n in sorted(parts.items())]
