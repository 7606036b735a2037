"""taudelta mix"""

from pathlib import Path
from typing import Annotated, Any

import typer

from taudelta._files import require_writable
from taudelta._text import printable
from taudelta.analysis.reporting.blend import COMPOSITION, composition
from taudelta.cli._shared import (
    EstimateOption,
    ForceOption,
    PairsOption,
    ReferenceOption,
    print_table,
)
from taudelta.errors import DataError
from taudelta.loading import mix
from taudelta.units.quantities import split_quantity


def command(
    components: Annotated[
        list[str],
        typer.Argument(metavar="FLUID=FRACTION...", help="Fractions that sum to 1 or to 100."),
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="A .json or .MIX file.")
    ],
    by: Annotated[
        str | None, typer.Option(metavar="mass|mole", help="What the fractions are. Required.")
    ] = None,
    name: Annotated[str | None, typer.Option(help="By default, that of the file.")] = None,
    pairs: PairsOption = None,
    estimate: EstimateOption = False,
    reference: ReferenceOption = None,
    force: ForceOption = False,
) -> None:
    """Write the file of a blend, which every command then takes as a fluid."""
    require_writable(output, force)
    given: Any = list(map(_component, components))
    options: dict[str, Any] = {"by": by, "pairs": pairs, "name": name or output.stem}
    blend = mix(given, estimate=estimate, reference=reference, **options)
    written = blend.save(output, overwrite=force)
    print(printable(f"Wrote {blend.name} to {output}.") + "\n")
    print_table(COMPOSITION, composition(blend), "lrr")
    for phrase in written.dropped:
        print(f"\nDropped: {phrase}")


def _component(text: str) -> tuple[str, float]:
    fluid, equals, fraction = text.rpartition("=")
    try:
        number, unit = split_quantity(fraction)
    except DataError as error:
        raise DataError(f"{text[:60]!r}: {error}; write FLUID=FRACTION") from None
    if not (equals and fluid) or unit not in ("", "%"):
        raise DataError(f"{text[:60]!r}: write FLUID=FRACTION, with a plain number")
    return fluid, number
