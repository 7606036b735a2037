"""Where the tests find their files."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES = ROOT / "examples"
DATA = ROOT / "tests" / "data"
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
