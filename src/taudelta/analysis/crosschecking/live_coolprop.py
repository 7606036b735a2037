"""The installed CoolProp as one side of a cross-check."""

import json
import secrets
from contextlib import suppress
from pathlib import Path
from typing import Any

from taudelta._extras import require
from taudelta._text import printable
from taudelta.analysis.crosschecking.sides import (
    SATURATION,
    SURFACE,
    Answers,
    Constants,
    point_by_point,
)
from taudelta.definition import FluidDefinition
from taudelta.errors import FluidFileError, TaudeltaError, UnknownFluidError
from taudelta.formats import json_input, parse_definition, read_text
from taudelta.kernel.packing import Floats
from taudelta.library.index import bundled_equations, name_key


class CoolPropSide:
    """CoolProp's fluid called `target`, or the JSON file `target`, or else its own for `ours`."""

    def __init__(self, ours: FluidDefinition, target: str) -> None:
        self._library = library = require("CoolProp.CoolProp", "coolprop")
        if library.__name__.startswith("taudelta"):
            raise TaudeltaError(
                "in this process taudelta.coolprop stands in for CoolProp, so the cross-check "
                "would prove nothing; run it in another process"
            )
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
        self._bare.specify_phase(library.iphase_gas)  # With T and rho, any phase stops the split.
        state = self._state
        self.T_critical: float = state.T_critical()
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
