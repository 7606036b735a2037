"""The paper's verification table, to half a unit of each last digit."""

import math
from decimal import Decimal
from typing import Any

from taudelta.analysis.checking.deviation import Comparison, Deviation, percent, skipped
from taudelta.analysis.checking.result import Finding, counted
from taudelta.definition.metadata import CheckValue
from taudelta.definition.transport import PROPERTIES
from taudelta.errors import TaudeltaError
from taudelta.fluid import Fluid, quiet_state, quiet_transport

NAME = "check values"
_SHOWN = 3
_ROUNDING = 1 + 1e-6  # A value that ends in exactly 5 may have been printed either way.


def check_values(fluid: Fluid, of_transport: bool = False) -> Comparison:
    """The transport properties are kept apart, as they say nothing of slips in the equation."""
    rows, label = fluid.definition.check_values, "transport values" if of_transport else NAME
    if not any((name in PROPERTIES) == of_transport for row in rows for name in row.expected):
        return skipped(
            label, "the file has none; they are the surest test, if the paper prints any"
        )
    deviations, misses = [], []
    for index, row in enumerate(rows):
        for name, text in row.expected.items():
            if (name in PROPERTIES) != of_transport:
                continue
            value, reason = computed(fluid, row, name)
            bounds = [_ROUNDING * row.tolerance(name)] * 3
            deviation = Deviation(f"check_values[{index}].{name}", value, float(text), "", *bounds)
            deviations.append(deviation)
            if deviation.status != "pass":
                misses.append((deviation.size / bounds[0], _miss(row, name, text, value, reason)))
    figures = {
        "count": len(deviations),
        "missed": {
            each.key: {"value": each.value, "stated": each.stated}
            for each in deviations
            if each.status != "pass"
        },
    }
    if not misses:
        message = f"{counted(len(deviations), 'value')} met to the last printed digit"
        return Comparison(Finding(label, "pass", message, figures), deviations)
    message = f"{len(misses)} of {len(deviations)} missed"
    message += "; the worst:" if len(misses) > _SHOWN else ":"
    details = tuple(line for _, line in sorted(misses, reverse=True)[:_SHOWN])
    return Comparison(Finding(label, "failure", message, figures, details), deviations)


def computed(fluid: Fluid, row: CheckValue, name: str) -> tuple[float, str]:
    """The equation's value, or NaN and why. T and a density mean the bare equation."""
    inputs: dict[Any, Any] = row.inputs
    is_direct = "T" in inputs and ("rho" in inputs or "rho_molar" in inputs)
    try:
        state = fluid.homogeneous(**inputs) if is_direct else quiet_state(fluid, **inputs)
        if name in PROPERTIES:
            return quiet_transport(fluid, state.T, state.rho_molar).get(name, math.nan), ""
        return float(getattr(state, name)), str(state.reasons)
    except (TaudeltaError, ArithmeticError):
        return math.nan, ""


def as_printed(value: float, text: str) -> str:
    """`value` with the decimals and the power of ten of `text`."""
    mantissa, marker, power = text.lower().partition("e")
    decimals = -int(Decimal(mantissa).as_tuple().exponent)
    scaled = value / 10.0 ** int(power or 0)
    return f"{scaled:.{decimals}f}{marker}{power}" if abs(scaled) < 1e12 else f"{value:.6g}"


def _miss(row: CheckValue, name: str, text: str, value: float, reason: str) -> str:
    where = ", ".join(f"{key}={given:.10g}" for key, given in row.inputs.items())
    if math.isnan(value):
        return f"{where}: the equation gives no {name}" + (f" ({reason})" if reason else "")
    share = f" ({percent(value / float(text) - 1)})" if float(text) else ""
    return f"{where}: {name} is {as_printed(value, text)}, not {text}{share}"
