"""One quantity's deviations in a cross-check."""

import math
from dataclasses import dataclass

import numpy as np

from taudelta.kernel.packing import Floats

#: Each compared quantity, as people call it.
LABELS = {
    "p": "p at T, rho", "rho": "rho at T, p", "h": "h", "s": "s", "cv": "cv", "cp": "cp", "w": "w",
    "p_sat": "saturation p", "rho_liquid": "saturated liquid rho",
    "rho_vapor": "saturated vapor rho", "h_sat": "saturated h", "s_sat": "saturated s",
    "viscosity": "viscosity", "conductivity": "conductivity",
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class Deviation:
    """(other - fluid) / fluid at each point; for h and s, over R T and R. NaN for a failure."""

    T: Floats
    p: Floats
    rho_molar: Floats
    values: Floats

    @property
    def compared(self) -> int:
        return int(np.isfinite(self.values).sum())

    @property
    def failed(self) -> int:
        return self.values.size - self.compared

    @property
    def worst(self) -> dict[str, float]:
        """The `deviation` of greatest size, with its T, p and rho_molar; NaN if there is none."""
        columns = {"deviation": self.values, "T": self.T, "p": self.p, "rho_molar": self.rho_molar}
        if not self.compared:
            return dict.fromkeys(columns, math.nan)
        index = np.nanargmax(np.abs(self.values))
        return {name: float(column[index]) for name, column in columns.items()}
