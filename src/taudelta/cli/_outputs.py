"""Refusing, before any work is done, an output file that a command could not write."""

from pathlib import Path

from taudelta._extras import require
from taudelta._files import require_writable
from taudelta.cli._repeats import warn_unused
from taudelta.errors import DataError
from taudelta.tables.writer import require_table_output


def require_one_output(output: str | None, as_json: bool, force: bool) -> None:
    """A table goes to --output or to --json."""
    if output is not None:
        if as_json:
            raise DataError("choose --json or --output, not both")
        require_table_output(output, force)
    if output in (None, "-"):
        warn_unused("no file is written", force=force)


def require_plot_output(path: Path, force: bool) -> None:
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise DataError(f"cannot write a plot as {path}; end the name in .png, .svg or .pdf")
    require_writable(path, force)


def require_report_output(path: Path, force: bool) -> None:
    require_writable(path, force)
    require("matplotlib", "plot")
