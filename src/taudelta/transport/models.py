"""The viscosity and conductivity of one substance, by each kind of model."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple, Protocol

from taudelta.definition import FluidDefinition
from taudelta.definition.transport import AVOGADRO, BOLTZMANN, Enhancement, Monomial
from taudelta.errors import FluidFileError
from taudelta.kernel.equation import Equation
from taudelta.transport.conditions import Conditions
from taudelta.transport.symbols import Value, apply, exp, poly, sqrt, trace, where

SCALING_POWERS = {"viscosity": (1.8, 2.4, 2.8), "conductivity": (1.0, 1.5, 2.0, 2.5)}
# The conformal state is singular in a thin gas. Between these fractions of the critical density,
# plain scaling by the critical point gives way to it.
_THIN, _DENSE = 0.1, 0.3


class Critical(NamedTuple):
    T: Value
    p: Value
    rho_molar: Value


class Substance(Protocol):
    definition: FluidDefinition
    molar_mass: float

    @property
    def bare_equation(self) -> Equation: ...

    @property
    def critical(self) -> Critical: ...

    def transport_models(self, name: str) -> Sequence[Any]:
        """At least one; or an error that says why there is none."""

    def other(self, name: str) -> "Substance":
        """A fluid of the library."""


class Tracer:
    """A substance at a symbolic T and density. `name` is "viscosity" or "conductivity"."""

    def __init__(self, substance: Substance, T: Value, rho_molar: Value) -> None:
        self.substance = substance
        self.at = Conditions.of(substance.bare_equation, substance.molar_mass, T, rho_molar)

    def total(self, name: str) -> Value:
        """NaN where it would not be positive."""
        model = self.substance.transport_models(name)[0]
        value = self.dilute(name, model) + self.residual(name, model)
        if getattr(model, "critical", None):
            value += self._formula(name, model, model.critical)
        if given := getattr(model, "enhancement", None):
            value += enhancement(self.at, given, self.substance.critical, self.total("viscosity"))
        return positive(value)

    def dilute(self, name: str, model: Any = None) -> Value:
        model, at = model or self.substance.transport_models(name)[0], self.at
        if model.type == "formula":
            return self._formula(name, model, model.dilute)
        if model.type == "entropy_scaling":
            return poly(at.T, model.dilute)
        gas = model.F_c * _lennard_jones(at, model.sigma, model.epsilon_over_k)
        if name == "viscosity":
            return gas
        inner = 1000 * _series(model.f_int, at.T, 1.0) * (at.cp0_molar - 2.5 * at.R)
        return gas / at.M * (inner + 3.75 * at.R)

    def residual(self, name: str, model: Any) -> Value:
        if model.type == "formula":
            parts = getattr(model, "initial_density", None), model.residual
            return sum(self._formula(name, model, lines) for lines in parts if lines)
        if model.type == "entropy_scaling":
            return scaled_residual(name, self.at, self.at.M, scaling_coefficients(name, model))
        return self._corresponding(name, model)

    def _formula(self, name: str, model: Any, lines: tuple[str, ...]) -> Value:
        parts: dict[str, Callable[[], Value]] = {
            "dilute": partial(self.dilute, name, model),
            "viscosity": partial(self.total, "viscosity"),
            "dilute_viscosity": partial(self.dilute, "viscosity"),
        }
        return trace(lines, self.at.variables() | parts)

    def _corresponding(self, name: str, model: Any) -> Value:
        at, reference = self.at, self.substance.other(model.reference)
        offers = reference.transport_models(name)
        wanted = (each for each in offers if model.reference_model in each.labels)
        if (chosen := next(wanted, None)) is None or chosen.type != "formula":
            labels = [label for each in offers if each.type == "formula" for label in each.labels]
            raise FluidFileError(
                f"its reference fluid {model.reference} has no {name} formula "
                f"{model.reference_model!r}; it has {', '.join(labels) or 'none with a label'}"
            )
        T, rho = self._conformal_state(reference)
        shape = _series(
            model.shape, at.T / model.T_reducing, at.rho_molar / model.rho_molar_reducing
        )
        there = Tracer(reference, T, rho * apply("max", shape, 0.0)).residual(name, chosen)
        masses = (at.M / reference.molar_mass) ** (1 if name == "viscosity" else -1)
        return there * sqrt(at.T / T * masses) * (at.rho_molar / rho) ** (2 / 3)

    def _conformal_state(self, reference: Substance) -> tuple[Value, Value]:
        at, own, theirs = self.at, self.substance.critical, reference.critical
        equation = reference.bare_equation
        rho_reducing = equation.rho_reducing / reference.molar_mass
        density = at.rho_molar / own.rho_molar
        tau = equation.T_reducing * own.T / theirs.T / at.T
        delta = density * theirs.rho_molar / rho_reducing
        residual = at.evaluated("residual", self.substance.bare_equation)
        solved = apply("conformal", equation, residual, tau, where(density > _THIN, delta, 0.0))
        u = apply("min", (density - _THIN) / (_DENSE - _THIN), 1.0)
        tau, delta = (
            where(
                u > 0.0,
                start * (apply("output", solved, k) / start) ** (u * u * (3 - 2 * u)),
                start,
            )
            for k, start in enumerate((tau, delta))
        )
        return equation.T_reducing / tau, delta * rho_reducing


def positive(value: Value) -> Value:
    return where(apply("<", 0.0, value) * apply("<", value, math.inf), value, math.nan)


def _series(terms: Sequence[Monomial], x: Value, y: Value) -> Value:
    return sum(term.n * x**term.t * y**term.d for term in terms)


def _lennard_jones(at: Conditions, sigma: float, epsilon_over_k: float) -> Value:
    """Chapman and Enskog's viscosity, with the collision integral of Neufeld et al. (1972)."""
    x = at.T / epsilon_over_k
    integral = 1.16145 * x**-0.14874 + 0.52487 * exp(-0.7732 * x) + 2.16178 * exp(-2.43787 * x)
    return 26.692e-27 * sqrt(1000 * at.M * at.T) / (sigma * sigma * integral)


