"""Comparing an equation with all that its file states, however broken the equation is."""

from collections.abc import Callable

from taudelta.analysis.checking import constants, fixed_points, reference_state, saturation
from taudelta.analysis.checking.check_values import check_values
from taudelta.analysis.checking.deviation import Comparison, skipped
from taudelta.analysis.checking.result import Finding
from taudelta.definition.ideal import IntegrationConstants
from taudelta.errors import TaudeltaError
from taudelta.fluid import Fluid

NO_SATURATION = "it needs the saturation curves"


def anchored(fluid: Fluid) -> Fluid:
    """The fluid with a zero of h and s that needs no reference state, which may not exist."""
    if fluid.definition.has_integration_constants:
        return fluid
    ideal = (*fluid.definition.ideal, IntegrationConstants(a1=0.0, a2=0.0))
    return Fluid(fluid.definition.model_copy(update={"ideal": ideal}))


def compare_all(fluid: Fluid, bare: Fluid) -> dict[str, Comparison]:
    """The comparisons by name. `bare` is `anchored(fluid)`."""
    found = [constants.constants(bare), constants.ideal_gas(bare), check_values(fluid)]
    found.append(_attempt("critical point", fixed_points.critical_point, bare))
    if found[-1].deviations:
        found.append(_attempt("saturation", saturation.saturation, bare))
    else:
        found.append(skipped("saturation", "it needs a critical point"))
    usable = found[-1].finding.status == "pass"
    for name, compare, subject in (
        ("boiling point", fixed_points.boiling_point, bare),
        ("triple point", fixed_points.triple_point, bare),
        ("acentric factor", fixed_points.acentric_factor, bare),
        (reference_state.NAME, reference_state.reference_state, fluid),
        ("ancillaries", saturation.ancillaries, bare),
    ):
        found.append(_attempt(name, compare, subject) if usable else skipped(name, NO_SATURATION))
    return {comparison.finding.name: comparison for comparison in found}


def _attempt(name: str, compare: Callable[[Fluid], Comparison], fluid: Fluid) -> Comparison:
    try:
        return compare(fluid)
    except TaudeltaError as error:
        return Comparison(Finding(name, "failure", str(error).removeprefix(f"{fluid.id}: ")))
