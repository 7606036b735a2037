"""CoolProp's `alpha0` blocks, to and from ideal-gas terms.

CoolProp spreads a1 + a2 tau over many blocks; a definition has it in one term. A block's own
critical temperature Tc makes it a function of Tc / tau, which is T times Tc / T_reducing.
"""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

from taudelta.definition import ideal as terms
from taudelta.definition.base import Part
from taudelta.definition.ideal import IdealTerm
from taudelta.formats.coolprop.node import Node

_PREFIX = "IdealGasHelmholtz"

_Constants = tuple[float, float]


def read(alpha0: Node, T_reducing: float) -> list[Part]:
    """The terms of all blocks, with the integration constants last."""
    part = _IdealPart(T_reducing)
    for block in alpha0.items():
        add = block["type"].choose(_READERS, "ideal-gas term type")
        try:
            add(part, block)
        except ArithmeticError:
            block.fail("its numbers are too large or too small to be evaluated")
    if part.leads != 1:
        alpha0.fail(f"needs one block of type {_PREFIX}Lead, and has {part.leads}")
    a1, a2 = _total(part.constants)
    c = float(sum((Decimal(repr(a)) for a in part.log_tau), Decimal(1)))
    constant = [alpha0.build(terms.Cp0Constant, c=c)] if c else []
    return [*constant, *part.terms, alpha0.build(terms.IntegrationConstants, a1=a1, a2=a2)]


class _IdealPart:
    """What the blocks read so far add up to."""

    def __init__(self, T_reducing: float) -> None:
        self.T_reducing = T_reducing
        self.terms: list[Part] = []
        self.constants: list[_Constants] = []
        self.log_tau: list[float] = []
        self.leads = 0

    def lead(self, block: Node) -> None:
        self.leads += 1
        self.offset(block)

    def offset(self, block: Node) -> None:
        self.constants.append((block["a1"].number(), block["a2"].number()))

    def logarithm(self, block: Node) -> None:
        self.log_tau.append(block["a"].number())

    def power(self, block: Node) -> None:
        for n, t in block.rows("n", "t"):
            if t in (0, 1):
                self.constants.append((0.0, n) if t else (n, 0.0))
            else:
                self.terms.append(block.build(terms.TauPower, n=n, t=t))

    def planck_einstein(self, block: Node) -> None:
        for n, t in block.rows("n", "t"):
            self._vibration(block, terms.PlanckEinstein, n, self._kelvin(t))

    def planck_einstein_kelvin(self, block: Node) -> None:
        scale = self.T_reducing / block["Tcrit"].positive()
        for n, v in block.rows("n", "v"):
            self._vibration(block, terms.PlanckEinstein, n, v * scale)

    def planck_einstein_general(self, block: Node) -> None:
        for n, t, c, d in block.rows("n", "t", "c", "d"):
            self._vibration(block, terms.PlanckEinsteinGeneral, n, self._kelvin(t), c=c, d=d)

    def gerg(self, block: Node) -> None:
        model = terms.Sinh if block["type"].text().endswith("Sinh") else terms.Cosh
        for n, theta in block.rows("n", "theta"):
            self._vibration(block, model, n, abs(theta) * block["Tcrit"].positive())

    def cp0_constant(self, block: Node) -> None:
        self.constants.append(self._cp0_power(block, block["cp_over_R"].number(), 0.0))

    def cp0_polynomial(self, block: Node) -> None:
        limits = [self._cp0_power(block, c, t) for c, t in block.rows("c", "t")]
        self.constants.append(_total(limits))

    def aly_lee(self, block: Node) -> None:
        c = block["c"].numbers()
        if len(c) != 5:
            block["c"].fail(f"has {len(c)} values, and needs 5")
        if c[0]:
            self.constants.append(self._cp0_power(block, c[0], 0.0))
        Tc = block["Tc"].positive()
        for model, n, theta, sign in ((terms.Sinh, c[1], c[2], 1), (terms.Cosh, c[3], c[4], -1)):
            self._vibration(block, model, n, theta * (self.T_reducing / Tc))
            # CoolProp leaves out the factor exp(u) / 2 of sinh u and cosh u.
            self.constants.append((sign * n * math.log(2), -sign * n * theta / Tc))

    def _vibration(
        self, block: Node, model: type[Part], n: float, theta: float, **more: float
    ) -> None:
        if n:  # Rows of zeros pad some tables.
            self.terms.append(block.build(model, n=n, theta=theta, **more))

    def _cp0_power(self, block: Node, c: float, t: float) -> _Constants:
        """Add the term, and return the constants that come with it."""
        Tc, T0 = block["Tc"].positive(), block["T0"].positive()
        if t == 0:
            self.terms.append(block.build(terms.Cp0Constant, c=c))
        else:
            self.terms.append(block.build(terms.Cp0Power, c=c * (Tc / self.T_reducing) ** t, t=t))
        return _lower_limit(c, t, Tc, T0)

    def _kelvin(self, reduced: float) -> float:
        """The shortest temperature that reduces to this, which is the one that was published."""
        theta = reduced * self.T_reducing
        candidates = (float(f"{theta:.{digits}g}") for digits in range(1, 18))
        return next((short for short in candidates if short / self.T_reducing == reduced), theta)


