"""Takes every library fluid to FLD and back, and has teqp read each version 10 file.

python -m tools.validation.fld_round_trip [FLUID ...]
"""

import argparse
import re
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
import teqp

import taudelta as td
from taudelta.definition import FluidDefinition
from taudelta.export.fld import writer
from taudelta.formats.fld import reader, records

TOLERANCE = 1e-9
EXACT_FIELDS = (
    "name",
    "equation",
    "molar_mass",
    "gas_constant",
    "reducing",
    "ideal",
    "pseudo_pure",
)


class Trip(NamedTuple):
    """`changed` names what did not come back bit for bit; the deviations are the worst found."""

    changed: list[str]
    properties: float
    rows_alone: float
    teqp: float

    @property
    def passed(self) -> bool:
        return not self.changed and all(deviation <= TOLERANCE for deviation in self[1:])


def grid(fluid: td.Fluid) -> tuple[np.ndarray, np.ndarray]:
    """Temperatures and densities of stable states over the whole valid range."""
    limits = fluid.limits
    T, p = np.meshgrid(
        np.geomspace(limits.T_min, limits.T_max, 12), np.geomspace(1, limits.p_max, 12)
    )
    rho = fluid.state(T=T, p=p, errors="nan").rho_molar
    return T[np.isfinite(rho)], rho[np.isfinite(rho)]


def deviation(fluid: td.Fluid, other: td.Fluid) -> float:
    """In p, h, s, cv, cp and w. Those that pass through 0 count against rho R T, R T and R."""
    T, rho = grid(fluid)
    ours, theirs = (each.homogeneous(T=T, rho_molar=rho) for each in (fluid, other))
    R = fluid.gas_constant
    floors = {"p": rho * R * T, "h_molar": R * T, "s_molar": R, "cv": 0, "cp": 0, "w": 0}
    errors = []
    for name, floor in floors.items():
        mine, found = getattr(ours, name), getattr(theirs, name)
        errors.append((np.abs(found - mine) / np.maximum(np.abs(mine), floor))[np.isfinite(mine)])
    return float(np.max(np.concatenate(errors)))


def teqp_deviation(fluid: td.Fluid, text: str) -> float:
    """In alpha^r, against 1 where it is smaller."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "FLUID.FLD"
        path.write_bytes(text.encode("ascii"))
        converted = teqp.convert_FLD(str(path), "FLUID")
    model = teqp.make_model({"kind": "multifluid", "model": {"components": [converted]}})
    T, rho = grid(fluid)
    theirs = [model.get_Ar00(*state, np.ones(1)) for state in zip(T, rho, strict=True)]
    ours = fluid.homogeneous(T=T, rho_molar=rho).alphar(0, 0)
    return float(np.max(np.abs(theirs - ours) / np.maximum(np.abs(ours), 1)))


def changed_fields(before: FluidDefinition, after: FluidDefinition) -> list[str]:
    changed = [name for name in EXACT_FIELDS if getattr(before, name) != getattr(after, name)]
    # FLD groups the rows by kind, so their order may change.
    if sorted(term.pack() for term in before.residual) != sorted(t.pack() for t in after.residual):
        changed.append("residual")
    if before.reference_state != after.reference_state:
        changed.append("reference_state")
    for name, part in (("melting_line", "segments"), ("surface_tension", "terms")):
        if getattr(getattr(before, name), part, None) != getattr(getattr(after, name), part, None):
            changed.append(name)
    curves = dict(before.ancillaries or {})
    return changed + [n for n, c in curves.items() if c and c != getattr(after.ancillaries, n)]


def round_trip(fluid: td.Fluid, version: Literal[9, 10]) -> Trip:
    text = writer.write(fluid, version).text
    back = reader.read(text, "the export")
    # What other programs see.
    rows = "\n".join(line for line in text.splitlines() if not records.is_record(line))
    return Trip(
        changed_fields(fluid.definition, back),
        deviation(fluid, td.load(back)),
        deviation(fluid, td.load(reader.read(rows, "the export's rows"))),
        teqp_deviation(fluid, text) if version == 10 else 0.0,
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fluids", nargs="*", help="names or files; default: the whole library")
    names = parser.parse_args().fluids or td.list_fluids()
    warnings.simplefilter("ignore", td.RangeWarning)
    trips: dict[int, list[Trip]] = {10: [], 9: []}
    failures = 0
    for name in names:
        fluid = td.load(name)
        for version in (10, 9):
            try:
                trips[version].append(trip := round_trip(fluid, version))
            except td.FluidFileError as error:
                is_for_a_term = bool(re.search(r"(residual|ideal) term \d+", str(error)))
                failures += not is_for_a_term
                print(f"{'refused' if is_for_a_term else 'FAILED'}: {error}")
                continue
            if not trip.passed:
                failures += 1
                print(f"FAILED: {name}, version {version}: {trip}")
    for version, done in trips.items():
        worst = np.max([trip[1:] for trip in done] or [[0, 0, 0]], axis=0)
        print(
            f"version {version}: {sum(trip.passed for trip in done)} of {len(names)} pass; worst"
            f" deviation {worst[0]:.1e}, from the rows alone {worst[1]:.1e}"
            + (f", in teqp {worst[2]:.1e}" if version == 10 else "")
        )
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
