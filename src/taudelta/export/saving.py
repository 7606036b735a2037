"""Saving a fluid in any format, and proving that the file gives the same properties."""

import os
import re
import warnings
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from taudelta import library
from taudelta._files import atomic_output, require_writable
from taudelta._text import decode
from taudelta.blend import Blend
from taudelta.definition import FluidDefinition
from taudelta.errors import EstimateWarning, FluidFileError, RangeWarning, TaudeltaError
from taudelta.export.blends import write_mix, write_native
from taudelta.export.coolprop.writer import write as write_coolprop
from taudelta.export.fld.writer import write as write_fld
from taudelta.export.transport.choosing import Models, write_best
from taudelta.fluid import Fluid, guessing_quietly, is_mixture, quiet_state
from taudelta.formats import json_input, left_behind, native, parse_definition, read_text
from taudelta.formats.coolprop import extension, reader
from taudelta.formats.coolprop.carried import describe
from taudelta.formats.report import Conversion, Written
from taudelta.loading import load_blend

FORMATS = ("native", "coolprop", "coolprop7", "fld", "fld9", "mix")
TOLERANCE = 1e-9
_COMPARED = ("p", "h_molar", "s_molar", "cv_molar", "cp_molar", "w")


def convert(
    source: str | os.PathLike[str],
    target: str | os.PathLike[str],
    format: str | None = None,
    equation: str | None = None,
    overwrite: bool = False,
    *,
    name: str | None = None,
) -> Conversion:
    """Write the fluid `source`, a file or a library name, as the file `target`.

    `format` is "native", "coolprop", "coolprop7", "fld", "fld9" or, for a blend, "mix"; by
    default the name's ending tells.
    `name` renames the fluid, which CoolProp asks of one that it already has.
    """
    format = _format_of(target, format)
    require_writable(target, overwrite)
    found, path = library.find_any(source, equation)
    if not isinstance(found, FluidDefinition):
        recipe = found if name is None else found.model_copy(update={"name": _checked_name(name)})
        return save(load_blend(recipe, path.parent, os.fspath(source)), target, format, overwrite)
    path, equation = library.locate(source, equation)
    text = read_text(path)
    definition = parse_definition(text, str(path), equation)
    dropped = left_behind(text, str(path), equation)
    if name is not None:
        if definition.aliases or definition.cas:
            dropped.append("the aliases and CAS number that went with the old name")
        definition = definition.replace(name=_checked_name(name), aliases=(), cas=None)
    saved = save(Fluid(definition), target, format, overwrite)
    return replace(saved, dropped=(*dropped, *saved.dropped))


@guessing_quietly()
def save(
    fluid: Fluid, path: str | os.PathLike[str], format: str | None = None, overwrite: bool = False
) -> Conversion:
    """Write a fluid's file. Nothing is written unless it reads back with the same properties."""
    format = _format_of(path, format)
    target = require_writable(path, overwrite)
    is_ppf = re.search(r"(?i)\.ppf(\.txt)?$", target.name)
    if format.startswith("fld") and is_ppf and not fluid.pseudo_pure:
        raise FluidFileError(f"{fluid.name} is a pure fluid, and .PPF is for blends; use .FLD")
    with warnings.catch_warnings():  # The states that a file needs are not the user's request.
        warnings.simplefilter("ignore", RangeWarning)
        warnings.simplefilter("ignore", EstimateWarning)
        write = partial(_written_and_read, fluid, format, target)
        written, copy, of_transport = (
            (*write({}), 0.0)
            if is_mixture(fluid)
            else write_best(fluid, format.rstrip("79"), write)
        )
        states, deviation, worst = _compare(fluid, copy)
    if not deviation <= TOLERANCE:
        raise FluidFileError(
            f"{target} was not written: in the format '{format}', {worst} of {fluid.id} would "
            f"change by {deviation:.1e} of its value; use the native format"
        )
    with atomic_output(path, overwrite) as scratch:
        scratch.write_bytes(written.text.encode("utf-8"))
    for caution in written.cautions:
        warnings.warn(caution, stacklevel=4)
    dropped, generated = tuple(written.dropped), tuple(written.generated)
    return Conversion(
        fluid.id, target, format, dropped, generated, states, max(deviation, of_transport)
    )


