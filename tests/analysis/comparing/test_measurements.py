import numpy as np
import pytest

from paths import EXAMPLES
from taudelta.analysis.comparing.files import read_measurements
from taudelta.analysis.comparing.measurements import DataSet
from taudelta.errors import DataError

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture
def read(tmp_path):
    def read_text(text, encoding="utf-8"):
        path = tmp_path / "lab.csv"
        path.write_text(text, encoding=encoding)
        return read_measurements(path)

    return read_text


def values(sets):
    return {data.kind: pytest.approx(data.value.tolist()) for data in sets}


def test_the_example_files():
    (pvt,) = read_measurements(EXAMPLES / "mclinden-2010-pvt.csv", molar_mass=0.1)
    assert (pvt.name, pvt.kind, len(pvt), pvt.molar) == ("mclinden-2010-pvt", "rho", 136, True)
    assert (pvt.T[0], pvt.p[0], pvt.value[0]) == pytest.approx((383.004, 3654800, 3752.43))
    (saturation,) = read_measurements(EXAMPLES / "mclinden-2010-vapor-pressure.csv")
    assert (saturation.kind, len(saturation), saturation.line[-1]) == ("p_sat", 30, 31)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("T/K,p/bar\n300,2", {"p_sat": [2e5]}),
        ("T/K,vapor pressure [bar]\n300,2", {"p_sat": [2e5]}),
        ("T/K,p_bubble/bar,p_dew/bar\n300,3,2", {"p_liquid": [3e5], "p_vapor": [2e5]}),
        (
            "T/K,rho' [g/cm3],rho'' [g/L]\n300,1.2,\n310,,9",
            {"rho_liquid": [1200], "rho_vapor": [9]},
        ),
        ("T/K,rho/(g/L),phase\n300,900,liquid\n300,9,V", {"rho_liquid": [900], "rho_vapor": [9]}),
        ("T/K,p_sat/bar,rho_liq/(g/L)\n300,2,900", {"p_sat": [2e5], "rho_liquid": [900]}),
        ("T/K,p/bar,liquid density [g/L]\n300,50,900", {"rho": [900]}),
        ("T/K,p/bar,c/(m/s),cp/(J/g K)\n300,1,150,\n310,1,,2", {"w": [150], "cp": [2000]}),
        ("T/K,rho/(mol/L),cv/(J/mol K)\n300,9,80", {"cv": [80]}),
        ("T/K,cp0/(J/mol K),B/(cm3/mol)\n300,90,-400", {"cp0": [90], "B": [-4e-4]}),
    ],
)
def test_the_columns_tell_the_kind(read, text, expected):
    assert values(read(text)) == expected


def test_a_saturation_table_from_refprop(read):
    text = (
        "1: R134a: V/L sat. T=250 to 260 K\n\n"
        "\t\t\tLiquid\tVapor\tLiquid\tVapor\n"
        "\tTemperature\tPressure\tDensity\tDensity\tEnthalpy\tSound Speed\n"
        "\t(K)\t(MPa)\t(kg/m³)\t(kg/m³)\t(kJ/kg)\t(m/s)\n\n"
        "1\t250,00\t0,11561\t1367,9\t5,9546\t169,57\t145,98\n"
    )
    with pytest.warns(UserWarning, match="columns not used: 'Liquid Enthalpy"):
        sets = read(text, "cp1252")
    assert values(sets) == {
        "p_sat": [115610], "rho_liquid": [1367.9], "rho_vapor": [5.9546], "w_vapor": [145.98],
    }  # fmt: skip


def test_an_isobar_from_refprop(read):
    text = (
        "Temperature\tPressure\tDensity\tCp\tQuality\n(°C)\t(bar)\t(kg/m³)\t(kJ/kg-K)\t(kg/kg)\n"
        "-30\t1\t1388\t1.27\tSubcooled\n-26.4\t1\t1377\t1.28\t0\n-26.4\t1\t10\tUndefined\t0.5\n"
        "0\t1\t4.6\t0.82\tSuperheated\n"
    )
    assert values(read(text)) == {
        "p_sat": [1e5, 1e5], "rho": [1388, 4.6], "rho_liquid": [1377], "cp": [1270, 820],
        "cp_liquid": [1280],
    }  # fmt: skip


