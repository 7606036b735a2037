"""The installed CoolProp as one side of a cross-check."""

import json
import math
import secrets
from contextlib import suppress
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import Any

from taudelta._extras import require
from taudelta._text import printable
from taudelta.analysis.crosschecking.sides import (
    SATURATION,
    SURFACE,
    Answers,
    Constants,
    Makeup,
    point_by_point,
)
from taudelta.definition import FluidDefinition
from taudelta.definition.transport import PROPERTIES
from taudelta.errors import FluidFileError, TaudeltaError, UnknownFluidError
from taudelta.fluid import Fluid, quiet_state
from taudelta.formats import json_input, parse_definition, read_text
from taudelta.kernel.packing import Floats
from taudelta.library.index import bundled_equations, name_key


class CoolPropSide:
    """CoolProp's fluid called `target`, or the JSON file `target`, or else its own for `ours`."""

    makeup: Makeup | None = None

    def __init__(self, ours: FluidDefinition, target: str) -> None:
        self._library = library = _real_coolprop()
        if target and Path(target).is_file():
            name, shown = _add_file(library, target), target
        else:
            names = [target] if target else [ours.cas or "", ours.name, *ours.aliases]
            name = shown = _find(library, names, target or ours.name)
        self.label = f"CoolProp {library.get_global_param_string('version')} ({shown})"
        self.notes: list[str] = []
        self.definition: FluidDefinition | None = None
        try:
            self.definition = parse_definition(library.get_fluid_param_string(name, "JSON"), shown)
        except FluidFileError as error:
            self.notes.append(f"CoolProp's terms could not be read: {error}")
        self._bare, self._state = (library.AbstractState("HEOS", name) for _ in range(2))
        self.T_critical: float = self._state.T_critical()
        self._prepare()

    def _prepare(self) -> None:
        # With T and rho, any phase stops the split.
        self._bare.specify_phase(self._library.iphase_gas)
        state = self._state
        self.constants = Constants(
            state.molar_mass(), state.gas_constant(), state.T_reducing(),
            state.rhomolar_reducing(), state.Tmin(), state.Tmax(), state.pmax(),
        )  # fmt: skip

    def surface(self, T: Floats, rho_molar: Floats) -> Answers:
        def ask(T: float, rho: float) -> tuple[float, ...]:
            (s := self._bare).update(self._library.DmolarT_INPUTS, rho, T)
            return s.p(), s.hmolar(), s.smolar(), s.cvmolar(), s.cpmolar(), s.speed_sound()

        return point_by_point(SURFACE, ask, T, rho_molar)

    def saturation(self, T: Floats, Q: Floats) -> Answers:
        def ask(T: float, Q: float) -> tuple[float, ...]:
            (s := self._state).update(self._library.QT_INPUTS, Q, T)
            return s.p(), s.rhomolar(), s.hmolar(), s.smolar()

        return point_by_point(SATURATION, ask, T, Q)

    def transport(self, T: Floats, rho_molar: Floats) -> dict[str, Floats]:
        def ask(name: str, T: float, rho: float) -> list[float]:
            self._bare.update(self._library.DmolarT_INPUTS, rho, T)
            return [getattr(self._bare, name)()]

        return {
            name: point_by_point([name], partial(ask, name), T, rho_molar).values[name]
            for name in PROPERTIES
        }


