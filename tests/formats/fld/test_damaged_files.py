"""A faulty file gives its line and what was expected there."""

import contextlib
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import taudelta as td
from taudelta.formats.fld.reader import read

ROW = "-2.3707196      1.25   1.  0."


@pytest.mark.parametrize(
    ("stem", "old", "new", "at", "message"),
    [
        ("version10", "12 4  0", "11 4  0", "-0.015538724", "expected no more rows.*line 52"),
        ("version10", "12 4  0", "13 4  0", "t      d", "expected term 13 of 13.*line 52"),
        ("version9", "8. 5  4", "8 5  5", "-0.0015", "ends here; expected Gaussian term 5 of 5"),
        ("version9", "8. 5  4", "7 5  5", "-0.09", "Gaussian term 1 of 5, a row of 12 numbers"),
        ("version9", "8. 5  4", "9 5  3", " 0.002  ", "term 9 of 9, a row of 5 numbers"),
        ("version9", "8. 5  4", "8 4  4", "-0.32", "term 7 of 8, a row of 4 numbers"),
        ("version9", "8. 5  4", "8.5 5  4", "8.5 5", "whole numbers"),
        ("version9", "8. 5  4", "8 6  4", "8 6", "expected 4 or 5 numbers"),
        ("version9", "8. 5  4", "1001 5 4", "1001", "the limit is 1,000"),
        ("version9", "8. 5  4", "999 5 4", "999", "1003 terms; expected 1 to 1,000"),
        ("version9", "12  2*0", "12 0 0 3", "12 0 0 3", "count number 7 is 3"),
        ("version9", "2  1.7  -1.   -1.   0.", "2 1.7 -1 -1 0.5", "-0.003", "not supported"),
        ("version9", "-0.0015      0.", "-0.0015 1.", "-0.0015", "Gao term belongs"),
        ("version9", "3 2 1 1", "3 2 1 0", " 800.0", "expected no more rows"),
        ("version9", "3 2 1 1", "3 3 0 1", " 150.0    -2", "Planck-Einstein term 3 of 3"),
        ("version9", "7.5  -1.", "7.5  1.", "7.5  1.", "c -2 theta -1 -2"),
        ("version9", "300.0  1.0  25000.5  160.25", "!", "8.0   ", "T, p, h and s"),
        ("version6", "  -1.98696761", "", " 1.75102808", "expected coefficient 32 of 32"),
        ("version6", "-1.98696761", "1 2", " 1.75102808", "32 MBWR coefficients, but found 33"),
        ("version10", ROW, "-2.37O7196 1.25 1. 0.", "-2.37O", "expected term 2 of 12"),
        ("version10", ROW, "-2.3707196 l.25 1. 0.", "l.25", "'l.25' is not a number"),
        ("version10", ROW, "-2.370 7196 1.25 1. 0.", "-2.370 ", "a row of 4 numbers"),
        ("version10", ROW, "-2,3707196 1,25 1 0", "-2,37", "write a decimal point"),
        ("version10", ROW, "1e999 1.25 1. 0.", "1e999", "too large"),
        ("version10", ROW, "-2.37 1.25 -1. 0.", "-2.37 ", "d: must be greater than or equal to 0"),
        ("version10", "100000.0", "100 000.0", "100 000", "expected the upper pressure limit"),
        ("version10", "8.31451 ", "-8.31451", "-8.31451", "gas constant must be above zero"),
        ("version10", "18.1     ", "!", "Pointer to Cp0", "expected the maximum density"),
        ("version10", "CPP    !Ideal", "CP7", "Pointer to Cp0", "'CPP' is missing; expected an"),
        ("version10", "CPP      ", "CJ1", "CJ1", "'CJ1' is not supported"),
        ("version10", "#EOS   !", "@EOS", "@END\n", "without an #EOS block.*FEQ.*FE1"),
        ("version10", "@EOS    !", "#EOS !2nd", "!2nd", "a second #EOS block"),
        ("version10", "3 0 0 0 0 0  ", "2 0 0 0 0 0", "-2.6 ", "#PS block.*expected no more rows"),
        ("version10", "PS6  ", "! ", "0.                 !\n10000.             !\n0.                 !\n0.                 !\n386.41  4519", "model's code"),  # noqa: E501
        ("version10", "IIR", "XYZ", "XYZ", "expected the reference state"),
        ("version6", "@END", "", "-2.317613d-7", "cut off; expected a last line @END"),
        ("blend", "#PS ", "@PS ", "@END", "dew pressure.*expected a #PS block"),
    ],
)  # fmt: skip
def test_a_fault_is_placed_and_explained(edited, stem, old, new, at, message):
    text = edited(stem, old, new)
    line = text[: text.index(at)].count("\n") + 1
    with pytest.raises(td.FluidFileError, match=f"^f.fld, line {line}: .*{message}"):
        read(text, "f.fld")


def test_a_ppf_file_needs_a_bubble_curve(edited):
    with pytest.raises(td.FluidFileError, match="expected a #PL block"):
        read(edited("blend", "#PL", "@PL"), "blend.PPF")


def test_other_text_is_no_fluid_file():
    with pytest.raises(td.FluidFileError, match="not a fluid file"):
        read("T,p\n300,1e5\n", "states.csv")


@pytest.mark.parametrize(
    ("padding", "message"),
    [("\n" * 200_000, "100,000 lines"), ("x" * 20_000, "10,000 characters")],
    ids=["lines", "characters"],
)
def test_size_limits(texts, padding, message):
    with pytest.raises(td.FluidFileError, match=message):
        read(texts["version6"] + padding, "f")


def test_every_truncation_is_refused(texts):
    text = texts["version9"]
    for length in range(0, text.index("@END"), 7):
        with pytest.raises(td.FluidFileError):
            read(text[:length], "f")


def test_no_row_can_be_lost_or_doubled_unnoticed(texts):
    lines = texts["version9"].splitlines()
    first = next(i for i, line in enumerate(lines) if line.startswith("150.0d0"))
    last = next(i for i, line in enumerate(lines) if line.startswith("#AUX"))
    for index in range(first, last):
        for copies in (0, 2) if lines[index][:1] not in ("", "!") else ():
            with pytest.raises(td.FluidFileError):
                read("\n".join(lines[:index] + copies * [lines[index]] + lines[index + 1 :]), "f")


WORDS = ["", "0", "-1", "1e308", "1e-320", "-1e308", "400", "NaN", "9" * 30, "2.5", "!", "?", ","]
WORDS += ["#EOS", "\n#AUX", "\n@END", "\n#PL\n", "\n", "BWR", "PH0", "PX1", "OT0", "NA", "99*1"]
WORDS += ['\n!taudelta ideal {"type": "tau_power", "n": 1, "t": 1e9}\n', "\n!taudelta melting ["]


@settings(max_examples=500)
@given(st.data())
def test_damage_ends_in_a_fluid_or_a_file_error(texts, data):
    pieces = re.split(r"(\s+)", texts[data.draw(st.sampled_from(sorted(texts)))])
    random = data.draw(st.randoms(use_true_random=False))
    for _ in range(data.draw(st.integers(1, 4))):
        start = random.randrange(len(pieces))
        stop = start + data.draw(st.sampled_from([0, 1, 1, 1, 5, 60]))
        pieces[start:stop] = [data.draw(st.sampled_from(WORDS) | st.text(max_size=4))]
    with contextlib.suppress(td.FluidFileError):
        assert td.load(read("".join(pieces), "f")).molar_mass > 0
