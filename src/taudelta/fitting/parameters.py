"""The numbers that a fit adjusts: their names, ranges and scales, and the critical conditions."""

import re
from collections.abc import Sequence

import numpy as np
from scipy.linalg import qr

from taudelta.definition.residual import Polynomial, ResidualTerm
from taudelta.errors import DataError
from taudelta.fitting.candidate import (
    IDEAL_FIELDS,
    REDUCING_FIELDS,
    TERM_FIELDS,
    Candidate,
    Selection,
)
from taudelta.fitting.dual import Dual, Quantity, joined, tempered
from taudelta.fitting.trial import Trial
from taudelta.formats.validation import nearest
from taudelta.kernel.packing import Floats

_FIELDS = (*REDUCING_FIELDS, *TERM_FIELDS, *IDEAL_FIELDS)
_GROUPS = {"reducing": REDUCING_FIELDS, "gaussian": TERM_FIELDS[2:], "ideal": IDEAL_FIELDS}
_NAME = re.compile(r"(.+?)_?\[?([0-9]{1,4})?\]?")

# The Gaussian's are those of Akasaka and Lemmon (2022), Eqs. 22 to 25.
_RANGES = {
    "t": (0.15, 10.0),
    "eta": (0.4, 3.0),
    "epsilon": (0.2, 1.4),
    "beta": (0.3, 3.0),
    "gamma": (0.6, 2.4),
    "ideal_n": (0.0, np.inf),
    "ideal_theta": (100.0, np.inf),
}
# tau and delta of a few states in the liquid, in the vapor and above the critical point.
_ELSEWHERE = np.array([[1.6, 1.3, 1.1, 1.3, 1.1, 0.95, 0.9], [2.8, 2.4, 1.9, 0.05, 0.3, 0.7, 1.5]])
_DOUBT = 3.0  # In spreads: beyond this, the given critical point is held only loosely.
_SPREAD_OF_NEW = 1.0
_WALL = 20.0  # A number that is a twentieth of its spread beyond its range costs 1.


def select(candidate: Candidate, names: Sequence[str]) -> Selection:
    """The parameters with names such as "t3" (t of term 3), "n" (every n) or "ideal"."""
    picked: dict[str, list[int]] = {field: [] for field in _FIELDS}
    for name in names:
        match = _NAME.fullmatch(name)
        word, number = match.groups() if match else ("", None)
        if word not in _FIELDS and (word not in _GROUPS or number):
            guess = nearest(word, [*_FIELDS, *_GROUPS])
            raise DataError(
                f"{name!r} is not a parameter{f' (is {guess} meant?)' if guess else ''}; name "
                f"{', '.join(TERM_FIELDS)}, alone for all terms or with a term's number as in t3, "
                f"or {', '.join([*REDUCING_FIELDS, *_GROUPS])}"
            )
        for field in _GROUPS.get(word, (word,)):
            places = candidate.places(field).tolist()
            if not places or (number and int(number) - 1 not in places):
                having = ", ".join(str(place + 1) for place in places) or "none"
                raise DataError(f"the equation has no {name}; its terms with {field} are: {having}")
            picked[field] += [int(number) - 1] if number else places
    return {field: np.unique(places) for field, places in picked.items() if places}


def select_all(candidate: Candidate, ideal: bool) -> Selection:
    """Everything but a polynomial's t = 1, which makes isotherms converge at extreme pressure."""
    fields = _FIELDS if ideal else _FIELDS[: -len(IDEAL_FIELDS)]
    selection = {field: candidate.places(field) for field in fields}
    kept = [isinstance(term, Polynomial) and term.t == 1 for term in candidate.residual]
    selection["t"] = np.setdiff1d(selection["t"], np.flatnonzero(kept))
    return {field: places for field, places in selection.items() if len(places)}


def named_values(candidate: Candidate, selection: Selection) -> dict[str, float]:
    return {
        field if field in REDUCING_FIELDS else f"{field}{place + 1}": float(value)
        for field, places in selection.items()
        for place, value in zip(places, candidate.values[field][places], strict=True)
    }


def critical_conditions(trial: Trial) -> Quantity:
    """dp/drho and d2p/drho2 at the reducing state, reduced. Both are linear in every n."""
    site = trial.at(np.ones(1), np.ones(1))
    return joined([site.stiffness, site.curvature])


