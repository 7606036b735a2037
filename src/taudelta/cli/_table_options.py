"""Options of the commands that compute states, or read or write tables."""

from typing import Annotated

import typer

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
    str | None,
    typer.Option("--properties", help="The columns to compute, such as 'rho,h(kJ/kg),cp,phase'."),
]
UnitsOption = Annotated[
    str | None,
    typer.Option("--units", help="si, metric, ip or molar, or a list such as kPa,kJ/kg."),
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
