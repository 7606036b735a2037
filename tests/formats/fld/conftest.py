from pathlib import Path

import pytest

FILES = Path(__file__).parent / "files"


@pytest.fixture(scope="session")
def texts():
    """The text of each of the project's own FLD files, by the stem of its name."""
    return {path.stem: path.read_text() for path in sorted(FILES.iterdir())}


@pytest.fixture(scope="session")
def edited(texts):
    """edited(stem, old, new) is a file's text with the first `old` replaced."""

    def edit(stem, old, new):
        assert old in texts[stem]
        return texts[stem].replace(old, new, 1)

    return edit
