import pickle
import subprocess
import sys

import CoolProp.CoolProp as CP
import pytest

import taudelta as td
from paths import MINIMAL
from tools.validation import against_coolprop


@pytest.mark.parametrize(
    ("reference", "inputs", "h", "s"),
    [
        ("IIR", {"T": 273.15, "Q": 0}, 200e3, 1e3),
        ("nbp", {"p": 101325, "Q": 0}, 0, 0),
        ("ASHRAE", {"T": 233.15, "Q": 0}, 0, 0),
        ({"T": 298.15, "p": 1e5, "h": 5e3, "s": 70}, {"T": 298.15, "p": 1e5}, 5e3, 70),
    ],
)
@pytest.mark.parametrize("source", ["R1130(E)", MINIMAL])
def test_reference_states(source, reference, inputs, h, s):
    fluid = td.load(source, reference=reference)
    state = fluid.state(**inputs)
    for form in state, fluid.homogeneous(T=state.T, rho=state.rho):
        assert (form.h, form.s) == pytest.approx((h, s), abs=1e-6)
    assert state.ideal_gas.h + state.residual.h == pytest.approx(h, abs=1e-6)


def test_the_reference_state_belongs_to_the_fluid_object():
    td.load("R134a", reference="NBP")
    assert td.load("R134a").state(T=273.15, Q=0).h == pytest.approx(200e3, rel=1e-7)


def test_derived_integration_constants_are_the_published_ones():
    derived = td.load("R1233zd(E)", reference="IIR").integration_constants
    assert derived == pytest.approx((-17.291229931888, 10.404947446884), rel=1e-10)


def test_a_reference_state_must_exist():
    with pytest.raises(td.FluidFileError, match=r"IIR does not exist.*critical point"):
        td.load("Nitrogen", reference="IIR")
    with pytest.raises(td.StateError, match="not a reference state"):
        td.load("Nitrogen", reference={"T": 300, "h": 0, "s": 0})


def test_fixed_points_outside_the_range():
    fluid = td.load("CO2")
    assert fluid.normal_boiling_point is None
    assert fluid.acentric_factor == pytest.approx(CP.PropsSI("acentric", "CO2"), abs=2e-3)
    with pytest.raises(td.StateError, match='no "melting_line"'):
        td.load("R32").melting_temperature(1e6)


def test_pickling():
    fluid = td.load(MINIMAL, reference="NBP")
    state = fluid.state(T=300, Q=0.5)
    again = pickle.loads(pickle.dumps(state))
    assert again.fluid == fluid != td.load(MINIMAL)
    assert (again.h, again.liquid.cp) == (state.h, state.liquid.cp)
    with pytest.raises(td.AmbiguousStateError) as error:
        fluid.state(T=300, p=state.p)
    assert len(pickle.loads(pickle.dumps(error.value)).states) == 2


def test_a_first_state_imports_nothing_heavy():
    code = (
        "import sys, taudelta as td; td.load('R1233zd(E)').state(T=300, p=1e5).cp;"
        "print({'scipy', 'pint', 'matplotlib', 'CoolProp', 'numba', 'typer'} & set(sys.modules))"
    )
    td.load("R32").critical
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_all_of_coolprops_equations():
    single, saturated = against_coolprop.compare_all(states=30)
    assert (len(single), len(saturated)) == (160, 154)
    for name, outcome in single.items():
        assert outcome.compared > 15
        for item in outcome.differences:
            # Only the pressure of a cold liquid, of which doubles cannot hold nine digits.
            assert item.ours <= 1e-9 or item.in_density < 2e-13, (name, item)
    for name, outcome in saturated.items():
        assert all(item.ours < 1e-10 < item.theirs for item in outcome.differences), name
