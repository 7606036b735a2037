import pytest

from taudelta.analysis import read_measurements
from tools.benchmarks.fit_common import MEASUREMENTS, fit_measurements


@pytest.fixture(scope="session")
def fitted():
    """The 166 measurements, fitted from propane with the default settings."""
    return fit_measurements("propane")[0]


@pytest.fixture(scope="session")
def measured():
    """The p-rho-T points and the vapor pressures."""
    return [read_measurements(path)[0] for path in MEASUREMENTS]
