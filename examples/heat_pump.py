"""The COP and the capacity of a simple heat pump, for several refrigerants and blends."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import taudelta as td

REFRIGERANTS = ("R290", "R32", "R134a", "R1234ze(E)", "R454B", "R454C", "R513A")
ZERO_CELSIUS = 273.15
CONDENSING = 45 + ZERO_CELSIUS  # K. For a blend, this and the evaporating one are dew points.
SUPERHEAT, SUBCOOLING = 5.0, 3.0  # K
ISENTROPIC_EFFICIENCY = 0.7


def heat_pump(name: str, evaporating: np.ndarray) -> pd.DataFrame:
    fluid = td.load(name)
    low, high = fluid.state(T=evaporating, Q=1), fluid.state(T=CONDENSING, Q=1)
    suction = fluid.state(p=low.p, T=low.T + SUPERHEAT)
    work = (fluid.state(p=high.p, s=suction.s).h - suction.h) / ISENTROPIC_EFFICIENCY
    liquid = fluid.state(p=high.p, T=high.T_bubble - SUBCOOLING)
    heat = suction.h + work - liquid.h
    columns = {"COP": heat / work, "capacity": heat * suction.rho / 1e3}
    return pd.DataFrame(columns, index=evaporating - ZERO_CELSIUS)


def main() -> None:
    evaporating = ZERO_CELSIUS + np.arange(-20.0, 16.0, 5.0)
    results = {name: heat_pump(name, evaporating) for name in REFRIGERANTS}
    print("Evaporating at 0 °C; the capacity is in kJ per m³ of suction gas")
    print(pd.DataFrame({name: frame.loc[0] for name, frame in results.items()}).T.round(2))

    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 4.2), layout="constrained")
    for name, frame in results.items():
        left.plot(frame["COP"], label=name)
        right.plot(frame["capacity"])
    for ax, label in ((left, "Heating COP"), (right, "Heating capacity [kJ/m³]")):
        ax.set(xlabel="Evaporating temperature [°C]", ylabel=label)
        ax.grid(alpha=0.25)
    left.legend()
    figure.suptitle(f"A heat pump that condenses at {CONDENSING - ZERO_CELSIUS:g} °C")
    figure.savefig("heat-pump.png", dpi=120)


if __name__ == "__main__":
    main()
