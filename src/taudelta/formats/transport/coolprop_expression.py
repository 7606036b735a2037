"""CoolProp's `"type": "expression"`, restated in the native language."""

import re

from taudelta.formats.coolprop.node import Node
from taudelta.formats.transport.spelling import assignments

#: CoolProp's state variables, by their native names.
STATE_VARIABLES = {
    "T": "T", "P": "p", "Dmolar": "rho_molar", "Dmass": "rho", "molar_mass": "M",
    "Smolar_residual": "s_residual_molar", "Bvirial": "B", "dBvirial_dT": "dB_dT",
}  # fmt: skip

_SUM = re.compile(r"\bsum\s*\(\s*(\w+)\s*:\s*")


def read_expression(block: Node) -> list[str]:
    declared = block.get("state_variables")
    items = declared.items() if declared else []
    state = {item.text(): item.choose(STATE_VARIABLES, "state variable") for item in items}
    values: dict[str, float | list[float]] = {}
    for key, read in (("constants", Node.number), ("arrays", Node.numbers)):
        if group := block.get(key):
            values |= {name: read(group[name]) for name in group.members() if name not in state}
    text = re.sub(r"\blet\s+", "", block["formula"].text())
    while opening := _SUM.search(text):
        index, end, depth = opening[1], opening.end(), 1
        while depth and end < len(text):
            depth, end = depth + (text[end] == "(") - (text[end] == ")"), end + 1
        element = rf"(\w+)\s*\[\s*{index}\s*\]"
        body = text[opening.end() : end]
        arrays = [values.get(name) for name in re.findall(element, body)]
        if not arrays or not isinstance(arrays[0], list):
            block["formula"].fail(f"a sum over {index} must read one of the arrays")
        body = re.sub(rf"\b{index}\b", str([*range(len(arrays[0]))]), re.sub(element, r"\1", body))
        text = f"{text[: opening.start()]}sum({body}{text[end:]}"
    renamed = [f"{theirs} = {ours}" for theirs, ours in state.items() if theirs != ours]
    return [*renamed, *assignments(**values), *filter(str.strip, text.split("\n"))]
