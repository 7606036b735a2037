"""Saturation tables, and grids over two properties."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from taudelta.errors import DataError
from taudelta.fluid import Fluid, is_mixture
from taudelta.tables.outputs import (
    STATE_PROPERTIES,
    Output,
    parse_outputs,
    read_property,
    solve,
)
from taudelta.units import INPUTS, Ambient, Unit, resolve
from taudelta.units.preferences import Preferences
from taudelta.units.quantities import split_quantity

MAX_ROWS = 1_000_000
_SATURATION_PROPERTIES = "T,p,rho,h,s"
_OF_T_ALONE = ("cp0", "B", "C", "D_virial")
_DEFAULT_ROWS = 30
_BOILING: dict[str | None, str] = {"liquid": "bubble", "vapor": "dew"}


@dataclass(frozen=True)
class Axis:
    """The values of one input, in SI, and the unit in which they were given."""

    name: str
    unit: Unit
    values: np.ndarray


@dataclass(frozen=True)
class Grid:
    """A computed table: SI values for each column, and a status for each row."""

    columns: dict[Output, np.ndarray]
    statuses: list[str]


def parse_axis(text: str, ambient: Ambient | None = None) -> Axis:
    """Read "T=-40:60:10degC" (start, stop and step; the stop is included) or "p=1,2,5bar"."""
    name, equals, values = text.partition("=")
    try:
        if not equals:
            raise DataError("expected a range such as T=0:50:10degC, or a list such as p=1,2,5bar")
        items = [[split_quantity(part) for part in item.split(":")] for item in values.split(",")]
        units = {unit for item in items for _, unit in item if unit}
        if len(units) > 1:
            raise DataError("give all the values in one unit")
        name, unit = resolve(name, units.pop() if units else "", ambient)
        unit.warn_of_doubt()
        if name not in INPUTS:
            raise DataError(f"{name} cannot be an input; choose from {', '.join(INPUTS)}")
        numbers = np.concatenate([_expand([number for number, _ in item]) for item in items])
    except DataError as error:
        raise DataError(f"{text[:60]!r}: {error}") from None
    with np.errstate(over="ignore"):
        return Axis(name, unit, unit.to_si(numbers))


def _expand(numbers: list[float]) -> np.ndarray:
    if len(numbers) == 1:
        return np.array(numbers)
    if len(numbers) != 3:
        raise DataError("a range is START:STOP:STEP")
    start, stop, step = numbers
    if not step or (step < 0 < stop - start):
        raise DataError("the step does not lead from the start to the stop")
    steps = abs((stop - start) / step)
    if steps >= MAX_ROWS:
        raise DataError(f"that is more than {MAX_ROWS:,} values; take a longer step")
    values = start + math.copysign(step, stop - start) * np.arange(math.floor(steps + 1e-9) + 1)
    # 0.1 + 2 × 0.1 is not 0.3, and a last Q must not come out above 1.
    return np.round(values, min(14 - math.ceil(math.log10(max(map(abs, numbers)))), 300))


def make_grid(
    fluid: Fluid,
    axes: Sequence[Axis],
    properties: str | None,
    units: str | None,
    ambient: Ambient | None = None,
) -> Grid:
    """With two axes, every pair of their values; with one or none, the saturation curve."""
    names = [axis.name for axis in axes]
    if len(axes) > 2 or len(set(names)) < len(names) or not (len(axes) == 2 or {*names} <= {*"Tp"}):
        raise DataError(
            "give T or p for a saturation table, or two different properties for a grid"
        )
    if math.prod(len(axis.values) for axis in axes) > MAX_ROWS:
        raise DataError(f"that is more than {MAX_ROWS:,} rows; take longer steps")
    preferred = Preferences([axis.unit for axis in axes], units, ambient)
    axes = axes or [_whole_curve(fluid, preferred.choose("T")[1])]
    default = STATE_PROPERTIES if len(axes) == 2 else _SATURATION_PROPERTIES
    outputs = parse_outputs(
        default if properties is None else properties, preferred, len(axes) == 1
    )
    given = [Output(axis.name, axis.unit) for axis in axes]
    outputs = [out for out in outputs if out not in given and (properties or out.name not in names)]
    preferred.warn_of_unused(output.unit for output in (*given, *outputs))
    if len(axes) == 1:
        return _saturation(fluid, axes[0], outputs)
    if properties is None and set(names) == {"T", "p"} and not is_mixture(fluid):
        outputs = [output for output in outputs if output.name != "Q"]
    values = [mesh.ravel() for mesh in np.meshgrid(*(axis.values for axis in axes), indexing="ij")]
    state, statuses = solve(fluid, dict(zip(names, values, strict=True)), outputs)
    columns = {output: read_property(fluid, state, output.name) for output in outputs}
    return Grid({**dict(zip(given, values, strict=True)), **columns}, statuses)


def _whole_curve(fluid: Fluid, unit: Unit) -> Axis:
    """Round temperatures from the equation's lowest to the critical one."""
    low, high = unit.from_si(fluid.limits.T_min), unit.from_si(fluid.critical.T)
    decade = 10 ** math.floor(math.log10(abs(high - low) / _DEFAULT_ROWS))
    step = next(n * decade for n in (1, 2, 5, 10) if abs(high - low) <= n * decade * _DEFAULT_ROWS)
    first, last = math.ceil(low / step), math.ceil(high / step) - 1
    return Axis("T", unit, unit.to_si(_expand([first * step, last * step, step])))


def _saturation(fluid: Fluid, axis: Axis, outputs: list[Output]) -> Grid:
    liquid, of_liquid = solve(fluid, {axis.name: axis.values, "Q": 0.0}, outputs)
    vapor, of_vapor = solve(fluid, {axis.name: axis.values, "Q": 1.0}, outputs)
    # A blend boils over a range, so its two phases differ in T or p as well.
    shared = {axis.name, "surface_tension", "latent_heat", "latent_heat_molar"}
    if not (fluid.pseudo_pure or is_mixture(fluid)):
        shared |= {"T", "p", *(f"{name}{end}" for name in _OF_T_ALONE for end in ("", "_molar"))}
    columns = {Output(axis.name, axis.unit): axis.values}
    for output in outputs:
        for side in [output.side] if output.side or output.name in shared else ["liquid", "vapor"]:
            state = vapor if side == "vapor" else liquid
            named = (
                _BOILING.get(side, side)
                if is_mixture(fluid) and output.name in ("T", "p")
                else side
            )
            columns[replace(output, side=named)] = read_property(fluid, state, output.name)
    pairs = zip(of_liquid, of_vapor, strict=True)
    return Grid(
        columns, [next((s for s in pair if s.startswith("error")), pair[0]) for pair in pairs]
    )
