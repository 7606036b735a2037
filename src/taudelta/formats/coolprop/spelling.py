"""How CoolProp spells a fluid's identifiers."""

import re


def subscripted(formula: str) -> str:
    """A sum formula as CoolProp spells it, with each count in _{}."""
    if not re.fullmatch(r"([A-Z][a-z]?\d*)+", formula):
        return formula
    return re.sub(r"([A-Z][a-z]?)(\d*)", lambda match: f"{match[1]}_{{{match[2] or 1}}}", formula)
