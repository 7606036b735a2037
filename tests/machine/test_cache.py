import os
import tempfile

import pytest

from taudelta.machine import cache

unix_only = pytest.mark.skipif(not hasattr(os, "getuid"), reason="it is about Unix accounts")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("TAUDELTA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return tmp_path / "cache"


def test_a_damaged_file_is_not_run(folder):
    assert cache.write("code.bin", b"machine code")
    assert cache.read("code.bin") == b"machine code"
    (folder / "code.bin").write_bytes((folder / "code.bin").read_bytes()[:-1])
    assert cache.read("code.bin") is None


def test_a_renamed_file_is_not_run(folder):
    assert cache.write("old.bin", b"machine code")
    (folder / "old.bin").rename(folder / "new.bin")
    assert cache.read("new.bin") is None


@unix_only
def test_a_file_that_another_user_could_have_written_is_not_run(folder, monkeypatch):
    assert cache.write("code.bin", b"machine code")
    (folder / "code.bin").chmod(0o666)
    assert cache.read("code.bin") is None
    (folder / "code.bin").chmod(0o644)
    assert cache.read("code.bin") == b"machine code"
    if os.getuid() == 0:
        os.chown(folder / "code.bin", 4321, -1)
    else:
        monkeypatch.setattr(os, "getuid", lambda: 4321)
    assert cache.read("code.bin") is None


@unix_only
def test_a_link_in_the_cache_is_not_written_through(folder):
    folder.mkdir()
    (folder.parent / "thesis.tex").write_text("mine")
    (folder / "code.bin").symlink_to(folder.parent / "thesis.tex")
    assert cache.write("code.bin", b"machine code")
    assert (folder.parent / "thesis.tex").read_text() == "mine"


@unix_only
def test_without_a_home_a_private_temporary_folder_serves(folder):
    folder.write_text("a file, where the folder should be")
    assert cache.write("code.bin", b"machine code")
    assert cache.read("code.bin") == b"machine code"
    (folder.parent / f"taudelta-{os.getuid()}").chmod(0o777)
    assert cache.read("code.bin") is None
    assert not cache.write("code.bin", b"machine code")


def test_the_key_covers_the_code_and_the_machine():
    cases = [(b"old", "x86"), (b"new", "x86"), (b"old", "arm")]
    assert len({cache.file_name("pure", *case) for case in cases}) == 3
