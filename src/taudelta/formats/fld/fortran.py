"""Numbers as Fortran reads and writes them.

A change of unit moves the decimal point in the text, so that it never rounds a double.
"""

import re
from decimal import Decimal

KILO = 3  # kPa and mol/L, as powers of ten of the SI unit
MILLI = -3  # g/mol

# The exponent's letter may be d or q, and may be left out before a sign.
_NUMBER = re.compile(
    r"([-+]?(?:\d{1,99}(?:\.\d{0,99})?|\.\d{1,99}))(?:[edq]([-+]?\d{1,4})|([-+]\d{1,3}))?",
    re.ASCII | re.IGNORECASE,
)
_REPEAT = re.compile(r"(\d{1,2})\*(.+)", re.ASCII)
_DECIMAL_COMMA = re.compile(r"(?<!\S)[-+]?\d+,\d+(?:[ed][-+]?\d+)?(?!\S)", re.IGNORECASE)


def leading_numbers(line: str) -> tuple[list[str], str]:
    """The numbers that open a line, and the first word after them, if any."""
    numbers: list[str] = []
    for word in re.split("[!;]", line, maxsplit=1)[0].replace(",", " ").split():
        repeat = _REPEAT.fullmatch(word)
        times, number = (int(repeat[1]), repeat[2]) if repeat else (1, word)
        if not _NUMBER.fullmatch(number):
            return numbers, word
        numbers += [number] * times
    return numbers, ""


def decimal_comma(line: str) -> str | None:
    """A word such as 1,5, which Fortran takes for two numbers and its author perhaps for one."""
    found = _DECIMAL_COMMA.search(line.partition("!")[0])
    return found[0] if found else None


def parse(word: str, unit: int = 0) -> float:
    """The value in SI of one of `leading_numbers`, whose unit is 10^unit times the SI unit."""
    parts = _NUMBER.fullmatch(word)
    assert parts is not None
    return float(f"{parts[1]}e{int(parts[2] or parts[3] or 0) + unit}")


def show(value: float, unit: int = 0) -> str:
    """The shortest text that `parse` turns back into the same double."""
    number = Decimal(repr(float(value) + 0.0)).scaleb(-unit).normalize()
    if not -6 < number.adjusted() < 16:
        return f"{number:e}" if len(number.as_tuple().digits) > 1 else f"{number:.1e}"
    text = f"{number:f}"
    return text if "." in text else f"{text}.0"
