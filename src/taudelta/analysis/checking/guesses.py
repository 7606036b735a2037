"""The properties that a fitted equation only guesses."""

from taudelta.analysis.checking.result import Finding
from taudelta.definition import FluidDefinition
from taudelta.numerics.uncertainty import CALORIC, has_borrowed_ideal


def guesses(definition: FluidDefinition) -> list[Finding]:
    """The critical region is left out: even the best equations know little there."""
    scoped = [(item, item.scope) for item in definition.uncertainties if item.scope]
    guessed = [(item, scope) for item, scope in scoped if item.guess and scope.phase != "critical"]
    findings = []
    if definition.fit and has_borrowed_ideal(definition):
        message = f"it is only {definition.fit.ideal}, so cp, cv, w, h and s are not this fluid's"
        findings.append(Finding("ideal part", "warning", message))
        guessed = [(item, scope) for item, scope in guessed if scope.of not in CALORIC]
    if guessed:
        worst: dict[str, float] = {}
        for item, scope in guessed:
            worst[scope.of] = max(worst.get(scope.of, 0.0), item.percent)
        listed = ", ".join(f"{name} (up to {percent:g} %)" for name, percent in worst.items())
        message = f"in parts of the range no data settle {listed}; `taudelta info` says where"
        findings.append(Finding("guesses", "warning", message, worst))
    return findings
