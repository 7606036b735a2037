"""The tables that describe a fitted equation, for a terminal, a notebook or a report."""

from itertools import groupby

from taudelta._display import Display
from taudelta._text import printable
from taudelta.definition.base import Part
from taudelta.fluid import Fluid, guessing_quietly, quiet_state


@guessing_quietly()
def facts(fluid: Fluid) -> list[tuple[str, str]]:
    record, point, limits = fluid.definition.fit, fluid.critical, fluid.limits
    assert record
    rows = {
        "Residual part": f"{len(fluid.definition.residual)} terms, starting from {record.start}",
        "Ideal part": record.ideal,
        "Critical point": f"{point.T:.6g} K, {point.p / 1e6:.5g} MPa, {point.rho:.5g} kg/m³",
        "Range": f"{limits.T_min:g} K to {limits.T_max:g} K, up to {limits.p_max / 1e6:g} MPa",
    }
    return [(name, printable(text)) for name, text in rows.items()]


def uncertainties(fluid: Fluid) -> Display:
    rows = [
        (name * (not place), item.region or "", f"{item.percent:g}", "a guess" * item.guess)
        for name, items in groupby(fluid.definition.uncertainties, lambda item: item.property)
        for place, item in enumerate(items)
    ]
    title = "Estimated uncertainties (k = 2)"
    return Display(title, ["Property", "Region", "%", ""], rows, "llrl")


def coefficients(title: str, terms: tuple[Part, ...]) -> Display:
    """With every digit, so that the table gives the file's equation."""
    numbers = [term.model_dump(exclude_none=True) for term in terms]
    names = list(dict.fromkeys(name for term in numbers for name in term))
    rows = [
        [str(place), *(str(term.get(name, "")).removesuffix(".0") for name in names)]
        for place, term in enumerate(numbers, 1)
    ]
    return Display(title, ["i", *names], rows, "rl" + "r" * (len(names) - 1))


def verification(fluid: Fluid) -> Display:
    """The ideal gas, the vapor, the liquid and a near-critical state, at round inputs."""
    critical = fluid.critical
    cold, warm = (
        round(max(0.8 * critical.T, fluid.limits.T_min + 1)),
        round(1.01 * critical.T + 0.5),
    )
    vapor, liquid = quiet_state(fluid, T=cold, Q=[1.0, 0.0]).rho_molar
    inputs = (
        (cold, 0.0), (cold, 0.7 * vapor), (cold, 1.02 * liquid), (warm, 0.2 * critical.rho_molar),
        (warm, critical.rho_molar), (warm, 1.6 * critical.rho_molar),
    )  # fmt: skip
    rows = []
    for T, near in inputs:
        rho = float(f"{near:.3g}")
        state = fluid.homogeneous(T=T, rho_molar=rho)
        values = state.p / 1e6, state.cv_molar, state.cp_molar, state.w
        rows.append([str(T), f"{rho / 1e3:g}", *(f"{value:#.7g}" for value in values)])
    headers = ["T, K", "ρ, mol/dm³", "p, MPa", "cv, J/(mol K)", "cp, J/(mol K)", "w, m/s"]
    return Display("Values to verify a program", headers, rows, "r" * 6)