def _written_and_read(
    fluid: Fluid, format: str, target: Path, transport: Models
) -> tuple[Written, Fluid]:
    if isinstance(fluid, Blend):
        if format not in ("native", "mix"):
            raise FluidFileError(
                f"{fluid.name} is a blend, and the format '{format}' holds one equation; "
                "write a .json or .MIX file, or convert its components one by one"
            )
        return write_mix(fluid) if format == "mix" else write_native(fluid, target.parent)
    if format == "mix":
        raise FluidFileError(f"{fluid.name} is one equation, and .MIX is for blends; use .FLD")
    written = _write(fluid, format, transport)
    text = decode(written.text.encode("utf-8"))
    return written, Fluid(_read_back(text, format, f"the text for {target}"))


def _format_of(path: str | os.PathLike[str], format: str | None) -> str:
    choices = f"{', '.join(FORMATS[:-1])} or {FORMATS[-1]}"
    if format is not None:
        if str(format).lower() not in FORMATS:
            raise TaudeltaError(f"unknown format {format!r}; use {choices}")
        return format.lower()
    file_name = Path(path).name.lower()
    if re.search(r"\.(fld|ppf)(\.txt)?$", file_name):
        return "fld"
    if re.search(r"\.mix(\.txt)?$", file_name):
        return "mix"
    if file_name.endswith(".json"):
        return "native"
    raise TaudeltaError(
        f"the name {os.fspath(path)} does not tell the format; end it in .json, .FLD or .MIX, "
        f"or give --to (format=) {choices}"
    )


def _checked_name(name: str) -> str:
    if not name.strip() or not name.isprintable():
        raise TaudeltaError(f"a fluid cannot be named {name!r}; give one line of text")
    return name.strip()


def _write(fluid: Fluid, format: str, transport: Models) -> Written:
    if format == "native":
        return Written(native.dumps(fluid.definition))
    if format.startswith("coolprop"):
        return write_coolprop(fluid, transport, is_older=format == "coolprop7")
    written = write_fld(fluid, 9 if format == "fld9" else 10, transport)
    blocks = describe(fluid.definition.carried.get("coolprop"))
    if blocks := [name for name in blocks if name != "TRANSPORT" or len(written.translated) < 2]:
        written.dropped.append(f"CoolProp's {', '.join(blocks)}")
    return written


def _read_back(text: str, format: str, where: str) -> FluidDefinition:
    """The equation as the format's own program would see it."""
    if not format.startswith("coolprop"):
        return parse_definition(text, where)
    data = json_input.parse(text, where)
    del data[0]["EOS"][0][extension.KEY]
    return reader.read(data, where)


def _compare(fluid: Fluid, copy: Fluid) -> tuple[int, float, str]:
    """How many stable states were compared, the largest deviation, and its property."""
    limits = fluid.limits
    T = np.linspace(limits.T_min, limits.T_max, 16)[:, None]
    p = np.geomspace(min(1e3, limits.p_max / 10), limits.p_max, 12)
    states = quiet_state(fluid, T=T, p=p)
    rho = states.rho_molar
    exists = np.isfinite(rho) & (np.isnan(states.Q) | (not is_mixture(fluid)))
    if not exists.any():
        raise FluidFileError(
            f"{fluid.id} has no stable state in its range; `taudelta check` shows what is wrong"
        )
    T, rho = np.broadcast_to(T, rho.shape)[exists], rho[exists]
    before, after = (each.homogeneous(T=T, rho_molar=rho) for each in (fluid, copy))
    # These pass through zero, or are small differences of large numbers.
    R = fluid.gas_constant
    floors = {"p": rho * R * T, "h_molar": R * T, "s_molar": R}
    deviations = {
        name: _largest(getattr(before, name), getattr(after, name), floors.get(name, 0.0))
        for name in _COMPARED
    }
    worst = max(deviations, key=deviations.__getitem__)
    return len(T), deviations[worst], worst


def _largest(before: np.ndarray, after: np.ndarray, floor: np.ndarray | float) -> float:
    same = (before == after) | (np.isnan(before) & np.isnan(after))
    with np.errstate(all="ignore"):
        relative = np.abs(after - before) / np.maximum(np.abs(before), floor)
    return float(
        np.where(same, 0.0, np.nan_to_num(relative, nan=np.inf, posinf=np.inf)).max(initial=0)
    )
