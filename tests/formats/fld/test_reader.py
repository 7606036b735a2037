"""What a sound file means. Expected values are the format's formulas, written out again here."""

import json
import math

import mpmath
import pytest

import taudelta as td
from paths import FLD_SAMPLES, MINIMAL, needs_fld_samples
from taudelta.definition.metadata import CustomReference
from taudelta.formats import read_definition
from taudelta.formats.fld import looks_like_fld
from taudelta.formats.fld.reader import read


def test_files_are_told_by_content(texts):
    assert all(map(looks_like_fld, texts.values()))
    assert looks_like_fld(texts["version10"][:100])
    assert not looks_like_fld(MINIMAL.read_text())
    assert not looks_like_fld("T,p\n300,1e5\n")


def test_constants_come_in_si(texts):
    fluid = read(texts["version10"], "f")
    assert (fluid.molar_mass, fluid.gas_constant) == (0.066051, 8.31451)
    assert (fluid.reducing.T, fluid.reducing.rho_molar) == (386.41, 5571.4524)
    assert list(dict(fluid.limits).values()) == [154.56, 600, 1e8, 18100]
    assert list(dict(fluid.critical).values()) == [386.41, 4519800, 5571.4524]
    assert list(dict(fluid.triple).values()) == [154.56, 64.093, 18031]
    assert (fluid.normal_boiling_T, fluid.acentric_factor) == (249.11, 0.275)


def test_names_and_sources(texts):
    fluid = read(texts["version10"], "f")
    assert (fluid.id, fluid.cas, fluid.formula) == ("Sample@span-2003", "75-37-6", "CHF2CH3")
    assert fluid.aliases == ("1,1-Difluoroethane", "Sample-10")
    assert fluid.inchi == "InChI=1S/C2H4F2/c1-2(3)4/h2H,1H3"
    assert fluid.inchi_key == "NPNPZTNLOVBDOC-UHFFFAOYSA-N"
    assert fluid.source.citation == "Span, R. and Wagner, W., Int. J. Thermophys., 24(1), 2003."
    assert fluid.source.doi == "10.1023/A:1022362231796"
    assert fluid.carried["fld"]["header"]["GWP"]["value"] == "124."


def test_older_headers(texts):
    six, nine = read(texts["version6"], "f"), read(texts["version9"], "f")
    assert (six.id, six.formula, six.source.doi) == ("mbwr@outcalt-1996", None, "10.1063/1.555979")
    assert "R152a" in six.aliases
    assert (nine.cas, nine.triple.p) == (None, None)
    assert nine.carried["fld"]["header"]["Safety"]["value"] == "A1"
    assert "no known meaning" in nine.carried["fld"]["history"][0]


def test_every_kind_of_row(texts):
    tau, delta = 1.02, 0.9
    s = (delta - 1) ** 2
    distance = (1 - tau + 0.32 * s ** (1 / 0.6)) ** 2 + 0.2 * s**3.5
    expected = [
        0.95 * tau**0.25 * delta,
        -2.19 * tau**1.25 * delta,
        0.064 * tau**0.25 * delta**3,
        1.7e-4 * tau**0.875 * delta**7,
        0.57 * tau**2 * delta**2 * math.exp(-delta),
        0.08 * tau**2.4 * delta**1.5 * math.exp(-delta),
        -0.32 * tau**3.5 * delta * math.exp(-1.02 * delta**2),
        -0.09 * tau**4.75 * delta**4 * math.exp(-(delta**2)),
        0.002 * tau**1.5 * delta**2 * math.exp(-1.1 * (delta - 0.7) ** 2 - 1.2 * (tau - 1.3) ** 2),
        -0.003 * tau**4.5 * delta**2 * math.exp(-(delta**2) - tau**1.7),
        0.0004 * delta * math.exp(-4 * delta**3 + 1.5 * (tau - 1.1)),
        -0.0015 * distance**0.85 * delta * math.exp(-28 * s - 700 * (tau - 1) ** 2),
    ]
    state = td.load(read(texts["version9"], "f")).homogeneous(T=401 / tau, rho_molar=4900 * delta)
    assert state.alphar(0, 0) == pytest.approx(math.fsum(expected), rel=1e-13)


def test_gao_row(texts):
    assert read(texts["version10"], "f", "FE1").residual[-1].model_dump() == {
        "type": "gao_b", "n": 0.0002, "t": 2.5, "d": 1,
        "eta": 2.1, "beta": 0.4, "gamma": 1.1, "epsilon": 0.5, "b": 1.2,
    }  # fmt: skip


