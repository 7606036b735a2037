import os
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from paths import DATA

os.environ.pop("TAUDELTA_PATH", None)
os.environ["MPLBACKEND"] = "Agg"

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.fixture
def run(capsys):
    """Run the command line in this process: run("state", ...) has .code, .out and .err."""
    from taudelta.cli import main

    def run_command(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(code=stop.value.code or 0, out=out, err=err)

    return run_command


@pytest.fixture(scope="session")
def texts():
    """The text of each of the project's own FLD files, by the stem of its name."""
    return {path.stem: path.read_text() for path in sorted((DATA / "fld").iterdir())}


@pytest.fixture(scope="session")
def edited(texts):
    """edited(stem, old, new) is an FLD file's text with the first `old` replaced."""

    def edit(stem, old, new):
        assert old in texts[stem]
        return texts[stem].replace(old, new, 1)

    return edit
