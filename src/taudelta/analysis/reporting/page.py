"""One self-contained HTML page with an equation's constants, checks and plots."""

import os
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from taudelta.analysis.comparing.measurements import DataSet
from taudelta.analysis.plots import own_axes, plot
from taudelta.analysis.plots.kinds import ALL_KINDS, CHARTS, KINDS
from taudelta.analysis.plots.measured import has_place
from taudelta.analysis.reporting.constants import constants, description
from taudelta.analysis.reporting.html import badge, bullets, figure, table, text_of, write_page
from taudelta.fluid import Fluid, guessing_quietly

if TYPE_CHECKING:
    from taudelta.analysis.checking import CheckResult

CONSTANTS_HEADERS = ("", "In the file", "From the equation", "Unit")


@guessing_quietly()
def write_report(
    fluid: Fluid, check_result: "CheckResult", path: str | os.PathLike[str], overwrite: bool = False
) -> None:
    """Write the page. A plot that the equation cannot give is replaced by the reason."""
    write_page(fluid.id, "checks", _body(fluid, check_result), path, overwrite)


def _body(fluid: Fluid, result: "CheckResult") -> Iterator[str]:
    yield from findings(result)
    yield f"<h2>Constants</h2>\n{table(constants(fluid), CONSTANTS_HEADERS)}"
    if rows := list(description(fluid.definition)):
        yield f"<h2>Source and notes</h2>\n{table(rows)}"
    yield '<h2>Plots</h2>\n<div class="plots">'
    yield from (plot_figure(fluid, kind) for kind in KINDS)
    yield "</div>"


def findings(result: "CheckResult") -> Iterator[str]:
    yield "<h2>Checks</h2>"
    yield f"<p>{badge('pass' if result.passed else 'failure', result.summary)}</p>"
    if diagnosis := result.diagnosis:
        yield f"<p>{text_of(diagnosis.message)}</p>{bullets(s.message for s in diagnosis.slips)}"
    yield "<table>"
    for each in result.findings:
        yield (
            f"<tr><td>{badge(each.status, each.status)}</td><th>{text_of(each.name)}</th>"
            f"<td>{text_of(each.message)}{bullets(each.details)}</td></tr>"
        )
    yield "</table>"


def plot_figure(fluid: Fluid, kind: str, data: Sequence[DataSet] = ()) -> str:
    def draw() -> Any:
        shown = [each for each in data if has_place(kind, each)]
        return plot(fluid, kind, ax=own_axes(kind), data=shown).figure

    return figure(ALL_KINDS[kind].shows, draw, ALL_KINDS[kind].expected, wide=kind in CHARTS)
