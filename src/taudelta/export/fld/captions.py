"""The titles and notes of the blocks that the writer fills."""

import re

from taudelta.definition import FluidDefinition
from taudelta.export.fld.plain_text import field, inert, paragraph
from taudelta.formats.fld.carried import Block, contents
from taudelta.formats.fld.citation import NO_SOURCE, citation, doi, equation_label
from taudelta.formats.fld.reader import REMARK


def captioned(old: Block | None, new: Block, source: str | None) -> Block:
    """`new` under its carried caption, if that still cites the same source."""
    if old and citation(old) == source:
        return new.model_copy(update={"title": old.title, "keys": old.keys, "notes": old.notes})
    notes = [*paragraph(source or NO_SOURCE), *(("", *old.notes) if old and old.notes else ())]
    return new.model_copy(update={"notes": tuple(notes)})


def curve_block(tag: str, code: str, name: str, data: list[str]) -> Block:
    title = f"{contents(tag).capitalize()} equation for {field(name)}."
    return Block(tag=tag, code=code, title=title, data=tuple(data))


def equation_block(
    definition: FluidDefinition, old: Block | None, data: list[str], critical: str | None
) -> Block:
    """The EOS block, with the source, the uncertainties and the notes as its text."""
    source = definition.source
    label = re.sub(r"[^\w .+-]", "-", inert(definition.equation or ""))[:80]
    title = f"Helmholtz equation of state for {field(definition.name)[:100]}"
    title += f", equation {label}." if label else "."
    block = Block(tag="EOS", code="FEQ", title=title, data=tuple(data))
    block = captioned(old, block, source.citation if source else None)
    if equation_label(block.title) == definition.equation:
        title = block.title
    keys = [key for key in block.keys if not key.upper().startswith(":TRUECRITICALPOINT:")]
    if source and source.doi and source.doi != doi(block):
        keys = [f":DOI: {source.doi}", *(key for key in keys if not key.startswith(":DOI:"))]
    if critical:
        keys.insert(0, f":TRUECRITICALPOINT: {critical}")
    notes = [
        *block.notes,
        *(line for text in _remarks(definition) for line in ("", *paragraph(text))),
    ]
    return block.model_copy(update={"title": title, "keys": tuple(keys), "notes": tuple(notes)})


def _remarks(definition: FluidDefinition) -> list[str]:
    stated = [
        f"{item.percent:g}% in {item.property}"
        + (f" ({item.region})" if item.region else "")
        + ", a guess" * item.guess
        for item in definition.uncertainties
    ]
    uncertainties = [f"Stated uncertainties: {'; '.join(stated)}."] if stated else []
    return uncertainties + [note for note in definition.notes if not note.startswith(REMARK)]
