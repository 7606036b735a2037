"""Why there is no state, in the user's terms: the value, the limit and the way out."""

import math

import numpy as np

from taudelta.equilibrium import layout
from taudelta.equilibrium.layout import Status
from taudelta.numerics.interface import Numerics, Solution
from taudelta.numerics.query import UNITS, Query

_EXTRAPOLATE = "allow it with extrapolate=True (--extrapolate)"


def _quantity(name: str, value: float) -> str:
    return f"{name} = {value:.10g} {UNITS[name]}".rstrip()


def describe(fluid: Numerics, query: Query) -> str:
    return f"{fluid.name} at {', '.join(_quantity(*item) for item in query.given.items())}"


def reason(fluid: Numerics, query: Query, status: int) -> str:
    """The cause of one point's failure."""
    if own := fluid.explain(query, status):
        return own
    given = query.given
    match status:
        case Status.INVALID_INPUT:
            return _invalid(query)
        case Status.BELOW_T_MIN:
            return _too_cold(fluid, given)
        case Status.SOLID:
            return _solid(fluid, given)
        case Status.ABOVE_CRITICAL:
            name = "T" if "T" in given else "p"
            top = fluid.solver.T_critical if name == "T" else fluid.solver.p_critical
            return (
                "liquid and vapor coexist only up to the critical point, "
                f"{_quantity(name, top)}; above it, give another input in place of Q"
            )
        case Status.TOO_HOT:
            return (
                f"the state would be hotter than {fluid.solver.T_search:.6g} K, "
                f"where the search ends (T_max is {fluid.limits.T_max:.6g} K); check that the "
                "inputs are in SI, and for this fluid's reference state"
            )
        case Status.UNSTABLE:
            return (
                "the equation has no stable fluid there (cv or dp/drho is not positive), which "
                "means a state far denser or colder than any that it was fitted to"
            )
        case Status.NO_SUCH_PHASE:
            return _no_such_phase(query)
        case Status.NO_SOLUTION:
            return _no_solution(fluid, query)
        case Status.AMBIGUOUS:
            return _ambiguous(fluid, query)
        case Status.LIQUID_SPLIT:
            return (
                "by the mixture model a second liquid phase forms there, which taudelta does not "
                'compute; for one liquid, though it is not stable, give phase="liquid" (--phase) '
                "and no Q"
            )
        case Status.NO_SUCH_ROOT:
            count = fluid.survey(query)[0]
            return f"there is no root={query.root}: the inputs have {count}, counted from 0"
    return "the solver did not converge; this is a fault in taudelta, please report these inputs"


def all_roots(fluid: Numerics, query: Query) -> tuple[Solution, ...]:
    count = fluid.survey(query)[0]
    return tuple(fluid.solve(query._replace(root=root)) for root in range(count))


def _invalid(query: Query) -> str:
    for name, value in query.given.items():
        if not math.isfinite(value):
            return f"{name} must be a finite number"
        if name == "T" and value <= 0:
            return "T must be above 0 K; temperatures are in kelvin (K = °C + 273.15)"
        if name.startswith("Q") and not 0 <= value <= 1:
            return "Q is the vapor fraction, from 0 (liquid) to 1 (vapor)"
        if name.startswith("rho") and value < 0:
            return "a density cannot be negative"
    return 'p is absolute and cannot be negative, except in a liquid under tension (phase="liquid")'


def _too_cold(fluid: Numerics, given: dict[str, float]) -> str:
    if fluid.extrapolate:
        lowest = fluid.solver.T_lowest
        text = f"the state is colder than {lowest:.6g} K, as far down as the equation extrapolates"
        may_be_gas = len(fluid.mole_fractions) == 1 and not Query(given).has_quality
        return text + '; for a colder gas, give phase="gas" (--phase)' * may_be_gas
    text = f"the state is colder than the equation's T_min = {fluid.limits.T_min:.6g} K"
    if "p" in given and Query(given).has_quality:
        others = {name: value for name, value in given.items() if name != "p"}
        lowest = fluid.solve(Query({"T": fluid.limits.T_min, **others})).row("p")
        text += f", where the saturation pressure is {lowest:.7g} Pa" * (lowest == lowest)
    return f"{text}; inputs are in SI, or else {_EXTRAPOLATE}"


