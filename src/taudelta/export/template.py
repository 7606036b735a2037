"""Starting a new fluid file: blanks to fill in, or a copy of another fluid's equation."""

import os
import re
import sys
import warnings
from pathlib import Path
from typing import Any

from taudelta._files import atomic_output
from taudelta._resources import bundled
from taudelta._text import decode
from taudelta.definition import FluidDefinition
from taudelta.errors import DataError, FluidFileError
from taudelta.fluid import Fluid, require_one_equation
from taudelta.formats import MAX_BYTES, json_output, native, read_text
from taudelta.formats.pasted import Pasted, read_table
from taudelta.formats.unfinished import BLANK
from taudelta.library.index import name_key
from taudelta.loading import load

# What vouches for the original's numbers, and would seem to vouch for the edited copy.
_OF_THE_PAPER = (
    "equation",
    "source",
    "uncertainties",
    "notes",
    "check_values",
    "carried",
    "viscosity",
    "conductivity",
)
# What would be another substance's, and which no check could show to be so.
_OF_THE_SUBSTANCE = (
    "aliases", "cas", "formula", "inchi", "inchi_key", "smiles", "melting_line", "surface_tension",
)  # fmt: skip


def new_fluid(
    name: str,
    path: str | os.PathLike[str] | None = None,
    *,
    like: str | os.PathLike[str] | FluidDefinition | Fluid | None = None,
    overwrite: bool = False,
    table: str | os.PathLike[str] | None = None,
    columns: str | None = None,
) -> Path:
    """Write a native file to fill in, by default NAME.json, and return its path.

    With `like`, the file holds that fluid's equation instead of blanks, but not its source, its
    check values or, unless `name` is one of its names, its identifiers. `table` is a text file with
    the paper's table of residual terms, as pasted; `columns` names its columns if their headings
    are unusual. What is assumed in reading it is a warning.
    """
    pasted = pasted_terms(table, columns)
    for remark in pasted.remarks:
        warnings.warn(remark, stacklevel=2)
    return write_new(name, path, like, overwrite, pasted)


def pasted_terms(table: str | os.PathLike[str] | None, columns: str | None) -> Pasted:
    """The terms of a file, or of standard input for "-"."""
    if table is None:
        if columns is not None:
            raise DataError("--columns (columns=) names the columns of --table; give that too")
        return Pasted()
    text = decode(sys.stdin.buffer.read(MAX_BYTES)) if table == "-" else read_text(table)
    return read_table(text, os.fspath(table), columns)


def write_new(name: Any, path: Any, like: Any, overwrite: bool, pasted: Pasted) -> Path:
    if isinstance(name, str) and path is None and name.lower().endswith(".json"):
        name, path = Path(name).name[:-5], name
    if not (isinstance(name, str) and name.strip() and name.isprintable()):
        raise FluidFileError(f"{name!r:.60} cannot be a fluid's name; give some text on one line")
    target = Path(_file_name(name) if path is None else path)
    if target.suffix.lower() in (".fld", ".ppf"):
        raise FluidFileError(
            f"a new fluid is a native file, so call it {target.stem}.json; "
            "`taudelta convert` turns it into an FLD file afterwards"
        )
    name, _, equation = (part.strip() for part in name.partition("@"))
    if not name:
        raise FluidFileError("the fluid's name is missing before the @")
    # Absolute, so that an editor finds it offline, wherever the file is moved to.
    head: dict[str, Any] = {"$schema": (bundled("schemas") / "fluid.schema.json").as_uri()}
    head |= {"format_version": native.FORMAT_VERSION, "name": name}
    head |= {"equation": equation} if equation else {}
    body = (
        _blanks()
        if like is None
        else _copy(require_one_equation(load(like), "--from").definition, name)
    )
    if pasted.terms:
        body["residual"] = [native.to_data(term) for term in pasted.terms]
    data = head | {key: value for key, value in body.items() if key not in head}
    with atomic_output(target, overwrite) as scratch:
        scratch.write_text(json_output.dumps(data), encoding="utf-8", newline="\n")
    return target


def _file_name(name: str) -> str:
    return re.sub(r'[<>:"/\\|?*]|^[.-]', "_", name.strip()) + ".json"


def _copy(original: FluidDefinition, name: str) -> dict[str, Any]:
    names = (original.name, *original.aliases, original.cas or "")
    is_same = name_key(name) in map(name_key, filter(None, names))
    dropped = _OF_THE_PAPER + (() if is_same else _OF_THE_SUBSTANCE)
    citation = original.source and original.source.citation
    note = f"Started as a copy of {original.id}" + (f": {citation}" if citation else "")
    kept = {key: value for key, value in native.to_data(original).items() if key not in dropped}
    return {"notes": [note]} | kept


def _blanks() -> dict[str, Any]:
    def hint(text: str) -> str:
        return f"{BLANK}: {text}"

    def term(kind: str, keys: str, **hinted: str) -> dict[str, str]:
        return {"type": kind} | dict.fromkeys(keys.split(), BLANK) | hinted

    return {
        "source": {"citation": hint("optional"), "doi": hint("optional")},
        "molar_mass": hint("kg/mol, not g/mol"),
        "gas_constant": hint("J/(mol K), the paper's own value"),
        "reducing": {"T": hint("K"), "rho_molar": hint("mol/m³, not mol/L")},
        "limits": {"T_min": hint("K"), "T_max": hint("K"), "p_max": hint("Pa, not MPa")},
        "critical": {"T": hint("optional; K"), "p": hint("Pa"), "rho_molar": hint("mol/m³")},
        "normal_boiling_T": hint("optional; K"),
        "acentric_factor": hint("optional"),
        "reference_state": hint("IIR, NBP or ASHRAE, in quotes"),
        "ideal": [
            term("cp0_constant", "", c=hint("of cp0/R; 3 ln(tau) in alpha0 means 4")),
            term("planck_einstein", "n", theta=hint("K")),
            term("integration_constants", "", a1=hint("optional row"), a2=BLANK),
        ],
        "residual": [
            term("polynomial", "n t d"),
            term("exponential", "n t d l"),
            term("gaussian", "n t d eta beta gamma epsilon"),
        ],
        "check_values": [
            {
                "inputs": {"T": hint("optional row; K"), "rho_molar": hint("mol/m³")},
                "expected": {
                    "p": hint("in quotes, with every printed digit; 1.2340 MPa is 1.2340e6"),
                    **dict.fromkeys(("cv_molar", "cp_molar", "w"), BLANK),
                },
            }
        ],
    }