def mbwr_pressure(b, T, rho, gamma):
    """In bar, from mol/L."""
    b = [None, *b]
    a = {
        2: b[1] * T + b[2] * T**0.5 + b[3] + b[4] / T + b[5] / T**2,
        3: b[6] * T + b[7] + b[8] / T + b[9] / T**2,
        4: b[10] * T + b[11] + b[12] / T,
        5: b[13],
        6: b[14] / T + b[15] / T**2,
        7: b[16] / T,
        8: b[17] / T + b[18] / T**2,
        9: b[19] / T**2,
        10: b[20] / T**2 + b[21] / T**3,
        11: b[22] / T**2 + b[23] / T**4,
        12: b[24] / T**2 + b[25] / T**3,
        13: b[26] / T**2 + b[27] / T**4,
        14: b[28] / T**2 + b[29] / T**3,
        15: b[30] / T**2 + b[31] / T**3 + b[32] / T**4,
    }
    damped = mpmath.exp(-((rho / gamma) ** 2)) * sum(
        a[n] * rho ** (2 * n - 17) for n in range(10, 16)
    )
    return rho * 0.08314471 * T + sum(a[n] * rho**n for n in range(2, 10)) + damped


@pytest.mark.parametrize("gamma", [5.57145, 5.2])
@pytest.mark.parametrize(("T", "rho"), [(250, 16), (400, 5), (450, 0.1)])
def test_mbwr_is_rewritten_exactly(edited, gamma, T, rho):
    text = edited("version6", "5.57145d0          !gamma", f"{gamma}")
    table = text.partition("per term")[2].partition("#AUX")[0]
    b = [mpmath.mpf(word.replace("d", "e")) for word in table.split()]
    state = td.load(read(text, "f")).homogeneous(T=T, rho_molar=1000 * rho)
    with mpmath.workdps(40):
        p = mbwr_pressure(b, mpmath.mpf(T), mpmath.mpf(rho), gamma)
        alphar = mpmath.quad(
            lambda x: (mbwr_pressure(b, mpmath.mpf(T), x, gamma) / (x * 0.08314471 * T) - 1) / x,
            [0, rho],
            method="gauss-legendre",
        )
    assert state.p == pytest.approx(1e5 * float(p), rel=1e-11)
    assert state.alphar(0, 0) == pytest.approx(float(alphar), rel=1e-11)


def planck(u):
    return u**2 * math.exp(u) / math.expm1(u) ** 2


def test_every_kind_of_cp0_row(texts):
    T, x = 350, 3.5
    expected = 4.184 * (
        8 + 0.5 / x + 0.3 * x**1.5 + 4 * planck(900 / T) + 2 * planck(-2100 / T)
        + 150 / (x * math.cosh(7.5 / x)) ** 2 + 800 / (x * math.sinh(16 / x)) ** 2
    )  # fmt: skip
    state = td.load(read(texts["version9"], "f")).homogeneous(T=T, rho_molar=0)
    assert state.cp_molar == pytest.approx(expected, rel=1e-13)


def test_ph_block_with_its_own_constants(edited):
    text = (
        edited("version9", "CPP     ", "PH0").replace("OTH  ", "NA").replace("300.0  1.0  2", "!")
    )
    tau, delta = 1.2, 0.5
    expected = (
        math.log(delta) + 3 * math.log(tau) - 6 + 5 * tau - 0.4 * tau**-1.5
        + 2 * math.log(1 - math.exp(-2.5 * tau))
        - 1.5 * math.log(math.cosh(1.8 * tau)) + 2.5 * math.log(math.sinh(3.9 * tau))
    )  # fmt: skip
    state = td.load(read(text, "f")).homogeneous(T=401 / tau, rho_molar=4900 * delta)
    assert state.alpha0(0, 0) == pytest.approx(expected, rel=1e-13)


def test_px_block_and_the_header_s_reference_state(texts):
    fluid = td.load(read(texts["version10"], "f", "FE1"))
    cp0 = 8.314462618 * (4 + 0.002 * 350 + 5 * planck(1200 / 350))
    assert fluid.homogeneous(T=350, rho_molar=0).cp_molar == pytest.approx(cp0, rel=1e-13)
    assert fluid.state(T=273.15, Q=0).h == pytest.approx(200e3, rel=1e-10)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("nbp", "NBP"),
        ("ASH", "ASHRAE"),
        ("OTH\n300 1 5 6", {"T": 300, "p": 1000}),
        ("OT0\n300 1 5 6", {"T": 300, "p": 1000, "ideal_gas": True}),
        ("OTH\n300 -1 5 6", {"T": 300, "Q": 0}),
        ("OTH\n300 -2 5 6", {"T": 300, "Q": 1}),
        ("OTH\n-1 -2 5 6", {"p": 101325, "Q": 1}),
        ("NA", None),
    ],
)
def test_reference_states(edited, lines, expected):
    fluid = read(edited("version10", "IIR", lines), "f")
    if isinstance(expected, dict):
        expected = CustomReference(**expected, h_molar=5, s_molar=6)
    assert fluid.reference_state == expected
    assert any("arbitrary" in note for note in fluid.notes) == (expected is None)


