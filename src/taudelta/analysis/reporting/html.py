"""The parts of a self-contained HTML page. Users' text stays text."""

import os
from base64 import b64encode
from collections.abc import Callable, Iterable
from html import escape
from io import BytesIO
from typing import Any

from taudelta._extras import require
from taudelta._files import atomic_output
from taudelta._text import printable
from taudelta._version import __version__

_DPI = 120
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1c1c1c; background: #fff;
  max-width: 76rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h1 { margin-bottom: .4rem }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #ccc }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { text-align: left; vertical-align: top; padding: .3rem 1.2rem .3rem 0;
  border-bottom: 1px solid #e6e6e6 }
th { font-weight: 600; white-space: nowrap }
.numbers { overflow-x: auto; white-space: nowrap; font-size: 12px }
.numbers td, .numbers th { padding-right: .7rem }
ul { margin: .2rem 0; padding-left: 1.2rem }
.status { padding: .1rem .5rem; border-radius: .25rem; font-weight: 600 }
td > .status { white-space: nowrap }
.pass { background: #d9f0dd; color: #14532d }
.warning { background: #fdeec0; color: #6b4500 }
.failure { background: #fadbd8; color: #8e1b12 }
.skipped { background: #ececec; color: #555 }
.plots { display: grid; gap: 1.8rem 1rem;
  grid-template-columns: repeat(auto-fill, minmax(min(30rem, 100%), 1fr)) }
figure { margin: 0; break-inside: avoid }
figure.chart:has(img) { grid-column: 1 / -1 }
figure:not(:has(img)) { order: 1 }
figcaption { font-weight: 600 }
figure p { color: #555; margin: .2rem 0 }
img { max-width: 100%; height: auto }
footer { margin-top: 2rem; color: #555 }
"""


def write_page(
    heading: str, subject: str, body: Iterable[str], path: str | os.PathLike[str], overwrite: bool
) -> None:
    require("matplotlib", "plot")
    with atomic_output(path, overwrite) as scratch:
        lines = [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{text_of(heading)}: {subject}</title>\n<style>{_STYLE}</style>",
            f"</head>\n<body>\n<h1>{text_of(heading)}</h1>",
            *body,
            f"<footer>Made by taudelta {__version__}.</footer>\n</body>\n</html>\n",
        ]
        scratch.write_text("\n".join(lines), encoding="utf-8")


def text_of(text: str) -> str:
    return escape(printable(text))


def badge(status: str, text: str) -> str:
    return f'<span class="status {text_of(status)}">{text_of(text)}</span>'


def bullets(items: Iterable[str]) -> str:
    inner = "".join(f"<li>{text_of(item)}</li>" for item in items)
    return inner and f"<ul>{inner}</ul>"


def table(rows: Iterable[tuple[str, ...]], headers: tuple[str, ...] = ()) -> str:
    lines = ["".join(f"<th>{header}</th>" for header in headers)] if headers else []
    for name, *cells in rows:
        lines.append(f"<th>{text_of(name)}</th>" + "".join(f"<td>{text_of(c)}</td>" for c in cells))
    return "\n".join(["<table>", *(f"<tr>{line}</tr>" for line in lines), "</table>"])


def figure(caption: str, draw: Callable[[], Any], remark: str = "", wide: bool = False) -> str:
    """A plot that cannot be drawn is replaced by the reason."""
    try:
        draw().savefig(image := BytesIO(), format="png", dpi=_DPI, metadata={"Software": None})
        encoded = b64encode(image.getvalue()).decode("ascii")
        body = f'<img alt="{text_of(caption)}" src="data:image/png;base64,{encoded}">'
        body = f"<p>{text_of(remark)}</p>{body}" if remark else body
    except (ValueError, ArithmeticError) as error:  # A broken equation may fail in any way.
        body = f"<p>Not drawn: {text_of(str(error))}</p>"
    opening = '<figure class="chart">' if wide else "<figure>"
    return f"{opening}<figcaption>{text_of(caption)}</figcaption>{body}</figure>"
