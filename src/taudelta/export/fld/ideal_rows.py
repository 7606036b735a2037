"""Rewrites any ideal terms as powers of T and Planck-Einstein terms, the rows all readers know."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from taudelta.definition.ideal import (
    Cp0Constant,
    Cp0Power,
    IdealTerm,
    IntegrationConstants,
    PlanckEinstein,
    TauPower,
)
from taudelta.errors import FluidFileError
from taudelta.families import Elementary, Vibration
from taudelta.formats.fld.ideal import power_term

_MAX_POWER = 50
_MAX_HARMONICS = 40
_NEGLIGIBLE = 1e-13  # in cp0/R


@dataclass
class IdealRows:
    """cp0/R is the sum of c T^t over `powers` and of the Planck-Einstein terms (n, theta in K).

    `rewritten` names the terms that changed their form, which adds a1 + a2 tau to the
    integration constants.
    """

    powers: list[tuple[float, float]] = field(default_factory=list)
    plancks: list[tuple[float, float]] = field(default_factory=list)
    a1: float = 0.0
    a2: float = 0.0
    rewritten: list[str] = field(default_factory=list)

    @property
    def terms(self) -> list[IdealTerm]:
        """What the reader makes of these rows in a CPP block."""
        powers: list[IdealTerm] = [power_term(c, t) for c, t in self.powers]
        return powers + [PlanckEinstein(n=n, theta=theta) for n, theta in self.plancks]


def ideal_rows(terms: Sequence[IdealTerm], T_reducing: float, T_top: float) -> IdealRows:
    """The rows that equal the terms, to rounding, at every temperature up to T_top."""
    rows = IdealRows()
    for number, term in enumerate(terms, start=1):
        match term:
            case Cp0Constant(c=c):
                rows.powers.append((c, 0.0))
            case Cp0Power(c=c, t=t):
                rows.powers.append((c, t))
            case PlanckEinstein(n=n, theta=theta):
                rows.plancks.append((n, theta))
            case IntegrationConstants():
                pass
            case _:
                if not _rewrite(rows, term, T_reducing, T_top):
                    raise FluidFileError(
                        f"ideal term {number}, of type '{term.type}', cannot be written exactly as"
                        " FLD rows with these numbers; choose the format 'native' or 'coolprop'"
                    )
                rows.rewritten.append(term.type)
    if not rows.powers and not rows.plancks:
        rows.powers.append((0.0, 0.0))
    return rows


def _rewrite(rows: IdealRows, term: IdealTerm, T_reducing: float, T_top: float) -> bool:
    if isinstance(term, TauPower):
        n, t = term.n, term.t
        if abs(t) > _MAX_POWER:
            return False
        if t not in (0, 1):
            rows.powers.append((-n * t * (t - 1) * T_reducing**t, -t))
        rows.a1 += n * (t == 0)
        rows.a2 += n * (t == 1)
        return True
    for row in term.pack(1.0):  # With a reducing temperature of 1 K, theta stays in kelvin.
        if isinstance(row, Elementary):
            rows.a1 += row.constant
            rows.a2 += row.linear / T_reducing
        elif isinstance(row, Vibration) and (harmonics := _harmonics(row, T_top)) is not None:
            rows.a1 += row.n * math.log(row.c)
            rows.plancks += harmonics
        else:
            return False
    return True


def _harmonics(row: Vibration, T_top: float) -> list[tuple[float, float]] | None:
    """n ln(1 - x q), with x = -d/c and q = exp(-theta/T), as the sum of n b_k ln(1 - q^k).

    Equal powers of q give x^k = the sum of j b_j over the divisors j of k. For sinh (x = 1) and
    cosh (x = -1) the sum ends after one and two terms. Otherwise it is cut where the rest is below
    rounding at T_top; None if that takes too many terms.
    """
    x, u = -row.d / row.c, row.theta / T_top
    if abs(x) == 1:
        return [(row.n, row.theta)] if x == 1 else [(-row.n, row.theta), (row.n, 2 * row.theta)]
    ratio = max(1.0, abs(x)) * math.exp(-u)
    if ratio >= 1:
        return None
    b: dict[int, float] = {}
    for k in range(1, _MAX_HARMONICS + 1):
        if abs(row.n) * k * u * u * ratio**k / (1 - ratio) ** 2 < _NEGLIGIBLE:
            return [(row.n * weight, j * row.theta) for j, weight in b.items() if weight]
        b[k] = (x**k - sum(j * weight for j, weight in b.items() if k % j == 0)) / k
    return None
