"""PropsSI and PhaseSI against live CoolProp."""

import itertools
import json
import warnings

import numpy as np
import pytest
from CoolProp import CoolProp as real

import taudelta as td
from paths import DATA, MINIMAL
from taudelta.coolprop import MeaninglessWarning, PhaseSI, PropsSI, SeveralRootsWarning

KEYS = real.get_global_param_string("parameter_list").split(",")
# The library has the molecule that this conductivity was fitted with, which CoolProp overlooks.
OWN_MODELS = {("R32", key) for key in ("L", "CONDUCTIVITY", "PRANDTL")}
# CoolProp takes the virial coefficients at a small density, not in the limit.
LOOSE = {"CVIRIAL": 1e-3, "DCVIRIAL_DT": 1e-3}
STATES = {
    "gas": ("T", 330.0, "P", 2e5),
    "liquid": ("T", 280.0, "P", 3e6),
    "supercritical": ("T", 400.0, "P", 6e6),
    "dew": ("T", 290.0, "Q", 1.0),
}


def agree(*arguments, rel=1e-8):
    ours, theirs = PropsSI(*arguments), real.PropsSI(*arguments)
    assert type(ours) is type(theirs)
    assert np.shape(ours) == np.shape(theirs)
    np.testing.assert_allclose(ours, theirs, rtol=rel, err_msg=repr(arguments))


@pytest.mark.parametrize("fluid", ["R134a", "R32"])
@pytest.mark.parametrize("state", STATES)
def test_every_key_and_alias(state, fluid):
    answered = 0
    for key in KEYS:
        arguments = (key, *STATES[state], fluid)
        try:
            expected = real.PropsSI(*arguments)
        except ValueError:
            if key.upper() != "RHOMASS_REDUCING":
                with pytest.raises(td.TaudeltaError):
                    PropsSI(*arguments)
            continue
        if real.get_parameter_index(key) in (real.iP_min, real.iP_triple):
            # CoolProp reports a stored number, which may be off its own saturation curve.
            expected = real.PropsSI("P", "T", real.PropsSI("Tmin", fluid), "Q", 0, fluid)
        if (fluid, key.upper()) in OWN_MODELS:
            continue
        close = pytest.approx(expected, rel=LOOSE.get(key.upper(), 1e-7), abs=0)
        assert PropsSI(*arguments) == close, key
        name1, value1, *rest = STATES[state]
        assert PropsSI(key, name1, [value1] * 2, *rest, fluid).tolist() == [close] * 2, key
        answered += 1
    assert answered > 150


@pytest.mark.parametrize("basis", ["mass", "molar"])
@pytest.mark.parametrize("state", [*list(STATES.values())[:3], ("T", 290.0, "Q", 0.6)])
def test_every_pair_in_either_order(state, basis):
    keys = ["T", "P", *(f"{name}{basis}" for name in "DHSU"), *(["Q"] if "Q" in state else [])]
    values = {key: real.PropsSI(key, *state, "R134a") for key in keys}
    declined = [{"H", "U"}, {"S", "U"}, *([{"T", "P"}] if "Q" in state else [])]
    for a, b in itertools.permutations(keys, 2):
        arguments = (a, values[a], b, values[b], "R134a")
        if {a[0], b[0]} in declined:
            continue
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            found = PropsSI(keys, *arguments)
            one_by_one = [PropsSI(key, *arguments) for key in keys]
        assert one_by_one == pytest.approx(found, rel=1e-12)
        if not caught:
            assert found == pytest.approx(list(values.values()), rel=1e-7), (a, b)


@pytest.mark.filterwarnings("ignore::taudelta.coolprop.SeveralRootsWarning")
@pytest.mark.parametrize("case", json.loads((DATA / "hard-states.json").read_text()), ids=str)
def test_hard_states(case):
    arguments = (case["output"], *itertools.chain(*case["inputs"].items()), case["fluid"])
    if case["output"] == "C" and 0 < case["inputs"].get("Q", 0) < 1:
        with pytest.warns(MeaninglessWarning):
            PropsSI(*arguments)
    elif case["expected"] == "error":
        with pytest.raises(ValueError, match=r"\w"):
            PropsSI(*arguments)
    else:
        roots = case.get("all_roots", [case["expected"]])
        assert PropsSI(*arguments) in [pytest.approx(root, rel=1e-6) for root in roots]


@pytest.mark.parametrize(
    ("pair", "T", "p", "fluid", "word"),
    [
        (("T", "Hmolar"), 300.0, 2e7, "R134a", "least dense"),
        (("Smolar", "T"), 275.0, 2e6, "Water", "least dense"),
        (("T", "Umolar"), 275.0, 2e6, "Water", "least dense"),
        (("P", "D"), 275.0, 1e5, "Water", "warmest"),
    ],
)
def test_of_several_roots_gives_coolprops_and_warns(pair, T, p, fluid, word):
    a, b = (real.PropsSI(key, "T", T, "P", p, fluid) for key in pair)
    for first in (a, [a, a]):
        with pytest.warns(SeveralRootsWarning, match=word) as caught:
            agree(["T", "D"], pair[0], first, pair[1], b, fluid, rel=1e-6)
        assert [warning.filename for warning in caught] == [__file__]


