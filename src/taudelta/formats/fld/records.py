"""Comment lines in which the writer keeps what FLD rows hold only in another form, or not at all.

    !taudelta ideal {"type": "sinh", "n": 8.95, "theta": 178.67}

Other programs skip them. The rows of the file rule: the reader takes recorded ideal terms only
after it has evaluated both and found them equal.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from pydantic import BaseModel, TypeAdapter, ValidationError

from taudelta.definition.curves import MeltingSegment
from taudelta.definition.fluid import Limits
from taudelta.definition.ideal import IdealTerm, IntegrationConstants
from taudelta.definition.metadata import ReferenceState
from taudelta.formats.fld.ideal_gas import IdealGas, without_constants
from taudelta.formats.fld.lines import Line, error_at

PREFIX = "!taudelta "
_KINDS: dict[str, Any] = {
    "ideal": IdealTerm,
    "reference": ReferenceState,
    "melting": MeltingSegment,
}


@dataclass
class Records:
    ideal: list[IdealTerm] = field(default_factory=list)
    reference: list[ReferenceState] = field(default_factory=list)
    melting: list[MeltingSegment] = field(default_factory=list)

    def lines(self) -> list[str]:
        return [f"{PREFIX}{kind} {_json(item)}" for kind in _KINDS for item in getattr(self, kind)]

    def restore(
        self, gas: IdealGas, reference: ReferenceState | None, limits: Limits
    ) -> tuple[Sequence[IdealTerm], ReferenceState | None]:
        """The ideal terms and reference state as recorded, as far as the file's rows agree."""
        recorded = gas._replace(terms=self.ideal)
        try:
            if not (self.ideal and recorded.has_cp0_of(gas.terms, limits.T_min, limits.T_max)):
                return gas.terms, reference
            if self._has_constants and recorded.meets(reference):
                return self.ideal, next(iter(self.reference), None)
        except (ArithmeticError, ValueError):
            return gas.terms, reference
        constants = [term for term in gas.terms if isinstance(term, IntegrationConstants)]
        return [*without_constants(self.ideal), *constants], reference

    @property
    def _has_constants(self) -> bool:
        return any(isinstance(term, IntegrationConstants) for term in self.ideal)


def is_record(text: str) -> bool:
    return text.lstrip().startswith(tuple(f"{PREFIX}{kind} " for kind in _KINDS))


def read_records(lines: Sequence[Line], where: str) -> Records:
    records = Records()
    for line in lines:
        if is_record(line.text):
            _, kind, payload = line.text.split(maxsplit=2)
            try:
                getattr(records, kind).append(_adapter(kind).validate_json(payload))
            except ValidationError:
                raise error_at(
                    where,
                    line.number,
                    f"this '{PREFIX}{kind}' comment is damaged; mend it or delete all of its kind",
                ) from None
    return records


@cache
def _adapter(kind: str) -> TypeAdapter[Any]:
    return TypeAdapter(_KINDS[kind])


def _json(item: BaseModel | str) -> str:
    return json.dumps(item if isinstance(item, str) else item.model_dump(exclude_none=True))
