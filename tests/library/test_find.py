import json
import os
import shutil
import subprocess
import sys
import warnings

import pytest

import taudelta as td
from paths import MINIMAL, ROOT
from taudelta import library
from taudelta.errors import FluidFileError, UnknownFluidError


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("r-1233ZD(e)", "R1233zd(E)@akasaka-2022"),
        ("R1233ZDE", "R1233zd(E)@akasaka-2022"),
        ("102687-65-0", "R1233zd(E)@akasaka-2022"),
        ("R1233zd(E)@Budiarto-2022", "R1233zd(E)@budiarto-2022"),
        ("R1224YDZ", "R1224yd(Z)@akasaka-2023"),
        ("R1130E", "R1130(E)@huber-2025"),
        ("R1234ze(E)", "R1234ze(E)@thol-2016"),
        ("R1234ze(Z)", "R1234ze(Z)@akasaka-2019"),
        ("HFO-1234yf", "R1234yf@lemmon-2022"),
        ("R\u2011134a", "R134a@tillnerroth-1994"),
        ("R-C318", "RC318@platzer-1990"),
        ("R600", "n-Butane@buecker-2006"),
        ("R-600a", "IsoButane@buecker-2006"),
        ("R744", "CarbonDioxide@span-1996"),
        ("R744A", "NitrousOxide@lemmon-2006"),
        (" carbon dioxide ", "CarbonDioxide@span-1996"),
        ("R410A.PPF", "R410A@lemmon-2003"),
    ],
)
def test_names_resolve(name, expected):
    assert library.find(name).id == expected


def test_an_equation_is_given_in_either_way():
    assert library.find("R123", "span-2003") == library.find("R123@span-2003", "span-2003")
    with pytest.raises(UnknownFluidError, match="two equations"):
        library.find("R123@span-2003", "younglove-1994")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("R1233zd", r"did you mean R1233zd\(E\)"),
        ("propan", "did you mean n-Propane"),
        ("R318", "did you mean RC318"),
        ("R123@span", "choose from R123@younglove-1994, R123@span-2003"),
        ("", "taudelta list"),
        ("x" * 5000, "unknown fluid"),
        ("a\0b", "no fluid or file"),
        (None, "a name or a path"),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_an_unknown_fluid_gets_near_names(name, expected):
    with pytest.raises(UnknownFluidError, match=expected):
        library.find(name)


def test_a_missing_path_is_about_the_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(MINIMAL, "mine.json")
    for path in ("R134a.FLD", "R134a.json", "fluids/R134a", "new.FLD@FE1"):
        with pytest.raises(FluidFileError, match="there is no file"):
            library.find(path)
    with pytest.raises(FluidFileError, match=r"did you mean mine\.json"):
        library.find("mina.json")


def test_a_file_without_an_extension_loads_but_hides_no_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(MINIMAL, "Water")
    shutil.copy(MINIMAL, "mine")
    assert library.find("Water").name == "Water"
    assert library.find("./Water").name == library.find("mine").name == "MyRefrigerant"


def test_finding_a_name_opens_one_fluid_file_and_no_other_reader():
    script = (
        "import sys; opened = []\n"
        "sys.addaudithook(lambda event, args: event == 'open' and opened.append(str(args[0])))\n"
        "from taudelta import library; library.list_fluids(); library.find('R717')\n"
        "print(sum('fluids' in path and path.endswith('.json') for path in opened),"
        " [name for name in sys.modules if name.startswith('taudelta') and 'reader' in name])"
    )
    environment = os.environ | {"PYTHONPATH": str(ROOT / "src")}
    output = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert output.strip() == "1 []"


@pytest.fixture
def drop(tmp_path, monkeypatch):
    """Put a copy of the minimal file, with some keys changed, into one of two folders."""
    folders = [tmp_path / "first", tmp_path / "second"]
    for folder in folders:
        folder.mkdir()
    monkeypatch.setenv("TAUDELTA_PATH", os.pathsep.join(map(str, folders)))

    def write(file, **changes):
        (tmp_path / file).write_text(json.dumps(json.loads(MINIMAL.read_text()) | changes))
        return tmp_path / file

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        yield write


def test_a_dropped_file_is_found_by_its_stem_and_by_the_names_inside(drop):
    drop("second/new-one.JSON", aliases=["R-9999"], cas="1-23-4", equation="me-2026")
    for name in ("newone", "new-one.JSON", "myrefrigerant", "R9999", "1-23-4", "R9999@me-2026"):
        assert library.find(name).id == "MyRefrigerant@me-2026"
    assert library.list_fluids()[-1] == "MyRefrigerant@me-2026"
    with pytest.raises(UnknownFluidError, match="did you mean MyRefrigerant"):
        library.find("MyRefrigerent")


def test_an_edited_file_is_read_again(drop):
    drop("first/a.json", name="Old")
    assert library.find("Old").name == "Old"
    drop("first/a.json", name="Newer")
    assert library.find("Newer").name == "Newer"


def test_a_broken_file_breaks_only_itself(drop):
    drop("first/broken.json", molar_mass="heavy")
    drop("first/good.json")
    assert library.find("MyRefrigerant").name == "MyRefrigerant"
    assert library.find("Water").name == "Water"
    with pytest.raises(FluidFileError, match="molar_mass"):
        library.find("broken")
    with pytest.raises(UnknownFluidError, match=r"skipped in TAUDELTA_PATH: .*broken\.json"):
        library.find("nothing")
    with pytest.warns(UserWarning, match=r"broken\.json"):
        assert "MyRefrigerant" in library.list_fluids()


def test_a_bundled_name_keeps_its_meaning_and_says_so(drop):
    drop("first/tuned.json", name="R134a")
    for name in ("R134a", "HFC-134a", "811-97-2"):
        with pytest.warns(UserWarning, match=r"the bundled R134a@tillnerroth-1994.*R134a@tuned"):
            assert library.find(name).equation == "tillnerroth-1994"
    assert library.find("R134a@tillnerroth-1994").equation == "tillnerroth-1994"
    assert library.find("tuned").molar_mass == library.find("R134a@tuned").molar_mass == 0.1484867


def test_the_first_folder_wins_and_says_so(drop):
    drop("first/mine.json", molar_mass=0.1)
    drop("second/mine.json", molar_mass=0.2)
    with pytest.warns(UserWarning, match="second"):
        assert library.find("mine").molar_mass == 0.1


def test_every_listed_id_loads_its_own_file(drop):
    files = [
        drop("first/R134A.json", name="R134a"),
        drop("first/Water.json", name="Steam"),
        drop("first/a.json"),
        drop("first/b.json"),
        drop("first/copy.json", name="R134a", equation="tillnerroth-1994"),
        drop("first/myrefrigerant.json", name="Other"),
        drop("second/R134a@tillnerroth-1994.json", name="R134a", equation="tillnerroth-1994"),
        drop("second/b.json"),
        drop("second/odd.json", name="a/b@c"),
    ]
    warnings.simplefilter("ignore")
    listed = library.list_fluids()[-len(files) :]
    assert [library.locate(each)[0] for each in listed] == files


@pytest.mark.parametrize(("file", "format"), [("new.FLD.txt", "fld"), ("new.json", "coolprop")])
def test_a_dropped_file_may_have_any_format(drop, tmp_path, file, format):
    td.convert(MINIMAL, tmp_path / "first" / file, format)
    residual = library.find(MINIMAL).residual
    assert library.find("NEW").residual == library.find("MyRefrigerant").residual == residual
