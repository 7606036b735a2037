import json
import re
from typing import get_args

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import BaseModel

from paths import DATA, MINIMAL
from taudelta.definition import FluidDefinition
from taudelta.definition.residual import Polynomial
from taudelta.definition.uncertainty import Scope
from taudelta.errors import FluidFileError, UnknownFluidError
from taudelta.formats import MAX_BYTES, native, parse_definition, read_definition

TEXT = MINIMAL.read_text()
VERSION_1 = DATA / "version-1.json"


def message_for(text):
    with pytest.raises(FluidFileError) as caught:
        parse_definition(text, "my.json")
    return str(caught.value)


def test_a_version_1_file_opens_whole():
    definition = read_definition(VERSION_1)
    assert json.loads(native.dumps(definition)) == json.loads(VERSION_1.read_text("utf-8"))


def fields_declared(annotation):
    found = set()
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            found |= {(annotation.__name__, name)} | fields_declared(field.annotation)
    return found.union(*map(fields_declared, get_args(annotation)))


def fields_used(value):
    if isinstance(value, BaseModel):
        own = {(type(value).__name__, name) for name in value.model_fields_set}
        return own | fields_used(tuple(dict(value).values()))
    return set().union(*map(fields_used, value)) if isinstance(value, tuple) else set()


def test_the_version_1_file_uses_every_field():
    unused = fields_declared(FluidDefinition) - fields_used(read_definition(VERSION_1))
    for name in ("viscosity", "conductivity"):  # They belong to version 2.
        newer = fields_declared(FluidDefinition.model_fields[name].annotation)
        unused -= {("FluidDefinition", name), *newer}
    unused -= {("Uncertainty", "scope"), ("Uncertainty", "guess"), ("FittedData", "citation")}
    unused -= fields_declared(Scope)
    assert unused == {("CustomReference", "rho_molar"), ("CustomReference", "Q")}
    state = '{"rho_molar": 9000, "Q": 0, "h_molar": 0, "s_molar": 0}'
    reference = parse_definition(TEXT.replace('"IIR"', state), "my.json").reference_state
    assert reference.inputs == {"rho_molar": 9000, "Q": 0}


def test_a_term_is_one_line():
    lines = native.dumps(read_definition(MINIMAL)).splitlines()
    rows = [json.loads(line.rstrip(",")) for line in lines if '"type"' in line]
    assert rows == json.loads(TEXT)["ideal"] + json.loads(TEXT)["residual"]


@given(st.floats(allow_nan=False, allow_infinity=False), st.text())
def test_every_double_and_text_survives(value, text):
    fluid = read_definition(MINIMAL).replace(residual=[Polynomial(n=value, t=1, d=1)], notes=[text])
    back = native.loads(native.dumps(fluid), "my.json")
    assert (back.residual[0].n.hex(), back.notes) == (value.hex(), (text,))


