"""Compute every kind of plot for every library fluid, and list those worth a look.

    python -m tools.validation.survey_plots [FLUID ...]

A plot is listed if it fails, is empty, or has a long straight step that is not a tie line.
"""

import sys
from collections.abc import Iterator

import numpy as np

import taudelta as td
from taudelta.analysis.plots.diagram import Axis, Layer, Scene
from taudelta.analysis.plots.kinds import CHARTS, KINDS

LONG_STEP = 0.3  # of the axes' size


def shares(values: np.ndarray, axis: Axis) -> np.ndarray:
    scaled = np.log if axis.scale == "log" else np.asarray
    low, high = scaled(axis.span)
    return np.atleast_1d((scaled(values) - low) / (high - low))


@np.errstate(all="ignore")
def faults(fluid: td.Fluid, kind: str) -> list[str]:
    return list(_faults(fluid, kind))


def _faults(fluid: td.Fluid, kind: str) -> Iterator[str]:
    diagram = KINDS[kind].make(fluid, Scene(kind, (Layer(fluid),)))
    visible = 0
    for line in diagram.lines:
        points = np.array([shares(line.x, diagram.x), shares(line.y, diagram.y)])
        inside = ((points >= 0) & (points <= 1)).all(axis=0)
        visible += inside.sum()
        steps = np.abs(np.diff(np.clip(points, 0, 1)))
        suspect = (np.hypot(*steps) > LONG_STEP) & inside[1:] & inside[:-1]
        if kind in CHARTS:
            suspect &= steps[1] > (0.1 if fluid.pseudo_pure else 1e-6)
        if suspect.any():
            yield f"a long step in {line.role} {line.label}".strip()
    if not visible:
        yield "nothing to see"


def main() -> None:
    names = sys.argv[1:] or td.list_fluids()
    listed = 0
    for name in names:
        for kind in KINDS:
            try:
                found = faults(td.load(name), kind)
            except td.TaudeltaError as error:
                found = [f"fails: {error}"]
            if found:
                listed += 1
                print(f"{name} {kind}: {'; '.join(found)}", flush=True)
    print(f"{listed} of {len(names) * len(KINDS)} plots listed")


if __name__ == "__main__":
    main()
