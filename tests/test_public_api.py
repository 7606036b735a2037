"""What is public is promised to keep working, so it must not change by accident."""

from importlib import import_module

import pytest

PUBLIC = {
    "taudelta": "AmbiguousStateError DataError Fluid FluidFileError RangeWarning State StateError "
    "Status TaudeltaError UnknownFluidError __version__ convert get_threads list_fluids load "
    "new_fluid set_threads EstimateWarning list_blends mix",
    "taudelta.analysis": "CheckResult Comparison CrossCheck DataSet Deviations Diagnosis Finding "
    "Slip characteristic_curves check compare crosscheck plot plot_deviations read_measurements "
    "spinodals write_report",
    "taudelta.fitting": "FitResult fit",
}


@pytest.mark.parametrize("name", PUBLIC)
def test_the_public_names(name):
    module = import_module(name)
    assert set(module.__all__) == set(PUBLIC[name].split())
    assert all(hasattr(module, public) for public in module.__all__)
