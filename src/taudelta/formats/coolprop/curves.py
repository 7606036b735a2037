"""CoolProp's `ANCILLARIES`, to and from ancillaries, melting line and surface tension."""

from typing import Any

from taudelta.definition.curves import (
    Ancillaries,
    Ancillary,
    MeltingLine,
    MeltingSegment,
    SurfaceTension,
)
from taudelta.formats.coolprop.node import Node

ANCILLARY_KEYS = {
    "p": "pS",
    "p_bubble": "pL",
    "p_dew": "pV",
    "rho_liquid": "rhoL",
    "rho_vapor": "rhoV",
}
_MELTING_FORMS = {
    "Simon": "simon",
    "polynomial_in_Tr": "polynomial_tr",
    "polynomial_in_Theta": "polynomial_theta",
}


def read_ancillaries(curves: Node, pseudo_pure: bool) -> Ancillaries | None:
    """The saturation pressures and densities. A blend must have both its pressures."""
    keys = dict(ANCILLARY_KEYS)
    if pseudo_pure and curves.get("pS") and not (curves.get("pL") or curves.get("pV")):
        keys = {"p_bubble": "pS", "p_dew": "pS", "rho_liquid": "rhoL", "rho_vapor": "rhoV"}
    found = {
        name: _read_ancillary(curves[key])
        for name, key in keys.items()
        if curves.get(key) or (pseudo_pure and name in ("p_bubble", "p_dew"))
    }
    return curves.build(Ancillaries, **found) if found else None


def _read_ancillary(block: Node) -> Ancillary:
    if block["type"].text() == "rhoLnoexp":
        form = "linear"
    else:
        form = "exponential_tau" if block["using_tau_r"].flag() else "exponential"
    return block.build(
        Ancillary,
        form=form,
        T_reducing=block["T_r"].positive(),
        reducing_value=block["reducing_value"].positive(),
        terms=[{"n": n, "t": t} for n, t in block.rows("n", "t")],
    )


def read_surface_tension(block: Node) -> SurfaceTension:
    return block.build(
        SurfaceTension,
        T_critical=block["Tc"].positive(),
        terms=[{"n": a, "t": n} for a, n in block.rows("a", "n")],
        source=block.label("BibTeX"),
    )


def read_melting_line(block: Node) -> MeltingLine:
    form = block["type"].choose(_MELTING_FORMS, "melting-line type")
    segments = [_read_segment(part, form) for part in block["parts"].items()]
    return block.build(MeltingLine, segments=segments, source=block.label("BibTeX"))


def _read_segment(part: Node, form: str) -> MeltingSegment:
    rows = [(part["a"].number(), part["c"].number())] if form == "simon" else part.rows("a", "t")
    return part.build(
        MeltingSegment,
        form=form,
        T_from=part["T_min"].positive(),
        T_to=part["T_max"].positive(),
        T_0=part["T_0"].positive(),
        p_0=part["p_0"].number(),
        terms=[{"n": n, "t": t} for n, t in rows],
    )


def write_ancillary(key: str, curve: Ancillary, T_min: float) -> dict[str, Any]:
    exponential_type = {"pS": "pL", "rhoL": "rhoV"}.get(key, key)
    return {
        "type": "rhoLnoexp" if curve.form == "linear" else exponential_type,
        "using_tau_r": curve.form == "exponential_tau",
        "T_r": curve.T_reducing,
        "reducing_value": curve.reducing_value,
        "Tmin": T_min,
        "Tmax": curve.T_reducing,
        "n": [term.n for term in curve.terms],
        "t": [term.t for term in curve.terms],
    }


def write_surface_tension(curve: SurfaceTension) -> dict[str, Any]:
    return {
        "BibTeX": curve.source or "",
        "Tc": curve.T_critical,
        "a": [term.n for term in curve.terms],
        "n": [term.t for term in curve.terms],
    }


def write_melting_line(line: MeltingLine) -> dict[str, Any] | None:
    """The block, in one of CoolProp's forms that holds every segment; None if there is none."""
    own_form_first = sorted(_MELTING_FORMS.items(), key=lambda f: f[1] != line.segments[0].form)
    for name, form in own_form_first:
        parts = [_write_segment(segment, form) for segment in line.segments]
        if all(parts):
            return {"type": name, "BibTeX": line.source or "", "T_m": -1, "parts": parts}
    return None


def _write_segment(segment: MeltingSegment, form: str) -> dict[str, Any] | None:
    p_0, rows = segment.p_0, [(term.n, term.t) for term in segment.terms]
    if segment.form != form:
        p_0, rows = _restated(segment, form)
    if not rows or (form == "simon" and len(rows) > 1):
        return None
    part = {"T_min": segment.T_from, "T_max": segment.T_to, "T_0": segment.T_0, "p_0": p_0}
    if form == "simon":
        return part | {"a": rows[0][0], "c": rows[0][1]}
    return part | {"a": [n for n, _ in rows], "t": [t for _, t in rows]}


def _restated(segment: MeltingSegment, form: str) -> tuple[float, list[tuple[float, float]]]:
    """p_0 and the rows of the same curve in another form; no rows if it has no such form."""
    offset, scale, exponential, terms = segment.series()
    base = "x-1" if form == "polynomial_theta" else "x"
    varying = [term for term in terms if term.t != 0]
    if exponential or any(term.base != base for term in varying):
        return 0.0, []
    p_0 = offset + scale * sum(term.n for term in terms if term.t == 0 or base == "x")
    divisor = 1.0 if form == "simon" else p_0
    return p_0, [(scale * term.n / divisor, term.t) for term in varying if divisor]
