"""JSON for people: one term to a line, and doubles that read back exactly."""

import json
import re
from typing import Any

_WIDTH = 100


def dumps(data: Any, ascii_only: bool = False) -> str:
    """Indented JSON in which a row of a table, or anything short, stays on one line."""
    text = _layout(data, "", in_list=False) + "\n"
    # Half a surrogate pair has no UTF-8 form, and editors treat the others as line ends.
    escaped = "[^\0-~]" if ascii_only else "[\ud800-\udfff\x7f-\x9f\u2028\u2029]"
    return re.sub(escaped, lambda match: json.dumps(match[0])[1:-1], text)


def _layout(value: Any, indent: str, in_list: bool) -> str:
    if not isinstance(value, dict | list) or not value or _is_one_line(value, indent, in_list):
        return _compact(value)
    inner = indent + "  "
    if isinstance(value, list):
        lines = [inner + _layout(item, inner, in_list=True) for item in value]
    else:
        lines = [
            f"{inner}{_compact(key)}: {_layout(item, inner, in_list=False)}"
            for key, item in value.items()
        ]
    opening, closing = "[]" if isinstance(value, list) else "{}"
    return f"{opening}\n" + ",\n".join(lines) + f"\n{indent}{closing}"


def _is_one_line(value: dict[str, Any] | list[Any], indent: str, in_list: bool) -> bool:
    items = list(value.values()) if isinstance(value, dict) else value
    if isinstance(value, list) and all(isinstance(item, int | float) for item in items):
        return True
    if in_list and isinstance(value, dict) and not any(map(_holds_list, items)):
        return True
    is_flat = not any(isinstance(item, dict | list) for item in items)
    return bool(indent) and is_flat and len(indent) + len(_compact(value)) <= _WIDTH


def _holds_list(value: Any) -> bool:
    if isinstance(value, dict):
        return any(map(_holds_list, value.values()))
    return isinstance(value, list)


def _compact(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)