class CoolPropMixtureSide(CoolPropSide):
    """CoolProp's own fluids and pairs, at a blend's composition."""

    def __init__(self, blend: Fluid, target: str) -> None:
        if target:
            raise TaudeltaError(
                "a blend is checked against CoolProp's mixture of the same components; "
                f"leave out ':{printable(target):.60}'"
            )
        self._library = library = _real_coolprop()
        shares = zip(blend.components, blend.mole_fractions.tolist(), strict=True)
        fluids, fractions = zip(*((fluid, x) for fluid, x in shares if x), strict=True)
        known = [[f.definition.cas or "", f.name, *f.definition.aliases] for f in fluids]
        names = [_find(library, each, each[1]) for each in known]
        try:
            self._bare, self._state = (
                library.AbstractState("HEOS", "&".join(names)) for _ in range(2)
            )
        except ValueError as error:
            raise UnknownFluidError(f"CoolProp cannot mix {', '.join(names)}: {error}") from None
        for state in (self._bare, self._state):
            state.set_mole_fractions(list(fractions))
        self._blend = blend
        self.label = f"CoolProp {library.get_global_param_string('version')} ({'&'.join(names)})"
        self.definition, self.T_critical = None, math.inf
        self.notes = [
            "On both sides each component keeps its own zero of h and s.",
            "CoolProp's bubble and dew points are solved starting from the first side's.",
        ]
        ours = [fluid.name for fluid in fluids]
        files = (library.get_fluid_param_string(name, "JSON") for name in names)
        self.makeup = Makeup(
            dict(zip(ours, fractions, strict=True)),
            dict(zip(ours, map(parse_definition, files, names), strict=True)),
            {
                (ours[i], ours[j]): tuple(
                    self._state.get_binary_interaction_double(i, j, key)
                    for key in ("betaT", "gammaT", "betaV", "gammaV", "Fij")
                )
                for i, j in combinations(range(len(ours)), 2)
            },
        )
        for name, each in self.makeup.equations.items():
            stated, reducing = each.critical, each.reducing
            if stated and (stated.T, stated.rho_molar) != (reducing.T, reducing.rho_molar):
                self.notes.append(
                    f"In a mixture CoolProp reduces the ideal part of {name} by its critical "
                    "point, not its reducing state, which moves h and s."
                )
        self._prepare()

    def saturation(self, T: Floats, Q: Floats) -> Answers:
        """From its own starting values CoolProp often fails, and otherwise stops at about 1e-7."""

        def ask(T: float, Q: float) -> tuple[float, ...]:
            ours, guess = quiet_state(self._blend, T=T, Q=Q), self._library.PyGuessesStructure()
            liquid, vapor, present = ours.liquid, ours.vapor, self._blend.mole_fractions > 0
            guess.T, guess.p = T, ours.p
            guess.rhomolar_liq, guess.rhomolar_vap = liquid.rho_molar, vapor.rho_molar
            guess.x, guess.y = (side.mole_fractions[present].tolist() for side in (liquid, vapor))
            (s := self._state).update_with_guesses(self._library.QT_INPUTS, Q, T, guess)
            return s.p(), s.rhomolar(), s.hmolar(), s.smolar()

        return point_by_point(SATURATION, ask, T, Q)


def _real_coolprop() -> Any:
    library = require("CoolProp.CoolProp", "coolprop")
    if library.__name__.startswith("taudelta"):
        raise TaudeltaError(
            "in this process taudelta.coolprop stands in for CoolProp, so the cross-check "
            "would prove nothing; run it in another process"
        )
    return library


def _find(library: Any, names: list[str], asked: str) -> str:
    """CoolProp's name of the first of `names` that it has, however that is spelt."""
    listed = {name_key(name): name for name in library.FluidsList()}
    for name in filter(None, names):
        for spelling in (name, *(n for entry in bundled_equations(name) for n in entry.names)):
            with suppress(ValueError, RuntimeError):
                if "&" not in spelling and not spelling.lower().endswith(".mix"):
                    known = listed.get(name_key(spelling), spelling)
                    return library.get_fluid_param_string(known, "name")
    raise UnknownFluidError(
        f"CoolProp has no fluid '{printable(asked):.100}', and there is no such file; name one "
        "with coolprop:NAME, or write a CoolProp file with `taudelta convert` and let CoolProp "
        "load it with coolprop:FILE"
    )


def _add_file(library: Any, path: str) -> str:
    """Load a file under a name of its own, because CoolProp refuses one that it knows."""
    text = read_text(path)
    parse_definition(text, path)  # Some damaged files crash CoolProp, so ours reads them first.
    data: Any = json_input.parse(text, path) if text.lstrip().startswith(("{", "[")) else {}
    fluid = data[0] if isinstance(data, list) else data
    if "EOS" not in fluid or "INFO" not in fluid:
        raise FluidFileError(
            f"{path} is not a CoolProp file; write one with `taudelta convert --to coolprop`"
        )
    name = f"crosscheck{secrets.token_hex(8)}"
    fluid["INFO"] |= {"NAME": name, "CAS": f"{name}-cas", "ALIASES": []}
    try:
        library.add_fluids_as_JSON("HEOS", json.dumps(fluid))
    except (ValueError, RuntimeError) as error:
        raise FluidFileError(f"CoolProp refuses {path}: {error}") from None
    return name
