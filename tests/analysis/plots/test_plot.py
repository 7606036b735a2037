import subprocess
import sys
from io import BytesIO
from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.path import Path
from matplotlib.transforms import Bbox

import taudelta as td
from taudelta.analysis.plots import own_axes, plot
from taudelta.analysis.plots.diagram import Layer, Scene
from taudelta.analysis.plots.drawing import drawn_on
from taudelta.analysis.plots.kinds import KINDS
from tools.validation.survey_plots import faults

MARKUP = r"_R$\frac{$ <b>1</b> $x^$"


def drawn(fluid, kind, **options):
    return plot(fluid, kind, ax=own_axes(kind), **options)


def lines_of(name, kind, role):
    fluid = td.load(name)
    with np.errstate(all="ignore"):
        diagram = KINDS[kind].make(fluid, Scene(kind, (Layer(fluid),)))
    lines = [line for line in diagram.lines if line.role == role]
    assert lines
    return lines


def number(label):
    return float(label.split()[0].replace("−", "-"))


def shown_labels(ax):
    FigureCanvasAgg(ax.figure).draw()
    return [text for text in drawn_on(ax).texts.values() if text.get_visible()]


def outline(text):
    patch = text.get_bbox_patch()
    return Path(patch.get_verts())


def assert_tidy(ax):
    labels = shown_labels(ax)
    assert all(ax.bbox.contains(*corner) for text in labels for corner in outline(text).vertices)
    for a, b in combinations(labels, 2):
        assert not outline(a).intersects_path(outline(b)), (a, b)
    page, content = ax.figure.bbox.padded(1), ax.get_tightbbox()
    assert Bbox.union([page, content, ax.title.get_window_extent()]).bounds == page.bounds
    assert not ax.get_legend().get_window_extent().overlaps(ax.xaxis.label.get_window_extent())
    for axis in (ax.xaxis, ax.yaxis):
        assert "[" in axis.label.get_text()
        ticks = [text.get_window_extent() for text in axis.get_ticklabels()]
        assert not any(a.overlaps(b) for a, b in combinations(ticks, 2))


@pytest.mark.parametrize("kind", KINDS)
def test_text_has_units_and_is_neither_clipped_nor_overlapping(kind):
    assert_tidy(drawn("R1233zd(E)", kind))


@pytest.mark.parametrize("name", ["helium", "water", "CO2", "R410A", "MD3M"])
def test_unusual_fluids_have_no_stray_lines(name):
    smooth = [kind for kind in KINDS if kind not in ("n-eff", "ancillaries")]  # These have poles.
    assert [fault for kind in smooth for fault in faults(td.load(name), kind)] == []


