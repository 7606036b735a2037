"""Turning a user's file into text, however it was saved."""

import codecs

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)

# Which of every four bytes are zero in text that is mostly ASCII.
_ZERO_PATTERNS: dict[tuple[bool, ...], str] = {
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}


def encoding_of(data: bytes) -> str:
    """The codec of a file that is, or starts with, `data`. A byte-order mark decodes to U+FEFF."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    lanes = [data[start:4096:4] for start in range(4)]
    zeros = tuple(2 * lane.count(0) > len(lane) for lane in lanes)
    if zeros in _ZERO_PATTERNS:
        return _ZERO_PATTERNS[zeros]
    if data.isascii() or data.startswith(codecs.BOM_UTF8):
        return "utf-8"
    valid, whole = codecs.utf_8_decode(data, "ignore", False)  # It may stop inside a character.
    stray = whole - len(valid.encode("utf-8"))
    accented = len(valid) - len(valid.encode("ascii", errors="ignore"))
    return "cp1252" if stray > accented else "utf-8"


def decode(data: bytes) -> str:
    """The text of UTF-8, UTF-16 or UTF-32, with or without a mark, or else of Windows-1252.

    It never fails: a byte that means nothing becomes U+FFFD. Line ends stay as they are.
    """
    encoding = encoding_of(data)
    try:
        text = data.decode(encoding, errors="strict" if encoding == "utf-8" else "replace")
    except UnicodeDecodeError:  # A little Windows-1252 was pasted into it.
        stray = {0xDC00 + n: bytes([n]).decode("cp1252", "replace") for n in range(128, 256)}
        text = data.decode("utf-8", errors="surrogateescape").translate(stray)
    return text.lstrip("\ufeff")


def printable(text: str) -> str:
    """A user's text on one line, with nothing left in it that a terminal would obey."""
    return "".join(char if char.isprintable() else " " for char in text)
