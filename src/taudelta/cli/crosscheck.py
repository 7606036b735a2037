"""taudelta crosscheck"""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from taudelta._extras import require
from taudelta._files import atomic_output
from taudelta.analysis.crosschecking import CrossCheck, crosscheck
from taudelta.analysis.crosschecking.compare import TOLERANCE
from taudelta.analysis.crosschecking.deviation import LABELS
from taudelta.analysis.crosschecking.result import Deviation
from taudelta.cli._outputs import require_plot_output
from taudelta.cli._repeats import warn_unused
from taudelta.cli._shared import (
    EquationOption,
    EstimateOption,
    FluidArgument,
    ForceOption,
    JsonOption,
    PairsOption,
    console,
    print_json,
    print_table,
)
from taudelta.loading import load

_FAILURES_SHOWN = 3


def command(
    fluid: FluidArgument,
    against: Annotated[
        str,
        typer.Option(
            metavar="OTHER",
            help="A file, a name@equation, or the installed coolprop or refprop; "
            "coolprop:NAME, coolprop:FILE, refprop:NAME and refprop:FILE say what it shall load.",
        ),
    ],
    tolerance: Annotated[
        float, typer.Option(help="The largest relative deviation that passes.")
    ] = TOLERANCE,
    ignore_reference: Annotated[
        bool, typer.Option("--ignore-reference", help="Let a constant offset in h and s pass.")
    ] = False,
    transport: Annotated[
        bool, typer.Option("--transport", help="Let the viscosity and conductivity count too.")
    ] = False,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw deviation maps: .png, .svg or .pdf.")
    ] = None,
    equation: EquationOption = None,
    pairs: PairsOption = None,
    estimate: EstimateOption = False,
    as_json: JsonOption = False,
    force: ForceOption = False,
) -> None:
    """Compare a fluid with another file, equation or program, and explain what differs."""
    if plot:
        require_plot_output(plot, force)
        require("matplotlib", "plot")
    else:
        warn_unused("no file is written without --plot", force=force)
    is_plain = equation is None and not pairs and not estimate
    source = fluid if is_plain else load(fluid, equation=equation, pairs=pairs, estimate=estimate)
    result = crosscheck(
        source, against, tolerance=tolerance, ignore_reference=ignore_reference, transport=transport
    )
    if plot:
        with atomic_output(plot, force) as scratch:
            result.plot().savefig(scratch, dpi=130, format=plot.suffix[1:])
    if as_json:
        print_json(result.to_dict())
    else:
        _print(result)
    if not result.passed:
        raise typer.Exit(1)


def _print(result: CrossCheck) -> None:
    say = console().print
    say(f"{result.fluid} against {result.against}")
    say("Worst (second - first) / first; for h and s, over R T and R\n")
    headers = ["Quantity", "Deviation", "T [K]", "p [Pa]", "Points", "Failed", ""]
    rows = [_row(name, item, name in result.beyond) for name, item in result.deviations.items()]
    aside = [name for name in result.transport if name not in result.deviations]
    rows += [[*_row(name, result.transport[name], False)[:-1], "not judged"] for name in aside]
    print_table(headers, rows, "lrrrrrl")
    notes = [*result.explanations, *_failures(result)]
    if aside:
        notes.append("Transport models often differ by some percent; --transport judges them.")
    if result.skipped:
        notes.append(f"At {result.skipped} more grid points the first is no stable single phase.")
    say("", *(f"- {note}" for note in notes), "", sep="\n")
    if result.passed:
        say(f"PASS: within {result.tolerance:g}")
        return
    say(f"FAIL at a tolerance of {result.tolerance:g}: {'; '.join(result.objections)}")
    if result.objections == ["the reference states differ"]:
        say("If only differences of h and s matter, add --ignore-reference.")


def _row(name: str, item: Deviation, is_beyond: bool) -> list[str]:
    worst = item.worst
    figures = [f"{worst['deviation'] + 0:+.1e}", f"{worst['T']:.2f}", f"{worst['p']:.3e}"]
    if not item.compared or not worst["deviation"]:
        figures = ["0" if item.compared else "-", "", ""]
    counts = [str(item.compared), str(item.failed)]
    return [LABELS[name], *figures, *counts, "beyond" if is_beyond else ""]


def _failures(result: CrossCheck) -> list[str]:
    """The first few points of each reason."""
    lines = []
    counts = Counter((failure.side, failure.reason) for failure in result.failures)
    for (side, reason), count in counts.most_common(_FAILURES_SHOWN):
        first = next(f for f in result.failures if (f.side, f.reason) == (side, reason))
        point = ", ".join(f"{name} = {value:.8g}" for name, value in first.inputs.items())
        more = f" and {count - 1} more points" if count > 1 else ""
        lines.append(f"{side} fails at {point}{more}: {reason}")
    if rest := sum(count for _, count in counts.most_common()[_FAILURES_SHOWN:]):
        lines.append(f"{rest} more points fail; --json lists them all.")
    return lines
