"""taudelta info"""

from collections import Counter
from typing import Any

from taudelta._text import printable
from taudelta.analysis.reporting import blend as about_blend
from taudelta.analysis.reporting.constants import constants, description, transport_sources
from taudelta.cli._shared import (
    EquationOption,
    EstimateOption,
    FluidArgument,
    JsonOption,
    PairsOption,
    print_json,
    print_table,
)
from taudelta.fluid import Fluid, guessing_quietly, is_mixture
from taudelta.library.index import bundled_equations
from taudelta.loading import load

_DESCRIBED = {
    "name", "equation", "aliases", "cas", "formula", "source", "uncertainties", "notes",
    "molar_mass", "gas_constant", "reducing", "limits", "triple", "pseudo_pure", "reference_state",
}  # fmt: skip


def command(
    fluid: FluidArgument,
    equation: EquationOption = None,
    pairs: PairsOption = None,
    estimate: EstimateOption = False,
    as_json: JsonOption = False,
) -> None:
    """Describe a fluid: its source, range, and the fixed points that its equation gives."""
    loaded = load(fluid, equation=equation, pairs=pairs, estimate=estimate)
    if is_mixture(loaded):
        _describe_blend(loaded, as_json)
        return
    derived = _derived(loaded)
    definition = loaded.definition
    if as_json:
        print_json({"id": loaded.id, **definition.model_dump(include=_DESCRIBED), **derived})
        return
    terms = ", ".join(f"{count} {kind}" for kind, count in derived["residual_terms"].items())
    others = [entry.id for entry in bundled_equations(loaded.name) if entry.id != loaded.id]
    facts = [
        ("Also called", ", ".join(definition.aliases)),
        *description(definition),
        ("Residual terms", terms),
        ("Zero of h and s", _reference(loaded)),
        ("Blend", "pseudo-pure, with bubble and dew curves" if loaded.pseudo_pure else ""),
        ("Other equations", ", ".join(others)),
    ]
    print(f"{printable(loaded.id)}\n")
    with guessing_quietly():
        print_table(["", "in the file", "from the equation", ""], constants(loaded), "lrrl")
    print()
    print_table(["", ""], [(label, printable(text)) for label, text in facts if text])


def _describe_blend(blend: Fluid, as_json: bool) -> None:
    points, definition = about_blend.fixed_points(blend), blend.definition
    reference, limits = definition.reference_state, blend.limits
    if as_json:
        print_json({
            "id": blend.id,
            **definition.model_dump(include=_DESCRIBED | {"pairs"}),
            "components": [fluid.id for fluid in blend.components],
            "mass_fractions": blend.mass_fractions.tolist(),
            "mole_fractions": blend.mole_fractions.tolist(),
            "molar_mass": blend.molar_mass,
            "limits": limits.model_dump(),
            "transport": about_blend.transport(blend),
            **{key: s and s.to_dict(["T", "p", "rho", "rho_molar"]) for key, s in points.items()},
        })  # fmt: skip
        return
    print(f"{printable(blend.id)}\n")
    print_table(about_blend.COMPOSITION, about_blend.composition(blend), "lrr")
    print()
    print_table(["", "T [K]", "p [MPa]", "rho [kg/m³]"], about_blend.point_rows(points), "lrrr")
    zero = "a state given in the file" if reference else "each component's own"
    facts = [
        ("Molar mass", f"{blend.molar_mass * 1e3:.7g} g/mol"),
        (
            "Range",
            f"{limits.T_min:.5g} K to {limits.T_max:.5g} K, up to {limits.p_max / 1e6:.4g} MPa",
        ),
        ("Zero of h and s", reference if isinstance(reference, str) else zero),
        ("Source", getattr(definition.source, "citation", None) or ""),
        *((name.capitalize(), text) for name, text in about_blend.transport(blend).items()),
        *(("Note", note) for note in definition.notes),
        *(("/".join(p.fluids), "estimated: " * p.estimated + p.source) for p in blend.pairs),
    ]
    print()
    print_table(["", ""], [[*map(printable, row)] for row in facts if row[1]])


@guessing_quietly()
def _derived(fluid: Fluid) -> dict[str, Any]:
    boiling = fluid.normal_boiling_point
    return {
        "critical": fluid.critical.to_dict(["T", "p", "rho", "rho_molar"]),
        "normal_boiling_T": None if boiling is None else boiling.T,
        "acentric_factor": fluid.acentric_factor,
        "transport": transport_sources(fluid.definition),
        "residual_terms": dict(Counter(term.type for term in fluid.definition.residual)),
    }


def _reference(fluid: Fluid) -> str:
    reference = fluid.definition.reference_state
    name = reference if isinstance(reference, str) else "a state given in the file"
    if fluid.definition.has_integration_constants:
        return "the file's integration constants" + (f" ({name})" if reference else "")
    return name
