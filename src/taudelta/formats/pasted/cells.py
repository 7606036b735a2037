"""The symbols and numbers of a pasted line, without their typography."""

import re
import unicodedata
from collections.abc import Iterator

EMPTY = "-"
INDEX, SKIP = "i", "skip"

_SYMBOLS = {
    INDEX: "i k j no no. # term", "n": "n", "t": "t", "d": "d", "l": "l e p c", "g": "g", "m": "m",
    "eta": "η eta", "beta": "β beta", "gamma": "γ gamma", "epsilon": "ε epsilon varepsilon eps",
    "alpha": "α alpha",
}  # fmt: skip
_KEYS = {symbol: key for key, symbols in _SYMBOLS.items() for symbol in symbols.split()}
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?", re.ASCII)
_MOST_TOKENS = 30


def plain(line: str) -> str:
    """The line without markup, with ASCII signs and with e for ×10."""
    line = re.sub("[−–—‐‑‒]", "-", line)
    line = re.sub("(?<=10)[⁰¹²³⁴-⁹⁻⁺]+", lambda match: f"^{match[0].translate(_RAISED)}", line)
    line = re.sub(r"(?<=\d)[\u2009\u202f\u200a](?=\d)|\\,|[\u200b\ufeff]", "", line)
    line = re.sub(r"</?sub>|</sup>|[$\\{}]|\*\*|mathit|mathrm", "", line.replace("<sup>", "^"))
    line = unicodedata.normalize("NFKC", line)
    line = re.sub(r"(?<=[\d.]) *(?:[×x·⋅∙*]|times|cdot) *10 *\^? *([+-]?) *(?=\d)", r"e\1", line)
    return re.sub(r"(?<=[\d.])[ED](?=[+-]?\d)", "e", line)


def key_of(symbol: str) -> str | None:
    """What a column's heading stands for, with or without its subscript."""
    text = symbol.strip("*_ ").lower()
    return _KEYS.get(text) or _KEYS.get(re.sub(r"[_* ]*[ikj]$", "", text))


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text)) and abs(float(text)) < 1e300


def is_empty(text: str) -> bool:
    return text.lower() in ("", "-", "--", "---", "...", "n/a")


def groupings(tokens: list[str], with_groups: bool) -> Iterator[list[str]]:
    """The ways to make cells of what spaces part: a dash may be a sign, and digits a group."""
    if len(tokens) > _MOST_TOKENS:
        return
    if not tokens:
        yield []
        return
    starts = [(tokens[0], 1)]
    if tokens[0] == EMPTY and tokens[1:] and tokens[1][0].isdigit():
        starts.append((EMPTY + tokens[1], 2))
    for text, used in starts:
        is_open = True
        while True:
            yield from ([text, *rest] for rest in groupings(tokens[used:], with_groups))
            following = tokens[used] if used < len(tokens) else ""
            decimals = re.fullmatch(r"-?\d*\.(\d{1,3})(?:\d{3})*", text)
            group = re.fullmatch(r"(\d{1,3})(e[+-]?\d+)?", following)
            if not (with_groups and is_open and decimals and group):
                break
            count = len(text.partition(".")[2])
            # Only the last group is short; and four decimals are not grouped as three and one.
            if len(group[1]) < 3 and (count % 3 or (count == 3 and len(group[1]) == 1)):
                break
            text, used, is_open = text + following, used + 1, len(group[1]) == 3


def with_decimal_points(text: str) -> str:
    """The same text, unless tabs or semicolons part its cells and some comma is surely decimal."""
    cells = re.findall(r"(?m)(?:^|(?<=[\t;])) *\D?(\d+,\d+) *(?=[\t;\r]|$)", text)
    is_sure = any(not re.fullmatch(r"[1-9]\d{0,2},\d{3}", cell) for cell in cells)
    return re.sub(r"(?<=\d),(?=\d)", ".", text) if is_sure and re.search("[\t;]", text) else text
