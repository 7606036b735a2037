"""AbstractState, the constants and the lesser functions against live CoolProp."""

import copy
import pickle

import CoolProp
import pytest
from CoolProp import CoolProp as real

import taudelta as td
import taudelta.coolprop as CP


def both(pair, a, b, fluid="R134a"):
    states = CP.AbstractState("HEOS", fluid), CoolProp.AbstractState("HEOS", fluid)
    for state, module in zip(states, (CP, CoolProp), strict=True):
        state.update(getattr(module, pair), a, b)
    return states


@pytest.mark.parametrize("enum", ["parameters", "input_pairs", "phases"])
def test_constants_have_coolprops_numbers(enum):
    expected = {name: int(value) for name, value in getattr(real, enum).__members__.items()}
    assert dict(getattr(CP, enum).__members__) == expected
    assert {name: getattr(CP, name) for name in expected} == expected
    assert set(expected) <= set(CP.__all__)


def test_one_module_serves_both_imports():
    from taudelta.coolprop.CoolProp import PropsSI
    from taudelta.coolprop.HumidAirProp import HAPropsSI

    assert CP.CoolProp.PropsSI is CP.PropsSI is PropsSI
    assert all(hasattr(CP, name) for name in CP.__all__)
    assert HAPropsSI("H", "T", 300, "P", 1e5, "R", 0.5) == real.HAPropsSI(
        "H", "T", 300, "P", 1e5, "R", 0.5
    )


@pytest.mark.parametrize("inputs", [("PT_INPUTS", 3e6, 280.0), ("QT_INPUTS", 1.0, 290.0)])
def test_every_method_without_arguments(inputs):
    ours, theirs = both(*inputs)
    compared = 0
    for name in dir(CP.AbstractState):
        if name.startswith("_") or name in ("clear", "unspecify_phase") or "envelope" in name:
            continue
        assert hasattr(theirs, name), name
        try:
            value = getattr(ours, name)()
        except (TypeError, td.TaudeltaError):
            continue
        if name == "all_critical_points":
            assert value[0].T == pytest.approx(theirs.T_critical())
            continue
        if name == "chemical_potentials":  # CoolProp's misses its own Gibbs energy.
            assert value == pytest.approx([theirs.gibbsmolar()])
            continue
        if name.endswith("_excess") or name == "true_critical_point":
            assert value == pytest.approx(
                (theirs.T_critical(), theirs.rhomolar_critical()) if "true" in name else 0,
                abs=1e-9,
                rel=1e-6,
            )
            continue
        if name in ("fugacities", "fugacity_coefficients", "get_reducing_state"):
            read = (lambda x: x) if isinstance(value, list) else (lambda x: [x.T, x.p, x.rhomolar])
            assert read(value) == pytest.approx(read(getattr(theirs, name)())), name
            continue
        if not isinstance(value, float):
            assert value == getattr(theirs, name)(), name
            continue
        tolerance = 1e-3 if "Cvirial" in name else 1e-6 if name == "p_triple" else 1e-7
        assert value == pytest.approx(getattr(theirs, name)(), rel=tolerance, abs=0), name
        assert getattr(ours, name)() == pytest.approx(value, rel=1e-14, abs=0), name
        compared += 1
    assert compared >= 80


@pytest.mark.filterwarnings("ignore::taudelta.coolprop.SeveralRootsWarning")
def test_every_input_pair_takes_its_values_in_the_order_of_its_name():
    _, wet = both("QT_INPUTS", 0.3, 290.0)
    inputs = [CP.iT, CP.iP, CP.iQ, CP.iQmass]
    inputs += [CP.parameters[f"i{name}{basis}"] for name in "DHSU" for basis in ("mass", "molar")]
    state, seen = CP.AbstractState("HEOS", "R134a"), set()
    for a in inputs:
        for b in inputs:
            values = (a, wet.keyed_output(int(a)), b, wet.keyed_output(int(b)))
            update = CP.generate_update_pair(*values)
            expected = real.generate_update_pair(*(int(v) if v in (a, b) else v for v in values))
            assert update == expected or not expected[0]
            seen.add(update[0])
            if update[0].name[:6] not in ("INPUT_", "PT_INP", "SmassU", "Smolar") or (
                update[0] == CP.SmolarT_INPUTS
            ):
                state.update(*update)
                assert (state.T(), state.Q()) == pytest.approx((290, 0.3), rel=1e-8), update
    assert seen == set(CP.input_pairs)


