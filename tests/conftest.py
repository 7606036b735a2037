import os
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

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
