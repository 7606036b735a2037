"""Reading a unit as engineers write it: kJ/kg-K, kg·m⁻³, °C, MPA, bar(a).

The usual symbols are listed here, so that they can be read in any letter case and without the
half second that pint takes to start. pint gets the rest, one word at a time: it evaluates
arithmetic, so a whole string such as 9**9**9 would hang it.
"""

import math
import re
import unicodedata
import warnings
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any, TypeVar

import numpy as np

from taudelta.errors import DataError

Dimension = tuple[int, ...]  # The powers of kg, m, s, K and mol.
Values = TypeVar("Values")

_POUND, _INCH, _GRAVITY = 0.45359237, 0.0254, 9.80665
_TEMPERATURE = (0, 0, 0, 1, 0)
ENERGY = (1, 2, -2, 0, 0)
_NONE: Dimension = (0, 0, 0, 0, 0)
_CELSIUS, _FAHRENHEIT = "degC °C C oC celsius", "degF °F F oF fahrenheit"
_SIZES: dict[Dimension, dict[str, float]] = {
    _NONE: {"% percent": 0.01},
    (1, 0, 0, 0, 0): {"kg": 1, "g": 1e-3, "lb lbm": _POUND},
    (0, 1, 0, 0, 0): {
        "m": 1, "dm": 0.1, "cm": 0.01, "mm": 1e-3, "km": 1e3, "in": _INCH, "ft": 12 * _INCH,
    },
    (0, 3, 0, 0, 0): {"L": 1e-3, "mL cc": 1e-6},
    (0, 0, 1, 0, 0): {"s": 1, "h": 3600},
    (0, 0, 0, 0, 1): {"mol": 1, "kmol": 1e3, "lbmol": 1e3 * _POUND},
    _TEMPERATURE: {
        "K degK °K kelvin": 1, "mK": 1e-3, _CELSIUS: 1, _FAHRENHEIT: 5 / 9,
        "degR °R R rankine": 5 / 9,
    },
    (1, 1, -2, 0, 0): {"N": 1, "mN": 1e-3, "kgf": _GRAVITY, "lbf": _POUND * _GRAVITY},
    (1, -1, -2, 0, 0): {
        "Pa": 1, "hPa mbar": 100, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9, "bar": 1e5, "atm": 101325,
        "psi": _POUND * _GRAVITY / _INCH**2, "Torr": 101325 / 760, "mmHg": 133.322387415,
        "uPa μPa": 1e-6,
    },
    (1, 2, -3, 0, 0): {"mW": 1e-3, "W": 1, "kW": 1e3},
    ENERGY: {
        "J": 1, "kJ": 1e3, "MJ": 1e6, "Btu Btu_it": 2326 * _POUND, "Btu_th": 4184 / 1.8 * _POUND,
    },
}  # fmt: skip
_SYMBOLS = {
    symbol.lower(): (float(size), dimension)
    for dimension, sizes in _SIZES.items()
    for spellings, size in sizes.items()
    for symbol in spellings.split()
}
_ZEROS = {
    **dict.fromkeys(_CELSIUS.lower().split(), 273.15),
    **dict.fromkeys(_FAHRENHEIT.lower().split(), 459.67 * 5 / 9),
}
# As typed these are 10⁹ away from the usual unit with the same letters.
_MILLI_OR_MEGA = {"mPa": "MPa", "mJ": "MJ", "Mbar": "mbar", "MN": "mN", "MW": "mW", "Mm": "mm"}
# These have two sizes that are close enough for the wrong one to go unnoticed.
_TWO_SIZES = {
    "btu": "Btu is taken as the International Table's (Btu_it); write Btu_th for the "
    "thermochemical one, which is 0.067 % smaller and which NIST's tables use",
    "gal": "gal is taken as the US gallon (US_liquid_gallon); write UK_gallon for the other",
}

_PRESSURE = r"((?:[hkmg]?pa|m?bar|psi|atm))"
_ABSOLUTE = re.compile(_PRESSURE + r"[ _,-]*\(?(?:a|abs\.?|absolute)\)?(?![a-z])", re.IGNORECASE)
_GAUGE = re.compile(_PRESSURE + r"[ _,/-]*\(?(?:g|ga|ü|gauge|gage|rel\.?)\)?|atü", re.IGNORECASE)
_FACTOR = re.compile(
    r"[ *·⋅.(-]*(%|°?[^\W\d]+(?:2O)?)(?:(?:\^|\*\*)?(?:([+-]?\d)|[({]([+-]?\d)[)}]))?(?!\d)[ )]*"
)
_MAX_LENGTH = 60


@dataclass(frozen=True)
class Unit:
    """SI value = scale × value + offset."""

    text: str
    scale: float
    dimension: Dimension
    offset: float = 0.0
    remark: str = ""  # What whoever gives a value in this unit must be told.

    def warn_of_doubt(self) -> None:
        if self.remark:
            warnings.warn(self.remark, stacklevel=3)

    def to_si(self, values: Values) -> Values:
        si: Any = values * self.scale + self.offset  # type: ignore[operator]
        if not self.offset:
            return si
        # 0.01 + 273.15 rounds to just below 273.16, which may be an equation's lowest temperature.
        with np.errstate(over="ignore", invalid="ignore"):
            near = np.round(si, 10)
            si = np.where(abs(near - si) < 2e-13, near, si)
        return si if si.ndim else si.item()

    def from_si(self, values: Values) -> Values:
        si: Any = values
        return (si - self.offset) / self.scale


