"""Which terms of two equations differ, whatever their order."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

SAME = 1e-13  # Converting units, or a reduced theta, moves a number by a few roundings.
_LISTED = 8


class Term(NamedTuple):
    number: int  # counted from 1, as in the file
    kind: str
    values: dict[str, float]

    def __str__(self) -> str:
        values = ", ".join(f"{name} = {value:.15g}" for name, value in self.values.items())
        return f"term {self.number} ({self.kind}: {values})"


def relative(ours: float, theirs: float) -> float:
    return 0.0 if ours == theirs else (theirs - ours) / (ours or abs(theirs))


def contrast(ours: float, theirs: float, unit: str = "") -> str:
    """Two values, and by how much they differ."""
    return f"{ours:.15g} against {theirs:.15g}{unit and ' '}{unit} ({relative(ours, theirs):+.1e})"


def _numbered(terms: Sequence[Any]) -> list[Term]:
    """The terms that shape the surface, each in its plainest form."""
    return [
        Term(number, *_plainest(term.type, term.model_dump(exclude={"type"})))
        for number, term in enumerate(terms, 1)
        if term.type != "integration_constants"
    ]


def _plainest(kind: str, values: dict[str, float]) -> tuple[str, dict[str, float]]:
    """Formats write some terms as special cases of others."""
    base = {name: values.get(name, 0.0) for name in "ntd"}
    if kind == "lemmon_2005" and not values["m"]:
        kind, values = "exponential", base | {"l": values["l"], "g": float(values["l"] > 0)}
    if kind == "double_exponential" and not values["gt"]:
        kind, values = "exponential", base | {"l": values["ld"], "g": values["gd"]}
    if kind == "exponential" and not values["g"]:
        return "polynomial", base
    if kind == "cp0_power" and not values["t"]:
        return "cp0_constant", {"c": values["c"]}
    return kind, values


def _changed(ours: Term, theirs: Term) -> list[str]:
    pairs = ((name, value, theirs.values[name]) for name, value in ours.values.items())
    return [name for name, a, b in pairs if abs(relative(a, b)) > SAME]


def _match(ours: list[Term], theirs: list[Term]) -> list[tuple[Term, Term]]:
    """Pairs of terms that are one term, edited or not; the most alike are paired first."""
    candidates = []
    for kind in {term.kind for term in ours} & {term.kind for term in theirs}:
        mine, others = ([term for term in terms if term.kind == kind] for terms in (ours, theirs))
        a, b = (np.array([list(t.values.values()) for t in terms]) for terms in (mine, others))
        size = np.maximum(np.maximum(abs(a[:, None]), abs(b)), 1e-300)
        gaps = abs(a[:, None] - b) / size
        # A small change to every number is still the same term, and so is any change to one.
        large = (gaps > 0.05).sum(axis=2)
        distance = gaps.sum(axis=2) + 0.01 * (gaps > SAME).sum(axis=2)
        for i, j in np.argwhere(large <= (2 if a.shape[1] > 5 else 1)).tolist():
            candidates.append((distance[i, j], abs(i - j), mine[i], others[j]))
    pairs: dict[int, tuple[Term, Term]] = {}
    taken = set()
    for _, _, mine_, other in sorted(candidates, key=lambda candidate: candidate[:2]):
        if mine_.number not in pairs and other.number not in taken:
            pairs[mine_.number] = mine_, other
            taken.add(other.number)
    return [pairs[number] for number in sorted(pairs)]


class Changes(NamedTuple):
    lines: list[str]
    reordered: bool = False
    unrelated: bool = False


def differences(part: str, sides: list[Sequence[Any]], labels: list[str]) -> Changes:
    """Sentences on the terms of one part, "Residual" or "Ideal", that differ between two sides."""
    ours, theirs = map(_numbered, sides)
    pairs = _match(ours, theirs)
    edits = [(a, b, name) for a, b in pairs for name in _changed(a, b)]
    paired = [{pair[side].number for pair in pairs} for side in (0, 1)]
    alone = [
        f"{part} {term} is only in {label}."
        for terms, numbers, label in zip((ours, theirs), paired, labels, strict=True)
        for term in terms
        if term.number not in numbers
    ]
    order = [b.number for _, b in pairs]
    if len(alone) > _LISTED or (len(alone) > 2 and len(alone) > 2 * len(pairs)):
        common = sum(not _changed(*pair) for pair in pairs)
        summary = (
            f"The {part.lower()} parts are different equations: {len(ours)} terms against "
            f"{len(theirs)}, of which {common} are the same."
        )
        return Changes([summary], unrelated=True)
    edits.sort(key=lambda e: -abs(relative(e[0].values[e[2]], e[1].values[e[2]])))
    shown = sorted(edits[:_LISTED], key=lambda edit: edit[0].number)
    lines = [_edit(part, *edit) for edit in shown]
    if len(edits) > _LISTED:
        lines.append(f"{len(edits) - _LISTED} more numbers of {part.lower()} terms differ by less.")
    return Changes(lines + alone, order != sorted(order))


def _edit(part: str, ours: Term, theirs: Term, name: str) -> str:
    moved = f" (there term {theirs.number})" if theirs.number != ours.number else ""
    values = contrast(ours.values[name], theirs.values[name])
    return f"{part} {name}_{ours.number}{moved} differs: {values}."
