"""Drawing a scene on matplotlib Axes."""

from collections.abc import Iterator
from textwrap import wrap
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis as ScreenAxis
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from matplotlib.transforms import ScaledTranslation

from taudelta._text import printable
from taudelta.analysis.plots.diagram import Axis, Diagram, Line, Scene, Span, span_of
from taudelta.analysis.plots.kinds import ALL_KINDS
from taudelta.analysis.plots.labels import LineLabels
from taudelta.analysis.plots.measured import with_measurements
from taudelta.analysis.plots.rounding import written
from taudelta.analysis.plots.styles import FAINT, STYLES, Style, style_of
from taudelta.errors import TaudeltaError

_LEGEND_SIZE, _TITLE_SIZE = 8.5, 11
_LONGEST_NAME = 48
_LETTER_WIDTH = 0.6  # of the font size


class Drawn(LineLabels):
    """The labels also remember what the Axes shows, so that a further equation can join it."""

    scene: Scene
    companions: list[Line2D]


def drawn_on(ax: Axes) -> Drawn | None:
    return next((artist for artist in ax.artists if isinstance(artist, Drawn)), None)


def draw(ax: Axes, scene: Scene) -> None:
    """Draw the scene in place of an earlier one. If it cannot be computed, nothing changes."""
    make = ALL_KINDS[scene.kind].make
    with np.errstate(all="ignore"):
        diagrams = [make(fluid, scene).with_cycle(cycle) for fluid, cycle in scene.layers]
    diagrams[0] = with_measurements(diagrams[0], scene.kind, scene.lead, scene.data)
    x = _common([diagram.x for diagram in diagrams], scene.xlim, "xlim")
    y = _common([diagram.y for diagram in diagrams], scene.ylim, "ylim")
    if earlier := drawn_on(ax):
        for artist in (earlier, *earlier.companions):
            artist.remove()
    ax.set(xscale=x.scale, yscale=y.scale, xlim=x.span, ylim=y.span, xlabel=x.label, ylabel=y.label)
    _mark(ax.xaxis, x)
    _mark(ax.yaxis, y)
    ax.grid(color="gray", alpha=0.16, linewidth=0.5)
    ax.set_axisbelow(True)
    styled = list(_styled(scene, diagrams))
    drawn = Drawn(ax, styled)
    drawn.scene = scene
    drawn.companions = [ax.add_line(part) for pair in styled for part in _parts(*pair)]
    ax.add_artist(drawn)
    _add_title(ax, scene, diagrams[0].title)
    _add_legend(ax, list(_legend_entries(scene, diagrams, x.span, y.span)))


def _common(axes: list[Axis], asked: Span | None, name: str) -> Axis:
    if asked and axes[0].scale == "log" and asked[0] <= 0:
        raise TaudeltaError(f"{name} must be above 0, since that axis is logarithmic")
    return axes[0]._replace(span=asked or span_of(*(axis.span for axis in axes), margin=0))


def _mark(screen: ScreenAxis, axis: Axis) -> None:
    """On a logarithmic axis, plain numbers, and 2 and 5 where there is room."""
    if axis.scale == "log" and (decades := np.log10(axis.span[1] / axis.span[0])) < 7:
        subs = (1,) if decades > 3.9 else (1, 2, 5) if decades > 1.3 else (1, 1.5, 2, 3, 4, 5, 7)
        screen.set_major_locator(LogLocator(subs=subs, numticks=30))
        screen.set_major_formatter(FuncFormatter(_tick_text))
        screen.set_minor_formatter(NullFormatter())
    if axis.scale == "symlog":
        sizes = [0.5, 1, 1.5, 2, 5, 10, 20, 50, *(10.0**power for power in range(2, 12))]
        ticks = [0, *sizes, *(-size for size in sizes)]
        screen.set_ticks([tick for tick in ticks if axis.span[0] <= tick <= axis.span[1]])
        screen.set_major_formatter(FuncFormatter(lambda tick, _: f"{tick:g}".replace("-", "−")))


def _tick_text(value: float, _: Any) -> str:
    return written(value)


def _styled(scene: Scene, diagrams: list[Diagram]) -> Iterator[tuple[Line, Style]]:
    for layer, diagram in enumerate(diagrams):
        # Two equations of one fluid run so close that one label serves both lines.
        twin = layer and scene.layers[layer].fluid.name == scene.lead.name
        for line in diagram.lines:
            style = style_of(line.role, layer, line.shade)
            is_labelled = line.role != "measured" and (bool(style.marker) or not twin)
            yield line, style._replace(labelled=is_labelled)


