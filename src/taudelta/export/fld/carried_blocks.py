"""Fits carried blocks into a new file: another layout, and another recommended equation."""

import string
from collections.abc import Collection, Sequence

from taudelta.definition import FluidDefinition
from taudelta.errors import FluidFileError
from taudelta.export.fld.data_lines import EOS_COUNTS
from taudelta.export.fld.render import labelled
from taudelta.formats.fld import fortran
from taudelta.formats.fld.carried import Block, describe
from taudelta.formats.fld.equations import COUNTS_LINE, POINTER_LINE, pointer_of
from taudelta.formats.fld.ideal import read_ideal
from taudelta.formats.fld.ideal_gas import IdealGas
from taudelta.formats.fld.lines import Line
from taudelta.formats.fld.sections import Section

_FORMULA_CODES = ("VS7", "TC7")
# Among the data lines of a TRN block, which names its reference fluid's two models just before.
_LARGE_MOLECULE_LINE = 7


def in_layout(blocks: Sequence[Block], version: int) -> tuple[list[Block], list[str]]:
    """The blocks as this version lays them out, and phrases for those that it cannot hold."""
    kept, dropped = [], []
    for block in blocks:
        if block.tag == "END":
            continue
        if version < 10 and (feature := _feature_of_version_10(block)):
            dropped.append(f"{describe(block)}: version 9 has no {feature}")
        elif _is_helmholtz(block):
            kept.append(_with_counts(block, EOS_COUNTS[version]))
        elif (block.tag, block.code.upper()) == ("TRN", "ECS"):
            kept.append(_with_large_molecule_line(block, version >= 10))
        else:
            kept.append(block)
    return kept, dropped


def beside(own: Sequence[Block], blocks: Sequence[Block], fluid: FluidDefinition) -> list[Block]:
    """The carried blocks, with the marks and codes that the file's own blocks take given up."""
    own_tags = {block.tag for block in own} - {"AUX"}
    result = [
        block.model_copy(update={"mark": "@"}) if block.tag in own_tags else block
        for block in blocks
        if not _repeats_cp0(block, fluid)
    ]
    for tag, code in (("EOS", "FEQ"), ("AUX", "CPP"), ("AUX", "PX0")):
        if any(_is(block, tag, code) for block in result):
            free = _free_code(code, {block.code.upper() for block in result})
            result = [_renamed(block, tag, code, free) for block in result]
    return result


def _is(block: Block, tag: str, code: str) -> bool:
    return (block.tag, block.code.upper()) == (tag, code)


def _is_helmholtz(block: Block) -> bool:
    return block.tag == "EOS" and block.code.upper().startswith("FE")


def _data_line(block: Block, position: int) -> Line:
    """A data line, numbered by its place in `data`; an empty one if the block is too short."""
    places = block.data_places[position : position + 1]
    return Line(places[0], block.data[places[0]]) if places else Line(-1, "")


def _with_line(block: Block, line: Line, *texts: str) -> Block:
    data = (*block.data[: line.number], *texts, *block.data[line.number + 1 :])
    return block.model_copy(update={"data": data})


def _feature_of_version_10(block: Block) -> str | None:
    code = block.code.upper()
    if code in _FORMULA_CODES:
        return "transport formulas"
    if block.tag == "AUX" and code.startswith("PX"):
        return "PX blocks"
    if block.tag == "EOS" and pointer_of(block).upper().startswith("PX"):
        return "PX blocks"
    if _is_helmholtz(block):
        counts = fortran.leading_numbers(_data_line(block, COUNTS_LINE).text)[0]
        return "Gao terms" if any(map(fortran.parse, counts[4:])) else None
    if block.tag == "TRN":
        codes = [_data_line(block, _LARGE_MOLECULE_LINE - back).value[:3] for back in range(3)]
        if codes[0].upper() == "BIG":
            return "large-molecule correction"
        if any(code.upper() in _FORMULA_CODES for code in codes):
            return "transport formulas, which its reference fluid needs"
    return None


def _with_counts(block: Block, length: int) -> Block:
    line = _data_line(block, COUNTS_LINE)
    counts = fortran.leading_numbers(line.text)[0]
    if len(counts) in (0, length) or any(map(fortran.parse, counts[length:])):
        return block
    padded = (counts + ["0"] * length)[:length]
    return _with_line(block, line, labelled(" ".join(padded), line.comment))


def _with_large_molecule_line(block: Block, wanted: bool) -> Block:
    """Version 10 has a line here that earlier ones lack; without it every number would shift."""
    line = _data_line(block, _LARGE_MOLECULE_LINE)
    is_present = line.value[:1].isalpha()
    if not line.text or is_present == wanted:
        return block
    if wanted:
        return _with_line(block, line, labelled("NUL", "Large molecule identifier"), line.text)
    return _with_line(block, line)


def _repeats_cp0(block: Block, fluid: FluidDefinition) -> bool:
    """Whether this is a CPP block with the fluid's own heat capacity, which alternatives share."""
    if not _is(block, "AUX", "CPP"):
        return False
    lines = tuple(Line(*numbered) for numbered in enumerate(block.data))
    section = Section("", block.mark, block.tag, Line(0, ""), Line(0, block.code), lines)
    gas = IdealGas(fluid.ideal, fluid.gas_constant, fluid.reducing)
    try:
        terms = read_ideal(section, fluid.gas_constant, fluid.reducing.T)
        return gas.has_cp0_of(terms, fluid.limits.T_min, fluid.limits.T_max)
    except (FluidFileError, ArithmeticError):
        return False


def _free_code(code: str, taken: Collection[str]) -> str:
    for ending in "123456789" + string.ascii_uppercase[:7]:
        if code[:2] + ending not in taken:
            return code[:2] + ending
    raise FluidFileError(f"no code is left for the carried block {code}; remove some alternatives")


def _renamed(block: Block, tag: str, old: str, new: str) -> Block:
    if _is(block, tag, old):
        return block.model_copy(update={"code": new})
    if block.tag == "EOS" and pointer_of(block).upper() == old:
        line = _data_line(block, POINTER_LINE)
        return _with_line(block, line, labelled(new, line.comment))
    return block
