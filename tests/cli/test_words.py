"""Every word that a user types is understood or reported. Right values are CoolProp's."""

import csv
import json
import re

import openpyxl
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given, settings
from hypothesis import strategies as st

from paths import EXAMPLES, INPUTS

PSI, ATM = 6894.757293168361, 101325.0


def rows(result):
    return list(csv.DictReader(result.out.splitlines()))


def shown(result):
    """The value and the unit of each property that `state` prints."""
    cells = [re.split(r"  +", line.strip()) for line in result.out.splitlines()[2:]]
    return {row[1]: (float(row[2]), "".join(row[3:])) for row in cells if row[2] != "undefined"}


@pytest.fixture
def batch(run, tmp_path):
    def run_batch(text, *options, fluid="R134a"):
        (tmp_path / "in.csv").write_text(text, encoding="utf-8")
        return run("batch", fluid, tmp_path / "in.csv", *options)

    return run_batch


@pytest.mark.parametrize(
    "names", ["Tsat,psat", "T_sat,p_sat", "saturation temperature,vapor pressure", "Ts,ps"]
)
def test_saturation_values_of_a_state(run, names):
    found = shown(run("state", "R134a", "T=25C", "p=1bar", "--properties", names))
    assert found["T_sat"] == (pytest.approx(-26.3612, abs=5e-5), "C")
    assert found["p_sat"] == (pytest.approx(6.65381, abs=5e-6), "bar")


def test_other_qualifiers_are_used_or_refused(run):
    def state(fluid, names):
        return run("state", fluid, "T=300", "p=5bar", "--properties", names, "--json")

    found = json.loads(state("R407C", "T_dew,Tbubble,p_dew").out)
    expected = [PropsSI("T", "P", 5e5, "Q", Q, "R407C") for Q in (1, 0)]
    assert [found["T_dew"], found["T_bubble"]] == pytest.approx(expected, rel=1e-8)
    assert found["p_dew"] == pytest.approx(PropsSI("P", "T", 300, "Q", 1, "R407C"), rel=1e-8)
    assert "T_bubble or T_dew" in state("R454B", "Tsat").err
    for names in ("h_sat", "rho_liquid", "T_suction", "T_critical"):
        assert state("R134a", names).code == 2


@pytest.mark.parametrize("system", ["us", "US", "ip", "I-P", "imperial"])
def test_us_units(run, system):
    found = shown(run("state", "R134a", "T=25C", "p=1bar", "--units", system))
    assert found["T"] == (77, "degF")
    assert found["h"] == (
        pytest.approx(PropsSI("H", "T", 298.15, "P", 1e5, "R134a") / 2326),
        "Btu/lb",
    )


@pytest.mark.parametrize(
    ("units", "name", "unit"),
    [
        ("bar,kJ", "h", "kJ/kg"),
        ("bar,kJ", "cp", "kJ/(kg K)"),
        ("Btu", "s", "Btu/(lb R)"),
        ("molar,kJ", "h_molar", "kJ/mol"),
        ("metric,molar", "h_molar", "J/mol"),
    ],
)
def test_a_unit_of_energy_is_per_amount(run, units, name, unit):
    result = run("state", "R134a", "T=25C", "p=1bar", "--units", units)
    assert (shown(result)[name][1], result.err) == (unit, "")


@pytest.mark.parametrize(
    ("arguments", "word"),
    [
        (["state", "R134a", "T=300", "p=1bar", "--units", "kW"], "kW"),
        (["state", "R134a", "T=300", "p=1bar", "--units", "kPa,bar"], "kPa"),
        (["table", "R134a", "T=0C", "--units", "K"], "K"),
    ],
)
def test_a_unit_that_fits_no_column_is_named(run, arguments, word):
    assert f"--units {word} is not used" in run(*arguments).err


def test_every_overlay_is_drawn(run, tmp_path):
    against = ["--against", "R245fa", "--against", "R1224yd(Z)"]
    run("plot", "R1233zd(E)", "virial", *against, "-o", tmp_path / "a.svg")
    assert all(name in (tmp_path / "a.svg").read_text() for name in against[1::2])


