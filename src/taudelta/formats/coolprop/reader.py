"""Reading a CoolProp fluid file: one fluid or a list, and any of a fluid's equations."""

import re
import warnings
from pathlib import Path
from typing import Any

from taudelta._text import printable
from taudelta.definition import FluidDefinition
from taudelta.definition.fluid import Limits, Reducing
from taudelta.errors import UnknownFluidError
from taudelta.formats.coolprop import carried, curves, extension, ideal, residual
from taudelta.formats.coolprop.node import Node

_CAS = re.compile(r"\d{2,7}-\d\d-\d[op]?")


def read(
    data: Any, where: str, equation: str | None = None, text: str | None = None
) -> FluidDefinition:
    """The definition in a parsed file. `equation` is author-year, a BibTeX key or a place from 0.

    In a list of several fluids it is the fluid's name, or name@equation.
    """
    fluid, index = _select(Node(data, where, text), equation)
    definition = _definition(fluid, index)
    saved = fluid["EOS"].items()[index].get(extension.KEY)
    return extension.restore(definition, saved) if saved else definition


def left_behind(data: Any, where: str, equation: str | None = None) -> list[str]:
    """What the file holds that its definition does not, in short phrases."""
    root = Node(data, where)
    fluid, index = _select(root, equation)
    others = [label for place, label in enumerate(_labels(fluid)) if place != index]
    phrases = [f"the other equation, {printable(label or 'EOS[0]')}" for label in others]
    if isinstance(data, list) and len(data) > 1:
        phrases.append(f"the file's other fluids ({len(data) - 1})")
    sections = {"EOS": fluid.value["EOS"][index], "ANCILLARIES": fluid.value.get("ANCILLARIES")}
    derived = [
        key
        for name, keys in carried.DERIVED.items()
        for key in keys
        if key in (sections[name] or ())
    ]
    if index and sections["ANCILLARIES"]:
        phrases.append("the ancillaries and critical point of the first equation")
    return [*phrases, f"derived data: {', '.join([*derived, 'fixed states'])}"]


def _select(root: Node, equation: str | None) -> tuple[Node, int]:
    fluids = root.items() if isinstance(root.value, list) else [root]
    wanted = None if equation is None else str(equation).casefold()
    if len(fluids) > 1:
        names = [_name(fluid) for fluid in fluids]
        folded = [name.casefold() for name in names]
        name, _, label = (wanted or "").partition("@")
        if name not in folded:
            root.fail(
                f"holds {len(names)} fluids; choose one with --equation (equation=): "
                + printable(", ".join(names))[:2000]
            )
        fluids, wanted = [fluids[folded.index(name)]], label or None
    labels = _labels(fluids[0])
    for index, (eos, own) in enumerate(zip(fluids[0]["EOS"].items(), labels, strict=True)):
        spellings = (own, str(index), eos.label("BibTeX_EOS"), _saved_label(eos))
        if wanted is None or wanted in [text.casefold() for text in spellings if text]:
            return fluids[0], index
    choices = ", ".join(label or str(index) for index, label in enumerate(labels))
    raise UnknownFluidError(
        printable(f"{root.where} has no equation '{equation}'; choose from {choices}")
    )


def _saved_label(eos: Node) -> str | None:
    saved = eos.get(extension.KEY)
    return saved["fields"].label("equation") if saved else None


def _labels(fluid: Node) -> list[str | None]:
    """A different author-year for each equation, from its BibTeX keys."""
    if not fluid["EOS"].items():
        fluid["EOS"].fail("holds no equation; a fluid needs at least one")
    labels: list[str | None] = []
    for index, eos in enumerate(fluid["EOS"].items()):
        keys = (eos.label("BibTeX_EOS") or "")[:500].split(",")
        matches = (re.match(r"\s*([^\W\d]+)\b.*?\b(\d{4})", key) for key in keys)
        options = (f"{match[1].lower()}-{match[2]}" for match in matches if match)
        fallback = f"eos-{index}" if index else None
        labels.append(next((label for label in options if label not in labels), fallback))
    return labels


def _definition(fluid: Node, index: int) -> FluidDefinition:
    eos = fluid["EOS"].items()[index]
    state = eos["STATES"]["reducing"]
    reducing = Reducing(T=state["T"].positive(), rho_molar=state["rhomolar"].positive())
    if (prefactor := eos.get("alpha0_prefactor")) and prefactor.number() != 1:
        prefactor.fail("only 1 is supported: another factor would change the ideal-gas law")
    pseudo_pure, guesses = _is_blend(eos), list[str]()
    fields = {
        **_identity(fluid),
        "source": _source(eos),
        "molar_mass": eos["molar_mass"].positive(),
        "gas_constant": eos["gas_constant"].positive(),
        "limits": _limits(eos, reducing, guesses),
        "ideal": ideal.read(eos["alpha0"], reducing.T),
        "residual": residual.read(eos["alphar"]),
        **_fixed_points(fluid, index),
        **_curves(fluid, pseudo_pure, is_first=index == 0),
    }
    kept = carried.collect(fluid.value, eos.value)
    return eos.build(
        FluidDefinition,
        format_version=1,
        equation=_labels(fluid)[index],
        notes=_notes(fluid, eos) + guesses,
        reducing=reducing,
        pseudo_pure=pseudo_pure,
        carried={"coolprop": kept} if kept else {},
        **fields,
    )


