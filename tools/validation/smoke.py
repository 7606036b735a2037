"""What `portability` runs on each system: known states, the commands, and a small sweep.

It needs nothing but an installed taudelta, and sweep.py beside it. Its arguments are folders to
import from, for a Python that ignores PYTHONPATH.
"""

import math
import platform
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

sys.path[:0] = sys.argv[1:]

import llvmlite  # noqa: E402
import sweep  # noqa: E402

import taudelta as td  # noqa: E402
from taudelta.cli import main  # noqa: E402
from taudelta.coolprop import PropsSI  # noqa: E402

# Table 7 of the IAPWS-95 release: T, rho, then p, cv, w and s.
WATER = (300, 996.556), (0.992418352e5, 4130.18112, 1501.51914, 393.062643)


def command(*arguments: object) -> None:
    try:
        main([str(argument) for argument in arguments])
    except SystemExit as stop:
        assert not stop.code, arguments


def check_states() -> None:
    (T, rho), printed = WATER
    state = td.load("Water").state(T=T, rho=rho)
    for found, wanted in zip((state.p, state.cv, state.w, state.s), printed, strict=True):
        assert math.isclose(found, wanted, rel_tol=1e-8), (found, wanted)
    assert math.isclose(PropsSI("D", "T", T, "P", printed[0], "Water"), rho, rel_tol=1e-9)
    # By teqp's residual part and a solver of its own.
    bubble = td.load("R454B").state(p=13e5, Q=0)
    assert math.isclose(bubble.T, 290.869297537, rel_tol=1e-8), bubble
    # IAPWS R12-08.
    viscosity = td.load("Water").state(T=[298.15], rho=998).viscosity[0]
    assert math.isclose(viscosity, 889.735100e-6, rel_tol=1e-8), viscosity


def check_commands(folder: Path) -> None:
    table = folder / "states.csv"
    table.write_text("T (K),p (Pa)\n300,99241.8352\n")
    command("batch", "Water", table, "-o", table, "--force")
    assert "996.55" in table.read_text("utf-8-sig")
    command("convert", "R32", folder / "R32.FLD")
    command("state", folder / "R32.FLD", "T=25degC", "Q=1", "--properties", "p")


def check_sweep() -> int:
    calls = 0
    for name in ("R1233zd(E)", "CO2", "Ammonia", "R410A"):
        for pair, counts in sweep.sweep(td.load(name), 80).items():
            assert not (counts["failed"] or counts["wrong"] or counts["lost"]), (name, pair, counts)
            calls += counts["calls"]
    return calls


if __name__ == "__main__":
    with suppress(ImportError):
        import numba

        sys.exit(f"numba {numba.__version__} is here, so this proves nothing")
    check_states()
    with tempfile.TemporaryDirectory() as scratch:
        check_commands(Path(scratch))
    system = f"{platform.system()} {platform.machine()}, Python {platform.python_version()}"
    print(f"passed on {system}, llvmlite {llvmlite.__version__}: {check_sweep():,} solves")
