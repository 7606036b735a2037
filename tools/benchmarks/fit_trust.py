"""How far fits to the 166 example measurements lie from an equation that rests on more data."""

import warnings

import numpy as np

import taudelta as td
from tools.benchmarks.fit_common import fit_measurements, print_header, print_row
from tools.benchmarks.fit_measurements import STARTS

REFERENCE = td.load("R1234ze(E)@thol-2016")
INSIDE = {"T": np.linspace(240, 350, 12), "p": 5e6}
CASES = {
    "Vapor pressure, 261 K to 380 K (measured)": ("p", {"T": np.linspace(261, 380, 12), "Q": 0}),
    "Liquid density at 5 MPa, 240 K to 350 K (measured)": ("rho", INSIDE),
    "Speed of sound there": ("w", INSIDE),
    "cp there": ("cp", INSIDE),
    "Vapor pressure at 200 K": ("p", {"T": 200, "Q": 0}),
    "cp at 5 MPa and 200 K": ("cp", {"T": 200, "p": 5e6}),
}

if __name__ == "__main__":
    warnings.simplefilter("ignore", td.RangeWarning)
    fluids = [td.load(fit_measurements(start)[0].fluid, extrapolate=True) for start in STARTS]
    print_header("Property", "Difference, %")
    for label, (name, inputs) in CASES.items():
        values = np.array([getattr(fluid.state(**inputs), name) for fluid in fluids])
        difference = abs(values / getattr(REFERENCE.state(**inputs), name) - 1).max()
        print_row(label, f"{100 * difference:.2g}")