def _solid(fluid: Numerics, given: dict[str, float]) -> str:
    text = "the fluid is solid there"
    if "p" in given:
        melting = fluid.solver.melting_temperature(np.array(given["p"]))
        text += f": at this pressure it melts at {melting:.7g} K"
    return text if fluid.extrapolate else f"{text}; for a supercooled liquid, {_EXTRAPOLATE}"


def _no_such_phase(query: Query) -> str:
    return (
        f"no {query.phase} has these inputs, not even a metastable one: its branch ends at the "
        "spinodal before it gets there; leave out the phase for the stable state"
    )


def _no_solution(fluid: Numerics, query: Query) -> str:
    (first, level), (second, value) = query.ordered()
    if first == "h" or first == "h_molar":
        highest = fluid.solver.p_search
        return (
            f"no pressure up to {highest:.6g} Pa, where the search ends, gives this enthalpy at "
            "this entropy; check that the inputs are in SI, and for this fluid's reference state"
        )
    if level == 0 and not first.startswith("Q"):
        return "at zero pressure or density, give T, h or u as the other input"
    _, *misses = fluid.survey(query)
    if not misses[0] < misses[1]:
        return "no state in the range has these inputs; check the units and the reference state"
    to_mass = query.factor(fluid.molar_mass, second)
    with np.errstate(all="ignore"):
        if second.startswith("rho"):
            if value == 0:
                return "zero density is a gas at zero pressure; give T, h or u as the other input"
            ends = 1 / (1 / (value * to_mass) + np.array(misses[::-1])) / to_mass
        else:
            ends = value + np.array(misses) / to_mass
    return (
        f"no state has these inputs: at this {first}, {second} lies between about {ends[0]:.6g} "
        f"and {ends[1]:.6g} {UNITS[second]}; check the units and the reference state"
    )


def _ambiguous(fluid: Numerics, query: Query) -> str:
    if set(query.given) == {"T", "p"}:
        return (
            "this is the saturation pressure, at which liquid and vapor coexist in any proportion; "
            'give Q in place of T or p, or choose with phase="liquid" or "gas" (--phase)'
        )
    roots = all_roots(fluid, query)
    listed = "; ".join(
        "root={}: T = {:.8g} K, p = {:.8g} Pa, rho = {:.8g} kg/m³ ({})".format(
            index, *root.rows[:3], fluid.phase_of(root.rows)
        )
        for index, root in enumerate(roots)
    )
    return f"{len(roots)} states have these inputs; choose one with root= (--root). {listed}"


def range_warning(fluid: Numerics, found: Solution) -> str:
    """What lies outside the limits in a solution that has such points."""
    outside = np.asarray(found.codes) == layout.OUTSIDE
    T, p, Q = (np.asarray(found.row(name))[outside] for name in ("T", "p", "Q"))
    limits = fluid.limits
    causes = []
    if T.max() > limits.T_max:
        causes.append(f"T = {T.max():.7g} K is above T_max = {limits.T_max:.7g} K")
    if p.max() > limits.p_max:
        causes.append(f"p = {p.max():.7g} Pa is above p_max = {limits.p_max:.7g} Pa")
    joint = fluid.solver.T_published
    if (T[np.isfinite(Q)] > joint).any():
        causes.append(f"above {joint:.6g} K this blend's bubble and dew curves are approximate")
    if T.min() < limits.T_min or not causes:
        causes.append(f"T = {T.min():.7g} K is below T_min or the melting line")
    count = f" ({T.size} of {outside.size} states)" if outside.shape else ""
    return f"{fluid.name}: {' and '.join(causes)}{count}; the result is an extrapolation"
