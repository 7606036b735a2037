"""A pure fluid's second derivatives along saturation and in two phases; its splined density."""

from typing import Any

from taudelta.errors import StateError
from taudelta.fluid import is_mixture
from taudelta.jets import Jet
from taudelta.state import State

_FIRST = ((0, 0), (1, 0))


def _sides(state: State) -> tuple[State, State]:
    if is_mixture(state.fluid) or state.fluid.pseudo_pure:
        raise StateError(f"this derivative is for pure fluids, and {state.fluid.name} is a blend")
    return state.liquid, state.vapor


def _along(side: State, name: str) -> Jet:
    """With its slope by the saturation pressure."""
    return Jet({(0, 0): getattr(side, name), (1, 0): side.saturation_derivative(name, "p")}, _FIRST)


def second_saturation_derivative(state: State, of: str, first: str, second: str) -> float:
    """d/d(second) of d(of)/d(first), for the saturated liquid or vapor."""
    liquid, vapor = _sides(state)
    if state.Q not in (0, 1):
        raise StateError(f"this derivative needs Q = 0 or Q = 1, not {state.Q:.6g}")
    gaps = [_along(vapor, name) - _along(liquid, name) for name in "vs"]
    clapeyron = gaps[0] * gaps[1].reciprocal()
    dT = clapeyron.value

    def curvature(name: str) -> float:
        by_p, by_T = ("p", "T"), ("T", "p")
        pp, pT, TT = (
            state.second_derivative(name, *a, *b)
            for a, b in ((by_p, by_p), (by_p, by_T), (by_T, by_T))
        )
        return pp + 2 * pT * dT + TT * dT**2 + state.derivative(name, *by_T) * clapeyron[1, 0]

    x, y, z = (state.saturation_derivative(name, "p") for name in (of, first, second))
    return (curvature(of) * y - x * curvature(first)) / (y * y * z)


def _basis(state: State, rho: str) -> tuple[str, float, float]:
    """The enthalpy that goes with a density, and the factors to both from per kilogram."""
    M = state.fluid.molar_mass if rho == "rho_molar" else 1.0
    return rho.replace("rho", "h"), 1 / M, M


def _line(state: State) -> tuple[Jet, Jet, Jet, Jet]:
    """The liquid's v and h, and how much more the vapor has."""
    liquid, vapor = _sides(state)
    v, h = _along(liquid, "v"), _along(liquid, "h")
    return v, h, _along(vapor, "v") - v, _along(vapor, "h") - h


def second_two_phase_derivative(state: State, *names: str) -> float:
    """d2 rho / (dh dp)."""
    h_name, rho_factor, h_factor = _basis(state, names[0])
    steps = {names[1:3], names[3:]}
    if names[0] not in ("rho", "rho_molar") or steps != {(h_name, "p"), ("p", h_name)}:
        raise StateError(
            "in two phases, the second derivative is that of the density by h and by p"
        )
    v, h, dv, dh = _line(state)
    slope = dv * dh.reciprocal()
    rho = (v + (state.h - h) * slope).reciprocal()
    return (-rho * rho * slope)[1, 0] * rho_factor / h_factor


def splined_density(state: State, of: str, wrt: str, constant: str, x_end: float) -> float:
    """The cubic in h that joins the liquid's density smoothly to that at Q = x_end (Quoilin et al.,
    2014): its value if all three names are the density, else its derivative by h or by p.
    """
    h_name, rho_factor, h_factor = _basis(state, of)
    if of not in ("rho", "rho_molar") or (wrt, constant) not in (
        (of, of),
        (h_name, "p"),
        ("p", h_name),
    ):
        raise StateError("the splined derivatives are those of the density by h or by p")
    v, h, dv, dh = _line(state)
    if not (0 < x_end <= 1 and state.Q <= x_end):
        raise StateError(f"the spline needs Q = {state.Q:.6g} <= x_end = {x_end:.6g} <= 1")
    liquid: Any = state.liquid
    bend = liquid.second_derivative("rho", "h", "p", "p", "h")
    bend += liquid.second_derivative("rho", "h", "p", "h", "p") * h[1, 0]
    start, start_slope = (
        v.reciprocal(),
        Jet({(0, 0): liquid.derivative("rho", "h", "p"), (1, 0): bend}, _FIRST),
    )
    end, per_span = (v + dv * x_end).reciprocal(), (dh * x_end).reciprocal()
    end_slope, chord = -end * end * dv * dh.reciprocal(), (end - start) * per_span
    cubic = (start_slope + end_slope - chord * 2) * per_span * per_span
    square = (chord * 3 - start_slope * 2 - end_slope) * per_span
    rise = state.h - h
    if wrt == h_name:
        return ((cubic * rise * 3 + square * 2) * rise + start_slope).value * rho_factor / h_factor
    return (((cubic * rise + square) * rise + start_slope) * rise + start)[
        int(wrt == "p"), 0
    ] * rho_factor
