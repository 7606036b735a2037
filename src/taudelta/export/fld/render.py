"""Lays blocks out as lines, in the style of version 9 or of version 10."""

import re
from collections.abc import Sequence

from taudelta.export.fld.plain_text import MAX_WIDTH, inert, within_width
from taudelta.formats.fld.carried import Block, contents
from taudelta.formats.fld.fortran import show
from taudelta.formats.fld.sections import is_tag

_RULE = "`" * 79


def labelled(value: str, comment: str) -> str:
    return f"{value:<38} !{comment}" if comment else value


def counts_line(counts: Sequence[int], length: int, comment: str) -> str:
    return labelled(" ".join(map(str, [*counts, *[0] * length][:length])), comment)


def table(rows: Sequence[Sequence[float]], legend: str) -> list[str]:
    """Rows in aligned columns, with the columns' names as a comment on the first."""
    cells = [
        [text if (text := show(x)).startswith("-") else f" {text}" for x in row] for row in rows
    ]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = [" ".join(map(str.ljust, row, widths)) for row in cells]
    return [labelled(line, legend) for line in lines[:1]] + [line.rstrip() for line in lines[1:]]


def comments(texts: Sequence[str]) -> list[str]:
    """Free text as comment lines."""
    pieces = [piece for text in texts for piece in within_width(inert(text))]
    return [piece if piece.startswith("!") or not piece else f"! {piece}" for piece in pieces]


def block_lines(block: Block, version: int) -> list[str]:
    """The block, and the two blank lines that close it."""
    tag = f"{block.mark}{block.tag}"
    code = re.sub(r"[^A-Za-z0-9]", "", block.code)[:3] or "NUL"
    title = inert(block.title)[: MAX_WIDTH - 10]
    is_equation = (block.mark, block.tag) == ("#", "EOS")
    label = "equation of state" if is_equation else contents(block.tag)
    keys = [f":{inert(key).lstrip(': ')}"[:MAX_WIDTH] for key in block.keys]
    notes = [f"?{piece}" for note in block.notes for piece in within_width(inert(note))]
    if version >= 10:
        head = [f"{tag:<7}!---{label.capitalize()}---", f"{code:<7}!{title}", *keys]
        head += ["?", f"?{_RULE}", *notes, "?", f"!{_RULE}"]
    else:
        notes += ["?", *(f"?{key}" for key in keys)] if keys else []
        head = [f"{tag:<19}!{label}", f"{code:<5}{title}", "?LITERATURE REFERENCE \\"]
        head += ["?\\" if note == "?" else note for note in [*notes, "?"]]
        head += ["!end of info section"]
    data = [f"! {text}" if is_tag(text) else text for text in map(inert, block.data)]
    return [line.rstrip() for line in (*head, *data, "", "")]
