import json
from types import SimpleNamespace

import CoolProp
import CoolProp.CoolProp as CP
import numpy as np
import pytest

import taudelta as td
from paths import DATA
from taudelta.library.index import bundled_entries
from taudelta.transport.mixing import mixed
from tools.validation.transport import against_coolprop, blend_errors, coolprop_file, sweep

pytestmark = pytest.mark.filterwarnings(
    "ignore::taudelta.RangeWarning", "ignore::taudelta.EstimateWarning"
)
ROWS = json.loads((DATA / "transport" / "check-values.json").read_text("utf-8"))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["fluid"])
def test_check_values(row):
    ((name, expected),), inputs = row["expected"].items(), row["inputs"]
    fluid, tolerance = td.load(row["fluid"], extrapolate=True), row["tolerance"]
    if row.get("model") == "nist-ecs.json":
        model = next(each for each in getattr(fluid.definition, name) if "nist" in each.labels)
        fluid = td.load(fluid.definition.replace(**{name: model}))
    elif "model" in row:  # Its model is not open, and the row says how far the open one is.
        tolerance = (int(row["model"].split()[-3]) + 0.5) / 100
    is_direct = "rho" in inputs or "rho_molar" in inputs
    state = fluid.homogeneous(**inputs) if is_direct else fluid.state(**inputs)
    assert getattr(state, name) == pytest.approx(expected, rel=tolerance)


def test_coolprops_files_give_its_values():
    found = {name: against_coolprop(coolprop_file(name), name, 60) for name in CoolProp.__fluids__}
    # CoolProp reduces the derivatives of the equation by this correlation's density.
    assert found["Methane"].pop("conductivity") < 2e-3
    assert sum(map(bool, found.values())) == 76
    assert {name: each for name, each in found.items() if max([0, *each.values()]) > 1e-8} == {}


def test_the_library_has_no_failure_inside_a_range():
    fluids = [td.load(entry.id) for entry in bundled_entries() if entry.default]
    assert [fluid.id for fluid in fluids if sweep(fluid, 200)["failed"]] == []
    for name, least in (("viscosity", 130), ("conductivity", 125)):
        models = [model for fluid in fluids for model in getattr(fluid.definition, name)[:1]]
        assert sum("borrowed" not in (model.caution or "") for model in models) >= least
        assert all(model.source for model in models)


def test_every_equation_of_a_fluid_has_its_models():
    names = ("R1233zd(E)", "R1224yd(Z)", "R1234ze(E)")
    for entry in (entry for entry in bundled_entries() if entry.name in names):
        ours, default = (td.load(name).state(T=280, Q=0) for name in (entry.id, entry.name))
        assert ours.prandtl == pytest.approx(default.prandtl, rel=0.05), entry.id


def test_blends_meet_the_measurements():
    """The published rule's mean and worst errors, in percent, with half a unit for rounding."""
    bounds = {
        "gas viscosity": (2.65, 14.5),
        "liquid viscosity": (2.85, 6.5),
        "vapor viscosity": (2.85, 5.5),
        "gas conductivity": (11.5, 25.5),
    }
    errors = blend_errors()
    assert errors.keys() == bounds.keys()
    for group, (mean, worst) in bounds.items():
        assert np.mean(errors[group]) < mean and max(errors[group]) < worst, group


def test_a_printed_mixture_value():
    """Martinek et al. (2025), with the residual entropy that they print."""
    blend = td.mix({"n-Butane": 0.606, "Methane": 0.394}, by="mole")
    M, fluids = blend.molar_mass, blend.components
    at = SimpleNamespace(
        T=277.592, rho_molar=506.186 / M, M=M, R=8.314462618, s_residual_molar=-26.167
    )
    models = [fluid.definition.viscosity[-1] for fluid in fluids]
    assert mixed("viscosity", at, [0.606, 0.394], fluids, models) == pytest.approx(
        108.620e-6, rel=1e-4
    )


@pytest.mark.parametrize(
    ("name", "viscosity", "conductivity"), [("R134a", 0.35, 0.15), ("n-Butane", 0.3, 0.15)]
)
def test_the_estimate_is_within_its_stated_error(name, viscosity, conductivity):
    bare = td.load(name).definition.replace(viscosity=(), conductivity=())
    state = td.load(bare, estimate=True).state(T=280, Q=[0, 1])
    for key, bound in (("viscosity", viscosity), ("conductivity", conductivity)):
        expected = CP.PropsSI(key, "T", 280, "Q", [0, 1], name)
        assert getattr(state, key) == pytest.approx(expected, rel=bound)
