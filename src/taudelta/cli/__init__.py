"""Private: the command line. Each command is a thin module with a function `command`."""

import os
import sys
import warnings
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from typing import Annotated

import typer

from taudelta._version import __version__
from taudelta.cli._repeats import Command
from taudelta.errors import TaudeltaError

_COMMANDS = (
    "state", "table", "batch", "list", "info", "mix", "convert", "crosscheck",
    "new", "check", "compare", "plot", "fit",
)  # fmt: skip


def _print_version(asked: bool) -> None:
    if asked:
        print(f"taudelta {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Fluid properties from Helmholtz equations of state."""


def _build(arguments: Sequence[str]) -> typer.Typer:
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
    app.callback()(_root)
    # Only the command that was asked for is imported, to keep start-up short.
    asked = [name for name in arguments[:1] if name in _COMMANDS]
    for name in asked or _COMMANDS:
        app.command(name, cls=Command)(import_module(f"{__name__}.{name}").command)
    return app


def _show_warning(shown: set[str], message: Warning | str, *_: object, **__: object) -> None:
    if str(message) not in shown:
        shown.add(str(message))
        print(f"warning: {message}", file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command and exit: 0 fine, 1 a check or comparison failed, 2 bad input."""
    arguments = sys.argv[1:] if arguments is None else arguments
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # A legacy code page must not turn m³ into a crash.
            stream.reconfigure(errors="replace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = partial(_show_warning, set())
            _build(arguments)(args=[*arguments], prog_name="taudelta")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(0)
    except (TaudeltaError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
