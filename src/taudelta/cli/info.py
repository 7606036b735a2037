"""taudelta info"""

from collections import Counter
from typing import Any

from taudelta._text import printable
from taudelta.analysis.reporting.constants import constants, description
from taudelta.cli._shared import EquationOption, FluidArgument, JsonOption, print_json, print_table
from taudelta.fluid import Fluid
from taudelta.library.index import bundled_equations
from taudelta.loading import load

_DESCRIBED = {
    "name", "equation", "aliases", "cas", "formula", "source", "uncertainties", "notes",
    "molar_mass", "gas_constant", "reducing", "limits", "triple", "pseudo_pure", "reference_state",
}  # fmt: skip


def command(
    fluid: FluidArgument, equation: EquationOption = None, as_json: JsonOption = False
) -> None:
    """Describe a fluid: its source, range, and the fixed points that its equation gives."""
    loaded = load(fluid, equation=equation)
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
    print_table(["", "in the file", "from the equation", ""], constants(loaded), "lrrl")
    print()
    print_table(["", ""], [(label, printable(text)) for label, text in facts if text])


def _derived(fluid: Fluid) -> dict[str, Any]:
    boiling = fluid.normal_boiling_point
    return {
        "critical": fluid.critical.to_dict(["T", "p", "rho", "rho_molar"]),
        "normal_boiling_T": None if boiling is None else boiling.T,
        "acentric_factor": fluid.acentric_factor,
        "residual_terms": dict(Counter(term.type for term in fluid.definition.residual)),
    }


def _reference(fluid: Fluid) -> str:
    reference = fluid.definition.reference_state
    name = reference if isinstance(reference, str) else "a state given in the file"
    if fluid.definition.has_integration_constants:
        return "the file's integration constants" + (f" ({name})" if reference else "")
    return name
