"""REFPROP's HMX.BNC, in the layouts of releases 9 and 10."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple, NoReturn

from pydantic import ValidationError

from taudelta._text import printable
from taudelta.definition.blend import DepartureFunction, Pair
from taudelta.errors import FluidFileError
from taudelta.formats.fld import fortran
from taudelta.formats.mixing.parameters import Parameters
from taudelta.formats.validation import summarize

# Critical lines, transport, surface tension, a cubic equation, and strict GERG-2008.
_OTHER_USES = re.compile(r"(?i)[TV]C\d|TRN|ST\d|PR\d|GG\w")
_IDENTIFIERS = re.compile(
    r"([0-9a-fA-F]{8}|\d+-\d+-\d\w?)\s*/\s*([0-9a-fA-F]{8}|\d+-\d+-\d\w?)(\s.*)?"
)
_FILE_NAMES = re.compile(r"\[([^/\]]+)/([^/\]]+)\]")
_ESTIMATE = re.compile(r"(?i)estimat|taken from|simulat|predict|(?<!i = )same as")
_ADVICE = "compare it with an undamaged copy of the file"


class _Line(NamedTuple):
    where: str
    number: int
    text: str

    def refuse(self, problem: str) -> NoReturn:
        shown = printable(" ".join(self.text.split()))[:70]
        raise FluidFileError(f"{self.where}, line {self.number}: {problem}; {_ADVICE}\n  {shown}")

    def numbers(self, count: int, skip: int = 0) -> list[float]:
        if comma := fortran.decimal_comma(self.text):
            self.refuse(f"{comma} has a decimal comma, and must have a point")
        words, stop = fortran.leading_numbers(self.text[skip:])
        if len(words) < count:
            found = (
                f"found {printable(stop)[:20]!r} after {len(words)}"
                if stop
                else f"found {len(words)}"
            )
            self.refuse(f"expected {count} numbers, but {found}")
        return list(map(fortran.parse, words))


def looks_like_bnc(text: str) -> bool:
    return bool(re.search(r"(?i)(^|[\r\n])[ \t]*#(BNC|MXM)\b", text))


def read(text: str, where: str) -> Parameters:
    """A pair has its last model. Models that are parked after @END count, as pairs name them."""
    texts = re.split(r"\r\n|\r|\n", text)
    lines = [_Line(where, number, line.strip()) for number, line in enumerate(texts, 1)]
    blocks: list[list[_Line]] = [[]]
    for line in lines:
        if re.match(r"(?i)#BNC|#MXM|@END", line.text):
            blocks.append([])
        blocks[-1] += [line] if line.text else []
    tagged = [(block[0].text[:4].upper(), block) for block in blocks[1:]]
    listings = [block for tag, block in tagged if tag == "#BNC"]
    if not listings:
        raise FluidFileError(f"{where} has no #BNC block, and so no pairs; {_ADVICE}")
    models = {
        block[1].text[:3].upper(): block
        for tag, block in reversed(tagged)
        if tag == "#MXM" and block[1:]
    }
    pairs, unusable = [], {}
    functions: dict[str, DepartureFunction] = {}
    for notes, identifiers, line in _entries(listings[0][2:]):
        code = line.text[:3].upper()
        if code != "XR0" and code not in models:
            line.refuse(f"the file has no #MXM block for the model {printable(code)}")
        fields = _reducing(code, line)
        if fields is None:
            fields = {"F": 1.0, "departure": f"line {line.number}"}
            unusable[fields["departure"]] = (
                f"its model {code} (line {line.number}) is not supported"
            )
        elif fields["F"] and code != "XR0":
            functions[code] = functions.get(code) or _function(code, models[code])
            fields["departure"] = code
        else:
            fields["F"] = 0.0
        pairs.append(_validated(Pair, line, **_described(notes, identifiers), **fields))
    return Parameters(where, tuple(pairs), tuple(functions.values()), unusable)


def _entries(lines: list[_Line]) -> Iterator[tuple[list[str], tuple[str, str], _Line]]:
    """Each pair's notes, identifiers and model line."""
    notes: list[str] = []
    identifiers, model = None, None
    for line in [*lines, _Line("", 0, "!")]:
        if line.text.startswith("!"):
            if identifiers and model:
                yield notes, identifiers, model
            if line.text == "!" or model:
                notes, identifiers, model = [], None, None
        elif line.text.startswith("?"):
            notes.append(line.text[1:].strip())
        elif found := _IDENTIFIERS.fullmatch(line.text):
            if identifiers:
                line.refuse("a new pair starts without a line that holds only ! before it")
            identifiers, rest = (found[1].lower(), found[2].lower()), (found[3] or "").strip()
            model = line._replace(text=rest) if rest and not _OTHER_USES.match(rest) else None
        elif not identifiers:
            line.refuse("expected two hashes or CAS numbers with a / between them")
        elif not _OTHER_USES.match(line.text):
            model = line


