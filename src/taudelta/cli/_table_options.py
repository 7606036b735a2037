"""Options of the commands that compute states, or read or write tables."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Annotated

import typer

from taudelta.cli._repeats import warn_unused
from taudelta.units import Ambient
from taudelta.units.quantities import parse_ambient

DecimalOption = Annotated[
    str | None,
    typer.Option(
        "--decimal", metavar="point|comma", help="The decimal mark, if the file leaves it open."
    ),
]
EncodingOption = Annotated[
    str | None, typer.Option("--encoding", help="The file's code page, such as cp1251 or gbk.")
]
SheetOption = Annotated[str | None, typer.Option("--sheet", help="Which sheet of a workbook.")]
OutputOption = Annotated[
    str | None,
    typer.Option(
        "--output", "-o", metavar="FILE", help="A .csv, .tsv or .xlsx file; - prints CSV."
    ),
]
PropertiesOption = Annotated[
    list[str] | None,
    typer.Option("--properties", help="The columns to compute, such as 'rho,h(kJ/kg),cp,phase'."),
]
UnitsOption = Annotated[
    list[str] | None,
    typer.Option("--units", help="si, metric, us or molar, or a list such as kPa,kJ/kg."),
]
ExtrapolateOption = Annotated[
    bool, typer.Option("--extrapolate", help="Allow states below the lowest temperature.")
]
PhaseOption = Annotated[
    str | None,
    typer.Option("--phase", metavar="liquid|gas", help="Take this branch, stable or not."),
]
RootOption = Annotated[
    int | None, typer.Option("--root", help="Which state, where several fit: 0 is the coldest.")
]
AmbientOption = Annotated[
    str | None,
    typer.Option("--ambient", metavar="P", help="The zero of gauge pressures, such as 1atm."),
]
AboutOption = Annotated[
    bool,
    typer.Option("--about", help="Name the fluid, equation and reference in CSV and JSON too."),
]


@contextmanager
def gauge_zero(text: str | None) -> Iterator[Ambient | None]:
    """The value of --ambient, for a block that ought to use it."""
    ambient = None if text is None else Ambient(parse_ambient(text))
    yield ambient
    if ambient:
        ambient.warn_if_unused()


CompoundOption = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", help="Whose data to take from a ThermoML file: a name, CAS or InChI."
    ),
]


def warn_of_idle_compound(compound: str | None, files: Sequence[str]) -> None:
    from taudelta.analysis.comparing.thermoml import is_thermoml

    if not any(map(is_thermoml, files)):
        warn_unused("only a ThermoML file has compounds", compound=compound)
