"""What the title and notes of a block say about its source."""

import re
import unicodedata
from itertools import takewhile

from taudelta.formats.fld.carried import Block

NO_SOURCE = "No source is given."

_STATED_LABEL = re.compile(r", equation ([\w .+-]{1,80})\.$", re.ASCII)
_AUTHOR_AND_YEAR = re.compile(
    r".*(?:\bof|;) (?:[a-z]{2,3} ){0,2}([^\W\d_]+)[^;()]{0,80}\((\d{4})[a-z]?\)"
)
_DOI = re.compile(r"\bdoi(?::\s*|\.org/)(10\.\d+/\S*[^\s.,;])", re.IGNORECASE)


def equation_label(title: str) -> str | None:
    """A label such as smith-2001 from "... of Smith et al. (2001)", or the one stated."""
    if stated := _STATED_LABEL.search(title):
        return stated[1]
    plain = unicodedata.normalize("NFKD", title[:300]).encode("ascii", "ignore").decode()
    found = _AUTHOR_AND_YEAR.match(plain)
    return f"{found[1].lower()}-{found[2]}" if found else None


def citation(block: Block) -> str | None:
    """The first paragraph of the notes, which by custom is the reference."""
    text = " ".join(" ".join(takewhile(bool, block.notes)).split())
    return None if text in ("", NO_SOURCE) else text


def doi(block: Block) -> str | None:
    found = _DOI.search(" ".join([*block.keys, citation(block) or ""]))
    return found[1] if found else None
