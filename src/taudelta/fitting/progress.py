"""What a fit has reached so far: for the user to watch, and to keep if it is interrupted."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from pydantic import ValidationError

from taudelta.errors import FluidFileError
from taudelta.fitting.candidate import Candidate
from taudelta.fluid import Fluid
from taudelta.kernel.packing import Floats


class Progress:
    """An equation is usable if it has a liquid and a vapor down to T_min, as the first must."""

    def __init__(
        self, first: Candidate, T_min: float, report: Callable[[str], None] | None = None
    ) -> None:
        self._T_min, self._report = T_min, report
        self._settled = first, first.fluid(T_min)
        self._latest = first

    def usable(self, candidate: Candidate) -> Fluid | None:
        with suppress(FluidFileError, ValidationError):
            fluid = candidate.fluid(self._T_min)
            fluid.critical  # noqa: B018  This derives the saturation curves.
            return fluid
        return None

    def improve(self, candidate: Candidate) -> None:
        """Take note of a better equation, without the cost of finding out whether it is usable."""
        self._latest = candidate

    def _settle(self) -> tuple[Candidate, Fluid]:
        if self._latest is not self._settled[0]:
            if fluid := self.usable(self._latest):
                self._settled = self._latest, fluid
            self._latest = self._settled[0]
        return self._settled

    @property
    def best(self) -> Candidate:
        """The latest equation that was found usable."""
        return self._settle()[0]

    @property
    def fluid(self) -> Fluid:
        """The best equation, as a fluid."""
        return self._settle()[1]

    def say(self, stage: str, deviations: Floats) -> None:
        if self._report:
            size = np.sqrt(np.nanmean(deviations**2))
            self._report(f"{stage}: rms deviation {size:.3g} uncertainties")
