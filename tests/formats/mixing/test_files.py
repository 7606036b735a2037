import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import taudelta as td
from paths import COOLPROP_PAIRS, DATA, NIST_PAIRS, needs_pair_files
from taudelta.formats.mixing.pairs import read_parameters

BNC = (DATA / "mixtures" / "small.BNC").read_text()
MIX = (
    "MyMix\n117.48 382.03 3583.9 4.1845\n2 \nR1234ZEE.FLD\nR227EA.FLD\n"
    ".938503794229568\n6.14962057704319E-02\n0\n"
)
SAVED_AS = [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r")]


def alphar(**options):
    blend = td.mix({"R32": 50, "R125": 50}, by="mass", **options)
    return blend.homogeneous(T=300, rho=900).alphar()


def written(path, text, encoding="utf-8", line_end="\n"):
    path.write_bytes(text.replace("\n", line_end).encode(encoding))
    return path


@pytest.mark.parametrize(("encoding", "line_end"), SAVED_AS)
def test_files_read_alike_however_they_were_saved(tmp_path, encoding, line_end):
    path = written(tmp_path / "HMX.BNC", BNC.replace("Lemmon", "Lémmon"), encoding, line_end)
    assert alphar(pairs=path) == pytest.approx(alphar(), rel=2e-7)  # Its gammas have 8 digits.
    assert read_parameters(path).pairs[0].source.startswith("Lémmon")
    blend = td.load(written(tmp_path / "a.MIX", MIX, encoding, line_end))
    assert blend.mass_fractions == pytest.approx([0.911, 0.089], abs=1e-7)


def test_the_layout_of_release_9():
    assert alphar(pairs=DATA / "mixtures" / "small-9.BNC") == pytest.approx(alphar(), rel=1e-14)


def test_a_pair_is_turned_to_the_order_of_the_components(tmp_path):
    path = written(tmp_path / "HMX.BNC", BNC)
    (pair,) = td.mix({"O2": 21, "N2": 79}, by="mole", pairs=path).pairs
    assert (pair.beta_T, pair.gamma_T) == (1 / 0.997190589, 0.995157044)
    with pytest.raises(td.FluidFileError, match=r"Ammonia/Water.*TR1 \(line 23\) is not supported"):
        td.mix({"Ammonia": 50, "Water": 50}, by="mole", pairs=path)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("1.0420901", "1.04x0901", "line 12: expected 5 numbers"),
        ("1.0420901", "1,0420901", "line 12: 1,0420901 has a decimal comma"),
        ("1.0420901", "-1.0420901", "line 12: gamma_T"),
        ("    KWR ", "    KWX ", "line 12: the file has no #MXM block for the model KWX"),
        ("7b05bb60/25c5a3a0", "7b05bb60 25c5a3a0", "line 10: expected two hashes"),
        ("  0.61007       1.9     1.   2.\n", "", "KWR lacks some of its terms"),
        ("  8 4 ", "  7 4 ", "line 40: the model KWR has more terms"),
        ("#BNC", "BNC", "no #BNC block"),
    ],
)
def test_a_damaged_bnc(tmp_path, old, new, words):
    with pytest.raises(td.FluidFileError, match=words):
        alphar(pairs=written(tmp_path / "HMX.BNC", BNC.replace(old, new, 1)))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("2 \n", "3\n", "line 6: expected the file of fluid 3 of 3"),
        ("2 \n", "two\n", "line 3: expected the number of fluids"),
        (".9385", ".8385", "lines 6 to 7: the fractions sum to 0.9"),
        ("6.14962057704319E-02\n0\n", "", "ends at line 6, before the mole fraction of R227EA"),
        ("E-02\n0\n", "E-02\n0.5\n", "line 8: expected only a closing 0"),
        ("R227EA", "R227XX", "component 2: unknown fluid 'R227XX'"),
        ("R227EA", "R1234ZEE", "are the same substance"),
    ],
)
def test_a_damaged_mix(tmp_path, old, new, words):
    with pytest.raises(td.TaudeltaError, match=words):
        td.load(written(tmp_path / "a.MIX", MIX.replace(old, new, 1)))


