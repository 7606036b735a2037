"""Small tables for a prompt or a notebook. Users' text stays text."""

from collections.abc import Sequence
from html import escape
from typing import NamedTuple


class Display(NamedTuple):
    """`align` has an l or an r for each column; the rest are l."""

    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str = ""
    notes: Sequence[str] = ()

    def _sides(self) -> str:
        return self.align.ljust(len(self.headers), "l")

    def text(self) -> str:
        rows = [self.headers, *self.rows] if any(self.headers) else self.rows
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = (
            "  ".join(
                cell.rjust(width) if side == "r" else cell.ljust(width)
                for cell, width, side in zip(row, widths, self._sides(), strict=False)
            ).rstrip()
            for row in rows
        )
        return "\n".join([self.title, *lines, *self.notes]).lstrip("\n")

    def html(self) -> str:
        def line(tag: str, cells: Sequence[str]) -> str:
            return "".join(
                f'<{tag} style="text-align:{"right" if side == "r" else "left"}">'
                f"{escape(cell)}</{tag}>"
                for cell, side in zip(cells, self._sides(), strict=False)
            )

        title = f"<p><b>{escape(self.title)}</b></p>" * bool(self.title)
        head = f"<thead><tr>{line('th', self.headers)}</tr></thead>" * any(self.headers)
        body = "".join(f"<tr>{line('td', row)}</tr>" for row in self.rows)
        notes = "".join(f"<p>{escape(note)}</p>" for note in self.notes)
        return f"{title}<table>{head}<tbody>{body}</tbody></table>{notes}"