def test_an_imposed_phase_picks_the_root_without_a_warning(recwarn):
    h = real.PropsSI("Hmolar", "T", 300, "P", 2e7, "R134a")
    assert PropsSI("P", "T|liquid", 300, "Hmolar", h, "R134a") == pytest.approx(2e7, rel=1e-7)
    assert not recwarn


@pytest.mark.parametrize(
    "key",
    [
        "d(Hmass)/d(T)|P",
        "D(H)/D(T)|P",
        "d(Dmolar)/d(Smass)|Umolar",
        "d(Tau)/d(Delta)|P",
        "d(Cpmass)/d(T)|P",
        "d(Gmass)/d(P)|T",
        "d(speed_of_sound)/d(D)|S",
        "d(d(Hmass)/d(T)|P)/d(T)|P",
        "d(d(P)/d(Dmolar)|T)/d(Smolar)|Hmass",
    ],
)
def test_derivatives(key):
    agree(key, *STATES["liquid"], "R134a")
    agree(key, "T", [330.0, 400.0, -1.0], "P", 2e5, "R134a")


@pytest.mark.parametrize("key", ["d(P)/d(T)|sigma", "d(Hmass)/d(P)|sigma", "d(Dmolar)/d(T)|sigma"])
def test_saturation_derivatives(key):
    agree(key, "T", 290.0, "Q", [0, 1], "R134a")
    with pytest.raises(ValueError, match="needs a saturated state"):
        PropsSI(key, *STATES["gas"], "R134a")


@pytest.mark.parametrize(
    "inputs",
    [
        ("T|liquid", 380, "P", 1e5),
        ("T", 370, "P|gas", 1e5),
        ("T", 370, "P|phase_gas", 1e5),
        ("T|supercritical_liquid", 380, "P", 1e5),
        ("T|liquid", 300, "P", -1e6),
        ("T|liquid", 300, "D", 995),
        ("T|gas", 300, "D", 1000),
        ("T|twophase", 300, "D", 5),
        ("T|not_imposed", 380, "P", 1e5),
        ("T|liquid", 300, "Q", 1),
        ("P|liquid", 1e5, "H", 4.5e5),
    ],
)
def test_imposed_phases(inputs):
    for key in ("D", "P", "H", "Q"):
        agree(key, *inputs, "Water")


@pytest.mark.parametrize(
    "arguments",
    [
        ("P", "T", 273.15, "Q", 0, "Water"),
        ("P", "T", [260, 300, -1], "Q", 0, "Water"),
        ("d(P)/d(T)|sigma", "T", [260, 300], "Q", 0, "Water"),
        ("T", "P", 500, "Q", 1, "Water"),
        ("D", "T|liquid", 260, "P", 1e5, "Water"),
        ("D", "T|gas", 200, "P", 1e5, "CO2"),
        ("H", "T", 160, "P", 1e5, "R134a"),
        ("P", "T", 160, "D", 1650, "R134a"),
        ("T", "P", 1e5, "D", 1617, "R134a"),
        ("D", "T", 1000, "P", 1e5, "R134a"),
    ],
)
def test_extrapolates_where_coolprop_does_and_warns(arguments):
    with pytest.warns(td.RangeWarning) as caught:
        agree(*arguments, rel=1e-5)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("D", "T", 273.15, "P", 101325, "Water"), "solid"),
        (("D", "T", 200, "P", 1e5, "CO2"), "T_min"),
        (("T", "P", 1e5, "H", 6e4, "R134a"), "T_min"),
        (("D", "T|gas", 300, "P", 1e6, "Water"), "spinodal"),
        (("A", "T", 300, "Q", 0.5, "Water"), "two phases"),
        (("I", "T", 300, "P", 1e5, "Water"), "saturated"),
        (("D", "T", [-1, -2], "P", 1e5, "Water"), "above 0 K"),
        (("D", "T", float("nan"), "P", 1e5, "Water"), "finite"),
        (("hmass", "T", 300, "P", 1e5, "Water"), "did you mean Hmass"),
        (("D", "T", 300, "C", 1e3, "Water"), "cannot be an input"),
        (("D", "T", 300, "T", 300, "Water"), "same property"),
        (("D", "H", 3e5, "U", 2e5, "Water"), "not solved"),
        (("D", "T|solid", 300, "P", 1e5, "Water"), "not a phase"),
        (("D", "T|gas", 300, "P|gas", 1e3, "Water"), "both impose"),
        (("d(H)/d(T)", "T", 300, "P", 1e5, "Water"), "not a derivative"),
        (("d(Q)/d(T)|P", "T", 300, "P", 1e5, "Water"), "no derivative"),
        (("D", "T", 300, "P", 1e5, "Watr"), "did you mean Water"),
        (("D", "Water"), "depends on the state"),
    ],
)
def test_raises_where_coolprop_does(arguments, words):
    with pytest.raises(ValueError, match=r"\w"):
        real.PropsSI(*arguments)
    with pytest.raises(ValueError, match=words):
        PropsSI(*arguments)


