import json

import CoolProp.CoolProp as CP
import numpy as np
import pytest

import taudelta as td
from paths import DATA, MINIMAL
from taudelta.definition.curves import MeltingLine
from taudelta.formats import parse_definition, read_definition
from tools.validation.round_trips import TOLERANCE, load_in_coolprop, round_trip

EVERY_FIELD = read_definition(DATA / "version-1.json")


def exported(fluid, folder):
    td.load(fluid).save(folder / "out.json", format="coolprop", overwrite=True)
    return json.loads((folder / "out.json").read_text())[0]


def read(data):
    return parse_definition(json.dumps(data), "out.json")


@pytest.mark.parametrize(
    "name",
    ["R1130(E)", "R1233zd(E)@budiarto-2022", "Water", "Ammonia", "R125", "n-Heptane", "R123",
     "Methanol@piazza-2013", MINIMAL],
    ids=str,
)  # fmt: skip
def test_the_file_reads_back_intact_and_coolprop_agrees(name, tmp_path):
    trip = round_trip(td.load(name), tmp_path)
    assert trip.is_intact
    assert trip.read_back < 1e-12
    for pair, deviations in trip.deviations.items():
        assert max(deviations) < TOLERANCE, pair


def test_coolprop_evaluates_every_kind_of_term_as_we_do(tmp_path):
    fluid = td.load(EVERY_FIELD.replace(pseudo_pure=False, ancillaries=None))
    assert read(exported(fluid, tmp_path)) == fluid.definition
    other, state = load_in_coolprop(tmp_path / "out.json"), fluid.state(T=440, rho_molar=3900)
    other.update(CP.DmolarT_INPUTS, 3900, 440)
    theirs = (other.p(), other.hmolar(), other.smolar(), other.cpmolar())
    assert (state.p, state.h_molar, state.s_molar, state.cp_molar) == pytest.approx(theirs, 1e-11)


def test_the_superancillary_matches_coolprops_own(tmp_path):
    exported("n-Propane", tmp_path)
    ours, theirs = load_in_coolprop(tmp_path / "out.json"), CP.AbstractState("HEOS", "n-Propane")
    for T in np.linspace(85.53, 369.5, 50):
        for Q in (0, 1):
            for state in (ours, theirs):
                state.update(CP.QT_INPUTS, Q, T)
            assert ours.rhomolar() == pytest.approx(theirs.rhomolar(), rel=1e-9, abs=0)
        # CoolProp's own curve of p is 6e-4 off at the triple point, so its equation is asked.
        p = CP.PropsSI("P", "T", T, "Dmolar|gas", theirs.rhomolar(), "n-Propane")
        assert ours.p() == pytest.approx(p, rel=1e-9, abs=0)


def test_a_blend_keeps_its_glide(tmp_path):
    assert read(exported("R407C", tmp_path)) == td.load("R407C").definition
    other = load_in_coolprop(tmp_path / "out.json")
    for Q in (0, 1):
        other.update(CP.PQ_INPUTS, 1e6, Q)
        assert other.T() == pytest.approx(CP.PropsSI("T", "P", 1e6, "Q", Q, "R407C"), rel=1e-9)


def test_transport_comes_back_through_a_native_file(tmp_path):
    (tmp_path / "in.json").write_text(CP.get_fluid_param_string("R134a", "JSON"))
    td.convert(tmp_path / "in.json", tmp_path / "native.json")
    exported(tmp_path / "native.json", tmp_path)
    other = load_in_coolprop(tmp_path / "out.json")
    other.update(CP.PT_INPUTS, 2e6, 300)
    expected = CP.PropsSI(["V", "L"], "T", 300, "P", 2e6, "R134a")
    assert [other.viscosity(), other.conductivity()] == pytest.approx(list(expected), rel=1e-9)


def test_what_is_edited_in_coolprops_keys_wins(tmp_path):
    original = td.load(MINIMAL).definition.replace(notes=["mine"])
    data = exported(original, tmp_path)
    assert read(data) == original
    data["EOS"][0]["alphar"][0]["n"][0] = 0.055
    data["ANCILLARIES"]["pS"]["n"][0] = -7
    edited = read(data)
    assert (edited.residual[0].n, edited.ancillaries.p.terms[0].n) == (0.055, -7)
    assert edited.ideal[-1].a1 == data["EOS"][0]["alpha0"][0]["a1"]
    assert edited.notes == ("mine",)


def test_numbers_edited_under_our_own_key_do_not_count(tmp_path):
    data = exported(MINIMAL, tmp_path)
    data["EOS"][0]["taudelta"]["fields"]["ideal"][0]["c"] = 5
    assert read(data).ideal[0].c == 4


def test_carried_keys_cannot_replace_the_equation(tmp_path):
    stale = {"EOS": {"alphar": [], "SUPERANCILLARY": {}, "mine": 1}, "ANCILLARIES": {"hL": {}}}
    data = exported(td.load(MINIMAL).definition.replace(carried={"coolprop": stale}), tmp_path)
    assert data["EOS"][0]["alphar"] and data["EOS"][0]["SUPERANCILLARY"]
    assert data["EOS"][0]["mine"] == 1
    assert "hL" not in data["ANCILLARIES"]


@pytest.mark.parametrize("chosen", [[0, 1], [2, 3]])
def test_melting_lines_are_restated_in_coolprops_forms(tmp_path, chosen):
    segments = [EVERY_FIELD.melting_line.segments[index] for index in chosen]
    exported(
        td.load(MINIMAL).definition.replace(melting_line=MeltingLine(segments=segments)), tmp_path
    )
    other = load_in_coolprop(tmp_path / "out.json")
    for segment in segments:
        T = segment.T_from + 0.5
        assert other.melting_line(CP.iP, CP.iT, T) == pytest.approx(segment(T), rel=1e-12)


def test_a_melting_line_without_a_form_in_coolprop_is_reported(tmp_path):
    fluid = td.load(td.load(MINIMAL).definition.replace(melting_line=EVERY_FIELD.melting_line))
    assert "melting line" in fluid.save(tmp_path / "out.json", "coolprop").dropped[0]


def test_what_coolprop_cannot_express_is_refused_by_name(tmp_path):
    twice = EVERY_FIELD.replace(residual=(*EVERY_FIELD.residual, EVERY_FIELD.residual[-1]))
    with pytest.raises(td.FluidFileError, match="associating"):
        exported(twice, tmp_path)
    assert not list(tmp_path.iterdir())
