"""The arithmetic language of transport correlations. It is parsed here, and never run as Python.

A formula is lines of `name = expression`, and then one expression, which is its value.
"""

import math
import re
from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import Any, NamedTuple, NoReturn

MAX_CHARACTERS = 20_000
MAX_NESTING = 64
MAX_OPERATIONS = 20_000

#: How many arguments each takes.
FUNCTIONS = {
    **dict.fromkeys(("exp", "expm1", "ln", "log10", "sqrt", "abs", "sum", "dp_drho_molar_at"), 1),
    **dict.fromkeys(("sin", "cos", "tan", "atan", "sinh", "cosh", "tanh"), 1),
    **dict.fromkeys(("min", "max", "pow", "poly"), 2),
    "if": 3,
}
CONSTANTS = {"pi": math.pi, "undefined": math.nan}
STATE_VARIABLES = (
    "T", "p", "rho", "rho_molar", "M", "R", "cp_molar", "cv_molar", "cp0_molar",
    "s_residual_molar", "dp_dT", "dp_drho_molar", "B", "dB_dT",
)  # fmt: skip

_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|(?P<name>[^\W\d]\w*)"
    r"|(?P<space>[ \t\r\xa0]+|#[^\n]*)|(?P<sign>\*\*|[<>=!]=|.|\n)"
)
_COMPARISONS = ("<", "<=", ">", ">=")
_HINTS = {
    "**": "a power is written with ^",
    "==": "compare with <, <=, > or >=",
    "!=": "compare with <, <=, > or >=",
    ",": "a number takes a decimal point, and a list goes in [ ]",
    "[": "lists are not indexed; they take part as a whole, as in sum(n*x^t)",
    "\u2212": "retype this minus sign as -",
    "\u2013": "retype this dash as -",
    "\xd7": "multiply with *",
    "\xb7": "multiply with *",
}


class Step(NamedTuple):
    """Of a stack machine: "number", "load", "store", "list", or a sign or function."""

    action: str
    argument: Any  # The number, the name, or how many operands it takes.


class _Token(NamedTuple):
    kind: str
    text: str
    start: int


@lru_cache(maxsize=512)
def parse(text: str, variables: Collection[str]) -> tuple[Step, ...]:
    """The steps of a formula that may read these variables; or a ValueError with the place."""
    if len(text) > MAX_CHARACTERS:
        raise ValueError(f"it has {len(text):,} characters; the limit is {MAX_CHARACTERS:,}")
    return _Parser(text, variables).formula()


def _tokens(text: str) -> Iterator[_Token]:
    depth = 0
    for match in _TOKEN.finditer(text):
        word, kind = match[0], match.lastgroup or ""
        depth += (word in "([") - (word in ")]")
        if word == ";" or (word == "\n" and depth <= 0):
            yield _Token("end of line", word, match.start())
        elif kind != "space" and word != "\n":
            yield _Token(word if kind == "sign" else kind, word, match.start())
    yield from [_Token("end", "", len(text))] * 2


