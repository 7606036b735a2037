"""Write schemas/ from the pydantic models. Run it after changing one."""

import json
from pathlib import Path
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from taudelta._resources import bundled
from taudelta.definition import FluidDefinition
from taudelta.definition.blend import BlendDefinition, BlendSet, PairSet

SCHEMAS = {
    "fluid": (FluidDefinition, "taudelta fluid file"),
    "blend": (BlendDefinition, "taudelta blend file"),
    "blends": (BlendSet, "taudelta's named blends"),
    "pairs": (PairSet, "taudelta file of pairs"),
}


class _ForEditors(GenerateJsonSchema):
    """Without the titles that only repeat a key."""

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def schema_path(name: str) -> Path:
    return bundled("schemas") / f"{name}.schema.json"


def _tidied(part: Any) -> Any:
    """Without the key "discriminator", which is OpenAPI and not JSON Schema."""
    if isinstance(part, dict):
        return {key: _tidied(value) for key, value in part.items() if key != "discriminator"}
    return list(map(_tidied, part)) if isinstance(part, list) else part


def schema_text(name: str) -> str:
    root, title = SCHEMAS[name]
    schema = _tidied(root.model_json_schema(schema_generator=_ForEditors))
    if name == "blends":  # An editor needs the whole in one file; the library does not.
        schema["$defs"] = {}
        schema["properties"]["blends"]["items"] = {"$ref": schema_path("blend").name}
    for model in schema["$defs"].values():
        if "description" in model:
            model["description"] = " ".join(model["description"].split())
        if tag := model.get("properties", {}).get("type"):
            # In a file the type has no default, and an editor shows the formula beside it.
            del tag["default"]
            tag["description"] = model["description"]
            model["required"].insert(0, "type")
    schema = {"$schema": _ForEditors.schema_dialect, **schema, "title": title}
    return json.dumps(schema, indent=2, ensure_ascii=False) + "\n"


if __name__ == "__main__":
    for each in SCHEMAS:
        schema_path(each).write_text(schema_text(each), encoding="utf-8", newline="\n")
