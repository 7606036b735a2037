"""What a writer and a conversion hand back."""

from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Written:
    """A file's text, with short phrases for what it lacks and for what was made up for it."""

    text: str
    dropped: list[str] = field(default_factory=list)
    generated: list[str] = field(default_factory=list)
    translated: tuple[str, ...] = ()  # The transport properties whose models changed format.
    cautions: list[str] = field(default_factory=list)  # What some program will not read.


@dataclass(frozen=True)
class Conversion:
    """A file that was written and read back.

    `dropped` and `generated` say, in short phrases, what the file lacks and what was computed for
    it. `deviation` is the largest relative difference in p, h, s, cv, cp and w at `states` states,
    and in the viscosity and conductivity unless `dropped` names them.
    """

    fluid: str
    path: Path
    format: str
    dropped: tuple[str, ...]
    generated: tuple[str, ...]
    states: int
    deviation: float