class _Parser:
    """Recursive descent. Each rule returns the length of its list, or 0 for a single number."""

    def __init__(self, text: str, variables: Collection[str]) -> None:
        self.text, self.tokens, self.place = text, list(_tokens(text)), 0
        self.lengths = dict.fromkeys((*variables, *CONSTANTS), 0)
        self.steps: list[Step] = []
        self.depth = self.operations = 0

    @property
    def next(self) -> _Token:
        return self.tokens[self.place]

    def take(self, *kinds: str) -> _Token | None:
        if (token := self.tokens[self.place]).kind not in kinds:
            return None
        self.place += 1
        return token

    def fail(self, token: _Token, problem: str) -> NoReturn:
        line = self.text.count("\n", 0, token.start) + 1
        column = token.start - self.text.rfind("\n", 0, token.start)
        raise ValueError(f"line {line} of the formula, character {column}: {problem}")

    def unexpected(self, wanted: str) -> NoReturn:
        token = self.next
        found = f"the {token.kind}" if token.kind.startswith("end") else repr(token.text[:40])
        hint = _HINTS.get(token.text)
        if token.kind in ("name", "number", "("):
            hint = "this is arithmetic only, and a product needs its *"
        self.fail(token, f"expected {wanted}, but found {found}" + (f"; {hint}" if hint else ""))

    def emit(self, token: _Token, action: str, *lengths: int) -> int:
        if len(lists := set(lengths) - {0}) > 1:
            self.fail(token, f"lists of {' and '.join(map(str, sorted(lists)))} numbers meet here")
        self.count(token, max(lengths))
        self.steps.append(Step(action, len(lengths)))
        return max(lengths)

    def count(self, token: _Token, operations: int) -> None:
        self.operations += operations or 1
        if self.operations > MAX_OPERATIONS:
            self.fail(token, f"the formula takes over {MAX_OPERATIONS:,} operations, the limit")

    def formula(self) -> tuple[Step, ...]:
        while True:
            while self.take("end of line"):
                pass
            first = self.next
            is_assignment = first.kind == "name" and self.tokens[self.place + 1].kind == "="
            if first.kind == "end":
                self.fail(first, "the formula has no value; end it with a line that has no =")
            self.place += 2 * is_assignment
            length = self.comparison()
            if self.next.kind not in ("end", "end of line"):
                self.unexpected("an operator or the end of the line")
            if not is_assignment:
                break
            self.lengths[first.text] = length
            self.steps.append(Step("store", first.text))
        while self.take("end of line"):
            pass
        if self.next.kind != "end":
            self.fail(
                first,
                "this value would be lost, as only the last line may lack `name =`; "
                "to go on over several lines, put the expression in ( )",
            )
        if length:
            self.fail(first, f"the value is a list of {length} numbers; add them with sum( )")
        return tuple(self.steps)

    def comparison(self) -> int:
        length = self.sum()
        if sign := self.take(*_COMPARISONS):
            length = self.emit(sign, sign.kind, length, self.sum())
            if self.next.kind in _COMPARISONS:
                self.fail(self.next, "comparisons do not chain; write (a < x)*(x < b)")
        return length

    def sum(self) -> int:
        length = self.product()
        while sign := self.take("+", "-"):
            length = self.emit(sign, sign.kind, length, self.product())
        return length

    def product(self) -> int:
        length = self.power()
        while sign := self.take("*", "/"):
            length = self.emit(sign, sign.kind, length, self.power())
        return length

    def power(self) -> int:
        """-2^2 is -4, and 2^3^2 is 512."""
        self.depth += 1
        if self.depth > MAX_NESTING:
            self.fail(self.next, f"over {MAX_NESTING} levels are nested here, the limit")
        if sign := self.take("+", "-"):
            length = self.power() if sign.kind == "+" else self.emit(sign, "negate", self.power())
        else:
            length = self.operand()
            if sign := self.take("^"):
                length = self.emit(sign, "pow", length, self.power())
        self.depth -= 1
        return length

    def operand(self) -> int:
        token = self.take("number", "name", "(", "[") or self.unexpected("a number or a name")
        if token.kind == "number":
            if math.isinf(value := float(token.text)):
                self.fail(token, f"the number {token.text[:40]} is too large")
            self.steps.append(Step("number", value))
            return 0
        if token.kind == "(":
            length = self.comparison()
            _ = self.take(")") or self.unexpected("an operator or )")
            return length
        if token.kind == "[":
            if any(lengths := self.listed("]")):
                self.fail(token, "a list holds single numbers, not other lists")
            self.steps.append(Step("list", len(lengths)))
            return len(lengths)
        if self.next.kind == "(" and (token.text in FUNCTIONS or token.text not in self.lengths):
            return self.call(token)
        if token.text not in self.lengths:
            self.unknown(token, "name", self.lengths)
        self.steps.append(Step("load", token.text))
        return self.lengths[token.text]

    def listed(self, closing: str) -> list[int]:
        lengths = [self.comparison()]
        while self.take(","):
            lengths.append(self.comparison())
        _ = self.take(closing) or self.unexpected(f"a comma or {closing}")
        return lengths

    def call(self, token: _Token) -> int:
        name = token.text
        if name not in FUNCTIONS:
            self.unknown(token, "function", FUNCTIONS)
        self.take("(")
        lengths = self.listed(")")
        if len(lengths) != FUNCTIONS[name]:
            self.fail(token, f"{name} takes {FUNCTIONS[name]} arguments, not {len(lengths)}")
        if name in ("sum", "poly") and (any(lengths[:-1]) or not lengths[-1]):
            self.fail(token, "write sum(list), or poly(number, list)")
        length = self.emit(token, name, *lengths)
        return 0 if name in ("sum", "poly") else length

    def unknown(self, token: _Token, what: str, known: Collection[str]) -> NoReturn:
        from difflib import get_close_matches

        name = token.text[:40]
        near = [each for each in known if each.lower() == name.lower()]
        near = ["ln", "log10"] if name == "log" else near or get_close_matches(name, known, n=1)
        hint = f"did you mean {' or '.join(near)}?" if near else f"there are {', '.join(known)}"
        self.fail(token, f"unknown {what} {name!r}; {hint[:400]}")
