"""One self-contained HTML page with an equation's constants, checks and plots."""

import os
from base64 import b64encode
from collections.abc import Iterable, Iterator
from html import escape
from io import BytesIO
from typing import TYPE_CHECKING, Any

from taudelta._extras import require
from taudelta._files import atomic_output
from taudelta._text import printable
from taudelta._version import __version__
from taudelta.analysis.plots import own_axes, plot
from taudelta.analysis.plots.kinds import CHARTS, KINDS
from taudelta.analysis.reporting.constants import constants, description
from taudelta.fluid import Fluid

if TYPE_CHECKING:
    from taudelta.analysis.checking import CheckResult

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


def write_report(
    fluid: Fluid, check_result: "CheckResult", path: str | os.PathLike[str], overwrite: bool = False
) -> None:
    """Write the page. A plot that the equation cannot give is replaced by the reason."""
    require("matplotlib", "plot")
    with atomic_output(path, overwrite) as scratch:
        scratch.write_text("\n".join(_page(fluid, check_result)), encoding="utf-8")


def _page(fluid: Fluid, result: "CheckResult") -> Iterator[str]:
    yield '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">'
    yield f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
    yield f"<title>{_text(fluid.id)}: checks</title>\n<style>{_STYLE}</style>\n</head>\n<body>"
    yield f"<h1>{_text(fluid.id)}</h1>"
    yield f"<p>{_badge('pass' if result.passed else 'failure', result.summary)}</p>"
    if diagnosis := result.diagnosis:
        yield f"<p>{_text(diagnosis.message)}</p>{_list(s.message for s in diagnosis.slips)}"
    yield "<h2>Checks</h2>\n<table>"
    for finding in result.findings:
        yield (
            f"<tr><td>{_badge(finding.status, finding.status)}</td><th>{_text(finding.name)}</th>"
            f"<td>{_text(finding.message)}{_list(finding.details)}</td></tr>"
        )
    yield "</table>\n<h2>Constants</h2>"
    yield _table(constants(fluid), ("", "In the file", "From the equation", "Unit"))
    if rows := list(description(fluid.definition)):
        yield f"<h2>Source and notes</h2>\n{_table(rows)}"
    yield '<h2>Plots</h2>\n<div class="plots">'
    yield from (_figure(fluid, kind) for kind in KINDS)
    yield f"</div>\n<footer>Made by taudelta {__version__}.</footer>\n</body>\n</html>\n"


def _text(text: str) -> str:
    return escape(printable(text))


def _badge(status: str, text: str) -> str:
    return f'<span class="status {_text(status)}">{_text(text)}</span>'


def _list(items: Iterable[str]) -> str:
    inner = "".join(f"<li>{_text(item)}</li>" for item in items)
    return inner and f"<ul>{inner}</ul>"


def _table(rows: Iterable[tuple[str, ...]], headers: tuple[str, ...] = ()) -> str:
    lines = ["".join(f"<th>{header}</th>" for header in headers)] if headers else []
    for name, *cells in rows:
        lines.append(f"<th>{_text(name)}</th>" + "".join(f"<td>{_text(c)}</td>" for c in cells))
    return "\n".join(["<table>", *(f"<tr>{line}</tr>" for line in lines), "</table>"])


def _figure(fluid: Fluid, kind: str) -> str:
    shows, expected = _text(KINDS[kind].shows), KINDS[kind].expected
    try:
        body = f'<img alt="{shows}" src="data:image/png;base64,{_png(fluid, kind)}">'
        body = f"<p>{_text(expected)}</p>{body}" if expected else body
    except (ValueError, ArithmeticError) as error:  # A broken equation may fail in any way.
        body = f"<p>Not drawn: {_text(str(error))}</p>"
    opening = '<figure class="chart">' if kind in CHARTS else "<figure>"
    return f"{opening}<figcaption>{shows}</figcaption>{body}</figure>"


def _png(fluid: Fluid, kind: str) -> str:
    figure: Any = plot(fluid, kind, ax=own_axes(kind)).figure
    figure.savefig(image := BytesIO(), format="png", dpi=_DPI, metadata={"Software": None})
    return b64encode(image.getvalue()).decode("ascii")
