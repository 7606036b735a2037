"""Following the two-phase dome while the equation changes under it."""

import numpy as np

from taudelta.fitting.dual import Quantity, value_of
from taudelta.fitting.trial import Saturation, Trial
from taudelta.fluid import Fluid
from taudelta.kernel.packing import Floats

_LEAST_DEPTH = 1e-5


def saturated_deltas(fluid: Fluid, T: Floats) -> Floats:
    """[liquid, vapor] at temperatures below the critical one."""
    rho = [fluid.state(T=T, Q=Q, errors="nan").rho_molar for Q in (0.0, 1.0)]
    return np.array(rho) / fluid.reducing.rho_molar


class Dome:
    """Guesses of the coexisting densities, kept up with the last step that was accepted."""

    def __init__(self, fluid: Fluid, T: Floats) -> None:
        self._depth = np.maximum(1 - T / fluid.critical.T, _LEAST_DEPTH)
        self._delta = saturated_deltas(fluid, fluid.critical.T * (1 - self._depth))

    def follow(self, trial: Trial, tau: Quantity) -> Saturation:
        depth = np.maximum(1 - 1 / value_of(tau), 1e-9)
        # Near the critical point the dome's width goes with the root of the depth below it.
        stretch = np.where(self._depth < 0.01, np.sqrt(depth / self._depth), 1.0)
        saturation = trial.saturation(tau, self._delta**stretch)
        if trial.selection:
            delta = value_of(saturation.phases.delta).reshape(2, -1)
            found = delta[0] > delta[1]
            self._delta = np.where(found, delta, self._delta)
            self._depth = np.where(found, depth, self._depth)
        return saturation
