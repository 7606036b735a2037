"""Whether the integration constants put the zero of h and s where the file says."""

from taudelta.analysis.checking.deviation import Comparison, Deviation, compared
from taudelta.analysis.checking.result import Finding
from taudelta.definition.metadata import ReferenceState
from taudelta.fluid import Fluid, quiet_state
from taudelta.reference import anchor

NAME = "reference state"
_STANDARD: tuple[ReferenceState, ...] = ("IIR", "NBP", "ASHRAE")
_BOUNDS = (1e-9, 5e-5, 0.01)  # In units of R T_reducing for h, and of R for s.


def reference_state(fluid: Fluid) -> Comparison:
    definition = fluid.definition
    stated = definition.reference_state
    label = stated if isinstance(stated, str) else "the file's own state"
    if not definition.has_integration_constants:
        a1, a2 = fluid.integration_constants
        message = f"{label} exists, and gives the integration constants {a1:.10g} and {a2:.10g}"
        return Comparison(Finding(NAME, "pass", message, {"a1": a1, "a2": a2}))
    if stated is None:
        met = standard_met(fluid) or "no standard one"
        message = f"none is stated; the integration constants give {met}"
        return Comparison(Finding(NAME, "skipped", message))
    if deviations := _deviations(fluid, stated):
        return compared(NAME, deviations, f"{label}: ")
    message = f"{label} lies outside the equation's range, so the constants cannot be tested"
    return Comparison(Finding(NAME, "warning", message))


def standard_met(fluid: Fluid) -> ReferenceState | None:
    return next((name for name in _STANDARD if _is_met(fluid, name)), None)


def _is_met(fluid: Fluid, reference: ReferenceState) -> bool:
    deviations = _deviations(fluid, reference)
    return bool(deviations) and all(each.status != "failure" for each in deviations)


def _deviations(fluid: Fluid, reference: ReferenceState) -> list[Deviation]:
    """Per kilogram, as the standard states are known; none if the state does not exist."""
    wanted = anchor(reference, fluid.molar_mass)
    M, R = fluid.molar_mass, fluid.gas_constant
    if wanted.ideal_gas:
        T, p = wanted.inputs["T"], wanted.inputs["p"]
        gas = fluid.homogeneous(T=T, rho_molar=p / (R * T)).ideal_gas
        h, s = gas.h, gas.s
    else:
        state = quiet_state(fluid, **wanted.inputs)
        if state.status:
            return []
        h, s = state.h, state.s
    bounds = [bound * R / M for bound in _BOUNDS]
    return [
        Deviation("h", h, wanted.h_molar / M, "J/kg", *(x * fluid.reducing.T for x in bounds)),
        Deviation("s", s, wanted.s_molar / M, "J/(kg K)", *bounds),
    ]
