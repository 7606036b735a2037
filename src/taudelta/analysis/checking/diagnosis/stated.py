"""Slips in what the equation is compared with, when the equation itself is right."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from taudelta.analysis.checking.check_values import as_printed
from taudelta.analysis.checking.deviation import Comparison, Deviation, half_unit
from taudelta.analysis.checking.diagnosis.search import describe
from taudelta.analysis.checking.diagnosis.suspect import ONE_NUMBER, Suspect, replaced, value_at
from taudelta.analysis.checking.diagnosis.typos import likeliest, typos
from taudelta.analysis.checking.reference_state import standard_met
from taudelta.analysis.checking.saturation import compared_temperatures
from taudelta.definition import FluidDefinition
from taudelta.fluid import Fluid, quiet_state
from taudelta.formats.json_input import JsonPath, path_text

_BLOCKS = {"critical point": "critical", "triple point": "triple"}
_KEYS = {"boiling point": "normal_boiling_T", "acentric factor": "acentric_factor"}
STATED = (*_BLOCKS.values(), *_KEYS.values(), "check_values", "ancillaries", "reference_state")


def stated_slips(bare: Fluid, comparisons: Mapping[str, Comparison]) -> Iterator[Suspect]:
    definition = bare.definition
    for name, comparison in comparisons.items():
        missed = [each for each in comparison.deviations if each.status != "pass"]
        if name == "reference state" and missed:
            if (label := standard_met(bare)) and label != definition.reference_state:
                message = f"the integration constants give {label}; write that as reference_state"
                yield Suspect(message, {("reference_state",): label}, ONE_NUMBER)
        elif name == "ancillaries":
            for each in missed:
                yield from _of_ancillary(bare, each)
        elif len(missed) == 1 and math.isfinite(missed[0].value):
            yield from _of_value(definition, name, missed[0])


def _of_value(definition: FluidDefinition, name: str, missed: Deviation) -> Iterator[Suspect]:
    path: JsonPath
    if name == "check values":
        row, _, key = missed.key.removeprefix("check_values[").partition("].")
        path = ("check_values", int(row), "expected", key)
        typed = value_at(definition, path)
        text = as_printed(missed.value, typed)
        if float(text) != missed.stated:
            mend = likeliest(missed.stated, float(text))
            message = f'the check value {path_text(path)} is "{typed}" and should be "{text}"'
            yield Suspect(f"{message}: {mend.kind}", {path: text}, ONE_NUMBER + mend.cost)
    elif name in _KEYS or getattr(definition, _BLOCKS[name]):
        path = (_KEYS[name],) if name in _KEYS else (_BLOCKS[name], missed.key)
        decimals = -round(math.log10(2 * half_unit(missed.stated)))
        near = [
            mend
            for mend in typos(missed.stated)
            if abs(mend.value - missed.value) <= min(half_unit(mend.value), missed.tolerance)
        ]
        for mend in near or [likeliest(missed.stated, round(missed.value, decimals))]:
            message = describe(path, missed.stated, mend)
            yield Suspect(message, {path: mend.value}, ONE_NUMBER + mend.cost)


def _of_ancillary(bare: Fluid, missed: Deviation) -> Iterator[Suspect]:
    """The usual typos that bring the curve far closer to the equation's."""
    curve, T = getattr(bare.definition.ancillaries, missed.key), compared_temperatures(bare)
    state = quiet_state(bare, T=T, Q=float(missed.key == "rho_vapor"))
    exact = state.p if missed.key == "p" else state.rho_molar
    paths: list[JsonPath] = [("T_reducing",), ("reducing_value",)]
    paths += [("terms", index, key) for index in range(len(curve.terms)) for key in ("n", "t")]
    found = []
    for path in paths:
        typed = float(value_at(curve, path))
        for mend in typos(typed):
            size = np.abs(replaced(curve, path, mend.value)(T) / exact - 1).max()
            if size < min(missed.size / 10, missed.tolerance):
                whole = ("ancillaries", missed.key, *path)
                cost = ONE_NUMBER + mend.cost
                suspect = Suspect(describe(whole, typed, mend), {whole: mend.value}, cost)
                found.append((cost + math.log(max(size, missed.precision)), suspect))
    yield from (suspect for _, suspect in sorted(found, key=lambda pair: pair[0])[:4])
