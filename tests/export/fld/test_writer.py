import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import taudelta as td
from paths import FLD_SAMPLES, MINIMAL, needs_fld_samples
from taudelta.export.fld.writer import write
from taudelta.formats import native, parse_definition, read_definition
from taudelta.formats.fld.carried import carried_by
from taudelta.formats.fld.header import COPIED_CONSTANTS, shown_number
from taudelta.formats.fld.reader import read
from tools.validation.fld_round_trip import deviation, round_trip

VERSIONS = pytest.mark.parametrize("version", [10, 9])


def minimal(**changes):
    return td.load(parse_definition(json.dumps(json.loads(MINIMAL.read_text()) | changes), "f"))


def with_ideal(*terms, **changes):
    return minimal(ideal=[{"type": "cp0_constant", "c": 4.0}, *terms], **changes)


def there_and_back(definition, version):
    """Through a native file, as the command does it."""
    written = write(td.load(parse_definition(native.dumps(definition), "f")), version)
    return read(written.text, "export"), written


def words(block):
    return [line.partition("!")[0].split() for line in block.data]


def tags(text):
    return re.findall(r"[#@](?:EOS|AUX|END|ETA|TCX|TRN|STN|MLT|PS|DL|DV)", text, re.IGNORECASE)


@pytest.mark.parametrize(
    "name",
    ["R1233zd(E)", "R1130(E)", "water", "R125", "methanol", "air", "R410A", "heptane", "undecane"],
)
@VERSIONS
def test_library_fluids_come_back_and_teqp_agrees(name, version):
    trip = round_trip(td.load(name), version)
    assert trip.passed, trip


def test_gao_terms_need_version_10():
    assert round_trip(td.load("ammonia"), 10).passed
    with pytest.raises(td.FluidFileError, match=r"version 9: residual term 19 .*'gao_b'.*'fld'"):
        write(td.load("ammonia"), 9)


def test_teqp_agrees_whatever_the_order_of_the_terms():
    trip = round_trip(minimal(residual=json.loads(MINIMAL.read_text())["residual"][::-1]), 10)
    assert trip.passed, trip


def test_an_associating_term_is_refused_by_name():
    term = {
        "type": "associating",
        "a": 2,
        "m": 1,
        "epsilon_bar": 5,
        "v_bar": 0.1,
        "kappa_bar": 1e-3,
    }
    with pytest.raises(td.FluidFileError, match="residual term 1 is of type 'associating'"):
        write(minimal(residual=[term]), 10)


@pytest.mark.parametrize(
    "term",
    [
        {"type": "tau_power", "n": -0.5, "t": -1.5},
        {"type": "tau_power", "n": 2.0, "t": 1},
        {"type": "cp0_power", "c": 30.0, "t": -1},
        {"type": "sinh", "n": 9.0, "theta": 300},
        {"type": "cosh", "n": 9.0, "theta": 700},
        {"type": "planck_einstein_general", "n": 2.0, "theta": -900, "c": 3, "d": -3},
        {"type": "planck_einstein_general", "n": -0.2, "theta": 3000, "c": 2, "d": 3},
        {"type": "planck_einstein_general", "n": 0.5, "theta": -4000, "c": 1, "d": 3},
        {"type": "integration_constants", "a1": -12.3, "a2": 9.1},
    ],
)
def test_ideal_terms_become_rows_that_every_reader_knows(term):
    trip = round_trip(with_ideal(term), 10)
    assert trip.passed, trip
    assert trip.rows_alone < 1e-12


def test_a_series_that_diverges_is_refused_by_name():
    term = {"type": "planck_einstein_general", "n": 1.0, "theta": -100, "c": 1, "d": 5}
    with pytest.raises(td.FluidFileError, match="ideal term 2, of type 'planck_einstein_general'"):
        write(with_ideal(term), 10)


def test_px0_alone_gives_the_same_h_and_s():
    fluid = with_ideal(
        {"type": "cosh", "n": 9.0, "theta": 700}, {"type": "tau_power", "n": -0.5, "t": -1.5}
    )
    text = re.sub("!taudelta .*\n", "", write(fluid, 10).text)
    text = text.replace("\nIIR ", "\nNA ").replace("\nCPP ", "\nPX0 ", 1)
    assert deviation(fluid, td.load(read(text, "f"))) < 1e-12


