"""One data set against an equation."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np


@dataclass(frozen=True, eq=False)
class Deviations:
    """One data set against an equation. The arrays have an entry for each point, in molar SI.

    `deviation` is 100 (measured - calculated) / measured, in %. B and C pass through zero, so
    theirs is measured - calculated. Where `in_pressure` is true, `measured` and `calculated` are
    pressures, not densities. A point that could not be computed has NaN and a reason; the
    statistics cover the others. A single phase's `phase` is "liquid" above the critical density,
    else "vapor". For a saturation pressure, `in_kelvin` is T less the equation's T at that p.
    """

    name: str
    kind: str
    T: np.ndarray
    p: np.ndarray
    measured: np.ndarray
    calculated: np.ndarray
    deviation: np.ndarray
    in_pressure: np.ndarray
    reasons: np.ndarray
    line: np.ndarray
    phase: np.ndarray | None = None
    in_kelvin: np.ndarray | None = None
    citation: str | None = None

    @property
    def phases(self) -> dict[str, "Deviations"]:
        """The liquid's and the vapor's points apart."""
        arrays = {k: v for k, v in vars(self).items() if isinstance(v, np.ndarray)}
        masks = {name: np.asarray(self.phase == name) for name in ("liquid", "vapor")}
        picked: dict[str, dict[str, Any]] = {
            name: {k: v[mask] for k, v in arrays.items()}
            for name, mask in masks.items()
            if mask.any()
        }
        return {name: replace(self, **own) for name, own in picked.items()}

    def span(self, name: str) -> tuple[float, float]:
        """The lowest and highest "T" or "p" of the points; NaN if they have none."""
        values = getattr(self, name)
        return float(np.fmin.reduce(values, initial=np.nan)), float(
            np.fmax.reduce(values, initial=np.nan)
        )

    @property
    def unit(self) -> str:
        """The unit of the deviations and their statistics."""
        return {"B": "m³/mol", "C": "m⁶/mol²"}.get(self.kind, "%")

    @property
    def _computed(self) -> np.ndarray:
        return self.deviation[~np.isnan(self.deviation)]

    @property
    def n(self) -> int:
        """The number of points in the statistics."""
        return len(self._computed)

    @property
    def failed(self) -> int:
        """The number of points that could not be computed."""
        return len(self.deviation) - self.n

    @property
    def aad(self) -> float:
        """The average absolute deviation."""
        return float(abs(self._computed).mean()) if self.n else np.nan

    @property
    def bias(self) -> float:
        """The mean deviation."""
        return float(self._computed.mean()) if self.n else np.nan

    @property
    def standard_deviation(self) -> float:
        """The scatter about the bias, with n - 1 in the denominator."""
        return float(self._computed.std(ddof=1)) if self.n > 1 else np.nan

    @property
    def maximum(self) -> float:
        """The deviation of the largest size, with its sign."""
        return float(max(self._computed, key=abs, default=np.nan))

    def to_dict(self) -> dict[str, Any]:
        """The statistics, and the points that failed."""
        names = ("name", "kind", "unit", "n", "failed", "aad", "bias", "standard_deviation")
        failures = [
            {"line": int(self.line[i]), "T": float(self.T[i]), "reason": str(self.reasons[i])}
            for i in np.flatnonzero(np.isnan(self.deviation))
        ]
        return {
            **{name: getattr(self, name) for name in names},
            "maximum": self.maximum,
            "n_in_pressure": int((self.in_pressure & ~np.isnan(self.deviation)).sum()),
            "failures": failures,
            "citation": self.citation,
            **{f"{name}_range": list(self.span(name)) for name in ("T", "p")},
            "phases": {
                phase: {name: getattr(part, name) for name in (*names[3:], "maximum")}
                for phase, part in self.phases.items()
            },
        }
