"""Labels that sit on their lines. They are placed at each draw, so they fit any size and zoom."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.text import Text
from matplotlib.transforms import IdentityTransform
from scipy.spatial import KDTree

from taudelta.analysis.plots.diagram import Line
from taudelta.analysis.plots.styles import Style
from taudelta.kernel.packing import Floats

_FONT_SIZE = 7.5
_SPACING = 1.5  # Points between samples of a line.
_LEAD_IN = 12  # Samples before a label; a shorter stub of line would read as a minus sign.
_FAR = np.full((1, 2), -1e9)


class _Spots(NamedTuple):
    """Places for one label, in pixels and best first. `cover` is [spot, disc, x or y]."""

    centres: Floats
    angles: Floats
    cover: Floats


class LineLabels(Artist):
    """A label for which there is no room is left out."""

    zorder = 4

    def __init__(self, ax: Axes, lines: Sequence[tuple[Line, Style]]) -> None:
        super().__init__()
        self._ax = ax
        # Points choose first, then bold lines, then the rest in their order.
        self._lines = sorted(lines, key=lambda pair: (not pair[1].marker, not pair[1].bold))
        self.texts = {
            index: _text(ax, line.label, style)
            for index, (line, style) in enumerate(self._lines)
            if line.label and style.labelled
        }
        self.set_in_layout(False)

    def draw(self, renderer: Any) -> None:
        if self.get_visible():
            self._place(renderer)
            for text in self.texts.values():
                text.draw(renderer)
        self.stale = False

    def _place(self, renderer: Any) -> None:
        point = renderer.points_to_pixels(1.0)
        paths = [self._on_screen(line, _SPACING * point) for line, _ in self._lines]
        taken = [_FAR, self._legend_area(renderer, 3 * point)]
        for index, text in self.texts.items():
            line, style = self._lines[index]
            text.set(visible=True, rotation=0)
            box = text.get_window_extent(renderer)
            radius = (0.5 * float(text.get_fontsize()) + 1) * point
            if style.marker:
                spots = _around(paths[index], box.width, radius, self._away(index, paths))
            else:
                spots = _along(paths[index], box.width, radius, line.at)
            free = self._inside(spots.cover, 1.25 * radius) & _clear(spots, taken, 2.1 * radius)
            off_lines = _clear(spots, self._rivals(index, paths), radius)
            # The name of a state is worth covering a line for.
            free &= off_lines | bool(style.marker and not (free & off_lines).any())
            text.set_visible(bool(free.any()))
            if free.any():
                best = np.argmax(free)
                text.set(position=spots.centres[best], rotation=spots.angles[best])
                taken.append(spots.cover[best])

    def _on_screen(self, line: Line, spacing: float) -> Floats:
        """Evenly spaced pixels along the visible parts of a line."""
        low, high = self._ax.bbox.get_points()
        with np.errstate(all="ignore"):
            pixels = self._ax.transData.transform(np.column_stack([line.x, line.y]))
        pixels = np.clip(pixels, low - 20 * (high - low), high + 20 * (high - low))
        parts = [np.empty((0, 2))]
        for run in np.split(pixels, np.flatnonzero(np.isnan(pixels).any(axis=1))):
            if len(run := run[~np.isnan(run).any(axis=1)]):
                length = np.append(0, np.cumsum(np.linalg.norm(np.diff(run, axis=0), axis=1)))
                steps = np.arange(0, length[-1] + 1e-9, spacing)
                parts.append(np.column_stack([np.interp(steps, length, xy) for xy in run.T]))
        samples = np.vstack(parts)
        return samples[self._inside(samples[:, None], -1)]

    def _inside(self, cover: Floats, margin: float) -> Any:
        low, high = self._ax.bbox.get_points()
        return ((cover >= low + margin) & (cover <= high - margin)).all(axis=(1, 2))

    def _rivals(self, index: int, paths: list[Floats]) -> list[Floats]:
        """The lines that a label must not hide, or that it could be taken to name."""
        own = self._lines[index][0]
        return [_FAR] + [
            path
            for path, (line, style) in zip(paths, self._lines, strict=True)
            if line is not own
            and (style.bold or line.role == own.role)
            and (line.label != own.label or style.marker)
        ]

    def _away(self, index: int, paths: list[Floats]) -> Floats:
        """The direction from the middle of all named points to this one."""
        named = [paths[other] for other in self.texts if self._lines[other][1].marker]
        points = np.vstack(named)
        return (paths[index] - points.mean(axis=0)).sum(axis=0) if len(points) else np.zeros(2)

    def _legend_area(self, renderer: Any, spacing: float) -> Floats:
        if (legend := self._ax.get_legend()) is None:
            return _FAR
        box = legend.get_window_extent(renderer)
        grid = np.mgrid[box.x0 : box.x1 : spacing, box.y0 : box.y1 : spacing]
        return np.asarray(grid.reshape(2, -1).T)


def _text(ax: Axes, label: str, style: Style) -> Text:
    # The spaces part a minus sign from the line, and keep the line from looking like one.
    padded = label if style.marker else f" {label} "
    text = Text(text=padded, color=style.color, parse_math=False, usetex=False)
    text.set(ha="center", va="center_baseline", rotation_mode="anchor")
    text.set(fontsize=_FONT_SIZE + 2.5 * bool(style.marker) + style.bold)
    text.set(fontweight="bold" if style.marker else "normal")
    text.set_bbox({"boxstyle": "square,pad=0.03", "fc": ax.get_facecolor(), "lw": 0, "alpha": 1})
    text.set(figure=ax.figure, transform=IdentityTransform())
    return text


def _along(path: Floats, width: float, radius: float, at: float) -> _Spots:
    """The stretches of a line that are straight enough for a label of this width."""
    spacing = np.median(np.linalg.norm(np.diff(path, axis=0), axis=1)) if len(path) > 1 else width
    half = max(1, round(width / 2 / max(spacing, 1e-3)))
    middles = np.arange(half, len(path) - half, 2)
    chords = path[middles + half] - path[middles - half]
    straight = np.abs(np.linalg.norm(chords, axis=1) / (2 * half * spacing) - 1) < 0.03
    order = np.argsort(np.abs(middles - max(at * len(path), half + _LEAD_IN)), kind="stable")
    order = order[straight[order]]
    angles = np.degrees(np.arctan2(chords[order, 1], chords[order, 0]))
    # Steep labels all read upwards.
    return _spots(path[middles[order]], (angles + 80) % 180 - 80, width, radius)


def _around(point: Floats, width: float, radius: float, away: Floats) -> _Spots:
    """Upright places on two rings round a point, first those in the direction `away`."""
    turns = np.arctan2(away[1], away[0]) + np.radians(
        [0, 30, -30, 60, -60, 90, -90, 135, -135, 180]
    )
    directions = np.column_stack([np.cos(turns), np.sin(turns)])
    reach = np.array([max(width / 2, radius), radius])
    offsets = np.vstack([directions * (reach + gap * radius) for gap in (0.8, 1.8)])
    centres = (point[:, None] + offsets).reshape(-1, 2)
    return _spots(centres, np.zeros(len(centres)), width, radius)


def _spots(centres: Floats, angles: Floats, width: float, radius: float) -> _Spots:
    """Each label is taken as a row of overlapping discs."""
    reach = max(width / 2 - 0.5 * radius, 0)
    offsets = np.linspace(-reach, reach, 2 + int(2 * reach / radius))
    directions = np.column_stack([np.cos(np.radians(angles)), np.sin(np.radians(angles))])
    return _Spots(centres, angles, centres[:, None] + offsets[:, None] * directions[:, None])


def _clear(spots: _Spots, obstacles: list[Floats], distance: float) -> Any:
    tree = KDTree(np.vstack(obstacles), balanced_tree=False, compact_nodes=False)
    nearest, _ = tree.query(spots.cover, distance_upper_bound=distance)
    return np.isinf(nearest).all(axis=1)