_READERS: dict[str, Callable[[_IdealPart, Node], None]] = {
    _PREFIX + "Lead": _IdealPart.lead,
    _PREFIX + "EnthalpyEntropyOffset": _IdealPart.offset,
    _PREFIX + "LogTau": _IdealPart.logarithm,
    _PREFIX + "Power": _IdealPart.power,
    _PREFIX + "PlanckEinstein": _IdealPart.planck_einstein,
    _PREFIX + "PlanckEinsteinFunctionT": _IdealPart.planck_einstein_kelvin,
    _PREFIX + "PlanckEinsteinGeneralized": _IdealPart.planck_einstein_general,
    _PREFIX + "GERG2004Sinh": _IdealPart.gerg,
    _PREFIX + "GERG2004Cosh": _IdealPart.gerg,
    _PREFIX + "CP0Constant": _IdealPart.cp0_constant,
    _PREFIX + "CP0PolyT": _IdealPart.cp0_polynomial,
    _PREFIX + "CP0AlyLee": _IdealPart.aly_lee,
}


def _total(pairs: Sequence[_Constants]) -> _Constants:
    """Sums without rounding on the way, so that constants that cancel leave no trace."""
    try:
        return math.fsum(a1 for a1, _ in pairs), math.fsum(a2 for _, a2 in pairs)
    except (OverflowError, ValueError):
        return math.inf, math.inf


def _lower_limit(c: float, t: float, Tc: float, T0: float) -> _Constants:
    """The a1 and a2 that integrating cp0/R = c T^t from T0 adds to a definition's term."""
    log_ratio = math.log(T0) - math.log(Tc)
    if t == 0:
        return c * (1 + log_ratio), -c * T0 / Tc
    if t == -1:
        return -c / T0, c * (1 - log_ratio) / Tc
    return c * T0**t / t, -c * T0 ** (t + 1) / ((t + 1) * Tc)


def write(
    ideal: Sequence[IdealTerm], constants: _Constants, T_reducing: float
) -> list[dict[str, Any]]:
    """The blocks of these terms, each in the spelling that takes its numbers as they are."""
    log_tau = Decimal(-1)
    blocks: dict[str, dict[str, Any]] = {}
    limits = []
    for term in ideal:
        if isinstance(term, terms.Cp0Constant):
            log_tau += Decimal(repr(term.c))
        elif not isinstance(term, terms.IntegrationConstants):
            name, row, scalars = _spelling(term, T_reducing)
            block = blocks.setdefault(name, {key: [] for key in row} | scalars)
            for key, value in row.items():
                block[key].append(value)
        if isinstance(term, terms.Cp0Power):
            limits.append(_lower_limit(term.c, term.t, T_reducing, T_reducing))
    if limits:  # The offset takes back what the polynomial's lower limit T0 adds.
        a1, a2 = _total(limits)
        blocks["EnthalpyEntropyOffset"] = {"a1": -a1, "a2": -a2, "reference": "OTH"}
    first = {"Lead": {"a1": constants[0], "a2": constants[1]}, "LogTau": {"a": float(log_tau)}}
    return [{"type": _PREFIX + name, **block} for name, block in (first | blocks).items()]


def _spelling(term: IdealTerm, T_reducing: float) -> tuple[str, dict[str, float], dict[str, float]]:
    """The block that holds a term, the term's row in it, and the block's other keys."""
    match term:
        case terms.Cp0Power(c=c, t=t):
            return "CP0PolyT", {"c": c, "t": t}, {"Tc": T_reducing, "T0": T_reducing}
        case terms.TauPower(n=n, t=t):
            return "Power", {"n": n, "t": t}, {}
        case terms.PlanckEinstein(n=n, theta=theta):
            return "PlanckEinsteinFunctionT", {"n": n, "v": theta}, {"Tcrit": T_reducing}
        case terms.PlanckEinsteinGeneral(n=n, theta=theta, c=c, d=d):
            row = {"n": n, "t": theta / T_reducing, "c": c, "d": d}
            return "PlanckEinsteinGeneralized", row, {}
        case terms.Sinh(n=n, theta=theta) | terms.Cosh(n=n, theta=theta):
            return f"GERG2004{term.type.title()}", {"n": n, "theta": theta}, {"Tcrit": 1.0}
    raise AssertionError(f"{term.type} has no block of its own")
