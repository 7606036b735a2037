"""All the checks, in order."""

import os
from dataclasses import replace

import numpy as np

from taudelta.analysis.checking import shapes, virial
from taudelta.analysis.checking.check_values import check_values
from taudelta.analysis.checking.comparisons import NO_SATURATION, anchored, compare_all
from taudelta.analysis.checking.deviation import Comparison
from taudelta.analysis.checking.diagnosis import diagnose
from taudelta.analysis.checking.guesses import guesses
from taudelta.analysis.checking.melting import melting_line
from taudelta.analysis.checking.result import CheckResult, Finding
from taudelta.analysis.checking.stability import stability
from taudelta.analysis.checking.transport import transport
from taudelta.definition import FluidDefinition
from taudelta.fluid import Fluid, guessing_quietly, require_one_equation
from taudelta.loading import load

# The name of each test of behavior, and whether it needs the saturation curves.
_BEHAVIOR = (
    ("stability", stability, True),
    ("virial B", virial.second_virial, False),
    ("virial C", virial.third_virial, False),
    ("virial D", virial.fourth_virial, False),
    ("characteristic curves", shapes.characteristic, True),
    ("PIP", shapes.phase_identification, True),
    ("rectilinear diameter", shapes.rectilinear_diameter, True),
    ("n_eff", shapes.inverse_power_exponent, False),
)


@guessing_quietly()
def check(
    fluid: str | os.PathLike[str] | FluidDefinition | Fluid, *, equation: str | None = None
) -> CheckResult:
    """Test an equation against what its file states and against physics.

    `fluid` and `equation` are as for `taudelta.load`. An equation that cannot be used gives
    failures, not an error; only a file that cannot be read raises one.
    """
    subject = Fluid(require_one_equation(load(fluid, equation=equation), "check").definition)
    findings, comparisons = examine(subject)
    with np.errstate(all="ignore"):
        diagnosis, of_a_slip = diagnose(anchored(subject), subject.definition, comparisons)
    findings = [replace(f, status="failure") if f.name in of_a_slip else f for f in findings]
    with np.errstate(all="ignore"):
        if (printed := check_values(subject, of_transport=True).finding).status != "skipped":
            findings.append(printed)
        if subject.definition.melting_line and comparisons["saturation"].finding.status == "pass":
            findings.append(melting_line(anchored(subject)))
        findings += [*transport(subject), *guesses(subject.definition)]
    return CheckResult(subject.id, tuple(findings), diagnosis)


def examine(fluid: Fluid) -> tuple[list[Finding], dict[str, Comparison]]:
    """The findings before any diagnosis, and the comparisons among them."""
    bare = anchored(fluid)
    with np.errstate(all="ignore"):
        comparisons = compare_all(fluid, bare)
        usable = comparisons["saturation"].finding.status == "pass"
        findings = [comparison.finding for comparison in comparisons.values()]
        findings += [
            test(bare) if usable or not needs_curves else Finding(name, "skipped", NO_SATURATION)
            for name, test, needs_curves in _BEHAVIOR
        ]
    return findings, comparisons