@pytest.mark.parametrize(
    ("reference", "code"),
    [
        ("NBP", "NBP"),
        ("ASHRAE", "ASH"),
        ({"T": 300, "p": 1e3, "h_molar": 1.5, "s_molar": 2.5}, "OTH"),
        ({"T": 300, "p": 1e3, "h_molar": 1.5, "s_molar": 2.5, "ideal_gas": True}, "OT0"),
        ({"T": 300, "Q": 0.5, "h_molar": 1.5, "s_molar": 2.5}, "OT0"),
    ],
)
def test_reference_states(reference, code):
    fluid = minimal(reference_state=reference)
    text = write(fluid, 9).text
    assert text.splitlines()[13].startswith(code)
    assert deviation(fluid, td.load(read(text, "f"))) < 1e-12


class TestEditedRowsOverruleTheRecordedTerms:
    @pytest.fixture
    def text(self):
        constants = {"type": "integration_constants", "a1": -12.3, "a2": 9.1}
        return write(with_ideal({"type": "sinh", "n": 9.25, "theta": 300}, constants), 9).text

    def test_cp0(self, text):
        fluid = read(text.replace("\n 9.25 ", "\n 9.250001 "), "f")
        assert (fluid.ideal[1].type, fluid.ideal[1].n) == ("planck_einstein", 9.250001)

    def test_reference_state(self, text):
        fluid = read(re.sub(r"\nOT0 .*\n.*", "\nNBP", text), "f")
        assert [term.type for term in fluid.ideal] == ["cp0_constant", "sinh"]
        assert fluid.reference_state == "NBP"

    def test_reference_pressure(self, text):
        fluid = read(text.replace("428.69  100.0  ", "428.69  100.001  "), "f")
        assert not fluid.has_integration_constants
        assert fluid.reference_state.p == 100001


@VERSIONS
def test_layout(version):
    text = write(minimal(), version).text
    lines = text.split("\r\n")
    assert text.isascii()
    assert all(line.isprintable() and len(line) < 256 for line in lines)
    counts = next(line for line in lines if line.startswith("12 4 7 12")).partition("!")[0]
    assert len(counts.split()) == {9: 6, 10: 12}[version]
    assert any(line.startswith("PX0") for line in lines) == (version == 10)
    assert ("!end of info section" in lines) == (version == 9)


def test_what_is_missing_is_generated_and_listed():
    fluid = minimal()
    written = write(fluid, 10)
    back = read(written.text, "f")
    assert back.normal_boiling_T == pytest.approx(fluid.state(p=101325, Q=0).T, rel=1e-9)
    assert back.critical.p == pytest.approx(fluid.critical.p, rel=1e-9)
    assert back.triple.p == pytest.approx(fluid.state(T=157.8, Q=0).p, rel=1e-9)
    assert 1 <= back.limits.rho_molar_max / fluid.state(T=157.8, p=35.2e6).rho_molar < 1.01
    assert back.ancillaries.rho_vapor(300) == pytest.approx(fluid.state(T=300, Q=1).rho_molar, 1e-3)
    for word in ("ancillar", "critical point", "boiling", "acentric", "maximum density", "PX0"):
        assert word in " ".join(written.generated)
    assert written.dropped == []


def test_what_is_lost_is_listed():
    check = {"inputs": {"T": 300, "p": 1e5}, "expected": {"w": "130"}}
    fluid = minimal(name="Müller", aliases=["a", "b"], smiles="C", check_values=[check])
    dropped = " ".join(write(fluid, 10).dropped)
    for word in ("'Muller'", "(b)", "SMILES", "check values", "non-ASCII"):
        assert word in dropped
    assert "melting line" in " ".join(write(td.load("water"), 10).dropped)


def test_the_hash_is_the_one_in_nist_s_file(texts):
    assert "\n63f364b0 " in write(td.load(read(texts["version10"], "f")), 10).text


