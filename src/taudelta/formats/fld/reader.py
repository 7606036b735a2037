"""Reads an FLD or PPF file of REFPROP 6 to 10 into a definition."""

import re
from typing import Any

from taudelta.definition import FluidDefinition
from taudelta.definition.curves import Ancillaries
from taudelta.definition.ideal import IdealTerm, IntegrationConstants
from taudelta.definition.metadata import Source
from taudelta.errors import FluidFileError
from taudelta.formats.fld import curves, equations, ideal, looks_like_fld
from taudelta.formats.fld.carried import Carried, Entry, contents
from taudelta.formats.fld.citation import citation, doi
from taudelta.formats.fld.header import Header, read_header
from taudelta.formats.fld.ideal_gas import IdealGas, without_constants
from taudelta.formats.fld.lines import Line, error_at, quoted, split_lines
from taudelta.formats.fld.records import Records, is_record, read_records
from taudelta.formats.fld.sections import Body, Section, split_body, trimmed
from taudelta.formats.validation import validate

# Opens the notes that the reader adds, which the writer therefore leaves out.
REMARK = "The FLD file's "
ARBITRARY_CONSTANTS = IntegrationConstants(a1=0, a2=0)

CURVE_TAGS = ("PS", "PL", "DL", "DV", "MLT", "STN")


def read(text: str, where: str, equation: str | None = None) -> FluidDefinition:
    """The file's recommended equation, or the one with this code (FE1) or label (smith-2001)."""
    if not looks_like_fld(text):
        raise FluidFileError(
            f"{where} is not a fluid file: expected native JSON, CoolProp JSON, or an FLD file"
            " with an #EOS block"
        )
    lines = split_lines(text, where)
    header = read_header(lines, where)
    body = split_body(header.rest, where, lines[-1])
    chosen, label = equations.choose(body, where, equation)
    fields, copied, pointer = equations.read_equation(chosen)
    ideal_block = _ideal_section(body, pointer, where)
    records = read_records(body.free_text, where)
    marked = [part for tag in CURVE_TAGS if (part := body.recommended(tag))]
    evaluated = {part.tag: part for part in marked if curves.is_evaluated(part)}

    fields |= header.identifiers()
    fields |= _ideal_part(ideal_block, header, records, fields)
    fields |= _saturation_curves(evaluated, body, where)
    fields |= _boundary_curves(evaluated, records, fields)
    if not body.is_closed:
        raise error_at(
            where,
            body.end.number,
            "the file ends here and may have been cut off; expected a last line @END",
        )
    entries = header.entries_beside(copied if chosen.mark == "#" else {})
    carried = _carried(entries, body, chosen, ideal_block, list(evaluated.values()))
    fields |= {
        "format_version": 1,
        "equation": label,
        "source": _source(chosen, ideal_block),
        "notes": _remarks(header, [part for part in marked if part.tag not in evaluated]),
        "carried": {"fld": carried.model_dump(mode="json", exclude_defaults=True)},
    }
    return validate({key: value for key, value in fields.items() if value is not None}, where)


def _ideal_section(body: Body, pointer: Line, where: str) -> Section:
    code = pointer.value.split()[0][:3]
    if not code.upper().startswith(ideal.KINDS):
        raise error_at(
            where,
            pointer.number,
            f"the ideal-gas model {quoted(code)} is not supported; expected a code that starts"
            f" with {', '.join(ideal.KINDS)}",
        )
    section = body.auxiliary(code)
    if section is None:
        raise error_at(
            where,
            pointer.number,
            f"the ideal-gas block {quoted(code)} is missing; expected an #AUX block with that code"
            f" before the end of the file at line {body.end.number}",
        )
    return section


