"""The test suites of programs that use CoolProp, on CoolProp and under taudelta.coolprop.install().

    python -m tools.validation.client_suites FOLDER [SUITE...] [--side coolprop|taudelta]

It downloads them into FOLDER, with an environment of their own, and keeps the results there.
"""

import argparse
import json
import os
import subprocess
import sys
import tarfile
import time
import venv
from pathlib import Path
from xml.etree import ElementTree

from tools.benchmarks.pure import table

ROOT = Path(__file__).resolve().parents[2]
SUITES = {"tespy": "0.11.3", "fluprodia": "4.4", "thermostate": "2.0.0.post1"}
FURTHER = "CoolProp==8.1.* pytest exerpy ht iapws pymoo pyromat thermopack>=2.2".split()  # noqa: SIM905
# Every process of the suite runs this first. It lists each fluid that reaches the real CoolProp.
SITE = """
import os
import taudelta.coolprop
from taudelta.coolprop import original

def watch(module):
    def watched(name, function):
        def call(*arguments):
            texts = [each for each in arguments if isinstance(each, str)]
            asked = texts[0] + "::" if name == "AbstractState" else " ".join(texts)
            if asked not in seen:
                seen.add(asked)
                with open(os.environ["HANDED_OVER"], "a") as log:
                    print(name, asked, file=log)
            return function(*arguments)
        return call

    seen = set()
    for name in ("AbstractState", "PropsSI", "Props1SI", "PhaseSI", "PropsSImulti"):
        setattr(module, name, watched(name, getattr(module, name)))

original.on_loading.append(watch)
taudelta.coolprop.install()
"""
FOREIGN = ("INCOMP::", "IF97::", "REFPROP::", "PR::", "SRK::")


def prepare(folder):
    """The environment's interpreter."""
    python = folder / "environment" / "bin" / "python"
    if not python.exists():
        venv.create(folder / "environment", with_pip=True)
        for name, version in SUITES.items():
            download = ["download", "--no-deps", "--no-binary", name, f"{name}=={version}"]
            subprocess.run([python, "-m", "pip", *download], cwd=folder, check=True)
            with tarfile.open(folder / f"{name}-{version}.tar.gz") as archive:
                archive.extractall(folder, filter="data")
        sources = [folder / f"{name}-{version}" for name, version in SUITES.items()]
        subprocess.run([python, "-m", "pip", "install", *sources, *FURTHER, "-e", ROOT], check=True)
    (folder / "site").mkdir(exist_ok=True)
    (folder / "site" / "sitecustomize.py").write_text(SITE)
    return python


def run(python, folder, name, side):
    report, log = folder / f"{name}-{side}.xml", folder / f"{name}-{side}.log"
    log.write_text("")
    variables = {"MPLBACKEND": "Agg", "HANDED_OVER": str(log), "OPENBLAS_NUM_THREADS": "1"}
    variables |= {"PYTHONPATH": str(folder / "site")} if side == "taudelta" else {}
    command = [
        python,
        "-m",
        "pytest",
        "-q",
        "--continue-on-collection-errors",
        f"--junitxml={report}",
    ]
    start = time.perf_counter()
    subprocess.run(
        command,
        cwd=folder / f"{name}-{SUITES[name]}",
        env=os.environ | variables,
        capture_output=True,
    )
    cases = ElementTree.parse(report).iter("testcase")
    result = {
        "seconds": time.perf_counter() - start,
        "passed": [
            f"{case.get('classname')}::{case.get('name')}"
            for case in cases
            if not any(child.tag in ("failure", "error", "skipped") for child in case)
        ],
        "leaked": [
            line for line in log.read_text().splitlines() if not any(map(line.count, FOREIGN))
        ],
    }
    report.with_suffix(".json").write_text(json.dumps(result))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("suites", nargs="*", default=list(SUITES))
    parser.add_argument("--side", choices=("coolprop", "taudelta"), help="run only this one anew")
    options = parser.parse_args()
    folder, rows, faults = options.folder.resolve(), [], []
    folder.mkdir(exist_ok=True)
    python = prepare(folder)
    for name in options.suites:
        results = [folder / f"{name}-{side}.json" for side in ("coolprop", "taudelta")]
        for side in [options.side] if options.side else ("coolprop", "taudelta"):
            run(python, folder, name, side)
        if all(path.exists() for path in results):
            theirs, ours = (json.loads(path.read_text()) for path in results)
            faults += [*sorted({*theirs["passed"]} - {*ours["passed"]}), *ours["leaked"]]
            cells = [f"{len(each['passed'])} in {each['seconds']:.0f} s" for each in (theirs, ours)]
            rows.append([f"{name} {SUITES[name]}", *cells, len(ours["leaked"])])
    table(["suite", "passes on CoolProp", "on taudelta", "Helmholtz calls to CoolProp"], rows)
    print(*faults, sep="\n")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
