"""The rows of a Helmholtz (FE?) block, to and from residual terms."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from taudelta.definition.base import MAX_TERMS
from taudelta.definition.residual import (
    DoubleExponential,
    Exponential,
    GaoB,
    Gaussian,
    Lemmon2005,
    NonAnalytic,
    Polynomial,
    ResidualTerm,
)
from taudelta.errors import FluidFileError
from taudelta.formats.fld.lines import Cursor

Row = Sequence[float]
WIDE = 12


def read_terms(cursor: Cursor) -> list[ResidualTerm]:
    """The line of counts and the rows that it announces."""
    ordinary, width, wide, wide_width, gao, gao_width = cursor.counts(6)
    if ordinary and width not in (4, 5):
        raise cursor.error(f"the second count is {width}; expected 4 or 5 numbers a term")
    if wide and wide_width != WIDE:
        raise cursor.error(f"the fourth count is {wide_width}; expected {WIDE} numbers a term")
    if gao_width not in (0, WIDE):
        raise cursor.error(f"the sixth count is {gao_width}; expected 0 or {WIDE}")
    if not 0 < (total := ordinary + wide + gao) <= MAX_TERMS:
        raise cursor.error(f"the counts give {total} terms; expected 1 to {MAX_TERMS:,}")
    terms = [ordinary_term(*row) for row in cursor.rows(ordinary, width, "term")]
    terms += [_wide_term(row, cursor) for row in cursor.rows(wide, WIDE, "Gaussian term")]
    terms += [_gao_term(row, cursor) for row in cursor.rows(gao, WIDE, "Gao term")]
    cursor.finish()
    return terms


def ordinary_term(n: float, t: float, d: float, l: float, g: float = 1.0) -> ResidualTerm:
    """n tau^t delta^d exp(-g delta^l), without the exponential if l is 0."""
    return Exponential(n=n, t=t, d=d, l=l, g=g) if l else Polynomial(n=n, t=t, d=d)


def _wide_term(row: Row, cursor: Cursor) -> ResidualTerm:
    """n tau^t delta^d exp(c6 (delta - c9)^p + c7 (tau - c8)^q), unless the row is non-analytic."""
    n, t, d, p, q, c6, c7, c8, c9, c10, c11, c12 = row
    if c10:
        if (t, d, p, q) != (0, 1, 2, 2):
            raise cursor.error(
                "a row whose tenth number is not 0 is a non-analytic term and has '0 1 2 2' after"
                " its coefficient; a Gao term belongs in the fifth count"
            )
        return NonAnalytic(n=n, b=c6, beta=c7, A=c8, C=c9, D=c10, B=c11, a=c12)
    if (p == 2 or not c6) and (q == 2 or not c7) and 2 in (p, q):
        return Gaussian(n=n, t=t, d=d, eta=0 - c6, beta=0 - c7, gamma=c8, epsilon=c9)
    if (c9 and p != 1) or (c8 and q != 1) or (c6 and p <= 0) or (c7 and q <= 0):
        raise cursor.error(
            f"a term in exp({c6:g} (delta - {c9:g})^{p:g} + {c7:g} (tau - {c8:g})^{q:g}) is not"
            " supported; a Gaussian term has '2 2' as its fourth and fifth numbers"
        )
    if c6 in (0, -1) and (c7, c8, c9) == (-1, 0, 0):
        return Lemmon2005(n=n, t=t, d=d, l=p if c6 else 0.0, m=q)
    n *= math.exp(-c7 * c8 - c6 * c9)
    return DoubleExponential(n=n, t=t, d=d, gd=0 - c6, ld=p or 1.0, gt=0 - c7, lt=q or 1.0)


def _gao_term(row: Row, cursor: Cursor) -> GaoB:
    n, t, d, p, q, c6, beta, gamma, epsilon, b = row[:10]
    if (p, q) != (2, 2):
        raise cursor.error("expected '2 2' as the fourth and fifth numbers of a Gao term")
    return GaoB(n=n, t=t, d=d, eta=0 - c6, beta=beta, gamma=gamma, epsilon=epsilon, b=b)


class Table(NamedTuple):
    """Residual terms as the groups of rows that a block lists."""

    ordinary: list[Row]
    wide: list[Row]
    gao: list[Row]

    @property
    def counts(self) -> list[int]:
        width = len(self.ordinary[0]) if self.ordinary else 4
        return [len(self.ordinary), width, len(self.wide), WIDE if self.wide else 0, len(self.gao)]


def tabulate(terms: Sequence[ResidualTerm], version: int) -> Table:
    """The rows for the terms, or an error that names the first term that has none."""
    ordinary: list[Row] = []
    wide: list[Row] = []
    singular: list[Row] = []
    gao: list[Row] = []
    for number, term in enumerate(terms, start=1):
        match term:
            case Polynomial(n=n, t=t, d=d):
                ordinary.append((n, t, d, 0, 0))
            case Exponential(n=n, t=t, d=d, l=l, g=g):
                ordinary.append((n, t, d, l, g))
            case Lemmon2005(n=n, t=t, d=d, l=l, m=0):
                ordinary.append((n, t, d, l, float(l > 0)))
            case Lemmon2005(n=n, t=t, d=d, l=l, m=m):
                wide.append((n, t, d, l, m, -float(l > 0), -1, 0, 0, 0, 0, 0))
            case Gaussian(n=n, t=t, d=d, eta=eta, beta=beta, gamma=gamma, epsilon=epsilon):
                wide.append((n, t, d, 2, 2, -eta, -beta, gamma, epsilon, 0, 0, 0))
            case DoubleExponential(n=n, t=t, d=d, gd=gd, ld=ld, gt=gt, lt=lt):
                wide.append((n, t, d, ld, lt, -gd, -gt, 0, 0, 0, 0, 0))
            case NonAnalytic(n=n, a=a, b=b, beta=beta, A=A, B=B, C=C, D=D) if D:
                singular.append((n, 0, 1, 2, 2, b, beta, A, C, D, B, a))
            case GaoB(n=n, t=t, d=d, eta=eta, beta=beta, gamma=gamma, b=b) if version >= 10:
                gao.append((n, t, d, 2, 2, -eta, beta, gamma, term.epsilon, b, 0, 1))
            case _:
                raise FluidFileError(f"residual term {number} is {_why_not(term)}")
    # teqp miscalculates, without a word, if a polynomial row follows an exponential one.
    ordinary.sort(key=lambda row: row[3] != 0)
    if all(g == 1 for *_, l, g in ordinary if l):
        ordinary = [row[:4] for row in ordinary]
    return Table(ordinary, wide + singular, gao)


def _why_not(term: ResidualTerm) -> str:
    if isinstance(term, GaoB):
        return "of type 'gao_b', which came with version 10; choose the format 'fld'"
    kind = "'non_analytic' with D = 0" if isinstance(term, NonAnalytic) else f"'{term.type}'"
    return f"of type {kind}, for which FLD has no row; choose the format 'native' or 'coolprop'"
