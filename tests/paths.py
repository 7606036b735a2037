"""Where the tests find their files."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES = ROOT / "examples"
DATA = ROOT / "tests" / "data"
INPUTS = DATA / "inputs"
MINIMAL = EXAMPLES / "minimal.json"
FLD_SAMPLES = ROOT.parent / "shared" / "samples" / "fld"

needs_fld_samples = pytest.mark.skipif(
    not FLD_SAMPLES.is_dir(), reason="NIST's sample FLD files may not be redistributed here"
)

NIST_PAIRS = ROOT.parent / "shared" / "mixtures" / "nist-2024" / "HMX.BNC"
COOLPROP_PAIRS = ROOT.parent / "shared" / "mixtures" / "coolprop-8.1" / "mixture_binary_pairs.json"

needs_pair_files = pytest.mark.skipif(
    not NIST_PAIRS.is_file(), reason="NIST's HMX.BNC may not be redistributed here"
)

PAPERS = ROOT.parent / "shared" / "papers"
THERMOML = ROOT.parent / "shared" / "samples" / "thermoml"

needs_papers = pytest.mark.skipif(not PAPERS.is_dir(), reason="the papers may not be redistributed")
needs_thermoml = pytest.mark.skipif(
    not THERMOML.is_dir(), reason="the files of NIST's ThermoML archive are not part of the project"
)
