"""Where to look when no slip can be named."""

from collections.abc import Mapping

from taudelta.analysis.checking.deviation import Comparison
from taudelta.analysis.checking.diagnosis.mixups import doubled_terms
from taudelta.definition import FluidDefinition


def advice(definition: FluidDefinition, found: Mapping[str, Comparison]) -> str:
    for block, first, second in doubled_terms(definition):
        return (
            f"The {block} terms {first + 1} and {second + 1} are identical; one of them may stand "
            "in place of another of the paper's rows."
        )
    if not definition.check_values:
        return (
            "No single slip can be named from what this file states. "
            "The paper's check values, if it prints any, would locate one."
        )
    missed = found["check values"].finding.figures["missed"]
    rows = {key.partition(".")[0] for key in missed}
    if not rows:
        return "The check values are met, so look first at the stated values and limits."
    if len(rows) == 1 and len(definition.check_values) > 2:
        return f"No single slip explains this. Only {rows.pop()} is missed: look at its inputs."
    vacuum = {
        f"check_values[{index}]"
        for index, row in enumerate(definition.check_values)
        if 0 in (row.inputs.get("rho"), row.inputs.get("rho_molar"))
    }
    text = "No single slip explains this: there may be several, or a missing term."
    if vacuum & rows:
        return f"{text} A value at zero density is missed, so start with the ideal terms."
    if vacuum:
        return f"{text} The values at zero density are met, so look at the residual terms."
    return text
