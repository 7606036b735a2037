"""ThermoML files: the archive's own, and made-up ones with what those lack."""

import pytest

import taudelta as td
from paths import ROOT, THERMOML, needs_thermoml
from taudelta.analysis import compare, read_measurements


def compound(number, name, formula, more=""):
    return (
        f"<Compound><RegNum><nOrgNum>{number}</nOrgNum></RegNum>{more}<sCommonName>{name}"
        f"</sCommonName><sFormulaMolec>{formula}</sFormulaMolec></Compound>"
    )


def block(numbers, name, value, phase="Liquid", phases=(), p=None, shown="Direct value, X"):
    parts = [f"<Component><RegNum><nOrgNum>{n}</nOrgNum></RegNum></Component>" for n in numbers]
    parts += [f"<PhaseID><ePhase>{each}</ePhase></PhaseID>" for each in (phase, *phases)]
    if p:
        parts.append(
            "<Constraint><ConstraintID><ConstraintType><ePressure>Pressure, kPa</ePressure>"
            f"</ConstraintType></ConstraintID><nConstraintValue>{p}</nConstraintValue></Constraint>"
        )
    return f"""<PureOrMixtureData>{"".join(parts)}
    <Property><nPropNumber>1</nPropNumber><Property-MethodID><ePropName>{name}</ePropName>
    </Property-MethodID><PropPhaseID><ePropPhase>{phase}</ePropPhase></PropPhaseID>
    <ePresentation>{shown}</ePresentation></Property>
    <Variable><nVarNumber>1</nVarNumber><VariableID><VariableType>
    <eTemperature>Temperature, K</eTemperature></VariableType></VariableID></Variable>
    <NumValues><VariableValue><nVarNumber>1</nVarNumber><nVarValue>300</nVarValue></VariableValue>
    <PropertyValue><nPropNumber>1</nPropNumber><nPropValue>{value}</nPropValue><CombinedUncertainty>
    <nCombExpandUncertValue>0.001</nCombExpandUncertValue></CombinedUncertainty></PropertyValue>
    </NumValues></PureOrMixtureData>"""


@pytest.fixture
def written(tmp_path):
    def write(*parts, encoding="utf-8", head=""):
        text = f'<?xml version="1.0" encoding="UTF-8"?>\r\n{head}'
        text += f"<DataReport>{''.join(parts)}</DataReport>"
        (path := tmp_path / "data.xml").write_bytes(text.encode(encoding))
        return path

    return write


R32, R134A = compound(1, "difluoromethane", "CH2F2"), compound(2, "norflurane", "C2H2F4")
DENSITY = block([1], "Mass density, kg/m3", 960, p=5000)


@needs_thermoml
def test_the_archives_file_gives_the_statistics_of_its_tables():
    tables = sorted((ROOT / "tests/data/fit").glob("r236ea-*.csv"))
    with pytest.warns(td.RangeWarning):
        ours, theirs = (compare("R236ea", each) for each in (THERMOML / "gruzdev-2008.xml", tables))
    assert ours.totals.keys() == theirs.totals.keys()
    for kind, total in ours.totals.items():
        assert total.deviation == pytest.approx(theirs.totals[kind].deviation, abs=1e-9)


@needs_thermoml
def test_specific_volumes_are_read_and_an_isomer_is_refused():
    phases = compare("R1234ze(Z)", THERMOML / "fedele-2014.xml").totals["rho"].phases
    assert {name: part.n for name, part in phases.items()} == {"liquid": 313, "vapor": 98}
    with pytest.raises(td.DataError, match="no data of 'R1234ze"):
        compare("R1234ze(E)", THERMOML / "fedele-2014.xml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_each_kind_and_all_that_is_left_out(written, encoding):
    path = written(
        "<Citation><sAuthor>Müller, A.</sAuthor><yrPubYr>2020</yrPubYr></Citation>",
        R32, R134A, DENSITY,
        block([1], "Molar volume, m3/mol", 0.02, "Gas", p=120),
        block([1], "Molar heat capacity at saturation pressure, J/K/mol", 95, phases=["Gas"]),
        block([1], "Molar heat capacity at constant pressure, J/K/mol", 43, "Ideal gas"),
        block([1], "3rd virial coefficient, m6/mol2", 2e-8, "Gas"),
        block([1], "Refractive index (Na D-line)", 1.2),
        block([1], "Vapor or sublimation pressure, kPa", 1, "Crystal", ["Gas"]),
        block([1], "Speed of sound, m/s", 0.9, p=100, shown="Ratio with the reference state"),
        block([2], "Mass density, kg/m3", 1200, p=5000),
        block([1, 2], "Mass density, kg/m3", 1100, p=5000),
        encoding=encoding,
    )  # fmt: skip
    with pytest.warns(UserWarning, match="left out") as caught:
        sets = read_measurements(path, compound="R32")
    found = [(data.kind, data.molar, data.value[0]) for data in sets]
    assert found == [
        ("rho", False, 960), ("rho", True, 50), ("c_sat", True, 95), ("cp0", True, 43),
        ("C", True, 2e-8),
    ]  # fmt: skip
    assert (sets[0].name, sets[0].p[0], sets[0].phase[0]) == ("Müller (2020)", 5e6, "liquid")
    assert sets[1].uncertainty[0] == pytest.approx(0.001 / 0.02**2)
    for word in ("Refractive", "Crystal", "not a direct value", "norflurane", "1 of mixtures"):
        assert word in str(caught[-1].message)


def test_the_compound_is_told_by_its_identifiers(written):
    key = "<sStandardInChIKey>RWRIWBAIICGTTQ-UHFFFAOYSA-N</sStandardInChIKey>"
    assert compare("R32", written(compound(1, "sample", "", key), DENSITY)).totals["rho"].n == 1
    with pytest.warns(UserWarning, match="formula alone"):
        compare("R32", written(compound(1, "sample", "CH2F2"), DENSITY))
    with pytest.raises(td.DataError, match="--compound"):
        read_measurements(written(R32, R134A, DENSITY, block([2], "Speed of sound, m/s", 1, p=1)))


@pytest.mark.parametrize(
    ("parts", "head", "message"),
    [
        ((R32, DENSITY), '<!DOCTYPE DataReport [<!ENTITY a "b">]>', "entities"),
        ((R32, DENSITY), '<!DOCTYPE DataReport SYSTEM "absent.dtd">', "document type"),
        (("<a>" * 70, "</a>" * 70), "", "64 levels"),
        ((R32, "<a>"), "", "well-formed.*line 2"),
        ((R32, DENSITY.replace("960", "960,5")), "", "line 9: '960,5' is not a number"),
        ((DENSITY,), "", "does not describe this compound"),
        ((R32,), "", "it has none"),
    ],
)
def test_a_bad_file_is_named_for_what_it_is(written, parts, head, message):
    with pytest.raises(td.DataError, match=message):
        read_measurements(written(*parts, head=head))
