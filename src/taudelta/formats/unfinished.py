"""Refusing a file from `taudelta new` in which blanks are left."""

from collections.abc import Iterator
from typing import Any

from taudelta._text import printable
from taudelta.errors import FluidFileError
from taudelta.formats.json_input import JsonPath, line_of, path_text

BLANK = "FILL IN"
_SHOWN = 20


def require_finished(data: Any, where: str, text: str | None) -> None:
    """List the blanks, those of one line together."""
    if text is not None and BLANK not in text:
        return
    groups: dict[JsonPath, list[JsonPath]] = {}
    for path in _blanks(data, ()):
        is_row = len(path) > 1 and isinstance(path[1], int)
        groups.setdefault(path[: 1 + is_row], []).append(path)
    if not groups:
        return
    lines = [
        f'{where} is not finished; replace each "{BLANK}" with the value from the paper, '
        "or delete what is optional:"
    ]
    for group, paths in list(groups.items())[:_SHOWN]:
        line = f"line {line_of(text, paths[0])}, " if text else ""
        keys = ", ".join(path_text(path[len(group) :]) for path in paths[:8])
        lines.append(printable(f"  {line}{path_text(group)}: {keys}".removesuffix(": ")))
    if len(groups) > _SHOWN:
        lines.append(f"  and {len(groups) - _SHOWN} more")
    raise FluidFileError("\n".join(lines))


def _blanks(value: Any, path: JsonPath) -> Iterator[JsonPath]:
    if isinstance(value, str) and value.partition(":")[0] == BLANK:
        yield path
    elif isinstance(value, dict | list) and path != ("carried",):
        for step, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _blanks(item, (*path, step))
