"""Putting together the transport properties of a pure fluid or a mixture."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from taudelta.definition.transport import PROPERTIES, Range
from taudelta.errors import StateError, TaudeltaError
from taudelta.formats.transport import models_of
from taudelta.kernel.layout import RESIDUAL_SECOND
from taudelta.numerics.query import Query
from taudelta.transport import estimates
from taudelta.transport.conditions import Conditions, Weighted
from taudelta.transport.mixing import mixed
from taudelta.transport.models import Critical, Tracer
from taudelta.transport.program import Program
from taudelta.transport.reading import Traced, Transport
from taudelta.transport.symbols import Value, inputs, where

_WAY_OUT = "accept an estimate with estimate=True (--estimate)"
_UNLIKE_SIZES = 4.0  # A ratio of critical volumes. Butane with methane, at 2.6, is met.
_TRACE = 0.01
_VACUUM = 1e-30  # mol/m³. At zero density itself, some models are 0/0.


class Substance:
    """What the models need of a `PureNumerics`."""

    def __init__(self, numerics: Any) -> None:
        self._numerics, self.definition = numerics, numerics.definition
        self.molar_mass, self.bare_equation = numerics.molar_mass, numerics.bare_equation
        self._models: dict[str, Sequence[Any]] = {}

    @property
    def critical(self) -> Critical:
        T, p, rho, *_ = self._numerics.critical_point().rows
        return Critical(T, p, rho / self.molar_mass)

    def other(self, name: str) -> "Substance":
        return Substance(self._numerics.of_library(name))

    def transport_models(self, name: str) -> Sequence[Any]:
        if name not in self._models:
            try:
                found, lack = (
                    models_of(self.definition, name),
                    f'{self.definition.id} has no "{name}"',
                )
            except TaudeltaError as error:
                found, lack = (), str(error)
            if not found and not self._numerics.estimate:
                raise StateError(
                    f"{lack}; add a model to its file, or {_WAY_OUT}: {estimates.METHOD}, "
                    f"{estimates.ERRORS[name]}"
                )
            self._models[name] = found or (self._estimated(name),)
        return self._models[name]

    def _entropy(self, T: Any, rho: Any) -> Any:
        equation = self.bare_equation
        A = equation.evaluate(RESIDUAL_SECOND, equation.T_reducing / T, rho / equation.rho_reducing)
        return A[0] - A[2]

    def _estimated(self, name: str) -> Any:
        critical = self.critical
        p = self._numerics.extrapolating.solve(Query({"T": 0.7 * critical.T, "Q": 0.5})).row("p")
        if not p > 0:
            raise StateError("an estimate needs a vapor pressure at 0.7 Tc, and there is none")
        s = float(self._entropy(critical.T, critical.rho_molar * self.molar_mass))
        return estimates.from_equation(name, critical, -1 - float(np.log10(p / critical.p)), s)

    def scaling(self, name: str) -> Any:
        """The model that serves in blends."""
        label = self.definition.name
        models = self.transport_models(name)
        if found := next((model for model in models if model.type == "entropy_scaling"), None):
            return found
        if not self._numerics.estimate:
            raise StateError(
                f'its component {label} has no {name} of the type "entropy_scaling", which blends '
                f"need; add one to its file, or {_WAY_OUT}: one is then fitted to its own model"
            )
        critical, M = self.critical, self.molar_mass
        T = np.linspace(max(0.5 * critical.T, self.definition.limits.T_min), 2 * critical.T, 80)
        states = self._numerics.solve(Query({"T": T, "p": 2 * critical.p}))
        tracer, rho = Tracer(self, *inputs(range(2))), states.row("rho")
        parts = tracer.dilute(name), tracer.residual(name, models[0])
        dilute, excess = Program(2, parts).many(T, rho / M)
        samples = estimates.Samples(T, rho / M, self._entropy(T, rho), dilute, excess)
        origin = "its own model" + (f", and {models[0].caution}" if models[0].caution else "")
        return estimates.scaled_like(name, critical, M, samples, origin)


def _above_vacuum(rho_molar: Value) -> Value:
    return where(rho_molar < _VACUUM, _VACUUM, rho_molar)


def pure_transport(numerics: Any) -> Transport:
    substance, (T, rho) = Substance(numerics), inputs(range(2))
    tracer = Tracer(substance, T, _above_vacuum(rho))

    def trace(name: str) -> Traced:
        model = substance.transport_models(name)[0]
        value, caution = tracer.total(name), model.caution
        if not caution and getattr(model, "enhancement", None):
            doubt = substance.transport_models("viscosity")[0].caution
            caution = doubt and f"near the critical point it rests on the viscosity, and {doubt}"
        return Traced(value, model.limits, caution)

    return Transport(numerics.origin, (T, rho), trace)


def mixture_transport(whole: Any, varying: bool) -> Transport:
    """A `varying` composition also takes the reducing T and density, and the model's weights."""
    model, count = whole.model, whole.model.count
    parts = [
        Substance(each) for each, used in zip(whole.components, whole.present, strict=True) if used
    ]
    T, rho, *further = inputs(range(4 + len(model.functions) if varying else 2))
    at = Conditions.of(whole.bare_equation, whole.molar_mass, T, _above_vacuum(rho))
    x: list[Value] = whole.x.tolist()
    if varying:
        T_reducing, rho_reducing, *weights = further
        x, residual = weights[:count], list(map(Weighted, weights, model.functions))
        ratios = zip(residual, model.gas_ratios.tolist(), strict=False)
        at = at._replace(
            M=sum(share * part.molar_mass for share, part in zip(x, parts, strict=True)),
            T_reducing=T_reducing,
            rho_molar_reducing=rho_reducing,
            residual=residual,
            ideal=[Weighted(share * ratio, equation) for (share, equation), ratio in ratios],
        )

    def trace(name: str) -> Traced:
        models = [part.scaling(name) for part in parts]
        viscosity = None if name == PROPERTIES[0] else trace(PROPERTIES[0]).value
        value = mixed(name, at, x, parts, models, viscosity)
        ranges = [each.limits for each in models if each.limits]
        limits = Range(
            T_min=max((each.T_min for each in ranges if each.T_min), default=None),
            T_max=min((each.T_max for each in ranges if each.T_max), default=None),
        )
        return Traced(value, limits, _doubts(name, parts, models, whole.x))

    return Transport(whole.name, (T, rho, *further), trace)


def _doubts(name: str, parts: Sequence[Substance], models: Sequence[Any], x: Any) -> str | None:
    named = zip((part.definition.name for part in parts), models, strict=True)
    doubts = [f"for {label}, {model.caution}" for label, model in named if model.caution]
    main = [part for part, share in zip(parts, x, strict=True) if share >= _TRACE]
    main.sort(key=lambda part: part.critical.rho_molar)
    if (
        name == "viscosity"
        and main[-1].critical.rho_molar > _UNLIKE_SIZES * main[0].critical.rho_molar
    ):
        doubts.append(
            f"{main[0].definition.name} and {main[-1].definition.name} differ much in size, and "
            "for such liquids the mixing rule can be 75 % off"
        )
    return "; ".join(doubts) or None
