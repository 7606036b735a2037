"""Write schemas/fluid.schema.json from the pydantic models. Run it after changing one."""

import json
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from taudelta._resources import bundled
from taudelta.definition import FluidDefinition

SCHEMA_PATH = bundled("schemas") / "fluid.schema.json"


class _ForEditors(GenerateJsonSchema):
    """Without the titles that only repeat a key."""

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def schema_text() -> str:
    schema = FluidDefinition.model_json_schema(schema_generator=_ForEditors)
    for model in schema["$defs"].values():
        if "description" in model:
            model["description"] = " ".join(model["description"].split())
        if tag := model.get("properties", {}).get("type"):
            # In a file the type has no default, and an editor shows the formula beside it.
            del tag["default"]
            tag["description"] = model["description"]
            model["required"].insert(0, "type")
    for terms in ("ideal", "residual"):
        del schema["properties"][terms]["items"]["discriminator"]  # OpenAPI, not JSON Schema.
    schema = {"$schema": _ForEditors.schema_dialect, **schema, "title": "taudelta fluid file"}
    return json.dumps(schema, indent=2, ensure_ascii=False) + "\n"


if __name__ == "__main__":
    SCHEMA_PATH.write_text(schema_text(), encoding="utf-8", newline="\n")
