"""A value in a CoolProp file that knows where it is, so that every error can say so."""

from dataclasses import dataclass, replace
from typing import Any, NoReturn, TypeVar

from pydantic import ValidationError

from taudelta.definition.base import MAX_TERMS, Part
from taudelta.errors import FluidFileError
from taudelta.formats.json_input import JsonPath, place
from taudelta.formats.validation import nearest, quoted, summarize

_Part = TypeVar("_Part", bound=Part)
_Kind = TypeVar("_Kind")


@dataclass(frozen=True)
class Node:
    """`value`, at `path` in the file `where`, whose whole text is `source`."""

    value: Any
    where: str
    source: str | None = None
    path: JsonPath = ()

    def fail(self, problem: str) -> NoReturn:
        raise FluidFileError(f"{place(self.where, self.source, self.path)}: {problem}") from None

    def __getitem__(self, key: str) -> "Node":
        members = self.members()
        if key not in members:
            slip = nearest(key, members)
            hint = f" (is {quoted(slip)} meant to be it?)" if slip and "_units" not in slip else ""
            self.fail(f'"{key}" is missing; add it{hint}')
        return self._child(key)

    def get(self, key: str) -> "Node | None":
        return self._child(key) if self.members().get(key) is not None else None

    def members(self) -> dict[str, Any]:
        return self._expect(dict, "an object, {...}")

    def items(self) -> list["Node"]:
        count = len(self._expect(list, "a list, [...]"))
        if count > MAX_TERMS:
            self.fail(f"holds more than {MAX_TERMS} entries, which is the limit")
        return [self._child(index) for index in range(count)]

    def text(self) -> str:
        return self._expect(str, 'text, "in quotes"')

    def label(self, key: str) -> str | None:
        """An optional text, where CoolProp's ways to say "none" count as none."""
        member = self.get(key)
        text = member.text().strip() if member else ""
        return None if text in ("", "N/A", "?") else text

    def flag(self) -> bool:
        return self._expect(bool, "true or false")

    def number(self) -> float:
        if type(self.value) not in (int, float):
            self.fail(f"expected a number, not {quoted(self.value)}")
        return float(self.value)

    def positive(self) -> float:
        if self.number() <= 0:
            self.fail(f"must be greater than 0, not {quoted(self.value)}")
        return self.number()

    def numbers(self) -> list[float]:
        return [item.number() for item in self.items()]

    def rows(self, *keys: str) -> list[tuple[float, ...]]:
        """The rows of the table whose columns are these members."""
        columns = [self[key].numbers() for key in keys]
        for key, column in zip(keys, columns, strict=True):
            if len(column) != len(columns[0]):
                self[key].fail(
                    f'has {len(column)} values, but "{keys[0]}" has {len(columns[0])}; '
                    "give one for each term"
                )
        return list(zip(*columns, strict=True))

    def choose(self, choices: dict[str, _Kind], what: str) -> _Kind:
        """What this text selects."""
        if self.text() not in choices:
            guess = nearest(self.text(), choices)
            hint = f'did you mean "{guess}"? ' if guess else ""
            self.fail(
                f"the {what} {quoted(self.value)} is not supported; {hint}"
                f"taudelta reads {', '.join(choices)}"
            )
        return choices[self.text()]

    def build(self, model: type[_Part], /, **fields: Any) -> _Part:
        """A part of a definition made from this node, which takes the blame if it is invalid."""
        try:
            return model.model_validate(fields)
        except ValidationError as failure:
            self.fail(summarize(failure))

    def _child(self, step: str | int) -> "Node":
        return replace(self, value=self.value[step], path=(*self.path, step))

    def _expect(self, kind: type[_Kind], name: str) -> _Kind:
        if not isinstance(self.value, kind):
            self.fail(f"expected {name}, not {quoted(self.value)}")
        return self.value
