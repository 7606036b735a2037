"""Cuts the text after the header into free text, blocks and what follows @END."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

from taudelta.formats.fld.carried import KNOWN_TAGS, Block
from taudelta.formats.fld.lines import Cursor, Line

_TAG = re.compile(rf"\s*([#@])((?i:END)|(?:[A-Z]{{2,3}}|(?i:{'|'.join(KNOWN_TAGS)}))\b)")
_RULER = re.compile(r"\s*[-_+=^*~]{10,}")
_NOTE_FRAME = re.compile(r"`+|end (of )?info( section)?|LITERATURE REFERENCES?", re.IGNORECASE)
_KEY = re.compile(r":[A-Za-z]+:")
_INDENT = " " * 10


@dataclass(frozen=True, eq=False)
class Section:
    """A block as it stands in a file. `lines` are those after the code line."""

    where: str
    mark: str
    tag: str
    start: Line
    code_line: Line
    lines: tuple[Line, ...]

    @property
    def code(self) -> str:
        return "".join(self.code_line.value.split()[:1])[:3]

    @property
    def kind(self) -> str:
        """The code in capitals, for comparisons."""
        return self.code.upper()

    @property
    def title(self) -> str:
        return self.code_line.text.strip()[len(self.code) :].strip().removeprefix("!").strip()

    def cursor(self) -> Cursor:
        name = f"the {self.mark}{self.tag} block of line {self.start.number}"
        return Cursor(self.lines, self.where, name, self.code_line)

    def block(self) -> Block:
        """The whole block, to be carried."""
        opening = self._opening()
        data = [line.text.removeprefix(_INDENT) for line in self.lines[len(opening) :]]
        return self._with_notes(opening).model_copy(update={"data": trimmed(data)})

    def caption(self) -> Block:
        """The block's words without its numbers."""
        opening = self._opening()
        remarks = [line for line in self.lines[len(opening) :] if line.text and not line.is_data]
        return self._with_notes([*opening, *remarks])

    def _opening(self) -> list[Line]:
        return list(takewhile(lambda line: not line.is_data, self.lines))

    def _with_notes(self, lines: Sequence[Line]) -> Block:
        keys, notes = [], []
        for line in lines:
            text = line.text.lstrip()
            text = (text if text.startswith(":") else text[1:]).rstrip("\\ ")
            if _KEY.match(text):
                keys.append(text)
            elif line.text and not _NOTE_FRAME.fullmatch(text.strip()):
                notes.append(text)
        return Block(
            mark="#" if self.mark == "#" else "@",
            tag=self.tag,
            code=self.code,
            title=self.title,
            keys=tuple(keys),
            notes=trimmed(notes),
        )


@dataclass(frozen=True)
class Body:
    """Everything after the header. `end` is the @END line, or the last line if there is none."""

    free_text: list[Line]
    sections: list[Section]
    end: Line
    is_closed: bool
    after_end: tuple[str, ...]

    def recommended(self, tag: str) -> Section | None:
        return next((part for part in self.sections if (part.mark, part.tag) == ("#", tag)), None)

    def auxiliary(self, code: str) -> Section | None:
        """The block that a pointer names. Its mark means nothing."""
        wanted = ("AUX", code.upper())
        return next((part for part in self.sections if (part.tag, part.kind) == wanted), None)


def is_tag(text: str) -> bool:
    return bool(_TAG.match(text))


def is_ruler(text: str) -> bool:
    return bool(_RULER.fullmatch(text))


def split_body(lines: Sequence[Line], where: str, last: Line) -> Body:
    """A block runs to the next tag, because pasted text loses and gains blank lines."""
    groups: list[list[Line]] = [[]]
    end: Line | None = None
    after_end: tuple[str, ...] = ()
    for index, line in enumerate(lines):
        tag = _TAG.match(line.text)
        if tag and tag[2].upper() == "END":
            end, after_end = line, trimmed([rest.text for rest in lines[index + 1 :]])
            break
        if tag:
            groups.append([])
        if not is_ruler(line.text):
            groups[-1].append(line)
    sections = [_section(group, where) for group in groups[1:]]
    return Body(groups[0], sections, end or last, end is not None, after_end)


def _section(lines: list[Line], where: str) -> Section:
    tag = _TAG.match(lines[0].text)
    assert tag is not None
    rest = lines[1:]
    at = next((index for index, line in enumerate(rest) if line.is_data), None)
    if at is None:
        return Section(where, tag[1], tag[2].upper(), lines[0], lines[0]._replace(text=""), ())
    return Section(where, tag[1], tag[2].upper(), lines[0], rest[at], (*rest[:at], *rest[at + 1 :]))


def trimmed(texts: Sequence[str]) -> tuple[str, ...]:
    """Without blank lines at either end."""
    filled = [index for index, text in enumerate(texts) if text]
    return tuple(texts[filled[0] : filled[-1] + 1]) if filled else ()