def _reducing(code: str, line: _Line) -> dict[str, Any] | None:
    if code.startswith("LJ"):  # The letters are the other way round here, and the volume is in L.
        xi, zeta, F, beta, gamma = line.numbers(5, 3)[:5]
        return {"xi": xi, "zeta": zeta / 1000, "F": F} if beta == gamma == 1 else None
    if code in ("LIN", "TR1", "I=J"):
        return None
    return dict(
        zip(("beta_T", "gamma_T", "beta_v", "gamma_v", "F"), line.numbers(5, 3), strict=False)
    )


def _described(notes: list[str], identifiers: tuple[str, str]) -> dict[str, Any]:
    title, *remarks = notes or [""]
    names = title.partition("[")[0].partition("  ")[0].strip().split("/")
    files = _FILE_NAMES.search(title)
    fluids = names if len(names) == 2 and all(names) else files.groups() if files else identifiers
    source = " ".join(" ".join(remarks).split())
    return {
        "fluids": tuple(name.strip() for name in fluids),
        "ids": identifiers,
        "source": source or None,
        "estimated": bool(_ESTIMATE.search(source)),
    }


def _function(code: str, block: list[_Line]) -> DepartureFunction:
    data = [line for line in block[2:] if line.text[0] not in "?!"]
    if len(data) < 3:
        block[-1].refuse(f"the model {code} ends before its line of counts")
    counts = [*map(int, data[2].numbers(2)), *[0] * 7]
    if any(counts[7:]):
        data[2].refuse(f"the model {code} has a kind of term that is not known")
    rows, terms = iter(data[3:]), []
    for kind, count, width in zip(
        range(3), counts[0:1] + counts[3:7:2], (counts[1], 7, 9), strict=True
    ):
        for _ in range(count):
            row = next(rows, None) or block[-1].refuse(f"the model {code} lacks some of its terms")
            terms.append(_term(kind, row, row.numbers(max(min(width, 9), 3))[:width]))
    if (extra := next(rows, None)) and fortran.leading_numbers(extra.text)[0]:
        extra.refuse(f"the model {code} has more terms than its line of counts says")
    return _validated(
        DepartureFunction, block[1], name=code, source=block[1].text[3:].strip(), terms=terms
    )


def _term(kind: int, row: _Line, values: list[float]) -> dict[str, Any]:
    n, t, d, *rest = values
    term: dict[str, Any] = {"n": n, "t": t, "d": d}
    if kind == 0:
        return term | (
            {"type": "exponential", "l": rest[0]} if any(rest[:1]) else {"type": "polynomial"}
        )
    if kind == 1:
        return (
            term
            | {"type": "gerg"}
            | dict(zip(("eta", "epsilon", "beta", "gamma"), rest, strict=True))
        )
    if rest[:2] != [2, 2]:
        row.refuse("a Gaussian term must have the powers 2 and 2")
    return term | {
        "type": "gaussian",
        "eta": -rest[2],
        "beta": -rest[3],
        "gamma": rest[4],
        "epsilon": rest[5],
    }


def _validated(model: Any, line: _Line, **fields: Any) -> Any:
    try:
        return model(**fields)
    except ValidationError as failure:
        line.refuse(summarize(failure))
