"""taudelta state"""

import math
from typing import Annotated, Any

import typer

from taudelta._text import printable
from taudelta.cli._repeats import joined
from taudelta.cli._shared import (
    EquationOption,
    EstimateOption,
    FluidArgument,
    JsonOption,
    PairsOption,
    ReferenceOption,
    print_json,
    print_table,
)
from taudelta.cli._table_options import (
    AmbientOption,
    ExtrapolateOption,
    PhaseOption,
    PropertiesOption,
    RootOption,
    UnitsOption,
    gauge_zero,
)
from taudelta.fluid import Fluid, is_mixture, quiet_transport
from taudelta.loading import load
from taudelta.numerics.uncertainty import NAMES as UNCERTAIN
from taudelta.state import State
from taudelta.tables.outputs import parse_outputs, read_property, warn_of_units_in_json
from taudelta.units import PROPERTIES, parse_assignments
from taudelta.units.preferences import Preferences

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
    ambient: AmbientOption = None,
    phase: PhaseOption = None,
    root: RootOption = None,
    equation: EquationOption = None,
    pairs: PairsOption = None,
    estimate: EstimateOption = False,
    reference: ReferenceOption = None,
    extrapolate: ExtrapolateOption = False,
    as_json: JsonOption = False,
    uncertainty: Annotated[
        bool, typer.Option("--uncertainty", help="Add the uncertainties that the file states.")
    ] = False,
) -> None:
    """Print the properties of one state."""
    loaded = load(
        fluid, equation=equation, pairs=pairs, estimate=estimate, reference=reference,
        extrapolate=extrapolate,
    )  # fmt: skip
    usual = _IN_JSON if as_json else _SHOWN
    usual = usual.replace(",Q,", ",Q,Q_molar,") if is_mixture(loaded) else usual
    asked = joined(properties)
    if as_json:
        warn_of_units_in_json(asked, joined(units))
    with gauge_zero(ambient) as zero:
        given = parse_assignments(inputs or (), zero)
        preferred = Preferences([item.unit for item in given], joined(units), zero)
        preferred = Preferences(ambient=zero) if as_json else preferred
        outputs = parse_outputs(asked or usual, preferred)
    keywords: dict[str, Any] = {item.name: item.value for item in given}
    keywords |= {"phase": phase, "root": root}
    state = loaded.state(**keywords)
    if not properties and (known := _known_transport(state)):
        outputs += parse_outputs(",".join(known), preferred)
    preferred.warn_of_unused((output.unit for output in outputs), "property")
    values = {
        output: float(read_property(loaded, state, output.name))
        for output in outputs
        if output.unit
    }
    phases = _phases(state) if is_mixture(loaded) and not properties else {}
    if as_json:
        named: dict[str, Any] = {output.name: value for output, value in values.items()}
        if phases:
            named |= _composition_data(state, phases)
        if uncertainty:
            named["uncertainty"] = {name: state.uncertainty(name) for name in UNCERTAIN}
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
    if len(phases) > 1:
        _print_compositions(loaded, phases)
    if uncertainty:
        _print_uncertainties(state)


def _print_uncertainties(state: State) -> None:
    stated = {name: state.uncertainty(name) for name in UNCERTAIN}
    rows = [
        (PROPERTIES[name].label, name, "not stated" if math.isnan(percent) else f"{percent:g} %")
        for name, percent in stated.items()
    ]
    print("\nExpanded uncertainties (k = 2)\n")
    print_table([""] * 3, rows, "llr")


def _known_transport(state: State) -> list[str]:
    found = {} if 0 < state.Q < 1 else quiet_transport(state.fluid, state.T, state.rho_molar)
    names = [name for name, value in found.items() if not math.isnan(value)]
    return [*names, "prandtl"] if len(names) == 2 else names


def _phases(state: State) -> dict[str, State]:
    sides = {} if math.isnan(state.Q) else {"liquid": state.liquid, "vapor": state.vapor}
    return {"whole": state} | sides


def _composition_data(state: State, phases: dict[str, State]) -> dict[str, Any]:
    def fractions(phase: State) -> dict[str, Any]:
        return {key: getattr(phase, key).tolist() for key in ("mass_fractions", "mole_fractions")}

    return {
        "components": [fluid.id for fluid in state.fluid.components],
        **fractions(state),
        "fugacities": state.fugacities.tolist(),
        **{name: fractions(phase) for name, phase in phases.items() if name != "whole"},
    }


def _print_compositions(blend: Fluid, phases: dict[str, State]) -> None:
    columns = [phase.mass_fractions for phase in phases.values()]
    rows = [
        (printable(fluid.name), *(f"{100 * share:#.6g}" for share in shares))
        for fluid, *shares in zip(blend.components, *columns, strict=True)
    ]
    print()
    print_table(["mass %", *phases], rows, "lrrr")


def _phase_in_words(state: State) -> str:
    saturated = {0.0: "saturated liquid", 1.0: "saturated vapor"}
    return saturated.get(state.Q, state.phase.replace("two_", "two-").replace("_", " "))


def _number(value: float) -> str:
    return "undefined" if math.isnan(value) else f"{value:.8g}"