@pytest.mark.parametrize(
    ("Q", "method", "keys"),
    [
        (1, "first_partial_deriv", "iHmass iT iP"),
        (1, "second_partial_deriv", "iP iDmolar iT iT iDmolar"),
        (0, "first_saturation_deriv", "iHmass iP"),
        (0.4, "first_two_phase_deriv", "iDmass iHmass iP"),
        (0.4, "first_two_phase_deriv", "iDmolar iP iHmolar"),
        (0.4, "saturated_liquid_keyed_output", "iCpmass"),
        (0.4, "saturated_vapor_keyed_output", "iDmolar"),
        (0.4, "keyed_output", "iT_critical"),
        (0.4, "trivial_keyed_output", "imolar_mass"),
    ],
)
def test_keyed_methods(Q, method, keys):
    ours, theirs = (
        getattr(state, method)(*(int(getattr(CP, key)) for key in keys.split()))
        for state in both("QT_INPUTS", Q, 290.0)
    )
    assert ours == pytest.approx(theirs, rel=1e-8)


def test_fugacity():
    ours, theirs = both("PT_INPUTS", 5e5, 300.0)
    assert ours.fugacity(0) == pytest.approx(theirs.fugacity(0), rel=1e-10)
    assert ours.chemical_potential(0) == pytest.approx(theirs.gibbsmolar(), rel=1e-10)
    with pytest.raises(ValueError, match="no component 1"):
        ours.fugacity(1)


@pytest.mark.parametrize("fluid", ["Water", "CO2"])
def test_melting_line(fluid):
    ours, theirs = both("PT_INPUTS", 1e5, 300.0, fluid)
    ends = [(key, -1, -1) for key in (CP.iT_min, CP.iT_max, CP.iP_min, CP.iP_max)]
    for wanted, given, value in [(CP.iT, CP.iP, 1e7), (CP.iP, CP.iT, 260.0), *ends]:
        expected = theirs.melting_line(int(wanted), int(given), value)
        assert ours.melting_line(wanted, given, value) == pytest.approx(expected, rel=1e-8)
    with pytest.raises(ValueError, match="does not reach"):
        ours.melting_line(CP.iT, CP.iP, 1.0)


def test_an_imposed_phase_holds_until_it_is_lifted():
    state, other = CP.AbstractState("HEOS", "Water"), CP.AbstractState("HEOS", "Water")
    state.specify_phase(CP.iphase_liquid)
    for _ in range(2):
        state.update(CP.PT_INPUTS, 1e5, 380)
        other.update(CP.PT_INPUTS, 1e5, 380)
        assert (state.phase(), other.phase()) == (CP.iphase_liquid, CP.iphase_gas)
    assert state.rhomass() == pytest.approx(real.PropsSI("D", "T|liquid", 380, "P", 1e5, "Water"))
    state.unspecify_phase()
    state.update(CP.PT_INPUTS, 1e5, 380)
    assert state.rhomass() == other.rhomass()


def test_only_the_inputs_can_be_read_after_a_failed_update():
    state, _ = both("PT_INPUTS", 1e5, 300.0)
    readers = (state.rhomass, state.Q, state.cpmass, state.umolar, state.PIP)
    assert all(read() for read in readers)
    with pytest.raises(ValueError, match="above 0 K"):
        state.update(CP.PT_INPUTS, 1e5, -1.0)
    for read in readers:
        with pytest.raises(ValueError, match="no state"):
            read()
    assert (state.p(), state.T()) == (1e5, -1)
    assert state.phase() == CP.iphase_unknown


