"""A heat pump at two million operating points, on a local Dask cluster."""

import dask.array as da
import numpy as np
from dask.distributed import Client, LocalCluster

import taudelta as td


def heating_cop(fluid: td.Fluid, T_evaporator: np.ndarray, T_condenser: np.ndarray) -> np.ndarray:
    """With 5 K of superheat and a compressor of 70 % isentropic efficiency."""
    td.set_threads(1)  # Dask already keeps every core busy.
    suction = fluid.state(p=fluid.state(T=T_evaporator, Q=1).p, T=T_evaporator + 5)
    condensate = fluid.state(T=T_condenser, Q=0)
    work = (fluid.state(p=condensate.p, s=suction.s).h - suction.h) / 0.7
    return (suction.h + work - condensate.h) / work


if __name__ == "__main__":
    fluid = td.load("R1233zd(E)")
    evaporator = da.linspace(300, 340, 2000, chunks=250)
    condenser = da.linspace(370, 410, 1000, chunks=-1)
    temperatures = da.meshgrid(evaporator, condenser)
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None) as cluster,
        Client(cluster),
    ):
        cop = da.map_blocks(heating_cop, fluid, *temperatures, meta=np.empty((0, 0)))
        lowest, highest = da.compute(cop.min(), cop.max())
    print(f"COP from {lowest:.4f} to {highest:.4f} over {cop.size:,} operating points")
