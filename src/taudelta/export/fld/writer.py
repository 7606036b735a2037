"""Writes a fluid as an FLD file in the layout of REFPROP 10 or 9; a blend comes out as a PPF."""

import json
from collections.abc import Mapping
from typing import Any, Literal

from taudelta._version import __version__
from taudelta.definition.curves import Ancillary
from taudelta.definition.ideal import IntegrationConstants
from taudelta.definition.metadata import CustomReference, Source
from taudelta.errors import FluidFileError
from taudelta.export.ancillary_fit import fit_ancillaries
from taudelta.export.fld import carried_blocks, data_lines, render
from taudelta.export.fld.captions import captioned, curve_block, equation_block
from taudelta.export.fld.fixed_points import fixed_points, rounded
from taudelta.export.fld.header_lines import HeaderWriter
from taudelta.export.fld.ideal_rows import ideal_rows
from taudelta.export.fld.plain_text import field, to_ascii
from taudelta.export.fld.transport_blocks import translate
from taudelta.fluid import Fluid
from taudelta.formats.fld.carried import Block, carried_by, contents
from taudelta.formats.fld.curves import ANCILLARY_FORMS, as_series
from taudelta.formats.fld.fortran import KILO, show
from taudelta.formats.fld.header import NAMED_REFERENCES, known
from taudelta.formats.fld.ideal_gas import IdealGas, without_constants
from taudelta.formats.fld.lines import MAX_LINE_LENGTH
from taudelta.formats.fld.reader import ARBITRARY_CONSTANTS, CURVE_TAGS
from taudelta.formats.fld.records import Records, is_record
from taudelta.formats.fld.residual import tabulate
from taudelta.formats.report import Written

_DIGITS = {form: digit for digit, form in ANCILLARY_FORMS.items()}
# The forms that occur in NIST's own files. No reader can be relied on for the others.
_USUAL_CODES = ("PS5", "DL1", "DL3", "DL5", "DV3", "DV5")
_REFERENCE_PRESSURE = 1e5
_MOST_ROWS_IN_TREND = 20
_CREDIT = "! Written by taudelta "


def write(
    fluid: Fluid, version: Literal[9, 10], transport: Mapping[str, Any] | None = None
) -> Written:
    """ASCII text with CRLF line ends, without which REFPROP's window shows no fluid data."""
    try:
        return _Export(fluid, version).written(transport or {})
    except FluidFileError as error:
        raise FluidFileError(
            f"cannot write {field(fluid.definition.id)} as FLD version {version}: {error}"
        ) from None


