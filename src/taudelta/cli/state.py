"""taudelta state"""

import math
from typing import Annotated, Any

import typer

from taudelta._text import printable
from taudelta.cli._shared import (
    EquationOption,
    FluidArgument,
    JsonOption,
    ReferenceOption,
    print_json,
    print_table,
)
from taudelta.cli._table_options import (
    ExtrapolateOption,
    PhaseOption,
    PropertiesOption,
    RootOption,
    UnitsOption,
)
from taudelta.loading import load
from taudelta.state import State
from taudelta.tables.outputs import parse_outputs, preferred_units, read_property, require_no_sides
from taudelta.units import PROPERTIES, parse_assignments, resolve
from taudelta.units.quantities import split_quantity

_SHOWN = "T,p,Q,rho,h,s,u,cp,cv,w,Z"
_IN_JSON = (
    "T,p,Q,Z,w,rho,u,h,s,g,a,cv,cp,rho_molar,u_molar,h_molar,s_molar,g_molar,a_molar,cv_molar,"
    "cp_molar,joule_thomson,isothermal_compressibility,isobaric_expansivity"
)


def command(
    fluid: FluidArgument,
    inputs: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="NAME=VALUE NAME=VALUE",
            help="Two of T, p, rho, h, s, u and Q, as in T=25degC p=1bar. A bare number is SI.",
        ),
    ] = None,
    properties: PropertiesOption = None,
    units: UnitsOption = None,
    phase: PhaseOption = None,
    root: RootOption = None,
    equation: EquationOption = None,
    reference: ReferenceOption = None,
    extrapolate: ExtrapolateOption = False,
    as_json: JsonOption = False,
) -> None:
    """Print the properties of one state."""
    given: dict[str, Any] = parse_assignments(inputs or ())
    assignments = [text.split("=", 1) for text in inputs or ()]
    input_units = [resolve(name, split_quantity(value)[1])[1] for name, value in assignments]
    preferred = preferred_units([] if as_json else input_units, None if as_json else units)
    outputs = parse_outputs(properties or (_IN_JSON if as_json else _SHOWN), preferred)
    require_no_sides(outputs)
    loaded = load(fluid, equation=equation, reference=reference, extrapolate=extrapolate)
    given |= {"phase": phase, "root": root}
    state = loaded.state(**given)
    values = {
        output: float(read_property(loaded, state, output.name))
        for output in outputs
        if output.unit
    }
    if as_json:
        named = {output.name: value for output, value in values.items()}
        print_json({"fluid": loaded.id, "phase": state.phase, **named})
        return
    print(f"{printable(loaded.id)}: {_phase_in_words(state)}\n")
    rows = [
        (
            PROPERTIES[output.name].label,
            output.name,
            _number(output.unit.from_si(value)),
            output.unit.text,
        )
        for output, value in values.items()
        if output.unit and (properties or not math.isnan(value))
    ]
    print_table([""] * 4, rows, "llrl")


def _phase_in_words(state: State) -> str:
    saturated = {0.0: "saturated liquid", 1.0: "saturated vapor"}
    return saturated.get(state.Q, state.phase.replace("two_", "two-").replace("_", " "))


def _number(value: float) -> str:
    return "undefined" if math.isnan(value) else f"{value:.8g}"
