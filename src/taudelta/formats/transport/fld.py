"""The transport blocks of an FLD file, as native models. What is unverified is refused.

The blocks' units are K, mol/L, kPa, µPa s, W/(m K) and nm.
"""

from collections.abc import Sequence
from typing import Any, NoReturn

from pydantic import ValidationError

from taudelta.definition import FluidDefinition, transport
from taudelta.errors import FluidFileError
from taudelta.formats.fld.carried import Block, carried_by
from taudelta.formats.fld.citation import citation
from taudelta.formats.fld.lines import Cursor, Line
from taudelta.formats.transport.spelling import assignments, number
from taudelta.formats.validation import summarize

TAGS = {"viscosity": "ETA", "conductivity": "TCX"}
_Rows = Sequence[Sequence[float]]
_FRICTION = (
    ("attractive", 1), ("excess", 1), ("ideal", 1), ("attractive^2", 3), ("excess^2", 3),
    ("ideal^2", 3), ("repulsive^3", 1), ("attractive^3", 1),
)  # fmt: skip
# What a row of TC1's dilute gas with one of these exponents makes of the sum so far.
_FLAGS = {
    -99: "total*(1 + {c}*(cp0_molar - 2.5*R))",
    -98: "total + {c}*1e6*dilute_viscosity*(cp0_molar - R)",
    -97: "total + {c}*1e6*dilute_viscosity",
    -96: "1e3*dilute_viscosity*R/M*(3.75 + total*(cp0_molar/R - 2.5))",
}


def read(definition: FluidDefinition, name: str) -> Any:
    """The recommended block, else the one of corresponding states; None if there is neither."""
    blocks = [block for block in carried_by(definition).blocks if block.code.upper() != "NUL"]
    own = [block for block in blocks if (block.mark, block.tag) == ("#", TAGS[name])]
    shared = sorted((block for block in blocks if block.tag == "TRN"), key=lambda block: block.mark)
    if not (own or shared):
        return None
    try:
        return _Reader(definition, blocks, [*own, *shared][0]).model(name)
    except ValidationError as failure:
        raise FluidFileError(
            f"its FLD block {[*own, *shared][0].name}: {summarize(failure)}"
        ) from None


def _cursor(block: Block) -> Cursor:
    lines = [Line(*numbered) for numbered in enumerate(block.data, 1)]
    return Cursor(lines, f"the data of its FLD block {block.name}", "the block", Line(0, ""))


def _sum(rows: _Rows, *variables: str) -> str:
    """Of rows of a coefficient and powers. "exp" stands for exp(-y^l), unless l is 0."""
    terms = []
    for c, *powers in rows:
        factors = (
            f"exp(-y^{number(power)})" if name == "exp" else f"{name}^{number(power)}"
            for name, power in zip(variables, powers, strict=False)
            if power
        )
        terms.append("*".join((number(c), *factors)))
    return f"({' + '.join(terms) or 0})"


