"""Turning a user's file into text, however it was saved."""

import codecs
import re
import warnings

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
_NOT_IN_UNITS = re.compile(r"[^\x00-\x7f°±²³¹·µº\xa0–—]")
# Western text has no long run of accented letters.
_NOT_WESTERN = re.compile(_NOT_IN_UNITS.pattern + r"{3}|\ufffd")
_NAMING = re.compile(r"(?i)\b(name|aliases)\b[\"']? *[:=]|!.*(short name|synonym)")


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


def is_garbled(line: str) -> bool:
    """Whether text that was read as Windows-1252 is surely in another code page."""
    return bool(_NOT_WESTERN.search(line))


def is_doubtful(line: str) -> bool:
    """Whether it may be."""
    return bool(_NOT_IN_UNITS.search(line))


def require_known_encoding(data: bytes, where: str, error: type[Exception]) -> None:
    """Refuse a file in which `decode` would garble a name, and warn if it garbles other text."""
    if data.isascii() or encoding_of(data) not in ("utf-8", "cp1252"):
        return
    remarks = []
    for number, raw in enumerate(data.splitlines(), 1):
        if raw.decode("utf-8", "ignore").encode() == raw:
            continue
        line = decode(raw)
        is_name = number == 1 or _NAMING.search(line)
        if is_garbled(line):
            remarks.append(f"line {number} is in an unknown encoding; save the file as UTF-8")
            if is_name:
                raise error(printable(f"{where}: {remarks[-1]}"))
        elif is_name and is_doubtful(line):
            remarks.append("text read as Windows-1252; if wrong, save the file as UTF-8")
    if remarks:
        warnings.warn(printable(f"{where}: {remarks[0]}"), stacklevel=2)


def printable(text: str) -> str:
    """A user's text on one line, with nothing left in it that a terminal would obey."""
    return "".join(char if char.isprintable() else " " for char in text)
