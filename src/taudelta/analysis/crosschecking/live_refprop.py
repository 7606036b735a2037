"""An installed REFPROP as one side of a cross-check, through ctREFPROP.

The routines used here always work in K, kPa, mol/L, J/mol and g/mol, whatever units are set. An
error code above 0 is a failure, and one below 0 a warning.
"""

import math
import os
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
from taudelta.definition.transport import PROPERTIES
from taudelta.errors import FluidFileError, TaudeltaError, UnknownFluidError
from taudelta.formats import read_definition
from taudelta.kernel.packing import Floats
from taudelta.library.index import bundled_equations, name_key

_KILO = 1e3
_PURE = [1.0] + [0.0] * 19  # The library reads 20 mole fractions.
_NO_VALUE = -9_999_900.0  # In place of a value it returns a code such as -9999990.
_LONGEST_PATH = 255


class RefpropSide:
    """REFPROP's fluid called `target`, or the FLD file `target`, or else its own for `ours`."""

    makeup = None

    def __init__(self, ours: FluidDefinition, target: str) -> None:
        self._library, root = _open_library()
        path = _fluid_file(root, ours, target)
        self.notes: list[str] = []
        if max(len(os.fsencode(each)) for each in (root, path)) > _LONGEST_PATH:
            raise TaudeltaError(f"REFPROP cannot open a path as long as {path}; move the file")
        try:  # The wrapper also raises ValueError for a routine that the library lacks.
            self._library.SETPATHdll(str(root))
            self.label = f"REFPROP {self._library.RPVersion()} ({path.name})"
            self._check(self._library.SETUPdll(1, str(path), "HMX.BNC", "DEF"))
            self._keep_gas_constant()
            info, reducing = self._library.INFOdll(1), self._library.REDXdll(_PURE)
            limits = self._library.LIMITSdll("EOS", _PURE)
        except ValueError as error:
            raise FluidFileError(f"REFPROP cannot set up {path}: {error}") from None
        self.T_critical: float = info.Tc
        self.constants = Constants(
            info.wmm / _KILO, info.Rgas, reducing.Tred, reducing.Dred * _KILO,
            limits.Tmin, limits.Tmax, limits.Pmax * _KILO,
        )  # fmt: skip
        self.definition: FluidDefinition | None = None
        try:
            self.definition = read_definition(path)
        except FluidFileError as error:
            self.notes.append(f"REFPROP's terms could not be read: {error}")

    def _keep_gas_constant(self) -> None:
        """REFPROP 10 otherwise puts today's gas constant in place of the file's."""
        try:
            result = self._library.FLAGSdll("R", 2)
        except ValueError:  # REFPROP 9 has neither the routine nor the habit.
            return
        if result.ierr > 0:
            self.notes.append(f"REFPROP may not be using the file's gas constant: {result.herr}")

    def _check(self, result: Any) -> Any:
        if result.ierr > 0:
            raise ValueError(f"error {result.ierr}: {result.herr}")
        # One note for each code, because the text has the point's values in it.
        start = f"REFPROP gave warning {result.ierr}:"
        if result.ierr < 0 and not any(note.startswith(start) for note in self.notes):
            self.notes.append(f"{start} {result.herr}")
        return result

    def _at_density(self, T: float, rho_molar: float) -> tuple[float, ...]:
        found = self._library.THERMdll(T, rho_molar / _KILO, _PURE)
        p, *others = map(_value, (found.P, found.h, found.s, found.Cv, found.Cp, found.w))
        return p * _KILO, *others

    def _saturated(self, T: float, Q: float) -> tuple[float, ...]:
        # A blend's bubble and dew point differ, so each is asked for on its own.
        found = self._check(self._library.SATTdll(T, _PURE, 2 if Q else 1))
        rho_molar = _value(found.Dv if Q else found.Dl) * _KILO
        if not rho_molar > 0:
            raise ValueError("it returned no density")
        return _value(found.P) * _KILO, rho_molar, *self._at_density(T, rho_molar)[1:3]

    def surface(self, T: Floats, rho_molar: Floats) -> Answers:
        return point_by_point(SURFACE, self._at_density, T, rho_molar)

    def saturation(self, T: Floats, Q: Floats) -> Answers:
        return point_by_point(SATURATION, self._saturated, T, Q)

    def transport(self, T: Floats, rho_molar: Floats) -> dict[str, Floats]:
        def ask(T: float, rho_molar: float) -> tuple[float, float]:
            found = self._library.TRNPRPdll(T, rho_molar / _KILO, _PURE)
            is_known = math.nan if found.ierr > 0 else 1.0
            return is_known * _value(found.eta) * 1e-6, is_known * _value(found.tcx)

        return point_by_point(PROPERTIES, ask, T, rho_molar).values


def _value(number: float) -> float:
    return math.nan if _NO_VALUE - 100 <= number <= _NO_VALUE else number


def _open_library() -> tuple[Any, Path]:
    prefix = os.environ.get("RPPREFIX", "").strip().strip('"')
    if not prefix or not Path(prefix).is_dir():
        found = f"{printable(prefix)} is not a folder" if prefix else "it is not set"
        raise TaudeltaError(
            "set the environment variable RPPREFIX to the folder that holds REFPROP's library and "
            f"its FLUIDS folder; {found}. Without REFPROP, give the FLD file itself"
        )
    wrapper = require("ctREFPROP.ctREFPROP", "refprop")
    try:
        return wrapper.REFPROPFunctionLibrary(prefix), Path(prefix).absolute()
    except (ValueError, OSError) as error:
        raise TaudeltaError(f"cannot load REFPROP from RPPREFIX, {prefix}: {error}") from None


def _fluid_file(root: Path, ours: FluidDefinition, target: str) -> Path:
    if target and Path(target).is_file():
        return Path(target).absolute()
    files = {
        name_key(key): file
        for folder in sorted(root.iterdir())
        if folder.name.upper() == "FLUIDS" and folder.is_dir()
        for file in sorted(folder.iterdir(), reverse=True)
        if file.suffix.upper() in (".FLD", ".PPF")
        for key in (file.name, file.stem)
    }
    names = [target] if target else [ours.name, *ours.aliases, ours.cas or ours.name]
    # The library lists REFPROP's file names among the aliases.
    names += [alias for name in names for e in bundled_equations(name) for alias in e.names]
    for name in names:
        if name_key(name) in files:
            return files[name_key(name)]
    raise UnknownFluidError(
        f"{root / 'FLUIDS'} has no file for '{printable(target or ours.name):.100}'; name one "
        "with refprop:NAME, or write an FLD file with `taudelta convert` and let REFPROP load it "
        "with refprop:FILE"
    )
