"""A table as text for a terminal."""

import math
import re
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from taudelta._text import printable
from taudelta.tables.headers import parse_header
from taudelta.tables.numbers import looks_numeric

_GAP = "  "


def aligned(about: Mapping[str, str]) -> Callable[[Sequence[Sequence[Any]]], None]:
    """Columns under a name and a unit, with the decimal points in line.

    What is too wide for the terminal goes on in further blocks, each with the first column.
    """
    headers: list[str] = []
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else 10**6

    def write(rows: Sequence[Sequence[Any]]) -> None:
        rows = list(rows)
        if not headers:
            headers.extend(rows.pop(0))
            title = "; ".join(f"{key}: {value}" for key, value in about.items())
            print(textwrap.fill(printable(title), width), end="\n\n" * bool(title))
        columns = [
            _align(header, [row[index] for row in rows]) for index, header in enumerate(headers)
        ]
        print("\n\n".join(_block(block, width) for block in _blocks(columns, width)))

    return write


def _blocks(columns: list[list[str]], width: int) -> Iterator[list[list[str]]]:
    block = columns[:1]
    for column in columns[1:]:
        if block[1:] and sum(len(each[0] + _GAP) for each in block) + len(column[0]) > width:
            yield block
            block = columns[:1]
        block.append(column)
    yield block


def _block(columns: list[list[str]], width: int) -> str:
    """Only a long text, such as the reason for a failure, is wrapped."""
    indent = " " * min(len(columns[0][0] + _GAP), width // 2)
    lines = (_GAP.join(cells).rstrip() for cells in zip(*columns, strict=True))
    return "\n".join(
        line if len(line) <= width else textwrap.fill(line, width, subsequent_indent=indent)
        for line in lines
    )


def _align(header: str, cells: list[Any]) -> list[str]:
    column = parse_header(printable(header))
    titles = [column.label, column.unit_text or ""]
    texts = [_rounded(cell) if isinstance(cell, float) else printable(str(cell)) for cell in cells]
    is_text = any(text and not looks_numeric(text) for text in texts)
    if not is_text:
        tails = [len(text) - len(re.split("[.e]", text)[0]) for text in texts]
        longest = max(tails, default=0)
        texts = [text + " " * (longest - tail) for text, tail in zip(texts, tails, strict=True)]
    width = max(map(len, titles + texts))
    lines = [*titles, "-" * min(width, 24), *texts]
    return [line.ljust(width) if is_text else line.rjust(width) for line in lines]


def _rounded(value: float) -> str:
    if math.isnan(value):
        return ""
    return f"{value:.0f}" if 1e5 <= abs(value) < 1e10 else f"{value:.6g}"