class _Reader:
    def __init__(self, definition: FluidDefinition, blocks: list[Block], block: Block) -> None:
        self.definition, self.block, self.at = definition, block, _cursor(block)
        place = blocks.index(block)
        self.neighbours = [*blocks[place:], *blocks[:place]]

    def refuse(self, what: str = "") -> NoReturn:
        subject = f"its FLD block {self.block.name}" + (f" has {what}, which" if what else "")
        raise FluidFileError(
            f"{subject} is carried but not evaluated, as no formula for it is verified"
        )

    def model(self, name: str) -> Any:
        readers = {
            "ETA VS1": self._vs1, "ETA VS2": self._vs2, "ETA VS4": self._vs4, "ETA VS7": self._vs7,
            "TCX TC1": self._tc1, "TRN ECS": lambda: self._corresponding_states(name),
        }  # fmt: skip
        read = readers.get(self.block.name[1:].upper()) or self.refuse()
        bounds = zip(transport.Range.model_fields, (0, 0, 3, 3), strict=True)
        limits = {key: x for key, unit in bounds if (x := self.at.number(key, unit)) > 0}
        fields = read() | {"limits": limits, "source": citation(self.block)}
        kind: Any
        if self.block.tag == "ETA":
            kind = transport.ViscosityFormula
            if (pointer := self._code("the critical term")) != "NUL":
                self.refuse(f"the critical term {pointer}")
        elif self.block.tag == "TCX":
            kind = transport.ConductivityFormula
        elif name == "viscosity":
            kind = transport.CorrespondingViscosity
        else:
            kind = transport.CorrespondingConductivity
        return kind.model_validate(fields)

    def _code(self, what: str) -> str:
        return self.at.word(f"the code of {what}")[:3].upper()

    def _rows(self, count: int, width: int, at: Cursor | None = None) -> list[list[float]]:
        """A row may leave out zeros at its end, or have further ones."""
        at, rows = at or self.at, []
        for _ in range(count):
            rows.append(at.any_numbers(f"a row of {width} numbers") + [0.0] * width)
            if any(rows[-1][width:]):
                self.refuse(f"the row {at.line.value!r:.60} with over {width} numbers")
        return [row[:width] for row in rows]

    def _auxiliary(self, code: str, known: Sequence[str], what: str) -> Cursor:
        if code not in known:
            self.refuse(f"the {what} {code}")
        for block in self.neighbours:
            if (block.tag, block.code.upper()) == ("AUX", code):
                at = _cursor(block)
                at.skip(4, "the limits")
                return at
        raise self.at.error(f"the block AUX {code} is missing")

    def _reducing(self, *names: str) -> list[str]:
        """Lines that define these of x, y and unit."""
        values = map(number, self.at.positive("the reducing values", *[0] * len(names)))
        forms = {"x": "x = T/{}", "y": "y = rho_molar/1000/{}", "unit": "unit = {}"}
        return [forms[name].format(value) for name, value in zip(names, values, strict=True)]

    def _cross_section(self) -> list[str]:
        """Lines that define `area`, sigma^2 Omega; none if there is no collision integral."""
        code = self._code("the collision integral")
        sigma, epsilon = self.at.number("sigma"), self.at.number("epsilon/k")
        if code == "NUL":
            return []
        at = self._auxiliary(code, ("CI1", "CI2"), "collision integral")
        count = at.counts(1)[0]
        if code == "CI1":
            integral = f"exp{_sum(self._rows(count, 2, at), 'ln(T_star)')}"
        else:
            rows = [(c, (n - 3) / 3) for n, (c,) in enumerate(self._rows(count, 1, at))]
            integral = f"1/{_sum(rows, 'T_star')}"
        return [f"T_star = T/{number(epsilon)}", f"area = {number(sigma)}^2*{integral}"]

    def _dilute_viscosity(self) -> dict[str, Any]:
        count, *special = self.at.any_numbers("the number of terms")
        if any(special) or not 1 <= count <= 1000:
            self.refuse(f"the counts {self.at.line.value!r:.40}")
        area, scales = self._cross_section(), self._reducing("x", "unit")
        first, *others = self._rows(int(count), 2)
        if first[0] and not area:
            self.refuse("a Chapman-Enskog term without a collision integral")
        kinetic = f"{_sum([first], 'x')}/area + " if area else ""
        fields = {"dilute": [*area, *scales, f"1e-6*unit*({kinetic}{_sum(others, 'x')})"]}
        if count := self.at.counts(1)[0]:
            scales, virial = self._reducing("x", "unit"), _sum(self._rows(count, 2), "x")
            fields["initial_density"] = [*scales, f"dilute*rho_molar/1000*unit*{virial}"]
        return fields

    def _vs1(self) -> dict[str, Any]:
        fields = self._dilute_viscosity()
        packed, *counts = self.at.counts(4)
        scales = self._reducing("x", "y", "unit")
        close = _sum(self._rows(packed, 2), "x") if packed else "1"
        plain, top, bottom = (_sum(self._rows(n, 5), "x", "y", "y0", "exp") for n in counts)
        ratio = f"{top}/{bottom}" if counts[2] else top
        return fields | {"residual": [*scales, f"y0 = {close}", f"1e-6*unit*({plain} + {ratio})"]}

    def _vs2(self) -> dict[str, Any]:
        area = self._cross_section() or self.refuse("no collision integral")
        names = "C", *(f"F{k}" for k in range(1, 5)), *(f"E{k}" for k in range(1, 8))
        C, *values = assignments(**{name: self.at.number(name) for name in names})
        return {
            "dilute": [*area, C, "1e-6*C*sqrt(T)/area"],
            "residual": [
                *values,
                f"y = rho_molar/1000; excess = rho_molar/{number(self._critical()[1])} - 1",
                "H = (E3 + E4*T^-1.5)*y^0.1 + (E5 + E6/T + E7/T^2)*sqrt(y)*excess",
                "1e-6*(y*(F1 + F2*(F3 - ln(T/F4))^2) + exp(E1 + E2/T)*expm1(H))",
            ],
        }

    def _vs4(self) -> dict[str, Any]:
        fields = self._dilute_viscosity()
        data = [self.block.data[place] for place in self.block.data_places]
        left = len(data) - 1 - self.block.data_places.index(self.at.line.number - 1)
        if "initial_density" in fields or left <= len(_FRICTION):
            self.refuse("another layout than that of eight rows")
        terms = [
            f"{_sum([(a,), (b, 1), (c, 0, 1)], 'first', 'second')}/x^{power}*{pressure}"
            for (a, b, c), (pressure, power) in zip(self._rows(8, 3), _FRICTION, strict=True)
        ]
        residual = [
            *(line for line in fields["dilute"] if line.startswith("x =")),
            "first = expm1(1/x); second = expm1(1/x^2)",
            "repulsive = T*dp_dT/1e5; attractive = p/1e5 - repulsive",
            "ideal = rho_molar*R*T/1e5; excess = repulsive - ideal",
            f"1e-3*({' + '.join(terms)})",
        ]
        return fields | {"residual": residual}

    def _vs7(self) -> dict[str, Any]:
        if (code := self._code("the collision integral")) != "NUL":
            self.refuse(f"the collision integral {code}")
        programs: dict[str, list[str]] = {}
        while (section := self.at.word("a formula, or $CF").upper()) != "$CF":
            programs.setdefault(section, []).extend(self.at.line.value.upper().split()[1:])
        forms = {
            "$DG": ("dilute", "1e-6*unit*{}"),
            "$VV": ("initial_density", "dilute*rho_molar/1000*unit*{}"),
            "$RF": ("residual", "1e-6*unit*{}"),
        }
        fields = {}
        for section, words in programs.items():
            part, form = forms.get(section) or self.refuse(f"the section {section[:20]}")
            scales, stack = [1.0] * 3, list[str]()
            for word in words:
                action, _, count = word.partition(":")
                if word == "RED" and not stack:
                    scales = self._rows(1, 3)[0]
                elif action in ("SUM", "SUMDTHRD") and count.isdecimal() and len(count) < 4:
                    rows = self._rows(int(count), 3)
                    stack.append(_sum(rows, "x", "y" if action == "SUM" else "cube_root"))
                elif word == "/" and len(stack) > 1:
                    stack[-2:] = [f"({stack[-2]}/{stack[-1]})"]
                else:
                    self.refuse(f"the word {word[:20]}")
            if len(stack) != 1:
                self.refuse(f"{len(stack)} values in the section {section}")
            unit, T, rho = map(number, scales)
            scaling = f"unit = {unit}; x = T/{T}; y = rho_molar/1000/{rho}; cube_root = y^(1/3)"
            fields[part] = [scaling, form.format(stack[0])]
        return fields

    def _tc1(self) -> dict[str, Any]:
        top, bottom = self.at.counts(2)
        dilute = [*self._reducing("x", "unit"), "total = 0"]
        for c, t in self._rows(top, 2):
            form = _FLAGS.get(t, f"total + {_sum([(c, t)], 'x')}")  # type: ignore[call-overload]
            dilute.append("total = " + form.format(c=number(c)))
        dilute.append(f"unit*total/{_sum(self._rows(bottom, 2), 'x')}" if bottom else "unit*total")
        top, bottom = self.at.counts(2)
        scales, rows = self._reducing("x", "y", "unit"), self._rows(top + bottom, 4)
        if bottom or any(row[3] < 0 for row in rows):
            self.refuse("a denominator or a flag in its background")
        residual = [*scales, f"unit*{_sum(rows, 'x', 'y', 'exp')}"]
        return {"dilute": dilute, "residual": residual, **self._critical_term(("TK3", "TK1"))}

    def _critical_term(self, known: Sequence[str]) -> dict[str, Any]:
        if (code := self._code("the critical term")) == "NUL":
            return {}
        at = self._auxiliary(code, known, "critical term")
        counts = at.counts(4)
        if code == "TK1":
            return {"critical": self._gaussian(at, counts)}
        if at.any_numbers("the reducing values") != [1, 1, 1]:
            self.refuse("reducing values other than 1 in TK3")
        names = "nu", "gamma", "R0", "z", "c", "xi0", "Gamma", "qD_inverse", "T_ref"
        values = {name: at.number(name) for name in names}
        return {"enhancement": {name: x for name, x in values.items() if name not in ("z", "c")}}

    def _gaussian(self, at: Cursor, counts: list[int]) -> list[str]:
        if counts[:2] != [1, 0] or counts[3]:
            self.refuse("a TK1 that is not a constant times an exponential")
        unit = at.numbers("the reducing values", 0, 0, 0)[2]
        factor = unit * self._rows(1, 1, at)[0][0]
        T, rho, _ = at.numbers("the reducing values", 0, 3, 0)
        terms = (
            "{}*(x + {})^{}*(y + {})^{}".format(*map(number, row))
            for row in self._rows(counts[2], 5, at)
        )
        x = f"{number(-T)}/T" if T < 0 else f"T/{number(T)}"
        return [f"x = {x}; y = rho_molar/{number(rho)}", f"{factor}*exp({' + '.join(terms)})"]

    def _critical(self) -> tuple[float, float]:
        point, reducing = self.definition.critical, self.definition.reducing
        return (point or reducing).T, (point and point.rho_molar) or reducing.rho_molar

    def _corresponding_states(self, name: str) -> dict[str, Any]:
        at = self.at
        equation, words = at.word("the reference fluid"), at.line.value.split()
        if equation.upper() not in ("FEQ", "BWR") or len(words) < 2:
            self.refuse(f"the reference {at.line.value!r:.40}")
        codes = {each: self._code(f"the reference's {each}") for each in TAGS}
        flag, F_c = at.word("the Lennard-Jones flag").upper(), 1.0
        if flag in ("BIG", "NUL"):
            F_c = self._rows(1, 1)[0][0] if flag == "BIG" else F_c
            flag = at.word("the Lennard-Jones flag")
        if flag.rstrip(".0") != "1":
            self.refuse("estimated Lennard-Jones parameters")
        fields: dict[str, Any] = {"sigma": at.number("sigma", -9), "F_c": F_c}
        fields |= {"epsilon_over_k": at.number("epsilon/k"), "reference_model": codes[name]}
        f_int, psi, chi = (
            [dict(zip("ntd", row, strict=True)) for row in self._rows(at.counts(1)[0], 3)]
            for _ in range(3)
        )
        fields["reference"] = words[1].rsplit(".", 1)[0]
        fields["T_reducing"], fields["rho_molar_reducing"] = self._critical()
        fields["shape"] = (psi if name == "viscosity" else chi) or [{"n": 1}]
        if name == "conductivity":
            fields |= {"f_int": f_int, **self._critical_term(("TK3",))}
        return fields
