"""REFPROP's .MIX: a name, constants, the number of fluids, their files and mole fractions."""

import re
from typing import NoReturn

from taudelta._text import printable
from taudelta.definition.blend import BlendDefinition, Component, require_whole
from taudelta.errors import FluidFileError
from taudelta.families import MAX_COMPONENTS
from taudelta.formats.fld import fortran

_LAYOUT = (
    "a .MIX file has a name, a line of constants, the number of fluids, a line for each fluid's "
    "file, and then one for each mole fraction"
)


def looks_like_mix(text: str) -> bool:
    return bool(re.match(r"(?is)(?:[^\r\n]*[\r\n]+){2}\s*\d+\s+[^\r\n!]*\.(fld|ppf)\s", text))


def read(text: str, where: str) -> BlendDefinition:
    """The line of constants is not used: they follow from the rest."""
    numbered = enumerate(map(str.strip, re.split(r"\r\n|\r|\n", text.rstrip("\x1a"))), 1)
    lines = [(number, line) for number, line in numbered if line]

    def refuse(index: int, problem: str) -> NoReturn:
        if index >= len(lines):
            raise FluidFileError(
                f"{where} ends at line {lines[-1][0]}, before {problem}; {_LAYOUT}"
            )
        number, line = lines[index]
        raise FluidFileError(
            f"{where}, line {number}: expected {problem}, not {printable(line)[:50]!r}; {_LAYOUT}"
        )

    def value_at(index: int, meaning: str) -> float:
        # A line holds one number, so a comma can only be a decimal comma.
        line = lines[index][1].replace(",", ".") if index < len(lines) else ""
        words, rest = fortran.leading_numbers(line)
        if len(words) != 1 or rest or not 0 <= fortran.parse(words[0]) <= 100:
            refuse(index, meaning)
        return fortran.parse(words[0])

    meaning = f"the number of fluids, from 1 to {MAX_COMPONENTS}"
    if (given := value_at(2, meaning)) not in range(1, MAX_COMPONENTS + 1):
        refuse(2, meaning)
    count, files = int(given), []
    for index in range(3, 3 + count):
        name = lines[index][1].partition("!")[0].strip() if index < len(lines) else ""
        if not name or re.fullmatch(r"[-+.,\deEdD]+", name):
            refuse(index, f"the file of fluid {index - 2} of {count}")
        files.append(name)
    fractions = [
        value_at(3 + count + index, f"the mole fraction of {printable(name)[:40]}")
        for index, name in enumerate(files)
    ]
    for index in range(3 + 2 * count, len(lines)):
        if value_at(index, "only a closing 0"):
            refuse(index, "only a closing 0")
    try:
        require_whole(fractions)
    except ValueError as error:
        first, last = lines[3 + count][0], lines[2 + 2 * count][0]
        raise FluidFileError(f"{where}, lines {first} to {last}: {error}") from None
    components = [Component(fluid=a, fraction=b) for a, b in zip(files, fractions, strict=True)]
    name = lines[0][1].partition("!")[0].strip() or where
    return BlendDefinition(format_version=2, name=name, by="mole", components=tuple(components))
