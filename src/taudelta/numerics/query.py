"""What a user asks for, checked and put into the solvers' terms."""

from difflib import get_close_matches
from typing import Any, NamedTuple

import numpy as np

from taudelta.equilibrium import layout
from taudelta.errors import StateError

UNITS = {
    "T": "K", "p": "Pa", "Q": "", "Q_molar": "",
    "rho": "kg/m³", "h": "J/kg", "s": "J/(kg K)", "u": "J/kg",
    "rho_molar": "mol/m³", "h_molar": "J/mol", "s_molar": "J/(mol K)", "u_molar": "J/mol",
}  # fmt: skip

# The types that may go to the solver for a single state without being checked or converted.
SCALARS = frozenset({float, int, np.float64})

_PLAIN = SCALARS | {np.ndarray, list, tuple}

_CODES = {
    "T": layout.TEMPERATURE,
    "p": layout.PRESSURE,
    "Q": layout.QUALITY,
    "rho": layout.VOLUME,
    "h": layout.ENTHALPY,
    "s": layout.ENTROPY,
    "u": layout.ENERGY,
}
_PHASES = {None: layout.ANY_PHASE, "liquid": layout.LIQUID, "gas": layout.GAS, "vapor": layout.GAS}
_DECLINED = {
    (layout.ENTHALPY, layout.ENERGY): "h and u differ only by p/rho, and whole lines of states "
    "share nearly the same two values (a dilute gas at any pressure); replace one with T, p or rho",
    (layout.ENTROPY, layout.ENERGY): "at constant s a liquid's u hardly changes with pressure "
    "(du = -p dv), so s and u do not fix a state reliably; replace u with h, p or rho",
}


def _code(name: str) -> int:
    return _CODES[name.removesuffix("_molar")]


def as_numbers(name: str, value: Any) -> Any:
    """A float, or an array of doubles, in SI. Missing values of pandas or a mask become NaN."""
    if type(value) not in _PLAIN:
        from taudelta.numerics.labelled import in_si

        value = in_si(name, value)[1]
    return _as_floats(name, value)


def _as_floats(name: str, value: Any) -> Any:
    try:
        if hasattr(value, "isna") and not isinstance(getattr(value, "dtype", None), np.dtype):
            value = value.to_numpy(na_value=np.nan)
        array = np.asarray(value)
        if array.dtype.kind not in "fiuO" or value is None:
            raise TypeError
        array = array.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise StateError(
            f"{name} must be a real number in SI, or an array of them, not {value!r:.60}"
        ) from None
    if isinstance(value, np.ndarray) and hasattr(value, "mask"):
        array = np.where(value.mask, np.nan, array)
    return array if array.ndim else float(array)


def common_shape(given: dict[str, Any]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*map(np.shape, given.values()))
    except ValueError:
        shapes = " and ".join(f"{name} has shape {np.shape(v)}" for name, v in given.items())
        raise StateError(f"{shapes}, which do not broadcast; make their lengths equal") from None


class Query(NamedTuple):
    """Two inputs, as floats or arrays under the user's names, and the options."""

    given: dict[str, Any]
    phase: str | None = None
    root: int | None = None
    axes: Any = None  # The pandas indexes that came with the inputs.

    @classmethod
    def checked(cls, inputs: dict[str, Any], phase: Any, root: Any) -> "Query":
        inputs = {name: value for name, value in inputs.items() if value is not None}
        _check_names(list(inputs))
        if not isinstance(phase, str | None) or phase not in _PHASES:
            raise StateError(f'phase must be "liquid" or "gas", not {phase!r}')
        if phase and cls(inputs).has_quality:
            raise StateError("Q already says which phase is meant; leave out phase=")
        if root is not None and not hasattr(root, "__index__"):
            raise StateError(f"root must be a whole number, counted from 0, not {root!r}")
        axes = None
        if not _PLAIN.issuperset(map(type, inputs.values())):
            from taudelta.numerics.labelled import aligned, in_si

            inputs, axes = aligned(inputs)
            inputs = dict(in_si(name, value, True) for name, value in inputs.items())
        given = {name: _as_floats(name, value) for name, value in inputs.items()}
        if any(isinstance(value, np.ndarray) for value in given.values()):
            shape = common_shape(given)
            axes = axes if axes and shape == tuple(map(len, axes)) else None
        return cls(given, phase, None if root is None else int(root), axes)

    @property
    def has_quality(self) -> bool:
        return "Q" in self.given or "Q_molar" in self.given

    def ordered(self) -> list[tuple[str, Any]]:
        """The inputs in the solvers' order."""
        return sorted(self.given.items(), key=lambda item: _code(item[0]))

    @staticmethod
    def factor(molar_mass: float, name: str) -> float:
        """What turns an input into its value per kilogram."""
        if name == "rho_molar":
            return molar_mass
        return 1 / molar_mass if name.endswith("_molar") and name[0] != "Q" else 1.0

    def compiled(self, molar_mass: float) -> tuple[int, Any, Any]:
        """The solvers' request, and its two values."""
        (first, a), (second, b) = self.ordered()
        request = layout.request(_code(first), _code(second), _PHASES[self.phase], self.root)
        a = a * self.factor(molar_mass, first) if first.endswith("_molar") else a
        b = b * self.factor(molar_mass, second) if second.endswith("_molar") else b
        return request, a, b

    def at(self, index: Any, shape: tuple[int, ...]) -> "Query":
        """A copy of the part of an array query that `index` selects."""
        parts = {n: np.array(np.broadcast_to(v, shape)[index]) for n, v in self.given.items()}
        given = {n: v if v.ndim else float(v) for n, v in parts.items()}
        return self._replace(given=given, axes=None)


def _check_names(names: list[str]) -> None:
    known = "T, p, rho, h, s, u and Q (or rho_molar, h_molar, s_molar, u_molar, Q_molar)"
    for name in names:
        if name not in UNITS:
            usual = {key.lower(): key for key in UNITS} | {"d": "rho", "x": "Q"}
            near = get_close_matches(name.lower(), usual, n=1)
            hint = f"did you mean {usual[near[0]]}? " if near else ""
            raise StateError(f"{name!r} is not an input; {hint}A state takes two of {known}")
    if len(names) != 2:
        found = ", ".join(names) or "none"
        raise StateError(f"a state takes exactly two of {known}; the inputs are: {found}")
    low, high = sorted(map(_code, names))
    if low == high:
        raise StateError(f"{' and '.join(names)} are the same property; give a different one")
    if (low, high) in _DECLINED:
        raise StateError(f"the pair {','.join(names)} is not solved: {_DECLINED[low, high]}")
