import pytest

from taudelta.tables.headers import parse_header


@pytest.mark.parametrize(
    ("header", "name", "one_in_si"),
    [
        *[
            (text, "T", 1)
            for text in ("T/K", "T_K", "t (k)", "T in K", "T, K", "T_exp / K", "# T [K]")
        ],
        *[
            (text, "T", 274.15)
            for text in ("T [degC]", "t/°C", "TEMP (°C)", "T°C", "T_degC", "T（℃）")
        ],
        *[
            (text, "p", 1e6)
            for text in ("p (MPa)", "P [MPA]", "p_mpa", "Pressure\n(MPa)", "p/(MPa)")
        ],
        ("p (bar(a))", "p", 1e5),
        ("p, abs [bar]", "p", 1e5),
        *[
            (t, "rho", 1)
            for t in ("rho/kg/m3", "ρ/(kg·m⁻³)", "rho_kg_m3", "DENSITY [KG/M^3]", "ρ/kg m-3")
        ],
        ("Density (mol/L)", "rho_molar", 1e3),
        ("Cp (kJ/kg-K)", "cp", 1e3),
        ("c_p/(J/(mol K))", "cp_molar", 1),
        ("c_v [J/g*K]", "cv", 1e3),
        ("cp° [J/(mol K)]", "cp0_molar", 1),
        ("Sound Speed (ft/s)", "w", 0.3048),
        ("Int. Energy (kJ/kg)", "u", 1e3),
        ("u [kJ/kg]", "u", 1e3),
        ("U", "u", 1),
        ("B (cm³/mol)", "B_molar", 1e-6),
        ("Quality (kg/kg)", "Q", 1),
        ("x [-]", "Q", 1),
    ],
)
def test_property_and_unit(header, name, one_in_si):
    column = parse_header(header)
    found, unit = column.resolve()
    assert (found, unit.to_si(1.0)) == (name, pytest.approx(one_in_si))
    assert not column.is_uncertainty
    assert column.phase is None


@pytest.mark.parametrize(
    ("header", "meaning"),
    [
        ("p_sat [MPa]", ("p", None, True)),
        ("PS/kPa", ("p", None, True)),
        ("Vapour pressure (bar)", ("p", "vapor", True)),
        ("Liquid Density (kg/m³)", ("rho", "liquid", False)),
        ("Density (v, mol/l)", ("rho", "vapor", False)),
        ("rhoL [kg/m3]", ("rho", "liquid", False)),
        ("ρ′ [kg/m3]", ("rho", "liquid", True)),
        ("ρ″ [kg/m3]", ("rho", "vapor", True)),
        ("rho_sat_vap_kg_m3", ("rho", "vapor", True)),
        ("Vapor Sound Speed (m/s)", ("w", "vapor", False)),
        ("Liquid Phase Cv (kJ/kg-K)", ("cv", "liquid", False)),
    ],
)
def test_phase_and_saturation(header, meaning):
    column = parse_header(header)
    assert (column.name, column.phase, column.saturated) == meaning
    assert column.has_its_unit


@pytest.mark.parametrize(
    ("header", "subject", "unit"),
    [
        ("uncertainty [%]", None, "%"),
        ("U [%]", None, "%"),
        ("u(rho) [kg/m3]", "rho", "kg/m3"),
        ("U(p)/kPa", "p", "kPa"),
        ("u(T)", "T", None),
        ("u_w (m/s)", "w", "m/s"),
        ("Uncertainty of density (%)", "rho", "%"),
        ("p_sat uncertainty [kPa]", "p", "kPa"),
    ],
)
def test_uncertainties(header, subject, unit):
    column = parse_header(header)
    assert (column.is_uncertainty, column.name, column.unit_text) == (True, subject, unit)


@pytest.mark.parametrize(
    "header",
    [
        "filling",
        "T_ambient [K]",
        "dp [bar]",
        "delta p [Pa]",
        "p/p0",
        "T68 [K]",
        "",
        "-B [L/mol]",
        "p_g [bar]",
    ],
)
def test_other_columns_are_not_taken_for_properties(header):
    column = parse_header(header)
    assert not column.has_its_unit
    assert not column.is_uncertainty
