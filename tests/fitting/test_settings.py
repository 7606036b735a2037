import pytest

import taudelta as td
from paths import EXAMPLES
from taudelta.fitting.settings import gather

EXAMPLE = EXAMPLES / "fit-settings.toml"


def test_units_are_read_and_options_override_the_file():
    settings = gather(EXAMPLE, {"critical_density": "4.29 mol/L", "seed": 3, "name": None})
    assert settings.molar_mass == pytest.approx(0.1140416)
    assert (settings.critical_density, settings.critical_density_molar) == (None, 4290)
    assert (settings.name, settings.seed) == ("MyFluid", 3)
    assert gather(None, {"critical_temperature": "100degC"}).critical_temperature == 373.15
    assert gather(None, {"free": ["t3, n1", "ideal"]}).free == ("t3", "n1", "ideal")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_reads_the_same(tmp_path, encoding):
    path = tmp_path / "settings.toml"
    path.write_bytes(EXAMPLE.read_text().replace("m3", "m³").replace("\n", "\r\n").encode(encoding))
    assert gather(path, {}) == gather(EXAMPLE, {})


def test_json_is_read_and_a_fluid_file_lies_beside_it(tmp_path):
    (tmp_path / "gas.json").touch()
    (tmp_path / "s.json").write_text('{"critical-density": 486, "ideal": "gas.json"}')
    settings = gather(tmp_path / "s.json", {})
    assert (settings.critical_density, settings.ideal) == (486, str(tmp_path / "gas.json"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sead = 1", "s.toml: there is no setting 'sead'; is seed meant"),
        ("seed = 1.5", "s.toml: seed = 1.5"),
        ("holdout = 25", "less than or equal to 0.5"),
        ("molar_mass = 114.04", '"114.04 g/mol"'),
        ("molar_mass = 0.114", "give its critical temperature"),
        ("molar_mass = 114 g/mol", "line 1.*TOML"),
        ('critical_temperature = "3 bar"', "cannot be converted"),
        ("critical_temperature = nan", "finite"),
        ('free = "t3"\nmethod = "search"', "cannot go with"),
        ("[weights]\npsat = 1", "'psat' is none of p_sat"),
    ],
)
def test_bad_settings_are_named(tmp_path, text, message):
    (tmp_path / "s.toml").write_text(text)
    with pytest.raises(td.DataError, match=message):
        gather(tmp_path / "s.toml", {})
