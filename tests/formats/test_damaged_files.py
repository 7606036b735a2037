"""Native and CoolProp files as editors save them again, and as accidents leave them."""

import contextlib
import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import taudelta as td
from paths import DATA
from taudelta.formats import read_definition

ODD_VALUES = [
    None, True, 0, -1, 1e308, -1e308, 1e-308, 5e-324, 10**30, 49.5, "", "x", "\ud800", [], {}, [[]],
    [0], {"type": 1}, {"type": []},
]  # fmt: skip


@pytest.fixture(scope="module", params=["native", "coolprop"])
def clean(request, tmp_path_factory):
    """The text of a file with every kind of term."""
    if request.param == "native":
        return (DATA / "version-1.json").read_text("utf-8")
    path = tmp_path_factory.mktemp("clean") / "fluid.json"
    definition = read_definition(DATA / "version-1.json")
    line = definition.melting_line.model_copy(
        update={"segments": definition.melting_line.segments[:2]}
    )
    pure = definition.replace(pseudo_pure=False, ancillaries=None, melting_line=line)
    td.load(pure).save(path, "coolprop")
    (data,) = json.loads(path.read_text())
    del data["EOS"][0]["SUPERANCILLARY"]
    return json.dumps([data], indent=1, ensure_ascii=False)


@pytest.mark.parametrize("line_end", ["\r\n", "\r", " \t\n"])
@pytest.mark.parametrize("codec", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_a_file_saved_again_reads_like_the_clean_one(clean, tmp_path, codec, line_end):
    (tmp_path / "clean").write_bytes(clean.encode())
    (tmp_path / "saved").write_bytes(clean.replace("\n", line_end).encode(codec))
    assert read_definition(tmp_path / "saved") == read_definition(tmp_path / "clean")


def load_or_refuse(content, folder):
    (folder / "damaged.json").write_bytes(content)
    with contextlib.suppress(td.FluidFileError):
        assert isinstance(td.load(folder / "damaged.json"), td.Fluid)


def places(data):
    for key in data if isinstance(data, dict) else range(len(data)):
        yield data, key
        if isinstance(data[key], dict | list):
            yield from places(data[key])


@settings(max_examples=500)
@given(random=st.randoms(use_true_random=True))
def test_damaged_values_end_in_a_fluid_or_a_file_error(clean, tmp_path, random):
    data = json.loads(clean)
    for _ in range(random.choice([1, 1, 2])):
        parent, key = random.choice(list(places(data)) or [([0], 0)])
        action = random.random()
        if action < 0.2:
            del parent[key]
        elif action < 0.3 and isinstance(parent, dict):
            parent[random.choice([key[:-1], key.upper(), "type", "n"])] = parent.pop(key)
        else:
            parent[key] = json.loads(json.dumps(random.choice(ODD_VALUES)))
    load_or_refuse(json.dumps(data).encode(), tmp_path)


@settings(max_examples=300)
@given(random=st.randoms(use_true_random=True), junk=st.binary(max_size=6))
def test_damaged_text_ends_in_a_fluid_or_a_file_error(clean, tmp_path, random, junk):
    content = clean.encode(random.choice(["utf-8", "utf-8", "utf-16"]))
    start = random.randrange(len(content))
    end = start + random.choice([0, 1, 3, 40, len(content)])
    line = random.choice(re.findall(b".*\n", content))
    filler = random.choice([b"", junk, line, b'"', b"e400", b"\\", b"]", b"{"])
    load_or_refuse(content[:start] + filler + content[end:], tmp_path)
