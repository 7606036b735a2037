"""CoolProp's `alphar` blocks, to and from residual terms."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from taudelta.definition import residual as terms
from taudelta.definition.base import Part
from taudelta.definition.residual import ResidualTerm
from taudelta.errors import FluidFileError
from taudelta.formats.coolprop.node import Node

_PREFIX = "ResidualHelmholtz"
_SCALARS = {"epsilon_bar": "epsilonbar", "v_bar": "vbarn", "kappa_bar": "kappabar"}


class _Block(NamedTuple):
    model: type[Part]
    columns: str


_BLOCKS = {
    _PREFIX + "Power": _Block(terms.Exponential, "n t d l"),
    _PREFIX + "Exponential": _Block(terms.Exponential, "n t d l g"),
    _PREFIX + "Gaussian": _Block(terms.Gaussian, "n t d eta beta gamma epsilon"),
    _PREFIX + "Lemmon2005": _Block(terms.Lemmon2005, "n t d l m"),
    _PREFIX + "DoubleExponential": _Block(terms.DoubleExponential, "n t d gd ld gt lt"),
    _PREFIX + "GaoB": _Block(terms.GaoB, "n t d eta beta gamma epsilon b"),
    _PREFIX + "NonAnalytic": _Block(terms.NonAnalytic, "n a b beta A B C D"),
    _PREFIX + "Associating": _Block(terms.Associating, "a m epsilon_bar v_bar kappa_bar"),
}


def read(alphar: Node) -> list[Part]:
    """The terms of all blocks, in the file's order."""
    found = [term for block in alphar.items() for term in _read_block(block)]
    if not found:
        alphar.fail("holds no term; an equation needs at least one")
    return found


def _read_block(block: Node) -> Iterator[Part]:
    model, columns = block["type"].choose(_BLOCKS, "residual term type")
    keys = columns.split()
    if model is terms.Associating:
        yield block.build(model, **{key: block[_SCALARS.get(key, key)].number() for key in keys})
        return
    for row in block.rows(*keys):
        fields = dict(zip(keys, row, strict=True))
        if model is terms.GaoB:
            fields["eta"] = -fields["eta"]
        if model in (terms.Exponential, terms.Lemmon2005) and not fields.get("m"):
            yield _plainest(block, fields)
        else:
            yield block.build(model, **fields)


def _plainest(block: Node, fields: dict[str, float]) -> Part:
    """A row without a factor in tau: in CoolProp, l = 0 means no exponential."""
    power = {key: fields[key] for key in "ntd"}
    if fields["l"] == 0:
        return block.build(terms.Polynomial, **power)
    return block.build(terms.Exponential, **power, l=fields["l"], g=fields.get("g", 1.0))


def write(residual: Sequence[ResidualTerm]) -> list[dict[str, Any]]:
    """One block for each type, because CoolProp refuses or forgets a second one."""
    blocks: dict[str, dict[str, Any]] = {}
    for term in residual:
        name = _block_name(term)
        keys = _BLOCKS[name].columns.split()
        values = {key: getattr(term, key, 0.0) for key in keys}
        if isinstance(term, terms.GaoB):
            values["eta"] = -term.eta
        if isinstance(term, terms.Associating):
            if name in blocks:
                raise FluidFileError(
                    "a CoolProp file can hold only one term of type 'associating'; "
                    "save this fluid in the native format"
                )
            blocks[name] = {_SCALARS.get(key, key): value for key, value in values.items()}
            continue
        for key, value in values.items():
            blocks.setdefault(name, {}).setdefault(key, []).append(value)
    return [{"type": name, **block} for name, block in blocks.items()]


def _block_name(term: ResidualTerm) -> str:
    if isinstance(term, terms.Polynomial | terms.Exponential):
        return _PREFIX + ("Power" if getattr(term, "g", 1) == 1 else "Exponential")
    return next(name for name, block in _BLOCKS.items() if isinstance(term, block.model))
