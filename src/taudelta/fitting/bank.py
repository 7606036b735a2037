"""The terms from which a structure search chooses."""

from itertools import product

from taudelta.definition.residual import Exponential, Gaussian, Polynomial, ResidualTerm

#: In every equation: it rules at the highest densities, and makes isotherms converge there.
REPULSION = Polynomial(n=0.0, t=1.0, d=4.0)

_EXPONENTS = (0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2, 2.25, 2.5, 3, 3.5, 4, 5, 6, 7.5, 9, 12)
_DILUTE = (2.0, 3.0, 4.0, 5.0, 6.0, 7.5, 9.0)
# For each l: the highest d and t.
_EXPONENTIALS = {1: (8, 4), 2: (5, 7.5), 3: (4, 12)}
# (eta, epsilon) and (beta, gamma), broad and then narrowing on the critical point.
_BELLS = (
    *product([(1.0, 0.5), (1.4, 0.85), (2.0, 1.2)], [(1.0, 0.7), (1.2, 1.3)]),
    ((3.0, 0.9), (3.0, 1.2)),
    ((6.0, 0.75), (100.0, 1.2)),
    ((15.0, 0.95), (400.0, 1.1)),
)
# For each d, its t; and the (l, g) with which these fade before the liquid's density.
_CLUSTERS = {1: (2, 4, 6, 9), 2: (4, 8, 12, 16, 20), 3: (8, 14, 20, 25, 30), 4: (20, 30, 40)}
_FADING = ((1, 24), (2, 6), (2, 10), (2, 16), (2, 40), (2, 100))


def bank() -> list[ResidualTerm]:
    """Terms with n = 0. Neighbours in the list mostly differ in t alone."""
    polynomials = [
        Polynomial(n=0.0, t=eighths / 8, d=float(d))
        for d in (1, 2, 3)
        for eighths in range(1, 21 - 4 * d)
    ]
    exponentials = [
        Exponential(n=0.0, t=float(t), d=float(d), l=float(l))
        for l, (d_max, t_max) in _EXPONENTIALS.items()
        for d in range(1, d_max + 1)
        for t in _EXPONENTS
        if t <= t_max
    ]
    gaussians = [
        Gaussian(n=0.0, t=t, d=d, eta=eta, epsilon=epsilon, beta=beta, gamma=gamma)
        for ((eta, epsilon), (beta, gamma)), d, t in product(
            _BELLS, (1.0, 2.0, 3.0), (0.5, 1.0, 1.75, 2.5, 3.5)
        )
    ]
    # These act only in the thin gas, whose molecules may pair up as it cools.
    dilute = [Exponential(n=0.0, t=t, d=1.0, l=1.0, g=g) for g in (3.0, 6.0) for t in _DILUTE]
    return [*polynomials, *exponentials, *dilute, *gaussians]


def association_terms() -> list[ResidualTerm]:
    """For a gas whose molecules cluster. The more of them a term joins, the steeper it is in T."""
    return [
        Exponential(n=0.0, t=float(t), d=float(d), l=float(l), g=float(g))
        for d, exponents in _CLUSTERS.items()
        for t, (l, g) in product(exponents, _FADING)
    ]
