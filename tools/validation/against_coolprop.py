"""Every equation that CoolProp ships, alternatives included, beside the library's copy of it.

    python -m tools.validation.against_coolprop

Where the two differ by more than the tolerance, a 60-digit solution says which is right.
"""

import json
import warnings
from itertools import count
from typing import NamedTuple

import CoolProp.CoolProp as CP
import numpy as np

import taudelta as td
from tools.library.import_coolprop import imported_equations
from tools.validation import exact

SINGLE_PHASE_TOLERANCE = 1e-9
SATURATION_TOLERANCE = 1e-8
_METHODS = {
    "p": "p",
    "h": "hmass",
    "s": "smass",
    "cv": "cvmass",
    "cp": "cpmass",
    "w": "speed_sound",
}
_serial = count()


class Difference(NamedTuple):
    """A value beyond the tolerance, with each side's relative error from the exact one."""

    where: str
    ours: float
    theirs: float
    in_density: float = np.inf  # The relative change of density that our error in p amounts to.


class Outcome(NamedTuple):
    compared: int
    differences: list[Difference]


def peer(name: str, place: int) -> CP.AbstractState:
    """CoolProp evaluates only a fluid's first equation, so another is loaded as a new fluid."""
    if place:
        (data,) = json.loads(CP.get_fluid_param_string(name, "JSON"))
        name = f"alternative{next(_serial)}"
        data["INFO"] |= {"NAME": name, "CAS": name, "ALIASES": []}
        CP.add_fluids_as_JSON("HEOS", json.dumps([data | {"EOS": [data["EOS"][place]]}]))
    return CP.AbstractState("HEOS", name)


def single_phase(fluid: td.Fluid, other: CP.AbstractState, states: int) -> Outcome:
    """At seeded T,rho states over the whole range. h and s count against at least R T and R."""
    rng, limits = np.random.default_rng(3), fluid.limits
    T = np.exp(rng.uniform(*np.log([limits.T_min, limits.T_max]), states))
    found = fluid.state(
        T=T, p=np.exp(rng.uniform(*np.log([1e3, limits.p_max]), states)), errors="nan"
    )
    found = found[(found.status == 0) & np.isnan(found.Q)]
    mine = fluid.state(T=found.T, rho_molar=found.rho_molar, errors="nan")
    R, differences = fluid.gas_constant / fluid.molar_mass, []
    other.specify_phase(CP.iphase_gas)
    for T, rho, state in zip(found.T, found.rho_molar, mine, strict=True):
        other.update(CP.DmolarT_INPUTS, rho, T)
        for name, method in _METHODS.items():
            ours, theirs = getattr(state, name), getattr(other, method)()
            scale = max(abs(theirs), {"h": R * T, "s": R}.get(name, 0))
            if not abs(ours - theirs) <= SINGLE_PHASE_TOLERANCE * scale:
                true = exact.pressure(fluid.definition, T, rho) if name == "p" else np.nan
                errors = abs(ours / true - 1), abs(theirs / true - 1)
                in_density = abs(ours - true) * state.isothermal_compressibility
                where = f"{name} at {T:.6g} K, {state.p:.3g} Pa"
                differences.append(Difference(where, *errors, in_density))
    other.unspecify_phase()
    return Outcome(len(found), differences)


def saturation(fluid: td.Fluid, other: CP.AbstractState, states: int) -> Outcome:
    """p and both densities from T_min to 0.999 Tc."""
    differences = []
    for T in np.linspace(fluid.limits.T_min, 0.999 * fluid.critical.T, states):
        liquid, vapor = (fluid.state(T=T, Q=Q) for Q in (0, 1))
        ours = np.array([liquid.p, liquid.rho_molar, vapor.rho_molar])
        try:
            other.update(CP.QT_INPUTS, 0, T)
            theirs = [other.p(), other.rhomolar(), other.saturated_vapor_keyed_output(CP.iDmolar)]
        except ValueError:
            theirs = [np.inf] * 3
        if not np.abs(ours / theirs - 1).max() <= SATURATION_TOLERANCE:
            true = np.array(exact.saturation(fluid.definition, T, *ours[1:]))
            errors = (float(np.abs(values / true - 1).max()) for values in (ours, theirs))
            differences.append(Difference(f"saturation at {T:.6g} K", *errors))
    return Outcome(states, differences)


def compare_all(states: int = 200) -> tuple[dict[str, Outcome], dict[str, Outcome]]:
    """The single-phase and the saturation outcomes, by equation."""
    single, saturated = {}, {}
    for name, place, definition in imported_equations():
        fluid, other = td.load(definition.id), peer(name, place)
        with warnings.catch_warnings(action="ignore", category=td.RangeWarning):
            single[fluid.id] = single_phase(fluid, other, states)
            if not fluid.pseudo_pure:
                saturated[fluid.id] = saturation(fluid, other, states // 7)
    return single, saturated


def main() -> None:
    tolerances = {"single phase": SINGLE_PHASE_TOLERANCE, "saturation": SATURATION_TOLERANCE}
    for (kind, tolerance), found in zip(tolerances.items(), compare_all(), strict=True):
        differences = [(name, item) for name, o in found.items() for item in o.differences]
        inexact = [(name, item) for name, item in differences if not item.ours <= tolerance]
        print(
            f"{kind}: {len(found)} equations, {sum(o.compared for o in found.values()):,} states; "
            f"{len(differences)} values differ by more than {tolerance:g}. Ours is that far from "
            f"the exact value in {len(inexact)}, and at worst "
            f"{max((item.ours for _, item in differences), default=0):.1e}."
        )
        for name, item in inexact:
            print(
                f"  {name}, {item.where}: ours {item.ours:.1e} ({item.in_density:.1e} in density), "
                f"CoolProp's {item.theirs:.1e}"
            )


if __name__ == "__main__":
    main()