class _Export:
    """One file in the making, and the account of what it lost and gained."""

    def __init__(self, fluid: Fluid, version: int) -> None:
        definition = fluid.definition
        self.fluid, self.definition, self.version = fluid, definition, version
        # Terms that have no row are refused before anything is calculated.
        self.residual = tabulate(definition.residual, version)
        self.ideal = ideal_rows(
            definition.ideal, definition.reducing.T, 2 * definition.limits.T_max
        )
        self.carried = carried_by(definition)
        self.records = Records()
        self.dropped: list[str] = []
        self.generated: list[str] = []

    def written(self, transport: Mapping[str, Any]) -> Written:
        curves = self._ancillaries()
        points = fixed_points(self.fluid, curves["PS"][0])
        self.generated += points.calculated
        header = HeaderWriter(self.definition, self.carried.header, self.version)
        lines = header.lines(points, *self._reference())
        self.dropped += header.dropped

        data = data_lines.equation(self.definition, points, self.residual, self.version)
        own = [self._equation_block(data), *self._ideal_blocks(), *self._boundary_blocks()]
        own += [self._ancillary_block(tag, *curve) for tag, curve in curves.items()]
        models = {name: model for name, model in transport.items() if model}
        translations, translated = translate(self.fluid, models, self.version)
        blocks = self._with_carried(own + translations)
        self._list_leftovers()

        history = [text for text in self.carried.history if not text.startswith(_CREDIT)]
        comments = [text for text in render.comments(history) if not is_record(text)]
        lines += ["", "", *comments, f"{_CREDIT}{__version__}.", *self.records.lines(), "", ""]
        lines += [line for block in blocks for line in render.block_lines(block, self.version)]
        lines += ["@END", *map(to_ascii, self.carried.after_end), ""]
        if max(map(len, lines)) > MAX_LINE_LENGTH:
            raise FluidFileError(f"a carried line has over {MAX_LINE_LENGTH:,} characters; cut it")
        cautions = []
        if (count := len(self.ideal.powers) + len(self.ideal.plancks)) > _MOST_ROWS_IN_TREND:
            cautions.append(
                f"the file has {count} rows of cp0, and TREND reads at most {_MOST_ROWS_IN_TREND}"
            )
        text = "\r\n".join(lines)
        return Written(text, self.dropped, self.generated, tuple(translated), cautions)

    def _reference(self) -> tuple[str, CustomReference | None]:
        """The header's code and state. Published constants need OT0; a name would move them."""
        definition, reference = self.definition, self.definition.reference_state
        constants = [term for term in definition.ideal if isinstance(term, IntegrationConstants)]
        was_arbitrary = known(self.carried.header, "reference") == "NA" and reference is None
        if was_arbitrary and list(definition.ideal) == [*self.ideal.terms, ARBITRARY_CONSTANTS]:
            return "NA", None
        if list(definition.ideal) != self.ideal.terms:
            self.records.ideal = list(definition.ideal)
        if constants:
            self.records.reference = [reference] if reference else []
        elif not isinstance(reference, CustomReference):
            return next(code for code, name in NAMED_REFERENCES.items() if name == reference), None
        elif reference.T and reference.p:
            return "OT0" if reference.ideal_gas else "OTH", reference
        self.generated.append("an ideal-gas reference state (OT0) that reproduces h and s")
        a1, a2 = self.fluid.integration_constants
        terms = [*without_constants(definition.ideal), IntegrationConstants(a1=a1, a2=a2)]
        gas = IdealGas(terms, definition.gas_constant, definition.reducing)
        return "OT0", gas.reference_at(definition.reducing.T, _REFERENCE_PRESSURE)

    def _equation_block(self, data: list[str]) -> Block:
        true_critical = None
        if self.version >= 10 and not self.definition.pseudo_pure:
            critical = self.fluid.critical
            true_critical = (
                f"{show(rounded(critical.T))}  {show(rounded(critical.rho_molar), KILO)}"
            )
        return equation_block(self.definition, self.carried.caption("EOS"), data, true_critical)

    def _ideal_blocks(self) -> list[Block]:
        definition, rows, name = self.definition, self.ideal, field(self.definition.name)
        if rows.rewritten:
            kinds = ", ".join(dict.fromkeys(rows.rewritten))
            self.generated.append(f"cp0 rows that equal the terms of type {kinds}")
        cited = definition.source or Source()
        source = cited.ideal_citation or cited.citation
        data = tuple(data_lines.heat_capacity(definition, rows))
        title = f"Ideal gas heat capacity function for {name}."
        cp0 = Block(tag="AUX", code="CPP", title=title, data=data)
        old = self.carried.caption("AUX")
        cp0 = captioned(old, cp0, source if old is None or old.notes else None)
        return [cp0, *self._px0_block(cp0)]

    def _px0_block(self, cp0: Block) -> list[Block]:
        old = self.carried.caption("AUX", "PX0")
        # The row of a cp0 term in 1/T would read as the constant a2.
        has_no_row = any(t == -1 for _, t in self.ideal.powers)
        if self.version < 10 or self.definition.pseudo_pure or has_no_row:
            self.dropped += ["the PX0 block, which only repeats CPP"] if old else []
            return []
        self.generated.append("the PX0 block, from the same numbers as CPP")
        data = data_lines.ideal_helmholtz(self.ideal, *self.fluid.integration_constants)
        title = f"Helmholtz energy ideal-gas function for {field(self.definition.name)}."
        caption = old or cp0.model_copy(update={"title": title})
        return [caption.model_copy(update={"mark": "#", "code": "PX0", "data": tuple(data)})]

    def _boundary_blocks(self) -> list[Block]:
        blocks = []
        name, T_min = self.definition.name, self.definition.limits.T_min
        if tension := self.definition.surface_tension:
            block = curve_block("STN", "ST1", name, data_lines.surface_tension(tension, T_min))
            blocks.append(captioned(self.carried.caption("STN"), block, tension.source))
        if line := self.definition.melting_line:
            series = as_series(line.segments[0])
            if len(line.segments) == 1 and series.T_from < series.T_to and series.p_0 > 0:
                code = "ML1" if series.form == "series" else "ML2"
                block = curve_block("MLT", code, name, data_lines.melting(series))
                blocks.append(captioned(self.carried.caption("MLT"), block, line.source))
            else:
                self.records.melting = list(line.segments)
                self.dropped.append(
                    "the melting line, for other programs: FLD holds one rising segment,"
                    " so this one is kept in comments that only taudelta reads"
                )
        return blocks

    def _ancillaries(self) -> dict[str, tuple[Ancillary, bool]]:
        """By tag, each curve and whether it had to be fitted."""
        given = dict(self.definition.ancillaries or {})
        curves = {}
        if self.definition.pseudo_pure:
            curves = {"PS": (given["p_dew"], False), "PL": (given["p_bubble"], False)}
        fitted = None
        for tag, name in (("PS", "p"), ("DL", "rho_liquid"), ("DV", "rho_vapor")):
            curve = given.get(name)
            if tag in curves:
                continue
            if curve and f"{tag}{_DIGITS[curve.form]}" in _USUAL_CODES:
                curves[tag] = curve, False
                continue
            if curve:
                self.dropped.append(f"the {contents(tag)} ancillary of the form '{curve.form}'")
            fitted = fitted or fit_ancillaries(self.fluid)
            curves[tag] = getattr(fitted, name), True
            self.generated.append(f"a fitted {contents(tag)} ancillary")
        return curves

    def _ancillary_block(self, tag: str, curve: Ancillary, is_fitted: bool) -> Block:
        data = data_lines.ancillary(curve, self.definition.limits.T_min)
        block = curve_block(tag, f"{tag}{_DIGITS[curve.form]}", self.definition.name, data)
        old = self.carried.caption(tag)
        if is_fitted or old is None:
            origin = "Fitted to" if is_fitted else "As given with"
            return captioned(None, block, f"{origin} the equation of state.")
        notes = old.notes
        if old.code.upper() != block.code:
            notes += (
                "",
                f"Rewritten from {old.code} to {block.code}: use the exponents as they stand.",
            )
        return old.model_copy(update={"code": block.code, "notes": notes, "data": block.data})

    def _with_carried(self, own: list[Block]) -> list[Block]:
        """The equation first and the curves last, each before the carried blocks of its kind."""
        carried = carried_blocks.beside(own, self.carried.blocks, self.definition)
        carried, dropped = carried_blocks.in_layout(carried, self.version)
        self.dropped += dropped
        return sorted([*own, *carried], key=lambda block: block.tag in CURVE_TAGS)

    def _list_leftovers(self) -> None:
        definition = self.definition
        leftovers = {
            "check values": definition.check_values,
            "SMILES": definition.smiles,
            "the record of the fit": definition.fit,
        }
        self.dropped += [name for name, value in leftovers.items() if value]
        fields = definition.model_dump(
            exclude={"carried": {"coolprop"}, "viscosity": True, "conductivity": True}
        )
        if not json.dumps(fields, ensure_ascii=False).isascii():
            self.dropped.append("accents and other non-ASCII characters in names and notes")
