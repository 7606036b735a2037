import os
import subprocess
import sys

import numpy as np
import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from paths import ROOT
from taudelta.errors import DataError
from taudelta.units import parse_assignment, parse_assignments, parse_quantity, parse_unit, symbols


@pytest.mark.parametrize(
    ("text", "name", "value"),
    [
        ("T=300", "T", 300),
        *[(f"T=25{unit}", "T", 298.15) for unit in ("degC", " °C", "C", "℃", " deg C", "ºC", "c")],
        ("t = 77F", "T", 298.15),
        ("T=−40°F", "T", 233.15),
        ("T=540R", "T", 300),
        *[(f"P=1{unit}", "p", 1e5) for unit in ("bar", "bara", " bar(a)", " BAR abs")],
        *[(f"p=2{unit}", "p", 2e6) for unit in ("MPa", "mpa", "MPA", "Mpa", "N/mm^2")],
        ("p=1e3mbar", "p", 1e5),
        ("p=100psia", "p", 689475.7293168),
        ("p=1 kgf/cm2", "p", 98066.5),
        ("p=10 dyn/cm²", "p", 1),
        ("h=400kJ/kg", "h", 4e5),
        ("h=1Btu/lbm", "h", 2326),
        ("h=1kcal_it/kg", "h", 4186.8),
        ("enthalpy=2kJ/mol", "h_molar", 2000),
        *[
            (f"s=1.5{unit}", "s", 1500)
            for unit in ("kJ/kg-K", "kJ/(kg·K)", "kJ/kgK", "kJ/kg/K", "kJ kg^-1 K^-1", "kJ/kg°C")
        ],
        ("s=1Btu/lbm-°R", "s", 4186.8),
        ("s=1Btu/lbmF", "s", 4186.8),
        ("rho=10mol/L", "rho_molar", 1e4),
        *[(f"D=2{unit}", "rho", 2) for unit in ("kg/m3", "kg/m^3", " kg·m⁻³", "kg m-3", "KG/M**3")],
        ("rho_molar=5", "rho_molar", 5),
        ("Q=50%", "Q", 0.5),
        ("x=0.5kg/kg", "Q", 0.5),
    ],
)
def test_assignments_become_si(text, name, value):
    assert parse_assignment(text)[:2] == (name, pytest.approx(value, rel=1e-12))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        *[(f"p=2{unit}", "gauge") for unit in ("barg", "psig", " bar(g)", "kPa g", "BARG")],
        ("p=2mPa", "milli or mega"),
        ("h=2kcal/kg", "two calories"),
        ("p=1,5bar", "decimal point"),
        ("p=1 000 Pa", "thousands"),
        ("p=3K", "not a unit of pressure"),
        ("rho_molar=3kg/m3", "not a unit of molar density"),
        ("p=3blah", "unknown unit 'blah'"),
        ("Q=3deg", "unknown unit"),
        ("T=nan", "expected a number"),
        ("p=1e308bar", "too large"),
        ("T", "NAME=VALUE"),
        ("presure=1", "did you mean p"),
        ("p=9**9**9**9", "cannot read"),
        ("p=1Pa**99999999999", "cannot read"),
        ("p=1" + "(" * 10_000, "too long"),
    ],
)
def test_traps_are_refused(text, message):
    with pytest.raises(DataError, match=message):
        parse_assignment(text)


def test_a_property_given_twice_is_refused():
    with pytest.raises(DataError, match="T is given twice"):
        parse_assignments(["T=300", "t=25C"])


def test_celsius_lands_on_the_kelvin_value_as_printed():
    assert parse_assignment("T=0.01degC")[:2] == ("T", 273.16)
    assert parse_unit("°C").to_si(np.array([0.01, -103.3])).tolist() == [273.16, 169.85]


def test_conversion_from_si():
    assert parse_unit("degF").from_si(373.15) == pytest.approx(212)


def test_a_quantity_that_is_no_property():
    assert parse_quantity("114 g/mol", "kg/mol") == pytest.approx(0.114)
    with pytest.raises(DataError, match="kg/mol"):
        parse_quantity("114 g", "kg/mol")


def test_listed_symbols_have_pints_sizes():
    registry = pint.UnitRegistry()
    spelt = {"Btu": "Btu_it", "lbmol": "lb*mol/g", "Torr": "torr"}
    for sizes in symbols._SIZES.values():
        for spellings in sizes:
            first = spellings.split()[0]
            for number in (0.0, 7.0):
                expected = registry.Quantity(number, spelt.get(first, first)).to_base_units()
                for symbol in spellings.split():
                    assert parse_unit(symbol).to_si(number) == pytest.approx(expected.m, rel=1e-12)


@given(st.text("kJgmPaKCbar°%/()*^-·. 0123e_²⁻µ", max_size=12) | st.text(max_size=6))
def test_any_unit_gives_a_finite_value_or_a_data_error(unit):
    try:
        value = parse_assignment(f"p=1{unit}").value
    except DataError:
        return
    assert np.isfinite(value)


def test_usual_units_do_not_import_pint():
    code = (
        "import sys; from taudelta.units import parse_assignments;"
        "parse_assignments(['T=25degC', 'p=1bar', 's=1kJ/(kg K)']); print('pint' in sys.modules)"
    )
    environment = {**os.environ, "PYTHONPATH": str(ROOT / "src")}
    output = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    assert output.strip() == "False"
