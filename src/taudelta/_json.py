"""Results in the form that strict JSON can hold."""

import math
from typing import Any


def strict(data: Any) -> Any:
    """The data in plain lists and floats, with None for a number that is not finite."""
    if isinstance(data, dict):
        return {key: strict(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [strict(value) for value in data]
    if isinstance(data, float):
        return float(data) if math.isfinite(data) else None
    return data
