"""The settings of a fit, from keywords and from a TOML or JSON file."""

import os
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator, model_validator

from taudelta._text import decode, require_known_encoding
from taudelta.definition.base import Number, Positive
from taudelta.errors import DataError, FluidFileError
from taudelta.fitting.points import DEFAULT_WEIGHTS
from taudelta.formats import json_input
from taudelta.formats.validation import nearest
from taudelta.units import parse_quantity, resolve
from taudelta.units.quantities import split_quantity

_UNITS = {"molar_mass": "kg/mol", "critical_temperature": "K", "triple_temperature": "K"}
_Whole = Annotated[int, Field(strict=True)]


class Settings(BaseModel):
    """In SI. A density is per kilogram or per mole, as its unit says."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    name: Annotated[str, Field(min_length=1)] | None = None
    molar_mass: Positive | None = None
    critical_temperature: Positive | None = None
    critical_density: Positive | None = None
    critical_density_molar: Positive | None = None
    triple_temperature: Positive | None = None
    ideal: str | None = None
    ideal_terms: Annotated[_Whole, Field(ge=1, le=8)] = 3
    method: Literal["nonlinear", "search", "both"] = "nonlinear"
    free: Annotated[tuple[str, ...], Field(min_length=1)] | None = None
    holdout: Annotated[Number, Field(ge=0, le=0.5)] = 0.0
    seed: Annotated[_Whole, Field(ge=0, lt=2**53)] = 0
    terms: Annotated[_Whole, Field(ge=6, le=40)] = 17
    generations: Annotated[_Whole, Field(ge=1)] = 600
    steps: Annotated[_Whole, Field(ge=2, le=100_000)] = 150
    weights: dict[str, Annotated[Number, Field(ge=1e-12, le=1e12)]] = {}

    @field_validator(*_UNITS, mode="before")
    @classmethod
    def _in_si(cls, value: Any, info: Any) -> Any:
        return parse_quantity(value, _UNITS[info.field_name]) if isinstance(value, str) else value

    @field_validator("molar_mass")
    @classmethod
    def _is_a_molecule(cls, value: float | None) -> float | None:
        if value and value >= 1.5:
            raise ValueError(f'a bare number is in kg/mol; write "{value:g} g/mol"')
        return value

    @field_validator("free", mode="before")
    @classmethod
    def _split(cls, value: Any) -> Any:
        names = [value] if isinstance(value, str) else value
        if isinstance(names, list | tuple) and all(isinstance(name, str) for name in names):
            return re.findall(r"[^\s,;]+", " ".join(names))
        return value

    @field_validator("weights")
    @classmethod
    def _are_known(cls, weights: dict[str, float]) -> dict[str, float]:
        if unknown := weights.keys() - DEFAULT_WEIGHTS.keys():
            raise ValueError(f"{min(unknown)!r} is none of {', '.join(DEFAULT_WEIGHTS)}")
        return weights

    @model_validator(mode="after")
    def _go_together(self) -> Self:
        if self.free and self.method != "nonlinear":
            raise ValueError("a search chooses new terms, so it cannot go with free parameters")
        if self.molar_mass and not self.critical_temperature:
            raise ValueError("another molar mass is another fluid; give its critical temperature")
        if self.critical_density and self.critical_density_molar:
            raise ValueError("give the critical density only once")
        return self

    @property
    def keeps_constants(self) -> bool:
        densities = self.critical_density, self.critical_density_molar
        return not any([self.molar_mass, self.critical_temperature, *densities])

    @property
    def may_add_terms(self) -> bool:
        """Not if the parameters, or the number of a search's terms, were chosen."""
        has_count = self.method != "nonlinear" and "terms" in self.model_fields_set
        return not self.free and not has_count

    @property
    def refines_start(self) -> bool:
        """Whether the result is the starting fluid itself, with a few numbers changed."""
        return bool(self.free) and self.keeps_constants


def gather(path: str | os.PathLike[str] | None, options: Mapping[str, Any]) -> Settings:
    """The file's settings, overridden by the options that are not None."""
    given = _with_density({key: value for key, value in options.items() if value is not None})
    in_file = _read(Path(path)) if path is not None else {}
    if {"critical_density", "critical_density_molar"} & given.keys():
        in_file = {key: value for key, value in in_file.items() if "critical_density" not in key}
    try:
        return Settings.model_validate({**in_file, **given})
    except ValidationError as failure:
        error = failure.errors()[0]
        key = str(error["loc"][0]) if error["loc"] else ""
        where = f"{path}: " if key in in_file and key not in given else ""
        raise DataError(where + _explain(key, error)) from None


def _explain(key: str, error: Any) -> str:
    if error["type"] == "extra_forbidden":
        guess = nearest(key, Settings.model_fields)
        choices = (
            f"is {guess} meant?" if guess else "choose from " + ", ".join(Settings.model_fields)
        )
        return f"there is no setting {key!r}; {choices}"
    reason = error["msg"].removeprefix("Value error, ").replace("Input should", "it must")
    return f"{key} = {error['input']!r:.80}: {reason}" if key else reason


def _with_density(settings: dict[str, Any]) -> dict[str, Any]:
    """The settings with a critical density given as text under the key for its unit."""
    text = settings.get("critical_density")
    if isinstance(text, str):
        try:
            number, unit_text = split_quantity(text)
            name, unit = resolve("rho", unit_text)
        except DataError as error:
            raise DataError(f"critical_density = {text!r:.80}: {error}") from None
        del settings["critical_density"]
        settings[name.replace("rho", "critical_density")] = unit.to_si(number)
    return settings


def _read(path: Path) -> dict[str, Any]:
    require_known_encoding(content := path.read_bytes(), str(path), DataError)
    text = decode(content)
    try:
        if text.lstrip().startswith("{"):
            data = json_input.parse(text, str(path))
        else:
            data = tomllib.loads("\n".join(text.replace("\xa0", " ").splitlines()))
    except FluidFileError as error:
        raise DataError(str(error)) from None
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise DataError(
            f'{path}: {error}; settings are TOML, such as seed = 1 or molar_mass = "100 g/mol"'
        ) from None
    settings = _with_density({key.replace("-", "_"): value for key, value in data.items()})
    # A fluid file that the settings name lies beside them.
    if isinstance(ideal := settings.get("ideal"), str) and (path.parent / ideal).is_file():
        settings["ideal"] = str(path.parent / ideal)
    return settings