def test_curves(texts):
    fluid = read(texts["version10"], "f")
    theta, x = 1 - 300 / 386.41, 200 / 154.56
    curves = fluid.ancillaries
    p = 4519800 * math.exp((-7.43 * theta + 1.75 * theta**1.5 - 2.6 * theta**2.5) / (1 - theta))
    liquid = 5571.4524 * (1 + 1.8 * theta ** (1 / 3) + theta ** (2 / 3))
    vapor = 5571.4524 * math.exp((-2.4 * theta**0.37 - 4.6 * theta**1.2) / (1 - theta))
    assert [curves.p(300), curves.rho_liquid(300), curves.rho_vapor(300)] == pytest.approx(
        [p, liquid, vapor], rel=1e-13
    )
    assert fluid.surface_tension(300) == pytest.approx(0.058 * (1 - 300 / 386.4) ** 1.21)
    melting = 64 * (1 + 2e7 * (x - 1) ** 1.5 + 1e7 * math.log(x))
    assert fluid.melting_line.segments[0](200) == pytest.approx(melting, rel=1e-13)


def test_exponential_melting_line(edited):
    text = edited("version10", "ML1", "ML2").replace(".0e7", ".0")
    x = 200 / 154.56
    expected = 64 * math.exp(1 + 2 * (x - 1) ** 1.5 + math.log(x))
    assert read(text, "f").melting_line.segments[0](200) == pytest.approx(expected, rel=1e-13)


def test_a_built_in_melting_line_is_carried_and_reported(texts):
    fluid = read(texts["version9"], "f")
    assert fluid.melting_line is None
    assert "melting line ('MLW') is carried but not evaluated" in fluid.notes[0]
    assert fluid.carried["fld"]["blocks"][-1]["code"] == "MLW"


def test_a_blend_has_bubble_and_dew_curves(texts):
    fluid = read(texts["blend"], "f")
    assert fluid.pseudo_pure
    assert (fluid.ancillaries.p_dew.terms[0].n, fluid.ancillaries.p_bubble.terms[0].n) == (
        -7.46,
        -7.4,
    )


@pytest.mark.parametrize(
    ("equation", "molar_mass"), [("fe1", 0.06605), ("FEQ", 0.066051), ("Span-2003", 0.066051)]
)
def test_an_equation_is_chosen_by_code_or_label(texts, equation, molar_mass):
    assert read(texts["version10"], "f", equation).molar_mass == molar_mass


def test_an_unknown_equation_lists_those_present(texts):
    listed = r"'FE7'; it has FEQ \(span-2003, recommended\), FE1, ECS \(not supported\)"
    with pytest.raises(td.UnknownFluidError, match=listed):
        read(texts["version10"], "f", "FE7")


@pytest.mark.parametrize(
    ("stem", "code", "name"),
    [("version10", "ECS", "corresponding states"), ("version9", "PRT", "Peng-Robinson")],
)
def test_unsupported_equations_are_refused_by_name(texts, stem, code, name):
    with pytest.raises(td.FluidFileError, match=f"'{code}' is .*{name}.*choose another.*FEQ"):
        read(texts[stem], "f", code)


def pasted(text):
    return text.replace("-", "\u2212").replace(" ", "\xa0").replace("\n#", "\n\f#")


@pytest.mark.parametrize("stem", ["version10", "version9", "version6", "blend"])
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace("\n", "\r\r\n").encode(),
        lambda text: text.replace("\n", " \t\n").encode() + b"\x1a",
        lambda text: ("\n\n" + text.rstrip()).encode(),
        lambda text: text.replace("\n", "\n\n").encode(),
        lambda text: text.replace("-", "\u2013").encode("cp1252"),
        lambda text: pasted(text).encode(),
    ],
)
def test_files_saved_again_read_the_same(texts, tmp_path, stem, save):
    path = tmp_path / "fluid.Fld.txt"
    path.write_bytes(save(texts[stem]))
    assert read_definition(path) == read(texts[stem], "f")


def test_pasted_text_may_lose_its_blank_lines_and_indents(texts):
    lines = [" ".join(line.split()) for line in texts["version10"].splitlines() if line]
    fluid = read(pasted("\n".join(lines)), "f")
    assert fluid.replace(carried={}) == read(texts["version10"], "f").replace(carried={})


def test_windows_1252_names(edited, tmp_path):
    path = tmp_path / "f.fld"
    path.write_bytes(edited("version10", "?Span, R.", "?Pruß, É.").encode("cp1252"))
    assert read_definition(path).source.citation.startswith("Pruß, É.")


@needs_fld_samples
@pytest.mark.filterwarnings("ignore::taudelta.RangeWarning")
def test_nist_s_files_match_an_independent_reader():
    cases = json.loads((FLD_SAMPLES / "expected.json").read_text())
    assert {case["file"] for case in cases} == {path.name for path in FLD_SAMPLES.glob("*.FLD")}
    for case in cases:
        state = td.load(FLD_SAMPLES / case["file"]).state(**case["inputs"])
        found = {name: getattr(state, name) for name in case["expected"]}
        assert found == pytest.approx(case["expected"], rel=1e-7), case["file"]


@needs_fld_samples
def test_mbwr_terms_equal_nist_s_own_rewriting():
    ours, theirs = (read_definition(FLD_SAMPLES / "R152A.FLD", code) for code in ("BWR", "FEQ"))
    for one, other in zip(ours.residual, theirs.residual, strict=True):
        assert one.pack() == pytest.approx(other.pack(), rel=1e-12, abs=0)
