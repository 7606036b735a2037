"""The key "taudelta" of an equation, which CoolProp ignores.

It holds the fields of a definition that CoolProp's own keys cannot hold, or hold in another
spelling. A field of the second kind has a seal: a digest of the field and of what the file said
in its place. Once either is edited the seal no longer fits, and CoolProp's keys are what is read.
"""

import hashlib
import json
from typing import Any

from taudelta.definition import FluidDefinition
from taudelta.definition.transport import PROPERTIES
from taudelta.formats import native
from taudelta.formats.coolprop.node import Node

KEY = "taudelta"
# The critical part of CoolProp's thermal conductivity takes the reducing state's p as a constant.
TRANSPORT_PRESSURE = "transport_p_reducing"
_TRANSPORT_KEYS = ("TRANSPORT", TRANSPORT_PRESSURE)

_NO_PLACE_IN_COOLPROP = (
    "$schema",
    "uncertainties",
    "normal_boiling_T",
    "check_values",
    "fit",
    *PROPERTIES,
)
# The zero of h and s rests on all of these, so they are sealed together.
_EQUATION = ("ideal", "residual", "reference_state", "reducing", "molar_mass", "gas_constant")


def make(definition: FluidDefinition, as_read: FluidDefinition) -> dict[str, Any]:
    """What turns `as_read`, the reading of CoolProp's keys, back into `definition`."""
    wanted, found = native.to_data(definition), native.to_data(as_read)
    carried = {name: block for name, block in definition.carried.items() if name != "coolprop"}
    fields = {
        name: wanted.get(name)
        for name in {**wanted, **found}
        if name not in ("carried", "format_version") and wanted.get(name) != found.get(name)
    }
    seals = {name: _seal(name, fields, found) for name in fields if _needs_seal(name, found)}
    made = {"fields": fields, "seals": seals} | ({"carried": carried} if carried else {})
    if (original := _transport(definition)) != (written := _transport(as_read)):
        made["translated"] = {"seal": _digest(written), "original": original}
    return made


def restore(as_read: FluidDefinition, extension: Node) -> FluidDefinition:
    """The definition that was saved, as far as the file has not been edited since."""
    found = native.to_data(as_read)
    fields, seals = extension["fields"].members(), extension["seals"].members()
    data = found | {
        name: value
        for name, value in fields.items()
        if not _needs_seal(name, found) or seals.get(name) == _seal(name, fields, found)
    }
    own: dict[Any, Any] = dict(as_read.carried)
    if translated := extension.get("translated"):
        if translated["seal"].value == _digest(_transport(as_read)):
            kept = {k: v for k, v in own.pop("coolprop", {}).items() if k not in _TRANSPORT_KEYS}
            kept |= translated["original"].members()
            own |= {"coolprop": kept} if kept else {}
        else:
            data |= dict.fromkeys(PROPERTIES)
    carried = extension.get("carried")
    data["carried"] = (carried.members() if carried else {}) | own
    present = {name: value for name, value in data.items() if value is not None}
    return extension.build(FluidDefinition, **present)


def _needs_seal(name: str, found: dict[str, Any]) -> bool:
    return name not in _NO_PLACE_IN_COOLPROP and (name != "notes" or name in found)


def _seal(name: str, fields: dict[str, Any], found: dict[str, Any]) -> str:
    names = _EQUATION if name in _EQUATION else (name,)
    return _digest([[fields.get(each), found.get(each)] for each in names])


def _transport(definition: FluidDefinition) -> dict[str, Any]:
    kept = definition.carried.get("coolprop")
    return {k: v for k, v in kept.items() if k in _TRANSPORT_KEYS} if isinstance(kept, dict) else {}


def _digest(content: Any) -> str:
    """Through floats and sorted keys, so that a program may write the same JSON in its own way."""
    canonical = json.dumps(json.loads(json.dumps(content, sort_keys=True), parse_int=float))
    return hashlib.sha256(canonical.encode()).hexdigest()[:16]
