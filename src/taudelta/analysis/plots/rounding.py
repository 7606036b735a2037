"""Round values for isolines, and how they are written."""

import math

import numpy as np

_SERIES = ((1, 1.5, 2, 3, 4, 5, 7), (1, 2, 3, 5), (1, 2, 5), (1, 3), (1,))


def round_steps(low: float, high: float, most: int) -> list[float]:
    """Up to `most` multiples of 1, 2 or 5 times a power of ten, between low and high."""
    if not 0 < high - low < math.inf:
        return []
    least = (high - low) / most
    decade = 10.0 ** math.floor(math.log10(least))
    step = next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= least)
    counts = range(math.ceil(low / step), math.floor(high / step) + 1)
    return [significant(count * step, 10) for count in counts]


def round_ratios(low: float, high: float, most: int) -> list[float]:
    """Values such as 1, 2, 5, 10, 20 between low and high: the finest series with up to `most`."""
    if not 0 < low < high < math.inf:
        return []
    if high < 4 * low:
        return round_steps(low, high, most)
    powers = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 1)
    for series in _SERIES:
        values = [float(f"{factor}e{power}") for power in powers for factor in series]
        if len(inside := [value for value in values if low <= value <= high]) <= most:
            break
    return inside


def significant(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def written(value: float, unit: str = "") -> str:
    """A number with a true minus sign, and a power of ten only where it would be long."""
    if value and not 1e-4 <= abs(value) < 1e5:
        factor, power = np.format_float_scientific(value, 3, trim="-").split("e")
        raised = str(int(power)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
        text = f"{factor.rstrip('.')}×10{raised}".removeprefix("1×")
    else:
        text = f"{value + 0.0:g}"
    return f"{text.replace('-', '−')} {unit}".strip()


def written_alike(values: list[float]) -> list[str]:
    """The numbers with equally many decimals."""
    decimals = max((len(f"{x:.8f}".rstrip("0").partition(".")[2]) for x in values), default=0)
    return [f"{value + 0.0:.{decimals}f}".replace("-", "−") for value in values]
