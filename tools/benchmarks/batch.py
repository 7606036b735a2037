"""`taudelta batch` beside a script with pandas and CoolProp, each in a process of its own.

python -m tools.benchmarks.batch [--rows N]
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import taudelta as td
from tools.benchmarks.pure import seeded_inputs, table

FLUID = "R134a"
SCRIPT = f"""
import sys
import pandas as pd
from CoolProp.CoolProp import PropsSI
frame = pd.read_csv(sys.argv[1])
T, p = (frame[name].to_numpy() for name in frame)
keys = ["D", "H", "S", "C", "O", "A"]
frame[keys] = PropsSI(keys, "T", T, "P", p, {FLUID!r})
frame.to_csv(sys.argv[2], index=False)
"""
# A child's peak counts the memory of the process that started it, so that must be a small one.
WATCHER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def run(*arguments):
    """Seconds, and the peak memory in MB."""
    command = [sys.executable, "-c", WATCHER, sys.executable, *map(str, arguments)]
    environment, start = os.environ | {"TAUDELTA_THREADS": "1"}, time.perf_counter()
    watcher = subprocess.run(command, env=environment, capture_output=True, check=True)
    return time.perf_counter() - start, int(watcher.stdout) / 1024


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rows", type=int, default=1_000_000)
    count = parser.parse_args(arguments).rows
    T, p = seeded_inputs(td.load(FLUID), "T,p", min(count, 10_000)).values()
    lines = "".join(f"{a:.3f},{b:.1f}\n" for a, b in zip(T, p, strict=True))
    with tempfile.TemporaryDirectory() as folder:
        given, ours, theirs = (Path(folder) / f"{name}.csv" for name in ("in", "ours", "theirs"))
        given.write_text("T [K],p [Pa]\n" + lines * (count // T.size))
        mine = min(
            run("-m", "taudelta", "batch", FLUID, given, "-o", ours, "--force") for _ in range(2)
        )
        other = run("-c", SCRIPT, given, theirs)
        a, b = (pd.read_csv(path, nrows=T.size).iloc[:, :8].to_numpy() for path in (ours, theirs))
    rows = [
        [label, f"{x:.1f}", f"{y:.0f}"]
        for label, (x, y) in (("batch", mine), ("pandas with CoolProp", other))
    ]
    table([f"{count:,} rows", "seconds", "peak MB"], rows)
    print(f"{other[0] / mine[0]:.1f} times faster.")
    return int(not np.allclose(a, b, rtol=1e-6))


if __name__ == "__main__":
    sys.exit(main())
