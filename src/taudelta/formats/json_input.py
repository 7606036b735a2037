"""Strict JSON parsing whose errors give the line, and the line of any JSON path."""

import json
import math
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from taudelta._text import printable
from taudelta.errors import FluidFileError

MAX_DEPTH = 64

JsonPath = tuple[str | int, ...]

_STRING = r'"(?:[^"\\\n]|\\.)*+"'
_TOKEN = re.compile(rf'{_STRING}|[\[\]{{}},:]|[^\s\[\]{{}},:"]+')
_PASTED = {"\u2212": "-", "\u2013": "-", "\u2010": "-", "\u2011": "-", "\ufeff": " ", "\x1a": " "}
_PASTED |= dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u200b\u202f\u3000", " ")
_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")
_NUMBER = re.compile(r"-?(\d+(\.\d+)?([eE][-+]?\d+)?|Infinity)|NaN")

# What the text before and after a syntax error looks like, and the way out.
_HINTS = (
    (r",\s*$", r"[\]}]", "remove the comma before the closing bracket"),
    (r"", r",\s*[\]}]", "remove the comma before the closing bracket"),
    (r"", r"//|/\*|#", 'JSON has no comments; put remarks in "notes"'),
    (r"", r"['“”„‘’]", 'text goes in straight double quotes, "like this"'),
    (r"\d,$", r"\d", "write numbers with a decimal point, not a comma"),
    (r"\d$", r"[dD][-+]?\d", "write the exponent with e, as in 1.5e-3"),
    (r"", r"[-+]?\.\d|\+\d", "write numbers as 0.5 or -0.5, with a leading digit and no plus sign"),
    (r"\d$", r"\.(?!\d)", "write 2 or 2.0, with a digit after the point"),
    (r"", r"(?i)-?(nan|inf)", "every number must be finite"),
)


class _Refused(Exception):
    """Valid for Python's parser, but not for a fluid file. `_first_fault` finds where."""


class _Token(NamedTuple):
    path: JsonPath
    text: str
    offset: int
    is_key: bool


def parse(text: str, where: str) -> Any:
    """The data in `text`, without duplicate keys, non-finite numbers or very deep nesting."""
    text = _tidy(text)
    try:
        data = json.loads(
            text,
            object_pairs_hook=_unique_keys,
            parse_float=_finite,
            parse_int=_integer,
            parse_constant=_finite,
        )
        _require_shallow(data)
        if _SURROGATE.search(text):
            json.dumps(data, ensure_ascii=False).encode("utf-8")
    except json.JSONDecodeError as error:
        raise FluidFileError(f"{where}, {_syntax_message(error)}") from None
    except (_Refused, RecursionError, UnicodeEncodeError):
        raise FluidFileError(f"{where}, {_first_fault(text)}") from None
    return data


def line_of(text: str, path: Sequence[str | int]) -> int:
    """The line on which the value at `path` starts, or else the nearest one that holds it."""
    text, wanted, offset = _tidy(text), tuple(path), 0
    depth = -1
    for token in _tokens(text):
        if len(token.path) > depth and token.path == wanted[: len(token.path)]:
            depth, offset = len(token.path), token.offset
            if depth == len(wanted):
                break
    return text.count("\n", 0, offset) + 1


def path_text(path: Sequence[str | int]) -> str:
    """A JSON path as people write it: residual[3].n"""
    steps = (f"[{step}]" if isinstance(step, int) else f".{step[:60]}" for step in path)
    return printable("".join(steps).removeprefix("."))


def place(where: str, text: str | None, path: Sequence[str | int]) -> str:
    """The start of a message: the file, the line if the text is known, and the JSON path."""
    line = f"line {line_of(text, path)}" if text and path else ""
    return ", ".join(part for part in (where, line, path_text(path)) if part)


def _tidy(text: str) -> str:
    """One kind of line end, and plain minus signs and spaces where a PDF's were pasted."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if any(char in text for char in _PASTED):
        outside_strings = rf"{_STRING}|[{''.join(_PASTED)}]"
        text = re.sub(outside_strings, lambda match: _PASTED.get(match[0], match[0]), text)
    return text


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        raise _Refused
    return result


def _finite(text: str) -> float:
    value = float(text)
    if not math.isfinite(value):
        raise _Refused
    return value


def _integer(text: str) -> int:
    _finite(text)
    return int(text)


def _require_shallow(data: Any) -> None:
    level = [data] if isinstance(data, dict | list) else []
    for _ in range(MAX_DEPTH):
        level = [
            child
            for parent in level
            for child in (parent.values() if isinstance(parent, dict) else parent)
            if isinstance(child, dict | list)
        ]
        if not level:
            return
    raise _Refused


def _tokens(text: str) -> Iterator[_Token]:
    """Each key and the start of each value, with its path, as far as the text is valid JSON."""
    path: list[str | int] = []
    previous = ""
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token in ("]", "}"):
            del path[-1:]
        elif token == "," and path and isinstance(path[-1], int):
            path[-1] += 1
        elif token not in (",", ":"):
            is_key = bool(path) and isinstance(path[-1], str) and previous in ("{", ",")
            if is_key:
                path[-1] = json.loads(token)
            yield _Token(tuple(path), token, match.start(), is_key)
            if token in ("[", "{"):
                path.append(0 if token == "[" else "")
        previous = token


def _first_fault(text: str) -> str:
    keys: set[JsonPath] = set()
    try:
        for token in _tokens(text):
            number = _NUMBER.match(token.text)
            if token.is_key and token.path in keys:
                fault = f"{path_text(token.path)}: this key appears twice; remove one"
            elif token.text in ("[", "{") and len(token.path) >= MAX_DEPTH:
                fault = f"nested more than {MAX_DEPTH} levels deep, which no fluid file needs"
            elif number and not math.isfinite(float(number[0])):
                fault = f"{path_text(token.path)}: {number[0][:20]} is not a finite number"
                fault += "; write the value, or leave out the key if it is optional"
            elif token.text[0] == '"' and re.search("[\ud800-\udfff]", json.loads(token.text)):
                fault = f"{path_text(token.path)}: a \\u escape is only half a character; remove it"
            else:
                if token.is_key:
                    keys.add(token.path)
                continue
            line = text.count("\n", 0, token.offset) + 1
            return f"line {line}, {fault}"
    except json.JSONDecodeError:
        pass
    return "line 1: this is not JSON that a fluid file can hold"


def _syntax_message(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos], error.doc[error.pos :]
    start = f"line {error.lineno}, column {error.colno}"
    cut_short = re.fullmatch(r"[\w.+-]{0,5}\s*", after) and error.msg != "Extra data"
    if cut_short or error.msg.startswith("Unterminated string"):
        return (
            f"{start}: the file ends too early; it was cut short, or a closing bracket is missing"
        )
    hints = (
        hint
        for behind, ahead, hint in _HINTS
        if re.search(behind, before[-200:]) and re.match(ahead, after)
    )
    usual = "look for a missing comma, quote or bracket just before"
    if error.msg == "Extra data":
        usual = "remove what follows the last closing bracket"
    excerpt = printable(before.rpartition("\n")[2][-60:].lstrip())
    line = excerpt + printable(after.partition("\n")[0][:30])
    reason = error.msg.removesuffix(" at")
    return (
        f"{start}: not valid JSON ({reason[0].lower()}{reason[1:]}); {next(hints, usual)}\n"
        f"    {line.rstrip()}\n    {' ' * len(excerpt)}^"
    )
