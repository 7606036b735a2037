"""The engine against the papers' own tables, and a 30-digit evaluation of their equations."""

import json
from decimal import Decimal

import pytest

import taudelta as td
from paths import DATA

pytestmark = pytest.mark.filterwarnings("ignore::taudelta.RangeWarning")

PRINTED = json.loads((DATA / "printed-values.json").read_text())
COMPUTED = json.loads((DATA / "computed-values.json").read_text())
FIXED_POINTS = {
    "R1233zd(E)@akasaka-2022": {
        "Tc": "438.86000", "rhoc": "3704.0000", "pc": "3582752.89", "Tb": "291.28045",
        "p_triple": "8.62797", "acentric": "0.3037",
        "h0": "52752.273510", "s0": "260.14966456",
    },
    "R1224yd(Z)@akasaka-2023": {
        "Tc": "428.68998", "rhoc": "3631.959", "Tb": "288.00383", "acentric": "0.3247",
    },
    "R1130(E)@huber-2025": {
        "Tc": "515.69000", "rhoc": "4540.000", "pc": "5255464", "Tb": "320.36715",
    },
    "R1233zd(E)@budiarto-2022": {"Tc": "439.5973", "rhoc": "3680.01", "Tb": "291.0169"},
}  # fmt: skip


def as_printed(text):
    return pytest.approx(float(text), rel=0, abs=0.5 * 10.0 ** Decimal(text).as_tuple().exponent)


@pytest.mark.parametrize("row", PRINTED)
def test_printed_values_match_to_their_last_digit(row):
    state = td.load(row["fluid"]).state(
        T=float(row["T [K]"]), rho_molar=1e3 * float(row["rho_molar [mol/L]"])
    )
    for header, text in row.items():
        name, _, unit = header.partition(" ")
        if unit:
            scale = {"[MPa]": 1e6, "[mol/L]": 1e3}.get(unit, 1)
            assert getattr(state, name) / scale == as_printed(text), name


@pytest.mark.parametrize("row", COMPUTED)
def test_computed_values(row):
    state = td.load(row["fluid"]).state(**row["inputs"])
    assert state.to_dict(row["expected"]) == pytest.approx(row["expected"], rel=1e-9)


@pytest.mark.parametrize("name", FIXED_POINTS)
def test_fixed_points(name):
    fluid = td.load(name)
    ideal = fluid.state(T=273.15, rho_molar=1e3 / (fluid.gas_constant * 273.15)).ideal_gas
    found = {
        "Tc": fluid.critical.T,
        "rhoc": fluid.critical.rho_molar,
        "pc": fluid.critical.p,
        "Tb": fluid.normal_boiling_point.T,
        "p_triple": fluid.state(T=fluid.limits.T_min, Q=0).p,
        "acentric": fluid.acentric_factor,
        "h0": ideal.h_molar,
        "s0": ideal.s_molar,
    }
    for key, text in FIXED_POINTS[name].items():
        assert found[key] == as_printed(text), key
