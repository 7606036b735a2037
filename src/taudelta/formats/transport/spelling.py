"""Writing numbers into formulas."""

from typing import Any


def number(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def assignments(**values: Any) -> list[str]:
    """A line for each number or list."""
    return [
        f"{name} = [{', '.join(map(number, value))}]"
        if isinstance(value, list | tuple)
        else f"{name} = {number(value)}"
        for name, value in values.items()
    ]