def scaling_coefficients(name: str, model: Any) -> list[float]:
    """Those that hold for xi = 1."""
    powers = (apply("pow", model.xi, -power) for power in SCALING_POWERS[name])
    return [n * power for n, power in zip(model.n, powers, strict=True)]


def scaling_unit(name: str, T: Value, rho_molar: Value, M: Value, s: Value) -> Value:
    mass, energy = M / AVOGADRO, BOLTZMANN * T
    thermal = (mass * energy) ** 0.5 if name == "viscosity" else BOLTZMANN * (energy / mass) ** 0.5
    return (rho_molar * AVOGADRO / s) ** (2 / 3) * thermal


def scaled_residual(name: str, at: Conditions, M: Value, coefficients: Sequence[Value]) -> Value:
    s = apply("max", -at.s_residual_molar / at.R, 1e-15)  # In a vacuum, rounding decides its sign.
    total = sum(n * s**power for n, power in zip(coefficients, SCALING_POWERS[name], strict=True))
    total = apply("expm1", total) if name == "viscosity" else total
    return total * scaling_unit(name, at.T, at.rho_molar, M, s)


def enhancement(at: Conditions, given: Enhancement, critical: Critical, viscosity: Value) -> Value:
    """See `Enhancement`."""
    p_c, rho_c = given.p_critical or critical.p, given.rho_molar_critical or critical.rho_molar
    background = given.T_ref / at.T / at.dp_drho_molar_at(given.T_ref)
    chi = p_c * at.rho_molar / (rho_c * rho_c) * (1 / at.dp_drho_molar - background)
    xi = given.xi0 * (chi / given.Gamma) ** (given.nu / given.gamma)
    y, ratio = xi / given.qD_inverse, at.cv_molar / at.cp_molar
    damping = apply("expm1", -1 / (1 / y + (y * rho_c / at.rho_molar) ** 2 / 3))
    crossover = (1 - ratio) * apply("atan", y) + ratio * y + damping
    diffusion = given.R0 * given.boltzmann * at.T / (3 * math.pi**2 * viscosity * xi)
    return where(chi < 2.2e-15, 0.0, at.rho_molar * at.cp_molar * diffusion * crossover)