@pytest.mark.parametrize(
    ("kind", "role", "key", "unit", "zero"),
    [
        ("ph", "isotherm", "T", 1, 273.15),
        ("ph", "isentrope", "S", 1e3, 0),
        ("ph", "isochore", "D", 1, 0),
        ("ph", "quality", "Q", 1, 0),
        ("ts", "isobar", "P", 1e5, 0),
        ("ts", "isenthalp", "H", 1e3, 0),
        ("ts", "isochore", "D", 1, 0),
    ],
)
def test_coolprop_agrees_with_the_label_of_every_isoline(kind, role, key, unit, zero):
    coolprop = pytest.importorskip("CoolProp.CoolProp")
    checked = 0
    for line in lines_of("R134a", kind, role):
        good = np.flatnonzero(np.isfinite(line.x + line.y) & ~line.beyond)
        if line.label and good.size:
            x, y = line.x[good[good.size // 3]] * 1e3, line.y[good[good.size // 3]]
            inputs = ("H", x, "P", y * 1e5) if kind == "ph" else ("S", x, "T", y + 273.15)
            found = coolprop.PropsSI(key, *inputs, "R134a")
            assert found == pytest.approx(number(line.label) * unit + zero, rel=1e-5)
            checked += 1
    assert checked > 4


@pytest.mark.parametrize(
    ("kind", "key"),
    [("cv", "Cvmolar"), ("cp", "Cpmolar"), ("w", "A"), ("pip", "PIP"), ("cp-residual", "Cpmolar")],
)
def test_coolprop_agrees_along_the_isobars(kind, key):
    coolprop = pytest.importorskip("CoolProp.CoolProp")
    for line in lines_of("R1233zd(E)", kind, "isobar")[:8]:
        inputs = ("T", line.x[30], "P", number(line.label) * 1e6, "R1233zd(E)")
        ideal = coolprop.PropsSI("Cp0molar", *inputs) if kind == "cp-residual" else 0
        assert line.y[30] == pytest.approx(coolprop.PropsSI(key, *inputs) - ideal, rel=1e-6)


def test_an_isobar_has_a_gap_in_the_dome():
    lowest = lines_of("R1233zd(E)", "t-rho", "isobar")[0]
    (gap,) = np.flatnonzero(np.isnan(lowest.x))
    assert lowest.x[gap - 1] > 3.704 > lowest.x[gap + 1]


def test_a_pole_is_not_drawn_as_a_line():
    # The PIP of water has one at its density maximum, near 277 K.
    (liquid,) = lines_of("water", "pip", "saturated liquid")
    assert np.nanmin(liquid.y[1:] * liquid.y[:-1]) > -1
    assert liquid.x[np.isnan(liquid.y)] == pytest.approx([279], abs=3)


def test_ancillary_deviations_are_the_files_own_or_else_fitted():
    (vapor,) = lines_of("R1233zd(E)@budiarto-2022", "ancillaries", "vapor density")
    assert 9 < np.abs(vapor.y).max() < 11
    bare = td.load(td.load("R1224yd(Z)").definition.replace(ancillaries=None))
    assert "fitted for export" in drawn(bare, "ancillaries").get_title()


def test_what_lies_outside_the_stated_range_is_faint():
    fluid = td.load("R1233zd(E)")
    isobars = [line for line in drawn(fluid, "w").lines if line.get_gid() == "isobar"]
    solid = np.vstack([line.get_xydata() for line in isobars if not line.get_alpha()])
    assert 0.97 < solid[np.isfinite(solid[:, 1]), 0].max() / fluid.limits.T_max <= 1
    assert any(line.get_alpha() for line in isobars)


def test_a_second_call_overlays_and_widens_the_frame():
    ax = drawn("R1234yf", "ph")
    assert plot("R32", "log p-h", ax=ax) is ax
    names = [text.get_text() for text in ax.get_legend().get_texts()]
    assert names[:2] == [td.load("R1234yf").id, td.load("R32").id]
    assert ax.get_xlim()[1] > td.load("R32").state(T=280, Q=1).h / 1e3
    assert sum(line.get_gid() == "critical point" for line in ax.lines) == 2
    assert_tidy(ax)
    with pytest.raises(td.TaudeltaError, match="these Axes show ph"):
        plot("R32", "cv", ax=ax)


def test_labels_follow_a_zoom():
    ax = drawn("R134a", "ph")
    ax.set(xlim=(400, 470), ylim=(3, 20))
    assert_tidy(ax)
    assert len(shown_labels(ax)) > 10


def test_a_name_with_markup_stays_text():
    fluid = td.load(td.load("R32").definition.replace(name=MARKUP, equation=None))
    ax = drawn(fluid, "virial")
    assert ax.get_title().startswith(MARKUP)
    ax.figure.savefig(BytesIO(), dpi=30)  # As mathtext, the name would raise.
    plot("R32", "virial", ax=ax).figure.savefig(BytesIO(), dpi=30)
    assert ax.get_legend().get_texts()[0].get_text() == MARKUP


@pytest.mark.parametrize(
    ("kind", "options", "message"),
    [
        ("hp", {}, "choose from ph, ts"),
        ("ph", {"xlim": (3, 1)}, "the lower first"),
        ("ph", {"ylim": (0, 10)}, "logarithmic"),
        ("w", {"xlim": (-1, 10)}, "logarithmic"),
        ("cv", {"cycle": []}, "goes on a ph or ts chart"),
    ],
)
def test_bad_requests_are_refused(kind, options, message):
    with pytest.raises(td.TaudeltaError, match=message):
        drawn("R32", kind, **options)


def test_a_range_without_saturation_is_named():
    definition = td.load("R32").definition
    hot = definition.replace(limits=definition.limits.model_copy(update={"T_min": 400.0}))
    with pytest.raises(td.FluidFileError, match="no saturation curve to draw"):
        drawn(td.load(hot), "ph")


def test_the_users_back_end_and_style_are_left_alone():
    code = """
import matplotlib
matplotlib.use("svg")
before = dict(matplotlib.rcParams)
from taudelta.analysis.plots import plot
ax = plot("R32", "virial")
from matplotlib import pyplot
assert dict(matplotlib.rcParams) == before and pyplot.gcf() is ax.figure
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_charts_in_other_units():
    ax = plot("R134a", "ph", units="us")
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Enthalpy [Btu/lb]", "Pressure [psia]")
    (point,) = (line for line in ax.lines if line.get_gid() == "critical point")
    assert point.get_ydata()[0] == pytest.approx(4059276 / 6894.757, rel=1e-5)
    assert "isochore [lb/ft³]" in [text.get_text() for text in ax.get_legend().get_texts()]
    assert plot("R134a", "ts", units="molar,K").get_xlabel() == "Entropy [J/(mol K)]"
    with pytest.warns(UserWarning, match="--units kJ is not used"):
        assert plot("R454B", "envelope", units="MPa,kJ").get_ylabel() == "Pressure [MPa]"
    with pytest.raises(td.TaudeltaError, match="absolute"):
        plot("R134a", "ph", units="barg")
