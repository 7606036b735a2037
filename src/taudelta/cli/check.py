"""taudelta check"""

from pathlib import Path
from typing import Annotated

import typer
from rich.text import Text

from taudelta.cli._outputs import require_report_output
from taudelta.cli._repeats import warn_unused
from taudelta.cli._shared import (
    EquationOption,
    FluidArgument,
    ForceOption,
    JsonOption,
    console,
    print_json,
)

_STYLES = {"pass": "green", "warning": "yellow", "failure": "bold red", "skipped": "dim"}


def command(
    fluid: FluidArgument,
    equation: EquationOption = None,
    report: Annotated[
        Path | None,
        typer.Option(metavar="OUT.html", help="Also write one page with the checks and the plots."),
    ] = None,
    force: ForceOption = False,
    as_json: JsonOption = False,
) -> None:
    """Test an equation against its paper's values and against physics. A failure exits 1."""
    from taudelta.analysis.checking import check
    from taudelta.loading import load

    if report:
        require_report_output(report, force)
    else:
        warn_unused("no file is written without --report", force=force)
    subject = load(fluid, equation=equation)
    result = check(subject)
    if as_json:
        print_json(result.to_dict())
    else:
        out = console()
        text = Text(f"{result:{min(out.width, 120)}}")
        for status, style in _STYLES.items():
            text.highlight_regex(f"(?m)^{status}(?= )", style)
        out.print(text, soft_wrap=True)
    if report:
        from taudelta.analysis.reporting.page import write_report

        write_report(subject, result, report, overwrite=force)
        console(stderr=True).print(f"wrote {report}")
    raise typer.Exit(0 if result.passed else 1)
