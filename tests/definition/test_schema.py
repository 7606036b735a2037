import json

import jsonschema
import pytest

from paths import DATA, MINIMAL, ROOT
from tools.library.export_schema import SCHEMAS, schema_path, schema_text


@pytest.fixture(scope="module")
def validator():
    schema = json.loads(schema_path("fluid").read_text(encoding="utf-8"))
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


@pytest.mark.parametrize("name", SCHEMAS)
def test_the_schema_is_up_to_date(name):
    text = schema_path(name).read_text(encoding="utf-8")
    assert text == schema_text(name), "run python -m tools.library.export_schema"


def test_the_schema_accepts_real_files(validator):
    for path in (MINIMAL, DATA / "version-1.json", *ROOT.glob("fluids/R1*)@*.json")):
        validator.validate(json.loads(path.read_text(encoding="utf-8")))


@pytest.mark.parametrize(
    ("right", "wrong"),
    [('"molar_mass"', '"molarmass"'), ('"type": "polynomial", ', ""), ("511", "-511")],
)
def test_the_schema_refuses_what_the_reader_refuses(validator, right, wrong):
    assert not validator.is_valid(json.loads(MINIMAL.read_text().replace(right, wrong)))


def test_the_librarys_blends_and_pairs_meet_their_schemas():
    def read(path):
        return json.loads(path.read_text("utf-8"))

    folder = ROOT / "fluids" / "mixtures"
    jsonschema.validate(read(folder / "pairs.json"), read(schema_path("pairs")))
    blends = jsonschema.Draft202012Validator(read(schema_path("blend")))
    for name in ("refrigerants", "gases"):
        for blend in read(folder / f"{name}.json")["blends"]:
            blends.validate(blend)
