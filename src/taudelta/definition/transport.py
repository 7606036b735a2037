"""Models of viscosity, in Pa s, and of thermal conductivity, in W/(m K)."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, WithJsonSchema

from taudelta.definition.base import MAX_TERMS, Kelvin, Number, Part, Positive, about
from taudelta.definition.formula import STATE_VARIABLES, Step, parse

PROPERTIES = ("viscosity", "conductivity")
BOLTZMANN = 1.380649e-23  # J/K
AVOGADRO = 6.02214076e23  # 1/mol

_OF_CONDUCTIVITY = ("dilute", "viscosity", "dilute_viscosity")
_VARIABLES = (*STATE_VARIABLES, *_OF_CONDUCTIVITY)


def steps_of(lines: tuple[str, ...]) -> tuple[Step, ...]:
    return parse("\n".join(lines), _VARIABLES)


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str | dict | Part) else value


def _formula(*further: str) -> AfterValidator:
    def check(lines: tuple[str, ...]) -> tuple[str, ...]:
        parse("\n".join(lines), (*STATE_VARIABLES, *further))
        return lines

    return AfterValidator(check)


_TEXT = {"type": "string"}
_Lines = Annotated[
    tuple[str, ...],
    BeforeValidator(_as_list),
    WithJsonSchema({"anyOf": [_TEXT, {"items": _TEXT, "type": "array"}]}),
]
_Numbers = Annotated[tuple[Number, ...], Field(min_length=1, max_length=MAX_TERMS)]


class Range(Part):
    """Where a model holds, if that is less than the equation's range. Outside it, it warns."""

    T_min: Kelvin | None = None
    T_max: Kelvin | None = None
    p_max: Annotated[Positive | None, about("In Pa.")] = None
    rho_molar_max: Annotated[Positive | None, about("In mol/m³.")] = None


class Enhancement(Part):
    """The simplified critical enhancement of the conductivity (Olchowy and Sengers, 1989).

    rho cp R0 k T (Omega - Omega_0) / (6 pi eta xi), with xi = xi0 (chi / Gamma)^(nu / gamma) and
    chi = p_c rho / rho_c^2 (drho/dp at T - T_ref / T drho/dp at T_ref).
    """

    xi0: Annotated[Positive, about("In m.")]
    Gamma: Positive
    qD_inverse: Annotated[Positive, about("In m.")]
    T_ref: Annotated[Positive, about("In K; usually 1.5 times the critical temperature.")]
    R0: Positive = 1.02
    nu: Positive = 0.63
    gamma: Positive = 1.239
    p_critical: Annotated[Positive | None, about("In Pa; by default the equation's.")] = None
    rho_molar_critical: Annotated[Positive | None, about("By default the equation's.")] = None
    boltzmann: Annotated[Positive, about("In J/K, as the source has it.")] = BOLTZMANN


class Model(Part):
    type: str
    source: Annotated[str | None, about("Authors, title, journal and year.")] = None
    labels: Annotated[tuple[str, ...], about("What a reference to this model calls it.")] = ()
    caution: Annotated[str | None, about("A warning for each use.")] = None
    limits: Range | None = None


class ViscosityFormula(Model):
    """dilute + initial_density + residual, each in Pa s."""

    type: Literal["formula"] = "formula"
    dilute: Annotated[_Lines, _formula(), about("The gas at zero density.")]
    initial_density: Annotated[_Lines, _formula("dilute")] | None = None
    residual: Annotated[_Lines, _formula("dilute")] | None = None


_Conducting = Annotated[_Lines, _formula(*_OF_CONDUCTIVITY)]


class ConductivityFormula(Model):
    """dilute + residual + critical + enhancement, each in W/(m K)."""

    type: Literal["formula"] = "formula"
    dilute: Annotated[_Lines, _formula("dilute_viscosity"), about("The gas at zero density.")]
    residual: _Conducting | None = None
    critical: Annotated[_Conducting | None, about("In place of the usual enhancement.")] = None
    enhancement: Enhancement | None = None


class Monomial(Part):
    """n x^t y^d"""

    n: Number
    t: Number = 0.0
    d: Number = 0.0


_Monomials = Annotated[tuple[Monomial, ...], Field(min_length=1, max_length=MAX_TERMS)]


class CorrespondingViscosity(Model):
    """Extended corresponding states (Huber, Laesecke and Perkins, 2003).

    A Lennard-Jones gas times F_c, plus the reference's residual part at the state (T0, rho0) with
    the same alpha^r and Z: eta_ref(T0, shape rho0) sqrt(T M / (T0 M0)) (rho / rho0)^(2/3).
    """

    type: Literal["corresponding_states"] = "corresponding_states"
    reference: Annotated[str, Field(min_length=1), about("A fluid of the library.")]
    reference_model: Annotated[str, about("One of the `labels` of a formula of that fluid.")]
    sigma: Annotated[Positive, about("In m.")]
    epsilon_over_k: Kelvin
    F_c: Positive = 1.0
    T_reducing: Kelvin = 1.0
    rho_molar_reducing: Positive
    shape: Annotated[_Monomials, about("In x = T/T_reducing and y = rho/rho_reducing.")]


class CorrespondingConductivity(CorrespondingViscosity):
    """As for the viscosity, with M and M0 exchanged.

    The dilute gas is eta0 / M (1000 f_int (cp0 - 5/2 R) + 15/4 R).
    """

    f_int: Annotated[_Monomials, about("In x = T/K.")]
    enhancement: Enhancement | None = None


class ScaledViscosity(Model):
    """Residual entropy scaling (Martinek et al., 2025), which also serves in blends.

    dilute + n^(2/3) sqrt(m k T) / s^(2/3) (exp(sum n_i (s / xi)^[1.8, 2.4, 2.8]) - 1), with
    s = -s_residual / R, the number density n, and the mass m of a molecule.
    """

    type: Literal["entropy_scaling"] = "entropy_scaling"
    dilute: Annotated[_Numbers, about("A polynomial in T, from the constant up.")]
    n: tuple[Number, Number, Number]
    xi: Positive = 1.0


class ScaledConductivity(Model):
    """Residual entropy scaling (Li, Duan and Yang, 2024), which also serves in blends.

    dilute + n^(2/3) k sqrt(k T / m) / s^(2/3) sum n_i (s / xi)^[1, 1.5, 2, 2.5] + enhancement.
    """

    type: Literal["entropy_scaling"] = "entropy_scaling"
    dilute: Annotated[_Numbers, about("A polynomial in T, from the constant up.")]
    n: tuple[Number, Number, Number, Number]
    xi: Positive = 1.0
    enhancement: Enhancement


def _models(union: Any) -> Any:
    one = Annotated[union, Field(discriminator="type")]
    several = Annotated[tuple[one, ...], Field(max_length=16)]
    return Annotated[
        Annotated[one, Tag("one")] | Annotated[several, Tag("several")],
        Discriminator(lambda value: "several" if isinstance(value, list | tuple) else "one"),
        AfterValidator(lambda value: tuple(_as_list(value))),
    ]


Viscosities = _models(ViscosityFormula | CorrespondingViscosity | ScaledViscosity)
Conductivities = _models(ConductivityFormula | CorrespondingConductivity | ScaledConductivity)
