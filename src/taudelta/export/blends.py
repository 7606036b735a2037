"""Writing a blend: as a native file, or as REFPROP's .MIX."""

import os
import re
from contextlib import suppress
from pathlib import Path

from taudelta import library
from taudelta._text import printable
from taudelta.blend import Blend, recomposed
from taudelta.definition import FluidDefinition
from taudelta.definition.blend import Component
from taudelta.errors import TaudeltaError
from taudelta.fluid import Fluid, numerics_of
from taudelta.formats import native
from taudelta.formats.fld import fortran
from taudelta.formats.mixing import mix
from taudelta.formats.report import Written
from taudelta.library.facts import substance_fact
from taudelta.library.index import bundled_entries
from taudelta.loading import load_blend


def write_native(blend: Blend, folder: Path) -> tuple[Written, Fluid]:
    """The text for a file in `folder`, and what that reads as. The library's pairs stay out."""
    components = tuple(
        Component.model_construct(fluid=_pointer(fluid, folder), fraction=listed.fraction)
        for fluid, listed in zip(blend.components, blend.blend.components, strict=True)
    )
    bare = {"components": components, "pairs": (), "departure_functions": (), "caution": None}
    recipe = blend.blend.model_copy(update=bare)
    usual = load_blend(recipe, folder, estimate=True).definition
    functions = set(blend.blend.departure_functions) - set(usual.departure_functions)  # type: ignore[attr-defined]
    names = {function.name for function in functions}
    own = [p for p in blend.pairs if p.estimated or p.departure in names or p not in usual.pairs]  # type: ignore[attr-defined]
    needed = [f for f in blend.blend.departure_functions if f.name in {p.departure for p in own}]
    text = native.dumps(
        recipe.model_copy(update={"pairs": tuple(own), "departure_functions": tuple(needed)})
    )
    return Written(text), load_blend(native.loads_blend(text, blend.name), folder)


def _pointer(fluid: Fluid, folder: Path) -> str | FluidDefinition:
    """A library id, or a path from the folder; or else the whole fluid."""
    bundled = (entry.path for entry in bundled_entries() if entry.id == fluid.id)
    if any(library.find(path) == fluid.definition for path in bundled):
        return fluid.id
    origin = numerics_of(fluid).origin
    with suppress(TaudeltaError, ValueError):  # On Windows there may be no relative path.
        if Path(origin).is_file() and library.find(Path(origin)) == fluid.definition:
            relative = Path(os.path.relpath(origin, folder)).as_posix()
            return relative if "." in Path(relative).name else f"./{relative}"
    return fluid.definition


def write_mix(blend: Blend) -> tuple[Written, Fluid]:
    """The text, and this blend at the composition that it reads as."""
    critical = blend.critical
    constants = (blend.molar_mass, fortran.MILLI), (critical.T, 0)
    constants += (critical.p, fortran.KILO), (critical.rho_molar, fortran.KILO)  # type: ignore[assignment]
    lines = [
        printable(blend.name).encode("ascii", "replace").decode().replace("!", " ").strip() or "?",
        " ".join(fortran.show(*constant) for constant in constants),
        str(len(blend.components)),
        *map(_file_name, blend.components),
        *map(fortran.show, blend.mole_fractions),
        "0",
    ]
    text = "".join(f"{line}\r\n" for line in lines)
    dropped = ["the equations and the pairs' parameters: a .MIX file only names its fluids' files"]
    dropped += ["the reference state"] if blend.blend.reference_state else []
    generated = ["the molar mass and the critical point"]
    fractions = [component.fraction for component in mix.read(text, blend.name).components]
    return Written(text, dropped, generated), recomposed(blend, fractions, keep_zero=True)


def _file_name(fluid: Fluid) -> str:
    origin = Path(numerics_of(fluid).origin)
    if origin.suffix.lower() in (".fld", ".ppf"):
        return printable(origin.name)
    name = substance_fact(fluid.definition, "REFPROP_NAME") or fluid.name
    return re.sub(r"[^A-Z0-9]", "", str(name).upper()) + (".PPF" if fluid.pseudo_pure else ".FLD")
