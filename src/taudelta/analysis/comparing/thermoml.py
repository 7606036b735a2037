"""Measurements in IUPAC's ThermoML, the format of NIST's archive."""

import math
import os
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

import numpy as np

from taudelta._text import decode, printable, require_known_encoding
from taudelta.analysis.comparing.compounds import Compound, choose
from taudelta.analysis.comparing.measurements import VIRIALS, DataSet
from taudelta.errors import DataError
from taudelta.fluid import Fluid
from taudelta.formats import MAX_BYTES
from taudelta.formats.json_input import MAX_DEPTH


class _Meaning(NamedTuple):
    quantity: str
    factor: float = 1.0
    molar: bool = False


_MEANINGS = {
    "Temperature, K": _Meaning("T"),
    "Boiling temperature at pressure P, K": _Meaning("T"),
    "Pressure, kPa": _Meaning("p", 1e3),
    "Vapor or sublimation pressure, kPa": _Meaning("p", 1e3),
    "Mass density, kg/m3": _Meaning("rho"),
    "Amount density, mol/m3": _Meaning("rho", molar=True),
    "Specific volume, m3/kg": _Meaning("v"),
    "Molar volume, m3/mol": _Meaning("v", molar=True),
    "Speed of sound, m/s": _Meaning("w"),
    "Molar heat capacity at constant pressure, J/K/mol": _Meaning("cp", molar=True),
    "Specific heat capacity at constant pressure, J/K/kg": _Meaning("cp"),
    "Molar heat capacity at constant volume, J/K/mol": _Meaning("cv", molar=True),
    "Specific heat capacity at constant volume, J/K/kg": _Meaning("cv"),
    "Molar heat capacity at saturation pressure, J/K/mol": _Meaning("c_sat", molar=True),
    "2nd virial coefficient, m3/mol": _Meaning("B", molar=True),
    "3rd virial coefficient, m6/mol2": _Meaning("C", molar=True),
    "Viscosity, Pa*s": _Meaning("viscosity"),
    "Thermal conductivity, W/m/K": _Meaning("conductivity"),
}
_FOLDED = {name.casefold(): meaning for name, meaning in _MEANINGS.items()}
_PHASES = {"Liquid": "liquid", "Gas": "gas", "Fluid (supercritical or subcritical phases)": ""}
_UNCERTAINTIES = (
    "nCombStdUncertValue", "nCombExpandUncertValue", "nStdUncertValue", "nExpandUncertValue",
)  # fmt: skip
_LINE = " line"  # No attribute of the file can have this name.


class _LeftOut(Exception):
    """Why a point cannot be used."""


def is_thermoml(path: Any) -> bool:
    return isinstance(path, str | os.PathLike) and Path(path).suffix.lower() == ".xml"


def read_thermoml(path: Path, compound: str | Fluid | None, encoding: str | None) -> list[DataSet]:
    """The pure compound's data sets. A warning lists all that is left out."""
    left: Counter[str] = Counter()
    try:
        root = _parse(path, encoding)
        sets = list(_data_sets(root, compound, left, path))
        listed = "; ".join(f"{count} of {what}" for what, count in left.items())
        if not sets:
            raise DataError(f"none of its points can be compared: {listed or 'it has none'}")
    except DataError as error:
        raise DataError(printable(f"{path}: {error}")) from None
    if left:
        warnings.warn(printable(f"{path}: points left out: {listed}"), stacklevel=3)
    return sets


class _Builder(TreeBuilder):
    """Drops namespaces, notes each element's line, and limits the depth."""

    expat: Any
    depth = 0

    def start(self, tag: Any, attrs: Any) -> Element:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise DataError(f"it is nested more than {MAX_DEPTH} levels deep, as no ThermoML is")
        return super().start(tag.rpartition("}")[2], {_LINE: str(self.expat.CurrentLineNumber)})

    def end(self, tag: Any) -> Element:
        self.depth -= 1
        return super().end(tag.rpartition("}")[2])