@given(st.data())
def test_any_damage_ends_in_a_blend_or_a_message(tmp_path, data):
    name, text = data.draw(st.sampled_from([("a.BNC", BNC), ("a.MIX", MIX)]))
    start = data.draw(st.integers(0, len(text)))
    stop = start + data.draw(st.integers(0, 40))
    path = written(
        tmp_path / name, text[:start] + data.draw(st.text("09.-e\n!#/ x", max_size=4)) + text[stop:]
    )
    try:
        found = td.load(path) if name == "a.MIX" else td.load("R410A.mix", pairs=path)
    except td.TaudeltaError as error:
        assert name in str(error)
    else:
        assert found.mole_fractions.sum() == pytest.approx(1)


def test_a_mix_file_prefers_the_fluid_files_beside_it(tmp_path):
    for folder in ("FLUIDS", "MIXTURES"):
        (tmp_path / folder).mkdir()
    td.convert("R1234ze(E)@mclinden-2010", tmp_path / "FLUIDS" / "R1234ZEE.FLD")
    blend = td.load(written(tmp_path / "MIXTURES" / "a.MIX", MIX))
    assert (
        blend.components[0].definition.residual
        == td.load("R1234ze(E)@mclinden-2010").definition.residual
    )


def test_a_written_mix_reads_back(tmp_path):
    result = td.convert("R448A", tmp_path / "R448A.MIX")
    assert result.format == "mix" and any("reference state" in each for each in result.dropped)
    assert td.load(tmp_path / "R448A.MIX").mass_fractions == pytest.approx(
        [0.26, 0.26, 0.2, 0.21, 0.07]
    )
    with pytest.raises(td.FluidFileError, match="holds one equation"):
        td.convert("R448A", tmp_path / "R448A.FLD")


def test_coolprops_pair_files(tmp_path):
    pair = {"CAS1": "354-33-6", "CAS2": "75-10-5", "F": 2.0, "function": "alias"}
    pair |= {"betaT": 1.25, "gammaT": 1.1, "betaV": 1.0, "gammaV": 0.9}
    function = {"Name": "mine", "aliases": ["alias"], "type": "Exponential"}
    function |= {"n": [0.1], "t": [1.0], "d": [2], "l": [0]}
    path = written(tmp_path / "pairs.json", json.dumps([pair]))
    with pytest.raises(td.FluidFileError, match="'alias', which is not there"):
        alphar(pairs=path)
    written(tmp_path / "mixture_departure_functions.json", json.dumps([function]))
    blend = td.load("R410A.mix", pairs=path)
    assert (blend.pairs[0].beta_T, blend.pairs[0].F) == (0.8, 2.0)
    del pair["gammaT"]
    with pytest.raises(td.FluidFileError, match=r'line 1.*"gammaT" is missing'):
        alphar(pairs=written(path, json.dumps([pair])))


def test_a_native_blend_file_names_its_faults(tmp_path):
    text = '{"format_version": 2, "name": "x",\n"components": [{"fluid": "R32", "fraction": 1}]}'
    with pytest.raises(td.FluidFileError, match=r'"by" is missing; add it.*"mass" or "mole"'):
        td.load(written(tmp_path / "b.json", text))
    selfish = text.replace('"x",', '"x", "by": "mass",').replace("R32", "b.json")
    with pytest.raises(td.FluidFileError, match=r"component 1: .*b.json is a blend"):
        td.load(written(tmp_path / "b.json", selfish))


@needs_pair_files
def test_the_whole_files_of_nist_and_coolprop():
    assert len(read_parameters(NIST_PAIRS).pairs) == 1011
    assert len(read_parameters(COOLPROP_PAIRS).pairs) == 892
    # CoolProp's file has the slip that the library corrects.
    assert td.load("R448A", pairs=COOLPROP_PAIRS).pairs[8].gamma_T == 0.999309
    parked = td.mix({"Methane": 50, "Hydrogen": 50}, by="mole", pairs=NIST_PAIRS)
    bundled = td.mix({"Methane": 50, "Hydrogen": 50}, by="mole")
    states = (each.homogeneous(T=200, rho=100) for each in (parked, bundled))
    assert next(states).alphar() == pytest.approx(next(states).alphar(), rel=1e-9)
    assert td.mix({"Ammonia": 50, "n-Heptane": 50}, by="mole", pairs=NIST_PAIRS).pairs[0].estimated
    assert td.mix({"ParaHydrogen": 50, "Helium": 50}, by="mole", pairs=NIST_PAIRS).pairs
