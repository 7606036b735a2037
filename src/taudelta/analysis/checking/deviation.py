"""A value of the equation beside the one that its file states."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from taudelta.analysis.checking.result import Finding, Verdict


class Deviation(NamedTuple):
    """`precision`, `tolerance` and `limit` bound the size: at best, to pass, and not to fail."""

    key: str
    value: float
    stated: float
    unit: str
    precision: float
    tolerance: float
    limit: float

    @property
    def size(self) -> float:
        size = abs(self.value - self.stated)
        return math.inf if math.isnan(size) else size

    @property
    def status(self) -> Verdict:
        if self.size <= self.tolerance:
            return "pass"
        return "warning" if self.size <= self.limit and self.size < math.inf else "failure"

    def __str__(self) -> str:
        unit = f" {self.unit}".rstrip()
        text = f"{self.key} = {self.value:.7g}{unit} against {self.stated:.7g}"
        if self.status == "pass" or not self.stated:
            return text
        return f"{text} ({percent(self.value / self.stated - 1)})"


class Comparison(NamedTuple):
    """A finding, with the deviations behind it for the diagnosis."""

    finding: Finding
    deviations: Sequence[Deviation] = ()


def published(
    key: str, value: float, stated: float, unit: str, tolerance: float, limit: float
) -> Deviation:
    """A deviation with relative bounds, which are widened to the stated value's last digit."""
    rounding, scale = half_unit(stated), abs(stated)
    bounds = (max(rounding, bound * scale) for bound in (1e-7, tolerance, limit))
    return Deviation(key, value, stated, unit, *bounds)


def half_unit(stated: float) -> float:
    """Half a unit of the last digit. Zeros that ended it are lost, so three digits are assumed."""
    number = Decimal(repr(float(stated))).normalize()
    return 0.5 * 10.0 ** min(int(number.as_tuple().exponent), number.adjusted() - 2)


def compared(name: str, deviations: Sequence[Deviation], lead: str = "") -> Comparison:
    status = worst(deviation.status for deviation in deviations)
    figures = {each.key: {"value": each.value, "stated": each.stated} for each in deviations}
    message = lead + "; ".join(map(str, deviations))
    return Comparison(Finding(name, status, message, figures), deviations)


def skipped(name: str, reason: str) -> Comparison:
    return Comparison(Finding(name, "skipped", reason))


def worst(statuses: Iterable[Verdict]) -> Verdict:
    order: tuple[Verdict, ...] = ("skipped", "pass", "warning", "failure")
    return max(statuses, key=order.index, default="skipped")


def percent(share: float) -> str:
    value = 100 * share
    return (
        f"{value:+.0f} %" if 100 <= abs(value) < 1e6 else f"{value:+.2g} %".replace("1e+02", "100")
    )
