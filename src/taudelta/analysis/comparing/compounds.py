"""Which of the compounds that a file describes is the fluid that was asked for."""

import re
import warnings
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from taudelta._text import printable
from taudelta.definition import FluidDefinition
from taudelta.errors import DataError
from taudelta.fluid import Fluid, require_one_equation
from taudelta.library.index import bundled_equations, name_key, synonyms
from taudelta.loading import load


class Compound(NamedTuple):
    names: tuple[str, ...]
    formula: str = ""
    cas: str = ""
    inchi: str = ""
    inchi_key: str = ""

    def __str__(self) -> str:
        label = next(filter(None, (*self.names, self.cas, self.inchi)), "an unnamed compound")
        return f"{label!r:.90}" + f" ({self.formula:.30})" * bool(self.formula)

    @classmethod
    def of(cls, fluid: FluidDefinition) -> "Compound":
        formula = fluid.inchi.split("/")[1] if fluid.inchi and "/" in fluid.inchi else fluid.formula
        codes = (formula, fluid.cas, fluid.inchi, fluid.inchi_key)
        return cls((fluid.name, *fluid.aliases), *(code or "" for code in codes))


def _plain(name: str) -> str:
    """An index name such as "propane, 1,1,1-trifluoro-" in its spoken order."""
    parent, _, prefix = name.partition(", ")
    if prefix.endswith(("-", "(E)", "(Z)")):
        prefix = "".join(part for part in reversed(prefix.split(", ")))
        name = prefix + parent
    return name_key(re.sub(r"(?i)1-propene|prop-1-ene", "propene", name))


def _in_library(compound: Compound) -> str | None:
    for name in filter(None, (compound.cas, *compound.names)):
        if entries := bundled_equations(name) or bundled_equations(_plain(name)):
            return entries[0].name
        if known := synonyms().get(_plain(name)):
            return known
    return None


def _is_same(first: Compound, second: Compound) -> bool | None:
    """None if nothing that both have tells."""
    for code in ("inchi_key", "inchi", "cas"):
        if getattr(first, code) and getattr(second, code):
            return bool(getattr(first, code) == getattr(second, code))
    if {*map(_plain, first.names)} & {*map(_plain, second.names)}:
        return True
    ours, theirs = _in_library(first), _in_library(second)
    return ours == theirs if ours and theirs else None


def _atoms(formula: str) -> Counter[str]:
    atoms: Counter[str] = Counter()
    for element, count in re.findall(r"([A-Z][a-z]?)_?\{?([0-9]{0,4})", formula):
        atoms[element] += int(count or 1)
    return atoms


def choose(compounds: Sequence[Compound], wanted: str | Fluid | None, where: str) -> list[Compound]:
    """Those that are `wanted`, or the only one. Isomers share a formula, so that alone warns."""
    listed = ", ".join(map(str, compounds[:12]))
    way_out = "name the one that you mean with --compound (compound=)"
    if wanted is None:
        if len(compounds) > 1:
            raise DataError(printable(f"it has data of {listed}; {way_out}"))
        return list(compounds)
    if isinstance(wanted, str):
        if named := [each for each in compounds if wanted.strip() in (*each.names, *each[2:])]:
            return named
        subject = Compound((wanted,))
        if known := _in_library(subject):
            subject = Compound.of(load(bundled_equations(known)[0].path).definition)
    else:
        subject = Compound.of(require_one_equation(wanted, "a ThermoML file").definition)
    if same := [each for each in compounds if _is_same(each, subject)]:
        return same
    unknown = [each for each in compounds if _is_same(each, subject) is None]
    alike = [
        each for each in unknown if each.formula and _atoms(each.formula) == _atoms(subject.formula)
    ]
    if len(alike) != 1:
        raise DataError(printable(f"it has no data of {subject}, only of {listed}; {way_out}"))
    message = f"{where}: {alike[0]} is taken for {subject.names[0]} by its formula alone"
    warnings.warn(printable(f"{message}; make sure that it is no isomer"), stacklevel=4)
    return alike
