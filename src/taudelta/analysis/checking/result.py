"""What `check` returns."""

import textwrap
from collections import Counter
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from taudelta._display import Display
from taudelta._json import strict
from taudelta._text import printable

Verdict = Literal["pass", "warning", "failure", "skipped"]


@dataclass(frozen=True)
class Finding:
    """One check. It is "skipped" if the file gives nothing to compare with.

    `message` and the further lines in `details` are plain text; `figures` has their numbers in SI.
    """

    name: str
    status: Verdict
    message: str
    figures: dict[str, Any] = field(default_factory=dict)
    details: tuple[str, ...] = ()


@dataclass(frozen=True)
class Slip:
    """A mistake that would explain the findings.

    `mend` has the new value for each JSON path, such as {"residual[2].n": -1.28}. Paths count from
    0; `message` counts terms from 1, as papers do.
    """

    message: str
    mend: dict[str, Any]


@dataclass(frozen=True)
class Diagnosis:
    """The slip that explains the findings, several that do so about equally well, or none."""

    message: str
    slips: tuple[Slip, ...] = ()


@dataclass(frozen=True, repr=False)
class CheckResult:
    """The findings for the fluid with the id `fluid`. `result["stability"]` is one of them."""

    fluid: str
    findings: tuple[Finding, ...]
    diagnosis: Diagnosis | None = None

    @property
    def passed(self) -> bool:
        """Whether nothing failed. Warnings do not count."""
        return all(finding.status != "failure" for finding in self.findings)

    @property
    def summary(self) -> str:
        """The verdict and the counts, in one line."""
        counts = Counter(finding.status for finding in self.findings)
        return (
            f"{printable(self.fluid)} {'passes' if self.passed else 'fails'}: "
            f"{counted(counts['failure'], 'failure')}, {counted(counts['warning'], 'warning')}, "
            f"{counts['pass']} passed, {counts['skipped']} skipped"
        )

    def __getitem__(self, name: str) -> Finding:
        return {finding.name: finding for finding in self.findings}[name]

    def __bool__(self) -> bool:
        return self.passed

    def to_dict(self) -> dict[str, Any]:
        """Plain data for strict JSON: a figure that is not finite is None."""
        return {"fluid": self.fluid, "passed": self.passed} | strict(asdict(self))

    def __str__(self) -> str:
        return "\n".join(self._lines(100))

    __repr__ = __str__

    def _repr_html_(self) -> str:
        rows = [(f.status, f.name, " ".join([f.message, *f.details])) for f in self.findings]
        notes = [self.diagnosis.message] if self.diagnosis else []
        notes += [slip.message for slip in self.diagnosis.slips] if self.diagnosis else []
        return Display(self.summary, [""] * 3, rows, notes=notes).html()

    def __format__(self, width: str) -> str:
        """The report, wrapped to a width: f"{result:80}"."""
        return "\n".join(self._lines(int(width))) if width else str(self)

    def _lines(self, width: int) -> list[str]:
        column = max(len(finding.name) for finding in self.findings)
        lines = []
        for finding in self.findings:
            head = f"{finding.status:7}  {finding.name:{column}}  "
            lines += _wrapped(finding.message, head, width)
            for detail in finding.details:
                lines += _wrapped(detail, " " * len(head) + "- ", width)
        lines += ["", self.summary]
        if self.diagnosis:
            lines += ["", *_wrapped(self.diagnosis.message, "", width)]
            for slip in self.diagnosis.slips:
                lines += _wrapped(slip.message, "  - ", width)
        return lines


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def _wrapped(text: str, head: str, width: int) -> list[str]:
    return textwrap.wrap(
        printable(text),
        max(width, len(head) + 30),
        initial_indent=head,
        subsequent_indent=" " * len(head),
        break_on_hyphens=False,
        break_long_words=False,
    )
