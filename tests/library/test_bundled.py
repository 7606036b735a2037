import json
from decimal import Decimal

import pytest
from CoolProp.CoolProp import get_fluid_param_string

from paths import DATA, ROOT
from taudelta import library
from taudelta.formats import native
from tools.library.import_coolprop import imported_equations
from tools.library.index_library import build_index

FLUIDS = ROOT / "fluids"


@pytest.fixture(scope="module")
def imported():
    return list(imported_equations())


def test_the_index_is_current():
    assert (FLUIDS / "index.tsv").read_text("utf-8") == build_index(), (
        "run tools/library/index_library.py"
    )


def test_the_library_holds_every_equation_of_coolprop(imported):
    assert len({each.coolprop_name for each in imported}) == 137
    assert len({each.definition.id for each in imported}) == 160
    for each in imported:
        own = library.find(each.definition.id).replace(viscosity=(), conductivity=())
        assert own == each.definition, "run tools/library/import_coolprop.py"
    assert len(library.list_fluids()) == 166


def test_every_name_that_coolprop_knows_means_the_same_fluid(imported):
    for name, place, definition in imported:
        info = json.loads(get_fluid_param_string(name, "JSON"))[0]["INFO"] if place == 0 else None
        for alias in (name, info["CAS"], info["REFPROP_NAME"], *info["ALIASES"]) if info else ():
            if alias != "N/A":
                assert library.find(alias).id == definition.id.removesuffix("-coolprop"), alias


def test_imported_files_hold_no_prose_transport_or_derived_curves(imported):
    for _, _, fluid in imported:
        assert not fluid.notes
        assert set(fluid.carried.get("coolprop", {})) <= {"INFO"}
        curves = set(native.to_data(fluid.ancillaries) or ())
        assert curves == ({"p_bubble", "p_dew"} if fluid.pseudo_pure else set())


def test_the_papers_files_hold_the_printed_tables():
    rows = json.loads((DATA / "printed-values.json").read_text())
    held = [
        row
        for id in dict.fromkeys(r["fluid"] for r in rows)
        for row in library.find(id).check_values
    ]
    assert len(held) == len(rows) == 18
    for row, check in zip(rows, held, strict=True):
        printed = {key.split()[0]: text for key, text in row.items() if "[" in key}
        assert check.inputs == {
            "T": float(printed.pop("T")),
            "rho_molar": float(Decimal(printed.pop("rho_molar")) * 1000),
        }
        assert {name: text.removesuffix("e6") for name, text in check.expected.items()} == printed


def test_the_amended_equation_differs_in_one_exponent():
    printed, amended = (library.find(f"R1234ze(E)@mclinden-2010{end}") for end in ("", "-amended"))
    changed = [
        (a.t, b.t) for a, b in zip(printed.residual, amended.residual, strict=True) if a != b
    ]
    assert changed == [(0.91, 0.906)]
    assert printed.ideal == amended.ideal
