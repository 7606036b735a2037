"""CoolProp's plain records."""

import math
from dataclasses import dataclass, field
from types import SimpleNamespace


@dataclass
class SimpleState:
    T: float = math.inf
    p: float = math.inf
    rhomolar: float = math.inf


@dataclass
class CriticalState(SimpleState):
    stable: bool = False


@dataclass
class GuessesStructure(SimpleState):
    """The solvers need no guesses, but a guessed density picks among several states."""

    hmolar: float = math.inf
    smolar: float = math.inf
    rhomolar_liq: float = math.inf
    rhomolar_vap: float = math.inf
    x: list[float] = field(default_factory=list)
    y: list[float] = field(default_factory=list)

    def clear(self) -> None:
        vars(self).update(vars(GuessesStructure()))


class PhaseEnvelopeData(SimpleNamespace):
    """Lists named T, p, Q, x, y, K, rhomolar_liq, hmolar_vap and so on."""
