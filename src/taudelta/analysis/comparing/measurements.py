"""Measured properties of a fluid, in data sets."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from taudelta.errors import DataError
from taudelta.units import PROPERTIES

#: The properties that can be compared with an equation.
QUANTITIES = ("p", "rho", "w", "cp", "cv", "cp0", "B", "C", "c_sat", "viscosity", "conductivity")
#: The virial coefficients, with the power of the volume that each is.
VIRIALS = {"B": 1, "C": 2}
_AT_A_STATE = ("w", "cp", "cv", "viscosity", "conductivity")
_SIDES = {
    "p": ("sat", "liquid", "vapor"),
    **dict.fromkeys(("rho", *_AT_A_STATE), ("", "liquid", "vapor")),
    **dict.fromkeys(("cp0", *VIRIALS), ("",)),
    "c": ("sat",),
}
_TITLES = {
    "rho": "p-rho-T", "p_sat": "vapor pressure", "p_liquid": "bubble pressure",
    "p_vapor": "dew pressure", "cp0": "ideal-gas cp", "B": "B", "C": "C", "c_sat": "c_sat",
}  # fmt: skip
_MASS_POWERS = {"rho": -1, "cp": 1, "cv": 1, "cp0": 1, "c_sat": 1, **VIRIALS}
_ARRAYS: dict[str, type] = {
    **dict.fromkeys(("value", "T", "p", "rho", "rho_molar", "uncertainty"), float),
    "phase": str,
    "line": int,
}


@dataclass(frozen=True, eq=False)
class DataSet:
    """Measurements of one property from one source, as SI arrays of one length.

    `kind` says what `value` is, and where:

    - "rho", "w", "cp", "cv", "viscosity", "conductivity": in a single phase at `T` and `p`. All
      but the first may give a density (`rho` or `rho_molar`) beside `p`, or in its place.
    - "p_sat", "rho_liquid", "rho_vapor", "w_liquid", "cp_vapor" and so on: saturated at `T`.
      A blend has "p_liquid" (bubble) and "p_vapor" (dew).
    - "cp0", "B", "C", and the saturated liquid's "c_sat": at `T`.

    `value` and `uncertainty` (absolute; NaN where unknown) are per mole if `molar`, else per
    kilogram. `phase` has "liquid", "gas" or "" for each point, and `line` its line in the file.
    """

    name: str
    kind: str
    T: np.ndarray
    value: np.ndarray
    molar: bool = False
    p: np.ndarray | None = None
    rho: np.ndarray | None = None
    rho_molar: np.ndarray | None = None
    uncertainty: np.ndarray | None = None
    phase: np.ndarray | None = None
    line: np.ndarray | None = None
    citation: str | None = None

    def __post_init__(self) -> None:
        quantity, _, side = self.kind.partition("_")
        if side not in _SIDES.get(quantity, ()):
            kinds = [f"{name}_{end}".rstrip("_") for name, ends in _SIDES.items() for end in ends]
            raise DataError(f"unknown kind {self.kind!r}; choose from {', '.join(kinds)}")
        for name, dtype in _ARRAYS.items():
            if (given := getattr(self, name)) is not None:
                object.__setattr__(self, name, self._array(name, given, dtype))
        if self.phase is not None and not np.isin(self.phase, ("liquid", "gas", "")).all():
            raise DataError('a point\'s phase is "liquid", "gas", or "" if it is not known')
        has_density = self.rho is not None or self.rho_molar is not None
        needs_p = self.kind == "rho" or (self.kind in _AT_A_STATE and not has_density)
        if needs_p and self.p is None:
            raise DataError(f"a data set of kind {self.kind!r} needs the pressures, p")

    def _array(self, name: str, given: Any, dtype: type) -> np.ndarray:
        try:
            return np.broadcast_to(np.array(given, dtype=dtype), np.size(self.value))
        except (TypeError, ValueError):
            raise DataError(f"{name} must be one value, or one for each measured value") from None

    def __len__(self) -> int:
        return len(self.value)

    def __getitem__(self, points: Any) -> Self:
        """The points that a slice, a mask or an array of indices picks."""
        arrays = {name: getattr(self, name) for name in _ARRAYS}
        return replace(self, **{k: v[points] for k, v in arrays.items() if v is not None})

    @property
    def quantity(self) -> str:
        """The measured property, without its place: "rho" for "rho_liquid"."""
        return quantity_of(self.kind)

    @property
    def is_saturated(self) -> bool:
        return "_" in self.kind

    def to_molar(self, molar_mass: float) -> Self:
        """The same data per mole, with any density as `rho_molar`. The molar mass is in kg/mol."""
        factor = 1.0 if self.molar else molar_mass ** _MASS_POWERS.get(self.quantity, 0)
        return replace(
            self,
            molar=True,
            value=self.value * factor,
            uncertainty=None if self.uncertainty is None else self.uncertainty * factor,
            rho=None,
            rho_molar=self.rho_molar if self.rho is None else self.rho / molar_mass,
        )


def quantity_of(kind: str) -> str:
    return kind if kind == "c_sat" else kind.partition("_")[0]


def merged(sets: Iterable[DataSet]) -> list[DataSet]:
    """Those of one source and kind as one."""
    groups: dict[tuple[Any, ...], list[DataSet]] = {}
    for data in sets:
        given = tuple(name for name in _ARRAYS if getattr(data, name) is not None)
        groups.setdefault((data.name, data.kind, data.molar, given), []).append(data)
    found = []
    for (*_, given), members in groups.items():
        arrays: dict[str, Any] = {
            n: np.concatenate([getattr(m, n) for m in members]) for n in given
        }
        found.append(replace(members[0], **arrays))
    return found


def describe(kind: str) -> str:
    """A kind of measurement in words."""
    if kind in _TITLES:
        return _TITLES[kind]
    quantity, _, side = kind.partition("_")
    label = quantity if quantity in ("cp", "cv") else PROPERTIES[quantity].label
    return f"saturated {side} {label}" if side else label
