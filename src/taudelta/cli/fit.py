"""taudelta fit"""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from taudelta._files import require_writable
from taudelta._text import printable
from taudelta.cli._outputs import require_report_output
from taudelta.cli._repeats import warn_unused
from taudelta.cli._shared import EquationOption, ForceOption, JsonOption, print_display, print_json
from taudelta.cli._table_options import (
    AmbientOption,
    CompoundOption,
    DecimalOption,
    EncodingOption,
    SheetOption,
    warn_of_idle_compound,
)
from taudelta.cli.compare import print_comparison
from taudelta.errors import DataError
from taudelta.loading import load
from taudelta.units.quantities import parse_ambient

if TYPE_CHECKING:
    from taudelta.fitting import FitResult

_INTERRUPTED = 130
_PARAMETERS_SHOWN = 20


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, show_default=False)


def command(
    start: Annotated[
        str, typer.Argument(metavar="START", help="A similar fluid: a name or a file.")
    ],
    data: Annotated[
        list[str], typer.Argument(metavar="DATA...", help="CSV, xlsx or ThermoML files.")
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="OUT.json", help="The fluid file to write.")
    ],
    molar_mass: Annotated[str | None, _option("M", "In kg/mol, or as in 100g/mol.")] = None,
    critical_temperature: Annotated[str | None, _option("T", "In K, or with a unit.")] = None,
    critical_density: Annotated[str | None, _option("RHO", "In kg/m³, or with a unit.")] = None,
    triple_temperature: Annotated[
        str | None, _option("T", "Extend the valid range below the data, down to here.")
    ] = None,
    name: Annotated[str | None, _option("TEXT", "The fluid's name; else the file's.")] = None,
    ideal: Annotated[str | None, _option("FLUID", "Take the ideal part from this fluid.")] = None,
    method: Annotated[str | None, _option("NAME", "nonlinear (default), search or both.")] = None,
    free: Annotated[
        list[str] | None, _option("NAMES", "Adjust only these, such as t3 or n,reducing.")
    ] = None,
    holdout: Annotated[
        float | None, _option("SHARE", "Keep this share of the data out, such as 0.25.")
    ] = None,
    seed: Annotated[int | None, _option("N", "For --holdout and the search (default 0).")] = None,
    terms: Annotated[int | None, _option("N", "How many the search picks (default 17).")] = None,
    settings: Annotated[Path | None, _option("FILE", "A TOML or JSON file of settings.")] = None,
    report: Annotated[Path | None, _option("OUT.html", "Also write tables and plots.")] = None,
    equation: EquationOption = None,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
    ambient: AmbientOption = None,
    as_json: JsonOption = False,
    force: ForceOption = False,
    compound: CompoundOption = None,
) -> None:
    """Fit a new equation of state to measurements, then compare and check it."""
    from taudelta.fitting import fit  # It needs scipy, which `taudelta --help` does not.
    from taudelta.fitting.settings import gather

    if output.suffix.lower() in (".fld", ".ppf", ".csv", ".tsv", ".xlsx"):
        raise DataError(f"a fit is a native file: end {output} in .json, then use taudelta convert")
    require_writable(output, force)
    if report:
        if report.suffix.lower() not in (".html", ".htm"):
            raise DataError(f"cannot write a report as {report}; end the name in .html")
        require_report_output(report, force)
    warn_of_idle_compound(compound, data)
    options: dict[str, Any] = {
        "molar_mass": molar_mass, "critical_temperature": critical_temperature,
        "critical_density": critical_density, "triple_temperature": triple_temperature,
        "name": name, "ideal": ideal, "method": method, "free": free or None, "holdout": holdout,
        "seed": seed, "terms": terms,
    }  # fmt: skip
    chosen = gather(settings, options)
    if chosen.method == "nonlinear":
        warn_unused("only a search chooses terms", terms=terms)
    if not (chosen.name or chosen.refines_start):
        options["name"] = output.stem
    result = fit(
        load(start, equation=equation), *data, settings=settings, progress=_show,
        decimal=decimal, encoding=encoding, sheet=sheet, compound=compound,
        ambient=None if ambient is None else parse_ambient(ambient), **options,
    )  # fmt: skip
    result.fluid.save(output, format="native", overwrite=force)
    if report:
        result.write_report(report, overwrite=force)
    if as_json:
        print_json({"output": str(output), **result.to_dict()})
    else:
        _print_result(result, output)
    if result.interrupted or not result.check.passed:
        raise typer.Exit(_INTERRUPTED if result.interrupted else 1)


def _show(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


def _print_result(result: "FitResult", output: Path) -> None:
    from taudelta.fitting.tables import facts, uncertainties

    fluid, record = result.fluid, result.fluid.definition.fit
    assert record
    lines = [
        f"Wrote {output}" + (", the best equation before the interruption" * result.interrupted),
        *(f"{name}: {text}" for name, text in facts(fluid)),
    ]
    if "free" in record.settings and len(result.parameters) <= _PARAMETERS_SHOWN:
        lines += ["", *(f"{name} = {value:.8g}" for name, value in result.parameters.items())]
    print(*map(printable, lines), "", sep="\n")
    if result.held_out:
        print("Fitted points")
    print_comparison(result.comparison)
    if result.held_out:
        print("\nHeld-out points")
        print_comparison(result.held_out)
    print()
    print_display(uncertainties(fluid))
    print("", result.check, sep="\n")
