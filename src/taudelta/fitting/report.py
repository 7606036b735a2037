"""A fit as the results section of a paper."""

import os
from collections.abc import Iterator, Sequence
from functools import partial

from taudelta._display import Display
from taudelta.analysis.checking import CheckResult
from taudelta.analysis.comparing.measurements import DataSet
from taudelta.analysis.comparing.plot import deviation_figure
from taudelta.analysis.comparing.statistics import compare
from taudelta.analysis.reporting import html
from taudelta.analysis.reporting.constants import constants
from taudelta.analysis.reporting.page import CONSTANTS_HEADERS, findings, plot_figure
from taudelta.fitting import tables
from taudelta.fluid import Fluid, guessing_quietly

_PLOTS = ("pt", "t-rho", "cp0", "cp", "cv", "w", "virial", "pip", "characteristic", "p-rho")


@guessing_quietly()
def write_report(
    fluid: Fluid,
    data: Sequence[DataSet],
    statistics: list[Display],
    check: CheckResult,
    path: str | os.PathLike[str],
    overwrite: bool,
) -> None:
    html.write_page(fluid.id, "fit", _body(fluid, data, statistics, check), path, overwrite)


def _body(
    fluid: Fluid, data: Sequence[DataSet], statistics: list[Display], check: CheckResult
) -> Iterator[str]:
    definition = fluid.definition
    yield html.table([*tables.facts(fluid), *(("Note", note) for note in definition.notes)])
    yield "<h2>The equation</h2>"
    yield html.table(constants(fluid), CONSTANTS_HEADERS)
    for title, terms in (("Ideal part", definition.ideal), ("Residual part", definition.residual)):
        yield f'<div class="numbers">{tables.coefficients(title, terms).html()}</div>'
    yield tables.verification(fluid).html()
    yield "<h2>Comparison with the data</h2>"
    yield from (table.html() for table in statistics)
    yield html.figure("Deviations", partial(deviation_figure, compare(fluid, data)), wide=True)
    yield f"<h2>Uncertainties</h2>\n{tables.uncertainties(fluid).html()}"
    yield '<h2>Behavior</h2>\n<div class="plots">'
    yield from (plot_figure(fluid, kind, data) for kind in _PLOTS)
    yield "</div>"
    yield from findings(check)
