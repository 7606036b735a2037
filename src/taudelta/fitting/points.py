"""The measurements of a fit as one table, each point with the uncertainty that weights it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np

from taudelta.analysis.comparing.measurements import VIRIALS, DataSet
from taudelta.definition.uncertainty import CRITICAL_REGION
from taudelta.kernel.packing import Floats

#: The weights W of Akasaka and Lemmon (2022), within the ranges that they give. They give none for
#: the last six. A weight stands for a relative uncertainty of 1 % / sqrt(W).
DEFAULT_WEIGHTS = {
    "p_sat": 100.0,
    "rho_saturated": 1.0,
    "rho_vapor": 10.0,
    "rho_liquid": 100.0,
    "w": 1000.0,
    "cp": 1.0,
    "cv": 1.0,
    "cp0": 1.0,
    "c_sat": 1.0,
    "B": 1.0,
    "C": 0.01,
}
_UNIT_UNCERTAINTY = 0.01


@dataclass(frozen=True, eq=False)
class Points:
    """Arrays of one length, in molar SI, with NaN for a pressure or density that is not known.

    A deviation is (measured - calculated) / scale, and `uncertainty` is a share of `scale` too.
    """

    source: np.ndarray  # The place of the point's data set in the list.
    kind: np.ndarray
    quantity: np.ndarray
    phase: np.ndarray
    T: Floats
    p: Floats
    rho: Floats
    value: Floats
    scale: Floats
    uncertainty: Floats
    is_stated: np.ndarray  # The data have their own uncertainty.
    is_given: np.ndarray  # That, or the settings have a weight for them.

    @classmethod
    def of(cls, sets: Sequence[DataSet], rho_critical: float, weights: Mapping[str, float]) -> Self:
        parts = [_columns(data, place, rho_critical, weights) for place, data in enumerate(sets)]
        return cls(**{name: np.concatenate([part[name] for part in parts]) for name in parts[0]})

    def __len__(self) -> int:
        return len(self.T)

    def __getitem__(self, picked: Any) -> Self:
        return type(self)(*(getattr(self, field.name)[picked] for field in fields(self)))

    @property
    def is_saturated(self) -> np.ndarray:
        return np.asarray((self.kind != self.quantity) | (self.kind == "c_sat"))

    @property
    def cells(self) -> np.ndarray:
        """A number that replicates share: points of one kind and phase at about one T and p."""
        p = np.where(self.is_saturated, np.nan, self.p)
        # A liquid and a vapor, or two near-critical states, can have the same T and p.
        place = np.nan_to_num([self.T * 5, np.log(p) * 100, np.log(self.rho) * 3])
        kinds = np.unique(np.char.add(self.kind, self.phase), return_inverse=True)[1]
        return np.unique([kinds, *place.round()], axis=1, return_inverse=True)[1].ravel()

    @property
    def distinct(self) -> int:
        return len(set(self.cells.tolist())) if len(self) else 0

    @property
    def is_caloric(self) -> np.ndarray:
        """Whether a point depends on the ideal part."""
        return np.isin(self.quantity, ("w", "cp", "cv", "cp0", "c_sat"))


def _columns(
    data: DataSet, place: int, rho_critical: float, weights: Mapping[str, float]
) -> dict[str, np.ndarray]:
    count = len(data)
    unknown = np.full(count, np.nan)
    if data.kind == "rho":
        keys = np.where(data.value >= CRITICAL_REGION[1] * rho_critical, "rho_liquid", "rho_vapor")
    else:
        keys = np.full(
            count, {"p": "p_sat", "rho": "rho_saturated"}.get(data.quantity, data.quantity)
        )
    weight = [weights.get(key, DEFAULT_WEIGHTS[key]) for key in keys]
    # B and C pass through zero, so a deviation cannot be relative to them alone.
    power = VIRIALS.get(data.kind)
    scale = np.hypot(data.value, rho_critical**-power) if power else data.value
    stated = unknown if data.uncertainty is None else data.uncertainty / scale
    side = {"liquid": "liquid", "vapor": "gas"}.get(data.kind.partition("_")[2], "")
    rho = data.value if data.kind == "rho" else data.rho_molar
    return {
        "source": np.full(count, place),
        "kind": np.full(count, data.kind),
        "quantity": np.full(count, data.quantity),
        "phase": np.full(count, side) if side or data.phase is None else data.phase,
        "T": data.T,
        "p": data.value if data.quantity == "p" else unknown if data.p is None else data.p,
        "rho": unknown if rho is None else rho,
        "value": data.value,
        "scale": scale,
        "uncertainty": np.where(stated > 0, stated, _UNIT_UNCERTAINTY / np.sqrt(weight)),
        "is_stated": stated > 0,
        "is_given": (stated > 0) | np.isin(keys, list(weights)),
    }