@pytest.mark.parametrize("header", ["T (F)", "T [F]", "T_F", "Temp F", "t/F", "T (°F)"])
def test_f_is_fahrenheit(batch, header):
    text = (INPUTS / "fahrenheit.csv").read_text().replace("T (F)", header)
    (row,) = rows(batch(text, fluid="Nitrogen"))
    assert float(row["rho [kg/m3]"]) == pytest.approx(4.344681, abs=5e-7)


@pytest.mark.parametrize(
    "header", ["Suction gauge pressure (psi)", "PT101 rel [psi]", "Saugdruck psig", "p [psi] gauge"]
)
def test_a_gauge_pressure_by_its_name(batch, header):
    text = (INPUTS / "gauge-by-name.csv").read_text("utf-8")
    text = text.replace("Suction gauge pressure (psi)", header)
    inputs = ["--inputs", f"T=Suction temp,p={header}"]
    refused = batch(text, *inputs)
    assert refused.code == 2 and "--ambient" in refused.err
    (row,) = rows(batch(text, *inputs, "--ambient", "1atm"))
    assert float(row["rho [kg/m3]"]) == pytest.approx(16.31849, abs=5e-6)


@pytest.mark.parametrize("header", ["p_g [bar]", "p gauge [psia]", "p abs [barg]"])
def test_a_pressure_whose_zero_is_unclear_is_refused(batch, header):
    assert batch(f"T [K],{header}\n300,1\n", "--ambient", "1atm").code == 2


def test_gauge_pressures_in_and_out(run):
    options = ["--ambient", "0.95bar", "--properties", "p_sat,p[kPa],p_abs,rho"]
    result = run("state", "R134a", "T=300", "p=2barg", *options)
    assert f"{(PropsSI('P', 'T', 300, 'Q', 0, 'R134a') - 0.95e5) / 1e5:.8g}" in result.out
    assert re.findall(r" p +(\S+) +(\S+)", result.out) == [("295", "kPa"), ("2.95", "bar")]
    (row,) = rows(run("table", "R134a", "T=0C", "--units", "psig", "--ambient", "1atm", "-o", "-"))
    expected = (PropsSI("P", "T", 273.15, "Q", 0, "R134a") - ATM) / PSI
    assert float(row["p [psig]"]) == pytest.approx(expected, rel=1e-8)
    assert "1.013bar" in run("state", "R134a", "T=300", "p=2barg", "--ambient", "1.013").err


LOG = ["--ambient", "1atm", "--properties", "superheat,subcooling"]


def test_a_log_with_three_measuring_points(run):
    result = run("batch", "R1233zd(E)", INPUTS / "logger.csv", *LOG)
    first, _, third = rows(result)
    names = ("superheat_suction [K]", "superheat_discharge [K]", "subcooling_liquid [K]")
    assert [float(first[name]) for name in names] == pytest.approx(
        [5.1494, 12.3022, 4.6353], abs=5e-5
    )
    statuses = [third[f"status_{tag}"][:5] for tag in ("suction", "discharge", "liquid")]
    assert statuses == ["ok", "error", "ok"]
    assert "8 of 9 states" in result.err
    as_json = json.loads(run("batch", "R1233zd(E)", INPUTS / "logger.csv", *LOG, "--json").out)
    assert as_json[0]["points"]["liquid"]["subcooling"] == pytest.approx(4.6353, abs=5e-5)


@pytest.mark.parametrize(
    ("header", "options", "tags"),
    [
        ("T1 [K],p1 [bar],T2 [K],p2 [bar]", [], "12"),
        (
            "Inlet temp (K),Inlet pressure (bar),OutletTemp (K),Outlet pressure (bar)",
            [],
            ("inlet", "outlet"),
        ),
        ("Tin/K,pin/bar,Tout/K,pout/bar", ["--inputs", "T,p"], ("in", "out")),
        ("A [K],B [bar],X [K],Y [bar]", ["--inputs", "T=A,p=B", "--inputs", "T=X,p=Y"], "12"),
    ],
)
def test_other_ways_to_name_points(batch, header, options, tags):
    (row,) = rows(batch(f"{header}\n300,1,350,9\n", "--properties", "rho", *options))
    expected = PropsSI("D", "T", [300, 350], "P", [1e5, 9e5], "R134a")
    assert [float(row[f"rho_{tag} [kg/m3]"]) for tag in tags] == pytest.approx(expected, rel=1e-8)


