import multiprocessing
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import taudelta as td
from paths import EXAMPLES, MINIMAL

T = np.linspace(200, 450, 30_001)


@pytest.fixture(autouse=True)
def default_threads():
    yield
    td.set_threads(None)


def test_threads_do_not_change_a_bit():
    results = []
    for count in (1, 3):
        td.set_threads(count)
        results.append(td.load(MINIMAL).state(T=T, p=1e6).cp)
    np.testing.assert_array_equal(*results)


def test_threads_share_a_fluid_that_is_still_being_prepared():
    fluid = td.load(MINIMAL)
    with ThreadPoolExecutor(8) as pool:
        densities = list(pool.map(lambda value: fluid.state(T=value, p=1e6).rho, T[::30]))
    assert densities == [td.load(MINIMAL).state(T=value, p=1e6).rho for value in T[::30]]


@pytest.mark.parametrize(
    "method", sorted({"fork", "spawn"} & set(multiprocessing.get_all_start_methods()))
)
def test_processes(method):
    td.set_threads(2)
    fluid = td.load(MINIMAL, reference="NBP")
    wanted = fluid.state(T=T, p=1e6)
    with ProcessPoolExecutor(1, multiprocessing.get_context(method)) as pool:
        found = pool.submit(partial(fluid.state, T=T, p=1e6)).result(timeout=120)
    np.testing.assert_array_equal(found.h, wanted.h)


def test_the_number_of_threads(monkeypatch):
    monkeypatch.setenv("TAUDELTA_THREADS", "5")
    assert td.get_threads() == 5
    td.set_threads(2)
    assert td.get_threads() == 2
    with pytest.raises(td.TaudeltaError, match="whole number from 1"):
        td.set_threads(0)
    td.set_threads(None)
    monkeypatch.setenv("TAUDELTA_THREADS", "many")
    with pytest.raises(td.TaudeltaError, match="TAUDELTA_THREADS"):
        td.get_threads()


def test_the_dask_example():
    def cop(T_evaporator, T_condenser):
        def props(*arguments):
            return PropsSI(*arguments, "R1233zd(E)")

        p_low, p_high = (props("P", "T", T, "Q", 1) for T in (T_evaporator, T_condenser))
        h, s = props(["H", "S"], "P", p_low, "T", T_evaporator + 5)
        work = (props("H", "P", p_high, "S", s) - h) / 0.7
        return (h + work - props("H", "T", T_condenser, "Q", 0)) / work

    printed = subprocess.check_output([sys.executable, EXAMPLES / "dask_sweep.py"], text=True)
    assert (
        printed
        == f"COP from {cop(300, 410):.4f} to {cop(340, 370):.4f} over 2,000,000 operating points\n"
    )


def test_threads_that_prepare_fluids_in_different_orders_do_not_block_each_other():
    """One thread starts from the solver and the other from the reference state, which needs one."""
    tasks = (lambda: td.load(MINIMAL).state(T=300, Q=0), lambda: td.load(MINIMAL, reference="NBP"))
    threads = [threading.Thread(target=task, daemon=True) for task in tasks * 8]
    for thread in threads:
        thread.start()
    deadline = time.monotonic() + 60
    for thread in threads:
        thread.join(max(deadline - time.monotonic(), 0))
    assert not any(thread.is_alive() for thread in threads)