def test_a_row_of_units_may_repeat_the_headers(read):
    (data,) = read("T [K],p [bar],u [%]\n-,bar,%\n300,2,1\n")
    assert (data.value.tolist(), data.uncertainty.tolist()) == ([2e5], [2e3])


def test_ratios_are_not_properties(read):
    with pytest.warns(UserWarning, match="columns not used: 'T/Tc'"):
        assert values(read("T/K,T/Tc,gas pressure [bar],w [m/s],Cp/Cv\n300,0.8,1,150,1.1")) == {
            "w": [150]
        }


def test_a_merged_header_cell_covers_both_phases(read):
    sets = read("T/K,Density [kg/m3],\n,Liquid,Vapor\n300,900,9\n")
    assert values(sets) == {"rho_liquid": [900], "rho_vapor": [9]}


def test_a_source_column_parts_the_sets(read):
    sets = read("Source,T/K,p/bar\nRé,300,2\nB,310,3\nRE\u0301. ,320,4\n,330,5\n")
    assert [(data.name, data.line.tolist()) for data in sets] == [
        ("Ré", [2, 4]), ("B", [3]), ("lab", [5]),
    ]  # fmt: skip


def test_uncertainties_become_absolute_and_molar(read):
    text = (
        "T/K,p/bar,rho/(kg/m3),w/(m/s),U [%],u(rho) [g/cm3]\n300,1,800,500,0.2,0.001\n310,1,7,5,,"
    )
    rho, w = (data.to_molar(0.1) for data in read(text))
    np.testing.assert_allclose(rho.uncertainty, [10, np.nan])
    np.testing.assert_allclose(w.uncertainty, [1, np.nan])
    np.testing.assert_allclose(w.rho_molar, [8000, 70])


def test_rows_that_give_no_point_are_named(read):
    text = "T/K,p/bar,rho/(g/L)\n300,1,4\n310,,4\n320,1,n/a\n#330,1,4\nMeasured in May\nTotal,3,8"
    with pytest.warns(UserWarning, match="no point from line 3, 4, 5, 6, 7 "):
        assert values(read(text)) == {"rho": [4]}


def test_a_column_that_gives_no_point_is_named(read):
    with pytest.warns(UserWarning, match="columns not used: 'w/"):
        assert values(read("T/K,p_sat/bar,w/(m/s)\n300,1,400\n")) == {"p_sat": [1e5]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("T,p [bar]\n300,1", "column 'T' has no unit"),
        ("T/K,p\n300,1", "column 'p' has no unit"),
        ("T/K,p/bar,Density\n300,1,4", "column 'Density' has no unit"),
        ("T/K,p/bar,uncertainty\n300,1,4", "column 'uncertainty' has no unit"),
        ("T/K,p [kg/cm2],rho_liq [g/L]\n300,1,900", "not a unit of pressure"),
        ("T/K,p/barg\n300,1", "gauge"),
        ("T/K,p/bar,rho [kg]\n300,1,4", "not a unit of density"),
        ("T/K,p/bar,densty [kg/m3]\n300,1,4", "'densty .* name it p_sat"),
        ("T/K,rho [kg/m3]\n300,4", "rho_liquid or rho_vapor"),
        ("T/K,t/degC,p/bar\n300,27,1", "both give the temperature"),
        ("p/bar,rho [kg/m3]\n1,4", "temperature"),
        ("T/K,p/bar\n300,1\n310,ca. 2", "line 3: 'ca. 2' in column 'p/bar' is not a number"),
        ("T/K,p/bar,u [%]\n300,1,0", "line 2: the uncertainty"),
        ("T/K,p/bar\n", "no rows"),
    ],
)
def test_what_could_be_mistaken_is_an_error(read, text, message):
    with pytest.raises(DataError, match=message):
        read(text)


def test_a_data_set_from_arrays():
    data = DataSet("lab", "cp", [300, 310], [900, 910], p=1e5)
    assert data[1:].to_molar(0.1).value.tolist() == pytest.approx([91])
    with pytest.raises(DataError, match="needs the pressures"):
        DataSet("lab", "rho", [300], [900])
    with pytest.raises(DataError, match="T must be"):
        DataSet("lab", "cp0", [300, 310, 320], [900, 910])
    with pytest.raises(DataError, match="unknown kind"):
        DataSet("lab", "h", [300], [900])