def _ideal_part(
    section: Section, header: Header, records: Records, fields: dict[str, Any]
) -> dict[str, Any]:
    """As in REFPROP, the header's reference state overrides a block's integration constants."""
    R, reducing = fields["gas_constant"], fields["reducing"]
    terms: list[IdealTerm] = ideal.read_ideal(section, R, reducing.T)
    if header.reference is not None:
        terms = without_constants(terms)
    elif not isinstance(terms[-1], IntegrationConstants):
        terms.append(ARBITRARY_CONSTANTS)
    gas = IdealGas(terms, R, reducing)
    restored, reference = records.restore(gas, header.reference, fields["limits"])
    return {"ideal": restored, "reference_state": reference}


def _saturation_curves(evaluated: dict[str, Section], body: Body, where: str) -> dict[str, Any]:
    """A bubble-pressure block makes the fluid a blend, whose #PS block is the dew pressure."""
    is_blend = bool(body.recommended("PL") or re.search(r"\.ppf(\.txt)?$", where, re.IGNORECASE))
    names = {"PS": "p_dew", "PL": "p_bubble"} if is_blend else {"PS": "p"}
    for tag, name in names.items():
        if is_blend and tag not in evaluated:
            raise error_at(
                where,
                body.end.number,
                f"the file ends without the {name.removeprefix('p_')} pressure that a pseudo-pure"
                f" blend needs; expected a #{tag} block with a code from {tag}1 to {tag}6",
            )
    names |= {"DL": "rho_liquid", "DV": "rho_vapor"}
    found = {
        name: curves.read_ancillary(evaluated[tag])
        for tag, name in names.items()
        if tag in evaluated
    }
    return {"pseudo_pure": is_blend, "ancillaries": Ancillaries(**found) if found else None}


def _boundary_curves(
    evaluated: dict[str, Section], records: Records, fields: dict[str, Any]
) -> dict[str, Any]:
    found: dict[str, Any] = {}
    if section := evaluated.get("MLT"):
        T_triple = fields["triple"].T if fields["triple"] else fields["limits"].T_min
        segment = curves.read_melting(section, T_triple)
        found["melting_line"] = {"segments": [segment], "source": citation(section.caption())}
    elif records.melting:
        found["melting_line"] = {"segments": records.melting}
    if section := evaluated.get("STN"):
        found["surface_tension"] = curves.read_surface_tension(section, citation(section.caption()))
    return found


def _source(chosen: Section, ideal_block: Section) -> Source | None:
    caption = chosen.caption()
    residual, ideal_gas = citation(caption), citation(ideal_block.caption())
    source = Source(
        citation=residual,
        doi=doi(caption),
        ideal_citation=None if ideal_gas == residual else ideal_gas,
    )
    return None if source == Source() else source


def _remarks(header: Header, unevaluated: list[Section]) -> list[str]:
    notes = [
        f"{REMARK}{contents(part.tag)} ({quoted(part.code)}) is carried but not evaluated,"
        " because the file does not give its formula."
        for part in unevaluated
    ]
    if header.reference is None:
        notes.append(f"{REMARK}reference state is NA: the zero of h and s is arbitrary.")
    return notes


def _carried(
    entries: dict[str, Entry],
    body: Body,
    chosen: Section,
    ideal_block: Section,
    used: list[Section],
) -> Carried:
    consumed = {chosen, *used}
    others = [part for part in body.sections if part.tag == "EOS" and part is not chosen]
    needed = {body.auxiliary(equations.pointer_of(part.block())) for part in others}
    # PX0 repeats the ideal part of the recommended equation, and the writer makes it anew.
    repeat = body.auxiliary("PX0") if chosen.mark == "#" else None
    consumed |= {part for part in (ideal_block, repeat) if part and part not in needed}
    return Carried(
        header=entries,
        history=trimmed([line.text for line in body.free_text if not is_record(line.text)]),
        captions=tuple(part.caption() for part in (chosen, ideal_block, repeat, *used) if part),
        blocks=tuple(part.block() for part in body.sections if part not in consumed),
        after_end=body.after_end,
    )