def assert_nothing_lost(definition, version):
    back, written = there_and_back(definition, version)
    before, after = carried_by(definition), carried_by(back)
    same = ("id", "cas", "molar_mass", "gas_constant", "reducing", "limits", "critical", "ideal")
    for name in (*same, "residual", "reference_state", "notes", "pseudo_pure"):
        assert getattr(back, name) == getattr(definition, name), name
    assert back.aliases == definition.aliases
    assert all("non-ASCII" in phrase for phrase in written.dropped)
    for key, unit in COPIED_CONSTANTS.items():
        assert shown_number(after.header[key], unit) == shown_number(before.header[key], unit)
    for name, curve in dict(definition.ancillaries or {}).items():
        assert curve in (None, getattr(back.ancillaries, name))
    for name in ("melting_line", "surface_tension"):
        curves = getattr(definition, name), getattr(back, name)
        assert len({curve and curve.model_copy(update={"source": None}) for curve in curves}) == 1
    # A CPP block that alternatives share is written from the definition.
    unchanged = {(b.tag, str(words(b))) for b in after.blocks}
    for block in before.blocks:
        is_relaid = block.tag in ("EOS", "TRN") and block.title in [b.title for b in after.blocks]
        assert block.code == "CPP" or is_relaid or (block.tag, str(words(block))) in unchanged
    assert len(after.after_end) == len(before.after_end)
    assert len(after.history) > len(before.history)
    return back


@pytest.mark.parametrize(
    ("stem", "version"), [("version10", 10), ("version9", 9), ("version6", 10), ("blend", 10)]
)
def test_files_go_through_the_native_format(texts, stem, version):
    original = read(texts[stem], "f")
    if stem == "version9":  # The reader makes cosh and sinh terms of its rows.
        assert "cosh" in " ".join(write(td.load(original), version).generated)
    back = assert_nothing_lost(original, version)
    assert back.source == original.source
    once, twice = (
        write(td.load(each), version).text for each in (back, there_and_back(back, version)[0])
    )
    assert once == twice


@needs_fld_samples
@pytest.mark.parametrize("path", sorted(FLD_SAMPLES.glob("*.FLD")), ids=lambda path: path.name)
def test_nist_s_files_go_through_the_native_format(path):
    original = read_definition(path)
    assert_nothing_lost(original, 10)
    text = write(td.load(original), 10).text
    for block in carried_by(original).blocks:
        if block.tag == "EOS" and block.code != "PRT":
            code = "FE1" if block.code == "FEQ" else block.code
            theirs, ours = read_definition(path, block.code), read(text, "export", code)
            assert ours.residual == theirs.residual
            for one, other in zip(ours.ideal, theirs.ideal, strict=True):
                assert one.pack(1.0)[0] == pytest.approx(other.pack(1.0)[0], rel=1e-15, abs=0)


def test_version_9_drops_by_name_what_came_with_version_10(texts):
    back, written = there_and_back(read(texts["version10"], "f"), 9)
    dropped = " ".join(written.dropped)
    for name in ("@EOS FE1", "#AUX PX1", "#ETA VS7", "GWP"):
        assert name in dropped
    blocks = {block.name: block for block in carried_by(back).blocks}
    assert list(blocks) == ["#AUX CPP", "@EOS ECS", "@TRN ECS"]
    assert words(blocks["@TRN ECS"])[6:9] == [["TC1"], ["1"], ["0.46"]]
    assert blocks["@TRN ECS"].keys == (":DOI: 10.0000/made-up",)
    assert "\n:" not in written.text


def test_a_large_molecule_correction_is_not_cut_out_of_its_model(edited):
    text = edited("version10", "NUL                !Large", "BIG\n0.76 0 0 0 !")
    back, written = there_and_back(read(text, "f"), 9)
    assert "@TRN ECS): version 9 has no large-molecule" in " ".join(written.dropped)
    assert "TRN" not in [block.tag for block in carried_by(back).blocks]


