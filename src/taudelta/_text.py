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


def decode(data: bytes) -> str:
    """The text of UTF-8, UTF-16 or UTF-32, with or without a mark, or else of Windows-1252.

    It never fails: a byte that means nothing becomes U+FFFD. Line ends stay as they are.
    """
    wide = _wide_encoding(data)
    text = data.decode(wide, errors="replace") if wide else _decode_8_bit(data)
    return text.lstrip("\ufeff")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    lanes = [data[start:4096:4] for start in range(4)]
    return _ZERO_PATTERNS.get(tuple(2 * lane.count(0) > len(lane) for lane in lanes))


def _decode_8_bit(data: bytes) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        valid = data.decode("utf-8", errors="ignore")
    stray = len(data) - len(valid.encode("utf-8"))
    accented = len(valid) - len(valid.encode("ascii", errors="ignore"))
    if stray > accented and not data.startswith(codecs.BOM_UTF8):
        return data.decode("cp1252", errors="replace")
    # UTF-8 into which a little Windows-1252 was pasted.
    pasted = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
    return data.decode("utf-8", errors="surrogateescape").translate(pasted)


def printable(text: str) -> str:
    """A user's text on one line, with nothing left in it that a terminal would obey."""
    return "".join(char if char.isprintable() else " " for char in text)