class Parameters:
    """The selected numbers as a vector x: their distance from the start, in units of their spread.

    If every n is selected, two are not in x, but follow from the critical conditions. The reducing
    state is then the critical point of every candidate, to rounding.
    """

    def __init__(
        self,
        start: Candidate,
        selection: Selection,
        reducing_spread: tuple[float, float] = (1, 1),
        freedom: float = 1.0,
        new_terms: int = 0,
    ) -> None:
        """`reducing_spread` is the relative uncertainty of the start's T and rho.

        `freedom` scales the spreads of the residual terms. Of the n of the last `new_terms`
        nothing is known yet.
        """
        self.start, self.selection = start, selection
        self._spreads_from = reducing_spread, freedom
        self._settled_terms = len(start.terms) - new_terms
        self._fields = np.concatenate([[f] * len(places) for f, places in selection.items()])
        self._origin = self._vector(start)
        spreads = _spreads(start, reducing_spread)
        spreads |= {field: freedom * spreads[field] for field in TERM_FIELDS}
        spreads["n"][self._settled_terms :] = _SPREAD_OF_NEW
        self._spread = np.concatenate([spreads[f][places] for f, places in selection.items()])
        # A number that starts outside its range, as the critical region's terms do, has its own.
        low, high = np.array([_RANGES.get(f, (-np.inf, np.inf)) for f in self._fields]).T
        self._low = np.where(self._origin < low, self._origin - abs(self._origin) / 2, low)
        self._high = np.where(self._origin > high, self._origin * 1.5, high)
        self._tied = self._choose_tied() if len(selection.get("n", ())) == len(start.terms) else []
        self._tied_columns = np.flatnonzero(self._fields == "n")[self._tied]
        self._in_x = np.setdiff1d(np.arange(len(self._origin)), self._tied_columns)

    def __len__(self) -> int:
        return len(self._in_x)

    def with_new(self, terms: Sequence[ResidualTerm]) -> "Parameters":
        """These, and the n of further terms."""
        start = self.start.with_terms([*self.start.residual, *terms])
        selection = {**self.selection, "n": start.places("n")}
        return Parameters(start, selection, *self._spreads_from, new_terms=len(terms))

    @property
    def is_new(self) -> np.ndarray:
        """Where x has the n of a new term."""
        places = np.concatenate(list(self.selection.values()))
        return np.asarray((self._fields == "n") & (places >= self._settled_terms))[self._in_x]

    @property
    def ties_critical_point(self) -> bool:
        return bool(self._tied)

    @property
    def tied_start(self) -> Candidate:
        """The start, with the tied n set to meet the critical conditions."""
        return self.candidate(np.zeros(len(self)))

    def _vector(self, candidate: Candidate) -> Floats:
        return np.concatenate([candidate.values[f][places] for f, places in self.selection.items()])

    def _choose_tied(self) -> list[int]:
        """The two terms that hold the conditions with the least effect elsewhere."""
        selection = {"n": self.selection["n"][: self._settled_terms]}
        slopes = critical_conditions(Trial(self.start, selection)).gradient
        elsewhere = Trial(self.start, selection).at(*_ELSEWHERE)[0, 1].gradient
        order = qr(slopes / (0.01 + np.linalg.norm(elsewhere, axis=0)), pivoting=True)[2]
        return sorted(order[:2].tolist())

    def candidate(self, x: Floats) -> Candidate:
        vector = self._origin.copy()
        vector[self._in_x] += x * self._spread[self._in_x]
        values = {field: self.start.values[field].copy() for field in self.selection}
        for field, places in self.selection.items():
            values[field][places] = vector[self._fields == field]
        candidate = self.start.with_values(**values)
        if not self._tied:
            return candidate
        unit_terms = [candidate.alone(place) for place in self._tied]
        slopes = np.array([critical_conditions(Trial(term)) - [1, 0] for term in unit_terms]).T
        n = values["n"].copy()
        n[self._tied] -= np.linalg.solve(slopes, critical_conditions(Trial(candidate)))
        return candidate.with_values(n=n)

    def by_x(self, trial: Trial, gradient: Floats) -> Floats:
        """A gradient by the selected numbers, as one by x."""
        result = gradient[:, self._in_x]
        if self._tied:
            slopes = critical_conditions(trial).gradient
            following = -np.linalg.solve(slopes[:, self._tied_columns], slopes[:, self._in_x])
            result = result + np.einsum("ik,kj->ij", gradient[:, self._tied_columns], following)
        return np.asarray(result * self._spread[self._in_x])

    def penalties(self, trial: Trial) -> Quantity:
        """A mild pull toward the start, which grows with the cube of a step beyond the range."""
        vector = self._vector(trial.candidate)
        beyond: Quantity = _WALL * (vector - np.clip(vector, self._low, self._high)) / self._spread
        pull: Quantity = (vector - self._origin) / self._spread
        if trial.selection:
            pull = Dual(pull, np.diag(1 / self._spread))
            beyond = Dual(beyond, np.diag(_WALL * (beyond != 0) / self._spread))
        # Data that are sure of another critical point must be able to move it.
        is_reducing = np.isin(self._fields, REDUCING_FIELDS)
        return tempered(pull, np.where(is_reducing, _DOUBT, 1e6)) + beyond**3


def _spreads(start: Candidate, reducing_spread: tuple[float, float]) -> dict[str, Floats]:
    """How far each number may go from the start at the cost of one poor data point."""
    size = {field: abs(values) for field, values in start.values.items()}
    return {
        "T_reducing": reducing_spread[0] * size["T_reducing"],
        "rho_reducing": reducing_spread[1] * size["rho_reducing"],
        "n": 0.1 + 0.6 * size["n"],
        "t": 0.3 + 0.6 * size["t"],
        "eta": 0.05 + 0.6 * size["eta"],
        "beta": 0.05 + 0.6 * size["beta"],
        # A narrow bell must not move by more than a part of its width.
        "epsilon": 0.6 / np.sqrt(1 + size["eta"]),
        "gamma": 0.6 / np.sqrt(1 + size["beta"]),
        "ideal_n": 0.01 + 0.2 * size["ideal_n"],
        "ideal_theta": 0.2 * size["ideal_theta"],
    }
