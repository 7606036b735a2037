"""Files as other programs and other locales write them."""

import json

import pytest

import taudelta as td
from paths import INPUTS, MINIMAL
from taudelta.fitting.settings import gather


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("file", ["coolprop-5-layout.json", "no-saturated-state.json"])
def test_older_and_barer_coolprop_files(file):
    fluid = td.load(INPUTS / file)
    assert (fluid.name, fluid.limits.T_min, fluid.definition.carried) == ("Toy", 200, {})
    assert fluid.state(T=400, rho_molar=2500).Z == pytest.approx(17 / 24, rel=1e-14)


def test_only_what_the_equation_needs_is_required(tmp_path):
    (equation,) = json.loads((INPUTS / "no-saturated-state.json").read_text())["EOS"]
    for key in ("pseudo_pure", "Ttriple", "T_max", "p_max"):
        del equation[key]
    (tmp_path / "bare.json").write_text(json.dumps({"EOS": [equation]}))
    with pytest.warns(UserWarning, match="assumed .*T_min = 180, T_max = 360"):
        fluid = td.load(tmp_path / "bare.json")
    assert (fluid.name, fluid.critical.T) == ("bare", pytest.approx(300))


def test_other_kinds_of_model(tmp_path):
    (tmp_path / "saft.json").write_text('{"name": "Toy", "m": 1.2, "sigma": 3.7}')
    for path in (INPUTS / "cubic-list.json", tmp_path / "saft.json"):
        with pytest.raises(td.FluidFileError, match="holds no Helmholtz equation"):
            td.load(path)


@pytest.mark.parametrize(("name", "encoding"), [("Хладон", "cp1251"), ("制冷剂", "gbk")])
def test_a_name_in_another_code_page(tmp_path, texts, name, encoding):
    native = MINIMAL.read_text().replace("MyRefrigerant", name)
    fld = next(iter(texts.values()))
    for file, text in (("a.json", native), ("a.FLD", name + fld)):
        (tmp_path / file).write_text(text, encoding=encoding)
        with pytest.raises(td.FluidFileError, match="is in an unknown encoding; save the file as"):
            td.load(tmp_path / file)
    (tmp_path / "b.FLD").write_text(f"{fld}\n! {name}\n", encoding=encoding)
    with pytest.warns(UserWarning, match="unknown encoding"):
        td.load(tmp_path / "b.FLD")
    (tmp_path / "a.toml").write_text(f'seed = 1\nname = "{name}"', encoding=encoding)
    with pytest.raises(td.DataError, match="line 2 is in an unknown encoding"):
        gather(tmp_path / "a.toml", {})
