"""CoolProp's SUPERANCILLARY block: the saturation curves as piecewise Chebyshev expansions.

Without it, CoolProp 8 gives wrong answers for h,s inside the two-phase region.
"""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from taudelta.fluid import Fluid

_DEGREE = 12
_NODES = -np.cos(np.pi * np.arange(_DEGREE + 1) / _DEGREE)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE))
_TOLERANCE = 1e-12
_MAX_HALVINGS = 7
_LAST_PIECE = 1e-9  # Its width, as a share of the critical temperature.

_Piece = tuple[float, float, NDArray[np.float64]]


def build(fluid: Fluid) -> dict[str, Any]:
    """The block of a pure fluid, from T_min to the equation's own critical point."""
    critical = fluid.critical
    T_min = fluid.limits.T_min
    # The densities go as a square root of Tc - T, so each piece is half as wide as the last.
    count = max(int(np.log2((1 - T_min / critical.T) / _LAST_PIECE)), 1)
    inner = critical.T - (critical.T - T_min) * 0.5 ** np.arange(1, count)
    edges = [T_min, *inner.tolist(), critical.T]
    pieces = [piece for ends in pairwise(edges) for piece in _pieces(fluid, *ends, _MAX_HALVINGS)]
    block: dict[str, Any] = {
        f"jexpansions_{name}": [
            {"xmin": low, "xmax": high, "coef": coefficients[row].tolist()}
            for low, high, coefficients in pieces
        ]
        for row, name in enumerate(("p", "rhoL", "rhoV"))
    }
    block["meta"] = {
        "Tcrittrue / K": critical.T,
        "rhocrittrue / mol/m^3": critical.rho_molar,
        "Treducing / K": fluid.reducing.T,
        "Ttriple / K": T_min,
        "gas_constant / J/mol/K": fluid.gas_constant,
    }
    return block


def _pieces(fluid: Fluid, low: float, high: float, halvings: int) -> list[_Piece]:
    """The expansions of p and both densities, with the range halved until they converge."""
    T = np.clip((low + high) / 2 + (high - low) / 2 * _NODES, low, high)
    state = fluid.state(T=T, Q=0.5)
    values = np.array([state.p, state.liquid.rho_molar, state.vapor.rho_molar])
    coefficients = values @ _TO_COEFFICIENTS.T
    error = (np.abs(coefficients[:, -2:]).max(axis=1) / values.min(axis=1)).max()
    # Near the critical point the samples themselves are less exact, and halving cannot help.
    distance = 1 - high / fluid.critical.T
    if not halvings or distance <= 0 or error < max(_TOLERANCE, 1e-15 / distance**1.5):
        return [(low, high, coefficients)]
    middle = (low + high) / 2
    return _pieces(fluid, low, middle, halvings - 1) + _pieces(fluid, middle, high, halvings - 1)