@pytest.mark.parametrize(
    ("right", "wrong", "expected"),
    [
        ('"molar_mass"', '"molarmass"', 'line 4, molarmass: unknown key .* mean "molar_mass"'),
        ('"gaussian"', '"gausian"', r'line 27, residual\[12\]: unknown term type .* "gaussian"'),
        ('"eta": 1.7,', '"etta": 1.7,', r'line 32, residual\[17\].etta: .* mean "eta"'),
        ('"eta": 1.7,', "", r'line 32, residual\[17\]: "eta" is missing'),
        ('"molar_mass": 0.1484867,', "", r'"molar_mass" is missing; add it \(in kg/mol'),
        ('"type": "cp0_constant", ', "", r'line 10, ideal\[0\]: "type" is missing'),
        ('"reference_state": "IIR",', "", '"reference_state" is missing; add'),
        ('"IIR"', '"IRR"', 'line 8, reference_state: must be "IIR", "NBP" or "ASHRAE"'),
        ('"IIR"', '{"T": 1, "h_molar": 0, "s_molar": 0}', "line 8, .* exactly two of"),
        ("1.7,", "NaN,", r"line 32, residual\[17\].eta: NaN is not a finite number"),
        ("1.7,", "-Infinity,", "line 32, .* -Infinity is not a finite number"),
        ("1.7,", "1e999,", "line 32, .* 1e999 is not a finite number"),
        ("1.7,", "9" * 5000 + ",", "line 32, .* is not a finite number"),
        ("1.7,", "true,", "line 32, .* expected a number, not true"),
        ("1.7,", '"1.7",', "line 32, .* without quotes"),
        ("1.7,", "1,7,", "line 32, column .* decimal point"),
        ("1.7,", ".7,", "line 32, column .* leading digit"),
        ("1.7,", "1.7d0,", "line 32, column .* exponent with e"),
        ("1028,", "1028.,", "line 27, column .* digit after the point"),
        ("0.842}", "0.842},", "remove the comma"),
        ('"name"', '// mine\n"name"', "line 3, column .* no comments"),
        ('"name"', "“name”", "line 3, column .* straight double quotes"),
        ('"t": 1,', '"t": 1, "t": 2,', r"line 15, residual\[0\].t: this key appears twice"),
        ("511", "-511", r"line 11, ideal\[1\].theta: must be greater than 0, not -511"),
        ("MyRefrigerant", r"\ud83d", "line 3, name: .* half a character"),
        ("473", "100", "line 7, limits: T_min .* below T_max"),
        ("4.0", "[" * 70 + "]" * 70, "line 10, nested more than 64 levels"),
        ("4.0", "[" * 100_000, "line 10, nested more than 64 levels"),
        ('"format_version": 1', '"format_version": 3, "new": 1', "version 3.* upgrade taudelta"),
        ("{", "", "line 2, .*not valid JSON"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_is_named_once_with_its_place_and_the_way_out(right, wrong, expected):
    message = message_for(TEXT.replace(right, wrong, 1))
    assert re.match(f"my.json.*{expected}", message), message
    assert message.count("my.json") == 1


def test_a_file_cut_anywhere_says_so():
    for end in range(1, len(TEXT.rstrip())):
        assert "ends too early" in message_for(TEXT[:end]), TEXT[:end][-30:]


def test_the_number_of_terms_is_limited():
    data = json.loads(TEXT)
    data["residual"] = data["residual"][:1] * 1000
    assert len(parse_definition(json.dumps(data), "my.json").residual) == 1000
    data["residual"] *= 2
    assert "residual: holds more than 1000" in message_for(json.dumps(data))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b" \n", "is empty"),
        (b"PK\x03\x04\x14\x00\x06\x00\x08\x00!abcdefgh", "not a text file"),
        (b"T,p\n1,2\n", "not a fluid file"),
        (b"[1, 2]", "expected an object"),
    ],
)
def test_other_kinds_of_file_are_refused(tmp_path, content, expected):
    (tmp_path / "x.json").write_bytes(content)
    with pytest.raises(FluidFileError, match=expected):
        read_definition(tmp_path / "x.json")


def test_the_size_of_a_file_is_limited(tmp_path):
    with (tmp_path / "big.json").open("wb") as stream:
        stream.truncate(MAX_BYTES + 1)
    with pytest.raises(FluidFileError, match="larger than 64 MB"):
        read_definition(tmp_path / "big.json")


def test_numbers_pasted_from_a_pdf_read_as_typed_ones():
    pasted = TEXT.replace(": -", ":\u00a0\u2212").replace("MyRefrigerant", "A\u2013B")
    assert parse_definition(pasted, "x") == read_definition(MINIMAL).replace(name="A\u2013B")


def test_a_native_file_has_only_its_own_equation():
    assert read_definition(VERSION_1, "FROZEN-1").equation == "frozen-1"
    with pytest.raises(UnknownFluidError, match="holds one"):
        read_definition(VERSION_1, "other")
