"""Weighing the suspects by the real comparisons, and saying no more than they support."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from taudelta.analysis.checking.comparisons import anchored, compare_all
from taudelta.analysis.checking.deviation import Comparison
from taudelta.analysis.checking.diagnosis.advice import advice
from taudelta.analysis.checking.diagnosis.evidence import Evidence
from taudelta.analysis.checking.diagnosis.mixups import mixups
from taudelta.analysis.checking.diagnosis.probes import probes
from taudelta.analysis.checking.diagnosis.search import Lead, Search, numbers
from taudelta.analysis.checking.diagnosis.stated import STATED, stated_slips
from taudelta.analysis.checking.diagnosis.suspect import ONE_NUMBER, Suspect, edited, is_valid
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
_MAY_BE_STALE = {"boiling point", "triple point", "acentric factor", "reference state"}
_USUAL_TYPO, _FAR_CLOSER = ONE_NUMBER + 7, 60.0


class _Trial(NamedTuple):
    suspect: Suspect
    comparisons: Comparisons
    total: float


def diagnose(
    bare: Fluid, definition: FluidDefinition, found: Comparisons
) -> tuple[Diagnosis | None, set[str]]:
    """The diagnosis, and the warnings that it shows to come from a slip in the equation.

    There is none if nothing failed, and no slip accounts for the warnings either.
    """
    failed, warned = _with_status(found, "failure"), _with_status(found, "warning")
    if not failed and not (warned and _cost(found) > _PROOF + ONE_NUMBER):
        return None, set()
    definition = definition.model_copy(update={"carried": {}})
    if slips := unit_slips(definition):
        return Diagnosis("Some values are not in SI units:", _public(slips)), set()
    suspects = [*_equation_slips(bare, definition, found), *stated_slips(bare, found)]
    tried = [trial for suspect in suspects if (trial := _tried(definition, suspect))]
    if not (trials := _explaining(tried, found)):
        message = advice(definition, found) + _partial_lead(tried, found)
        return Diagnosis(message) if failed else None, set()
    named = _distinct(trial.suspect for trial in trials)
    left = _with_status(trials[0].comparisons, "failure")
    result = f"only the stated {left.pop()} is missed" if left else "nothing fails"
    result = "every check value is met" if "check values" in failed else result
    if len(named) == 1:
        message = f"One slip explains this. With it mended, {result}. Confirm it in the paper:"
    else:
        message = (
            f"Several slips explain this about equally well. With any one mended, {result}. "
            f"Compare these {'first ' * (len(named) > _MOST_NAMED)}with the paper:"
        )
    in_equation = all(path[0] not in STATED for suspect in named for path in suspect.edits)
    cured = warned & _with_status(trials[0].comparisons, "pass")
    is_proof = in_equation and not failed
    return Diagnosis(message, _public(named[:_MOST_NAMED])), cured if is_proof else set()


def _explaining(trials: list[_Trial], found: Comparisons) -> list[_Trial]:
    """The best trial, if it is good enough, and those that cannot be told from it."""
    if found["check values"].finding.status == "failure":
        trials = [t for t in trials if t.comparisons["check values"].finding.status == "pass"]
        tie = _TIE
    else:
        whole = [t for t in trials if not _with_status(t.comparisons, "failure")]
        trials = whole or [trial for trial in trials if _leaves_one_stale_value(trial)]
        trials = trials if any(_is_convincing(trial, found) for trial in trials) else []
        tie = 2 * _TIE
    trials.sort(key=lambda trial: trial.total)
    return [trial for trial in trials if trial.total < trials[0].total + tie]


def _leaves_one_stale_value(trial: _Trial) -> bool:
    """A file may also state one value that belongs to another equation."""
    left = _with_status(trial.comparisons, "failure")
    in_equation = all(path[0] not in STATED for path in trial.suspect.edits)
    return in_equation and len(left) == 1 and left <= _MAY_BE_STALE


def _partial_lead(trials: list[_Trial], found: Comparisons) -> str:
    """Of several slips, the largest is a usual typo that brings the check values far closer."""
    best = min(trials, key=lambda trial: trial.total, default=None)
    if best is None or found["check values"].finding.status != "failure":
        return ""
    if best.suspect.cost > _USUAL_TYPO or best.total > _cost(found) - _FAR_CLOSER:
        return ""
    return f" This would help most, though not enough, and is only a guess: {best.suspect.message}."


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
    as_typed = float(evidence.cost(evidence.misfits([evidence.sample(definition)]))[0])
    if not _with_status(found, "failure") and all(x.total > as_typed - _PROOF / 2 for x in leads):
        return []
    is_decisive = found["check values"].finding.status == "failure" and evidence.binding.any()
    if not (is_decisive and any(lead.fits for lead in leads)):
        leads += [*search.far(paths), *search.signs()]
    if is_decisive and any(lead.fits for lead in leads):
        leads = [lead for lead in leads if lead.fits]
    else:
        leads = [lead for lead in leads if lead.total < as_typed]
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
    """It must beat the file as it is, and also any mend that merely gets near the truth."""
    if any(path[0] == "ancillaries" for path in trial.suspect.edits):
        # One typo has put a whole curve right, which its one deviation understates.
        return sum(each.status != "pass" for c in found.values() for each in c.deviations) == 1
    merely_near = sum(
        math.log(min(each.limit, 3 * each.tolerance) / each.precision)
        for comparison in trial.comparisons.values()
        for each in comparison.deviations
    )
    return trial.total + _PROOF < min(_cost(found), merely_near)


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
