"""The units of a chart."""

from typing import Any, NamedTuple

from taudelta.errors import DataError
from taudelta.fluid import Fluid
from taudelta.units import Unit, parse_unit
from taudelta.units.preferences import Preferences, split_list
from taudelta.units.symbols import is_gauge

_USUAL = ("bar", "kJ/kg", "kJ/(kg K)", "kg/m³")
_CRYOGENIC = 200.0  # K. With a colder critical point, a fluid is charted in kelvin.
_SPELLINGS = {"degC": "°C", "degF": "°F", "degR": "°R", "3": "³"}


class Scale(NamedTuple):
    """Between SI per kilogram and the numbers on a chart."""

    unit: Unit
    per_mole: float = 1.0  # What turns a value per kilogram into one per mole, if that is shown.

    def shown(self, si: Any) -> Any:
        return self.unit.from_si(si * self.per_mole)

    def si(self, shown: Any) -> Any:
        return self.unit.to_si(shown) / self.per_mole

    @property
    def text(self) -> str:
        text = {"C": "degC", "F": "degF"}.get(self.unit.text, self.unit.text)
        for plain, printed in _SPELLINGS.items():
            text = text.replace(plain, printed)
        return text


class Scales(NamedTuple):
    T: Scale
    p: Scale
    h: Scale
    s: Scale
    rho: Scale


def scales_of(fluid: Fluid, asked: str | None, T_typical: float) -> Scales:
    preferred, M = _preferences(asked, T_typical), fluid.molar_mass
    chosen = [preferred.choose(name) for name in Scales._fields]
    factors = {"h_molar": M, "s_molar": M, "rho_molar": 1 / M}
    return Scales(*(Scale(unit, factors.get(name, 1.0)) for name, unit in chosen))


def warn_of_unused(asked: str | None, names: tuple[str, ...]) -> None:
    """For a plot that shows these properties."""
    preferred = _preferences(asked, 0.0)
    preferred.warn_of_unused((preferred.choose(name)[1] for name in names), "axis or line")


def _preferences(asked: str | None, T_typical: float) -> Preferences:
    if gauge := next(filter(is_gauge, split_list(asked or "")), None):
        raise DataError(f"a chart shows absolute pressures, and {gauge} is a gauge pressure")
    usual = map(parse_unit, (*_USUAL, "K" if T_typical < _CRYOGENIC else "°C"))
    return Preferences(usual, asked)
