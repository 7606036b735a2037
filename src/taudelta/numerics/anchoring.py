"""The constants that give a reference state its enthalpy and entropy."""

import math

from taudelta.definition.metadata import ReferenceState
from taudelta.errors import FluidFileError
from taudelta.kernel.layout import IDEAL_FOURTH
from taudelta.numerics import reasons
from taudelta.numerics.interface import Numerics
from taudelta.numerics.query import Query
from taudelta.reference import anchor


def constants_for(unanchored: Numerics, reference: ReferenceState) -> tuple[float, float]:
    """The a1 and a2 of a1 + a2 tau that alpha^0 must gain."""
    equation, M = unanchored.bare_equation, unanchored.molar_mass
    wanted, R = anchor(reference, M), equation.R
    if wanted.ideal_gas:
        T, p = wanted.inputs["T"], wanted.inputs["p"]
        a00, a10, *_ = equation.evaluate_one(IDEAL_FOURTH, equation.T_reducing / T, 1.0)
        a00 += equation.log_delta * math.log(p / (R * T * equation.rho_reducing))
        h, s = R * T * (a10 + 1), R * (a10 - a00)
    else:
        found = unanchored.solve(query := Query(wanted.inputs))
        if status := found.status:
            label = reference if isinstance(reference, str) else "given"
            cause = reasons.reason(unanchored, query, status).partition(";")[0]
            raise FluidFileError(
                f"{unanchored.origin}: the reference state {label} does not exist. It is "
                f"{reasons.describe(unanchored, query)}, but {cause}. "
                "Choose another, unless a mistyped coefficient is the cause"
            )
        h, s = found.row("h"), found.row("s")
    gas_constant = R * M
    a1 = (s * M - wanted.s_molar) / gas_constant
    return a1, (wanted.h_molar - h * M) / (gas_constant * equation.T_reducing)
