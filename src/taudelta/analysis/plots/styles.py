"""How each role of line looks, and what the legend calls it."""

from typing import Any, NamedTuple

_RED, _BLUE, _GREEN, _PURPLE, _GRAY = "#c0392b", "#1f63b0", "#1e8449", "#7d3c98", "#6b6b6b"

_SHADES = (
    "#30123b", "#4145ab", "#2f7fe0", "#0aa5b8", "#0f9d6b", "#3f7d14", "#8f9a00", "#cf9200",
    "#e8620c", "#c9240b", "#7a0403", "#8c6d62",
)  # fmt: skip
_MARKERS = "os^Dv<>x+"


class Style(NamedTuple):
    """`bold` lines are drawn on top, and other lines' labels keep off them."""

    color: str
    width: float = 0.7
    dashes: Any = "-"
    legend: str | None = None  # None is the role itself, and "" is no entry.
    marker: str = ""
    labelled: bool = True
    size: float | None = None  # Of an open marker.

    @property
    def bold(self) -> bool:
        return self.width > 1


STYLES = {
    "saturation": Style("black", 1.6),
    "saturated liquid": Style("black", 1.6),
    "saturated vapor": Style("black", 1.6, (0, (5, 1.2, 1, 1.2))),
    "bubble line": Style(_BLUE, 1.6),
    "dew line": Style(_RED, 1.6),
    "this blend": Style(_GRAY, 1.0, ":"),
    "critical point": Style("black", 1.6, "", "", "o"),
    "measured": Style("black", 1.0, "", "", size=5.0),
    "stated range": Style(_GRAY, 0.9, "--"),
    "cycle": Style("#e67300", 2.2),
    "cycle state": Style("#e67300", 2.2, "", "", "o"),
    "isotherm": Style(_RED),
    "isobar": Style(_BLUE),
    "isentrope": Style(_BLUE),
    "isenthalp": Style(_RED, 0.5),
    "isochore": Style(_GREEN, 0.6, (0, (5, 2.5))),
    "quality": Style(_GRAY, 0.5, legend="vapor fraction"),
    "critical isochore": Style(_GRAY, 1.1, ":"),
    "spinodal": Style(_PURPLE, 0.9, ":"),
    "rectilinear diameter": Style(_GREEN, 0.9, "-."),
    "ideal": Style(_BLUE, 1.5),
    "Boyle": Style(_GREEN, 1.5),
    "Joule-Thomson inversion": Style(_RED, 1.5),
    "Joule inversion": Style(_PURPLE, 1.5),
    "B": Style(_BLUE, 1.5, legend=""),
    "C": Style(_RED, 1.5, legend=""),
    "D": Style(_GREEN, 1.5, legend=""),
    "dilute gas": Style("black", 1.5, legend=""),
    "vapor pressure": Style(_BLUE, 1.3),
    "liquid density": Style(_RED, 1.3),
    "vapor density": Style(_GREEN, 1.3),
}
_TOLD_BY_COLOR = (
    "ideal", "Boyle", "Joule-Thomson inversion", "Joule inversion", "B", "C", "D",
    "vapor pressure", "liquid density", "vapor density", "bubble line", "dew line",
)  # fmt: skip
# The color and dashes of the second and the third equation.
OVERLAYS = (("#d6249f", (0, (4, 2.5))), ("#009e9e", (0, (1, 1.6))))
FAINT = 0.5  # The opacity outside the stated range.


def style_of(role: str, layer: int = 0, shade: int | None = None) -> Style:
    style = STYLES[role]
    if role == "measured" and shade is not None:
        return style._replace(color=f"C{shade % 10}", marker=_MARKERS[shade % len(_MARKERS)])
    if shade is not None:
        style = style._replace(color=_SHADES[shade], width=0.8)
    if not layer:
        return style
    color, dashes = OVERLAYS[layer - 1]
    if shade is not None or role in _TOLD_BY_COLOR:
        return style._replace(dashes=dashes, width=1.2 * style.width)
    return style._replace(color=color, dashes=style.dashes and dashes, width=max(style.width, 0.9))
