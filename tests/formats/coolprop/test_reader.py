import json
import re

import CoolProp.CoolProp as CP
import pytest

import taudelta as td
from taudelta.errors import FluidFileError, UnknownFluidError
from taudelta.formats import native, parse_definition

PREFIX = "IdealGasHelmholtz"


def coolprop_data(name):
    (data,) = json.loads(CP.get_fluid_param_string(name, "JSON"))
    data["EOS"][0].pop("SUPERANCILLARY", None)
    return data


def read(data, equation=None):
    return parse_definition(json.dumps(data, indent=1), "cp.json", equation)


def assert_same_properties(definition, name):
    fluid, other = td.load(definition), CP.AbstractState("HEOS", name)
    other.specify_phase(CP.iphase_gas)
    for tau, delta in ((0.9, 1.1), (1.2, 0.01), (1.2, 2.5)):
        T, rho = definition.reducing.T / tau, definition.reducing.rho_molar * delta
        other.update(CP.DmolarT_INPUTS, rho, T)
        state = fluid.homogeneous(T=T, rho_molar=rho)
        ours = (state.p, state.h_molar, state.s_molar, state.cv_molar)
        theirs = (other.p(), other.hmolar(), other.smolar(), other.cvmolar())
        assert ours == pytest.approx(theirs, rel=1e-10)


@pytest.mark.parametrize(
    "name", ["Water", "Ammonia", "Methanol", "R125", "R123", "n-Heptane", "Air", "Methane", "R22"]
)
def test_each_kind_of_block_gives_coolprops_properties(name):
    assert_same_properties(read(coolprop_data(name)), name)


@pytest.mark.parametrize(
    "block",
    [
        {"type": "CP0PolyT", "c": [30, 0.2, 0.01], "t": [-1, 0, 0.5], "Tc": 340, "T0": 298},
        {"type": "CP0AlyLee", "c": [0.5, 2, 700, 3, 400], "Tc": 351.255, "T0": 298},
        {"type": "PlanckEinsteinFunctionT", "n": [2], "v": [900], "Tcrit": 340},
        {"type": "GERG2004Sinh", "n": [2], "theta": [1.5], "Tcrit": 340},
        {"type": "GERG2004Cosh", "n": [2], "theta": [1.5], "Tcrit": 340},
    ],
    ids=lambda block: block["type"],
)
def test_blocks_that_no_shipped_fluid_has(block):
    data, name = coolprop_data("R32"), f"with{block['type']}"
    data["INFO"] |= {"NAME": name, "CAS": name, "ALIASES": []}
    data["EOS"][0]["alpha0"].append(block | {"type": PREFIX + block["type"]})
    CP.add_fluids_as_JSON("HEOS", json.dumps([data]))
    assert_same_properties(read(data), name)


@pytest.mark.parametrize(("name", "T"), [("Argon", 100), ("CO2", 230), ("Methane", 100)])
def test_melting_lines_and_surface_tension(name, T):
    definition, other = read(coolprop_data(name)), CP.AbstractState("HEOS", name)
    other.update(CP.QT_INPUTS, 0, T)
    assert definition.surface_tension(T) == pytest.approx(other.surface_tension(), rel=1e-12)
    melting = other.melting_line(CP.iP, CP.iT, T)
    assert definition.melting_line.segments[0](T) == pytest.approx(melting, rel=1e-12)


def test_a_blend_has_its_bubble_and_dew_pressures():
    curves = read(coolprop_data("R407C")).ancillaries
    expected = [CP.PropsSI("P", "T", 280, "Q", Q, "R407C") for Q in (0, 1)]
    assert [curves.p_bubble(280), curves.p_dew(280)] == pytest.approx(expected, rel=1e-12)


def test_an_alternative_is_chosen_by_label_key_or_place():
    data = coolprop_data("R123")
    second = read(data, "span-2003")
    assert second == read([data], "Span-IJT-2003C") == read(data, "1") != read(data)
    assert len(second.residual) == 12
    assert second.ancillaries is None
    with pytest.raises(UnknownFluidError, match="younglove-1994, span-2003"):
        read(data, "span")


def test_one_fluid_of_a_list_is_chosen_by_name():
    both = [coolprop_data("R32"), coolprop_data("R123")]
    assert read(both, "r123@span-2003").id == "R123@span-2003"
    with pytest.raises(FluidFileError, match=r"holds 2 fluids.*R32, R123"):
        read(both)


def test_transport_is_carried_and_derived_data_are_not():
    (data,) = json.loads(CP.get_fluid_param_string("R134a", "JSON"))
    definition = read(data)
    assert definition.carried["coolprop"]["TRANSPORT"] == data["TRANSPORT"]
    assert not re.search("SUPERANC|splines|hLV|hs_anchor", native.dumps(definition))


def test_rounding_in_a_stored_limit_does_not_shut_out_the_triple_point():
    assert read(coolprop_data("1-Butene")).limits.T_min == 87.8


@pytest.mark.parametrize(
    ("damage", "expected"),
    [
        (lambda eos: eos["alphar"][0]["t"].pop(), r'alphar\[0\].t: has 18 values, but "n" has 19'),
        (lambda eos: eos["alphar"][0].update(type="ECS"), r'alphar\[0\].type: .*"ECS" is not supp'),
        (lambda eos: eos["alpha0"][1].update(type="Log"), r'alpha0\[1\].type: .*"Log" is not supp'),
        (lambda eos: eos["alpha0"].pop(0), "alpha0: needs one block of type .*Lead"),
        (lambda eos: eos["alphar"].clear(), "alphar: holds no term"),
        (lambda eos: eos["alphar"][0].update(d=[-1] * 19), r"alphar\[0\]: d must be greater"),
        (lambda eos: eos.pop("molar_mass"), '"molar_mass" is missing'),
        (lambda eos: eos.update(gas_constant=None), "gas_constant: expected a number, not null"),
        (lambda eos: eos.update(alpha0_prefactor=1.1), "alpha0_prefactor: only 1"),
    ],
)
def test_a_fault_is_named_with_its_line_and_path(damage, expected):
    data = coolprop_data("R32")
    damage(data["EOS"][0])
    with pytest.raises(FluidFileError, match=rf"cp.json, line \d+, EOS\[0\].*{expected}"):
        read(data)