def _artist(x: Any, y: Any, style: Style, **more: Any) -> Line2D:
    return Line2D(
        x, y, color=style.color, linewidth=style.width, linestyle=style.dashes or "none",
        marker=style.marker or "none", markersize=style.size or 2.6 * style.width,
        fillstyle="none" if style.size else "full",
        zorder=2 + 0.4 * style.width + bool(style.marker), **more,
    )  # fmt: skip


def _parts(line: Line, style: Style) -> Iterator[Line2D]:
    """The line, faint where it is outside the stated range."""
    x, y = np.atleast_1d(line.x), np.atleast_1d(line.y)
    beyond = np.broadcast_to(line.beyond, x.shape)
    yield _artist(x, np.where(beyond, np.nan, y), style, gid=line.role)
    if beyond.any():
        joined = beyond | np.append(beyond[1:], False) | np.append(False, beyond[:-1])
        yield _artist(x, np.where(joined, y, np.nan), style, gid=line.role, alpha=FAINT)


def _name(scene: Scene, layer: int) -> str:
    name = printable(scene.layers[layer].fluid.id)
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"


def _room(ax: Axes, font_size: float) -> float:
    """About how many letters fit across the axes."""
    return float(ax.bbox.width / ax.figure.dpi * 72 / (_LETTER_WIDTH * font_size))


def _add_title(ax: Axes, scene: Scene, title: str) -> None:
    alone = len(scene.layers) == 1
    lines = wrap(
        f"{_name(scene, 0)}: {title}" if alone else title, max(20, int(_room(ax, _TITLE_SIZE)))
    )
    ax.set_title("\n".join(lines), fontsize=_TITLE_SIZE, parse_math=False, usetex=False)


def _legend_entries(
    scene: Scene, diagrams: list[Diagram], x: Span, y: Span
) -> Iterator[tuple[Artist, str]]:
    def shows(line: Line, part: Any = True) -> bool:
        inside = (x[0] <= line.x) & (line.x <= x[1]) & (y[0] <= line.y) & (line.y <= y[1])
        return bool(np.any(inside & part))

    if len(diagrams) > 1:
        for layer, diagram in enumerate(diagrams):
            style = style_of("saturation", layer)
            used = {style_of(line.role, layer, line.shade).color for line in diagram.lines}
            style = style if style.color in used else style._replace(color="black")
            yield _artist([], [], style), _name(scene, layer)
    roles = {line.role for line in diagrams[0].lines if shows(line) and line.shade is None}
    for role, style in STYLES.items():
        if role in roles and style.legend != "" and not (role == "saturation" and diagrams[1:]):
            unit = diagrams[0].units.get(role)
            yield _artist([], [], style), f"{role} [{unit}]" if unit else style.legend or role
    for line in diagrams[0].lines:
        if line.shade is not None and shows(line):
            yield _artist([], [], style_of(line.role, shade=line.shade)), line.label
    if any(shows(line, line.beyond) for diagram in diagrams for line in diagram.lines):
        yield _artist([], [], Style("gray", 1.2), alpha=FAINT), "faint: extrapolated"


def _add_legend(ax: Axes, entries: list[tuple[Artist, str]]) -> None:
    """Under the axes if the figure makes room for it, and else inside."""
    if not entries:
        return
    handles, names = zip(*entries, strict=True)
    place: dict[str, Any] = {"loc": "best", "framealpha": 0.9}
    figure: Any = ax.figure.figure
    if figure.get_layout_engine():
        below = ax.transAxes + ScaledTranslation(0, -0.5, figure.dpi_scale_trans)
        place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": below}
        place |= {"frameon": False, "ncols": _columns(names, _room(ax, _LEGEND_SIZE))}
    # The names go in afterwards, since a legend drops one that starts with an underscore.
    legend = ax.legend(
        handles, ["-"] * len(names), fontsize=_LEGEND_SIZE, columnspacing=1.2, **place
    )
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set(text=name, parse_math=False, usetex=False)


def _columns(names: tuple[str, ...], room: float) -> int:
    """The columns for the fewest rows that fit."""
    lengths = np.array([len(name) + 6 for name in names])
    for rows in range(1, len(names)):
        count = -(-len(names) // rows)
        if sum(column.max() for column in np.array_split(lengths, count)) < 1.1 * room:
            return count
    return 1