def _parse(path: Path, encoding: str | None) -> Element:
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import DefusedXMLParser

    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
        if len(data) > MAX_BYTES:
            raise DataError("it is larger than 64 MB, the limit for a ThermoML file")
        if not encoding:
            require_known_encoding(data, path.name, DataError)
        text = data.decode(encoding) if encoding else decode(data)
        parser = DefusedXMLParser(target=(builder := _Builder()), forbid_dtd=True)
        builder.expat = parser.parser
        parser.feed(text.lstrip("\ufeff \t\r\n").rstrip("\0\x1a"))
        root: Element = parser.close()
    except OSError as error:
        raise DataError(f"cannot read it: {error.strerror}") from None
    except DefusedXmlException:
        raise DataError(
            "it declares a document type or entities, which ThermoML has no use for"
        ) from None
    except ParseError as error:
        raise DataError(f"it is not well-formed XML: {error}") from None
    except (LookupError, UnicodeError) as error:
        raise DataError(f"it cannot be read as {encoding}: {error}") from None
    if root.tag != "DataReport":
        raise DataError(f"it is XML, but no ThermoML: it starts with <{root.tag:.40}>")
    return root


def _text(element: Element, path: str) -> str:
    return " ".join((element.findtext(path) or "").split())


def _texts(element: Element, path: str) -> list[str]:
    return [" ".join((each.text or "").split()) for each in element.iterfind(path)]


def _number(element: Element, path: str) -> float:
    """NaN if there is no such element."""
    if (found := element.find(path)) is None:
        return math.nan
    text = _text(element, path)
    try:
        if "_" not in text and math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise DataError(f"line {found.get(_LINE)}: {text!r:.40} is not a number")


def _key(element: Element) -> tuple[str, ...]:
    return tuple(
        _text(element, path) for path in ("nCompIndex", "RegNum/nOrgNum", "RegNum/nCASRNum")
    )


def _compound(element: Element) -> Compound:
    names = [
        name for tag in ("sCommonName", "sIUPACName", "sCASName") for name in _texts(element, tag)
    ]
    digits = _text(element, "RegNum/nCASRNum").replace("-", "")
    cas = digits and f"{digits[:-3]}-{digits[-3:-1]}-{digits[-1]}"
    inchi, key = _text(element, "sStandardInChI"), _text(element, "sStandardInChIKey")
    return Compound(tuple(filter(None, names)), _text(element, "sFormulaMolec"), cas, inchi, key)


def _cited(root: Element, default: str) -> tuple[str, str | None]:
    """A short name, and the whole citation."""
    authors = [name.partition("[")[0] for name in _texts(root, "Citation/sAuthor")]
    year = _text(root, "Citation/yrPubYr")
    first = authors[0].partition(",")[0] + " et al." * (len(authors) > 1) if authors else default
    title, journal, volume, pages, doi = (
        _text(root, f"Citation/{tag}") for tag in ("sTitle", "sPubName", "sVol", "sPage", "sDOI")
    )
    parts = (
        "; ".join(authors),
        title,
        f"{journal} {volume}".strip(),
        pages,
        year,
        doi and f"doi:{doi}",
    )
    return first + f" ({year})" * bool(year), ", ".join(filter(None, parts)) or None


def _data_sets(
    root: Element, wanted: str | Fluid | None, left: Counter[str], path: Path
) -> Iterator[DataSet]:
    known = {_key(each): _compound(each) for each in root.iterfind("Compound")}

    def compound_of(component: Element) -> Compound:
        for key, compound in known.items():
            if any(
                ours and ours == theirs for ours, theirs in zip(_key(component), key, strict=True)
            ):
                return compound
        raise DataError(f"line {component.get(_LINE)}: the file does not describe this compound")

    blocks = [
        (block, [compound_of(each) for each in block.iterfind("Component")])
        for block in root.iterfind("PureOrMixtureData")
    ]
    pure = list(dict.fromkeys(own[0] for _, own in blocks if len(own) == 1))
    chosen = choose(pure, wanted, str(path)) if pure else []
    if count := len(root.findall("ReactionData/NumValues")):
        left["reactions"] = count
    groups: dict[tuple[str, bool, str], list[dict[str, Any]]] = defaultdict(list)
    for block, own in blocks:
        if len(own) != 1 or own[0] not in chosen:
            what = "mixtures" if len(own) != 1 else str(own[0])
            left[what] += len(block.findall("NumValues/PropertyValue"))
            continue
        for kind, molar, point in _points(block, left):
            density = "rho" if "rho" in point else "rho_molar" * ("rho_molar" in point)
            groups[kind, molar, density].append(point)
    name, citation = _cited(root, path.stem)
    for (kind, molar, _), points in groups.items():
        arrays = {key: np.array([point[key] for point in points]) for key in points[0]}
        yield DataSet(name, kind, molar=molar, citation=citation, **arrays)


