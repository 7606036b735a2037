import json

import jsonschema
import pytest

from paths import DATA, MINIMAL, ROOT
from tools.library.export_schema import SCHEMA_PATH, schema_text


@pytest.fixture(scope="module")
def validator():
    schema = json.loads(SCHEMA_PATH.read_text(encoding="utf-8"))
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


def test_the_schema_is_current():
    assert SCHEMA_PATH.read_text(encoding="utf-8") == schema_text(), (
        "run tools/library/export_schema.py"
    )


def test_the_schema_accepts_real_files(validator):
    for path in (MINIMAL, DATA / "version-1.json", *ROOT.glob("fluids/R1*)@*.json")):
        validator.validate(json.loads(path.read_text(encoding="utf-8")))


@pytest.mark.parametrize(
    ("right", "wrong"),
    [('"molar_mass"', '"molarmass"'), ('"type": "polynomial", ', ""), ("511", "-511")],
)
def test_the_schema_refuses_what_the_reader_refuses(validator, right, wrong):
    assert not validator.is_valid(json.loads(MINIMAL.read_text().replace(right, wrong)))
