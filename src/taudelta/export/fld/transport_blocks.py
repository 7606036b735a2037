"""Native models as the blocks VS1, VS7, TC1, TK3 and TRN of an FLD file."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from taudelta import library
from taudelta.export.fld.captions import captioned
from taudelta.export.fld.render import counts_line, labelled, table
from taudelta.export.transport import Inexpressible
from taudelta.export.transport.algebra import Expander, Powers, Rational, Sum
from taudelta.export.transport.parts import traced_part
from taudelta.fluid import Fluid
from taudelta.formats.fld.carried import Block, contents
from taudelta.formats.fld.fortran import show

_MICRO = Rational({Powers(): 1e6})
_NO_CRITICAL_TERM = labelled("NUL", "Pointer to the critical enhancement")


def _line(comment: str, *values: float) -> str:
    return labelled(" ".join(map(show, values)), comment)


def _rows(terms: Sum, width: int, *variables: str) -> list[str]:
    """Of the coefficient and these powers, with zeros up to the width."""
    if any(key != Powers(**{name: getattr(key, name) for name in variables}) for key in terms):
        raise Inexpressible
    rows = [
        [c, *(getattr(key, name) for name in variables), *[0] * width][:width]
        for key, c in terms.items()
    ]
    legend = ", ".join({"x": "T", "y": "rho", "log": "ln(T*)"}[name] for name in variables)
    return table(rows, f"Coefficient, power of {legend}") if rows else []


def translate(
    fluid: Fluid, models: Mapping[str, Any], version: int
) -> tuple[list[Block], list[str]]:
    """The blocks, and the properties that they hold."""
    writer, blocks, held = _Writer(fluid, version), [], []
    shared = {name: model for name, model in models.items() if model.type == "corresponding_states"}
    for name, model in models.items():
        with suppress(Inexpressible):
            if name not in shared:
                blocks += (
                    writer.viscosity(model) if name == "viscosity" else writer.conductivity(model)
                )
                held.append(name)
    with suppress(Inexpressible):
        # The block serves both properties, so it must not stand in for one that is left out.
        if shared and len(shared) + len(held) == 2:
            blocks += writer.corresponding_states(shared)
            held += shared
    return blocks, held


class _Writer:
    def __init__(self, fluid: Fluid, version: int) -> None:
        self.fluid, self.version = fluid, version
        self.T, self.rho = fluid.reducing.T, fluid.reducing.rho_molar
        self.epsilon_over_k = round(self.T / 1.2593, 2)
        self.sigma = round(8.09 * self.rho ** (-1 / 3), 4)  # nm
        self.expander = Expander(self.T, self.rho, self.epsilon_over_k)

    def _block(self, tag: str, code: str, model: Any, data: list[str]) -> Block:
        own, bounds = dict(model.limits or ()), self.fluid.limits
        densest = own.get("rho_molar_max") or bounds.rho_molar_max or 5 * self.rho
        limits = [
            _line("Lower temperature limit [K]", own.get("T_min") or bounds.T_min),
            _line("Upper temperature limit [K]", own.get("T_max") or bounds.T_max),
            _line("Upper pressure limit [kPa]", (own.get("p_max") or bounds.p_max) / 1e3),
            _line("Maximum density [mol/L]", densest / 1e3),
        ]
        title = f"{contents(tag).capitalize()}."
        return captioned(
            None, Block(tag=tag, code=code, title=title, data=(*limits, *data)), model.source
        )

    def _expanded(self, name: str, model: Any, part: str, per_dilute: bool = False) -> Rational:
        parts = traced_part(self.fluid.definition, name, model, part)
        if not per_dilute:
            return self.expander.expand(parts[part])
        # That leaves the second virial coefficient, in L/mol.
        divisor = Rational({Powers(y=-1, dilute=-1): 1e3 / self.rho})
        return self.expander.expand(parts[part], parts["dilute"]) * divisor

    def viscosity(self, model: Any) -> list[Block]:
        dilute = self._expanded("viscosity", model, "dilute") * _MICRO
        residual = self._expanded("viscosity", model, "residual") * _MICRO
        try:
            virial = self._expanded("viscosity", model, "initial_density", per_dilute=True)
            _rows(virial.numerator, 2, "x")
        except Inexpressible:
            virial = Rational({})
            residual += self._expanded("viscosity", model, "initial_density") * _MICRO
        if dilute.top or virial.top:
            return [self._formulas(model, {"$DG": dilute, "$VV": virial, "$RF": residual})]
        kinetic = {key: c for key, c in dilute.plain.items() if key.exponential}
        key, c = next(iter(kinetic.items()), (Powers(x=0.5), 0.0))
        if len(kinetic) > 1 or key != Powers(x=key.x, exponential=key.exponential):
            raise Inexpressible
        others = {key: c for key, c in dilute.plain.items() if key not in kinetic}
        sums = residual if residual.top else Rational(residual.plain, {}, {})
        data = [
            counts_line([1 + len(others)], 1, "Number of terms of the dilute gas"),
            labelled("CI1" if kinetic else "NUL", "Pointer to the collision integral"),
            _line("Lennard-Jones sigma [nm]", self.sigma),
            _line("Lennard-Jones epsilon/k [K]", self.epsilon_over_k),
            _line("Reducing T, eta", self.T, 1),
            _line("Chapman-Enskog term", c * self.sigma**2, key.x),
            *_rows(others, 2, "x"),
            counts_line(
                [len(virial.plain)], 1, "Number of terms of the initial density dependence"
            ),
            *([_line("Reducing T, B", self.T, 1)] if virial.plain else []),
            *_rows(virial.plain, 2, "x"),
            counts_line(
                [0, *map(len, sums)], 6, "Close-packed, polynomial, numerator, denominator"
            ),
            _line("Reducing T, rho, eta", self.T, self.rho / 1e3, 1),
            *(row for terms in sums for row in _rows(terms, 5, "x", "y")),
            _NO_CRITICAL_TERM,
        ]
        blocks = [self._block("ETA", "VS1", model, data)]
        if kinetic:
            integral = {log: -key.exponential * a for log, a in self.expander.exponent.items()}
            data = [counts_line([len(integral)], 1, "Number of terms"), *_rows(integral, 2, "log")]
            blocks.append(self._block("AUX", "CI1", model, data))
        return blocks

    def _formulas(self, model: Any, sections: dict[str, Rational]) -> Block:
        if self.version < 10:
            raise Inexpressible
        programs, rows = [labelled("NUL", "Omega model")], ["$CF"]
        for section, value in sections.items():
            if (
                sums := [value.numerator, value.bottom]
                if value.top
                else [value.plain] * bool(value.plain)
            ):
                words = [f"SUM:{len(terms)}" for terms in sums] + ["/"] * bool(value.top)
                programs.append(f"{section} RED {' '.join(words)}")
                rows.append(_line("Reducing eta, T, rho", 1, self.T, self.rho / 1e3, 0, 0))
                rows += [row for terms in sums for row in _rows(terms, 5, "x", "y")]
        return self._block("ETA", "VS7", model, [*programs, *rows, _NO_CRITICAL_TERM])

    def conductivity(self, model: Any) -> list[Block]:
        dilute, residual = (
            self._expanded("conductivity", model, p) for p in ("dilute", "residual")
        )
        if residual.top or getattr(model, "critical", None):
            raise Inexpressible
        sums = [dilute.numerator, dilute.bottom if dilute.top else {}]
        pointer, enhancement = self._enhancement(model)
        data = [
            counts_line([*map(len, sums)], 2, "Terms of the dilute gas: numerator, denominator"),
            _line("Reducing T, tcx", self.T, 1),
            *(row for terms in sums for row in _rows(terms, 2, "x")),
            counts_line(
                [len(residual.plain)], 2, "Terms of the background: numerator, denominator"
            ),
            _line("Reducing T, rho, tcx", self.T, self.rho / 1e3, 1),
            *_rows(residual.plain, 4, "x", "y"),
            pointer,
        ]
        return [self._block("TCX", "TC1", model, data), *enhancement]

    def _enhancement(self, model: Any) -> tuple[str, list[Block]]:
        """REFPROP reduces by the equation's critical point."""
        if not (given := getattr(model, "enhancement", None)):
            return _NO_CRITICAL_TERM, []
        critical = self.fluid.critical
        Gamma = given.Gamma * critical.p / (given.p_critical or critical.p)
        Gamma *= ((given.rho_molar_critical or critical.rho_molar) / critical.rho_molar) ** 2
        values = {
            "Nu": given.nu, "Gamma": given.gamma, "R0": given.R0, "Z (not used)": 0.063,
            "C (not used)": 1, "Xi0 [m]": given.xi0, "Gam0": Gamma,
            "Qd_inverse [m]": given.qD_inverse, "Tref [K]": given.T_ref,
        }  # fmt: skip
        data = [counts_line([9], 4, "Number of terms"), _line("Reducing T, rho, tcx", 1, 1, 1)]
        data += [_line(label, value) for label, value in values.items()]
        return _NO_CRITICAL_TERM.replace("NUL", "TK3"), [self._block("AUX", "TK3", model, data)]

    def corresponding_states(self, models: Mapping[str, Any]) -> list[Block]:
        first, conductivity = next(iter(models.values())), models.get("conductivity")
        info: Any = library.find(first.reference).carried.get("coolprop", {})
        if not (reference := info.get("INFO", {}).get("REFPROP_NAME")):
            raise Inexpressible
        data = [f"FEQ {reference}.FLD", labelled("VS1", "Reference's viscosity")]
        data.append(labelled("TC1", "Reference's thermal conductivity"))
        if self.version >= 10:
            data.append(labelled("NUL" if first.F_c == 1 else "BIG", "Large molecule identifier"))
            data += [_line("Large molecule parameters", first.F_c, 0, 0, 0)] * (first.F_c != 1)
        sigma = first.sigma * 1e9 / (1 if self.version >= 10 else first.F_c**0.5)
        data += [
            counts_line([1], 1, "Lennard-Jones flag"),
            _line("Lennard-Jones sigma [nm]", float(f"{sigma:.15g}")),
        ]
        data.append(_line("Lennard-Jones epsilon/k [K]", first.epsilon_over_k))
        f_int = (
            [[term.n, term.t, 0, 0] for term in conductivity.f_int]
            if conductivity
            else [[0.00132, 0, 0, 0]]
        )
        groups = {
            "f_int": f_int,
            "psi": self._shape(models.get("viscosity")),
            "chi": self._shape(conductivity),
        }
        for label, rows in groups.items():
            data.append(counts_line([len(rows)], 3, f"Number of terms in {label}"))
            data += table(rows, "Coefficient, powers of T and rho, spare")
        pointer, enhancement = self._enhancement(conductivity)
        return [self._block("TRN", "ECS", first, [*data, pointer]), *enhancement]

    def _shape(self, model: Any) -> list[list[float]]:
        """Reduced by the critical point in the file's header."""
        if model is None:
            return [[1, 0, 0, 0]]
        stated, own = self.fluid.definition.critical, self.fluid.critical
        x = (stated or own).T / model.T_reducing
        y = ((stated and stated.rho_molar) or own.rho_molar) / model.rho_molar_reducing
        return [[term.n * x**term.t * y**term.d, term.t, term.d, 0] for term in model.shape]