def test_version_10_gains_its_extra_transport_line(texts):
    back, _ = there_and_back(read(texts["version9"], "f"), 10)
    (block,) = [block for block in carried_by(back).blocks if block.tag == "TRN"]
    assert words(block)[6:10] == [["TC1"], ["NUL"], ["1"], ["0.5"]]


def test_an_exported_alternative_keeps_the_former_equation_whole(texts):
    former, chosen = (read(texts["version10"], "f", code) for code in ("FEQ", "FE1"))
    back, written = there_and_back(chosen, 10)
    assert (back.residual, back.ideal) == (chosen.residual, chosen.ideal)
    demoted = read(written.text, "f", "span-2003")
    assert (demoted.residual, demoted.ideal) == (former.residual, former.ideal)


def test_an_edited_ideal_part_leaves_the_alternatives_theirs(texts):
    fluid = read(texts["version10"], "f")
    back, _ = there_and_back(fluid.replace(ideal=[{"type": "cp0_constant", "c": 8.0}]), 10)
    blocks = {block.name: block for block in carried_by(back).blocks}
    assert words(blocks["@EOS ECS"])[4] == ["CP1"]
    assert words(blocks["#AUX CP1"])[6] == ["1.4652739", "0.25"]


def test_the_header_s_own_number_stays_until_the_equation_s_changes(edited):
    fluid = read(edited("version10", "66.051  ", "66.05"), "f")
    assert write(td.load(fluid), 10).text.splitlines()[5].startswith("66.05 ")
    written = write(td.load(fluid.replace(molar_mass=0.07)), 10)
    assert written.text.splitlines()[5].startswith("70.0 ")
    assert "(molar mass)" in " ".join(written.dropped)


def test_an_arbitrary_reference_state_stays_so(edited):
    _, written = there_and_back(read(edited("version10", "IIR", "NA"), "f"), 10)
    assert written.text.splitlines()[13].startswith("NA ")


def test_a_damaged_carried_part_is_named():
    with pytest.raises(td.FluidFileError, match=r"carried\.fld\.blocks\.0\.tag"):
        write(minimal(carried={"fld": {"blocks": [{"tag": "E\nOS", "code": "FEQ"}]}}), 10)
    with pytest.raises(td.FluidFileError, match="a carried line has over 10,000 characters"):
        write(minimal(carried={"fld": {"after_end": ["x" * 11_000]}}), 10)


HOSTILE = ["\n@END\n", "\r#EOS\r", "#AUX", "＃EOS", "!", "\u2028", "\x00", " ", "é", "冷", ":Hash:"]
HOSTILE += ["x" * 11_000, "{", "1.0", '!taudelta melting {"', "!taudelta ", "?", "@", "EOS", "\\"]
hostile = st.lists(st.sampled_from(HOSTILE) | st.text(max_size=3), min_size=1, max_size=4)


@settings(max_examples=60)
@given(hostile.map("".join).filter(bool), st.sampled_from([9, 10]))
def test_text_stays_text(texts, text, version):
    clean = read(texts["version10"], "f").replace(carried={})
    block = {
        "tag": "DE",
        "code": text,
        "title": text,
        "keys": [text],
        "notes": [text],
        "data": [text[:99]],
    }
    entry = {"value": text, "comment": text}
    definition = clean.replace(
        **dict.fromkeys(["name", "equation", "cas", "formula", "inchi", "inchi_key"], text),
        aliases=[text + "2"],
        notes=[text],
        source={"citation": text, "doi": text, "ideal_citation": text},
        carried={
            "fld": {
                "header": dict.fromkeys(["name", "dipole", "UN", "Hash"], entry),
                "history": [text],
                "captions": [block | {"tag": "PS"}],
                "blocks": [block],
                "after_end": [text[:99].replace("#", "").replace("@", "").replace("＃", "")],
            }
        },
    )
    written = write(td.load(definition), version).text
    assert all(line.isascii() and line.isprintable() for line in written.split("\r\n"))
    assert tags(written) == tags(write(td.load(clean), version).text)
    back = parse_definition(written, "f")
    for name in ("residual", "ideal", "limits", "reference_state", "ancillaries"):
        assert getattr(back, name) == getattr(clean, name)
