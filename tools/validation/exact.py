"""A slow, plain evaluation of a fluid definition in 60 digits: the oracle for the kernel.

It follows the formulas of the papers term by term, and shares no code with the engine.
"""

from typing import Any

from mpmath import mp

from taudelta.definition import FluidDefinition

DIGITS = 60


def residual_term(term: Any, tau: Any, delta: Any) -> Any:
    c = term
    if c.type == "non_analytic":
        s = (delta - 1) ** 2
        theta = 1 - tau + c.A * s ** (1 / (2 * mp.mpf(c.beta)))
        return (
            c.n * (theta**2 + c.B * s**c.a) ** c.b * delta * mp.exp(-c.C * s - c.D * (tau - 1) ** 2)
        )
    if c.type == "associating":
        eta = c.v_bar * delta
        strength = c.kappa_bar * (mp.exp(c.epsilon_bar * tau) - 1) * (1 - eta / 2) / (1 - eta) ** 3
        X = 2 / (1 + mp.sqrt(1 + 4 * strength * delta))
        return mp.mpf(c.m) * c.a * (mp.log(X) - X / 2 + 0.5)
    exponents = {
        "polynomial": lambda: 0,
        "exponential": lambda: -c.g * delta**c.l,
        "gaussian": lambda: -c.eta * (delta - c.epsilon) ** 2 - c.beta * (tau - c.gamma) ** 2,
        "lemmon_2005": lambda: -(delta**c.l if c.l else 0) - (tau**c.m if c.m else 0),
        "double_exponential": lambda: -c.gd * delta**c.ld - c.gt * tau**c.lt,
        "gao_b": lambda: (
            -c.eta * (delta - c.epsilon) ** 2 + 1 / (c.beta * (tau - c.gamma) ** 2 + c.b)
        ),
    }
    return c.n * tau**c.t * delta**c.d * mp.exp(exponents[c.type]())


def ideal_term(term: Any, tau: Any, T_reducing: float) -> Any:
    c, T = term, T_reducing / tau

    def cp0_power() -> Any:
        if c.t in (0, -1):
            return c.c * mp.log(tau) * (1 if c.t == 0 else -1 / T)
        return -c.c * T**c.t / (c.t * (mp.mpf(c.t) + 1))

    return {
        "cp0_constant": lambda: c.c * mp.log(tau),
        "cp0_power": cp0_power,
        "tau_power": lambda: c.n * tau**c.t,
        "planck_einstein": lambda: c.n * mp.log(1 - mp.exp(-c.theta / T)),
        "planck_einstein_general": lambda: c.n * mp.log(c.c + c.d * mp.exp(c.theta / T)),
        "sinh": lambda: c.n * mp.log(mp.sinh(c.theta / T)),
        "cosh": lambda: -c.n * mp.log(mp.cosh(c.theta / T)),
        "integration_constants": lambda: c.a1 + c.a2 * tau,
    }[c.type]()


def alphar(definition: FluidDefinition, tau: Any, delta: Any) -> Any:
    return mp.fsum(residual_term(term, tau, delta) for term in definition.residual)


def _pressure_and_gibbs(definition: FluidDefinition, tau: Any, delta: Any) -> tuple[Any, Any]:
    """p / (rho_reducing R T), and g / (R T) less a function of T."""
    step = mp.mpf(10) ** -20
    above, below = (alphar(definition, tau, delta * (1 + sign * step)) for sign in (1, -1))
    A01 = (above - below) / (2 * step)
    return delta * (1 + A01), (above + below) / 2 + A01 + mp.log(delta)


@mp.workdps(DIGITS)
def pressure(definition: FluidDefinition, T: float, rho_molar: float) -> float:
    reducing = definition.reducing
    reduced = _pressure_and_gibbs(
        definition, reducing.T / mp.mpf(T), mp.mpf(rho_molar) / reducing.rho_molar
    )
    return float(reduced[0] * reducing.rho_molar * definition.gas_constant * T)


@mp.workdps(DIGITS)
def saturation(
    definition: FluidDefinition, T: float, rho_liquid: float, rho_vapor: float
) -> tuple[float, float, float]:
    """p and the two molar densities at T, by Newton's method from the densities given."""
    reducing, step = definition.reducing, mp.mpf(10) ** -15
    tau = reducing.T / mp.mpf(T)
    deltas = [mp.mpf(rho) / reducing.rho_molar for rho in (rho_liquid, rho_vapor)]
    for _ in range(20):
        (J1, K1), (J2, K2) = (_pressure_and_gibbs(definition, tau, delta) for delta in deltas)
        slopes = [
            (_pressure_and_gibbs(definition, tau, delta * (1 + step))[0] - J) / (delta * step)
            for delta, J in zip(deltas, (J1, J2), strict=True)
        ]
        v1, v2 = (1 / delta for delta in deltas)
        moves = [
            ((K1 - K2) - (J1 - J2) * v) / ((v2 - v1) * s)
            for v, s in zip((v2, v1), slopes, strict=True)
        ]
        deltas = [delta + move for delta, move in zip(deltas, moves, strict=True)]
        if max(abs(move / delta) for move, delta in zip(moves, deltas, strict=True)) < 1e-14:
            liquid, vapor = (float(delta * reducing.rho_molar) for delta in deltas)
            return pressure(definition, T, vapor), liquid, vapor
    raise ArithmeticError(f"no Maxwell solution near these densities at {T} K")