def _points(block: Element, left: Counter[str]) -> Iterator[tuple[str, bool, dict[str, Any]]]:
    phases = _texts(block, "PhaseID/ePhase")
    fixed = {
        _text(each, "ConstraintID/ConstraintType/*"): _number(each, "nConstraintValue")
        for each in block.iterfind("Constraint")
    }
    variables = {
        _text(each, "nVarNumber"): _text(each, "VariableID/VariableType/*")
        for each in block.iterfind("Variable")
    }
    properties = {_text(each, "nPropNumber"): each for each in block.iterfind("Property")}
    for row in block.iterfind("NumValues"):
        conditions = fixed | {
            variables.get(_text(each, "nVarNumber"), "an undeclared variable"): _number(
                each, "nVarValue"
            )
            for each in row.iterfind("VariableValue")
        }
        for value in row.iterfind("PropertyValue"):
            if (described := properties.get(_text(value, "nPropNumber"))) is None:
                raise DataError(
                    f"line {value.get(_LINE)}: the file does not describe this property"
                )
            try:
                kind, molar, point = _point(described, value, conditions, phases)
            except _LeftOut as reason:
                left[f"{_text(described, './/ePropName')!r:.80} ({reason})"] += 1
            else:
                yield kind, molar, point | {"line": int(row.get(_LINE, 0))}


def _point(
    described: Element, value: Element, conditions: dict[str, float], phases: list[str]
) -> tuple[str, bool, dict[str, Any]]:
    """The kind, whether it is molar, and the fields of a `DataSet`."""
    name, own_phase = _text(described, ".//ePropName"), _text(described, "PropPhaseID/ePropPhase")
    if not (meaning := _FOLDED.get(name.casefold())):
        raise _LeftOut("no property that is compared")
    if _text(described, "ePresentation") not in ("", "Direct value, X"):
        raise _LeftOut("not a direct value")
    if odd := [each for each in (own_phase, *phases) if each not in (*_PHASES, "Ideal gas", "")]:
        raise _LeftOut(f"with the phase {odd[0]!r:.40}")
    if odd := [each for each in conditions if each.casefold() not in _FOLDED]:
        raise _LeftOut(f"at a given {odd[0]!r:.40}")
    known: dict[str, tuple[float, float, bool]] = {}
    stated = next((u for tag in _UNCERTAINTIES if (u := _number(value, f".//{tag}")) > 0), math.nan)
    entries = [
        (_FOLDED[label.casefold()], number, math.nan) for label, number in conditions.items()
    ]
    for (quantity, factor, molar), number, u in [
        *entries,
        (meaning, _number(value, "nPropValue"), stated),
    ]:
        if math.isnan(number) or (quantity == "v" and number == 0):
            raise _LeftOut("without a value")
        if quantity == "v":
            quantity, number, u = "rho", 1 / number, u / number**2
        known[quantity] = number * factor, u * factor, molar
    if "T" not in known:
        raise _LeftOut("without a temperature")
    is_saturated = {"Liquid", "Gas"} <= {*phases} or name.startswith(("Vapor or", "Boiling"))
    return _placed(known, quantity, own_phase, is_saturated)


def _placed(
    known: dict[str, tuple[float, float, bool]], quantity: str, own_phase: str, is_saturated: bool
) -> tuple[str, bool, dict[str, Any]]:
    point: dict[str, Any] = {"T": known["T"][0]}
    if quantity in (
        "T",
        "p",
    ):  # Whichever was the result, it is a vapor pressure or a p-rho-T point.
        quantity = "p" if is_saturated else "rho"
    if quantity not in known:
        raise _LeftOut("without a state")
    if own_phase == "Ideal gas" and quantity not in ("cp", *VIRIALS):
        raise _LeftOut("of the ideal gas")
    if quantity in VIRIALS or (quantity == "c_sat" and own_phase == "Liquid"):
        kind = quantity
    elif own_phase == "Ideal gas" or quantity == "p":
        kind = "p_sat" if quantity == "p" else "cp0"
    elif is_saturated and _PHASES.get(own_phase) and quantity != "c_sat":
        kind = f"{quantity}_{'liquid' if own_phase == 'Liquid' else 'vapor'}"
    elif quantity == "c_sat" or is_saturated or not known.keys() & {"p", "rho"} - {quantity}:
        raise _LeftOut("without a state")
    else:
        kind = quantity
        point |= {"p": known.get("p", [math.nan])[0], "phase": _PHASES.get(own_phase, "")}
        if quantity != "rho" and "rho" in known:
            point["rho_molar" if known["rho"][2] else "rho"] = known["rho"][0]
    point["value"], point["uncertainty"], molar = known[quantity]
    return kind, molar, point
