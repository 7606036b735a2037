"""Mending the melting lines that CoolProp's files have wrong."""

from taudelta.definition import FluidDefinition
from taudelta.definition.curves import MeltingLine
from taudelta.fluid import Fluid, quiet_state

_HYDROGEN = {
    "segments": [
        {
            "form": "polynomial_theta", "T_from": 13.957, "T_to": 400.0, "T_0": 13.957,
            "p_0": 7357.8, "terms": [{"n": 5626.3, "t": 1.0}, {"n": 2717.2, "t": 1.83}],
        }
    ],
    "source": "NIST, preliminary equation for normal hydrogen (2007), in REFPROP's HYDROGEN.FLD",
}  # fmt: skip
REPLACED = {"Hydrogen": _HYDROGEN, "OrthoHydrogen": _HYDROGEN}
_MOVED = "; moved by {:+.3g} MPa, to start at the triple point"


def mended_line(fluid: FluidDefinition) -> MeltingLine | None:
    """A Simon equation fitted at high pressures may miss the triple point; it is moved onto it."""
    line, triple = fluid.melting_line, fluid.triple
    if fluid.name in REPLACED:
        return MeltingLine.model_validate(REPLACED[fluid.name])
    if line is None or triple is None or fluid.name == "Helium":  # It has no triple point.
        return line
    (first, *others), subject = line.segments, Fluid(fluid, extrapolate=True)
    p_triple = quiet_state(subject, T=triple.T, Q=0).p
    if abs(subject.melting_temperature(max(1e5, 1.001 * p_triple)) - triple.T) <= 0.3:
        return line
    assert first.form == "simon" and not others, f"{fluid.id} needs another melting line"
    shift = p_triple - float(first(triple.T))
    moved = first.model_copy(update={"T_from": triple.T, "p_0": round(first.p_0 + shift, 1)})
    return MeltingLine(segments=(moved,), source=f"{line.source}{_MOVED.format(shift / 1e6)}")
