"""Headers in every documented spelling give the clean file's states, or an error."""

import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from taudelta.errors import DataError
from taudelta.tables.headers import parse_header
from taudelta.tables.inputs import choose_points
from taudelta.units import Ambient

PSI, AMBIENT = 6894.757293168361, 1e5
# Each unit with the SI value of 2 in it.
T_UNITS = {
    "K": 2, "degC": 275.15, "°C": 275.15, "C": 275.15, "deg C": 275.15, "R": 10 / 9,
    **dict.fromkeys(("F", "°F", "degF", "f"), 461.67 / 1.8),
}  # fmt: skip
ABSOLUTE = {"Pa": 2, "kPa": 2e3, "MPa": 2e6, "bar": 2e5, "psi": 2 * PSI, "KPA": 2e3}
STATED = {
    "bara": 2e5, "bar(a)": 2e5, "psia": 2 * PSI, "barg": 2e5 + AMBIENT, "bar g": 2e5 + AMBIENT,
    "kPa(g)": 2e3 + AMBIENT, "psig": 2 * PSI + AMBIENT,
}  # fmt: skip
FORMS = ("{} [{}]", "{} ({})", "{}/{}", "{} in {}", "{}_{}", "{} {}", "{}, {}", "{}[{}]")
TAGS = ("", "suction", "Discharge", "inlet", "2", "liquid", "evap out", "A")


@st.composite
def headers(draw, names, words, unit):
    parts = draw(st.permutations([draw(st.sampled_from(names)), *filter(None, words)]))
    label = draw(st.sampled_from([" ", "_", "-"])).join(parts)
    return draw(st.sampled_from(FORMS)).format(label, unit)


@st.composite
def pairs(draw):
    tag, zero = draw(st.sampled_from(TAGS)), draw(st.sampled_from(["", "gauge", "abs", "rel", "g"]))
    T_unit, p_unit = draw(st.sampled_from([*T_UNITS])), draw(st.sampled_from([*ABSOLUTE, *STATED]))
    filler = draw(st.sampled_from(["", "exp", "measured"]))
    T = draw(headers(("T", "t", "Temp", "TEMPERATURE"), (tag, filler), T_unit))
    p = draw(headers(("p", "P", "Pressure", "press"), (tag, zero), p_unit))
    pressure = STATED.get(p_unit) or ABSOLUTE[p_unit] + AMBIENT * (zero in ("gauge", "rel"))
    is_gauge = p_unit in STATED and "g" in p_unit
    has_conflict = p_unit in STATED and zero in (("abs",) if is_gauge else ("gauge", "rel"))
    is_unclear = has_conflict or (zero == "g" and p_unit in ABSOLUTE)
    return T, p, None if is_unclear else {"T": T_UNITS[T_unit], "p": pressure}


def read(T, p, asked):
    columns = [parse_header(text, index) for index, text in enumerate((T, p))]
    with warnings.catch_warnings(action="error"):
        (point,) = choose_points(columns, asked, Ambient(AMBIENT))
    return {item.name: item.unit.to_si(2.0) for item in point.inputs}


def test_a_header_gives_the_right_number_or_an_error():
    counts = {"read": 0, "refused": 0}

    @settings(max_examples=600)
    @given(pairs(), st.booleans())
    def attempt(pair, by_name):
        T, p, expected = pair
        try:
            found = read(T, p, [f"T={T},p={p}"] if by_name else [])
        except DataError:
            counts["refused"] += expected is not None
            return
        counts["read"] += 1
        assert expected is not None and found == pytest.approx(expected, rel=1e-12)

    attempt()
    assert counts["read"] > 3 * counts["refused"]


@pytest.mark.parametrize("words", ["delta", "crit", "setpoint", "ambient", "water"])
def test_some_words_make_no_measuring_point(words):
    with pytest.raises(DataError, match="needs two"):
        read(f"T {words} [K]", f"p {words} [bar]", [])