def _is_blend(eos: Node) -> bool:
    return bool((flag := eos.get("pseudo_pure")) and flag.flag())


def _info(fluid: Node) -> Node:
    """Up to CoolProp 6.0 these keys were the fluid's own."""
    return fluid.get("INFO") or fluid


def _name(fluid: Node) -> str:
    return name.text() if (name := _info(fluid).get("NAME")) else Path(fluid.where).stem


def _identity(fluid: Node) -> dict[str, Any]:
    info = _info(fluid)
    name, cas = _name(fluid), info.label("CAS")
    aliases = [alias.text() for alias in info["ALIASES"].items()] if info.get("ALIASES") else []
    if cas and not _CAS.fullmatch(cas):  # CoolProp needs one, so a blend has some other text there.
        aliases, cas = [*aliases, cas], None
    formula = info.label("FORMULA")
    return {
        "name": name,
        "aliases": [alias for alias in dict.fromkeys(aliases) if alias and alias != name],
        "cas": cas,
        "formula": formula and re.sub(r"_\{(?:1|(\d+))\}", r"\1", formula),
        "inchi": info.label("INCHI_STRING"),
        "inchi_key": info.label("INCHI_KEY"),
        "smiles": info.label("SMILES"),
    }


def _source(eos: Node) -> dict[str, str | None] | None:
    whole, ideal_part = eos.label("BibTeX_EOS"), eos.label("BibTeX_CP0")
    source = {"citation": whole, "ideal_citation": None if ideal_part == whole else ideal_part}
    return source if whole or ideal_part else None


def _limits(eos: Node, reducing: Reducing, guesses: list[str]) -> Limits:
    """A limit that the file lacks is a narrow guess, which `guesses` is told of."""
    coldest = eos["STATES"].get("sat_min_liquid")
    lowest = coldest["T"].positive() if coldest and coldest.get("T") else _known(eos, "Ttriple")
    limits = {
        # A limit stored as 87.80000000000001 K must not shut out 87.8 K.
        "T_min": lowest and min(lowest, float(f"{lowest:.13g}")),
        **{
            key: member and member.number()
            for key in ("T_max", "p_max")
            for member in [eos.get(key)]
        },
    }
    ideal_pressure = reducing.rho_molar * eos["gas_constant"].positive() * reducing.T
    usual = {"T_min": 0.6 * reducing.T, "T_max": 1.2 * reducing.T, "p_max": ideal_pressure}
    if guessed := {key: float(f"{usual[key]:.3g}") for key in limits if limits[key] is None}:
        listed = ", ".join(f"{key} = {value:g}" for key, value in guessed.items())
        guesses.append(f"The file's range is incomplete, so this is assumed (SI): {listed}")
        warnings.warn(printable(f"{eos.where}: {guesses[-1]}"), stacklevel=2)
    return eos.build(Limits, **limits | guessed)


def _known(state: Node | None, key: str) -> float | None:
    """An optional positive number; CoolProp's files put 0 or -1 for one that is not known."""
    member = state.get(key) if state else None
    return member.number() if member and member.number() > 0 else None


def _fixed_points(fluid: Node, index: int) -> dict[str, Any]:
    eos = fluid["EOS"].items()[index]
    points: dict[str, Any] = {}
    if (acentric := eos.get("acentric")) and -1 < acentric.number() < 10:
        points["acentric_factor"] = acentric.number()
    if (T := _known(eos, "Ttriple")) and not _is_blend(eos):
        points["triple"] = {"T": T}
    states = fluid.get("STATES")
    critical = states.get("critical") if states and index == 0 else None
    if T := _known(critical, "T"):
        p, rho = _known(critical, "p"), _known(critical, "rhomolar")
        points["critical"] = {"T": T, "p": p, "rho_molar": rho}
    return points


def _curves(fluid: Node, pseudo_pure: bool, is_first: bool) -> dict[str, Any]:
    blocks = fluid["ANCILLARIES"] if pseudo_pure else fluid.get("ANCILLARIES")
    if blocks is None:
        return {}
    found: dict[str, Any] = {}
    if is_first or pseudo_pure:  # They were fitted to the first equation.
        found["ancillaries"] = curves.read_ancillaries(blocks, pseudo_pure)
    if block := blocks.get("melting_line"):
        found["melting_line"] = curves.read_melting_line(block)
    if block := blocks.get("surface_tension"):
        found["surface_tension"] = curves.read_surface_tension(block)
    return found


def _notes(fluid: Node, eos: Node) -> list[str]:
    """The remarks inside blocks that are evaluated, and so are not carried whole."""
    blocks = [(block["type"].text(), block.value) for block in eos["alpha0"].items()]
    blocks += [(block["type"].text(), block.value) for block in eos["alphar"].items()]
    curve_names = (*curves.ANCILLARY_KEYS.values(), "melting_line", "surface_tension")
    blocks += [(name, (fluid.value.get("ANCILLARIES") or {}).get(name)) for name in curve_names]
    return [
        f"{name}: {text}"
        for name, block in blocks
        if isinstance(block, dict)
        for key, text in block.items()
        if key.endswith("note") and isinstance(text, str)
    ]
