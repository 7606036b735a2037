"""What `carried["fld"]` holds: the parts of an FLD file that are kept but not evaluated."""

from typing import Annotated, Literal

from pydantic import Field, ValidationError

from taudelta.definition import FluidDefinition
from taudelta.definition.base import Part
from taudelta.errors import FluidFileError
from taudelta.formats.fld.lines import Line


class Block(Part):
    """A block apart from its layout: `#ETA` with the code VS1 has mark "#" and tag "ETA"."""

    mark: Literal["#", "@"] = "#"
    tag: Annotated[str, Field(pattern="^[A-Z]{2,3}$")]
    code: str
    title: str = ""
    keys: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    data: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return f"{self.mark}{self.tag} {self.code}".strip()

    @property
    def data_places(self) -> list[int]:
        """Where the lines of `data` stand that are neither blank nor comments."""
        return [index for index, text in enumerate(self.data) if Line(index, text).is_data]


class Entry(Part):
    """A line of the header. `stands_for` is the equation's own value, in SI, if that differs."""

    value: str
    comment: str = ""
    stands_for: float | None = None


class Carried(Part):
    """`captions` are the evaluated blocks without their numbers, which the definition holds."""

    header: dict[str, Entry] = Field(default_factory=dict)
    history: tuple[str, ...] = ()
    captions: tuple[Block, ...] = ()
    blocks: tuple[Block, ...] = ()
    after_end: tuple[str, ...] = ()

    def caption(self, tag: str, code: str | None = None) -> Block | None:
        found = (one for one in self.captions if one.tag == tag and code in (None, one.code))
        return next(found, None)


_CONTENTS = {
    "EOS": "alternative equation",
    "AUX": "auxiliary function",
    "ETA": "viscosity",
    "TCX": "thermal conductivity",
    "TRN": "transport by corresponding states",
    "STN": "surface tension",
    "DE": "dielectric constant",
    "MLT": "melting line",
    "SBL": "sublimation line",
    "PS": "vapor pressure",
    "PL": "bubble pressure",
    "DL": "saturated liquid density",
    "DV": "saturated vapor density",
}
KNOWN_TAGS = (*_CONTENTS, "END")


def contents(tag: str) -> str:
    """What the blocks with this tag hold, in words."""
    return _CONTENTS.get(tag, "block")


def describe(block: Block) -> str:
    return f"{contents(block.tag)} ({block.name})"


def carried_by(definition: FluidDefinition) -> Carried:
    try:
        return Carried.model_validate(definition.carried.get("fld", {}))
    except ValidationError as error:
        first = error.errors()[0]
        path = ".".join(map(str, ("carried", "fld", *first["loc"])))
        raise FluidFileError(
            f'{definition.name}: {path}: {first["msg"]}; mend it, or remove "fld" from "carried"'
        ) from None
