"""Take every library equation to a CoolProp file and back, and let CoolProp judge each file.

Usage: round_trips.py [ID...]. It prints the worst deviations, and exits 1 if a file fails.
"""

import json
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import CoolProp.CoolProp as CP
import numpy as np

import taudelta as td
from taudelta.definition import FluidDefinition
from taudelta.formats import parse_definition, read_definition

TOLERANCE = 1e-7  # CoolProp's flash routines stop at about 1e-8.
PAIRS = {
    "T,p": (CP.PT_INPUTS, "p", "T"),
    "p,Q": (CP.PQ_INPUTS, "p", "Q"),
    "p,h": (CP.HmolarP_INPUTS, "h_molar", "p"),
    "h,s": (CP.HmolarSmolar_INPUTS, "h_molar", "s_molar"),
}


class Trip(NamedTuple):
    """`deviations` has, for each input pair, CoolProp's deviation in T or density at each state."""

    is_intact: bool
    coefficients_survive_alone: bool
    read_back: float
    deviations: dict[str, list[float]]


def round_trip(fluid: td.Fluid, folder: Path) -> Trip:
    path = folder / "fluid.json"
    conversion = fluid.save(path, format="coolprop", overwrite=True)
    (data,) = json.loads(path.read_text(encoding="utf-8"))
    del data["EOS"][0]["taudelta"]
    alone = parse_definition(json.dumps(data), "the file without taudelta's key")
    return Trip(
        read_definition(path) == fluid.definition,
        _coefficients(alone) == _coefficients(fluid.definition),
        conversion.deviation,
        coolprop_deviations(fluid, load_in_coolprop(path)),
    )


def _coefficients(definition: FluidDefinition) -> list[str]:
    ideal = [term for term in definition.ideal if term.type != "integration_constants"]
    return sorted(map(repr, (*definition.residual, *ideal)))


def load_in_coolprop(path: Path) -> CP.AbstractState:
    """The file's fluid, under a name that CoolProp does not have yet."""
    (data,) = json.loads(path.read_text(encoding="utf-8"))
    name = f"export{len(CP.get_global_param_string('FluidsList'))}"
    data["INFO"] |= {"NAME": name, "CAS": name, "ALIASES": []}
    CP.add_fluids_as_JSON("HEOS", json.dumps([data]))
    return CP.AbstractState("HEOS", name)


def coolprop_deviations(fluid: td.Fluid, other: CP.AbstractState) -> dict[str, list[float]]:
    """Infinite where CoolProp raises an error."""
    deviations: dict[str, list[float]] = {pair: [] for pair in PAIRS}
    for state, pairs in _states(fluid):
        for pair in pairs:
            code, first, second = PAIRS[pair]
            try:
                other.update(code, getattr(state, first), getattr(state, second))
                ratios = (other.T() / state.T, other.rhomolar() / state.rho_molar)
            except ValueError:
                ratios = (np.inf, np.inf)
            deviations[pair].append(max(abs(ratio - 1) for ratio in ratios))
    return deviations


def _states(fluid: td.Fluid) -> list[tuple[td.State, tuple[str, ...]]]:
    """Liquid, gas, two-phase and supercritical states inside the valid range."""
    limits, critical = fluid.limits, fluid.critical
    single = ("T,p", "p,h", "h,s")
    # For a blend, CoolProp's h,s misses the two-phase state, with its own files too.
    both = ("p,Q", "p,h") if fluid.pseudo_pure else ("p,Q", "p,h", "h,s")
    states = []
    for share in (0.35, 0.65, 0.95):
        T = limits.T_min + share * (min(critical.T, limits.T_max) - limits.T_min)
        bubble, dew = (fluid.state(T=T, Q=Q).p for Q in (0, 1))
        states += [(fluid.state(p=dew, Q=Q), both) for Q in (0.2, 0.8)]
        pressures = (0.5 * dew, min(bubble + 0.5 * critical.p, limits.p_max))
        states += [(fluid.state(T=T, p=p), single) for p in pressures]
    if limits.T_max > 1.05 * critical.T and limits.p_max > 1.5 * critical.p:
        states.append((fluid.state(T=1.05 * critical.T, p=1.5 * critical.p), single))
    return states


def main(ids: list[str]) -> int:
    trips, refusals = {}, []
    with tempfile.TemporaryDirectory() as folder:
        for each in ids or td.list_fluids():
            try:
                trips[each] = round_trip(td.load(each), Path(folder))
            except ValueError as error:
                refusals.append(f"{each}: {error}")
    print("\n".join([*refusals, f"{len(trips)} equations written, {len(refusals)} not"]))
    print(f"  read back identical: {sum(trip.is_intact for trip in trips.values())}")
    changed = [each for each, trip in trips.items() if not trip.coefficients_survive_alone]
    print(f"  same terms from CoolProp's keys alone: {len(trips) - len(changed)}; not {changed}")
    print(f"  largest deviation of a property: {max(t.read_back for t in trips.values()):.1e}")
    failed = bool(refusals) or not all(trip.is_intact for trip in trips.values())
    for pair in PAIRS:
        found = [(value, each) for each, trip in trips.items() for value in trip.deviations[pair]]
        beyond = [(each, f"{value:.0e}") for value, each in found if not value <= TOLERANCE]
        worst = max(value for value, _ in found if value <= TOLERANCE)
        print(f"  {pair}: {len(found) - len(beyond)} of {len(found)} states within {worst:.0e}")
        print("".join(f"    {each}: {value}\n" for each, value in beyond), end="")
        failed |= bool(beyond)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
