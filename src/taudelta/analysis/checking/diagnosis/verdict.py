"""Weighing the suspects by the real comparisons, and saying no more than they support."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from taudelta.analysis.checking.comparisons import anchored, compare_all
from taudelta.analysis.checking.deviation import Comparison
from taudelta.analysis.checking.diagnosis.evidence import Evidence
from taudelta.analysis.checking.diagnosis.mixups import mixups
from taudelta.analysis.checking.diagnosis.probes import probes
from taudelta.analysis.checking.diagnosis.search import Lead, Search, numbers
from taudelta.analysis.checking.diagnosis.stated import stated_slips
from taudelta.analysis.checking.diagnosis.suspect import Suspect, edited, is_valid
from taudelta.analysis.checking.diagnosis.units import unit_slips
from taudelta.analysis.checking.result import Diagnosis, Slip
from taudelta.definition import FluidDefinition
from taudelta.fluid import Fluid
from taudelta.formats.json_input import path_text

Comparisons = Mapping[str, Comparison]

_SHORTLIST, _SHORTLIST_SPAN = 12, 15.0
_TIE = math.log(30)  # A slip that is this much less likely than another is not worth naming.
_PROOF = math.log(1e4)  # Without check values, by how much a slip must beat having no explanation.
_MOST_NAMED = 5


class _Trial(NamedTuple):
    suspect: Suspect
    comparisons: Comparisons
    total: float


def diagnose(bare: Fluid, definition: FluidDefinition, found: Comparisons) -> Diagnosis | None:
    """None if nothing failed, and no slip accounts for the warnings either."""
    failed = _with_status(found, "failure")
    if not failed and not _with_status(found, "warning"):
        return None
    definition = definition.model_copy(update={"carried": {}})
    if slips := unit_slips(definition):
        return Diagnosis("Some values are not in SI units:", _public(slips))
    suspects = [*_equation_slips(bare, definition, found), *stated_slips(bare, found)]
    trials = (_tried(definition, suspect) for suspect in suspects)
    ranked = sorted((trial for trial in trials if trial), key=lambda trial: trial.total)
    if "check values" in failed:
        ranked = [t for t in ranked if t.comparisons["check values"].finding.status == "pass"]
        reason, tie = "reproduces every check value", _TIE
    else:
        ranked = [t for t in ranked if not _with_status(t.comparisons, "failure")]
        ranked = ranked if ranked and _is_convincing(ranked[0], found) else []
        reason, tie = "meets all that the file states", 2 * _TIE
    named = _distinct(t.suspect for t in ranked if t.total < ranked[0].total + tie)
    if len(named) == 1:
        return Diagnosis(f"One slip explains this; mended, the equation {reason}:", _public(named))
    if named and (failed or len(named) <= _MOST_NAMED):
        message = (
            f"Several slips explain this about equally well; with any one mended, the equation "
            f"{reason}. Compare {'these' if len(named) <= _MOST_NAMED else 'these first'} "
            "with the paper:"
        )
        return Diagnosis(message, _public(named[:_MOST_NAMED]))
    return Diagnosis(_advice(definition, found)) if failed else None


def _equation_slips(bare: Fluid, definition: FluidDefinition, found: Comparisons) -> list[Suspect]:
    """The few suspects that fit the quick evidence best."""
    is_near = all(
        found[name].finding.status in ("pass", "warning")
        for name in ("critical point", "saturation")
    )
    is_near &= all(each.size < 0.02 for each in found["ancillaries"].deviations)
    evidence = Evidence(definition, probes(definition, bare if is_near else None))
    search, paths = Search(definition, evidence), list(numbers(definition))
    leads = [*_mixup_leads(definition, evidence), *search.near(paths)]
    is_decisive = found["check values"].finding.status == "failure" and evidence.binding.any()
    if not (is_decisive and any(lead.fits for lead in leads)):
        leads += search.far(paths)
    if is_decisive and any(lead.fits for lead in leads):
        leads = [lead for lead in leads if lead.fits]
    leads.sort(key=lambda lead: lead.total)
    close = (lead.suspect for lead in leads if lead.total < leads[0].total + _SHORTLIST_SPAN)
    shortlist = _distinct(close)[:_SHORTLIST]
    return [each for suspect in shortlist for each in _refined(definition, suspect)]


def _mixup_leads(definition: FluidDefinition, evidence: Evidence) -> list[Lead]:
    suspects = [suspect for suspect in mixups(definition) if suspect.edits]
    misfits = evidence.misfits([evidence.sample(edited(definition, s.edits)) for s in suspects])
    fits = evidence.fits(misfits)
    costs = evidence.cost(misfits)
    return [Lead(s, s.cost + cost, fit) for s, cost, fit in zip(suspects, costs, fits, strict=True)]


def _refined(definition: FluidDefinition, suspect: Suspect) -> list[Suspect]:
    """The suspect, and its number fitted again now that the mended equation gives the densities."""
    mended = edited(definition, suspect.edits)
    if len(suspect.edits) > 1 or not is_valid(mended):
        return [suspect]
    [(path, value)] = suspect.edits.items()
    search = Search(definition, Evidence(definition, probes(definition, anchored(Fluid(mended)))))
    again = [lead.suspect for lead in search.leads([path], np.array([value]))]
    return [suspect, *(each for each in again if each.edits != suspect.edits)]


def _tried(definition: FluidDefinition, suspect: Suspect) -> _Trial | None:
    mended = edited(definition, suspect.edits)
    if not is_valid(mended):
        return None
    fluid = Fluid(mended)
    comparisons = compare_all(fluid, anchored(fluid))
    return _Trial(suspect, comparisons, suspect.cost + _cost(comparisons))


def _cost(comparisons: Comparisons) -> float:
    """As `Evidence.cost`. An equation that cannot be compared at all is beaten by any that can."""
    unusable = comparisons["saturation"].finding.status != "pass"
    return 200.0 * unusable + sum(
        math.log(min(max(each.size / each.precision, 1), 1e15))
        for comparison in comparisons.values()
        for each in comparison.deviations
    )


def _is_convincing(trial: _Trial, found: Comparisons) -> bool:
    return trial.total + _PROOF < _cost(found)


def _with_status(comparisons: Comparisons, status: str) -> set[str]:
    return {name for name, each in comparisons.items() if each.finding.status == status}


def _distinct(suspects: Iterable[Suspect]) -> list[Suspect]:
    """The first suspect for each set of numbers."""
    first: dict[frozenset[object], Suspect] = {}
    for suspect in suspects:
        first.setdefault(frozenset(suspect.edits), suspect)
    return list(first.values())


def _public(suspects: Iterable[Suspect]) -> tuple[Slip, ...]:
    return tuple(
        Slip(each.message, {path_text(path): value for path, value in each.edits.items()})
        for each in suspects
    )


def _advice(definition: FluidDefinition, found: Comparisons) -> str:
    """Where to look when no slip can be named."""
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
    advice = "No single slip explains this: there may be several, or a missing term."
    if vacuum & rows:
        return f"{advice} A value at zero density is missed, so start with the ideal terms."
    if vacuum:
        return f"{advice} The values at zero density are met, so look at the residual terms."
    return advice
