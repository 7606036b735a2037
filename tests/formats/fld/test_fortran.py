import pytest
from hypothesis import given
from hypothesis import strategies as st

from taudelta.formats.fld import fortran


@pytest.mark.parametrize(
    ("line", "values"),
    [
        ("0.88d-01 0.37D+01 1.0e-9 2Q1", [0.088, 3.7, 1e-9, 20]),
        (".5 2. -.25 +3", [0.5, 2, -0.25, 3]),
        ("1.068-9 2+3", [1.068e-9, 2000]),
        ("1.5, 2.5,3.5", [1.5, 2.5, 3.5]),
        ("7 3*0", [7, 0, 0, 0]),
        ("1 2!3", [1, 2]),
        ("1 2;c10", [1, 2]),
        ("1 nan 2", [1]),
        ("inf", []),
        ("1_000", []),
    ],
)
def test_spellings(line, values):
    assert [fortran.parse(word) for word in fortran.leading_numbers(line)[0]] == values


def test_a_change_of_unit_does_not_round():
    assert 4.001 * 1000 != 4001
    assert fortran.parse("4.001", fortran.KILO) == 4001
    assert fortran.show(0.1484867, fortran.MILLI) == "148.4867"


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from([-3, 0, 3]))
def test_every_double_survives(value, unit):
    (word,), rest = fortran.leading_numbers(fortran.show(value, unit))
    assert (fortran.parse(word, unit), rest) == (value, "")
    assert "." in word