@pytest.mark.parametrize("key", ["A", "V", "d(D)/d(H)|P", "alphar"])
def test_what_means_nothing_in_two_phases_is_an_error(key):
    with pytest.raises(ValueError, match="two phases"):
        PropsSI(key, "T", 300, "Q", 0.5, "Water")
    assert np.isinf(PropsSI(key, "T", 300, "Q", [0, 0.5], "Water")).tolist() == [False, True]


@pytest.mark.parametrize(
    "arguments",
    [
        ("Tcrit", "Water"),
        ("Water", "Tcrit"),
        ("GWP100", "R134a"),
        ("Tcrit", "R407C"),
        ("Tcrit", "", 0, "", 0, "Water"),
        (["Tcrit", "M"], "", 0, "", 0, "Water"),
        ("Tcrit", "T", [300, 310], "P", 1e5, "Water"),
        ("T", "T", -3, "P", 1e5, "Water"),
        ("D", "T", [300, 310], "P", (1e5, 2e5), "Water"),
        ("D", "T", np.array([300, 310]), "P", [1e5], "Water"),
        ("D", "T", [300], "P", 1e5, "Water"),
        ("D", "T", [], "P", 1e5, "Water"),
        ("D", "T", np.float32(300), "P", np.array(1e5), "Water"),
        ("D", "T", "300", "P", 1e5, "Water"),
        ("Q", "T", [300, np.nan, -1], "P", 1e5, "Water"),
        (["D"], "T", [300, 310], "P", 1e5, "Water"),
        (["D", "H"], "T", 300, "P", 1e5, "Water"),
        (["D", "H"], "T", [300], "P", 1e5, "Water"),
        (["D", "T", "M"], "T", [300, -1], "P", 1e5, "Water"),
        (["D", "A"], "T", 300, "Q", 0.5, "Water"),
        ("D", "T", 300, "P", 1e5, "HEOS::H2O[1.0]"),
        ("D", "T", 300, "P", 1e5, "7732-18-5"),
    ],
)
def test_forms_of_the_call(arguments):
    agree(*arguments)


def test_shapes_that_are_refused():
    with pytest.raises(ValueError, match="1-D"):
        PropsSI("D", "T", np.full((2, 2), 300.0), "P", 1e5, "Water")
    with pytest.raises(TypeError, match="2 and 3"):
        PropsSI("D", "T", [300, 310], "P", [1e5] * 3, "Water")
    with pytest.raises(TypeError, match="PropsSI takes"):
        PropsSI("D", "T", 300, "P", 1e5)


def test_a_part_of_a_fluid_is_refused():
    with pytest.raises(ValueError, match=r"sum to 0\.5"):
        PropsSI("D", "T", 300, "P", 1e5, "Water[0.5]")


def test_phase_names():
    Tc, pc = (PropsSI(key, "Water") for key in ("Tcrit", "pcrit"))
    found = set()
    for T, p in [(300, 1e5), (400, 1e5), (700, 1e5), (300, 3e7), (700, 3e7), (Tc, pc)]:
        found.add(name := PhaseSI("T", T, "P", p, "Water"))
        assert name == real.PhaseSI("T", T, "P", p, "Water")
    assert len(found) == 6
    assert PhaseSI("T", 300, "Q", 0, "Water") == "twophase"
    assert PhaseSI("T", -1, "P", 1e5, "Water").startswith("unknown: Water at T = -1")


def test_a_file_is_a_fluid_and_is_read_again_when_it_changes(tmp_path):
    path = tmp_path / "R&D[1].json"
    data = json.loads(MINIMAL.read_text())
    path.write_text(json.dumps(data))
    expected = real.PropsSI("D", "T", 350, "P", 1e5, "R1224YDZ")
    for fluid in (path, str(path), f"HEOS::{path}", td.load(path)):
        assert PropsSI("D", "T", 350, "P", 1e5, fluid) == pytest.approx(expected, rel=1e-7)
    assert PropsSI("M", str(path)) == data["molar_mass"]
    path.write_text(json.dumps(data | {"molar_mass": 2 * data["molar_mass"]}, indent=1))
    assert PropsSI("D", "T", 350, "P", 1e5, str(path)) == pytest.approx(2 * expected, rel=1e-7)
    assert PropsSI("M", str(path)) == 2 * data["molar_mass"]


def test_the_lowest_pressure_is_the_equations_even_where_it_is_tiny():
    T, R = (real.PropsSI(key, "Propane") for key in ("Tmin", "gas_constant"))
    ideal_vapor = real.PropsSI("Dmolar", "T", T, "Q", 1, "Propane") * R * T
    assert PropsSI("ptriple", "Propane") == pytest.approx(ideal_vapor, rel=1e-8)
