"""Mixtures as CoolProp has them: by mole, with each component's own zero, and pairs to be set."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from taudelta.coolprop.structures import PhaseEnvelopeData
from taudelta.errors import TaudeltaError
from taudelta.fluid import Fluid
from taudelta.loading import load, mix

KEYS = {"betaT": "beta_T", "gammaT": "gamma_T", "betaV": "beta_v", "gammaV": "gamma_v", "Fij": "F"}
_RULES = {"linear": {"xi": 0.0, "zeta": 0.0}, "Lorentz-Berthelot": {}}

#: Called when a pair or a reference state changes, to empty the caches that hold fluids.
on_change: list[Callable[[], None]] = []


class Setting(NamedTuple):
    """Pairs that hold in place of the library's."""

    name: str
    pairs: tuple[Any, ...]
    departure_functions: tuple[Any, ...]

    @classmethod
    def of(cls, blend: Fluid) -> "Setting":
        definition: Any = blend.definition
        return cls(definition.name, definition.pairs, definition.departure_functions)


Settings = tuple[Setting, ...]  # Earlier ones outrank later.
_global: list[Setting] = []


def global_settings() -> Settings:
    return tuple(_global)


def settings_of(fluid: Fluid) -> Settings:
    """What keeps a blend's pairs when its composition changes."""
    return (*([Setting.of(fluid)] if fluid.pairs else []), *_global)


def with_setting(settings: Settings, binary: Setting) -> Settings:
    names = {frozenset(pair.fluids) for pair in binary.pairs}
    return binary, *(s for s in settings if {frozenset(pair.fluids) for pair in s.pairs} != names)


@lru_cache(maxsize=64)
def mixed(
    fluids: tuple[Fluid, ...],
    fractions: tuple[float, ...],
    by: Any,
    settings: Settings,
    name: str | None = None,
) -> Fluid:
    return mix(
        list(zip(fluids, fractions, strict=True)),
        by=by,
        pairs=as_pairs(settings, fluids),
        name=name,
    )


def as_pairs(settings: Settings, fluids: Sequence[Fluid]) -> list[Any]:
    from taudelta.formats.mixing.parameters import Parameters

    names = {fluid.name for fluid in fluids}
    return [Parameters(*s) for s in settings if any(names.issuperset(p.fluids) for p in s.pairs)]


def _binary(first: Fluid, second: Fluid, settings: Settings) -> Setting:
    """With its pair in the form that CoolProp's keys name."""
    binary = Setting.of(mixed((first, second), (0.5, 0.5), "mole", settings))
    return binary._replace(pairs=(binary.pairs[0].in_gamma_form(first.reducing, second.reducing),))


def _field(key: str) -> str:
    if (field := KEYS.get("Fij" if key == "F" else key)) is None:
        raise TaudeltaError(f"a pair has no {key!r:.40}; choose from {', '.join(KEYS)}")
    return field


def parameter(first: Fluid, second: Fluid, key: str, settings: Settings) -> float:
    return float(getattr(_binary(first, second, settings).pairs[0], _field(key)))


def with_parameter(
    first: Fluid, second: Fluid, key: str, value: float, settings: Settings
) -> Setting:
    from taudelta.formats.validation import validate

    binary = _binary(first, second, settings)
    changes = {_field(key): float(value), "source": "set by the program", "estimated": False}
    pair = validate(dict(binary.pairs[0]) | changes, binary.name, model=type(binary.pairs[0]))
    return binary._replace(pairs=(pair,))


def with_rule(first: Fluid, second: Fluid, rule: str) -> Setting:
    if rule not in _RULES:
        raise TaudeltaError(f"there is no mixing rule {rule!r:.40}; use {' or '.join(_RULES)}")
    pair = {"fluids": (first.name, second.name), "source": f"the {rule} rule", "estimated": True}
    return Setting.of(mix({first: 0.5, second: 0.5}, by="mole", pairs=pair | _RULES[rule]))


def _set_globally(setting: Setting) -> None:
    _global[:] = with_setting(global_settings(), setting)
    for forget in on_change:
        forget()


def apply_simple_mixing_rule(first: str, second: str, rule: str) -> None:
    """Give two fluids, by CAS number or name, the pair "linear" or "Lorentz-Berthelot"."""
    _set_globally(with_rule(load(first), load(second), rule))


def set_mixture_binary_pair_data(first: str, second: str, key: str, value: float) -> None:
    """Set "betaT", "gammaT", "betaV", "gammaV" or "F" of two fluids, for later calls."""
    _set_globally(with_parameter(load(first), load(second), key, value, global_settings()))


def get_mixture_binary_pair_data(first: str, second: str, key: str) -> str:
    """As text, for the fluids in this order."""
    fluids = load(first), load(second)
    pair = _binary(*fluids, global_settings()).pairs[0]
    texts = {"name1": pair.fluids[0], "name2": pair.fluids[1], "BibTeX": pair.source}
    texts |= {"function": pair.departure or ""}
    return texts[key] if key in texts else repr(getattr(pair, _field(key)))


def envelope_data(fluid: Fluid) -> PhaseEnvelopeData:
    """From the cold dew point to the cold bubble point. As in CoolProp, y and the fields ending in
    _vap are the whole mixture's, and x and _liq those of the phase that forms.
    """
    bubble, dew = fluid.envelope
    stretches = {"vap": (dew, bubble[-2::-1]), "liq": (dew.liquid, bubble.vapor[-2::-1])}

    def column(side: str, name: str) -> Any:
        return np.concatenate([getattr(states, name) for states in stretches[side]]).T

    data = {name: column("vap", name) for name in ("T", "p", "Q")}
    for side in stretches:
        data |= {f"{key}molar_{side}": column(side, f"{key}_molar") for key in ("rho", "h", "s")}
    data |= {"x": column("liq", "mole_fractions"), "y": column("vap", "mole_fractions")}
    with np.errstate(all="ignore"):
        data["K"] = data["y"] / data["x"]
        logged = ("T", "p", "K", "rhomolar_liq", "rhomolar_vap")
        data |= {f"ln{name}": np.log(data[name]) for name in logged}
    return PhaseEnvelopeData(**{name: values.tolist() for name, values in data.items()})


#: The property behind each of CoolProp's excess functions, and its ideal mixing term over
#: R sum(x ln x), as a function of T.
EXCESS: dict[str, tuple[str, Callable[[float], float]]] = {
    "gibbs": ("g", lambda T: T), "helmholtz": ("a", lambda T: T), "s": ("s", lambda T: -1),
    "h": ("h", lambda T: 0), "u": ("u", lambda T: 0), "volume": ("v", lambda T: 0),
}  # fmt: skip


def excess(name: str, per_kilogram: bool, state: Any) -> float:
    """Over the ideal solution of the components, each in its stable state at this T and p."""
    (key, mixing), fluid = EXCESS[name], state.fluid
    total = getattr(state, key) * fluid.molar_mass
    for part, x in zip(fluid.components, fluid.mole_fractions, strict=True):
        if x:
            pure = state if part is fluid else part.state(T=state.T, p=state.p)
            total -= x * getattr(pure, key) * part.molar_mass
            total -= x * np.log(x) * fluid.gas_constant * mixing(state.T)
    return total / fluid.molar_mass if per_kilogram else total
