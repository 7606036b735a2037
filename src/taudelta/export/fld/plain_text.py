"""Makes any text safe for an FLD file: one line of ASCII that no reader takes for a tag."""

import re
import textwrap
import unicodedata

from taudelta.formats.fld.carried import KNOWN_TAGS

NOTE_WIDTH = 78
# TREND keeps 256 characters of a line.
MAX_WIDTH = 250

_SPELLINGS = str.maketrans(
    {"ß": "ss", "æ": "ae", "Æ": "Ae", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L", "°": "deg"}
    | {"µ": "u", "±": "+/-", "×": "x", "·": "*", "≤": "<=", "≥": ">=", "´": "'", "\u2044": "/"}
    | dict.fromkeys("‐‑‒–—−", "-")
    | dict.fromkeys("‘’′", "'")
    | dict.fromkeys("“”„", '"')
)
# TREND finds a tag anywhere in a line, comments included.
_TAG = re.compile(rf"([#@])(?={'|'.join(KNOWN_TAGS)})", re.IGNORECASE)


def to_ascii(text: str) -> str:
    """One line of printable ASCII."""
    if text.isascii() and text.isprintable():
        return text
    decomposed = unicodedata.normalize("NFKD", text.translate(_SPELLINGS))
    return "".join(map(_spelled, decomposed.translate(_SPELLINGS)))


def inert(text: str) -> str:
    """One line of ASCII, with a space inside anything that reads like a block's tag."""
    return _TAG.sub(r"\1 ", to_ascii(text)).rstrip()


def field(text: str) -> str:
    """Text for the start of a header line, where ! would end it and #, @, ? or : mark it."""
    words = " ".join(inert(text.replace("!", " ")).split())
    return words.lstrip("#@:{[ ")[: MAX_WIDTH - 50].rstrip()


def paragraph(text: str, width: int = NOTE_WIDTH) -> list[str]:
    """Lines of notes. Only a word that is too long for any line is split."""
    lines = textwrap.wrap(inert(text), width, break_long_words=False, break_on_hyphens=False)
    return [piece for line in lines for piece in within_width(line)]


def within_width(text: str) -> list[str]:
    return [text] if len(text) <= MAX_WIDTH else textwrap.wrap(text, MAX_WIDTH)


def _spelled(character: str) -> str:
    if " " <= character <= "~":
        return character
    if character.isspace() or unicodedata.category(character) == "Cc":
        return " "
    if unicodedata.category(character) in ("Mn", "Cf"):
        return ""
    name = unicodedata.name(character, "")
    return name.split()[-1].lower() if name.startswith("GREEK") else "?"