@dataclass(eq=False)
class Ambient:
    """The pressure, in Pa, from which gauge pressures count; and whether any has."""

    pressure: float
    is_used: bool = False

    def warn_if_unused(self, where: str = "") -> None:
        if not self.is_used:
            warnings.warn(
                f"{where}the ambient pressure is not used, since no pressure is marked as gauge; "
                "bar and psi are absolute, so write barg or psig",
                stacklevel=2,
            )


def parse_unit(text: str, ambient: Ambient | None = None) -> Unit:
    """Read a unit. All that follows the first slash divides, as in J/mol K."""
    if not (gauge := _GAUGE.fullmatch(unicodedata.normalize("NFKC", text.strip()))):
        return _absolute_unit(text)
    if ambient is None:
        raise DataError(
            f"{text!r} is a gauge pressure; give the ambient pressure, as in --ambient 1atm"
        )
    ambient.is_used = True
    return replace(_absolute_unit(gauge[1] or "at"), text=text.strip(), offset=ambient.pressure)


@lru_cache(maxsize=256)
def _absolute_unit(text: str) -> Unit:
    text = text.strip()
    if len(text) > _MAX_LENGTH:
        raise DataError(f"{text[:20]!r}... is too long for a unit")
    plain = unicodedata.normalize("NFKC", text.replace("˚", "°"))
    plain = re.sub(r"(?i)(°|\bdeg(?:rees?)?)[ ._]*(?=[CFKR]\b)", "°", re.sub("[−–]", "-", plain))
    # In these two, "mPa" and "mK" can only mean one thing.
    plain = re.sub(r"^mPa[ *·⋅.-]*s$|^cP$", "g/(m s)", re.sub(r"(?<=W/)\(?mK\)?$", "m K", plain))
    plain = re.sub(r"^([uμ]?Pa)s$", r"\1 s", plain)
    if plain in ("", "-", "1"):
        return Unit(text, 1.0, _NONE)
    factors = _factors(_ABSOLUTE.sub(r"\1", plain), text)
    scale, dimension = 1.0, _NONE
    for word, power in factors:
        size, base = _symbol(word)
        scale *= math.prod([size if power > 0 else 1 / size] * abs(power))
        dimension = tuple(total + power * part for total, part in zip(dimension, base, strict=True))
    if not 0 < scale < math.inf:
        raise DataError(f"the unit {text!r} is out of range")
    # Inside a compound unit, °C and °F are temperature differences.
    alone = len(factors) == 1 and factors[0][1] == 1
    offset = _ZEROS.get(factors[0][0].lower(), 0.0) if alone else 0.0
    remark = "; ".join(filter(None, (_TWO_SIZES.get(word.lower()) for word, _ in factors)))
    return Unit(text, scale, dimension, offset, remark)


def is_gauge(text: str) -> bool:
    """Whether a unit is that of a pressure above the ambient one, such as barg or psig."""
    return bool(_GAUGE.fullmatch(text))


def is_absolute(text: str) -> bool:
    """Whether a unit says in so many letters that it is no gauge pressure, as psia does."""
    return bool(_ABSOLUTE.fullmatch(text))


def _factors(plain: str, text: str) -> list[tuple[str, int]]:
    """Split a unit into words and their powers."""
    unreadable = DataError(f"cannot read the unit {text!r}; write it like kg/m3 or kJ/(kg K)")
    if re.search(r"/ *\([^)]*/", plain):
        raise unreadable
    factors = []
    for index, part in enumerate(plain.split("/")):
        position = len(part) if index == 0 and part.strip() == "1" else 0
        if not part:
            raise unreadable
        while position < len(part):
            if not (match := _FACTOR.match(part, position)):
                raise unreadable
            sign = -1 if index else 1
            *first, last = _unglue(match[1])
            factors += [(word, sign) for word in first]
            factors.append((last, sign * int(match[2] or match[3] or 1)))
            position = match.end()
    return factors


def _unglue(word: str) -> list[str]:
    """Split the kgK of kJ/kgK."""
    glued = re.fullmatch(r"(?i)(k?g|lbm?|(?:k|lb)?mol)([KRF])", word)
    return list(glued.groups()) if glued and word.lower() not in _SYMBOLS else [word]


def _symbol(word: str) -> tuple[float, Dimension]:
    if word in _MILLI_OR_MEGA:
        raise DataError(
            f"{word!r} could be milli or mega; write {_MILLI_OR_MEGA[word]} if you mean that, "
            f"or else convert to {word[1:]}"
        )
    if word.lower() in ("cal", "kcal"):
        raise DataError(
            f"there are two calories; write {word.lower()}_th (4.184 J) or "
            f"{word.lower()}_it (4.1868 J)"
        )
    return _SYMBOLS.get(word.lower()) or _ask_pint(word)


def _ask_pint(word: str) -> tuple[float, Dimension]:
    import pint

    unknown = DataError(f"unknown unit {word!r}")
    try:
        unit = _registry().Unit(word)
        zero, one = (_registry().Quantity(value, unit).to_base_units() for value in (0.0, 1.0))
    except (pint.PintError, ValueError, TypeError, AssertionError) as error:
        raise unknown from error
    powers = dict(one.dimensionality)
    names = ("[mass]", "[length]", "[time]", "[temperature]", "[substance]")
    dimension = tuple(powers.pop(name, 0) for name in names)
    if zero.magnitude or powers or dimension == _NONE:
        raise unknown
    return float(one.magnitude), dimension


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
