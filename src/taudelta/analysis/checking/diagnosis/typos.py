"""The ways in which one number is mistyped, and how likely each is."""

import math
from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple


class Mend(NamedTuple):
    value: float
    kind: str
    cost: float
    is_fitted: bool = False


def typos(typed: float) -> list[Mend]:
    """The numbers of which `typed` is a usual typo, each with the likeliest way there."""
    found: dict[float, Mend] = {}
    for kind, share, texts in _ways(f"{Decimal(repr(abs(typed))).normalize():f}"):
        for text in texts:
            value = float(text) * (-1 if typed < 0 else 1)
            cost = math.log(len(texts) / share)
            if value != typed and (value not in found or cost < found[value].cost):
                found[value] = Mend(value, kind, cost)
    return list(found.values())


def _ways(text: str) -> Iterator[tuple[str, float, list[str]]]:
    """Each kind of typo, its share of all slips, and what may have been meant."""
    yield "the wrong sign", 0.2, [f"-{text}"]
    powers = (-6, -3, -2, -1, 1, 2, 3, 6)
    yield "a shifted decimal point", 0.1, [f"{text}e{power}" for power in powers]
    digits = [i for i, char in enumerate(text) if char != "."]
    swapped = [
        f"{text[:i]}{text[j]}{text[i + 1 : j]}{text[i]}{text[j + 1 :]}" for i, j in pairwise(digits)
    ]
    yield "two digits transposed", 0.1, swapped
    changed = [f"{text[:i]}{digit}{text[i + 1 :]}" for i in digits for digit in range(10)]
    yield "a wrong digit", 0.25, changed
    yield "a digit too many", 0.05, [f"0{text[:i]}{text[i + 1 :]}" for i in digits]
    pointed = text if "." in text else f"{text}."
    longer = [f"{pointed[:i]}{n}{pointed[i:]}" for i in range(len(pointed) + 1) for n in range(10)]
    yield "a digit missing", 0.1, longer


def roundings(typed: float, fitted: float) -> list[Mend]:
    """`fitted` to ever more digits, as a slip of no usual kind.

    Such a change may be of any size, so each digit that it takes to spell costs as much as
    guessing it. That is what keeps a number that merely can be tuned to fit from being named.
    """
    found: dict[float, Mend] = {}
    for decimals in range(14):
        text = f"{fitted:.{decimals}e}"
        value, unit = float(text), 10.0 ** (int(text.partition("e")[2]) - decimals)
        if value != typed and value not in found:
            cost = math.log(300 * max(abs(value - typed) / unit, 3))
            found[value] = Mend(value, _size_of_change(typed, value), cost, is_fitted=True)
    return list(found.values())


def likeliest(typed: float, meant: float) -> Mend:
    """The likeliest way from one known number to another."""
    ways = [*typos(typed), *roundings(typed, meant)]
    return min(ways, key=lambda way: (abs(way.value - meant) > 1e-13 * abs(meant), way.cost))


def _size_of_change(typed: float, meant: float) -> str:
    if not (meant and 0.5 < typed / meant < 2):
        return "another number altogether"
    return f"off by {100 * abs(typed / meant - 1):.2g} %"