class WithoutInit(CP.AbstractState):
    def __init__(self, backend, fluid):
        self.label = fluid


class WithOwnArguments(CP.AbstractState):
    def __init__(self):
        super().__init__("HEOS", "R134a")


@pytest.mark.parametrize("make", [lambda: WithoutInit("HEOS", "R134a"), WithOwnArguments])
@pytest.mark.parametrize("clone", [copy.copy, lambda state: pickle.loads(pickle.dumps(state))])
def test_subclasses_and_copies(make, clone):
    state = make()
    for _ in range(2):
        state.update(CP.PT_INPUTS, 1e5, 300.0)
    twin = clone(state)
    state.update(CP.PT_INPUTS, 1e5, 350.0)
    assert twin.cpmass() == pytest.approx(real.PropsSI("C", "T", 300, "P", 1e5, "R134a"))
    twin.update(CP.PT_INPUTS, 1e5, 310.0)
    assert (twin.T(), state.T()) == (310, 350)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda state: state.change_EOS(0, "SRK"), "cubic back ends"),
        (lambda state: CP.AbstractState("HEOS", "R32&R125").T_critical(), "fractions must be"),
        (lambda state: state.set_mass_fractions([0.5, 0.5]), "as many fractions"),
        (lambda state: state.update(99, 1.0, 1.0), "not an input pair"),
        (lambda state: state.keyed_output(0), "not a parameter"),
        (lambda state: state.trivial_keyed_output(CP.iT), "depends on the state"),
        (lambda state: state.specify_phase("gas"), "not a phase"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(ValueError, match=words):
        call(both("PT_INPUTS", 1e5, 300.0)[0])


@pytest.mark.parametrize("reference", [("NBP",), ("ASHRAE",), ("IIR",), (300.0, 100.0, 5.0, 7.0)])
def test_set_reference_state(reference):
    inputs = ("T", 300.0, "P", 1e5)
    before = CP.PropsSI("H", *inputs, "R290")
    earlier, _ = both("PT_INPUTS", 1e5, 320.0, "Propane")
    try:
        for module in (CP, real):
            module.set_reference_state("Propane", *reference)
        for key in "HS":
            expected = real.PropsSI(key, *inputs, "R290")
            assert CP.PropsSI(key, *inputs, "R290") == pytest.approx(expected, rel=1e-8)
        earlier.update(CP.PT_INPUTS, 1e5, 300.0)
        assert earlier.hmass() == before == td.load("Propane").state(T=300, p=1e5).h
    finally:
        for module in (CP, real):
            module.set_reference_state("Propane", "DEF")
    assert CP.PropsSI("H", *inputs, "R290") == before


@pytest.mark.parametrize(("fluid", "name"), [("Water", "IIR"), ("CO2", "NBP"), ("Water", "nice")])
def test_a_reference_state_that_does_not_exist_changes_nothing(fluid, name):
    with pytest.raises(ValueError, match="reference state"):
        CP.set_reference_state(fluid, name)
    arguments = ("H", "T", 300, "P", 1e5, fluid)
    assert CP.PropsSI(*arguments) == pytest.approx(real.PropsSI(*arguments))


def test_texts():
    for key in ("CAS", "formula", "ASHRAE34", "REFPROP_name", "pure", "name", "INCHI_Key"):
        assert CP.get_fluid_param_string("R718", key) == real.get_fluid_param_string("R718", key)
    assert set(CP.get_aliases("Water")) >= set(real.get_aliases("Water"))
    assert len(CP.get_global_param_string("FluidsList").split(",")) == len(CoolProp.__fluids__)
    assert CP.get_global_param_string("version") == td.__version__
    ours, theirs = (module.get_global_param_string("parameter_list") for module in (CP, real))
    assert set(ours.split(",")) == set(theirs.split(","))
    with pytest.raises(ValueError, match="FluidsList"):
        CP.get_global_param_string("fluids")