def test_a_pressure_that_belongs_to_no_point_is_named(batch):
    result = batch("T1 [K],p1 [bar],T2 [K],p2 [bar],PT7 [bar]\n300,1,350,9,4\n")
    assert "not used as input: 'PT7 [bar]'" in result.err


def test_a_constant_is_an_input(batch):
    text = "time [s],p [bar]\n1,3\n"
    (row,) = rows(batch(text, "--inputs", "p,Q=1"))
    assert float(row["T [K]"]) == pytest.approx(PropsSI("T", "P", 3e5, "Q", 1, "R134a"), rel=1e-9)
    (row,) = rows(batch(text, "--inputs", "T=25degC,p"))
    assert float(row["rho [kg/m3]"]) == pytest.approx(PropsSI("D", "T", 298.15, "P", 3e5, "R134a"))
    assert "Q=1" in batch("T_sat [K],p [bar]\n273.15,2.928\n").err


def test_formulas_without_saved_values(run, tmp_path):
    found = rows(run("batch", "R134a", INPUTS / "unsaved-formulas.xlsx"))
    assert ["no saved value" in row["status"] for row in found] == [False, True, True, False]
    book = openpyxl.Workbook()
    for row in (["T [K]", "p_sat [bar]"], [300, 7], ["=A2+1", "=B2"]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert re.search("line 3: .* no saved value", run("compare", "R134a", tmp_path / "a.xlsx").err)


def test_it_says_which_btu(run, tmp_path):
    result = run("compare", "Nitrogen", INPUTS / "thermochemical-btu.txt")
    assert "International Table" in result.err and "Btu_th" in result.err
    text = (INPUTS / "thermochemical-btu.txt").read_text().replace("Btu", "Btu_th")
    (tmp_path / "a.txt").write_text(text)
    result = run("compare", "Nitrogen", tmp_path / "a.txt", "--json")
    assert result.err == "" and all(each["aad"] < 1e-3 for each in json.loads(result.out)["sets"])
    assert "Btu_th" in run("state", "Nitrogen", "p=1bar", "h=100Btu/lb").err
    assert "US gallon" in run("state", "Water", "T=400", "rho=8lb/gal").err


@pytest.mark.parametrize("label", ["Total", "SUM:", "Average"])
def test_a_total_is_no_state(batch, label):
    result = batch(f"run,T [K],p [bar]\na,150,1\nb,200,1\n{label},350,2\n", fluid="Nitrogen")
    assert [row["run"] for row in rows(result)] == ["a", "b"]
    assert "passed over line 4" in result.err


def test_min_and_max_alone_are_operating_points(batch):
    assert len(rows(batch("run,T [K],p [bar]\nmin,280,1\nmax,300,1\n"))) == 2


def test_tables_name_their_fluid(run, batch, tmp_path):
    about = {"fluid": "R134a", "equation": "tillnerroth-1994", "reference": "IIR"}
    title = "fluid: R134a; equation: tillnerroth-1994; reference: IIR"
    assert run("table", "R134a", "T=300").out.splitlines()[0] == title
    assert "reference: NBP" in run("table", "R134a", "T=300", "--reference", "NBP").out
    batch("T [K],p [bar]\n300,1\n", "-o", tmp_path / "a.xlsx")
    assert dict(openpyxl.load_workbook(tmp_path / "a.xlsx")["about"].values) == about
    assert run("batch", "R134a", tmp_path / "a.xlsx").err.count("sheet") == 0
    for result in (
        run("table", "R134a", "T=300", "--json", "--about"),
        batch("T [K],p [bar]\n300,1\n", "--json", "--about"),
    ):
        found = json.loads(result.out)
        assert found.pop("rows")[0]["T"] == 300 and found == about
    text = batch("T [K],p [bar]\n300,1\n", "--about").out
    assert text.startswith("# fluid: R134a\n") and len(rows(batch(text))) == 1


def test_a_table_fits_the_terminal(run, monkeypatch):
    arguments = ("table", "R454B", "T=0:90:45C")
    wide = run(*arguments).out
    monkeypatch.setenv("COLUMNS", "60")
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    narrow = run(*arguments).out
    assert max(map(len, narrow.splitlines())) <= 60 < max(map(len, wide.splitlines()))
    assert {word for word in wide.split() if word.strip("-")} <= set(narrow.split())


# For each command: its arguments, then options with two values, and options that do not apply.
STATES, DATA = EXAMPLES / "states.csv", EXAMPLES / "mclinden-2010-vapor-pressure.csv"
OF_TABLES = {
    "--reference": ("NBP", "ASHRAE"),
    "--units": ("kPa", "kJ"),
    "--properties": ("h,p", "s,p"),
}
COMMANDS = {
    "state": (
        ["R134a", "T=300", "p=6.9bar"],
        OF_TABLES | {"--phase": ("liquid", "gas")},
        ["--ambient=1atm", "--units=W"],
    ),
    "table": (["R134a", "T=300"], OF_TABLES, ["--force", "--ambient=1atm", "--units=m"]),
    "batch": (
        ["R134a", STATES],
        OF_TABLES | {"--decimal": ("comma", "point")},
        ["--sheet=a", "--force", "--ambient=1atm"],
    ),
    "list": (["R32"], {}, ["--equation=a"]),
    "info": (["R123"], {"--equation": ("span-2003", "younglove-1994")}, ["--pairs=a"]),
    "mix": (
        ["R32=50", "R125=50", "-o", "b.json", "--force"],
        {"--by": ("mass", "mole"), "--name": ("a", "b")},
        [],
    ),
    "convert": (
        ["R32", "c.json", "--force"],
        {"--to": ("fld", "native"), "--name": ("a", "b")},
        ["--equation=a"],
    ),
    "crosscheck": (
        ["R32", "--against", "R32"],
        {"--tolerance": ("1", "2")},
        ["--force", "--pairs=a"],
    ),
    "new": (
        ["X", "--force"],
        {"--from": ("R32", "R125"), "--output": ("a.json", "b.json")},
        ["--columns=n,t,d"],
    ),
    "check": (["R123"], {"--equation": ("span-2003", "younglove-1994")}, ["--force"]),
    "compare": (
        ["R1234ze(E)", DATA],
        {"--equation": ("mclinden-2010", "thol-2016")},
        ["--sheet=a", "--force", "--ambient=1atm"],
    ),
    "plot": (
        ["R32", "n-eff", "-o", "a.svg", "--force"],
        {"--equation": ("span-2003", "tillnerroth-1997")},
        [
            "--dpi=99",
            "--sheet=a",
            "--encoding=gbk",
            "--decimal=point",
            "--units=us",
            "--reference=NBP",
            "--at=T=300",
            "--ambient=1atm",
        ],
    ),
    "fit": (
        ["R1234ze(E)@mclinden-2010", DATA, "--free", "t3", "-o", "f.json", "--force"],
        {"--name": ("a", "b")},
        ["--terms=9", "--sheet=a", "--ambient=1atm"],
    ),
}


def test_every_command_is_listed():
    from taudelta.cli import _COMMANDS

    assert set(COMMANDS) == set(_COMMANDS)


@pytest.mark.parametrize("command", COMMANDS)
@settings(max_examples=5)
@given(data=st.data())
def test_repeated_and_inapplicable_options_are_reported(run, tmp_path, monkeypatch, command, data):
    monkeypatch.chdir(tmp_path)
    arguments, repeatable, inapplicable = COMMANDS[command]
    option = data.draw(st.sampled_from([*repeatable, *inapplicable]))
    if option in inapplicable:
        result, word = run(command, *arguments, option), option.partition("=")[0].strip("-")
        assert result.code == 2 or re.search(f"warning: .*{word}.* not used", result.err)
        return
    first, last = data.draw(st.permutations(repeatable[option]))
    result = run(command, *arguments, option, first, option, last)
    if option in ("--units", "--properties"):
        assert result.out == run(command, *arguments, option, f"{first},{last}").out
    else:
        assert f"{option} is given 2 times; only the last counts, {last!r}" in result.err
